"""The one way in which events are made: each is folded, journalled, counted and logged."""

from collections import Counter, deque
from collections.abc import Callable
from typing import Any

import structlog

from ccgd.gateway.events import Kind
from ccgd.gateway.journal.standing import Standing
from ccgd.gateway.journal.writer import Journal
from ccgd.utc import now_us

SNAPSHOT_EVERY = 20_000
"""Events between snapshots, and so about the most that a start has to replay."""

_LINES_A_TICK = 12
_WARNINGS = {
    Kind.ORDER_REFUSED,
    Kind.ORDER_OVERDUE,
    Kind.ALARM_RAISED,
    Kind.SITE_REFUSED,
    Kind.JOURNAL_DAMAGED,
}
_UNLOGGED = {Kind.ORDER_SENT, Kind.PLANT_ECHO, Kind.SITE_LOADED}

_log = structlog.get_logger()
_Line = tuple[Kind, str | None, dict[str, Any]]


class Recorder:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.counts: Counter[Kind] = Counter()
        snapshot = journal.recovered.snapshot
        self.standing = Standing.load(snapshot) if snapshot else Standing()
        self._since_snapshot = 0
        for event in journal.recovered.events:
            self.standing.apply(event.kind, event.plant, event.fields, event.time_us)
            self._since_snapshot += 1
        self._warnings: deque[_Line] = deque()
        self._notices: deque[_Line] = deque()

    def record(
        self,
        kind: Kind,
        plant: str | None,
        fields: dict[str, Any],
        time_us: int | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """The event stands at once; `then` runs when it is durable or the disk has had its time."""
        time_us = time_us or now_us()
        self.journal.append(kind, plant, fields, time_us, then)
        self.standing.apply(kind, plant, fields, time_us)
        self.counts[kind] += 1
        self._since_snapshot += 1
        if kind not in _UNLOGGED:
            (self._warnings if kind in _WARNINGS else self._notices).append((kind, plant, fields))

    def snapshot(self) -> None:
        self._since_snapshot = 0
        self.journal.snapshot(self.standing.dump())

    def tick(self) -> None:
        """Does what an order should not wait for: snapshots, and a bounded amount of logging."""
        if self._since_snapshot >= SNAPSHOT_EVERY:
            self.snapshot()
        for lines, write in ((self._notices, _log.info), (self._warnings, _log.warning)):
            for _ in range(min(len(lines), _LINES_A_TICK)):
                kind, plant, fields = lines.popleft()
                write(kind.replace("_", " "), **({"plant": plant} if plant else {}), **fields)
            if lines:
                write("more events are in the journal", count=len(lines))
                lines.clear()
