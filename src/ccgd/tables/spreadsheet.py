"""Excel and OpenDocument workbooks, which are read whole and so are measured first."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from ccgd.errors import InputError
from ccgd.tables.columns import Cell, Progress

MAX_WORKBOOK_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 30_000_000

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

_DAMAGE = (
    CalamineError,
    ElementTree.ParseError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    RuntimeError,
    EOFError,
)


def open_workbook(path: Path) -> CalamineWorkbook:
    try:
        _refuse_oversize(path)
        with path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)
    except _DAMAGE as error:
        raise _unreadable(path, error) from error


def chunks(
    path: Path, book: CalamineWorkbook, name: str, size: int, progress: Progress | None
) -> Iterator[list[Sequence[Cell]]]:
    try:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except _DAMAGE as error:
        raise _unreadable(path, error) from error
    for start in range(0, len(rows), size):
        yield [[_cell(value) for value in row] for row in rows[start : start + size]]
        if progress:
            progress(min(1, (start + size) / len(rows)))


def _unreadable(path: Path, error: Exception) -> InputError:
    return InputError(
        f"{path}: cannot be opened as a workbook ({error}); it may be damaged or have a password"
    )


def _cell(value: object) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):  # a time of day formatted as [h]:mm
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60:02}:{minutes % 60:02}:{rest.total_seconds():09.6f}"
    return str(value)


def _refuse_oversize(path: Path) -> None:
    def refuse(what: str) -> InputError:
        return InputError(f"{path}: the workbook is over the limit of {what}; save it as CSV")

    if path.stat().st_size > MAX_WORKBOOK_BYTES:
        raise refuse(f"{MAX_WORKBOOK_BYTES // 10**6} MB")
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise refuse(f"{MAX_UNPACKED_BYTES // 10**6} MB once unpacked")
        for member in archive.infolist():
            measure = _ods_cells_spanned if member.filename == "content.xml" else _cells_spanned
            if measure(archive, member) > MAX_CELLS:
                raise refuse(f"{MAX_CELLS:,} cells from A1 to the last one filled")


def _cells_spanned(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """One stray value in a far corner makes calamine allocate the whole rectangle.

    Reading each member through also fails on one that is larger than the archive says.
    """
    width = height = 0
    with archive.open(member) as file:
        while block := file.read(1 << 22):
            filled = re.findall(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', block)
            for letters in {letters for letters, _ in filled}:
                number = sum((code - 64) * 26**i for i, code in enumerate(reversed(letters)))
                width = max(width, number)
            if filled:
                height = max(height, int(filled[-1][1]))
    return width * height


def _ods_cells_spanned(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """OpenDocument says "this cell, a million times" in a few bytes."""
    cells = width = height = rows = 0
    with archive.open(member) as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_ODS}table-row":
                rows += int(element.get(f"{_ODS}number-rows-repeated", 1))
                columns = 0
                for cell in element:
                    columns += int(cell.get(f"{_ODS}number-columns-repeated", 1))
                    if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                        width, height = max(width, columns), rows
                element.clear()
            elif element.tag == f"{_ODS}table":
                cells += width * height
                width = height = rows = 0
    return cells
