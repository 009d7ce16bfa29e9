"""The P and Q of a group, and the P of a programming unit.

Invariant 6: a sum has every quality bit that any of its members has. A member's reading costs the
same however many members there are.
"""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from itertools import compress
from operator import or_

from ccgd.adapters.vocabulary import GOOD, INVALID, Reading
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.site import model
from ccgd.signals import Signal

_UNREAD = Reading(0.0, INVALID, 0)
_WATTS = 1_000_000
"""Whole numbers, so that years of additions leave no error behind."""
_SENSELESS_MW = 1e9


def together(qualities: Iterable[int]) -> int:
    return reduce(or_, qualities, GOOD)


class Qualities(Counter[int]):
    """How many members have each quality."""

    @property
    def together(self) -> int:
        return together(compress(self, self.values()))


class Sum:
    def __init__(self, owner: Addressee, signal: Signal, deadband: float) -> None:
        self._owner, self._signal, self._deadband = owner, signal, deadband
        readings = [plant.readings.get(signal, _UNREAD) for plant in owner.members]
        self._watts = sum(map(_watts, readings))
        self._qualities = Qualities(reading.quality for reading in readings)
        if signal in owner.readings or any(reading is not _UNREAD for reading in readings):
            self._show(again=True)

    def replace(self, before: Reading | None, after: Reading) -> None:
        """One member's reading by its next."""
        before = before or _UNREAD
        self._watts += _watts(after) - _watts(before)
        self._qualities[before.quality] -= 1
        self._qualities[after.quality] += 1
        self._show()

    def _show(self, again: bool = False) -> None:
        """By the gateway's clock, as each member's time tags come from a clock of its own."""
        owner, signal = self._owner, self._signal
        reading = Reading(self._watts / _WATTS, self._qualities.together, owner.context.now.us)
        before = owner.readings.get(signal)
        if before is not None and before[:2] == reading[:2] and not again:
            return
        owner.readings[signal] = reading
        if owner.on_power and signal is Signal.P:
            owner.on_power()
        tell = before is None or before.quality != reading.quality
        if tell or abs(reading.value - owner.reported[signal]) > self._deadband:
            tell, owner.reported[signal] = True, reading.value
        owner.points.publish((owner, signal), reading, tell)
        owner.context.effects.append(fx.Sample(owner.name, signal, reading))


def _watts(reading: Reading) -> int:
    return round(reading.value * _WATTS) if abs(reading.value) < _SENSELESS_MW else 0


def begin_sums(owners: Iterable[Addressee]) -> None:
    """After a change of the site, which has left no plant with any."""
    for owner in owners:
        percent = owner.context.site.station.deadband_percent
        if isinstance(owner.entry, model.Group):
            own = owner.entry.deadband_percent
            signals, percent = [Signal.P, Signal.Q], percent if own is None else own
        elif isinstance(owner.entry, model.ProgrammingUnit):
            signals = [Signal.P]
        else:
            continue
        total_mw = sum(plant.setup.settings.max_power_mw for plant in owner.members)
        for signal in signals:
            total = Sum(owner, signal, total_mw * percent / 100)
            for plant in owner.members:
                plant.sums.setdefault(signal, []).append(total.replace)
