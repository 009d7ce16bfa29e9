"""The changes in a recorder's table: a row for each event, or a column for each signal."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.compliance.sample_columns import INSTANT, PLANT
from ccgd.gateway.compliance.sample_quality import bad_qualities
from ccgd.signals import Signal
from ccgd.tables import Column, Kind, Options, Row, headings, to_us, units
from ccgd.tables.archives import File
from ccgd.tables.columns import Cell, text_of
from ccgd.tables.header import Layout, find_layout
from ccgd.tables.numbers import YES_NO_WORDS
from ccgd.tables.reader import table_of
from ccgd.words import Phrase, phrase_of

_NAMES = {
    Signal.SRAP_PREDISPOSITION: ("predisposición", "predisposition"),
    Signal.SRAP_FAST: ("rápida", "activación rápida", "reducción rápida", "fast",
                       "fast activation"),
    Signal.SRAP_MEDIUM: ("media", "activación media", "reducción media", "medium",
                         "medium activation"),
    Signal.SRAP_SLOW: ("lenta", "activación lenta", "reducción lenta", "slow", "slow activation"),
    Signal.P_LIMIT: ("límite", "límite de potencia", "limitación", "limit", "power limit"),
    Signal.SRAD: ("consigna srad", "srad consigna", "activación srad"),
}  # fmt: skip
_STATE_WORDS = (
    *(("activad", "desactivad"), ("activ", "inactiv"), ("cerrad", "abiert"), ("alt", "baj")),
    *(("conectad", "desconectad"), ("encendid", "apagad"), ("actuad", "repuest")),
)
_OTHER_WORDS = (
    *(("aparece", "desaparece"), ("aparición", "desaparición"), ("activación", "desactivación")),
    *(("presente", "ausente"), ("alarma", "normal"), ("marcha", "paro"), ("inicio", "fin")),
    *(("entra", "sale"), ("entrada", "salida"), ("actuación", "reposo"), ("active", "inactive")),
    *(("closed", "open"), ("set", "reset"), ("high", "low"), ("raised", "cleared")),
    *(("disparo", "rearme"), ("arranque", "recaída"), ("energizado", "desenergizado")),
)
# A word is read as a number that no recorder writes, so that it is not taken for a double point.
_ON, _OFF, _BETWEEN = -101, -100, -102
_WORDS = (
    *((word, _ON if value else _OFF) for word, value in YES_NO_WORDS),
    *((pair[n] + end, (_ON, _OFF)[n]) for pair in _STATE_WORDS for n in (0, 1) for end in "ao"),
    *((pair[n], (_ON, _OFF)[n]) for pair in _OTHER_WORDS for n in (0, 1)),
    *((f"no {stem}{end}", _OFF) for stem in ("activ", "activad") for end in "ao"),
    *((word, _BETWEEN) for word in ("indeterminado", "intermedio", "tránsito", "intermediate")),
)
_SINGLE_POINT: dict[float, float | None] = {0: 0, 1: 1, _ON: 1, _OFF: 0, _BETWEEN: None}
_DOUBLE_POINT = _SINGLE_POINT | {0: None, 1: 0, 2: 1, 3: None, 10: 1, 11: None}
"""IEC 60870-5's states, as a number or as its two bits."""
_DOUBLE_TYPE = re.compile(r"(?i)(?<![a-z])(d[pc]i?|doble|double)(?![a-z])")

CHANNELS = tuple(
    Column(
        signal,
        Kind.NUMBER,
        (*names, *(form for name in names for form in (f"srap {name}", f"{name} srap"))),
        required=False,
        unit="MW" if signal is Signal.P_LIMIT else None,
        words=() if signal is Signal.P_LIMIT else _WORDS,
    )
    for signal, names in _NAMES.items()
)
COLUMNS = (
    INSTANT,
    PLANT,
    Column("signal", aliases=("señal", "orden", "evento", "event", "canal"), required=False),
    Column("description", aliases=("descripción", "tag", "punto", "nombre"), required=False),
    Column("value", Kind.NUMBER, ("valor", "estado", "state"), required=False, words=_WORDS),
    Column("unit", aliases=("unidad",), required=False),
    Column("type", aliases=("tipo",), required=False),
    Column("quality", aliases=("calidad",), required=False),
    *CHANNELS,
)


