"""A document for the terminal. The verdict comes last, where the eye is when it has scrolled by."""

from collections.abc import Iterable, Iterator
from textwrap import fill

from ccgd.gateway.documents.cells import rows_left_out, shown_columns, text_of
from ccgd.gateway.documents.model import Cell, Document, Fields, Part, Section, Table
from ccgd.gateway.documents.words import label
from ccgd.tables.terminal import format_table
from ccgd.words import Language

_WIDTH = 100


def as_text(document: Document, language: Language) -> str:
    """Without its charts. A paragraph that several sections have is given once."""
    said: set[str] = set()

    def say(cell: Cell) -> str:
        return text_of(cell, language)

    def lines(fields: Fields) -> Iterator[str]:
        for name, value in fields:
            yield fill(f"{say(name)}: {say(value)}", _WIDTH, subsequent_indent="  ")

    def blocks(parts: Iterable[Part]) -> Iterator[str]:
        for part in parts:
            if isinstance(part, Section):
                title = say(part.title) + (f": {say(part.verdict)}" if part.verdict else "")
                news = [text for text in map(say, part.paragraphs) if text not in said]
                said.update(news)
                yield "\n".join([title, *lines(part.fields), *(fill(t, _WIDTH) for t in news)])
                yield from blocks(part.parts)
            elif isinstance(part, Table) and (text := _table(part, document, language)):
                more = rows_left_out(part)
                yield "\n".join([say(part.title), text, *([say(more)] if more else [])])

    remarks = (f"* {say(each)}" for each in (*document.findings, *document.notes))
    totals = [[say(name), say(value)] for name, value in document.totals]
    whole = [
        "\n".join([f"{say(document.subject)}: {say(document.title)}", *lines(document.fields)]),
        *blocks(document.parts),
        "\n".join(fill(remark, _WIDTH, subsequent_indent="  ") for remark in remarks),
        format_table([say(label("summary")), ""], totals, right=[False, True]) if totals else "",
        f"{say(label('verdict'))}: {say(document.verdict)}",
    ]
    return "\n\n".join(filter(None, whole))


def _table(table: Table, document: Document, language: Language) -> str | None:
    """Units go on a line of their own, which keeps the columns narrow."""
    if not (columns := shown_columns(table, document, language)):
        return None
    return format_table(
        [column.title.replace(" (", "\n(") for column in columns],
        zip(*(column.texts for column in columns), strict=True),
        right=[column.numeric for column in columns],
    )
