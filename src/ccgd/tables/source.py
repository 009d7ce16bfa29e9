"""Opens a file of any supported form as sheets of raw rows."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from ccgd.errors import InputError
from ccgd.tables.columns import Cell, Progress

MAX_TEXT_BYTES = 1_000_000_000
"""Ten months of 4 s samples take about half of this."""

CHUNK_ROWS = 8192
_DELIMITERS = (";", "\t", ",", "|")
_MAX_LINE_BYTES = 1 << 20
_SPREADSHEET_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Chunk = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class EvenRows(Sequence[Sequence[Cell]]):
    """Rows of one width, kept as a single list, from which a column is one slice."""

    cells: Sequence[Cell]
    width: int

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __getitem__(self, index: Any) -> Any:
        numbers = range(len(self))[index]
        if isinstance(numbers, range):
            return [self[number] for number in numbers]
        return self.cells[numbers * self.width : (numbers + 1) * self.width]

    def columns(self) -> list[Sequence[Cell]]:
        return [self.cells[index :: self.width] for index in range(self.width)]


@dataclass(frozen=True)
class PlainRows(Sequence[Sequence[Cell]]):
    """Lines that need no quoting and have equally many cells, split only if they are asked for."""

    text: str
    delimiter: str
    width: int
    lines: int

    def __len__(self) -> int:
        return self.lines

    def __getitem__(self, index: Any) -> Any:
        return self.split[index]

    @cached_property
    def split(self) -> EvenRows:
        return EvenRows(self.text.replace("\n", self.delimiter).split(self.delimiter), self.width)


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a sheet of a workbook, or text split at one delimiter."""

    path: Path
    name: str | None
    delimiter: str | None
    chunks: Callable[[Progress | None], Iterator[Chunk]]
    """Every row from the first, empty ones included, a few thousand at a time."""

    def place(self, row: int | None = None, header: str | None = None) -> str:
        parts = [str(self.path)]
        if self.name is not None:
            parts.append(f"sheet {self.name!r}")
        if row is not None:
            parts.append(f"row {row}")
        if header is not None:
            parts.append(f"column {header!r}")
        return ", ".join(parts)


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, in order. A text file has none."""
    return [sheet.name for sheet in open_sheets(path) if sheet.name is not None]


def open_sheets(path: Path) -> list[Sheet]:
    """Judge the form by content, since exports are often named for what they are not."""
    head = _head(path)
    if head.startswith(_SPREADSHEET_MAGIC):
        from ccgd.tables import spreadsheet  # a running gateway has no use for calamine

        book = spreadsheet.open_workbook(path)
        return [
            Sheet(path, name, None, partial(spreadsheet.chunks, path, book, name, CHUNK_ROWS))
            for name in book.sheet_names
        ]
    encoding = _encoding(path, head)
    declared = re.match(r'"?sep=(.)', head[:64].decode(encoding, "ignore"), re.IGNORECASE)
    return [
        Sheet(path, None, delimiter, partial(_text_chunks, path, encoding, delimiter))
        for delimiter in ((declared[1],) if declared else _DELIMITERS)
    ]


def _head(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is not a regular file")
        size = path.stat().st_size
        if size > MAX_TEXT_BYTES:
            raise InputError(
                f"{path}: {size / 1e6:,.0f} MB is over the limit of "
                f"{MAX_TEXT_BYTES / 1e6:,.0f} MB; split the file"
            )
        with path.open("rb") as file:
            head = file.read(_MAX_LINE_BYTES)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if not head.strip():
        raise InputError(f"{path}: the file is empty")
    return head


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# The first accent of a Windows-1252 file may come a million rows in, so decide byte by byte.
codecs.register_error("windows-1252", _as_windows_1252)


def _encoding(path: Path, head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    one_endless_line = len(head) == _MAX_LINE_BYTES and not re.search(rb"[\r\n]", head)
    if b"\0" in head[:4096] or head.startswith(b"%PDF") or one_endless_line:
        raise InputError(f"{path}: this is not a table; save it as CSV or as an Excel workbook")
    return "utf-8-sig"


def _text_chunks(
    path: Path, encoding: str, delimiter: str, progress: Progress | None
) -> Iterator[Chunk]:
    errors = "windows-1252" if encoding == "utf-8-sig" else "replace"
    size = path.stat().st_size
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors, newline="") as text:
        lines_read = 0
        while lines := list(islice(text, CHUNK_ROWS)):
            if plain := _plain_rows(lines, delimiter):
                yield plain
                lines_read += len(lines)
            else:
                # The last row may hold a quoted line break, and so go on past these lines.
                rows = csv.reader(chain(lines, text), delimiter=delimiter, skipinitialspace=True)
                chunk: list[Sequence[Cell]] = []
                try:
                    while rows.line_num < len(lines):
                        chunk.append(next(rows))
                except csv.Error as error:
                    raise InputError(
                        f"{path}, line {lines_read + rows.line_num}: a cell runs on and on; look "
                        "above it for a quotation mark that is never closed"
                    ) from error
                yield chunk
                lines_read += rows.line_num
            if progress:
                progress(raw.tell() / size)


def _plain_rows(lines: list[str], delimiter: str) -> PlainRows | None:
    block = "".join(lines)
    counts = set(map(str.count, lines, repeat(delimiter)))
    if len(counts) > 1 or f"{delimiter} " in block:
        return None
    if "\r" in block:
        block = block.replace("\r\n", "\n").replace("\r", "\n")
    block = block.removesuffix("\n")
    if '"' in block:
        # Some programs quote every cell, or every text, whether it needs it or not.
        parting = re.escape(delimiter) + r"\n"
        cell = f'(?:"[^"{parting}]*"|[^"{parting}]*)'
        if not all(map(re.compile(f"{cell}(?:[{parting}]{cell})*").fullmatch, block.split("\n"))):
            return None
        block = block.replace('"', "")
    return PlainRows(block, delimiter, counts.pop() + 1, len(lines))
