"""Timers by name, so that their owner can replace one or cancel them all."""

import asyncio
from collections.abc import Callable, Hashable


class Timers:
    def __init__(self) -> None:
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

    def _fire(self, name: Hashable, action: Callable[[], None]) -> None:
        del self._running[name]
        action()
