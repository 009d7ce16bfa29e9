"""A report's first page, worded for the console to lay out."""

from typing import Any

from ccgd.gateway.documents import cells
from ccgd.gateway.documents.model import Cell, Document, Fields, Table
from ccgd.verdict import Verdict
from ccgd.words import Language


def worded(document: Document, lang: Language) -> dict[str, Any]:
    def pairs(fields: Fields) -> list[list[str]]:
        return [[cells.text_of(cell, lang) for cell in pair] for pair in fields]

    return {
        "title": document.title.say(lang),
        "verdict": document.verdict,
        "findings": [finding.say(lang) for finding in document.findings],
        "fields": pairs(document.fields),
        "totals": pairs(document.totals),
    }


def worded_tables(document: Document, lang: Language) -> list[dict[str, Any]]:
    """Those outside its sections that a page would show."""
    tables = []
    for table in (part for part in document.parts if isinstance(part, Table)):
        if columns := cells.shown_columns(table, document, lang):
            shown = (map(_cell, column.cells, column.texts) for column in columns)
            notes = (table.note, cells.rows_left_out(table))
            tables.append(
                {
                    "title": table.title.say(lang),
                    "columns": [{"label": each.title, "numeric": each.numeric} for each in columns],
                    "rows": list(zip(*shown, strict=True)),
                    "has_total": table.has_total,
                    "notes": [note.say(lang) for note in notes if note],
                }
            )
    return tables


def _cell(cell: Cell, text: str) -> str | dict[str, str]:
    return {"verdict": cell} if isinstance(cell, Verdict) else text
