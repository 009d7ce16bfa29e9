"""Lets work that only looks on stand aside while a centre sends a flood of orders.

A centre's window admits a dozen orders at each turn of the loop, so in a flood whatever else
lengthens the turns is multiplied into the last order's delay.
"""

import asyncio
import math
import time
from collections import deque

_ORDERS = 20
_WITHIN_S = 0.2
_LONGEST_S = 2.0
"""After this much of one flood, onlookers have their turn all the same."""
_POLL_S = 0.02


class Rush:
    def __init__(self) -> None:
        self._arrivals_s: deque[float] = deque([-math.inf], maxlen=_ORDERS)
        self._began_s = self._until_s = -math.inf

    def note(self, arrived_s: float) -> None:
        self._arrivals_s.append(arrived_s)
        if arrived_s - self._arrivals_s[0] < _WITHIN_S:
            if arrived_s > self._until_s:
                self._began_s = arrived_s
            self._until_s = arrived_s + _WITHIN_S

    def is_on(self, now_s: float) -> bool:
        return now_s < min(self._until_s, self._began_s + _LONGEST_S)

    async def give_way(self) -> None:
        """Let the loop turn at least once."""
        await asyncio.sleep(0)
        while self.is_on(time.monotonic()):
            await asyncio.sleep(_POLL_S)
