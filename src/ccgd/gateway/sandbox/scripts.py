"""Reads the tables of timed orders that the simulated operator plays."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ccgd.adapters.vocabulary import PointKind
from ccgd.errors import InputError
from ccgd.gateway.site.mistakes import quote, unknown
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.signals import Signal
from ccgd.simulators.operator.playing import TimedOrder
from ccgd.tables import Column, Kind, Row, read_table
from ccgd.tables.columns import fold
from ccgd.tables.numbers import YES_NO_WORDS
from ccgd.tables.times import parse_written
from ccgd.words import Phrase

_TIME = Column("time", Kind.TEXT, ("tiempo", "instante", "fecha y hora", "fecha", "segundos"))
_OTHERS = (
    Column("target", Kind.TEXT, ("destino", "plant", "planta", "instalación"), may_be_empty=True),
    Column("signal", Kind.TEXT, ("señal", "order", "orden")),
    Column("value", Kind.NUMBER, ("valor",), words=(*YES_NO_WORDS, ("u", 1), ("q", 2))),
    Column("centre", Kind.TEXT, ("centro", "center"), required=False),
)
_NUMBER = re.compile(r"[+-]?[\d.,]+")
_SECONDS = re.compile(r"\d{1,7}([.,]\d{1,3})?")


def read_script(path: Path, site: Site) -> list[TimedOrder]:
    """In order of time; those of one instant stay in the file's order."""
    rows = read_table(path, (_TIME, *_OTHERS)).rows
    if not rows:
        raise InputError(Phrase("sandbox.no_orders", path=path))
    in_seconds = _is_in_seconds(rows)
    time = replace(_TIME, kind=Kind.NUMBER, unit="s")
    if not in_seconds:
        time = replace(_TIME, kind=Kind.TIME)
    rows = read_table(path, (time, *_OTHERS)).rows
    first = min(row["time"] for row in rows)
    orders: dict[str | None, dict[str, PointKind]] = {}
    for point in site_points(site):
        signals = orders.setdefault(point.owner, {})
        if point.kind in (PointKind.SWITCH, PointKind.SETPOINT):
            signals[point.signal] = point.kind
    centres = [centre.name for centre in site.centres]
    targets = {name for name in orders if name}
    script = []
    for row in rows:
        after_s = row["time"] if in_seconds else (row["time"] - first).total_seconds()
        if after_s < 0:
            raise row.error("time", Phrase("sandbox.negative_seconds"))
        target = _name(row, "target", targets)
        signal = _signal(row, target, orders)
        script.append(
            TimedOrder(after_s, target, signal, row["value"], _name(row, "centre", centres))
        )
    return sorted(script, key=lambda timed: timed.after_s)


def _is_in_seconds(rows: list[Row]) -> bool:
    """Excel's days, such as 46095.4166667, differ from seconds in having more than milliseconds."""
    if all(_SECONDS.fullmatch(row["time"]) for row in rows):
        return True
    first = rows[0]
    try:
        parse_written(first["time"])
    except ValueError:
        if _NUMBER.fullmatch(first["time"]):
            return True
        cause = Phrase("sandbox.not_a_time", text=quote(first["time"]))
        raise first.error("time", cause) from None
    return False


def _name(row: Row, column: str, known: Collection[str]) -> str | None:
    """The site's spelling of the name in a cell, which may differ in case alone."""
    written: str | None = row[column]
    if written is None or written in known:
        return written
    alike = [name for name in known if name.casefold() == written.casefold()]
    if len(alike) != 1:
        raise row.error(column, unknown(column, written, known))
    return alike[0]


def _signal(row: Row, target: str | None, orders: dict[str | None, dict[str, PointKind]]) -> str:
    if fold(row["signal"]) == fold(Signal.ROLE_CLAIM):
        if None not in orders:
            raise row.error("signal", Phrase("sandbox.no_role"))
        if target is not None or row["centre"] is None:
            raise row.error("centre", Phrase("sandbox.claim_needs", role_claim=Signal.ROLE_CLAIM))
    elif target is None:
        raise row.error("target", Phrase("sandbox.target_needed"))
    known = orders[target]
    signal = next((name for name in known if fold(name) == fold(row["signal"])), None)
    if signal is None:
        cause = (
            unknown("order", row["signal"], known) if known else Phrase("sandbox.takes_no_orders")
        )
        raise row.error("signal", Phrase("common.at", place=quote(target), cause=cause))
    if known[signal] is PointKind.SWITCH and row["value"] not in (0, 1):
        raise row.error("value", Phrase("sandbox.switch", signal=signal))
    return signal
