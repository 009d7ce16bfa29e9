"""Takes the core's events to the journal, the log and the metrics, and samples to the history."""

from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import structlog

from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.messages import Durable
from ccgd.gateway.events import Kind, OrderConfirmed, OrderSent
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.recovery import SNAPSHOT_EVERY
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime.shell import Shell

BUCKETS_S = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)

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
_Line = tuple[Kind, str | None, dict[str, object]]


@dataclass(slots=True)
class Histogram:
    counts: list[int] = field(default_factory=lambda: [0] * (len(BUCKETS_S) + 1))
    sum_s: float = 0.0

    def add(self, seconds: float) -> None:
        self.counts[bisect_left(BUCKETS_S, seconds)] += 1
        self.sum_s += seconds


class Recorder:
    def __init__(self, shell: Shell, journal: Journal, history: History, replayed: int) -> None:
        self.journal, self.history = journal, history
        self.gate: Callable[[Callable[[], None]], Callable[[], None]] | None = None
        """What else an order's record must wait for, once it is on the disk."""
        self.counts: Counter[Kind] = Counter()
        self.to_sent, self.to_confirmed = Histogram(), Histogram()
        self._shell, self._since_snapshot = shell, replayed
        self._warnings: deque[_Line] = deque()
        self._notices: deque[_Line] = deque()
        journal.holding = shell.holding
        shell.on(fx.Record, self._record)
        shell.on(fx.Sample, lambda it: history.record(it.plant, it.signal, it.reading))
        shell.on(fx.KeepDetail, lambda it: history.keep_detail(it.plant, it.on))
        shell.on(fx.EndHistory, lambda it: history.forget(it.plant))

    def _record(self, record: fx.Record) -> None:
        body, fields = record.body, record.body.stored()
        then: Callable[[], None] | None = None
        if record.ticket:
            then = partial(self._shell.send, Durable(record.ticket))
            then = self.gate(then) if self.gate else then
        self.journal.append(body.kind, record.plant, fields, record.time_us, then)
        self.counts[body.kind] += 1
        self._since_snapshot += 1
        if isinstance(body, OrderSent):
            self.to_sent.add(body.elapsed_ms / 1000)
        elif isinstance(body, OrderConfirmed):
            self.to_confirmed.add(body.elapsed_ms / 1000)
        if body.kind not in _UNLOGGED:
            lines = self._warnings if body.kind in _WARNINGS else self._notices
            lines.append((body.kind, record.plant, fields))

    def journal_health(self, problem: str | None) -> None:
        self._shell.report(Code.JOURNAL_DISK, problem)
        if problem is None:
            # Events may have been dropped, and a later start must not depend on them.
            self.snapshot()

    def snapshot(self) -> None:
        self._since_snapshot = 0
        self.journal.snapshot(self._shell.core.standing.dump())

    def tick(self) -> None:
        """Does what an order should not wait for: snapshots, and a bounded amount of logging."""
        if self._since_snapshot >= SNAPSHOT_EVERY:
            self.snapshot()
        for lines, write in ((self._notices, _log.info), (self._warnings, _log.warning)):
            for _ in range(min(len(lines), _LINES_A_TICK)):
                kind, plant, fields = lines.popleft()
                write(kind.replace("_", " "), **({"plant": plant} if plant else {}) | fields)
            if lines:
                write("more events are in the journal", count=len(lines))
                lines.clear()
