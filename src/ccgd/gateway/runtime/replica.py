"""Takes the active node's journal to etcd, and has each order wait for that as for the disk."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ccgd.gateway.cluster.member import Member
from ccgd.gateway.journal.committer import STALL_S
from ccgd.gateway.journal.writer import Journal

_RETRY_S = 0.05


class Replica:
    def __init__(self, member: Member, journal: Journal) -> None:
        self._member, self._journal = member, journal
        self._loop = asyncio.get_running_loop()
        self._grown = asyncio.Event()
        self._waiting: deque[tuple[int, float, Callable[[], None]]] = deque()
        self._timer: asyncio.TimerHandle | None = None
        self._is_failing = False

    def gate(self, then: Callable[[], None]) -> Callable[[], None]:
        """For an event just appended: `then` runs once etcd has it too, or has had its time."""
        return partial(self._durable, time.monotonic() + STALL_S, then)

    async def run(self) -> None:
        member, journal = self._member, self._journal
        journal.on_commit = self._committed
        try:
            while True:
                self._grown.clear()
                if member.logged == journal.head:
                    await self._grown.wait()
                    continue
                self._is_failing = not await member.replicate()
                self._release()
                if self._is_failing:
                    await asyncio.sleep(_RETRY_S)
        finally:
            journal.on_commit = None

    def _committed(self) -> None:
        """On the journal's thread."""
        if self._member.logged != self._journal.head:
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(self._grown.set)

    def _durable(self, due_s: float, then: Callable[[], None]) -> None:
        self._waiting.append((self._journal.seq, due_s, then))
        self._release()

    def _release(self) -> None:
        logged, now_s = self._member.logged, time.monotonic()
        # Waiting for an etcd that is known to be away would delay every order for nothing.
        is_away = self._is_failing and now_s >= self._member.lease_until_s
        while self._waiting:
            seq, due_s, then = self._waiting[0]
            if not (is_away or now_s >= due_s - 0.001 or (logged and logged.seq >= seq)):
                if self._timer is None:
                    self._timer = self._loop.call_later(due_s - now_s, self._ring)
                return
            self._waiting.popleft()
            then()

    def _ring(self) -> None:
        self._timer = None
        self._release()
