"""A file of samples from any SCADA, at any spacing, as a record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import sample_columns as columns
from ccgd.gateway.compliance.report import Note
from ccgd.gateway.compliance.signals import Floats, Integers, Record, Waveform
from ccgd.gateway.services.reactive import plants_of
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS
from ccgd.tables import Options
from ccgd.tables.arrays import Arrays, read_arrays
from ccgd.tables.columns import Progress
from ccgd.tables.times import HOUR_US, MINUTE_US, SECOND_US

_OPERATOR_CYCLE_US = 5 * MINUTE_US
_LATE = 1.5
"""A row that comes this many cycles after the one before leaves a gap."""
_SHORTEST_GAP_US = MINUTE_US
_REGULAR_SHARE = 0.8
_STATES = {"voltage_mode": (0, 1, 2), "srad": (0, 1)}
_BEYOND_BELIEF = 20
"""Times a plant's rating: such a value is in another unit, or is a code for no value."""


@dataclass(frozen=True)
class Wanted:
    """What a check takes from a file."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    plant: str | None = None
    """Whose rows to take from a file that has a `plant` column."""
    ratings: Mapping[str, float] = field(default_factory=dict)
    """By unit of measure, the size of the plant."""
    measured: bool = True
    """False for a schedule, whose last row is a period like any other."""
    demand: bool = False
    """P counts without its sign, and every reading counts in its hour, even one that is alone."""


def voltage_columns(site: Site, entry: Plant | Pps, connection: bool) -> Wanted:
    required: Sequence[str] = {"basic_u": ("p", "q", "u")}.get(entry.voltage.provision, ("p", "q"))
    required = ("u", "q", "q_plants") if connection else required
    optional = [name for name in (*MEASUREMENTS, *VOLTAGE_ORDERS) if name not in required]
    power_mw = sum(plant.max_power_mw for plant in plants_of(site, entry))
    ratings = {"MW": power_mw, "Mvar": power_mw, "kV": entry.nominal_kv or inf}
    return Wanted(required, optional, entry.name, ratings)


def read_samples(
    path: Path,
    wanted: Wanted,
    *,
    hold_s: float | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Record:
    """With `hold_s` the file records changes: a value holds that long, through empty cells."""
    names = [*wanted.required, *wanted.optional]
    known = columns.VALUES | ({"p": columns.CONSUMPTION} if wanted.demand else {})
    declared = [replace(known[name], required=name in wanted.required) for name in names]
    arrays = read_arrays(
        path,
        [columns.TIME, *declared, columns.PLANT, *columns.quality_columns(names)],
        options=options,
        progress=progress,
    )
    names = [name for name in names if name in arrays.numbers]
    rows = _rows_in_order(arrays, names, wanted.plant)
    time_us = arrays.times_us["time"][rows]
    notes = _notes_on_form(arrays, wanted, int(time_us[0]))
    cycle_us, longest_us = _spacing(time_us)
    end_us = int(time_us[-1] - time_us[-1] % HOUR_US + HOUR_US)
    may_close = wanted.measured and not wanted.demand
    if may_close and _ends_with_closing_row(time_us, cycle_us, longest_us):
        end_us = int(time_us[-1])
        notes.append(Note("closing_row", {"time_us": end_us}))
    if wanted.measured and hold_s is None:
        if cycle_us > _OPERATOR_CYCLE_US:
            notes.append(Note("coarse", {"minutes": cycle_us / MINUTE_US}))
        if gaps := int((np.diff(time_us) > longest_us).sum()):
            notes.append(Note("row_gaps", {"count": gaps, "seconds": longest_us / SECOND_US}))
    spans = _spans(time_us, cycle_us, longest_us, end_us)
    signals = {}
    for name in names:
        bad = columns.marked_bad(arrays, name)[rows]
        values = arrays.numbers.pop(name)[rows]
        values[bad] = np.nan
        _refuse_nonsense(arrays, name, values, rows, wanted.ratings)
        if hold_s is None:
            signals[name] = Waveform(time_us, spans, values, cycle_us)
        else:
            given, hold_us = bad | ~np.isnan(values), round(hold_s * SECOND_US)
            held = _spans(time_us[given], hold_us, hold_us, end_us)
            signals[name] = Waveform(time_us[given], held, values[given])
    first_us = int(time_us[0])
    extent_us = first_us, int(spans[-1]) if hold_s is None else end_us
    start_us = first_us - first_us % HOUR_US
    return Record(str(path), start_us, end_us, signals, notes, extent_us=extent_us)


def _notes_on_form(arrays: Arrays, wanted: Wanted, first_us: int) -> list[Note]:
    file, notes = arrays.layout.sheet.path.name, []
    if ignored := arrays.layout.ignored:
        notes.append(Note("ignored_columns", {"file": file, "names": ", ".join(ignored)}))
    if arrays.day_first_assumed:
        notes.append(Note("day_first", {"file": file, "time_us": first_us}))
    plants = set(arrays.texts.get("plant", ())) - {""}
    if wanted.plant and plants and wanted.plant not in plants:
        notes.append(Note("other_plant", {"file": file, "name": plants.pop()}))
    return notes


def _rows_in_order(arrays: Arrays, names: Sequence[str], plant: str | None) -> Integers:
    """The plant's rows by rising time. A row given twice counts once; two that differ, never."""
    time_us = arrays.times_us["time"]
    rows = np.arange(len(time_us))
    plants = arrays.texts.get("plant", [])
    if plant is not None and len(set(plants) - {""}) > 1:
        rows = rows[np.fromiter((each == plant for each in plants), bool)]
        if not len(rows):
            raise arrays.error(0, "plant", f"no row is for {plant!r}; this is for {plants[0]!r}")
    if not len(rows):
        raise InputError(f"{arrays.layout.sheet.place()}: there are no samples under the header")
    rows = rows[np.argsort(time_us[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(time_us[rows]) == 0)
    first, again = rows[repeats], rows[repeats + 1]
    for name in names:
        one, other = arrays.numbers[name][first], arrays.numbers[name][again]
        if (differ := ~np.isclose(one, other, 0, 0, equal_nan=True)).any():
            earlier = arrays.row_numbers[first[differ.argmax()]]
            cause = f"row {earlier} has the same time and another value; keep one of the two"
            raise arrays.error(again[differ.argmax()], name, cause)
    return np.delete(rows, repeats + 1)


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


def _refuse_nonsense(
    arrays: Arrays, name: str, values: Floats, rows: Integers, ratings: Mapping[str, float]
) -> None:
    unit = columns.VALUES[name].unit or ""
    if name in _STATES:
        wrong = ~np.isin(values, _STATES[name]) & ~np.isnan(values)
        cause = f"is none of {', '.join(map(str, _STATES[name]))}"
    elif unit in ratings and name not in ("p_limit", "generation", "generation_programme"):
        wrong = np.abs(values) > _BEYOND_BELIEF * ratings[unit]
        cause = (
            f"{unit} cannot be, beside a rating of {ratings[unit]:g}; put the unit in the header, "
            "as in `P (kW)`, or empty the cell if it stands for no value"
        )
    else:
        return
    if wrong.any():
        raise arrays.error(rows[wrong.argmax()], name, f"{values[wrong.argmax()]:g} {cause}")
