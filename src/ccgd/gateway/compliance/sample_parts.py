"""The series in a file of samples: a column for each signal, a row for each tag, or a meter's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ccgd.errors import InputError, at
from ccgd.gateway.compliance import meters, sample_quality
from ccgd.gateway.compliance import sample_columns as columns
from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.compliance.sample_columns import Wanted
from ccgd.gateway.compliance.signals import Flags, Floats, Integers
from ccgd.signals import Signal
from ccgd.tables import MADRID, Options, headings
from ccgd.tables.archives import File, Source, sources_in
from ccgd.tables.array_times import Timing
from ccgd.tables.arrays import Arrays, Key, arrays_by, arrays_of
from ccgd.tables.columns import Progress, fold
from ccgd.tables.header import Layout, NoHeader, find_layout
from ccgd.tables.headings import Found
from ccgd.tables.times import MINUTE_US
from ccgd.words import Phrase, joined

_MOST_NAMED = 20
_WHOSE = Phrase("checks.plant_empty")
_SPAIN = ("", "espana", "spain", "peninsula")


@dataclass
class Series:
    """One signal's values, at its part's times."""

    values: Floats
    lost: Flags
    """Where the file says that the value is bad or not known. Any other NaN is an empty cell."""
    found: Found | None = None


@dataclass
class Part:
    """Signals that share their times, which rise."""

    file: str
    time_us: Integers
    signals: dict[str, Series]
    place: Callable[[int, str], Phrase]
    """Of a signal's value at one of those times."""
    is_tag: bool = False
    timing: Timing = field(default_factory=Timing)


@dataclass
class Contents:
    parts: list[Part] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)

    def ignore(self, file: str, names: Sequence[str], code: str = "ignored_columns") -> None:
        self.ignored += names
        if names:
            shown = ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)
            self.notes.append(Note(code, {"file": file, "names": shown}))


def read_contents(
    files: Sequence[File], wanted: Wanted, options: Options, progress: Progress | None = None
) -> Contents:
    """An archive may hold other files too, which are named and passed over."""
    contents, curves = Contents(), []
    for file in files:
        sources, failures = sources_in(file), {}
        for source in sources:
            try:
                if layout := sample_layout(source, wanted, options):
                    _read(layout, wanted, options, progress, contents)
                else:
                    curves.append(source)
            except NoHeader as error:
                failures[source.short_name] = error
        if len(failures) == len(sources):
            raise max(failures.values(), key=lambda error: error.matched)
        contents.ignore(str(file), list(failures), "ignored_files")
    if curves:
        contents.parts.append(_metered(curves, wanted, options))
    return contents


def sample_layout(source: Source, wanted: Wanted, options: Options) -> Layout | None:
    """None for a meter's curve."""
    declared = [columns.TIME, *wanted.columns, columns.PLANT]
    declared += sample_quality.quality_columns(wanted.columns, options)
    try:
        layout = find_layout(source, declared, options=options, any_of=wanted.names)
    except NoHeader as error:
        if Signal.P in wanted.names and meters.is_curve(source):
            return None
        try:
            layout = find_layout(source, columns.BY_TAG, options=options)
        except NoHeader:
            raise error from None
        return sample_quality.with_other_qualities(layout, ())
    units = [found.unit for name, found in layout.found.items() if name in wanted.names]
    is_bare = len(units) == 1 and Signal.P in layout.found and not layout.found[Signal.P].remark
    if (units == ["MWh"] or is_bare) and meters.is_curve(source):
        return None
    return sample_quality.with_other_qualities(layout, wanted.names)


def _read(
    layout: Layout, wanted: Wanted, options: Options, progress: Progress | None, contents: Contents
) -> None:
    file = layout.sheet.source.short_name
    contents.ignore(file, layout.ignored)
    if "tag" in layout.found:
        series = _by_tag(layout, wanted, options, progress, contents)
    else:
        series = [arrays_of(layout, options, progress)]
    for arrays in series:
        rows = _of_plant(arrays, wanted.plant, contents)
        contents.parts.append(part := _part(arrays, wanted.names, rows, "tag" in layout.found))
        contents.notes += _notes(arrays, part)


