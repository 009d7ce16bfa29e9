"""Files of samples from any SCADA, at any spacing, joined by time into a record."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import sample_columns as columns
from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.compliance.sample_columns import Wanted
from ccgd.gateway.compliance.sample_parts import Contents, Part, read_contents
from ccgd.gateway.compliance.sample_values import review_values
from ccgd.gateway.compliance.signals import Integers, Record, Waveform, not_known
from ccgd.gateway.services.reactive import plants_of
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.gateway.site.plausible import PlausibleRules
from ccgd.signals import MEASUREMENTS, POWER_LIMITS, VOLTAGE_ORDERS, Signal
from ccgd.tables import Options
from ccgd.tables.archives import File
from ccgd.tables.columns import Progress
from ccgd.tables.times import DAY_US, HOUR_US, MINUTE_US, SECOND_US
from ccgd.words import Phrase, joined

__all__ = ["Wanted", "read_samples", "voltage_columns"]

_OPERATOR_CYCLE_US = 5 * MINUTE_US
_LATE = 1.5
"""A row that comes this many cycles after the one before leaves a gap."""
_SHORTEST_GAP_US = MINUTE_US
_LONGEST_GAP_YEARS = 5
_REGULAR_SHARE = 0.8
_ORDERS = (*VOLTAGE_ORDERS, *POWER_LIMITS, Signal.SRAD)
"""A historian writes a row for such a tag when it changes, and it stands until the next."""


def voltage_columns(site: Site, entry: Plant | Pps, connection: bool) -> Wanted:
    required: Sequence[str] = MEASUREMENTS[: 3 if entry.voltage.provision == "basic_u" else 2]
    required = (Signal.U, Signal.Q, "q_plants") if connection else required
    optional = [name for name in (*MEASUREMENTS, *VOLTAGE_ORDERS) if name not in required]
    power_mw = sum(plant.max_power_mw for plant in plants_of(site, entry))
    nominal_kv = entry.voltage.connection_kv if connection else entry.nominal_kv
    ratings = {"MW": power_mw, "Mvar": power_mw} | ({"kV": nominal_kv} if nominal_kv else {})
    return Wanted(required, optional, entry.name, ratings)


class _Spaced(NamedTuple):
    part: Part
    cycle_us: int
    longest_us: int
    """The longest step between rows that is not a gap."""


def read_samples(
    files: File | Sequence[File],
    wanted: Wanted,
    *,
    hold_s: float | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
    rules: PlausibleRules | None = None,
) -> Record:
    """With `hold_s` the files record changes: a value holds that long, through empty cells."""
    files = list(files) if isinstance(files, Sequence) else [files]
    source, options = ", ".join(map(str, files)), options or Options()
    contents = read_contents(files, wanted, options, progress)
    _refuse_lacking(source, contents, wanted, options)
    spaced, notes = (
        [_Spaced(part, *_spacing(part.time_us)) for part in contents.parts],
        contents.notes,
    )
    for each in spaced:
        _refuse_stray_time(each.part)
        notes += review_values(each.part, wanted, rules or PlausibleRules(), each.cycle_us)
    leading = [each for each in spaced if each.part.signals.keys() & columns.MEASURED] or spaced
    first_us = min(int(each.part.time_us[0]) for each in leading)
    last_us = max(int(each.part.time_us[-1]) for each in leading)
    end_us = max(_end_us(each, wanted) for each in leading)
    if end_us == last_us:
        notes.append(Note("closing_row", {"time_us": end_us}))
    if wanted.measured and hold_s is None:
        notes += (note for each in leading for note in _notes_on_spacing(each))
    last_end_us = min(end_us, max(int(e.part.time_us[-1]) + e.cycle_us for e in leading))
    extent_us = first_us, last_end_us if hold_s is None else end_us
    signals = _joined(spaced, wanted.names, hold_s, extent_us, end_us)
    notes = [note for number, note in enumerate(notes) if note not in notes[:number]]
    found = (series.found for part in contents.parts for series in part.signals.values())
    chosen = frozenset(each.column.name for each in found if each and each.is_chosen)
    start_us = first_us - first_us % HOUR_US
    return Record(source, start_us, end_us, signals, notes, extent_us=extent_us, chosen=chosen)


def _refuse_lacking(source: str, contents: Contents, wanted: Wanted, options: Options) -> None:
    present = {name for part in contents.parts for name in part.signals}
    lacking = [each for each in wanted.columns if each.name in set(wanted.required) - present]
    if not lacking:
        return
    chosen = dict(options.columns)
    spellings = (
        [chosen[c.name]] if c.name in chosen else [c.name, *c.aliases[:2]] for c in lacking
    )
    names = joined((joined((repr(str(n)) for n in each), "or") for each in spellings), "semicolons")
    unused = [note.values["names"] for note in contents.notes if note.code == "ignored_columns"]
    hint = Phrase("checks.not_recognised", names=", ".join(unused)) if unused else ""
    raise InputError(
        Phrase("checks.no_column", source=source, names=names, hint=hint, name=lacking[0].name)
    )


def _refuse_stray_time(part: Part) -> None:
    """A logger that has lost its clock writes 1970 or 2000."""
    if (leaps := np.diff(part.time_us) > _LONGEST_GAP_YEARS * 365 * DAY_US).any():
        before = int(leaps.argmax())
        place = part.place(before + (2 * before + 2 > len(part.time_us)), "time")
        raise InputError(Phrase("checks.stray_time", place=place, years=_LONGEST_GAP_YEARS))


def _end_us(spaced: _Spaced, wanted: Wanted) -> int:
    part, cycle_us, longest_us = spaced
    last_us = int(part.time_us[-1])
    are_periods = part.timing.moved_us or part.timing.numbered_us
    may_close = wanted.measured and not wanted.demand and not are_periods
    if may_close and _ends_with_closing_row(part.time_us, cycle_us, longest_us):
        return last_us
    return last_us - last_us % HOUR_US + HOUR_US


def _notes_on_spacing(spaced: _Spaced) -> Iterator[Note]:
    if spaced.cycle_us > _OPERATOR_CYCLE_US:
        yield Note("coarse", {"minutes": spaced.cycle_us / MINUTE_US})
    if gaps := int((np.diff(spaced.part.time_us) > spaced.longest_us).sum()):
        yield Note("row_gaps", {"count": gaps, "seconds": spaced.longest_us / SECOND_US})


def _joined(
    spaced: Sequence[_Spaced],
    names: Collection[str],
    hold_s: float | None,
    extent_us: tuple[int, int],
    end_us: int,
) -> dict[str, Waveform]:
    pieces: dict[str, list[tuple[Part, Waveform]]] = {name: [] for name in names}
    lost: dict[str, list[Integers]] = {name: [] for name in names}
    for part, cycle_us, longest_us in spaced:
        ends_us = _spans(part.time_us, cycle_us, longest_us, end_us)
        for name, series in part.signals.items():
            signal = Waveform(part.time_us, ends_us, series.values, cycle_us)
            if hold_s is not None:
                signal, hold_us = (
                    signal.where(series.lost | ~np.isnan(series.values)),
                    round(hold_s * SECOND_US),
                )
                held_us = _spans(signal.start_us, hold_us, hold_us, end_us)
                signal = Waveform(signal.start_us, held_us, signal.value)
            elif part.is_tag and name in _ORDERS:
                held_us = np.minimum(np.append(part.time_us[1:], extent_us[1]), end_us)
                signal = Waveform(part.time_us, held_us, series.values, cycle_us)
            is_whole = not len(signal.start_us) or signal.start_us[-1] <= signal.end_us[-1]
            pieces[name].append(
                (part, signal if is_whole else signal.where(signal.start_us < signal.end_us))
            )
            lost[name].append(part.time_us[series.lost])
    signals = {name: _merged(name, each) for name, each in pieces.items() if each}
    # An empty cell is no limit, so a value that was lost must be told from it.
    for name in signals.keys() & POWER_LIMITS:
        covered_us = extent_us if hold_s is not None else None
        signals[not_known(name)] = _unknown(
            signals[name], np.concatenate(lost[name]), extent_us, covered_us
        )
    return signals


def _merged(name: str, pieces: Sequence[tuple[Part, Waveform]]) -> Waveform:
    """One signal from several files. Where two give the same time, they must agree."""
    pieces = [each for each in pieces if len(each[1].good().value)] or pieces[:1]
    if len(pieces) == 1:
        return pieces[0][1]
    signals = [signal for _, signal in pieces]
    start_us = np.concatenate([signal.start_us for signal in signals])
    values = np.concatenate([signal.value for signal in signals])
    origins = np.repeat(range(len(signals)), [len(signal.value) for signal in signals])
    order = np.lexsort((np.isnan(values), start_us))
    start_us, values, origins = start_us[order], values[order], origins[order]
    is_repeat = np.append(False, np.diff(start_us) == 0)
    if (differ := is_repeat[1:] & (np.abs(np.diff(values)) > 1e-9)).any():
        at = int(differ.argmax())
        parts = (pieces[origin][0] for origin in origins[at : at + 2])
        one, other = (p.place(int(p.time_us.searchsorted(start_us[at])), name) for p in parts)
        raise InputError(Phrase("checks.same_time", other=other, one=one))
    end_us = np.concatenate([signal.end_us for signal in signals])[order][~is_repeat]
    start_us, values = start_us[~is_repeat], values[~is_repeat]
    np.minimum(end_us[:-1], start_us[1:], out=end_us[:-1])
    return Waveform(start_us, end_us, values, max(each.cycle_us or 0 for each in signals) or None)


def _unknown(
    limit: Waveform,
    lost_us: Integers,
    extent_us: tuple[int, int],
    covered_us: tuple[int, int] | None,
) -> Waveform:
    """Where a limit's value was lost, and where the other signals reach beyond its rows."""
    lost = limit.where(np.isin(limit.start_us, lost_us) & np.isnan(limit.value))
    if covered_us is None:
        covered_us = (
            (limit.start_us[0], limit.end_us[-1]) if len(limit.value) else extent_us[:1] * 2
        )
    start_us = np.concatenate([extent_us[:1], lost.start_us, covered_us[1:]])
    end_us = np.concatenate([covered_us[:1], lost.end_us, extent_us[1:]])
    return Waveform(start_us, end_us, np.ones(len(start_us))).where(start_us < end_us)


