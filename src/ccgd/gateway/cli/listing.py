"""How `ccgd events` prints. Each form streams, since a journal may hold millions of events."""

import sys
from collections.abc import Iterable
from enum import StrEnum
from typing import Any

import orjson

from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.rows import cells, details
from ccgd.tables.terminal import printable
from ccgd.tables.times import MADRID, from_us
from ccgd.tables.writer import Value, stream_csv
from ccgd.to_json import to_json

_CSV_FIELDS = ("plant", "order", "centre", "signal", "value", "reason")
_CSV_HEADERS = ("seq", "time", "kind", *_CSV_FIELDS, "clock_source", "clock_error_ms", "details")
_KIND_WIDTH = max(map(len, Kind))
_LONGEST_DETAIL = 120


class Format(StrEnum):
    TABLE = "table"
    JSONL = "jsonl"
    CSV = "csv"


def print_events(events: Iterable[Event[Body]], form: Format, plant_width: int) -> None:
    if form is Format.JSONL:
        for event in events:
            sys.stdout.buffer.write(to_json(event.as_json(), option=orjson.OPT_APPEND_NEWLINE))
    elif form is Format.CSV:
        if not sys.stdout.isatty():
            sys.stdout.write("\N{BYTE ORDER MARK}")  # or Excel misreads every accent
        stream_csv(sys.stdout, _CSV_HEADERS, map(_csv_row, events))
    else:
        _print_table(events, max(plant_width, len("plant")))


def _csv_row(event: Event[Body]) -> list[Value]:
    return [event.seq, from_us(event.time_us), event.kind, *cells(event.as_json(), _CSV_FIELDS)]


def _print_table(events: Iterable[Event[Body]], plant_width: int) -> None:
    line = f"{{:>8}}  {{:32}}  {{:9}}  {{:{_KIND_WIDTH}}}  {{:{plant_width}}}  {{}}"
    empty = True
    for event in events:
        if empty:
            print(line.format("seq", "time", "clock", "kind", "plant", "details"))
            empty = False
        time = from_us(event.time_us).astimezone(MADRID).isoformat(" ", "microseconds")
        rest = details(event.as_json(), ["plant"])
        told = " ".join(f"{name}={_short(value)}" for name, value in rest.items())
        row = (event.seq, time, event.clock_source, event.kind, event.plant or "-", told)
        print(printable(line.format(*map(str, row))).rstrip())
    if empty:
        print("No events match.")


def _text(value: Any) -> str:
    return to_json(value).decode()


def _short(value: Any) -> str:
    if isinstance(value, str):
        return _text(value) if " " in value or not value else value
    text = _text(value)
    return text if len(text) <= _LONGEST_DETAIL else f"{text[:_LONGEST_DETAIL]}..."
