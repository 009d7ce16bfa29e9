"""A document as a workbook, or as CSV files. In a rehearsal, every row says that it is one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from textwrap import shorten

from ccgd.gateway.documents.cells import text_of
from ccgd.gateway.documents.model import Cell, Column, Document, Moment, Section, Table, all_parts
from ccgd.gateway.documents.words import label
from ccgd.tables import from_us
from ccgd.tables.writer import Sheet, Value, write_csv, write_workbook
from ccgd.verdict import Verdict
from ccgd.words import Language, Phrase

_DECIMALS = 6
_LONGEST_NAME = 31
_TINTS = {Verdict.BREACH: "#F6CDCA", Verdict.NOT_SHOWN: "#FCEBC4"}
_ROWS_A_SHEET = 1_000_000
"""A longer table goes on in another sheet."""


def write_excel(path: Path, document: Document, language: Language) -> None:
    sheets = []
    for tables in _by_name(document).values():
        whole = sheet_of(tables, language, document.rehearsal)
        rows = iter(whole.rows)
        for _ in range(0, sum(len(table.rows) for table in tables), _ROWS_A_SHEET):
            sheets.append(replace(whole, rows=islice(rows, _ROWS_A_SHEET)))
    write_workbook(path, sheets)


def write_csv_files(folder: Path, document: Document, language: Language) -> None:
    """One for each sheet, named after the document and the table."""
    for name, tables in _by_name(document).items():
        sheet = sheet_of(tables, language, document.rehearsal)
        write_csv(folder / f"{document.name}-{name}.csv", sheet.headers, sheet.rows)


def sheet_of(tables: Sequence[Table], language: Language, rehearsal: bool = False) -> Sheet:
    """One under another, with the columns that any of them has. The rows can be read once."""
    fullest_first = sorted(tables, key=lambda table: len(table.columns), reverse=True)
    titles = {column.key: column.title for table in fullest_first for column in table.columns}
    mark: list[Value] = [label("rehearsal_mark").say(language)] if rehearsal else []

    def rows() -> Iterator[list[Value]]:
        for table in tables:
            own = {column.key: place for place, column in enumerate(table.columns)}
            places = [own.get(key) for key in titles]
            for row in table.rows:
                yield mark + [None if at is None else _value(row[at], language) for at in places]

    headers = [*[label("record")] * rehearsal, *titles.values()]
    tints = {verdict.say(language): colour for verdict, colour in _TINTS.items()}
    name = shorten(tables[0].title.say(language).partition(" (")[0], _LONGEST_NAME, placeholder="…")
    return Sheet(name, [header.say(language) for header in headers], rows(), tints)


def _value(cell: Cell, language: Language) -> Value:
    if isinstance(cell, float):
        return round(cell, _DECIMALS)
    if isinstance(cell, Verdict | Phrase):
        return cell.say(language)
    if isinstance(cell, Moment):
        return from_us(cell.time_us)
    if isinstance(cell, bool):
        return text_of(cell, language)
    return None if cell == "" else cell


def _by_name(document: Document) -> dict[str, list[Table]]:
    item, value, notes = (Column(key, label(key)) for key in ("item", "value", "notes"))
    parts = [
        Table("summary", label("summary"), [item, value], list(_summary(document))),
        *all_parts(document.parts),
        Table("notes", notes.title, [notes], [[note] for note in document.notes]),
    ]
    tables: dict[str, list[Table]] = {}
    for part in parts:
        if isinstance(part, Table) and part.rows and part.in_workbook:
            tables.setdefault(part.name, []).append(part)
    return tables


def _summary(document: Document) -> Iterator[tuple[Cell, Cell]]:
    yield label("report"), document.title
    yield label("subject"), document.subject
    yield label("verdict"), document.verdict
    yield from ((None, finding) for finding in document.findings)
    yield from (*document.fields, *document.totals)
    for part in all_parts(document.parts):
        if isinstance(part, Section) and part.explains is None and (part.fields or part.paragraphs):
            yield part.title, part.verdict
            yield from part.fields
            yield from ((None, paragraph) for paragraph in part.paragraphs)
