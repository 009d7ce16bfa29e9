"""Reads a table into rows that know their place."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, TypeVar

from ccgd.errors import InputError
from ccgd.tables import numbers, times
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
from ccgd.tables.header import Found, Layout, find_layout

MAX_ROWS = 1_000_000
"""For `read_table`, which keeps an object for every cell. `read_arrays` has no such limit."""

_YES_NO = {fold(word): bool(value) for word, value in (*numbers.YES_NO_WORDS, ("1", 1), ("0", 0))}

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

    def place(self, column: str | None = None) -> str:
        """Such as `plants.xlsx, sheet 'Plantas', row 7, column 'Potencia (kW)'`."""
        return self.layout.place(self.number, column)

    def error(self, column: str | None, cause: str) -> InputError:
        return InputError(f"{self.place(column)}: {cause}")


@dataclass(frozen=True)
class Table:
    place: str
    """The file, and the sheet if it has any."""
    rows: list[Row]
    present: frozenset[str]
    """The declared columns that the file has."""
    ignored: tuple[str, ...]
    """Headers that match no declared column: perhaps misspelt, so worth a warning."""


def read_table(
    path: Path,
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
    layout = find_layout(path, columns, sheet)
    lines: list[tuple[int, Sequence[Cell]]] = []
    for first, chunk in layout.data(progress):
        lines.extend(layout.tidy(first, chunk))
        if len(lines) > MAX_ROWS:
            raise InputError(f"{layout.sheet.place()}: over the limit of {MAX_ROWS:,} rows")
    values = _Converter(layout, lines, options or Options()).columns()
    rows = []
    for index, (number, _) in enumerate(lines):
        cells = {c.name: values[c.name][index] if c.name in values else None for c in columns}
        row = Row(number, cells, layout)
        for column in columns:
            if column.required and not column.may_be_empty and row[column.name] is None:
                raise row.error(column.name, "a value is needed here")
        rows.append(row)
    return Table(layout.sheet.place(), rows, frozenset(layout.found), layout.ignored)


class _Converter:
    """Converts whole columns, since one cell's meaning may rest on the others."""

    def __init__(
        self, layout: Layout, lines: list[tuple[int, Sequence[Cell]]], options: Options
    ) -> None:
        self._layout = layout
        self._lines = lines
        self._options = options

    def columns(self) -> dict[str, list[Any]]:
        values: dict[str, list[Any]] = {}
        numeric: dict[str, list[numbers.Number | None]] = {}
        for name, found in self._layout.found.items():
            cells = [row[found.index] for _, row in self._lines]
            if found.column.kind is Kind.TEXT:
                values[name] = [unescaped(cell) or None for cell in cells]
            elif found.column.kind is Kind.YES_NO:
                values[name] = self._each(found, cells, _yes_no)
            elif found.column.kind is Kind.TIME:
                values[name] = self._times(found, cells)
            else:
                numeric[name] = self._parse_numbers(found, cells)
        in_file = set[str]().union(*map(_marks, numeric.values()))
        for name, parsed in numeric.items():
            values[name] = self._settle_numbers(self._layout.found[name], parsed, in_file)
        return values

    def _error(self, found: Found, index: int, error: ValueError) -> InputError:
        place = self._layout.place(self._lines[index][0], found.column.name)
        return InputError(f"{place}: {error}")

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
        return self._each(found, cells, lambda cell: numbers.parse_number(cell, found))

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

    def _times(self, found: Found, cells: list[Cell]) -> list[Any]:
        if found.clock_index is not None:
            clocks = (row[found.clock_index] for _, row in self._lines)
            cells = list(map(times.join_date_and_clock, cells, clocks))
        written = self._each(found, cells, _written)
        filled = {index: each for index, each in enumerate(written) if each}
        try:
            twelve_hour = any(each.twelve_hour for each in filled.values())
            days = {each.day for each in filled.values()}
            month_first = times.is_month_first(days, twelve_hour, self._options)
        except ValueError as error:
            raise self._error(found, min(filled), error) from error
        walls = self._each(
            found, written, lambda each: times.midnight_us(each.day, month_first) + each.clock_us
        )
        offsets = {index: each.offset_us or 0 for index, each in filled.items()}
        if not found.in_utc:
            local = {i: walls[i] or 0 for i, each in filled.items() if each.offset_us is None}
            try:
                offsets |= _madrid_offsets(local)
            except CellError as error:
                raise self._error(found, error.index, error) from error
        return [None if w is None else times.from_us(w - offsets[i]) for i, w in enumerate(walls)]


def _madrid_offsets(walls_us: dict[int, int]) -> dict[int, int]:
    offsets: dict[int, int] = {}
    newest_first = sum((b > a) - (b < a) for a, b in pairwise(walls_us.values())) < 0
    for hour, group in groupby(walls_us, key=lambda index: walls_us[index] // times.HOUR_US):
        run = list(group)
        before_us, after_us = times.madrid_offsets_us(hour * times.HOUR_US)
        if before_us == after_us:
            offsets |= dict.fromkeys(run, before_us)
        else:
            walls = [walls_us[index] for index in run]
            resolved = times.changeover_offsets_us(walls, run[0], newest_first)
            offsets |= zip(run, resolved, strict=True)
    return offsets


def _marks(parsed: list[numbers.Number | None]) -> set[str]:
    return {each.mark for each in parsed if each and each.mark and not each.doubtful}


def _written(cell: Cell) -> times.Written | None:
    return times.parse_written(cell) if text_of(cell) else None


def _yes_no(cell: Cell) -> bool | None:
    text = text_of(cell)
    if not text:
        return None
    word = re.sub(r"^([01])[.,]0+$", r"\1", text) if text[0] in "01+-" else fold(text)
    if word not in _YES_NO:
        raise ValueError(f"{text[:60]!r} is neither yes nor no (sí, no, 1, 0)")
    return _YES_NO[word]
