"""A JSON list of records as a table, one of the forms in which ESIOS gives an indicator."""

import json
import re

from ccgd.errors import InputError
from ccgd.tables.archives import Source
from ccgd.tables.columns import Cell
from ccgd.tables.encoding import decoded
from ccgd.words import Phrase

MAX_JSON_BYTES = 100_000_000


def is_json(start: str) -> bool:
    return bool(re.match(r'\s*(\[\s*)?\{\s*"', start))


def json_rows(source: Source) -> list[list[Cell]]:
    if source.size > MAX_JSON_BYTES:
        raise InputError(Phrase("tables.json_too_big", source=source, mb=MAX_JSON_BYTES // 10**6))
    try:
        records = json.loads(decoded(source.read()), parse_int=float)
    except (ValueError, RecursionError) as error:
        raise InputError(Phrase("tables.not_json", source=source, error=error)) from None
    shared = {}
    if isinstance(records, dict) and isinstance(indicator := records.get("indicator"), dict):
        records, shared = indicator.get("values"), {"name": indicator.get("name")}
    if not (records and isinstance(records, list) and all(isinstance(r, dict) for r in records)):
        raise InputError(Phrase("tables.not_records", source=source))
    names = list(shared | records[0])
    return [
        list(names),
        *([_cell((shared | each).get(name)) for name in names] for each in records),
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    return "" if value is None else str(value).encode(errors="replace").decode()
