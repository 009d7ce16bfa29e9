"""A JSON list of records as a table, one of the forms in which ESIOS gives an indicator."""

import json
import re

from ccgd.errors import InputError
from ccgd.tables.archives import Source
from ccgd.tables.columns import Cell
from ccgd.tables.encoding import decoded

MAX_JSON_BYTES = 100_000_000


def is_json(start: str) -> bool:
    return bool(re.match(r'\s*(\[\s*)?\{\s*"', start))


def json_rows(source: Source) -> list[list[Cell]]:
    if source.size > MAX_JSON_BYTES:
        raise InputError(f"{source}: JSON is over the limit of {MAX_JSON_BYTES // 10**6} MB")
    try:
        records = json.loads(decoded(source.read()), parse_int=float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: cannot be read as JSON: {error}") from None
    shared = {}
    if isinstance(records, dict) and isinstance(indicator := records.get("indicator"), dict):
        records, shared = indicator.get("values"), {"name": indicator.get("name")}
    if not (records and isinstance(records, list) and all(isinstance(r, dict) for r in records)):
        raise InputError(f"{source}: this JSON is not a list of records; save it as CSV")
    names = list(shared | records[0])
    return [
        list(names),
        *([_cell((shared | each).get(name)) for name in names] for each in records),
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    return "" if value is None else str(value).encode(errors="replace").decode()
