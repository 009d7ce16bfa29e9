"""The load curves that distributors exchange in SIMEL's layouts, which have no header.

F5D and P5D are in Wh. F1, P1D and the quarter-hourly P2D are in kWh. Each row is stamped at the end
of its period, and a flag after the time tells summer time from winter time.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.tables import times
from ccgd.tables.archives import Source
from ccgd.tables.columns import texts_of
from ccgd.tables.numbers import LARGEST, parse_text
from ccgd.tables.source import Sheet, open_sheets
from ccgd.tables.times import HOUR_US, QUARTER_US
from ccgd.words import Phrase

CUPS = re.compile(r"ES\d{16}[A-Z]{2}(?:\d[A-Z])?")
_TITLE_ROWS = 20
_INVALID = 128
"""The bit of a quality byte by which the meter disowns a reading."""


class MeterHour(NamedTuple):
    imported_mwh: float
    """Taken from the grid."""
    exported_mwh: float
    """Given to the grid. Zero where the file has no such figure."""
    estimated: bool = False
    """The distributor worked it out, and did not read it."""

    @property
    def net_mwh(self) -> float:
        """With the sign of P: positive when the plant produces."""
        return self.exported_mwh - self.imported_mwh


class Reading(NamedTuple):
    cups: str
    start_us: int
    length_us: int
    energy: MeterHour


class _Fields(NamedTuple):
    """Where one of SIMEL's layouts keeps each thing, from 0. The season follows the time."""

    time: int
    imported: int
    exported: int
    method: int
    last_measured_method: int
    per_mwh: int
    has_quality: bool = False


_F5D = _Fields(time=1, imported=3, exported=4, method=9, last_measured_method=1, per_mwh=10**6)
_F1 = _Fields(time=2, imported=4, exported=5, method=12, last_measured_method=6, per_mwh=1000)
_P1D = _F1._replace(exported=6, method=20, has_quality=True)


def simel_sheet(source: Source) -> Sheet | None:
    """None if the file is not one of these."""
    for sheet in open_sheets(source):
        with suppress(InputError):
            rows = (texts_of(row) for row in sheet.top()[:_TITLE_ROWS])
            top = next((row for row in rows if len(row) > 4 and sum(map(bool, row)) > 3), None)
            if top and CUPS.fullmatch(top[0]):
                return sheet
    return None


def simel_readings(sheet: Sheet) -> Iterator[Reading]:
    ends: list[tuple[str, int, MeterHour | None]] = []
    for number, row in sheet.rows():
        if sum(map(bool, cells := texts_of(row))) > (0 if ends else 3):
            try:
                ends.append(_simel_row(cells))
            except ValueError as error:
                raise InputError(
                    Phrase("common.at", place=sheet.place(number), cause=error)
                ) from None
    quarterly = {cups for cups, end_us, _ in ends if end_us % HOUR_US}
    for cups, end_us, energy in ends:
        length_us = QUARTER_US if cups in quarterly else HOUR_US
        if energy:
            yield Reading(cups, end_us - length_us, length_us, energy)


def _simel_row(cells: list[str]) -> tuple[str, int, MeterHour | None]:
    fields = _F5D
    if len(cells) > 1 and len(cells[1]) <= 2:  # the kind of measurement, where F5D has its time
        fields = _P1D if len(cells) > _P1D.method else _F1
        if cells[1] != "11":
            raise ValueError(Phrase("checks.measurement_kind", kind=cells[1]))
    if len(cells) <= fields.exported or not CUPS.fullmatch(cells[0]):
        raise ValueError(Phrase("checks.simel_row"))
    cells += [""] * (fields.method + 1 - len(cells))
    season = cells[fields.time + 1]
    if season not in ("0", "1"):
        raise ValueError(Phrase("checks.season", season=season[:20]))
    end_us = _wall_us(cells[fields.time]) - (1 + int(season)) * HOUR_US
    places = fields.imported, fields.exported
    is_invalid = fields.has_quality and any(
        _amount(cells[at + 1]) >= _INVALID and (at == fields.imported or _amount(cells[at]))
        for at in places
    )
    if is_invalid or not (all if fields.has_quality else any)(cells[at] for at in places):
        return cells[0], end_us, None
    imported, exported = (_amount(cells[at], fields is _F5D) / fields.per_mwh for at in places)
    estimated = _amount(cells[fields.method]) > fields.last_measured_method
    return cells[0], end_us, MeterHour(imported, exported, estimated)


@lru_cache(4096)
def _wall_us(text: str) -> int:
    written = times.parse_written(text)
    return times.midnight_us(written.day, month_first=False) + written.clock_us


def _amount(text: str, is_whole: bool = False) -> float:
    """Where there are no decimals, a mark before three digits is a spreadsheet's for thousands."""
    number = parse_text(" ".join(text.split()) or "0")
    if number is None or not 0 <= number.value < LARGEST:
        raise ValueError(Phrase("checks.not_a_number", text=text[:40]))
    return float(number.value * (1000 if is_whole and number.doubtful else 1))
