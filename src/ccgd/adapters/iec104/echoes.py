"""What a plant's echo points say that it holds."""

import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ccgd.adapters.iec104.reasons import EndedNegatively
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timers import Timers
from ccgd.adapters.iec104.values import agrees
from ccgd.adapters.vocabulary import PlantHandler, ReadBack, Reading
from ccgd.signals import POWER_COMMANDS, Signal


class _Written(NamedTuple):
    value: float
    raw: float
    follows_by_s: float
    """Until then an echo that differs may merely be late."""


class Echoes:
    def __init__(
        self,
        settings: Iec104Plant,
        signals: Mapping[Signal, Iec104Signal],
        handler: PlantHandler,
        take_waiting: Callable[[], bool],
    ) -> None:
        self.exist = any(point.echo is not None for point in signals.values())
        self._grace_s = settings.echo_grace_s
        self._signals = signals
        self._handler = handler
        self._timers = Timers(take_waiting)
        self._readings: dict[Signal, Reading] = {}
        self._written: dict[Signal, _Written] = {}
        """The latest value that may have reached the plant."""
        self._confirmed: set[Signal] = set()
        self._outstanding: set[Signal] = set()
        self._surveyed = False

    def disconnected(self) -> None:
        self._surveyed = False
        self._timers.clear()
        self._readings.clear()
        self._confirmed.clear()

    def restarted(self) -> None:
        self.disconnected()
        self._written = {s: each._replace(follows_by_s=0) for s, each in self._written.items()}

    def writing(self, signal: Signal) -> None:
        self._outstanding.add(signal)

    def wrote(self, signal: Signal, value: float, raw: float, confirmed: bool) -> None:
        self._written[signal] = _Written(value, raw, time.monotonic() + self._grace_s)
        if confirmed and signal != Signal.WATCHDOG:
            self._confirmed.add(signal)
        else:
            self._confirmed.discard(signal)

    def settled(self, signal: Signal) -> None:
        """No write of this signal is outstanding any more."""
        self._outstanding.discard(signal)
        self._report(signal)

    def undone(self, address: int, raw: float) -> bool:
        """Take a negative ACT_TERM. True if the plant was thought to hold that value."""
        for signal in self._confirmed - self._outstanding:
            if self._signals[signal].address == address and self._written[signal].raw == raw:
                self._confirmed.remove(signal)
                self._handler.forgot(signal, EndedNegatively())
                return True
        return False

    def take(self, signal: Signal, reading: Reading) -> bool:
        """True if the echo had another value before."""
        former, self._readings[signal] = self._readings.get(signal), reading
        if former is None or former[:2] != reading[:2]:
            self._handler.echoed(signal, reading)
        self._report(signal)
        return former is not None and former.value != reading.value

    def survey(self) -> None:
        """An interrogation has ended."""
        if not self._surveyed:
            self._surveyed = True
            self._handler.surveyed(self._values(list(self._readings)))

    def report_all(self) -> None:
        if self._surveyed:
            self._handler.read_back(self._values(list(filter(self._watched, self._readings))))

    def _report(self, signal: Signal) -> None:
        if self._surveyed and self._watched(signal) and (values := self._values([signal])):
            self._handler.read_back(values)

    def _watched(self, signal: Signal) -> bool:
        return signal in POWER_COMMANDS or signal in self._written

    def _values(self, signals: list[Signal]) -> ReadBack:
        return {signal: value for signal in signals if (value := self._value(signal)) is not None}

    def _value(self, signal: Signal) -> float | None:
        """An echo that may be late has none yet, and is reported once its time is up."""
        reading, written = self._readings.get(signal), self._written.get(signal)
        if not reading or not reading.good or signal in self._outstanding:
            return None
        if signal == Signal.WATCHDOG:
            return None
        if written is None:
            return reading.value
        if agrees(self._signals[signal], written.raw, reading.value):
            self._timers.cancel(signal)
            return written.value
        left_s = written.follows_by_s - time.monotonic()
        if left_s <= 0:
            return reading.value
        self._timers.set(signal, left_s + 0.001, lambda: self._report(signal))
        return None
