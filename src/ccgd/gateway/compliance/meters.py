"""Distributors' load curves: the energy that each supply point's meter counted, hour by hour.

A curve with a header (`CUPS;Fecha;Hora;AE_kWh`, as the distributors' sites and Datadis give it), or
one of SIMEL's exchange files, which have none: F5D, P5D, P1D, P2D and F1.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import simel
from ccgd.gateway.compliance.sample_columns import INSTANT
from ccgd.gateway.compliance.simel import MeterHour, Reading
from ccgd.tables import Column, Kind, Options, times
from ccgd.tables.archives import File, Source, sources_in
from ccgd.tables.arrays import Arrays, arrays_by
from ccgd.tables.columns import fold, text_of
from ccgd.tables.header import Layout, find_layout
from ccgd.tables.periods import usual_step_us
from ccgd.tables.times import HOUR_US
from ccgd.words import Phrase, joined

__all__ = ["Curve", "MeterHour", "Meters", "curve_layout", "is_curve", "read_meters"]

_SUPPLY_POINT = 20
"""The letters of a CUPS that name the supply point. Two more may name one of its meters."""
_ENERGIES = ("imported", "exported")


def _energy(name: str, *aliases: str) -> Column:
    return Column(name, Kind.NUMBER, aliases, required=False, unit="kWh", recorded=True)


_COLUMNS = (
    replace(INSTANT, stamps="end"),
    Column("cups", aliases=("código CUPS",), required=False),
    _energy("imported", "AE", "consumo", "energía consumida", "activa entrante", "consumption",
            "energía activa entrante", "consumptionKWh"),
    _energy("exported", "AS", "generación", "energía vertida", "vertido", "excedentes",
            "activa saliente", "energía activa saliente", "surplusEnergyKWh"),
    Column("method", aliases=("método", "método obtención", "método de obtención", "real/estimado",
                              "obtainMethod"), required=False),
)  # fmt: skip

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
            raise InputError(Phrase("checks.several_cups", alike=joined(alike, "and")))
        return self.curves[alike[0]] if alike else None


def read_meters(paths: Sequence[File], options: Options | None = None) -> Meters:
    """Files, archives or folders. A measured hour replaces an estimated one; others must agree."""
    curves: dict[str, Curve] = {}
    for source in (each for path in paths for each in _sources(path)):
        sheet = simel.simel_sheet(source)
        found = simel.simel_readings(sheet) if sheet else _with_header(source, options or Options())
        for (cups, hour_us), energy in _hours(source, list(found)).items():
            curve = curves.setdefault(cups, {})
            curve[hour_us] = _better(source, cups, hour_us, curve.get(hour_us, energy), energy)
    return Meters(curves)


def curve_layout(source: Source, options: Options | None = None) -> Layout:
    return find_layout(source, _COLUMNS, options=options, any_of=_ENERGIES)


def is_curve(source: Source) -> bool:
    try:
        if simel.simel_sheet(source):
            return True
        found = curve_layout(source).found
    except InputError:
        return False
    # The CNMC's layout heads its kWh with a bare `Consumo`.
    is_of_meter = "method" in found or "clock" in dict(found["time"].parts)
    return "cups" in found and (
        is_of_meter or any(each.remark for each in found.values() if each.unit)
    )


def _sources(path: File) -> list[Source]:
    if not (isinstance(path, Path) and path.is_dir()):
        return sources_in(path)
    if files := [file for file in sorted(path.rglob("[!.~]*")) if file.is_file()]:
        return [source for file in files for source in sources_in(file)]
    raise InputError(Phrase("checks.empty_folder", path=path))


def _plain(cups: str) -> str:
    return fold(cups).upper()


def _better(path: Source, cups: str, start_us: int, one: MeterHour, other: MeterHour) -> MeterHour:
    if one.estimated != other.estimated:
        return other if one.estimated else one
    if max(abs(a - b) for a, b in zip(one, other, strict=True)) > 1e-9:
        when = times.from_us(start_us).astimezone(times.MADRID)
        raise InputError(
            Phrase("checks.two_readings", path=path, cups=cups, when=f"{when:%Y-%m-%d %H:%M}")
        )
    return one


def _hours(path: Source, readings: Sequence[Reading]) -> dict[tuple[str, int], MeterHour]:
    if not readings:
        raise InputError(Phrase("checks.no_reading", path=path))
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


def _with_header(source: Source, options: Options) -> Iterator[Reading]:
    layout = curve_layout(source, options)
    names = ["cups"] if "cups" in layout.found else []
    for key, arrays in arrays_by(layout, names, lambda key: layout, options).items():
        cups = _plain(key[0]) if key else _in_title(layout)
        if not cups:
            raise arrays.error(0, "cups", Phrase("tables.value_needed"))
        yield from _readings(cups, arrays)


def _in_title(layout: Layout) -> str:
    cells = (cell for row in layout.sheet.top()[: layout.header_row] for cell in row)
    codes = set(simel.CUPS.findall(" ".join(map(text_of, cells))))
    if len(codes) != 1:
        raise InputError(Phrase("checks.no_cups_column", place=layout.place(layout.header_row)))
    return str(codes.pop())


def _readings(cups: str, arrays: Arrays) -> Iterator[Reading]:
    starts_us, timing = arrays.times_us["time"], arrays.timings["time"]
    length_us = timing.numbered_us or timing.moved_us or usual_step_us(starts_us)
    if HOUR_US % length_us or (starts_us % length_us).any():
        raise arrays.error(0, "time", Phrase("checks.curve_step"))
    given = [arrays.numbers[name] for name in _ENERGIES if name in arrays.numbers]
    is_valid = ~np.isnan(given).all(axis=0)
    is_valid &= ~np.any([arrays.not_known[name] for name in arrays.numbers], axis=0)
    is_valid &= ~(np.array(given) < 0).any(axis=0)  # A register never runs back: it is a code.
    imported, exported = (
        (np.nan_to_num(arrays.numbers.get(name, 0 * given[0])) / 1000).tolist()
        for name in _ENERGIES
    )
    methods = arrays.texts.get("method")
    for row in np.flatnonzero(is_valid).tolist():
        estimated = bool(methods and fold(methods[row]).startswith("e"))
        energy = MeterHour(imported[row], exported[row], estimated)
        yield Reading(cups, int(starts_us[row]), length_us, energy)
