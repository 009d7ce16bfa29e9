"""Finds the size of message at which a broker hangs up. MQTT 3.1.1 gives it no way to say."""

import asyncio
import math
import time

SURELY_TAKEN_BYTES = 512
HANG_UPS = 3
"""At messages of one size or less, before that size counts as too large."""
_REMEMBERED_S = 3600


class Sizes:
    """Outlives connections. A message larger than any taken so far is sent alone, as a trial."""

    def __init__(self) -> None:
        self.trial = asyncio.Lock()
        self.on_trial: int | None = None
        self._taken = SURELY_TAKEN_BYTES
        self._hung_up_at: list[int] = []
        self._hung_up_s = -math.inf

    def is_proven(self, size: int) -> bool:
        return size <= self._taken

    def is_too_large(self, size: int) -> bool:
        recent = time.monotonic() - self._hung_up_s < _REMEMBERED_S
        return recent and sum(other <= size for other in self._hung_up_at) >= HANG_UPS

    def taken(self, size: int) -> None:
        self.on_trial = None
        self._taken = max(self._taken, size)
        self._hung_up_at = [other for other in self._hung_up_at if other > size]

    def lost(self, hung_up: bool) -> None:
        """The connection ended. Outside a trial, the broker may have restarted with a new limit."""
        if hung_up and self.on_trial is not None:
            self._hung_up_at = sorted([*self._hung_up_at, self.on_trial])[:HANG_UPS]
            self._hung_up_s = time.monotonic()
        else:
            self._taken, self._hung_up_at = SURELY_TAKEN_BYTES, []
        self.on_trial = None
