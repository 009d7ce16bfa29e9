"""The journal, as the running gateway writes it. Only `_attend` waits for the disk on the loop."""

import asyncio
import os
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import structlog

from ccgd.adapters.clock import ClockState
from ccgd.gateway.events import Kind
from ccgd.gateway.events.pair import NODE
from ccgd.gateway.journal import origin
from ccgd.gateway.journal.backlog import Backlog, Entry, make_entry
from ccgd.gateway.journal.chain import Head
from ccgd.gateway.journal.committer import STALL_S, STALLED, Committer
from ccgd.gateway.journal.lock import lock_folder
from ccgd.gateway.journal.recovery import recover
from ccgd.gateway.journal.store import DISK_FAULTS, Store
from ccgd.gateway.site.storage import JournalSettings
from ccgd.utc import now_us

_FLUSH_LIMIT_S = 3.0
_FLUSH_LIMIT_WHILE_FAILING_S = 1.0
_FLUSH_POLL_S = 0.002
# While no order waits, a write may take this long before it counts as a stall.
_WATCH_S = 0.5

log = structlog.get_logger()


class Journal:
    def __init__(self, data: Path, settings: JournalSettings, node: str | None = None) -> None:
        """Lock the folder and read the journal. Events name the `node`. Raises InputError."""
        self._lock: int | None = lock_folder(data)
        try:
            found = origin.look(data)
            self.recovered, head = recover(data)
            self._store = Store(data, settings, head)
        except BaseException:
            os.close(self._lock)
            raise
        self.clock = ClockState("none", None, False)
        """Stamped on each event as it is appended."""
        self.holding: Callable[[Callable[[], None]], None] | None = None
        """Runs some work, and holds back until its end whatever a `then` decides meanwhile."""
        self._is_attending = False
        self.on_commit: Callable[[], None] | None = None
        """It is called on the journal's thread."""
        self._stamp = {NODE: node} if node else {}
        self._backlog = Backlog(self._stamp)
        self._committer = Committer(self._store, self._backlog, lambda: self.clock, self._progress)
        self._waiting: deque[tuple[int, Callable[[], None]]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._stall_timer: asyncio.TimerHandle | None = None
        self._on_health: Callable[[str | None], None] | None = None
        self._reported: str | None = None
        # Readers find a journal from now on. If the disk is bad, the first commit says so.
        with suppress(*DISK_FAULTS):
            self._store.open()
        self.origin = found._replace(folder=origin.folder_stamp(data), is_empty=not head.seq)
        self._committer.start()

    @property
    def seq(self) -> int:
        """The last durable event."""
        return self._store.head.seq

    @property
    def head(self) -> Head:
        return self._store.head

    @property
    def waiting(self) -> int:
        return len(self._backlog)

    @property
    def problem(self) -> str | None:
        return self._committer.problem

    @property
    def is_failing(self) -> bool:
        return self._committer.problem not in (None, STALLED)

    def copy(self, entries: Iterable[Entry]) -> None:
        """Append events that another node made, as they are."""
        for entry in entries:
            self._backlog.add(entry)
        self._committer.hurry()

    def append(
        self,
        kind: Kind,
        plant: str | None,
        fields: dict[str, Any],
        time_us: int | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """Record an event.

        `then` runs on the loop, in the order of appending and never inside this call: once the
        event is durable, or the disk has stalled, or at once while the disk is known to be bad.
        It may run sooner inside `holding`, which then lasts until one of those.
        """
        time_us = now_us() if time_us is None else time_us
        if self._stamp:
            fields = fields | self._stamp
        ticket = self._backlog.add(make_entry(time_us, kind, plant, self.clock, fields))
        if then is None:
            if self._committer.idle:
                self._committer.hurry()
            return
        loop = self._loop = asyncio.get_running_loop()
        self._waiting.append((ticket, then))
        if self._committer.problem:
            loop.call_soon(self._release, ticket)
            return
        is_quick = self._committer.is_quick  # Before it sets to work on this event.
        self._committer.hurry()
        if self._is_attending:
            return
        if self.holding and is_quick:
            self._is_attending = True
            loop.call_soon(self.holding, self._attend)
        elif self._stall_timer is None:
            self._stall_timer = loop.call_later(STALL_S, self._check_stall)

    def snapshot(self, state: bytes) -> None:
        """Store the fold of everything appended so far. A restart replays only what follows."""
        self._backlog.add_snapshot(state)

    async def run(self, on_health: Callable[[str | None], None]) -> None:
        """Until cancelled, report each change of health: a problem, or None when it is over."""
        self._loop = asyncio.get_running_loop()
        self._on_health = on_health
        try:
            while True:
                if self._busy_s() > _WATCH_S:
                    self._note_stall()
                self._settle()
                await asyncio.sleep(_WATCH_S / 2)
        finally:
            self._on_health = None

    async def flush(self, sign: bool = False) -> bool:
        """Whether all that was appended became durable, and signed if asked, in a bounded time."""
        ticket = self._backlog.mark(sign)
        self._committer.hurry()
        started_s = time.monotonic()
        while self._committer.settled < ticket:
            limit_s = _FLUSH_LIMIT_WHILE_FAILING_S if self.is_failing else _FLUSH_LIMIT_S
            if time.monotonic() - started_s > limit_s:
                return False
            await asyncio.sleep(_FLUSH_POLL_S)
        return True

    def close(self) -> bool:
        """Write what is left, sign the head and unlock, in a few seconds. False if any is lost."""
        if self._lock is None:
            return True
        if not (written := self._committer.stop()):
            log.error("the journal's last events are lost", reason=self._committer.problem)
        self._committer.problem = "the journal is closed"
        self._on_health = None
        os.close(self._lock)
        self._lock = None
        return written

    def _attend(self) -> None:
        """Wait for a quick disk here, and meanwhile decide what follows.

        Every order waits for this same commit, so holding the loop delays only telemetry.
        """
        committer, ticket = self._committer, self._waiting[-1][0] if self._waiting else 0
        self._release(ticket)
        self._is_attending = False
        while not (committer.await_commit(ticket, STALL_S / 10) or committer.problem):
            if self._busy_s() >= STALL_S:
                self._note_stall()
        if self._loop and (self._waiting or committer.problem != self._reported):
            self._loop.call_soon(self._settle)

    def _progress(self) -> None:
        """Called on the committer's thread. Wakes the loop only if it has something to do."""
        if on_commit := self.on_commit:
            on_commit()
        news = self._on_health and self._committer.problem != self._reported
        if self._loop and (self._waiting or news):
            with suppress(RuntimeError):  # the loop has closed
                self._loop.call_soon_threadsafe(self._settle)

    def _settle(self) -> None:
        problem = self._committer.problem
        if self._waiting:
            self._release(self._waiting[-1][0] if problem else self._committer.settled)
        if self._on_health and problem != self._reported:
            self._reported = problem
            self._on_health(problem)

    def _release(self, ticket: int) -> None:
        while self._waiting and self._waiting[0][0] <= ticket:
            try:
                self._waiting.popleft()[1]()
            except Exception:
                log.exception("a step after a journal entry failed")

    def _busy_s(self) -> float:
        since_s = self._committer.busy_since_s
        return 0.0 if since_s is None else time.monotonic() - since_s

    def _note_stall(self) -> None:
        self._committer.problem = self._committer.problem or STALLED

    def _check_stall(self) -> None:
        """The time is the disk's own: an order held up by a busy loop still gets its commit."""
        self._stall_timer = None
        if self._waiting and self._busy_s() >= STALL_S:
            self._note_stall()
        self._settle()
        if self._waiting and self._loop and self._stall_timer is None:
            remaining_s = max(STALL_S - self._busy_s(), 0.001)
            self._stall_timer = self._loop.call_later(remaining_s, self._check_stall)
