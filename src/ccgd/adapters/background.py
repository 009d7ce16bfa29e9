"""Runs what no order waits for, a short slice at each turn of the loop.

A centre's window admits a dozen orders at a turn, so whatever lengthens the turns is multiplied
into the last order's delay. Polls, telemetry, reviews and the status therefore wait here. With more
of them than the machine can take they run late, oldest first, and the turns stay short.
"""

import asyncio
import heapq
import math
from collections import deque
from collections.abc import Callable
from itertools import count
from time import monotonic

SLICE_S = 0.0005
BURST_GAP_S = 0.025
"""A burst of orders is over once none has come for this long."""
LONGEST_BURST_S = 5.0
"""From then on there is a slice at each turn again, so no centre can starve the telemetry."""
_ORDERS_IN_A_BURST = 8
_BURST_WITHIN_S = 0.01
_SLICE_EVERY_S = 0.1
"""During a burst."""
_WAITER_EVERY_S = 0.005
"""While jobs are late, so that looking at the gateway does not take most of its time."""
_PAUSE_S = 0.004
_FLOOD_GAP_S = 0.25
TIMER_S = 0.001
"""uvloop rounds to whole milliseconds, and would spin on the remainder."""

Action = Callable[[], None]


class Burst:
    """Whether orders are coming as fast as they can be taken."""

    def __init__(self) -> None:
        self.until_s = -math.inf
        self.on_begin: Action = lambda: None
        self._arrivals_s: deque[float] = deque([-math.inf], maxlen=_ORDERS_IN_A_BURST)
        self._began_s = self.latest_s = -math.inf

    def note(self, now_s: float) -> None:
        self._arrivals_s.append(now_s)
        if now_s - self._arrivals_s[0] < _BURST_WITHIN_S:
            if now_s - self.latest_s > _SLICE_EVERY_S:
                self._began_s = now_s
                self.on_begin()
            self.latest_s = now_s
            self.until_s = min(now_s + BURST_GAP_S, self._began_s + LONGEST_BURST_S)


class Job:
    __slots__ = ("action",)

    def __init__(self, action: Action) -> None:
        self.action: Action | None = action

    def cancel(self) -> None:
        self.action = None


class Background:
    def __init__(self, on_fault: Callable[[Exception], None] | None = None) -> None:
        self.burst = Burst()
        self._on_fault = on_fault
        self._jobs: list[tuple[float, int, Job]] = []
        self._numbers = count()
        self._prompt: deque[Action] = deque()
        self._pressing: dict[Action, None] = {}
        self._waiters: deque[asyncio.Future[None]] = deque()
        self._wake: asyncio.Handle | None = None
        self._pause: asyncio.Handle | None = None
        self._wake_s = math.inf
        self._sliced_s = self._next_waiter_s = self._flooded_s = -math.inf
        self._flooding: str | None = None

    @property
    def is_held(self) -> bool:
        return monotonic() < self.burst.until_s

    @property
    def late_s(self) -> float:
        """How long the oldest job has been waiting."""
        return max(0.0, monotonic() - self._jobs[0][0]) if self._jobs else 0.0

    @property
    def flooding(self) -> str | None:
        """A peer that sends faster than it is read. Its socket hides how late that makes it."""
        return self._flooding if monotonic() - self._flooded_s < _FLOOD_GAP_S else None

    def note_flood(self, peer: str) -> None:
        self._flooding, self._flooded_s = peer, monotonic()

    def at(self, due_s: float, action: Action) -> Job:
        job = Job(action)
        heapq.heappush(self._jobs, (due_s, next(self._numbers), job))
        if due_s < self._wake_s:
            self._wake_at(due_s)
        return job

    def promptly(self, action: Action) -> None:
        """One of these goes first in each slice, however late the rest is."""
        self._prompt.append(action)
        self._wake_at(-math.inf)
        if self._pause is None and self.is_held:
            self._await_pause(_PAUSE_S)

    def pressingly(self, action: Action) -> None:
        """Long work that an order waits for. One goes at each turn, even in a burst."""
        if not self._pressing:
            asyncio.get_running_loop().call_soon(self._press)
        self._pressing[action] = None

    async def turn(self) -> None:
        """For a task that works in short pieces. One at most follows each slice."""
        self._waiters.append(waiter := asyncio.get_running_loop().create_future())
        self._wake_at(-math.inf)
        await waiter

    async def lull(self) -> None:
        """Before a long step that cannot be cut up: the orders that wait, or a burst, go first."""
        await asyncio.sleep(_BURST_WITHIN_S)
        while (left_s := self.burst.until_s - monotonic()) > 0:
            await asyncio.sleep(min(left_s, BURST_GAP_S) + TIMER_S)

    def _await_pause(self, delay_s: float) -> None:
        loop = asyncio.get_running_loop()
        self._pause = loop.call_later(delay_s, self._use_pause, self.burst.latest_s)

    def _use_pause(self, latest_s: float) -> None:
        """A centre may wait for its terminations before it sends any more."""
        has_paused = latest_s == self.burst.latest_s
        try:
            if has_paused and self._prompt:
                self._prompt.popleft()()
        except Exception as error:
            self._fault(error)
        finally:
            self._pause = None
            if self._prompt and self.is_held:
                self._await_pause(0 if has_paused else _PAUSE_S)

    def _press(self) -> None:
        del self._pressing[action := next(iter(self._pressing))]
        if self._pressing:
            asyncio.get_running_loop().call_soon(self._press)
        try:
            action()
        except Exception as error:
            self._fault(error)

    def _fault(self, error: Exception) -> None:
        if self._on_fault is None:
            raise error
        self._on_fault(error)

    def _wake_at(self, due_s: float) -> None:
        now_s, loop = monotonic(), asyncio.get_running_loop()
        due_s = max(due_s, self._free_s())
        if due_s < self._wake_s:
            if self._wake:
                self._wake.cancel()
            if due_s > now_s:
                self._wake = loop.call_later(due_s - now_s + TIMER_S, self._slice)
                self._wake_s = due_s
            else:
                self._wake, self._wake_s = loop.call_soon(self._slice), -math.inf

    def _free_s(self) -> float:
        return min(self.burst.until_s, self._sliced_s + _SLICE_EVERY_S)

    def _slice(self) -> None:
        self._wake, self._wake_s = None, -math.inf
        try:
            if (now_s := monotonic()) >= self._free_s():
                self._sliced_s = now_s
                self._work(now_s + SLICE_S)
        except Exception as error:
            self._fault(error)
        finally:
            self._wake_s = math.inf
            if self._prompt or self._waiters:
                self._wake_at(-math.inf)
            elif self._jobs:
                self._wake_at(self._jobs[0][0])

    def _work(self, until_s: float) -> None:
        if self._waiters and (until_s >= self._next_waiter_s or self.late_s < _WAITER_EVERY_S):
            self._next_waiter_s = until_s + _WAITER_EVERY_S
            if not (waiter := self._waiters.popleft()).done():
                waiter.set_result(None)
        if self._prompt:
            self._prompt.popleft()()
        jobs, now_s = self._jobs, monotonic()
        while jobs and jobs[0][0] <= now_s:
            if action := heapq.heappop(jobs)[2].action:
                action()
            if (now_s := monotonic()) >= until_s:
                return
