"""Searches and exports of the journal."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.rows import cells
from ccgd.gateway.journal.wording import worded
from ccgd.tables.times import from_us
from ccgd.tables.writer import Sheet, Value, write_csv, write_workbook
from ccgd.to_json import to_json
from ccgd.words import Language, Phrase

MOST_EXPORTED = 500_000

_OWN_COLUMN = ("plant", "order", "centre", "signal", "value", "reason", "by")
_COLUMNS = ("seq", "time", "event", "kind", *_OWN_COLUMN, "clock", "clock_error_ms", "details")


def search(data: Path, limit: int, before_seq: int | None, **filters: Any) -> dict[str, Any]:
    newest = last_seq(data)
    before_seq = newest + 1 if before_seq is None else before_seq
    found: list[Event[Body]] = []
    try:
        found.extend(
            read_events(data, before_seq=before_seq, limit=limit + 1, newest_first=True, **filters)
        )
        more = len(found) > limit
    except Absent:
        # The next page will name the file. An order has none, and is whole from its arrival on.
        more = not filters.get("order")
        if not found or not (more or found[-1].kind in (Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED)):
            raise
    return {"events": list(map(_in_both, found[:limit])), "more": more, "seq": newest}


def export(data: Path, out: str, lang: Language, **filters: Any) -> None:
    path, events = Path(out), _bounded(read_events(data, **filters))
    if path.suffix == ".jsonl":
        with path.open("wb") as file:
            file.writelines(to_json(_shown(event)) + b"\n" for event in events)
        return
    headers = [Phrase(f"console.field.{column}").say(lang) for column in _COLUMNS]
    rows = (_row(event, lang) for event in events)
    if path.suffix == ".csv":
        write_csv(path, headers, rows)
    else:
        write_workbook(path, [Sheet(Phrase("console.page.journal").say(lang), headers, rows)])


def _bounded(events: Iterator[Event[Body]]) -> Iterator[Event[Body]]:
    """Refused rather than cut short: an export must not look whole when it is not."""
    for count, event in enumerate(events):
        if count == MOST_EXPORTED:
            raise InputError(Phrase("api.too_many_events", most=MOST_EXPORTED))
        yield event


def _shown(event: Event[Body]) -> dict[str, Any]:
    """Without the copy of the site, which says where plants and keys are to be found."""
    return {name: value for name, value in event.as_json().items() if name != "site"}


def _in_both(event: Event[Body]) -> dict[str, Any]:
    spanish = worded(event.kind, event.fields, "es")
    return _shown(event) | {f"{name}_es": text for name, text in spanish.items()}


def _row(event: Event[Body], lang: Language) -> list[Value]:
    named = Phrase(f"kind.{event.kind}").say(lang)
    own = cells(_shown(event) | worded(event.kind, event.fields, lang), _OWN_COLUMN)
    return [event.seq, from_us(event.time_us), named, event.kind, *own]
