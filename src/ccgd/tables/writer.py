"""Writes tables for Excel users. Text stays text, and a file appears whole or not at all.

Callers decide whether an existing file may be replaced.
"""

import csv
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from ccgd.errors import InputError
from ccgd.tables.times import MADRID
from ccgd.words import Phrase

Value = str | int | float | Decimal | bool | datetime | date | None
"""A datetime must be aware, and is written in Madrid's time."""

_EXCEL_ROWS = 1_048_576
_WIDEST_COLUMN = 60


@dataclass(frozen=True)
class Sheet:
    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    tints: Mapping[str, str] = field(default_factory=dict)
    """The background of any cell that holds just that text, as #rrggbb."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends well."""
    scratch = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        scratch.touch()
        try:
            yield scratch
            with scratch.open("rb") as file:
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(Phrase("common.cannot_write", path=path, cause=error.strerror)) from error


def write_csv(path: Path, headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
    """UTF-8 with a byte-order mark, semicolons and decimal commas, as Spanish Excel expects."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
        stream_csv(file, headers, rows)


def stream_csv(file: TextIO, headers: Sequence[str], rows: Iterable[Sequence[Value]]) -> None:
    """The rows of `write_csv`, to an open stream."""
    writer = csv.writer(file, delimiter=";")
    writer.writerow(map(_csv_cell, headers))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Value) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, str):
        return "'" + value if re.match(r"\s*'*[=+\-@]", value) else value
    if isinstance(value, datetime):
        return value.astimezone(MADRID).isoformat(sep=" ")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool):
        return str(int(value))
    return format(Decimal(str(value)), "f").replace(".", ",")


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """An .xlsx with real numbers and dates. A Decimal shows as many decimals as it has.

    Excel's times stop at the millisecond: pass text where microseconds matter.
    """
    with new_workbook(path, constant_memory=True) as book:
        formats = _Formats(book)
        for sheet in sheets:
            _write_sheet(path, book.add_worksheet(_tab_name(book, sheet.name)), sheet, formats)


@contextmanager
def new_workbook(path: Path, constant_memory: bool = False) -> Iterator[Any]:
    """An XlsxWriter workbook that takes the place of `path` if the block ends well."""
    import xlsxwriter

    with replacing(path) as scratch:
        book = xlsxwriter.Workbook(str(scratch), {"constant_memory": constant_memory})
        try:
            yield book
        finally:
            try:
                book.close()
            except xlsxwriter.exceptions.FileCreateError as error:
                raise error.args[0] from error


class _Formats(dict[str, Any]):
    """Excel's number formats by pattern, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.header = book.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
        self.long = book.add_format({"num_format": "@", "text_wrap": True})

    def tint(self, colour: str) -> Any:
        return self._book.add_format({"bg_color": colour})

    def __missing__(self, pattern: str) -> Any:
        self[pattern] = self._book.add_format({"num_format": pattern})
        return self[pattern]


def _tab_name(book: Any, name: str) -> str:
    name = re.sub(r"[\[\]:*?/\\']", " ", name)[:31].strip() or "Sheet"
    taken = [each.name.lower() for each in book.worksheets()]
    return f"{name[:26]} {len(taken) + 1}" if name.lower() in taken else name


def _write_sheet(path: Path, tab: Any, sheet: Sheet, formats: _Formats) -> None:
    widths = {column: len(header) + 2 for column, header in enumerate(sheet.headers)}
    for column, header in enumerate(sheet.headers):
        tab.write_string(0, column, header, formats.header)
    number = 0
    for number, row in enumerate(sheet.rows, 1):
        if number >= _EXCEL_ROWS:
            raise InputError(Phrase("tables.excel_rows", path=path, most=_EXCEL_ROWS))
        for column, value in enumerate(row):
            width = _write_cell(tab, (number, column), value, formats)
            widths[column] = max(widths.get(column, 0), width)
    for column, width in widths.items():
        tab.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    for text, colour in sheet.tints.items() if number else ():
        rule = {"type": "cell", "criteria": "==", "value": f'"{text}"'}
        tab.conditional_format(1, 0, number, max(widths), rule | {"format": formats.tint(colour)})
    tab.freeze_panes(1, 0)
    tab.set_landscape()
    tab.fit_to_pages(1, 0)
    if sheet.headers:
        tab.autofilter(0, 0, number, len(sheet.headers) - 1)


def _write_cell(tab: Any, at: tuple[int, int], value: Value, formats: _Formats) -> int:
    """Returns the width that the cell needs."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return 0
    if isinstance(value, datetime):
        value = value.astimezone(MADRID)
        if value.replace(fold=0).utcoffset() != value.replace(fold=1).utcoffset():
            value = value.isoformat(sep=" ")  # Excel cannot tell October's two 02:30 apart
    if isinstance(value, str):
        # xlsxwriter takes a string of this shape for its own rich-text markup.
        if value.startswith("<r>") and value.endswith("</r>"):
            tab.write_rich_string(*at, value[0], value[1], value[2:])
        else:
            tab.write_string(
                *at, value, formats.long if len(value) > _WIDEST_COLUMN else formats["@"]
            )
        return len(value)
    if isinstance(value, date):
        pattern = "dd/mm/yyyy"
        if isinstance(value, datetime):
            pattern += " hh:mm:ss.000" if value.microsecond else " hh:mm:ss"
            pattern += f' "{value:%Z}"'
            value = value.replace(tzinfo=None)
        tab.write_datetime(*at, value, formats[pattern])
        return len(pattern)
    if isinstance(value, bool):
        tab.write_boolean(*at, value)
        return len("VERDADERO")
    pattern = "General"
    if isinstance(value, Decimal):
        places = len(format(value, "f").partition(".")[2])
        pattern = f"#,##0.{'0' * min(places, 9)}".rstrip(".")
    tab.write_number(*at, float(value), formats[pattern])
    return min(len(f"{value:,}"), 16)