def _by_tag(
    layout: Layout, wanted: Wanted, options: Options, progress: Progress | None, contents: Contents
) -> list[Arrays]:
    names = [name for name in ("tag", "unit", "plant", "area") if name in layout.found]
    shared = {name: each for name, each in layout.found.items() if name in ("time", "quality")}
    value, tags, plants = layout.found["value"], dict[str, None](), dict[str, None]()

    def layout_of(key: Key) -> Layout | None:
        given = dict(zip(names, key, strict=True))
        tags[given["tag"]] = plants[given.get("plant", "")] = None
        found = next(iter(headings.candidates([given["tag"]], wanted.columns, options)), None)
        if found is None or fold(given.get("area", "")) not in _SPAIN:
            return None
        found = replace(
            found, index=value.index, remark=found.remark or given.get("unit") or value.remark
        )
        try:
            _ = found.factor
        except ValueError as error:
            raise InputError(
                Phrase(
                    "checks.at_tag", place=layout.sheet.place(), header=found.header, error=error
                )
            ) from None
        return replace(layout, found={**shared, found.column.name: found})

    series = arrays_by(layout, names, layout_of, options, progress, needed=("tag",))
    if "plant" in names and (plant := _chosen_plant(layout, list(plants), wanted.plant, contents)):
        owners = {key: key[names.index("plant")].casefold() for key in series}
        for key in (key for key in series if not owners[key]):
            raise at(layout.place(int(series[key].row_numbers[0]), "plant"), _WHOSE)
        series = {key: each for key, each in series.items() if owners[key] == plant}
    kept = _best_tags(layout, list(series.values()))
    if not kept:
        shown = ", ".join(repr(tag[:60]) for tag in list(tags)[:_MOST_NAMED]) or Phrase(
            "checks.none"
        )
        raise NoHeader(
            Phrase(
                "checks.no_tag",
                place=layout.sheet.place(),
                names=joined(wanted.names, "or"),
                first=wanted.names[0],
                tags=shown,
            ),
            len(layout.found),
        )
    used = {_value_of(arrays).header for arrays in kept}
    contents.ignore(layout.sheet.source.short_name, [tag for tag in tags if tag not in used])
    return kept


def _value_of(arrays: Arrays) -> Found:
    return arrays.layout.found[next(iter(arrays.numbers))]


def _best_tags(layout: Layout, series: list[Arrays]) -> list[Arrays]:
    best: dict[str, Found] = {}
    for found in sorted(map(_value_of, series), key=lambda found: found.rank):
        first = best.setdefault(found.column.name, found)
        if first.rank == found.rank and first.header != found.header:
            raise InputError(
                Phrase(
                    "checks.two_tags",
                    place=layout.sheet.place(),
                    one=first.header,
                    other=found.header,
                    name=found.column.name,
                )
            )
    headers = {found.header for found in best.values()}
    return [arrays for arrays in series if _value_of(arrays).header in headers]


def _chosen_plant(
    layout: Layout, cells: Sequence[str], plant: str | None, contents: Contents
) -> str | None:
    """Whose rows to take, in lower case, where the file has several plants."""
    plants = [name for name in dict.fromkeys(cells) if name]
    names = {name.casefold() for name in plants}
    if plant is None or not plants:
        return None
    if len(names) > 1 and plant.casefold() not in names:
        place = layout.sheet.place(header=layout.found["plant"].header)
        raise InputError(Phrase("checks.no_row_for", place=place, plant=plant, first=plants[0]))
    if plant.casefold() not in names:
        file = layout.sheet.source.short_name
        contents.notes.append(Note("other_plant", {"file": file, "name": plants[0]}))
    return plant.casefold() if len(names) > 1 else None


