"""Invariant 9: no fault makes unbounded events."""

import math

BURST = 10
BURST_OF_REFUSALS = 100
PERIOD_S = 60.0


class RateLimit:
    """Allows a burst, and then one a period."""

    __slots__ = ("_burst", "_full_s", "_skipped")

    def __init__(self, burst: int = BURST) -> None:
        self._burst = burst
        self._full_s = -math.inf
        self._skipped = 0

    def is_spent(self, now_s: float) -> bool:
        return self._full_s - now_s > (self._burst - 1) * PERIOD_S

    def allows(self, now_s: float) -> bool:
        if self.is_spent(now_s):
            self._skipped += 1
            return False
        self._full_s = max(self._full_s, now_s) + PERIOD_S
        return True

    def take_skipped(self) -> int:
        skipped, self._skipped = self._skipped, 0
        return skipped

    def refund(self) -> None:
        """One more is to be expected, as an order has called for it."""
        self._full_s -= PERIOD_S
