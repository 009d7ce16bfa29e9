"""An event as a row of a table, the same for the command line and the console."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ccgd.tables.writer import Value
from ccgd.to_json import to_json

_IN_EVERY_ROW = ("seq", "time", "kind", "clock")


def details(shown: Mapping[str, Any], besides: Iterable[str]) -> dict[str, Any]:
    """What has no column of its own. `shown` is the event as JSON."""
    hidden = {*_IN_EVERY_ROW, *besides}
    return {name: value for name, value in shown.items() if name not in hidden}


def cells(shown: Mapping[str, Any], columns: Sequence[str]) -> list[Value]:
    """Those fields, then the clock's source and error, then the details."""
    clock = shown["clock"]
    values = [*map(shown.get, columns), clock["source"], clock["error_ms"]]
    return [_cell(value) for value in (*values, details(shown, columns) or None)]


def _cell(value: Any) -> Value:
    cell: Value = to_json(value).decode() if isinstance(value, list | dict) else value
    return cell
