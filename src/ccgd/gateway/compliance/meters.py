"""Distributors' load curves: the energy that each supply point's meter counted, hour by hour.

A curve with a header (`CUPS;Fecha;Hora;AE_kWh`, as the distributors' sites and Datadis give it), or
one of SIMEL's exchange files, which have none: F5D, P5D, P1D, P2D and F1.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.tables import Column, Kind, Options, read_table, times
from ccgd.tables.columns import fold, texts_of
from ccgd.tables.source import Sheet, open_sheets
from ccgd.tables.times import HOUR_US, MINUTE_US

_SUPPLY_POINT = 20
"""The letters of a CUPS that name the supply point. Two more may name one of its meters."""
_CUPS = re.compile(r"ES\d{16}[A-Z]{2}(\d[A-Z])?")
_QUARTER_US = 15 * MINUTE_US
_INVALID = 128
"""The bit of a SIMEL quality byte by which the meter disowns a reading."""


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


Curve = dict[int, MeterHour]
"""By the start of each hour. An hour with no valid reading, or only some quarters, is absent."""


@dataclass(frozen=True)
class Meters:
    curves: Mapping[str, Curve]
    """By CUPS, as the files write it."""

    def of(self, cups: str) -> Curve | None:
        """A plant's curve. Its code, or the file's, may lack the last two signs."""
        cups = _plain(cups)
        if cups in self.curves:
            return self.curves[cups]
        short = cups[:_SUPPLY_POINT]
        alike = [code for code in self.curves if short in (code, cups) and code.startswith(short)]
        if len(alike) > 1:
            raise InputError(
                f"the meter files have {' and '.join(alike)}; give the plant's `cups` in full"
            )
        return self.curves[alike[0]] if alike else None


class _Reading(NamedTuple):
    cups: str
    start_us: int
    length_us: int
    energy: MeterHour


def read_meters(paths: Sequence[Path], options: Options | None = None) -> Meters:
    """Files, or folders of them. A measured hour replaces an estimated one; others must agree."""
    curves: dict[str, Curve] = {}
    for path in (file for given in paths for file in _files(given)):
        for (cups, hour_us), energy in _hours(path, list(_readings(path, options))).items():
            curve = curves.setdefault(cups, {})
            curve[hour_us] = _better(path, cups, hour_us, curve.get(hour_us, energy), energy)
    return Meters(curves)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if files := [file for file in sorted(path.rglob("[!.~]*")) if file.is_file()]:
        return files
    raise InputError(f"{path}: the folder is empty")


def _plain(cups: str) -> str:
    return fold(cups).upper()


def _better(path: Path, cups: str, start_us: int, one: MeterHour, other: MeterHour) -> MeterHour:
    if one.estimated != other.estimated:
        return other if one.estimated else one
    if max(abs(a - b) for a, b in zip(one, other, strict=True)) > 1e-9:
        when = times.from_us(start_us).astimezone(times.MADRID)
        raise InputError(
            f"{path}: {cups} has two different readings for {when:%Y-%m-%d %H:%M}; "
            "keep only the latest version of each curve"
        )
    return one


def _hours(path: Path, readings: Sequence[_Reading]) -> dict[tuple[str, int], MeterHour]:
    if not readings:
        raise InputError(f"{path}: there is no valid reading in it")
    parts: dict[tuple[str, int, int], dict[int, MeterHour]] = {}
    for cups, start_us, length_us, energy in readings:
        hour = parts.setdefault((cups, start_us - start_us % HOUR_US, length_us), {})
        hour[start_us] = _better(path, cups, start_us, hour.get(start_us, energy), energy)
    return {
        (cups, hour_us): MeterHour(
            sum(part.imported_mwh for part in hour.values()),
            sum(part.exported_mwh for part in hour.values()),
            any(part.estimated for part in hour.values()),
        )
        for (cups, hour_us, length_us), hour in parts.items()
        if len(hour) * length_us == HOUR_US
    }


def _readings(path: Path, options: Options | None) -> Iterator[_Reading]:
    for sheet in open_sheets(path):
        top = next((texts_of(row) for row in next(sheet.chunks(None), []) if any(row)), [])
        if len(top) > 3 and _CUPS.fullmatch(top[0]):
            return _simel(sheet)
    return _with_header(path, options)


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


def _simel(sheet: Sheet) -> Iterator[_Reading]:
    ends = []
    for number, row in enumerate((row for chunk in sheet.chunks(None) for row in chunk), 1):
        if any(cells := texts_of(row)):
            try:
                ends.append(_simel_row(cells))
            except ValueError as error:
                raise InputError(f"{sheet.place(number)}: {error}") from None
    quarterly = {cups for cups, end_us, _ in ends if end_us % HOUR_US}
    for cups, end_us, energy in ends:
        length_us = _QUARTER_US if cups in quarterly else HOUR_US
        if energy:
            yield _Reading(cups, end_us - length_us, length_us, energy)


def _simel_row(cells: list[str]) -> tuple[str, int, MeterHour | None]:
    fields = _F5D
    if len(cells) > 1 and len(cells[1]) <= 2:  # the kind of measurement, where F5D has its time
        fields = _P1D if len(cells) > _P1D.method else _F1
        if cells[1] != "11":
            raise ValueError(f"the kind of measurement is {cells[1]!r}; only 11 is read")
    if len(cells) <= fields.exported or not _CUPS.fullmatch(cells[0]):
        raise ValueError("expected a row of SIMEL's F5D or P1D; the file may be cut short")
    cells += [""] * (fields.method + 1 - len(cells))
    season = cells[fields.time + 1]
    if season not in ("0", "1"):
        raise ValueError(f"the season, {season[:20]!r}, is neither 0 (winter) nor 1 (summer)")
    end_us = _wall_us(cells[fields.time]) - (1 + int(season)) * HOUR_US
    places = fields.imported, fields.exported
    is_invalid = fields.has_quality and any(
        _amount(cells[at + 1]) >= _INVALID and (at == fields.imported or _amount(cells[at]))
        for at in places
    )
    if is_invalid or not any(cells[at] for at in places):
        return cells[0], end_us, None
    imported, exported = (_amount(cells[at]) / fields.per_mwh for at in places)
    estimated = _amount(cells[fields.method]) > fields.last_measured_method
    return cells[0], end_us, MeterHour(imported, exported, estimated)


@lru_cache(4096)
def _wall_us(text: str) -> int:
    written = times.parse_written(text)
    return times.midnight_us(written.day, month_first=False) + written.clock_us


def _amount(text: str) -> float:
    if not re.fullmatch(r"(\d{1,12}([.,]\d+)?)?", text, re.ASCII):
        raise ValueError(f"{text[:40]!r} is not a number")
    return float(text.replace(",", ".") or 0)


def _energy(name: str, *aliases: str) -> Column:
    return Column(name, Kind.NUMBER, aliases, required=False, unit="kWh")


COLUMNS = (
    Column("cups", aliases=("código CUPS",)),
    Column("day", aliases=("fecha", "date")),
    Column("hour", aliases=("hora",)),
    _energy("imported", "AE", "consumo", "energía consumida", "activa entrante", "consumption"),
    _energy("exported", "AS", "generación", "energía vertida", "vertido", "excedentes",
            "activa saliente"),
    Column("method", aliases=("método", "método obtención", "método de obtención", "real/estimado"),
           required=False),
)  # fmt: skip


def _with_header(path: Path, options: Options | None) -> Iterator[_Reading]:
    table = read_table(path, COLUMNS, options=options)
    if not {"imported", "exported"} & table.present:
        raise InputError(f"{table.place}: no column of energy, such as 'AE_kWh' or 'Consumo_kWh'")
    for row in table.rows:
        try:
            wall_us, hour = _wall_us(row["day"]), int(row["hour"].removesuffix(":00"))
        except ValueError as error:
            raise row.error(None, str(error)) from None
        start_us = wall_us - times.madrid_offsets_us(wall_us)[0] + (hour - 1) * HOUR_US
        if row["imported"] is not None or row["exported"] is not None:
            imported, exported = ((row[name] or 0) / 1000 for name in ("imported", "exported"))
            energy = MeterHour(imported, exported, fold(row["method"] or "").startswith("e"))
            yield _Reading(_plain(row["cups"]), start_us, HOUR_US, energy)