def _spacing(time_us: Integers) -> tuple[int, int]:
    """The file's cycle, and the longest step between rows that is not a gap."""
    steps_us = np.diff(time_us)
    steps_us = steps_us[steps_us <= _LATE * HOUR_US]
    cycle_us = _OPERATOR_CYCLE_US
    if len(steps_us):
        usual_us = int(np.quantile(steps_us, 0.25, method="lower"))
        regular = np.mean(steps_us <= _LATE * usual_us) >= _REGULAR_SHARE
        cycle_us = usual_us if regular else max(usual_us, _OPERATOR_CYCLE_US)
    return cycle_us, max(round(_LATE * cycle_us), _SHORTEST_GAP_US)


def _ends_with_closing_row(time_us: Integers, cycle_us: int, longest_us: int) -> bool:
    """An export from 10:00 to 11:00 often has a row for 11:00, which begins no new hour."""
    follows_on = len(time_us) > 1 and time_us[-1] - time_us[-2] <= longest_us
    return bool(follows_on and time_us[-1] % HOUR_US == 0 and _LATE * cycle_us < HOUR_US)


def _spans(time_us: Integers, cycle_us: int, longest_us: int, end_us: int) -> Integers:
    """When each row stops being in force: at the next, or before a gap after one cycle."""
    ends_us = time_us + cycle_us
    np.copyto(ends_us[:-1], time_us[1:], where=np.diff(time_us) <= longest_us)
    return np.minimum(ends_us, end_us)