def _of_plant(arrays: Arrays, plant: str | None, contents: Contents) -> Integers:
    plants = arrays.texts.get("plant", [])
    if chosen := _chosen_plant(arrays.layout, plants, plant, contents):
        if "" in plants:
            raise arrays.error(plants.index(""), "plant", _WHOSE)
        spellings = {each for each in set(plants) if each.casefold() == chosen}
        return np.flatnonzero(np.fromiter((each in spellings for each in plants), bool))
    if not len(arrays.row_numbers):
        raise InputError(Phrase("checks.no_samples", place=arrays.layout.sheet.place()))
    return np.arange(len(arrays.row_numbers))


def _part(arrays: Arrays, names: Sequence[str], rows: Integers, is_tag: bool) -> Part:
    """A row given twice counts once; two that differ, never."""
    time_us, layout = arrays.times_us["time"], arrays.layout
    names = [name for name in names if name in arrays.numbers]
    rows = rows[np.argsort(time_us[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(time_us[rows]) == 0)
    first, again = rows[repeats], rows[repeats + 1]
    rows, signals = np.delete(rows, repeats + 1), {}
    for name in names:
        values = arrays.numbers.pop(name)
        if (differ := ~np.isclose(values[first], values[again], 0, 0, equal_nan=True)).any():
            earlier = arrays.row_numbers[first[differ.argmax()]]
            cause = Phrase("checks.row_of_same_time", row=earlier)
            raise arrays.error(again[differ.argmax()], name, cause)
        lost = (sample_quality.marked_bad(arrays, name, is_tag) | arrays.not_known[name])[rows]
        values = values[rows]
        values[lost] = np.nan
        signals[name] = Series(values, lost, layout.found[name])
    place = partial(_place, layout, arrays.row_numbers[rows])
    file = layout.sheet.source.short_name
    return Part(file, time_us[rows], signals, place, is_tag, arrays.timings["time"])


def _place(layout: Layout, row_numbers: Integers, index: int, name: str) -> Phrase:
    return layout.place(int(row_numbers[index]), name)


def _notes(arrays: Arrays, part: Part) -> Iterator[Note]:
    timing, file = part.timing, {"file": part.file}
    begins = file | {"time_us": int(part.time_us[0])}
    if timing.zone not in (None, MADRID):
        yield Note("zone", file | {"zone": str(timing.zone)})
    if timing.day_first_assumed:
        yield Note("day_first", begins)
    if timing.swapped_back:
        yield Note("swapped_back", begins)
    if timing.numbered_us:
        yield Note("numbered", begins | {"minutes": timing.numbered_us / MINUTE_US})
    if timing.moved_us:
        yield Note("stamped_at_end", begins | {"minutes": timing.moved_us / MINUTE_US})
    for name in part.signals:
        if states := arrays.states[name]:
            count, header = int(arrays.not_known[name].sum()), arrays.layout.found[name].header
            told = {"column": header, "count": count, "names": ", ".join(s[:40] for s in states)}
            yield Note("no_value", file | told)


def _metered(sources: Sequence[Source], wanted: Wanted, options: Options) -> Part:
    """P as each hour's mean, over the hours that every plant's meter has."""
    found, name = meters.read_meters(sources, options), sources[0].name
    codes = list(wanted.cups) or [None]
    if codes == [None] and len(found.curves) == 1:
        codes = list(found.curves)
    curves = []
    for code in codes:
        if not (curve := found.of(code) if code else None):
            lacking = Phrase("checks.no_curve", code=code) if code else Phrase("checks.needs_cups")
            raise InputError(
                Phrase(
                    "checks.it_has",
                    name=name,
                    lacking=lacking,
                    curves=tuple(list(found.curves)[:5]),
                )
            )
        curves.append(curve)
    hours_us = sorted(set(curves[0]).intersection(*curves))
    if not hours_us:
        raise InputError(Phrase("checks.no_common_hour", name=name))
    p_mw = np.array([sum(curve[hour_us].net_mwh for curve in curves) for hour_us in hours_us])
    signals: dict[str, Series] = {Signal.P: Series(p_mw, np.zeros(len(p_mw), bool))}
    return Part(
        sources[0].short_name, np.array(hours_us), signals, lambda index, signal: joined([name])
    )
