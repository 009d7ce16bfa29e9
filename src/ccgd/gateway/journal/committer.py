"""The thread that takes the backlog to the disk, as much as there is in each commit."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

import structlog

from ccgd.adapters.clock import ClockState
from ccgd.gateway.journal.backlog import LARGEST_BATCH, Backlog, Batch
from ccgd.gateway.journal.store import DISK_FAULTS, Store
from ccgd.gateway.journal.wakeup import Wakeup

STALL_S = 0.05
"""How long an order waits for the disk."""
STALLED = f"the disk takes over {STALL_S * 1000:g} ms to write the journal"
# Events that nobody waits for share the next order's commit, or get their own after this long.
_LINGER_S = 0.05
_QUICK_S = 0.002
_IDLE_S = 0.5
_RETRY_S = 0.1
_CHORE_RETRY_S = 10.0
_PLACE_CHECK_S = 1.0
_CLOSING_S = 2.0

log = structlog.get_logger()


class Committer:
    """Its attributes are set on its thread and read on the loop; `problem` is set on both."""

    def __init__(
        self,
        store: Store,
        backlog: Backlog,
        clock: Callable[[], ClockState],
        on_progress: Callable[[], None],
    ) -> None:
        self.settled = 0
        """The last ticket that is durable."""
        self.problem: str | None = None
        self.busy_since_s: float | None = None
        self.idle = False
        """It has stopped looking at the backlog, and needs `hurry` for any event."""
        self._store = store
        self._backlog = backlog
        self._clock = clock
        self._on_progress = on_progress
        self._call, self._ending = Wakeup(), Wakeup()
        self._took_s = 0.0
        self._unwritten: Batch | None = None
        self._chores_at_s = 0.0
        self._place_check_at_s = 0.0
        self._give_up_at_s: float | None = None
        self._last_ticket = 0
        # A daemon, because a write to a dead disk may never return.
        self._thread = threading.Thread(target=self._run, name="journal", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def hurry(self) -> None:
        self._call.set()

    @property
    def is_quick(self) -> bool:
        """Whether a commit that is asked for now should be over in a millisecond or two."""
        return self._took_s < _QUICK_S and self.busy_since_s is None

    def await_commit(self, ticket: int, timeout_s: float) -> bool:
        """Blocks until the ticket is durable, or for about so long. Returns whether it is."""
        while self.settled < ticket and self.problem is None and self._ending.wait(timeout_s):
            pass
        return self.settled >= ticket

    def stop(self) -> bool:
        """Write what is left and sign it. Returns whether that worked, in a bounded time."""
        self._last_ticket = self._backlog.mark(sign=True)
        self._give_up_at_s = time.monotonic() + _CLOSING_S
        self.hurry()
        self._thread.join(_CLOSING_S + 1)
        return self.settled >= self._last_ticket

    def _run(self) -> None:
        while not self._finished():
            quiet = not self._wait()
            self._commit()
            self._ending.set()
            if self.problem is None and not self._call.is_set:
                self.idle = not self._tidy(quiet) and quiet
        with suppress(*DISK_FAULTS):
            self._store.close()

    def _finished(self) -> bool:
        if self._give_up_at_s is None:
            return False
        return self.settled >= self._last_ticket or time.monotonic() > self._give_up_at_s

    def _wait(self) -> bool:
        """Returns whether someone is waiting for a commit."""
        if self._unwritten:
            time.sleep(_RETRY_S)
            return True
        is_called = self._call.wait(_IDLE_S if self.idle and not self._backlog else _LINGER_S)
        self.idle = False
        return is_called

    def _commit(self) -> None:
        batch = self._unwritten or self._backlog.take(self._clock())
        if self._store.signature_due:
            batch = batch._replace(sign=True)
        started_s = self.busy_since_s = time.monotonic()
        try:
            if self.problem or started_s >= self._place_check_at_s:
                self._place_check_at_s = started_s + _PLACE_CHECK_S
                self._store.check_in_place()
            if batch.entries or batch.snapshot is not None or batch.sign or self.problem:
                self._store.write(batch)
                self._took_s = time.monotonic() - started_s
        except Exception as error:
            # Whatever the cause, the thread must live on, and orders must stop waiting for it.
            self._unwritten = batch
            self.problem = f"the journal cannot be written: {error}"
            self._store.mark_behind()
        else:
            self._unwritten = None
            self.settled = batch.ticket
            if self.problem and len(self._backlog) < LARGEST_BATCH:
                self.problem = None if time.monotonic() - started_s < STALL_S else STALLED
            if batch.entries and len(self._backlog) < LARGEST_BATCH:
                self._store.mark_up_to_date()
            if len(batch.entries) == LARGEST_BATCH or batch.snapshot is not None:
                self.hurry()
        self.busy_since_s = None
        self._on_progress()

    def _tidy(self, quiet: bool) -> bool:
        if time.monotonic() < self._chores_at_s:
            return False
        self.busy_since_s = time.monotonic()
        try:
            return self._store.tidy(quiet)
        except Exception as error:  # Orders would wait for ever on a thread that had ended.
            log.warning("journal upkeep put off", reason=str(error))
            self._chores_at_s = time.monotonic() + _CHORE_RETRY_S
            return False
        finally:
            self.busy_since_s = None
