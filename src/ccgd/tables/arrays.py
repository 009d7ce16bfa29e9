"""Reads a long file of samples into numpy columns, a chunk at a time.

It reads what `read_table` reads: cells of a common shape go through numpy together, and any other
through the same code, one by one.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ccgd.errors import InputError, at
from ccgd.tables import numbers
from ccgd.tables.array_cells import (
    Cells,
    packed,
    packed_columns,
    plain_decimals,
    signs_of,
    unpacked,
)
from ccgd.tables.array_times import TimeColumn, Timing
from ccgd.tables.columns import (
    Cell,
    CellError,
    Kind,
    Options,
    Progress,
    text_of,
    texts_of,
    unescaped,
)
from ccgd.tables.header import Layout
from ccgd.tables.headings import Found
from ccgd.tables.source import Chunk, EvenRows, PlainRows
from ccgd.tables.wall_clock import Integers
from ccgd.words import Phrase, Wording, phrase_of

Floats = NDArray[np.float64]

_DOUBTFUL_MARKS = {".": 1, ",": 2}
_NOT_KNOWN = 3
_MOST_STATES = 5

Key = tuple[str, ...]


@dataclass(frozen=True)
class Arrays:
    """Columns by name, in the file's order. A column that the file lacks is absent."""

    times_us: dict[str, Integers]
    """Microseconds since 1970, UTC. No cell of a time column may be empty."""
    numbers: dict[str, Floats]
    """NaN where a cell is empty. Yes and no are 1 and 0."""
    texts: dict[str, list[str]]
    row_numbers: Integers
    layout: Layout = field(repr=False)
    timings: dict[str, Timing] = field(default_factory=dict)
    not_known: dict[str, NDArray[np.bool]] = field(default_factory=dict)
    """Which NaN stand for an error or a historian's state, and not for an empty cell."""
    states: dict[str, list[str]] = field(default_factory=dict)
    """The first few of those, as written."""

    def error(self, index: int, column: str | None, cause: Wording) -> InputError:
        return at(self.layout.place(int(self.row_numbers[index]), column), cause)


def arrays_of(layout: Layout, options: Options, progress: Progress | None = None) -> Arrays:
    """Like `table_of`, for files of millions of rows. DECIMAL columns come as floats."""
    collector = _Collector(layout)
    for first, chunk in layout.data(progress, options.zone):
        collector.add(*_transpose(layout, first, chunk))
    return collector.finish(_marks([collector]), options)


def arrays_by(
    layout: Layout,
    names: Sequence[str],
    layout_of: Callable[[Key], Layout | None],
    options: Options,
    progress: Progress | None = None,
    needed: Collection[str] = (),
) -> dict[Key, Arrays]:
    """A series for each combination of the texts in some columns, such as one for each tag.

    `layout_of` says how to read the rows of one, or that they are not wanted. No cell of the
    columns in `needed` may be empty.
    """
    collectors: dict[Key, _Collector | None] = {}
    for first, chunk in layout.data(progress, options.zone):
        rows, cells = _transpose(layout, first, chunk)
        keys = [texts_of(unpacked(cells[layout.found[name].index])) for name in names]
        for name, texts in zip(names, keys, strict=True):
            if name in needed and "" in texts:
                place = layout.place(int(rows[texts.index("")]), name)
                raise InputError(Phrase("tables.fill_down", place=place))
        groups: dict[Key, list[int]] = {}
        for index, key in enumerate(zip(*keys, strict=True) if keys else [()] * len(rows)):
            groups.setdefault(key, []).append(index)
        for key, indexes in groups.items():
            if key not in collectors:
                own = layout_of(key)
                collectors[key] = _Collector(own) if own else None
            if collector := collectors[key]:
                used = (i for found in collector.layout.found.values() for i in found.indexes)
                collector.add(rows[indexes], {i: _picked(cells[i], indexes) for i in used})
    marks = _marks(filter(None, collectors.values()))
    return {key: each.finish(marks, options) for key, each in collectors.items() if each}


def _picked(cells: Cells, indexes: list[int]) -> Cells:
    return cells[indexes] if isinstance(cells, np.ndarray) else [cells[i] for i in indexes]


def _marks(collectors: Iterable["_Collector"]) -> set[str]:
    return {
        mark for each in collectors for column in each.numeric.values() for mark in column.marks
    }


class _Collector:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.numeric: dict[str, _NumberColumn] = {}
        self._times: dict[str, TimeColumn] = {}
        self._texts: dict[str, list[str]] = {}
        self._rows = [np.empty(0, np.int64)]
        for name, found in layout.found.items():
            if found.column.kind is Kind.TIME:
                self._times[name] = TimeColumn(found, is_series=True)
            elif found.column.kind is Kind.TEXT:
                self._texts[name] = []
            else:
                self.numeric[name] = _NumberColumn(found)

    def add(self, rows: Integers, cells: Sequence[Cells] | Mapping[int, Cells]) -> None:
        self._rows.append(rows)
        for name, found in self.layout.found.items() if len(rows) else ():
            try:
                if name in self._times:
                    self._times[name].add(cells)
                elif name in self._texts:
                    written = unpacked(cells[found.index])
                    shared = {cell: unescaped(cell) for cell in set(written)}
                    self._texts[name].extend(map(shared.__getitem__, written))
                else:
                    self.numeric[name].add(cells[found.index])
            except CellError as error:
                place = self.layout.place(rows[error.index], name)
                raise at(place, error) from error

    def finish(self, marks: set[str], options: Options) -> Arrays:
        arrays = Arrays({}, {}, self._texts, np.concatenate(self._rows), self.layout)
        self._rows.clear()
        for name in [*self._times, *self.numeric]:  # Times first: they need the most room.
            try:
                if name in self._times:
                    arrays.times_us[name] = self._times[name].finish(options)
                    arrays.timings[name] = self._times[name].timing
                elif column := self.numeric.pop(name, None):
                    read = column.finish(marks, self.layout.sheet.delimiter, options)
                    arrays.numbers[name], arrays.not_known[name] = read
                    arrays.states[name] = column.states
            except CellError as error:
                raise arrays.error(error.index, name, phrase_of(error)) from error
        return arrays


