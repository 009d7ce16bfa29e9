"""The tasks of a pool of links. A link has one only while it connects, or searches its device."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable
from contextlib import suppress
from itertools import islice

from ccgd.adapters.background import Background

Work = Callable[[], Awaitable[None]]

_STARTS_A_TURN = 8
_RESTART_S = 1.0


class LinkTasks:
    """With `on_fault`, work that fails by a fault of ours is begun again, and ends no other."""

    def __init__(
        self,
        background: Background | None = None,
        on_fault: Callable[[Exception], None] | None = None,
    ) -> None:
        self.background = background or Background()
        self._on_fault = on_fault
        self._group: asyncio.TaskGroup | None = None
        self._running: dict[Hashable, asyncio.Task[None]] = {}
        self._waiting: dict[Hashable, Work] = {}
        self._some_wait = asyncio.Event()

    def start_in_turn(self, owner: Hashable, work: Work) -> None:
        """A fleet's links open a few at a time, and orders pass in between."""
        self._waiting[owner] = work
        self._some_wait.set()

    def hurry(self, owner: Hashable) -> None:
        if work := self._waiting.get(owner):
            self.start(owner, work)

    def start(self, owner: Hashable, work: Work) -> None:
        """In place of whatever the owner was doing."""
        self.cancel(owner)
        if self._group is None:
            self.start_in_turn(owner, work)
            return
        doing = self._do(owner, work)
        with suppress(RuntimeError):  # The pool is closing.
            self._running[owner] = self._group.create_task(doing)
            return
        doing.close()

    def cancel(self, owner: Hashable) -> None:
        self._waiting.pop(owner, None)
        if task := self._running.pop(owner, None):
            task.cancel()

    async def run(self) -> None:
        """Until cancelled."""
        async with asyncio.TaskGroup() as self._group:
            while await self._some_wait.wait():
                for owner in list(islice(self._waiting, _STARTS_A_TURN)):
                    self.hurry(owner)
                if self._waiting:
                    await self.background.turn()
                else:
                    self._some_wait.clear()

    async def _do(self, owner: Hashable, work: Work) -> None:
        try:
            while True:
                try:
                    return await work()
                except Exception as error:
                    if self._on_fault is None:
                        raise
                    self._on_fault(error)
                await asyncio.sleep(_RESTART_S)
        finally:
            if self._running.get(owner) is asyncio.current_task():
                del self._running[owner]
