"""Gathers samples in memory, gives each its time, and knows which stretches they cover."""

from dataclasses import dataclass

from ccgd.adapters.vocabulary import INVALID, OVERFLOW, Reading
from ccgd.gateway.journal.history_store import Delivery
from ccgd.gateway.journal.samples import DAY_US, GROUP_SIZE, SAMPLE
from ccgd.utc import now_us

TAG_TOLERANCE_US = 2_000_000
"""The oldest time tag believed. A plant's slow clock must not make its response look early."""
LONGEST_WAIT_US = 15_000_000
"""Of a reading on a busy machine. An RTU that goes unacknowledged for longer hangs up."""
# A sample later than this into the next day shows a jump of the clock, not the passing of midnight.
_MIDNIGHT_US = 60_000_000
_LARGEST_FLOAT32 = 3.4e38


@dataclass(slots=True)
class _Series:
    number: int
    time_us: int = 0
    value: float = 0.0
    quality: int = INVALID


class Spans:
    def __init__(self) -> None:
        self.waiting = 0
        """How many samples have not been taken yet."""
        self._series: dict[str, dict[str, _Series]] = {}
        self._names: list[tuple[str, str]] = []
        self._groups: list[bytearray] = []
        self._ended: list[Delivery] = []
        self._number = 0
        self._start_us = self._end_us = self._midnight_us = 0
        self._begin(now_us())

    def add(self, plant: str, signal: str, reading: Reading) -> None:
        value, quality, time_us = reading[:3]
        arrived_us = (reading.arrived_us or now_us()) if reading.tagged else time_us
        # One that has waited in the background since before this span shows no jump of the clock.
        has_waited = arrived_us < self._start_us <= now_us()
        if not has_waited:
            self.reach(arrived_us)
        try:
            series = self._series[plant][signal]
        except KeyError:
            series = self._introduce(plant, signal)
        if not max(series.time_us, arrived_us - TAG_TOLERANCE_US) <= time_us <= arrived_us:
            time_us = max(arrived_us, series.time_us)
        if not abs(value) < _LARGEST_FLOAT32:
            value, quality = 0.0, quality | OVERFLOW
        series.time_us, series.value, series.quality = time_us, value, quality
        self._groups[series.number // GROUP_SIZE] += SAMPLE.pack(
            time_us, value, quality, series.number
        )
        self.waiting += 1

    def signals(self, plant: str) -> list[str]:
        return list(self._series.get(plant, ()))

    def reach(self, time_us: int) -> None:
        """The gateway was recording at this time."""
        if time_us >= self._midnight_us:
            if time_us < self._midnight_us + _MIDNIGHT_US:
                self._end_us = self._midnight_us
                self.restart(self._midnight_us)
            else:
                self.restart(time_us)
        elif time_us < self._start_us - TAG_TOLERANCE_US:
            self.restart(time_us)
        if time_us > self._end_us:
            self._end_us = time_us

    def restart(self, time_us: int) -> None:
        """End the span where it has reached, and begin another."""
        self._ended.append(self._deliver(last=True))
        self._begin(time_us)

    def skip_from(self, time_us: int) -> None:
        """Nothing was recorded from then until now."""
        self._end_us = max(self._start_us, min(self._end_us, time_us))
        self.restart(now_us())

    def abandon(self) -> None:
        """Drop what is waiting. The time since the last delivery is then not covered."""
        self._ended.clear()
        self._groups = [bytearray() for _ in self._groups]
        self.waiting = 0
        self._begin(now_us())

    def take(self, last: bool = False) -> list[Delivery]:
        deliveries, self._ended = [*self._ended, self._deliver(last)], []
        self.waiting = 0
        return [delivery for delivery in deliveries if delivery.names]

    def _deliver(self, last: bool) -> Delivery:
        groups, self._groups = self._groups, [bytearray() for _ in self._groups]
        return Delivery(self._number, self._start_us, self._end_us, self._names[:], groups, last)

    def _begin(self, time_us: int) -> None:
        """Start a span with the values in force."""
        self._number += 1
        self._start_us = self._end_us = time_us
        self._midnight_us = (time_us // DAY_US + 1) * DAY_US
        for signals in self._series.values():
            for series in signals.values():
                series.time_us = time_us
                sample = SAMPLE.pack(time_us, series.value, series.quality, series.number)
                self._groups[series.number // GROUP_SIZE] += sample
        self.waiting += len(self._names)

    def _introduce(self, plant: str, signal: str) -> _Series:
        series = _Series(len(self._names), self._start_us)
        self._series.setdefault(plant, {})[signal] = series
        self._names.append((plant, signal))
        if series.number % GROUP_SIZE == 0:
            self._groups.append(bytearray())
        return series
