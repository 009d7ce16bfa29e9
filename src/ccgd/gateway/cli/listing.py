"""How `ccgd events` prints. Each form streams, since a journal may hold millions of events."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import orjson

from ccgd.gateway.cli.output import tell
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.rows import cells, details
from ccgd.gateway.journal.wording import worded
from ccgd.tables.terminal import printable
from ccgd.tables.times import MADRID, from_us
from ccgd.tables.writer import Sheet, Value, stream_csv, write_csv, write_workbook
from ccgd.to_json import to_json
from ccgd.words import language, say

_CSV_FIELDS = ("plant", "order", "centre", "signal", "value", "reason")
_CSV_HEADERS = ("seq", "time", "kind", *_CSV_FIELDS, "clock_source", "clock_error_ms", "details")
_NOT_IN_THE_TABLE = ("plant", "cause", "flag_causes")
_LONGEST_DETAIL = 120


Format = Literal["table", "json", "jsonl", "csv", "xlsx"]


def save_events(events: Iterable[Event[Body]], out: Path, as_workbook: bool) -> None:
    if as_workbook:
        write_workbook(out, [Sheet("events", _CSV_HEADERS, map(_csv_row, events))])
    else:
        write_csv(out, _CSV_HEADERS, map(_csv_row, events))


def print_events(events: Iterable[Event[Body]], form: str, plant_width: int) -> None:
    write = sys.stdout.buffer.write
    if form == "jsonl":
        for event in events:
            write(to_json(event.as_json(), option=orjson.OPT_APPEND_NEWLINE))
    elif form == "json":
        write(b'{"events": [')
        for number, event in enumerate(events):
            write(b",\n"[not number :] + to_json(event.as_json()))
        write(b"\n]}\n")
    elif form == "csv":
        if not sys.stdout.isatty():
            sys.stdout.write("\N{BYTE ORDER MARK}")  # or Excel misreads every accent
        stream_csv(sys.stdout, _CSV_HEADERS, map(_csv_row, events))
    else:
        _print_table(events, plant_width)


def _csv_row(event: Event[Body]) -> list[Value]:
    return [event.seq, from_us(event.time_us), event.kind, *cells(event.as_json(), _CSV_FIELDS)]


def _print_table(events: Iterable[Event[Body]], plant_width: int) -> None:
    headers = say("cli.journal.columns").split()
    kinds = {kind.value: say(f"kind.{kind}") if language() == "es" else kind for kind in Kind}
    kind_width = max(map(len, kinds.values()))
    plant_width = max(plant_width, len(headers[4]))
    line = f"{{:>8}}  {{:32}}  {{:9}}  {{:{kind_width}}}  {{:{plant_width}}}  {{}}"
    empty = True
    for event in events:
        if empty:
            print(line.format(*headers))
            empty = False
        time = from_us(event.time_us).astimezone(MADRID).isoformat(" ", "microseconds")
        shown = event.as_json()
        rest = details(shown | worded(event.kind, event.fields, language()), _NOT_IN_THE_TABLE)
        told = " ".join(f"{name}={_short(value)}" for name, value in rest.items())
        row = (
            event.seq,
            time,
            event.clock_source,
            kinds.get(event.kind, event.kind),
            event.plant or "-",
            told,
        )
        print(printable(line.format(*map(str, row))).rstrip())
    if empty:
        tell("cli.journal.no_events")


def _text(value: Any) -> str:
    return to_json(value).decode()


def _short(value: Any) -> str:
    if isinstance(value, str):
        return _text(value) if " " in value or not value else value
    text = _text(value)
    return text if len(text) <= _LONGEST_DETAIL else f"{text[:_LONGEST_DETAIL]}..."
