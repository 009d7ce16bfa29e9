"""The core's deadlines. The shell asks when the next is, and says when it has come."""

import heapq
import math
from collections.abc import Callable
from itertools import count


class Timers:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Timer]] = []
        self._numbers = count()
        self.earliest_s = math.inf
        """None is due before this, which is cheaper to ask than `due_s`."""

    @property
    def due_s(self) -> float:
        while self._heap and self._heap[0][0] != self._heap[0][2].due_s:
            heapq.heappop(self._heap)
        self.earliest_s = self._heap[0][0] if self._heap else math.inf
        return self.earliest_s

    def take(self, now_s: float) -> Callable[[], None] | None:
        """The action of the earliest timer that is due."""
        if self.due_s > now_s:
            return None
        timer = heapq.heappop(self._heap)[2]
        timer.cancel()
        return timer.action

    def add(self, timer: "Timer") -> None:
        heapq.heappush(self._heap, (timer.due_s, next(self._numbers), timer))
        if timer.due_s < self.earliest_s:
            self.earliest_s = timer.due_s


class Timer:
    __slots__ = ("_timers", "action", "due_s")

    def __init__(self, timers: Timers, action: Callable[[], None]) -> None:
        self._timers, self.action = timers, action
        self.due_s = math.inf

    @property
    def running(self) -> bool:
        return self.due_s < math.inf

    def set(self, due_s: float) -> None:
        if due_s != self.due_s:
            self.due_s = due_s
            if due_s < math.inf:
                self._timers.add(self)

    def set_by(self, due_s: float) -> None:
        """No later than this."""
        if due_s < self.due_s:
            self.set(due_s)

    def cancel(self) -> None:
        self.due_s = math.inf
