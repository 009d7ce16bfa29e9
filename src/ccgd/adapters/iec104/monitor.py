"""What a plant's points mean: measurements, its heartbeat, and the echoes of commands."""

import math
import time
from collections.abc import Mapping
from typing import Protocol

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.asdu import Layout
from ccgd.adapters.iec104.buffered import EventOrder
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timers import Timers
from ccgd.adapters.iec104.timetag import read_tag
from ccgd.adapters.iec104.values import scaled
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, PlantHandler, Reading
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.utc import now_us


class Reader(Protocol):
    """The link, as its monitor sees it."""

    def take_echo(self, signal: Signal, reading: Reading) -> None: ...

    def refresh(self) -> None: ...

    def warn(self, problem: str) -> None: ...


def watched_address(signal: Signal, point: Iec104Signal) -> int | None:
    """Where the plant shows this signal."""
    return point.address if signal in (*MEASUREMENTS, Signal.HEARTBEAT) else point.echo


class Monitor:
    """Outlives connections, but keeps no value from one to the next except the last beat."""

    def __init__(
        self,
        settings: Iec104Plant,
        signals: Mapping[Signal, Iec104Signal],
        handler: PlantHandler,
        link: Reader,
    ) -> None:
        self._settings = settings
        self._signals = signals
        self._handler = handler
        self._link = link
        self.addresses: dict[int, list[Signal]] = {}
        for signal, point in signals.items():
            if (address := watched_address(signal, point)) is not None:
                self.addresses.setdefault(address, []).append(signal)
        self._measured: dict[Signal, Reading] = {}
        self._order = EventOrder()
        self._timers = Timers()
        self._beat: float | None = None
        self._beat_s = 0.0
        self._frozen = False

    def connected(self) -> None:
        self._order.connected(now_us())
        if Signal.HEARTBEAT in self._signals and not self._frozen:
            self._beat_s = time.monotonic()
            self._watch_heartbeat()

    def surveyed(self) -> None:
        self._order.surveyed()

    def disconnected(self) -> None:
        self._timers.clear()
        self._measured.clear()

    def take(
        self, layout: Layout, address: int, element: bytes, arrived_us: int, interrogated: bool
    ) -> None:
        tag_us = read_tag(element, self._settings.time_zone, arrived_us) if layout.tagged else None
        if tag_us is None or interrogated:
            self._order.present(address, arrived_us)
        elif not self._may_be_live(address, tag_us, arrived_us):
            return
        raw, raw_quality = asdu.read_point(layout.kind, element)
        for signal in self.addresses[address]:
            point = self._signals[signal]
            if layout.kind != point.type and not _may_stand_in(signal, point, layout.kind):
                self._link.warn(f"point {address} is {layout.kind}, but {signal} is {point.type}")
                continue
            value, quality = scaled(point, raw), raw_quality
            if not math.isfinite(value):
                value, quality = 0.0, quality | INVALID
            if tag_us is None:
                reading = Reading(value, quality, arrived_us, time_invalid=layout.tagged)
            else:
                reading = Reading(value, quality, tag_us, tagged=True)
            if signal in MEASUREMENTS:
                self._measured[signal] = reading
                self._report(signal, reading)
            elif signal == Signal.HEARTBEAT:
                self._take_beat(reading)
            else:
                self._link.take_echo(signal, reading)

    def _may_be_live(self, address: int, tag_us: int, arrived_us: int) -> bool:
        """Where an event may have been misjudged, an interrogation brings the present value."""
        ahead = self._order.is_ahead(tag_us, arrived_us)
        old = self._order.is_old(address, tag_us, arrived_us)
        if ahead or old:
            self._link.refresh()
        return not old

    def _report(self, signal: Signal, reading: Reading) -> None:
        if self._frozen:
            reading = reading._replace(quality=reading.quality | NOT_TOPICAL)
        self._handler.measured(signal, reading)

    def _take_beat(self, reading: Reading) -> None:
        if not reading.good:
            return
        former, self._beat = self._beat, reading.value
        if former is not None and former != reading.value:
            self._beat_s = time.monotonic()
            if self._frozen:
                self._freeze(False)
                self._watch_heartbeat()

    def _watch_heartbeat(self) -> None:
        left_s = self._beat_s + self._settings.heartbeat_s - time.monotonic()
        if left_s > 0:
            self._timers.set(Signal.HEARTBEAT, left_s, self._watch_heartbeat)
        else:
            self._freeze(True)

    def _freeze(self, frozen: bool) -> None:
        self._frozen = frozen
        for signal, reading in list(self._measured.items()):
            self._report(signal, Reading(reading.value, reading.quality, now_us()))


def _may_stand_in(signal: Signal, point: Iec104Signal, kind: str) -> bool:
    """Whether a point of another type still says what the profile means.

    A scaled value read as a normalised one would be wrong 32,768 times over.
    """
    if signal == Signal.HEARTBEAT or (kind in asdu.SWITCHES and point.type in asdu.SWITCHES):
        return True
    return signal not in MEASUREMENTS and kind == "float" and point.type != "normalised"
