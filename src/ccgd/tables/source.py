"""Opens a file of any supported form as sheets of raw rows."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import chain, islice, repeat
from typing import Any

from ccgd.errors import InputError
from ccgd.tables import markup
from ccgd.tables.archives import ZIP_MAGIC, File, Source, sources_in
from ccgd.tables.columns import Cell, Progress, text_of
from ccgd.tables.encoding import encoding_of
from ccgd.tables.json_rows import is_json, json_rows
from ccgd.words import Phrase, joined

CHUNK_ROWS = 8192
_DELIMITERS = (";", "\t", ",", "|")
_MAX_LINE_BYTES = 1 << 20
_SPREADSHEET_MAGIC = (ZIP_MAGIC, b"\xd0\xcf\x11\xe0")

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

    source: Source
    name: str | None
    delimiter: str | None
    chunks: Callable[[Progress | None], Iterator[Chunk]]
    """Every row from the first, empty ones included, a few thousand at a time."""
    form: str = "text"
    """Or `JSON`; or `workbook` or `web page`, whose cells may be merged."""
    encoding: str | None = None

    def top(self) -> Chunk:
        return next(self.chunks(None), [])

    def rows(self) -> Iterator[tuple[int, Sequence[Cell]]]:
        """Each with its number."""
        return enumerate(chain.from_iterable(self.chunks(None)), 1)

    def place(self, row: int | None = None, header: str | None = None) -> Phrase:
        parts: list[Phrase | str] = [self.source.name]
        if self.name is not None:
            parts.append(Phrase("tables.sheet", name=self.name))
        if row is not None:
            parts.append(Phrase("tables.row", row=row))
        if header is not None:
            parts.append(Phrase("tables.column", header=header))
        return joined(parts)


def open_sheets(file: File) -> list[Sheet]:
    """Judge the form by content, since exports are often named for what they are not."""
    source, *others = sources_in(file)
    if others:
        raise InputError(Phrase("tables.several_files", file=file))
    head = source.read(_MAX_LINE_BYTES)
    if not head.strip():
        raise InputError(Phrase("tables.empty", source=source))
    if head.startswith(_SPREADSHEET_MAGIC):
        from ccgd.tables.spreadsheet import Workbook  # a running gateway has no use for calamine

        book = Workbook(source)
        return [_held(source, name, "workbook", partial(book.rows, name)) for name in book.names]
    codec, errors = encoding_of(head)
    one_endless_line = len(head) == _MAX_LINE_BYTES and not re.search(rb"[\r\n]", head)
    start = head[:4096].decode(codec, "ignore")
    if markup.is_markup(start):
        return [_held(source, None, "web page", partial(markup.markup_rows, source))]
    if is_json(start):
        return [_held(source, None, "JSON", partial(json_rows, source))]
    is_binary = "\0" in start or head.startswith(b"%PDF") or one_endless_line
    if is_binary and codec == "utf-8-sig":
        raise InputError(Phrase("tables.not_a_table", source=source))
    is_legacy = codec == "utf-8-sig" and "\ufffd" in head.decode(errors="replace")[:-1]
    encoding = errors if is_legacy else codec.removesuffix("-sig")
    declared = re.match(r'"?sep=([^"\r\n])', start, re.IGNORECASE)
    read = partial(_text_chunks, source, codec, errors)
    return [
        Sheet(source, None, delimiter, partial(read, delimiter), encoding=encoding)
        for delimiter in ((declared[1],) if declared else _DELIMITERS)
    ]


def _held(
    source: Source, name: str | None, form: str, read: Callable[[], list[list[Cell]]]
) -> Sheet:
    """A sheet that can only be read whole, and so is read once."""
    read_once = cache(read)

    def chunks(progress: Progress | None) -> Iterator[Chunk]:
        rows = read_once()
        for start in range(0, len(rows), CHUNK_ROWS):
            yield rows[start : start + CHUNK_ROWS]
            if progress:
                progress(min(1, (start + CHUNK_ROWS) / len(rows)))

    return Sheet(source, name, None, chunks, form)


def split_again(sheet: Sheet) -> Sheet | None:
    """Excel leaves whole lines in column A when it opens a file with the wrong separator."""
    top = sheet.top()[:100]
    if any(text_of(cell) for row in top for cell in row[1:]):
        return None
    text = "".join(text_of(row[0]) for row in top if row)
    delimiter = next((sign for sign in _DELIMITERS if text.count(sign) >= len(top) / 2), None)
    if delimiter is None:
        return None

    def split(row: Sequence[Cell]) -> Sequence[Cell]:
        if any(map(text_of, row[1:])):
            raise InputError(Phrase("tables.partly_split", place=sheet.place()))
        try:
            return next(csv.reader(map(text_of, row[:1]), delimiter=delimiter), [])
        except csv.Error:
            return row

    def chunks(progress: Progress | None) -> Iterator[Chunk]:
        return (list(map(split, chunk)) for chunk in sheet.chunks(progress))

    return replace(sheet, delimiter=delimiter, chunks=chunks)


def _text_chunks(
    source: Source, codec: str, errors: str, delimiter: str, progress: Progress | None
) -> Iterator[Chunk]:
    with source.open() as raw, io.TextIOWrapper(raw, codec, errors, newline="") as text:
        lines_read = 0
        while lines := list(islice(text, CHUNK_ROWS)):
            lines[-1] = lines[-1].removesuffix("\x1a")  # with which MS-DOS ends a file
            if plain := _plain_rows(lines, delimiter):
                yield plain
                lines_read += len(lines)
            else:
                # The last row may hold a quoted line break, and so go on past these lines.
                rows = csv.reader(chain(lines, text), delimiter=delimiter, skipinitialspace=True)
                chunk: list[Sequence[Cell]] = []
                try:
                    while rows.line_num < len(lines):
                        chunk.append(next(rows, []))
                except csv.Error as error:
                    raise InputError(
                        Phrase("tables.open_quote", source=source, line=lines_read + rows.line_num)
                    ) from error
                yield chunk
                lines_read += rows.line_num
            if progress:
                progress(raw.tell() / source.size)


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
