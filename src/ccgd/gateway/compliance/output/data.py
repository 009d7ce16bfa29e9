"""A report as data: JSON, or an Excel workbook."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from ccgd.gateway.compliance.output.columns import all_keys, explained
from ccgd.gateway.compliance.output.words import Words
from ccgd.gateway.compliance.report import Report, Row
from ccgd.gateway.services.availability import local
from ccgd.tables import from_us
from ccgd.tables.writer import Sheet, Value, write_workbook

READING_NOTES = ("ignored_columns", "day_first")
"""About the form of a file. JSON leaves them out, so that equal data gives equal results."""
_DECIMALS = 6


def as_json(report: Report, words: Words) -> dict[str, Any]:
    """Only plain types. Keys and codes are the same in every language; notes and rules are not."""
    notes = [note for note in report.notes if note.code not in READING_NOTES]
    head = {
        "check": report.check,
        "subject": report.subject,
        "from_us": report.start_us,
        "to_us": report.end_us,
        "verdict": report.verdict,
    }
    return {
        **_json_row(head),
        "totals": _json_row(report.totals),
        **{name: _json_table(rows, words) for name, rows in report.tables.items()},
        "notes": [{"code": note.code, "text": words.note(note)} for note in notes],
    }


def _json_table(rows: Sequence[Row], words: Words) -> list[dict[str, Any]]:
    keys = all_keys(rows)
    table = []
    for row in rows:
        table.append(_json_row({key: row.get(key) for key in keys}))
        if "rule" in row:
            table[-1]["rule"] = words.worded("rule", row["rule"])
            table[-1]["samples"] = list(map(_json_row, row["samples"]))
    return table


def _json_row(row: Row) -> dict[str, Any]:
    return {key.removesuffix("_us"): _json_value(key, value) for key, value in row.items()}


def _json_value(key: str, value: Any) -> Any:
    if key.endswith("_us") and value is not None:
        return local(value).isoformat()
    if isinstance(value, float | Decimal):
        return round(float(value), _DECIMALS) + 0.0
    return str(value) if isinstance(value, str) else value


def write_excel(path: Path, report: Report, words: Words) -> None:
    head = {
        "check": report.check,
        "subject": report.subject,
        "verdict": report.verdict,
        "source": report.source,
    }
    summary: list[list[Value]] = [
        *([words.label(key), _cell(key, value, words)] for key, value in head.items()),
        [words.label("from"), from_us(report.start_us)],
        [words.label("to"), from_us(report.end_us)],
        *([words.label(key), _cell(key, value, words)] for key, value in report.totals.items()),
    ]
    notes = [*map(words.note, report.notes), words.label("madrid"), words.label("disclaimer")]
    sheets = [Sheet(words.label("summary"), [words.label("item"), words.label("value")], summary)]
    for name, rows in report.tables.items():
        if rows:
            keys = [*all_keys(rows), *(["rule"] if explained(rows) else [])]
            sheets.append(_sheet(name, keys, rows, words))
        samples = [
            {"of_us": next(iter(row.values())), **sample}
            for row in explained(rows)
            for sample in row["samples"]
        ]
        if samples:
            sheets.append(_sheet(f"{name}_samples", all_keys(samples), samples, words))
    sheets.append(Sheet(words.label("notes"), [words.label("notes")], [[note] for note in notes]))
    write_workbook(path, sheets)


def _sheet(name: str, keys: list[str], rows: Sequence[Row], words: Words) -> Sheet:
    cells = ([_cell(key, row.get(key), words) for key in keys] for row in rows)
    return Sheet(words.label(name).partition(" (")[0], list(map(words.label, keys)), cells)


def _cell(key: str, value: Any, words: Words) -> Value:
    if key.endswith("_us") and value is not None:
        return from_us(value)
    cell: Value = round(value, _DECIMALS) if isinstance(value, float) else words.worded(key, value)
    return cell
