"""Puts the clock's state on every event, and its troubles in the journal."""

import asyncio

from ccgd.adapters.clock import ClockState, kernel_state, watch_clock
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core

_RELOAD_CHECK_S = 1.0


class Timekeeper:
    def __init__(self, core: Core, pinned: ClockState | None) -> None:
        self._core, self._pinned = core, pinned
        self._recorded: tuple[str, bool] | None = None
        core.journal.clock = pinned or kernel_state()

    async def run(self) -> None:
        if self._pinned:
            self._changed(self._pinned)
            return
        while True:
            settings = self._core.site.clock
            async with asyncio.TaskGroup() as tasks:
                watching = tasks.create_task(watch_clock(settings, self._changed, self._stepped))
                while self._core.site.clock == settings:
                    await asyncio.sleep(_RELOAD_CHECK_S)
                watching.cancel()

    def _changed(self, state: ClockState) -> None:
        core = self._core
        core.journal.clock = state
        if (state.source, state.locked) != self._recorded:
            self._recorded = (state.source, state.locked)
            fields = {"source": state.source, "locked": state.locked, "detail": state.detail}
            core.recorder.record(Kind.CLOCK_CHANGED, None, fields)
        unlocked = f"the clock follows no time source: {state.detail}"
        core.alarms.set(Code.CLOCK_UNLOCKED, None, None if state.locked else unlocked)
        limit_ms, excess = core.site.clock.max_error_ms, None
        if state.locked and state.error_ms is not None and state.error_ms > limit_ms:
            excess = f"the clock may be {state.error_ms:.1f} ms off; the limit is {limit_ms:g} ms"
        core.alarms.set(Code.CLOCK_ERROR, None, excess)

    def _stepped(self, step_ms: float) -> None:
        self._core.recorder.record(Kind.CLOCK_STEPPED, None, {"step_ms": round(step_ms, 3)})
        self._core.alarms.set(Code.CLOCK_STEPPED, None, f"the clock jumped by {step_ms:+.1f} ms")
