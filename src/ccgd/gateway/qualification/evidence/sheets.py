"""A dossier's tables for Excel and CSV. In a rehearsal, every row says that it is one."""

from collections.abc import Iterator

from ccgd.gateway.compliance.output.words import Language
from ccgd.gateway.qualification.evidence.dossier import Cell, Dossier, Moment, Section, Table
from ccgd.gateway.qualification.wording import Text
from ccgd.tables import from_us
from ccgd.tables.writer import Sheet, Value
from ccgd.verdict import Verdict

_DECIMALS = 6


def value_of(cell: Cell, language: Language) -> Value:
    if isinstance(cell, Verdict | Text):
        return cell.word(language) if isinstance(cell, Verdict) else cell.say(language)
    if isinstance(cell, Moment):
        return from_us(cell.time_us)
    return round(cell, _DECIMALS) if isinstance(cell, float) else cell


def sheet_of(table: Table, language: Language, rehearsal: bool = False) -> Sheet:
    headers = [Text(f"column_{name}").say(language) for name in table.columns]
    rows = [[value_of(cell, language) for cell in row] for row in table.rows]
    if rehearsal:
        headers.insert(0, Text("column_record").say(language))
        mark = Text("rehearsal_mark").say(language)
        rows = [[mark, *row] for row in rows or [[]]]
    return Sheet(table.title.say(language), headers, rows)


def tables_of(dossier: Dossier) -> list[Table]:
    summary = Table("summary", {"item": 0, "value": 0}, list(_summary(dossier)))
    return [summary, *(part for part in dossier.parts if isinstance(part, Table) and part.rows)]


def _summary(dossier: Dossier) -> Iterator[tuple[Cell, Cell]]:
    yield dossier.title, dossier.subject
    yield Text("column_result"), dossier.verdict
    yield from ((None, finding) for finding in dossier.findings)
    yield from dossier.fields
    for part in dossier.parts:
        if isinstance(part, Section):
            yield part.title, None
            yield from part.fields
            yield from ((None, paragraph) for paragraph in part.paragraphs)
