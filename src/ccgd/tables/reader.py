"""Reads a table into rows that know their place."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from ccgd.errors import InputError, at
from ccgd.tables import numbers, times
from ccgd.tables.archives import File
from ccgd.tables.columns import (
    Cell,
    CellError,
    Column,
    Kind,
    Options,
    Progress,
    fold,
    text_of,
    unescaped,
)
from ccgd.tables.header import Layout, Line, find_layout
from ccgd.tables.headings import Found
from ccgd.words import Phrase, Wording

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True, slots=True)
class Row:
    """`row["name"]` is of the column's kind, or None for an empty cell or an absent column."""

    number: int
    """As a spreadsheet shows it, from 1."""
    values: dict[str, Any]
    layout: Layout = field(repr=False, compare=False)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def place(self, column: str | None = None) -> Phrase:
        """Such as `plants.xlsx, sheet 'Plantas', row 7, column 'Potencia (kW)'`."""
        return self.layout.place(self.number, column)

    def error(self, column: str | None, cause: Wording) -> InputError:
        return at(self.place(column), cause)


@dataclass(frozen=True)
class Table:
    place: Phrase
    """The file, and the sheet if it has any."""
    rows: list[Row]
    present: frozenset[str]
    """The declared columns that the file has."""
    ignored: tuple[str, ...]
    """Headers that match no declared column: perhaps misspelt, so worth a warning."""


def read_table(
    file: File,
    columns: Sequence[Column],
    *,
    sheet: str | Sequence[str] | None = None,
    options: Options | None = None,
    progress: Progress | None = None,
) -> Table:
    """Read the declared columns. A header with nothing under it gives no rows.

    `sheet` is a sheet's name, or the names it may have; text files ignore it. Without it,
    the sheet that has the columns is taken.
    """
    layout = find_layout(file, columns, sheet, options)
    options = options or Options()
    return table_of(layout, layout.lines(progress, options.zone), columns, options)


def table_of(
    layout: Layout, lines: list[Line], columns: Sequence[Column], options: Options
) -> Table:
    """For a caller that first picks among the rows."""
    values = _Converter(layout, lines, options).columns()
    rows = []
    for index, (number, _) in enumerate(lines):
        cells = {c.name: values[c.name][index] if c.name in values else None for c in columns}
        row = Row(number, cells, layout)
        for column in columns:
            if column.required and not column.may_be_empty and row[column.name] is None:
                raise row.error(column.name, Phrase("tables.value_needed"))
        rows.append(row)
    return Table(layout.sheet.place(), rows, frozenset(layout.found), layout.ignored)


class _Converter:
    """Converts whole columns, since one cell's meaning may rest on the others."""

    def __init__(self, layout: Layout, lines: list[Line], options: Options) -> None:
        self._layout = layout
        self._lines = lines
        self._options = options

    def columns(self) -> dict[str, list[Any]]:
        values: dict[str, list[Any]] = {}
        numeric: dict[str, list[numbers.Number | None]] = {}
        timed: dict[str, Found] = {}
        for name, found in self._layout.found.items():
            cells = [row[found.index] for _, row in self._lines]
            if found.column.kind is Kind.TEXT:
                values[name] = [unescaped(cell) or None for cell in cells]
            elif found.column.kind is Kind.YES_NO:
                values[name] = self._each(found, cells, partial(_yes_no, found.column))
            elif found.column.kind is Kind.TIME:
                timed[name] = found
            else:
                numeric[name] = self._parse_numbers(found, cells)
        values |= self._times(timed) if timed else {}
        in_file = set[str]().union(*map(_marks, numeric.values()))
        for name, parsed in numeric.items():
            values[name] = self._settle_numbers(self._layout.found[name], parsed, in_file)
        return values

    def _error(self, found: Found, index: int, error: ValueError) -> InputError:
        place = self._layout.place(self._lines[index][0], found.column.name)
        return at(place, error)

    def _each(
        self, found: Found, cells: Sequence[T | None], convert: Callable[[T], U | None]
    ) -> list[U | None]:
        converted: list[U | None] = []
        try:
            for cell in cells:
                converted.append(None if cell is None else convert(cell))
        except ValueError as error:
            raise self._error(found, len(converted), error) from error
        return converted

    def _parse_numbers(self, found: Found, cells: list[Cell]) -> list[numbers.Number | None]:
        return self._each(found, cells, partial(_number, found))

    def _settle_numbers(
        self, found: Found, parsed: list[numbers.Number | None], in_file: set[str]
    ) -> list[Decimal | float | None]:
        evidence = (_marks(parsed), in_file, self._layout.sheet.delimiter, self._options)
        factor = found.factor

        def settle(number: numbers.Number) -> Decimal | float:
            value = number.value
            if number.doubtful and numbers.groups_thousands(number.mark or "", *evidence):
                value = value.scaleb(3)
            value *= factor
            return value if found.column.kind is Kind.DECIMAL else float(value)

        return self._each(found, parsed, settle)

    def _times(self, timed: dict[str, Found]) -> dict[str, list[Any]]:
        """One column's 06/13 shows that the 06/05 in the column beside it is in June too."""
        from ccgd.tables.array_times import TimeColumn  # a running gateway has no use for numpy

        rows, options = [row for _, row in self._lines], self._options
        columns = {name: TimeColumn(found, is_series=False) for name, found in timed.items()}
        filled: dict[str, list[int]] = {}
        values: dict[str, list[Any]] = {}
        try:
            for name, found in timed.items():
                own = [found.index, dict(found.parts).get("clock", found.index)]
                filled[name] = [
                    n for n, row in enumerate(rows) if any(text_of(row[i]) for i in own)
                ]
                if filled[name]:
                    columns[name].add(
                        {i: [rows[n][i] for n in filled[name]] for i in found.indexes}
                    )
            orders = set(filter(None, (column.order_shown for column in columns.values())))
            if len(orders) == 1 and (options.borrowed or not options.dates):
                options = replace(options, dates=orders.pop(), borrowed=True)
            for name, column in columns.items():
                moments = map(times.from_us, column.finish(options).tolist())
                by_row = dict(zip(filled[name], moments, strict=True))
                values[name] = list(map(by_row.get, range(len(rows))))
        except CellError as error:
            raise self._error(timed[name], filled[name][error.index], error) from error
        return values


def _marks(parsed: list[numbers.Number | None]) -> set[str]:
    return {each.mark for each in parsed if each and each.mark and not each.doubtful}


def _number(found: Found, cell: Cell) -> numbers.Number | None:
    try:
        return numbers.parse_number(cell, found)
    except numbers.NotKnown:
        # Elsewhere an empty cell has a meaning, such as no maximum, that a lost value must not get.
        if found.column.recorded or found.column.may_be_empty:
            return None
        raise


def _yes_no(column: Column, cell: Cell) -> bool | None:
    text = text_of(cell)
    if not text:
        return None
    word = re.sub(r"^([01])[.,]0+$", r"\1", text) if text[0] in "01+-" else fold(text)
    words = numbers.YES_NO | {fold(own): bool(value) for own, value in column.words}
    if word not in words:
        raise ValueError(Phrase("tables.neither_yes_nor_no", text=text[:60]))
    return words[word]
