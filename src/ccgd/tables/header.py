"""Finds the header row, and in it the caller's columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from pathlib import Path

from ccgd.errors import InputError
from ccgd.tables import units
from ccgd.tables.columns import Cell, Column, Kind, Progress, fold, text_of, texts_of
from ccgd.tables.source import Chunk, Sheet, open_sheets

_TITLE_ROWS = 100
_LONGEST_HEADER = 200
_DATE_HEADERS = ("date", "fecha", "day", "dia")
_CLOCK_HEADERS = ("time", "hora", "hour")
_UTC = ("utc", "gmt", "z")


@dataclass(frozen=True)
class Found:
    """Where a declared column is in this file, and what its header says about it."""

    column: Column
    header: str
    index: int
    remark: str = ""
    """What follows the name: a unit or a time zone."""
    clock_index: int | None = None
    """Where the time of day is, when `index` holds only the date."""

    @property
    def factor(self) -> Decimal:
        if self.remark and self.column.unit:
            return units.factor(self.remark, self.column.unit)
        return Decimal(1)

    @property
    def in_utc(self) -> bool:
        return fold(self.remark) in _UTC


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: Sequence[Cell]
    header_rows: int
    """How many rows come before the data."""
    found: dict[str, Found]

    @property
    def ignored(self) -> tuple[str, ...]:
        used = {i for found in self.found.values() for i in (found.index, found.clock_index)}
        names = (text_of(cell) for i, cell in enumerate(self.header) if i not in used)
        return tuple(name for name in names if name)

    def place(self, row: int, name: str | None = None) -> str:
        return self.sheet.place(row, self.found[name].header if name in self.found else name)

    def data(self, progress: Progress | None) -> Iterator[tuple[int, Chunk]]:
        """The rows under the header, in chunks, each with the number of its first row."""
        chunks = self.sheet.chunks(progress)
        number = self.header_rows + 1
        for chunk in chain([next(chunks)[self.header_rows :]], chunks):
            yield number, chunk
            number += len(chunk)

    def tidy(self, first: int, chunk: Chunk) -> Iterator[tuple[int, Sequence[Cell]]]:
        """Number rows and give them the header's width; drop empty rows and repeated headers."""
        width = len(self.header)
        for number, row in enumerate(chunk, first):
            if not any(map(text_of, row)) or list(row) == list(self.header):
                continue
            if any(map(text_of, row[width:])):
                raise InputError(
                    f"{self.place(number)}: {len(row)} cells under a header of {width}; "
                    f"a value that contains {self.sheet.delimiter!r} needs quotation marks"
                )
            yield number, [*row[:width], *[""] * (width - len(row))]


def find_layout(path: Path, columns: Sequence[Column], sheet: str | Sequence[str] | None) -> Layout:
    sheets = open_sheets(path)
    wanted = [sheet] if isinstance(sheet, str) else list(sheet or ())
    if wanted and sheets[0].name is not None:
        names = ", ".join(repr(each.name) for each in sheets)
        sheets = [each for each in sheets if fold(each.name or "") in map(fold, wanted)]
        if not sheets:
            raise InputError(f"{path}: no sheet is named {wanted[0]!r}; there are {names}")
    layouts = []
    for each in sheets:
        # A quotation mark that is in order between one delimiter may run on between another.
        try:
            layouts.append(_best_row(each, columns))
        except InputError:
            if each.name is not None or (each is sheets[-1] and not layouts):
                raise
    complete = [each for each in layouts if each.found and not _missing(each, columns)]
    best = max(complete or layouts, key=lambda each: (len(each.found), len(each.header)))
    if not complete:
        raise _no_header(best, columns)
    rivals = [each.sheet.name for each in complete if len(each.found) == len(best.found)]
    if best.sheet.name is not None and len(rivals) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(map(repr, rivals))} have the same columns; "
            "keep the table on one sheet"
        )
    _refuse_doubts(best, columns)
    return best


def _missing(layout: Layout, columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.required and column.name not in layout.found]


def _no_header(layout: Layout, columns: Sequence[Column]) -> InputError:
    missing = _missing(layout, columns) or columns
    if not layout.found:
        names = ", ".join(column.name for column in missing)
        return InputError(f"{layout.sheet.place()}: found no header row with the columns {names}")
    wanted = "; ".join(" or ".join(map(repr, (c.name, *c.aliases[:2]))) for c in missing)
    present = ", ".join(repr(text_of(cell)[:40]) for cell in layout.header[:20])
    return InputError(
        f"{layout.place(layout.header_rows)}: no column {wanted}. The header has {present}"
    )


