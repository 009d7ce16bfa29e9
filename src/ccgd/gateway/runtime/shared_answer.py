"""One answer for all who asked while the last was being made."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class SharedAnswer(Generic[T]):
    """Nobody gets one that was begun before they asked.

    A busy gateway takes seconds to describe a large fleet. Without this, askers that give up and
    ask again would pile up work for nobody.
    """

    def __init__(self, make: Callable[[], Awaitable[T]]) -> None:
        self._make, self._turn = make, asyncio.Lock()
        self._begun = 0
        self._latest: tuple[int, T] | None = None

    async def get(self) -> T:
        too_old = self._begun
        async with self._turn:
            if self._latest is None or self._latest[0] <= too_old:
                self._begun, self._latest = self._begun + 1, None
                self._latest = (self._begun, await self._make())
            return self._latest[1]
