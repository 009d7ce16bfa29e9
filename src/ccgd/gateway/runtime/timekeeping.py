"""Puts the clock's state on every event, and tells the core of it."""

import asyncio

from ccgd.adapters.clock import ClockState, kernel_state, watch_clock
from ccgd.gateway.core.messages import ClockRead, ClockStep
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime.shell import Shell

_RELOAD_CHECK_S = 1.0


class Timekeeper:
    def __init__(self, shell: Shell, journal: Journal, pinned: ClockState | None) -> None:
        self._shell, self._journal, self._pinned = shell, journal, pinned
        journal.clock = pinned or kernel_state()

    def start(self, tasks: asyncio.TaskGroup) -> None:
        if self._pinned:
            self._changed(self._pinned)
        else:
            tasks.create_task(self._shell.supervise("the clock", self._watch))

    async def _watch(self) -> None:
        shell = self._shell
        while True:
            settings = shell.site.clock
            async with asyncio.TaskGroup() as tasks:
                watching = tasks.create_task(watch_clock(settings, self._changed, self._stepped))
                while shell.site.clock == settings:
                    await asyncio.sleep(_RELOAD_CHECK_S)
                watching.cancel()

    def _changed(self, state: ClockState) -> None:
        self._journal.clock = state
        self._shell.send(
            ClockRead(state.source, state.error_ms, state.locked, state.detail, state.gps_server)
        )

    def _stepped(self, step_ms: float) -> None:
        self._shell.send(ClockStep(step_ms))
