"""Reads a long file of samples into numpy columns, a chunk at a time.

The only part of `ccgd.tables` that imports numpy. It reads what `read_table` reads: cells of a
common shape go through numpy together, and any other through the same code, one by one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ccgd.errors import InputError
from ccgd.tables import numbers
from ccgd.tables.array_cells import (
    Cells,
    packed,
    packed_columns,
    plain_decimals,
    signs_of,
    unpacked,
)
from ccgd.tables.array_times import TimeColumn
from ccgd.tables.columns import (
    Cell,
    CellError,
    Column,
    Kind,
    Options,
    Progress,
    texts_of,
    unescaped,
)
from ccgd.tables.header import Found, Layout, find_layout
from ccgd.tables.source import Chunk, EvenRows, PlainRows
from ccgd.tables.times import join_date_and_clock

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_DOUBTFUL_MARKS = {".": 1, ",": 2}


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
    day_first_assumed: set[str] = field(default_factory=set)
    """The time columns in which every date could also be read month first."""

    def error(self, index: int, column: str | None, cause: str) -> InputError:
        return InputError(f"{self.layout.place(int(self.row_numbers[index]), column)}: {cause}")


def read_arrays(
    path: Path,
    columns: Sequence[Column],
    *,
    sheet: str | Sequence[str] | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Arrays:
    """Like `read_table`, for files of millions of rows. DECIMAL columns come as floats."""
    options = options or Options()
    layout = find_layout(path, columns, sheet)
    found = layout.found
    kinds = {name: each.column.kind for name, each in found.items()}
    times = {name: TimeColumn(found[name].in_utc) for name in found if kinds[name] is Kind.TIME}
    texts: dict[str, list[str]] = {name: [] for name in found if kinds[name] is Kind.TEXT}
    numeric = {name: _NumberColumn(found[name]) for name in found if name not in times | texts}
    row_numbers = [np.empty(0, np.int64)]
    for first, chunk in layout.data(progress):
        rows, cells = _transpose(layout, first, chunk)
        if not len(rows):
            continue
        row_numbers.append(rows)
        for name, each in found.items():
            try:
                if name in times:
                    times[name].add(_time_cells(each, cells))
                elif name in texts:
                    written = unpacked(cells[each.index])
                    shared = {cell: unescaped(cell) for cell in set(written)}
                    texts[name].extend(map(shared.__getitem__, written))
                else:
                    numeric[name].add(cells[each.index])
            except CellError as error:
                raise InputError(f"{layout.place(rows[error.index], name)}: {error}") from error
    arrays = Arrays({}, {}, texts, np.concatenate(row_numbers), layout)
    marks = set[str]().union(*(column.marks for column in numeric.values()))
    for name in found:
        try:
            if name in times:
                arrays.times_us[name] = times[name].finish(options)
                if times[name].day_first_assumed:
                    arrays.day_first_assumed.add(name)
            elif name in numeric:
                column = numeric.pop(name)
                arrays.numbers[name] = column.finish(marks, layout.sheet.delimiter, options)
        except CellError as error:
            raise arrays.error(error.index, name, str(error)) from error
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


def _time_cells(found: Found, cells: Sequence[Cells]) -> Cells:
    if found.clock_index is None:
        dates = cells[found.index]
        return dates if isinstance(dates, np.ndarray) else texts_of(dates)
    days, clocks = unpacked(cells[found.index]), unpacked(cells[found.clock_index])
    joined = list(map(" ".join, zip(texts_of(days), texts_of(clocks), strict=True)))
    # Where the first row needs no more than that and the others look like it, none does.
    is_plain = joined[0] == join_date_and_clock(days[0], clocks[0])
    if is_plain and len(set(map(len, joined))) == 1:
        return joined
    return list(map(join_date_and_clock, days, clocks))


class _NumberColumn:
    def __init__(self, found: Found) -> None:
        if found.column.kind is Kind.YES_NO:
            found = replace(found, column=replace(found.column, words=numbers.YES_NO_WORDS))
        self._found = found
        self._values = [np.empty(0)]
        self._doubts = [np.empty(0, np.int8)]
        self.marks: set[str] = set()

    def add(self, cells: Cells) -> None:
        values, doubts = self._all_at_once(cells) or self._one_by_one(unpacked(cells))
        self._values.append(values)
        self._doubts.append(doubts)

    def finish(self, in_file: set[str], delimiter: str | None, options: Options) -> Floats:
        values, doubts = np.concatenate(self._values), np.concatenate(self._doubts)
        for mark, code in _DOUBTFUL_MARKS.items():
            where = doubts == code
            try:
                if where.any() and numbers.groups_thousands(
                    mark, self.marks, in_file, delimiter, options
                ):
                    values[where] = np.round(values[where] * 1000)
            except ValueError as error:
                raise CellError(int(where.argmax()), str(error)) from error
        # Dividing by 1000 gives the float nearest the true value; multiplying by 0.001 does not.
        above, below = self._found.factor.as_integer_ratio()
        return values if above == below else values * above / below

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
            except ValueError as error:
                raise CellError(cells.index(cell), str(error)) from error
            values[cell] = float(number.value) if number else np.nan
            if number and number.mark and number.doubtful:
                doubts[cell] = _DOUBTFUL_MARKS[number.mark]
            elif number and number.mark:
                self.marks.add(number.mark)
        return (
            np.array([values[cell] for cell in cells]),
            np.array([doubts.get(cell, 0) for cell in cells], np.int8),
        )
