"""Whether a plant came down to its SRAP target in time, and stayed (P.O. 3.11 §5.1, §5.2, §6).

The live alarm feeds `Response` as readings come, and a report feeds it from the history. Times are
seconds since the activation was owed, and powers are those that `srap.counted_mw` gives.
"""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from ccgd.gateway.site.model import Plant
from ccgd.verdict import Verdict

CATCH_UP_S = 2
"""After a freeze, whatever waited through it has been read within this time."""


class Finding(Enum):
    IN_TIME = auto()
    NOT_DUE = auto()
    LATE = auto()
    """§6 b."""
    ROSE = auto()
    """§5.1 5 iii holds from the first time that the target is reached, deadline or not."""
    POWER_MISSING = auto()
    TIME_IN_DOUBT = auto()
    """It is known neither to have come down by its deadline, nor to have been high after it."""
    RISE_IN_DOUBT = auto()
    """It rose from a reading that may be older than the order."""

    @property
    def verdict(self) -> Verdict:
        return _VERDICTS[self]


_VERDICTS = {
    Finding.IN_TIME: Verdict.PASS,
    Finding.NOT_DUE: Verdict.NOTHING_DUE,
    Finding.LATE: Verdict.BREACH,
    Finding.ROSE: Verdict.BREACH,
    Finding.POWER_MISSING: Verdict.NOT_SHOWN,
    Finding.TIME_IN_DOUBT: Verdict.NOT_SHOWN,
    Finding.RISE_IN_DOUBT: Verdict.NOT_SHOWN,
}


class Rise(NamedTuple):
    start_s: float
    end_s: float
    peak_mw: float


def poll_s_of(plant: Plant) -> float:
    """0 for one that reports its changes by itself."""
    return plant.modbus.poll_s if plant.modbus else 0.0


class Response:
    """What the readings of one activation show so far."""

    def __init__(self, ceiling_mw: float, poll_s: float = 0, is_sum: bool = False) -> None:
        self.ceiling_mw, self._poll_s, self._is_sum = ceiling_mw, poll_s, is_sum
        self.reached_s: float | None = None
        """When it was first seen reduced."""
        self.high_s = -math.inf
        """Before that, the latest time at which it is known not to have been."""
        self.rises: list[Rise] = []
        self.missing_s = 0.0
        self._is_missing = self._is_rise_in_doubt = self._is_rising = False
        self._changed_s = self._low_s = -math.inf
        self._seen_s: float | None = None
        self._mw: float | None = None

    def age_s(self, time_s: float, lag_s: float = 0) -> float:
        """How old the latest reading may be. A change in a sum does not say that all were read."""
        return min(self._poll_s, math.inf if self._is_sum else time_s - self._changed_s) + lag_s

    def see(self, time_s: float, mw: float | None, lag_s: float = 0) -> None:
        """The latest reading at this time, new or not. None is a bad one, or none at all.

        `lag_s` is how much older than usual it may be.
        """
        if self._seen_s is not None:
            self._hold(time_s, time_s - self._seen_s, lag_s)
            if mw != self._mw:
                self._changed_s = time_s
        self._seen_s, self._mw = time_s, mw
        was_rising, self._is_rising = self._is_rising, False
        if mw is None:
            self._is_missing = True
        elif mw <= self.ceiling_mw:
            self.reached_s = time_s if self.reached_s is None else self.reached_s
            self._low_s = max(self._low_s, time_s - self.age_s(time_s, lag_s))
        elif self._low_s >= 0:
            rise = self.rises.pop() if was_rising else Rise(time_s, time_s, mw)
            self.rises.append(Rise(rise.start_s, time_s, max(rise.peak_mw, mw)))
            self._is_rising = True
        else:
            self._is_rise_in_doubt |= self.reached_s is not None
            self.reached_s = None
            self.high_s = max(self.high_s, time_s - self.age_s(time_s, lag_s))

    def _hold(self, until_s: float, held_s: float, lag_s: float) -> None:
        if self._mw is None:
            self.missing_s += held_s
        elif self._mw <= self.ceiling_mw:
            self._low_s = max(self._low_s, until_s - self.age_s(until_s, lag_s))
        elif self._is_rising:
            self.rises[-1] = self.rises[-1]._replace(end_s=until_s)

    def findings(self, timed: Callable[[float, float], Verdict], is_due: bool) -> list[Finding]:
        """That on its deadline comes first. The verdict is the worst of theirs.

        `timed` judges a reduction that came between two times, by what is known of the clock.
        """
        is_reached = self.reached_s is not None
        state = timed(self.high_s, (self.reached_s if is_reached else self._seen_s) or 0)
        if state is Verdict.BREACH:
            found = [Finding.LATE]
        elif is_reached:
            found = [Finding.IN_TIME if state is Verdict.PASS else Finding.TIME_IN_DOUBT]
        else:
            found = [Finding.TIME_IN_DOUBT if is_due else Finding.NOT_DUE]
        if self.rises:
            found.append(Finding.ROSE)
        if self._is_missing:
            found.append(Finding.POWER_MISSING)
        if self._is_rise_in_doubt:
            found.append(Finding.RISE_IN_DOUBT)
        return found