def _refuse_doubts(layout: Layout, columns: Sequence[Column]) -> None:
    row = layout.header_rows
    for name, found in layout.found.items():
        try:
            _ = found.factor
        except ValueError as error:
            raise InputError(f"{layout.place(row, name)}: {error}") from error
    for header in layout.ignored:
        for name, twin in _match([header], columns).items():
            first = layout.found.get(name)
            if first and _rank(twin) == _rank(first):
                raise InputError(
                    f"{layout.place(row)}: both {first.header!r} and {header!r} "
                    f"could be the column {name!r}; remove or rename one"
                )


def _best_row(sheet: Sheet, columns: Sequence[Column]) -> Layout:
    rows = next(sheet.chunks(None), [])[:_TITLE_ROWS]
    best = Layout(sheet, (), 0, {})
    for number, row in enumerate(rows, 1):
        if len(row) <= len(best.found):
            continue
        found = _match(texts_of(row), columns)
        if len(found) > len(best.found):
            best = Layout(sheet, row, number, found)
            if len(found) > 1 and not _missing(best, columns):
                break
    below = rows[best.header_rows : best.header_rows + 1]
    return _with_unit_row(best, below[0]) if below else best


def _with_unit_row(layout: Layout, row: Sequence[Cell]) -> Layout:
    """Recorders often put the units on a row of their own, under the names; some rule a line."""
    cells = dict(enumerate(text_of(cell).strip("()[]") for cell in row))
    measured = {
        name: replace(found, remark=cells[found.index])
        for name, found in layout.found.items()
        if found.column.unit and units.is_unit(cells.get(found.index, ""))
    }
    is_ruled_off = any(cells.values()) and not any(cell.strip("-=_ ") for cell in cells.values())
    if not (measured or is_ruled_off) or any(re.search(r"\d", cell) for cell in cells.values()):
        return layout
    return replace(layout, header_rows=layout.header_rows + 1, found=layout.found | measured)


@lru_cache(4096)
def _readings(header: str) -> dict[str, str]:
    """The names that a header may stand for, each with its remark: `P (kW)`, `P [kW]`, `p_kw`."""
    readings = {fold(header): ""}
    for gap in re.finditer(r"[\s_,/-]+", header):
        suffix = header[gap.end() :]
        if units.is_unit(suffix) or fold(suffix) in _UTC:
            readings[fold(header[: gap.start()])] = suffix
    if bracketed := re.fullmatch(r"(.+?)[(\[]([^()\[\]]*)[)\]]\W*", header):
        readings[fold(bracketed[1])] = bracketed[2].strip()
    return readings


def _named(headers: Sequence[str], column: Column) -> Iterator[Found]:
    names = set(map(fold, (column.name, *column.aliases)))
    for index, header in enumerate(headers):
        readings = _readings(header[:_LONGEST_HEADER])
        if matches := names & readings.keys():
            remark = max((readings[name] for name in matches), key=len)
            # `p_min` is a minimum, and not P in minutes.
            if fold(remark) != "min" or column.kind is Kind.TEXT or units.is_duration(column.unit):
                yield Found(column, header, index, remark)


def _rank(found: Found) -> int:
    """A header with the column's own name wins over one with an alias."""
    return int(fold(found.column.name) not in _readings(found.header[:_LONGEST_HEADER]))


def _match(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, Found]:
    candidates = [found for column in columns for found in _named(headers, column)]
    # "Consigna Q" or "Energy MW" named in full belongs to the column that spells it so.
    candidates.sort(key=lambda found: (_rank(found), bool(found.remark)))
    matched: dict[str, Found] = {}
    for found in candidates:
        if all(found.index != other.index for other in matched.values()):
            matched.setdefault(found.column.name, found)
    times = [column for column in columns if column.kind is Kind.TIME]
    if times and (split := _date_and_clock(headers, times[0], matched)):
        matched[times[0].name] = split
    return matched


def _date_and_clock(
    headers: Sequence[str], column: Column, matched: dict[str, Found]
) -> Found | None:
    """The table's first time may come as two columns, `Fecha` and `Hora`."""
    taken = {found.index for name, found in matched.items() if name != column.name}
    day = next(_named(headers, Column("date", aliases=_DATE_HEADERS)), None)
    clock = next(_named(headers, Column("time", aliases=_CLOCK_HEADERS)), None)
    if day is None or clock is None or {day.index, clock.index} & taken:
        return None
    if column.name in matched and matched[column.name].index not in (day.index, clock.index):
        return None
    header = f"{day.header} + {clock.header}"
    return Found(column, header, day.index, clock.remark or day.remark, clock.index)
