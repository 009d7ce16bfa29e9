"""Reads the clock's state, once or for as long as the gateway runs."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

from ccgd.adapters.clock.chrony import ask_chrony, chrony_port
from ccgd.adapters.clock.claims import judge
from ccgd.adapters.clock.gpsd import Fix
from ccgd.adapters.clock.kernel import kernel_state
from ccgd.adapters.clock.reasons import ChronyDoesNotAnswer
from ccgd.adapters.clock.state import ClockSettings, ClockState

PERIOD_S = 1.0
_FIRST_FIX_S = 2.5
_SMALLEST_STEP_NS = 1_000_000


async def read_clock(settings: ClockSettings) -> ClockState:
    """At once where there is no chrony, and within 4 s whatever chrony and gpsd do."""
    async with _following_gpsd(settings) as fix:
        return await _read(settings, fix)


async def watch_clock(
    settings: ClockSettings,
    on_state: Callable[[ClockState], None],
    on_step: Callable[[float], None],
) -> None:
    """Until cancelled, give the state about once a second, and each step in ms (forward is +)."""
    lead_ns, doubt_ns = _wall_lead()
    async with _following_gpsd(settings) as fix:
        while True:
            state = await _read(settings, fix)
            before_ns, doubt_before_ns = lead_ns, doubt_ns
            lead_ns, doubt_ns = _wall_lead()
            if abs(lead_ns - before_ns) >= _SMALLEST_STEP_NS + doubt_ns + doubt_before_ns:
                on_step(round((lead_ns - before_ns) / 1e6, 3))
            on_state(state)
            await asyncio.sleep(PERIOD_S)


async def _read(settings: ClockSettings, fix: Fix | None) -> ClockState:
    port = chrony_port(settings)
    tracking = await ask_chrony(port) if port else None
    if tracking is not None:
        return judge(tracking, fix.problem() if fix else None, settings)
    state = kernel_state()
    return state._replace(detail=ChronyDoesNotAnswer(state.detail)) if port else state


@asynccontextmanager
async def _following_gpsd(settings: ClockSettings) -> AsyncIterator[Fix | None]:
    if settings.gpsd is None:
        yield None
        return
    fix = Fix(settings.gpsd)
    async with asyncio.TaskGroup() as tasks:
        following = tasks.create_task(fix.follow())
        with suppress(TimeoutError):
            async with asyncio.timeout(_FIRST_FIX_S):
                await fix.known.wait()
        yield fix
        following.cancel()


def _wall_lead() -> tuple[int, int]:
    """The wall clock less the monotonic one, and the doubt in that, in ns.

    Slewing moves both clocks alike, so only a step changes it. Being descheduled between the
    readings widens the doubt instead of looking like a step.
    """
    readings = []
    for _ in range(3):
        before_ns, wall_ns, after_ns = time.monotonic_ns(), time.time_ns(), time.monotonic_ns()
        readings.append((wall_ns - before_ns, after_ns - before_ns))
    return min(readings, key=lambda reading: reading[1])
