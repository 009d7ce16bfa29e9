"""When a unit that answers is next read."""

import math
import random
from collections.abc import Callable
from time import monotonic

from ccgd.adapters.background import Background, Job
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.unit import Unit

_LONGEST_QUIET_S = 1.5
"""A unit that has not been heard for this long is asked something, to find out if it is there."""
_EARLY_S = 0.002
_TICK_S = 0.02
"""Polls fall on these marks, since waking the process costs more than a poll does."""


class Polling:
    """Serves one spell of a unit's answering. It stands still from a `search` until `resume`."""

    def __init__(
        self,
        background: Background,
        bus: Bus,
        unit: Unit,
        poll: Callable[[], None],
        read_back: Callable[[], None],
        search: Callable[[], None],
    ) -> None:
        self._background, self._bus, self._unit = background, bus, unit
        self._poll, self._read_back, self._search = poll, read_back, search
        # A random phase keeps plants that connected together from being polled together.
        self._poll_s = monotonic() + unit.settings.poll_s * random.random()
        self._read_back_s = monotonic() + unit.settings.read_back_s * random.random()
        self._search_s, self._tested_s = math.inf, 0.0
        self._job: Job | None = None

    def resume(self, search_s: float) -> None:
        self._search_s = search_s
        self._plan()

    def stop(self) -> None:
        if self._job:
            self._job.cancel()

    def _test_s(self) -> float:
        return max(self._unit.heard_s, self._tested_s) + _LONGEST_QUIET_S

    def _plan(self) -> None:
        due_s = min(self._poll_s, self._read_back_s, self._search_s, self._test_s())
        self._job = self._background.at((due_s // _TICK_S + 1) * _TICK_S, self._read)

    def _read(self) -> None:
        """What comes next is planned first, so that a loss of the unit meanwhile cancels it."""
        now_s, settings = monotonic(), self._unit.settings
        reads = []
        if self._search_s <= now_s:
            self._search()
            return
        if self._poll_s <= now_s + _EARLY_S:
            self._poll_s = _next_s(self._poll_s, settings.poll_s, now_s)
            reads.append(self._poll)
        if self._read_back_s <= now_s + _EARLY_S:
            self._read_back_s = _next_s(self._read_back_s, settings.read_back_s, now_s)
            reads.append(self._read_back)
        if self._test_s() <= now_s + _EARLY_S:
            self._tested_s = now_s
            reads.append(self._test)
        self._plan()
        try:
            for read in reads:
                if self._unit.answering:
                    read()
        except Exception as error:
            self._bus.fault(self._unit, error)
            raise

    def _test(self) -> None:
        self._bus.test(self._unit)


def _next_s(due_s: float, period_s: float, now_s: float) -> float:
    return max(due_s + period_s, now_s + min(period_s, _TICK_S) - _EARLY_S)
