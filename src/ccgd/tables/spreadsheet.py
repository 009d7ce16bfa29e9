"""Excel and OpenDocument workbooks, which are read whole and so are measured first."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from ccgd.errors import InputError
from ccgd.tables.archives import ZIP_MAGIC, Source
from ccgd.tables.cell_formats import ODS, column_number, ods_formats, xls_formats, xlsx_formats
from ccgd.tables.columns import Cell, Percent
from ccgd.tables.merges import Merge, fill_merged
from ccgd.words import Phrase

MAX_WORKBOOK_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 30_000_000

_DAMAGE = (
    CalamineError,
    ElementTree.ParseError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    RuntimeError,
    EOFError,
    LookupError,
    OverflowError,
    struct.error,
)


class Workbook:
    def __init__(self, source: Source) -> None:
        self._source = source
        if source.size > MAX_WORKBOOK_BYTES:
            raise _oversize(source, f"{MAX_WORKBOOK_BYTES // 10**6} MB")
        self._data = source.read()
        with self._explained():
            is_zip = self._data.startswith(ZIP_MAGIC)
            self._archive = zipfile.ZipFile(io.BytesIO(self._data)) if is_zip else None
            if self._archive:
                _refuse_oversize(source, self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._data))
        sheets = self._book.sheets_metadata
        self.names = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]
        if not self.names:
            raise InputError(Phrase("tables.no_cells", source=source))

    def rows(self, name: str) -> list[list[Cell]]:
        """The cells as the user sees them: with errors, percentages and merged values."""
        with self._explained():
            sheet = self._book.get_sheet_by_name(name)
            rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
            if self._archive is None:
                formats = xls_formats(self._data, name)
            else:
                is_ods = "content.xml" in self._archive.namelist()
                formats = (ods_formats if is_ods else xlsx_formats)(self._archive, name)
            merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        for (row, column), error in formats.errors.items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = error
        for row, column in formats.percentages:
            value = rows[row][column] if row < len(rows) and column < len(rows[row]) else None
            if isinstance(value, float):
                rows[row][column] = Percent(f"{value * 100:.15g}%")
        fill_merged(rows, [*merges, *formats.merges])
        return rows

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A panic in calamine's Rust is no Exception, and its class cannot be imported.
            if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
                raise
            raise InputError(
                Phrase("tables.not_a_workbook", source=self._source, error=error)
            ) from error


def _cell(value: object) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):  # a time of day formatted as [h]:mm
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{minutes // 60:02}:{minutes % 60:02}:{rest.total_seconds():09.6f}"
    return float(value) if type(value) is int else str(value)


def _oversize(source: Source, what: Phrase | str) -> InputError:
    return InputError(Phrase("tables.workbook_too_big", source=source, limit=what))


def _refuse_oversize(source: Source, archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise _oversize(source, Phrase("tables.unpacked", mb=MAX_UNPACKED_BYTES // 10**6))
    for member in archive.infolist():
        measure = _ods_cells_spanned if member.filename == "content.xml" else _cells_spanned
        if measure(archive, member) > MAX_CELLS:
            raise _oversize(source, Phrase("tables.spanned", most=MAX_CELLS))


def _cells_spanned(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """One stray value in a far corner makes calamine allocate the whole rectangle.

    Reading each member through also fails on one that is larger than the archive says.
    """
    width = height = 0
    with archive.open(member) as file:
        while block := file.read(1 << 22):
            filled = re.findall(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>/]*>', block)
            for letters in {letters for letters, _ in filled}:
                width = max(width, column_number(letters))
            if filled:
                height = max(height, int(filled[-1][1]))
    return width * height


def _ods_cells_spanned(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """OpenDocument says "this cell, a million times" in a few bytes."""
    cells = width = height = rows = 0
    with archive.open(member) as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{ODS}table-row":
                rows += int(element.get(f"{ODS}number-rows-repeated", 1))
                columns = 0
                for cell in element:
                    columns += int(cell.get(f"{ODS}number-columns-repeated", 1))
                    if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                        width, height = max(width, columns), rows
                element.clear()
            elif element.tag == f"{ODS}table":
                cells += width * height
                width = height = rows = 0
    return cells
