"""Timers by name, so that their owner can replace one or cancel them all."""

import asyncio
from collections.abc import Callable, Hashable

_LOOK_AGAIN_S = 0.05
_MOST_LOOKS = 10


class Timers:
    """With `take_waiting`, none takes a plant for silent while its frames wait to be read."""

    def __init__(self, take_waiting: Callable[[], bool] = bool) -> None:
        self._take_waiting = take_waiting
        self._running: dict[Hashable, asyncio.TimerHandle] = {}

    def set(self, name: Hashable, delay_s: float, action: Callable[[], None]) -> None:
        self.cancel(name)
        loop = asyncio.get_running_loop()
        self._running[name] = loop.call_later(delay_s, self._fire, name, action)

    def keep(self, name: Hashable, delay_s: float, action: Callable[[], None]) -> None:
        """Set it, unless it is running."""
        if name not in self._running:
            self.set(name, delay_s, action)

    def cancel(self, name: Hashable) -> None:
        if timer := self._running.pop(name, None):
            timer.cancel()

    def clear(self) -> None:
        for name in list(self._running):
            self.cancel(name)

    def _fire(self, name: Hashable, action: Callable[[], None], looks: int = 1) -> None:
        timer = self._running[name]
        may_have_more = self._take_waiting()
        if self._running.get(name) is not timer:
            return
        if may_have_more and looks < _MOST_LOOKS:
            loop = asyncio.get_running_loop()
            self._running[name] = loop.call_later(
                _LOOK_AGAIN_S, self._fire, name, action, looks + 1
            )
        else:
            del self._running[name]
            action()
