"""What a plant's points mean: measurements, own signals, its heartbeat and its echoes."""

import math
import time
from collections.abc import Mapping
from functools import partial
from typing import Protocol

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.asdu import Layout
from ccgd.adapters.iec104.buffered import EventOrder
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timers import Timers
from ccgd.adapters.iec104.timetag import read_tag
from ccgd.adapters.iec104.values import scaled
from ccgd.adapters.own import as_kind
from ccgd.adapters.vocabulary import (
    COMMAND_KINDS,
    INVALID,
    NOT_TOPICAL,
    PlantHandler,
    PointKind,
    Reading,
)
from ccgd.signals import MEASUREMENTS, Signal, signal_named
from ccgd.utc import now_us

_MISSED_COUNTS = 3
"""A counter that so many counter interrogations have not brought is no longer topical."""


class Reader(Protocol):
    """The link, as its monitor sees it."""

    def take_echo(self, signal: str, reading: Reading) -> None: ...

    def take_waiting(self) -> bool: ...

    def refresh(self) -> None: ...

    def warn(self, problem: str) -> None: ...


def watched_address(signal: str, point: Iec104Signal, kind: PointKind | None = None) -> int | None:
    """Where the plant shows this signal. Only an own signal has a `kind`."""
    is_read = kind not in COMMAND_KINDS if kind else signal in (*MEASUREMENTS, Signal.HEARTBEAT)
    return point.address if is_read else point.echo


def own_value(
    kind: PointKind, point: Iec104Signal, came_as: str, element: bytes
) -> tuple[float, int]:
    """With its quality. A double point that is neither off nor on is good as a double state."""
    raw, quality = asdu.read_point(came_as, element)
    if is_double := came_as == "double" and kind is PointKind.DOUBLE_STATE:
        raw, quality = element[0] & 3, element[0] & asdu.POINT_QUALITY
    elif came_as == "counter" and kind is PointKind.COUNTER:
        raw %= 2**32
    if not math.isfinite(value := scaled(point, raw)):
        return 0.0, quality | INVALID
    return as_kind(kind, value, point.invert, is_double), quality


class Monitor:
    """Outlives connections, but keeps no value from one to the next except the last beat."""

    def __init__(
        self,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        own: Mapping[str, PointKind],
        handler: PlantHandler,
        link: Reader,
    ) -> None:
        self._settings = settings
        self._signals = signals
        self._handler = handler
        self._link = link
        self._observed = {name: kind for name, kind in own.items() if kind not in COMMAND_KINDS}
        self.has_counters = any(point.type == "counter" for point in signals.values())
        self.addresses: dict[int, list[str]] = {}
        for signal, point in signals.items():
            if (address := watched_address(signal, point, own.get(signal))) is not None:
                self.addresses.setdefault(address, []).append(signal_named(signal) or signal)
        self._measured: dict[str, Reading] = {}
        self._order = EventOrder()
        self._timers = Timers(link.take_waiting)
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
        is_past = False
        # A counter's tag is of its freeze, however long ago.
        if tag_us is None or interrogated or layout.kind == "counter":
            self._order.present(address, arrived_us)
        else:
            is_past = not self._may_be_live(address, tag_us, arrived_us)
        raw, raw_quality = asdu.read_point(layout.kind, element)
        for signal in self.addresses[address]:
            point, kind = self._signals[signal], self._observed.get(signal)
            if is_past and not kind:
                continue
            is_read = bool(kind) or signal in MEASUREMENTS
            if layout.kind != point.type and not _may_stand_in(signal, point, layout.kind, is_read):
                self._link.warn(f"point {address} is {layout.kind}, but {signal} is {point.type}")
                continue
            value, quality = scaled(point, raw), raw_quality
            if kind:
                value, quality = own_value(kind, point, layout.kind, element)
            elif not math.isfinite(value):
                value, quality = 0.0, quality | INVALID
            if tag_us is None:
                reading = Reading(value, quality, arrived_us, False, layout.tagged)
            else:
                reading = Reading(value, quality, tag_us, True, False, arrived_us)
            if is_past:
                self._handler.observed(signal, reading, past=True)
            elif is_read:
                self._measured[signal] = reading
                self._report(signal, reading)
                if layout.kind == "counter":
                    life_s = _MISSED_COUNTS * self._settings.counter_interrogation_s
                    self._timers.set(signal, life_s, partial(self._outdate, signal))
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

    def _outdate(self, name: str) -> None:
        value, quality = self._measured[name][:2]
        self._measured[name] = Reading(value, quality | NOT_TOPICAL, now_us())
        self._report(name, self._measured[name])

    def _report(self, signal: str, reading: Reading) -> None:
        if self._frozen:
            reading = reading._replace(quality=reading.quality | NOT_TOPICAL)
        if isinstance(signal, Signal):
            self._handler.measured(signal, reading)
        else:
            self._handler.observed(signal, reading)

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


def _may_stand_in(signal: str, point: Iec104Signal, kind: str, is_read: bool) -> bool:
    """Whether a point of another type still says what the profile means.

    A scaled value read as a normalised one would be wrong 32,768 times over.
    """
    if signal == Signal.HEARTBEAT or (kind in asdu.SWITCHES and point.type in asdu.SWITCHES):
        return True
    return not is_read and kind == "float" and point.type != "normalised"