class Change(NamedTuple):
    time_us: int
    plant: str
    signal: Signal
    value: float


class Recorded(NamedTuple):
    changes: list[Change]
    ignored: Sequence[str]
    """The signals and columns that are not the gateway's."""
    step_us: int = 0
    """How long after a change the recorder may have seen it, where the file says."""
    clock_error_us: float = 0
    """What the recorder says of its own clock. Infinite if that had failed."""


def signal_of(name: str, options: Options) -> Signal | None:
    found = headings.candidates([name], CHANNELS, options)
    return Signal(found[0].column.name) if found else None


def read_recorder(file: File, options: Options) -> Recorded:
    layout = find_layout(file, COLUMNS, options=options)
    channels = [signal for signal in _NAMES if signal in layout.found]
    namings = [name for name in ("signal", "description") if name in layout.found]
    if not channels and not (namings and "value" in layout.found):
        raise InputError(Phrase("qualify.needs_columns", place=layout.sheet.place()))
    lines, signals = layout.lines(), {}

    def names_signals(name: str) -> bool:
        names = {text_of(cells[layout.found[name].index]) for _, cells in lines}
        return any(signal_of(each, options) for each in names)

    # `Evento` may hold a code, and the description beside it the name.
    naming = next(iter([*filter(names_signals, namings), *namings]), None)
    if naming:
        # Other events have states of their own, but their times help to place October's hour.
        index = layout.found[naming].index
        names = [text_of(cells[index]) for _, cells in lines]
        signals = {name: signal_of(name, options) for name in dict.fromkeys(names) if name}
        lines = [
            (number, cells if signals.get(name) else _without_value(layout, cells))
            for name, (number, cells) in zip(names, lines, strict=True)
        ]
    readings, rows = [], table_of(layout, lines, COLUMNS, options).rows
    bad = bad_qualities({row["quality"] or "" for row in rows})
    for row in (row for row in rows if row["quality"] not in bad):
        readings += [(row, signal.value, signal) for signal in channels if row[signal] is not None]
        if naming and row[naming] and (signal := signal_of(row[naming], options)):
            if row["value"] is None:
                raise row.error("value", Phrase("tables.value_needed"))
            if signal is Signal.P_LIMIT and row["value"] not in (_ON, _OFF, _BETWEEN):
                row.values["value"] *= _limit_factor(row, row[naming], options)
            readings.append((row, "value", signal))
    others = [name for name, signal in signals.items() if not signal]
    return Recorded(sorted(_changes(readings), key=lambda c: c.time_us), [*others, *layout.ignored])


def _limit_factor(row: Row, name: str, options: Options) -> float:
    said = (headings.candidates([name], CHANNELS, options)[0].remark, row["unit"] or "")
    unit = next(filter(units.is_unit, (*said, row.layout.found["value"].remark)), "MW")
    try:
        return float(units.factor(unit, "MW"))
    except ValueError as error:
        raise row.error("value", phrase_of(error)) from None


def _without_value(layout: Layout, cells: Sequence[Cell]) -> Sequence[Cell]:
    value = layout.found.get("value")
    return ["" if value and index == value.index else cell for index, cell in enumerate(cells)]


def _changes(readings: Sequence[tuple[Row, str, Signal]]) -> Iterator[Change]:
    seen: dict[Signal, set[float]] = {}
    for row, column, signal in readings:
        if signal is not Signal.P_LIMIT:
            seen.setdefault(signal, set()).add(row[column])
    doubles = {signal for signal, values in seen.items() if values - _SINGLE_POINT.keys()}
    doubles |= {
        signal
        for row, _, signal in readings
        if _DOUBLE_TYPE.search(row["type"] or "")
        and signal is not Signal.P_LIMIT
        and 0 not in seen[signal]
    }
    # Beside double points, a signal that is only ever 1 is one that stayed off.
    doubles |= {signal for signal, values in seen.items() if doubles and 0 not in values}
    for row, column, signal in readings:
        value: float | None = row[column]
        if signal is not Signal.P_LIMIT or value in (_ON, _OFF, _BETWEEN):
            states = _DOUBLE_POINT if signal in doubles else _SINGLE_POINT
            if value not in states:
                raise row.error(column, Phrase("qualify.not_a_state", value=value))
            value = states[row[column]]
        if value is not None:
            yield Change(to_us(row["time"]), row["plant"] or "", signal, value)
