"""Which of the caller's columns each header stands for, and in what unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from ccgd.tables import units, zones
from ccgd.tables.columns import Column, DateOrder, Kind, Options, fold
from ccgd.words import Phrase

_LONGEST_HEADER = 200
_DATE = Column("date", Kind.TIME, ("fecha", "day", "día"))
_ENDS = ("hour ending", "hora fin", "hora final", "fecha fin", "fin", "end", "end time", "hasta",
         "period end", "interval end", "fin del periodo", "fecha hora fin",
         "fecha y hora fin", "fecha y hora final")  # fmt: skip
_CLOCKS = (
    Column("time", Kind.TIME, ("hora", "hour")),
    Column("hora inicio", Kind.TIME, ("start time", "hour beginning")),
    Column("hour ending", Kind.TIME, ("hora fin", "hora final", "end time")),
    Column("periodo", Kind.TIME, ("period", "cuarto", "cuarto de hora", "qh")),
)
PARTS = {
    "ms": ("milisegundos", "milliseconds", "millisecond", "mseg", "msec", "millis", "milisegundo",
           "miliseg", "milis", "msecs", "milésimas", "tiempo ms", "time ms", "hora ms"),
    "year": ("año",),
    "month": ("mes",),
    "minute": ("minuto", "minutos", "minutes"),
    "second": ("segundo", "segundos", "seconds"),
    "quarter": ("cuarto", "cuarto de hora", "qh"),
    "zone": ("zona horaria", "time zone", "tz", "huso", "huso horario", "utc offset", "offset utc",
             "desfase utc", "desfase horario", "gmt offset", "tz offset", "utc offset h"),
    "offset_min": ("utc offset min", "utc offset minutes", "offset utc min", "desfase utc min"),
    "season": ("inv/ver", "verano/invierno", "invierno/verano", "bandera", "dst", "horario verano"),
}  # fmt: skip
"""Columns that complete a time, by what they hold. `zone` alone is a place, and none of them."""


@dataclass(frozen=True)
class Found:
    """Where a declared column is in this file, and what its header says about it."""

    column: Column
    header: str
    index: int
    remark: str = ""
    """What follows the name, such as a unit."""
    rank: int = 0
    """Of two headers, the lower wins: the user's choice is -1, the column's name 0, an alias 1."""
    parts: tuple[tuple[str, int], ...] = ()
    """Where the rest of a time is: its `clock`, when `index` holds only the date, and `PARTS`."""
    zone: tzinfo | None = None
    """The zone that the file states for a column of times."""
    zone_doubt: Phrase | None = None
    """Why the zone that it states cannot be used."""
    dates: DateOrder | Literal["year-first"] | None = None
    """The order that the file states, as in `Date (mm/dd/yyyy)`."""
    at_end: bool = False
    """The file says that its times mark the end of each period."""

    @property
    def is_chosen(self) -> bool:
        return self.rank < 0

    @property
    def unit(self) -> str | None:
        """The unit that the values are returned in."""
        alike = (unit for unit in self.column.other_units if units.converts(self.remark, unit))
        return next(alike, self.column.unit)

    @property
    def factor(self) -> Decimal:
        return units.factor(self.remark, self.unit) if self.remark and self.unit else Decimal(1)

    @property
    def indexes(self) -> list[int]:
        return [self.index, *(index for _, index in self.parts)]


@lru_cache(4096)
def _readings(header: str, is_time: bool = False) -> dict[str, str]:
    """The names that a header may stand for, each with its remark: `P (kW)`, `P [kW]`, `p_kw`."""
    header = header[:_LONGEST_HEADER]
    readings = {fold(header): ""}
    # From the right, so that of `Precio €/MW` the longest unit is the one that stays.
    for gap in reversed(list(re.finditer(r"[\s_,/.:-]+|(?<=[a-z])(?=[kM][WV])|(?=[€%])", header))):
        name, suffix = header[: gap.start()], header[gap.end() :]
        if units.is_unit(suffix):
            readings[fold(name)] = readings[fold(re.sub(r"(?i)[ _][ei]n$", "", name))] = suffix
    if bracketed := re.fullmatch(r"(.+?)[(\[]([^()\[\]]*)[)\]]\W*", header):
        readings[fold(bracketed[1])] = bracketed[2].strip()
    if is_time and (rest := fold(zones.without_zone(header))) != fold(header):
        readings.setdefault(rest or ("time" if zones.is_zone(header) else ""), "")
    readings.pop("", None)
    return readings


def named(headers: Sequence[str], column: Column) -> Iterator[Found]:
    own, names = fold(column.name), set(map(fold, (column.name, *column.aliases)))
    ends = set(map(fold, _ENDS)) if column.stamps else set()
    for index, header in enumerate(headers):
        readings = _readings(header, column.kind is Kind.TIME)
        if matches := names & readings.keys():
            remark = max((readings[name] for name in matches), key=len)
            # `p_min` is a minimum, and not P in minutes.
            if fold(remark) != "min" or column.kind is Kind.TEXT or units.is_duration(column.unit):
                yield Found(column, header, index, remark, rank=int(own not in readings))
        elif ends & readings.keys():
            yield Found(column, header, index, rank=2)


def _chosen(headers: Sequence[str], column: Column, choice: str) -> Iterator[Found]:
    """The user's `TAG`, or `TAG (kW)` where the file does not give the unit, or gives it wrong."""
    with_unit = re.fullmatch(r"(.+?) *[(\[]([^()\[\]]+)[)\]]", choice)
    exact = [index for index, header in enumerate(headers) if header == choice]
    for index in exact or range(len(headers)):
        readings = _readings(headers[index])
        if exact or fold(choice) in readings:
            unit = max(filter(units.is_unit, readings.values()), key=len, default="")
            yield Found(column, headers[index], index, unit * (fold(unit) != "min"), rank=-1)
        elif with_unit and units.is_unit(with_unit[2]) and fold(with_unit[1]) in readings:
            yield Found(column, headers[index], index, with_unit[2], rank=-1)