def _transpose(layout: Layout, first: int, chunk: Chunk) -> tuple[Integers, Sequence[Cells]]:
    """Row numbers and columns. A chunk of even, filled rows needs no look at each row."""
    width, key = len(layout.header), next(iter(layout.found.values())).index
    if isinstance(chunk, PlainRows):
        if chunk.width >= width and (columns := packed_columns(chunk)):
            filled = (signs_of(columns[key])[:, 0] > ord(" ")).all()
            is_data = filled and not (columns[key] == str(layout.header[key]).encode()).any()
            if is_data and not any(signs_of(extra).any() for extra in columns[width:]):
                return np.arange(first, first + len(chunk)), columns
        chunk = chunk.split
    if not isinstance(chunk, EvenRows) and len(set(map(len, chunk))) == 1 and chunk[0]:
        chunk = EvenRows(list(chain.from_iterable(chunk)), len(chunk[0]))
    if isinstance(chunk, EvenRows) and chunk.width >= width:
        cells = chunk.columns()
        is_data = layout.header[key] not in cells[key] and all(texts_of(cells[key]))
        if is_data and not any(any(texts_of(extra)) for extra in cells[width:]):
            return np.arange(first, first + len(chunk)), cells
    kept = list(layout.tidy(first, chunk))
    rows = np.array([number for number, _ in kept], np.int64)
    return rows, EvenRows(list(chain.from_iterable(row for _, row in kept)), width).columns()


class _NumberColumn:
    def __init__(self, found: Found) -> None:
        if found.column.kind is Kind.YES_NO:
            words = (*numbers.YES_NO_WORDS, *found.column.words)
            found = replace(found, column=replace(found.column, words=words))
        self._found = found
        self._values = [np.empty(0)]
        self._doubts = [np.empty(0, np.int8)]
        self.marks: set[str] = set()
        self.states: list[str] = []

    def add(self, cells: Cells) -> None:
        values, doubts = self._all_at_once(cells) or self._one_by_one(unpacked(cells))
        self._values.append(values)
        self._doubts.append(doubts)

    def finish(
        self, in_file: set[str], delimiter: str | None, options: Options
    ) -> tuple[Floats, NDArray[np.bool]]:
        values, doubts = np.concatenate(self._values), np.concatenate(self._doubts)
        self._values.clear()
        for mark, code in _DOUBTFUL_MARKS.items():
            where = doubts == code
            try:
                if where.any() and numbers.groups_thousands(
                    mark, self.marks, in_file, delimiter, options
                ):
                    values[where] = np.round(values[where] * 1000)
            except ValueError as error:
                raise CellError(int(where.argmax()), phrase_of(error)) from error
        # Dividing by 1000 gives the float nearest the true value; multiplying by 0.001 does not.
        above, below = self._found.factor.as_integer_ratio()
        return values if above == below else values * above / below, doubts == _NOT_KNOWN

    def _all_at_once(self, cells: Cells) -> tuple[Floats, NDArray[np.int8]] | None:
        short = packed(cells)
        if short is None or (read := plain_decimals(short)) is None:
            return None
        if read.certain:
            self.marks.add(read.mark)
        return read.values, read.doubtful * np.int8(_DOUBTFUL_MARKS[read.mark])

    def _one_by_one(self, cells: Sequence[Cell]) -> tuple[Floats, NDArray[np.int8]]:
        values: dict[Cell, float] = {}
        doubts: dict[Cell, int] = {}
        for cell in dict.fromkeys(cells):
            if isinstance(cell, float) and abs(cell) <= numbers.LARGEST:
                values[cell] = cell
                continue
            try:
                number = numbers.parse_number(cell, self._found)
            except numbers.NotKnown:
                values[cell], doubts[cell] = np.nan, _NOT_KNOWN
                self.states = list(dict.fromkeys([*self.states, text_of(cell)]))[:_MOST_STATES]
                continue
            except ValueError as error:
                raise CellError(cells.index(cell), phrase_of(error)) from error
            values[cell] = float(number.value) if number else np.nan
            if number and number.mark and number.doubtful:
                doubts[cell] = _DOUBTFUL_MARKS[number.mark]
            elif number and number.mark:
                self.marks.add(number.mark)
        return (
            np.array([values[cell] for cell in cells]),
            np.array([doubts.get(cell, 0) for cell in cells], np.int8),
        )
