"""A check's report as JSON, whose keys and values are public."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.documents.check_columns import all_keys
from ccgd.gateway.documents.words import coded, note_of
from ccgd.gateway.services.availability import local
from ccgd.words import Language

READING_NOTES = (
    *("ignored_columns", "ignored_files", "day_first", "swapped_back", "zone", "numbered"),
    *("stamped_at_end", "no_value", "implausible", "energy", "small", "large_limit"),
)
"""About the form of a file. JSON leaves them out, so that equal data gives equal results."""
_DECIMALS = 6


def as_json(report: Report, language: Language = "en") -> dict[str, Any]:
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
        **json_row(head),
        "totals": json_row(report.totals),
        **{name: _json_table(rows, language) for name, rows in report.tables.items()},
        "notes": [{"code": note.code, "text": note_of(note).say(language)} for note in notes],
    }


def _json_table(rows: Sequence[Row], language: Language) -> list[dict[str, Any]]:
    keys = all_keys(rows)
    table = []
    for row in rows:
        table.append(json_row({key: row.get(key) for key in keys}))
        if "rule" in row:
            table[-1]["rule"] = coded("rule", row["rule"]).say(language)
            table[-1]["samples"] = list(map(json_row, row["samples"]))
    return table


def json_row(row: Row) -> dict[str, Any]:
    return {key.removesuffix("_us"): _json_value(key, value) for key, value in row.items()}


def _json_value(key: str, value: Any) -> Any:
    if key.endswith("_us") and value is not None:
        return local(value).isoformat()
    if isinstance(value, float | Decimal):
        return round(float(value), _DECIMALS) + 0.0
    return str(value) if isinstance(value, str) else value
