"""Cells as a reader sees them, alike in a PDF, a web page and a terminal."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ccgd.gateway.documents.model import Cell, Document, Moment, Table
from ccgd.gateway.documents.words import label
from ccgd.gateway.services.availability import local
from ccgd.tables.terminal import printable
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Language, Phrase, formats
from ccgd.words.formats import finest_step_us
from ccgd.words.phrase import shown

_DECIMALS = 3


class ShownColumn(NamedTuple):
    title: str
    cells: Sequence[Cell]
    texts: list[str]
    numeric: bool


def text_of(cell: Cell, language: Language) -> str:
    if isinstance(cell, Verdict):
        return cell.say(language)
    if isinstance(cell, Moment):
        return formats.time(cell.time_us, language, zoned=True)
    if cell is None or isinstance(cell, int | float | Decimal):
        return formats.number(cell, language) if type(cell) is int else shown(cell, language)
    return printable(cell if isinstance(cell, str) else cell.say(language))


def result_of(document: Document) -> Phrase:
    return label("rehearsal_result" if document.rehearsal else "result", verdict=document.verdict)


def shown_columns(table: Table, document: Document, language: Language) -> list[ShownColumn]:
    """Those for a page that have anything in them. Their times and decimals line up."""
    rows, columns = table.rows[: table.most_on_page], []
    on_page = [(c, [row[n] for row in rows]) for n, c in enumerate(table.columns) if c.on_page]
    all_us = [cell.time_us for _, cells in on_page for cell in cells if isinstance(cell, Moment)]
    dated = len({local(each).date() for each in (*all_us, document.start_us, document.end_us)}) > 1
    coarsest_us = max(finest_step_us(all_us), SECOND_US)
    for column, cells in on_page:
        if all(cell in (None, "") for cell in cells):
            continue
        times_us = [cell.time_us for cell in cells if isinstance(cell, Moment)]
        step_us = min(finest_step_us(times_us), coarsest_us)
        texts = [
            formats.time(cell.time_us, language, step_us, dated)
            if isinstance(cell, Moment)
            else text_of(cell, language)
            for cell in _even(cells)
        ]
        numeric = any(type(cell) in (int, float, Decimal) for cell in cells)
        columns.append(ShownColumn(text_of(column.title, language), cells, texts, numeric))
    return columns


def rows_left_out(table: Table) -> Phrase | None:
    count = len(table.rows) - (table.most_on_page or len(table.rows))
    return label("more_rows", count=count) if count > 0 else None


def _even(cells: Sequence[Cell]) -> list[Cell]:
    """A column's numbers, with as many decimals as the finest of them needs."""
    numbers = [round(cell, _DECIMALS) for cell in cells if isinstance(cell, float)]
    fitting = (n for n in range(_DECIMALS) if all(round(x, n) == x for x in numbers))
    places = next(fitting, _DECIMALS)
    return [Decimal(f"{c:z.{places}f}") if isinstance(c, float) else c for c in cells]
