"""Whether an hour of voltage control is heading for state S2 (P.O. 7.4 §10.3)."""

from ccgd.gateway.services import reactive
from ccgd.gateway.site.voltage import VoltageRules
from ccgd.tables.times import HOUR_US

_SAMPLES_IN_HAND = 2
"""Warn while this many more failed samples would still be needed to lose the hour."""


class HourOutlook:
    """Counts the hour's failed samples as the operator would take them."""

    def __init__(self) -> None:
        self.failed = 0
        self._off = 0
        self._slot: tuple[int, int] | None = None

    def at_risk(self, time_us: int, complies: bool | None, rules: VoltageRules) -> bool:
        """Call it often. The first call after each sampling instant is that sample.

        `complies` is None while the mode is off: such a sample is not analysed.
        """
        hour, into_us = divmod(time_us, HOUR_US)
        slot = (hour, into_us * rules.samples_per_hour // HOUR_US)
        if self._slot is not None and slot != self._slot:
            if hour != self._slot[0]:
                self.failed = self._off = 0
            self.failed += complies is False
            self._off += complies is None
        self._slot = slot
        total = rules.samples_per_hour - self._off
        if not reactive.is_s1(total - self.failed, total, rules):
            return True
        to_come = min(_SAMPLES_IN_HAND, rules.samples_per_hour - 1 - slot[1])
        could_lose = not reactive.is_s1(total - self.failed - to_come, total, rules)
        return could_lose and complies is False