def candidates(headers: Sequence[str], columns: Sequence[Column], options: Options) -> list[Found]:
    """Every reading of every header, the best first."""
    choices = dict(options.columns)
    found = [each for column in columns for each in named(headers, column)]
    for column in columns:
        if column.name in choices:
            found += _chosen(headers, column, choices[column.name])
    # "Consigna Q" or "Energy MW" named in full belongs to the column that spells it so.
    return sorted(found, key=precedence)


def precedence(found: Found) -> tuple[int, bool]:
    """Of the same instant in local time and in UTC, the second leaves no doubt in October."""
    if found.column.kind is Kind.TIME:
        return found.rank, not re.search(r"(?i)utc|gmt", found.header)
    return found.rank, bool(found.remark)


def match(headers: Sequence[str], columns: Sequence[Column], options: Options) -> dict[str, Found]:
    matched: dict[str, Found] = {}
    for found in candidates(headers, columns, options):
        if all(found.index != other.index for other in matched.values()):
            matched.setdefault(found.column.name, found)
    if time := next((column for column in columns if column.kind is Kind.TIME), None):
        others = {i for name, each in matched.items() if name != time.name for i in each.indexes}
        free = ["" if index in others else header for index, header in enumerate(headers)]
        if whole := _date_and_clock(free, time, matched.get(time.name)):
            matched[time.name] = _with_parts(whole, free)
    return matched


def _date_and_clock(headers: Sequence[str], column: Column, single: Found | None) -> Found | None:
    """The table's first time may come as two columns, `Fecha` and `Hora`."""
    day = next(named(headers, _DATE), None)
    clock = next((found for each in _CLOCKS for found in named(headers, each)), None)
    if single and single.is_chosen and clock and single.index != clock.index:
        day = day if day and day.index == single.index else None
    if day is None or clock is None or day.index == clock.index:
        return single
    if single and single.rank < 2 and single.index not in (day.index, clock.index):
        return single
    rank = min(single.rank if single else 0, 0)
    header = f"{day.header} + {clock.header}"
    return Found(column, header, day.index, rank=rank, parts=(("clock", clock.index),))


def _with_parts(found: Found, headers: Sequence[str]) -> Found:
    for part, names in PARTS.items():
        if part in ("year", "month", "minute", "second") and "clock" not in dict(found.parts):
            continue
        spellings = set(map(fold, (*names, part) if part != "zone" else names))
        for index, header in enumerate(headers):
            if fold(header) in spellings and index not in found.indexes:
                found = replace(found, parts=(*found.parts, (part, index)))
                break
    return found
