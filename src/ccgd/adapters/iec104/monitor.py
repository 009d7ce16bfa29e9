"""What a plant's points mean: measurements, its heartbeat, and the echoes of commands."""

import asyncio
import math
import time
from collections.abc import Callable, Mapping

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.asdu import Layout
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.timetag import read_tag
from ccgd.adapters.iec104.values import scaled
from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, PlantHandler, Reading
from ccgd.utc import now_us

MEASUREMENTS = ("p", "q", "u")
HEARTBEAT = "heartbeat"
_ECHO_TOLERANCE = 1e-4
"""Relative: a plant's own arithmetic may change a float's last digits."""


class Monitor:
    """Outlives connections, but keeps no value from one to the next except the last beat."""

    def __init__(
        self,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        handler: PlantHandler,
        warn: Callable[[str], None],
    ) -> None:
        self._settings = settings
        self._signals = signals
        self._handler = handler
        self._warn = warn
        self._names: dict[int, list[str]] = {}
        for name, signal in signals.items():
            address = signal.address if name in (*MEASUREMENTS, HEARTBEAT) else signal.echo
            if address is not None:
                self._names.setdefault(address, []).append(name)
        self._measured: dict[str, Reading] = {}
        self._echoes: dict[str, Reading] = {}
        self._held: dict[str, float] = {}
        """The raw value that the plant last confirmed, by signal."""
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._beat: float | None = None
        self._beat_s = 0.0
        self._frozen = False

    def connected(self) -> None:
        if HEARTBEAT in self._signals and not self._frozen:
            self._beat_s = time.monotonic()
            self._watch_heartbeat()

    def disconnected(self) -> None:
        self._cancel(HEARTBEAT)
        self._measured.clear()
        self._forget_commands()

    def restarted(self) -> None:
        self._forget_commands()
        self._handler.restarted()

    def take(self, layout: Layout, address: int, element: bytes, arrived_us: int) -> None:
        for name in self._names.get(address, ()):
            signal = self._signals[name]
            if layout.kind != signal.type and not _may_stand_in(name, signal, layout.kind):
                self._warn(f"point {address} is {layout.kind}, but {name} is {signal.type}")
                continue
            reading = self._reading(signal, layout, element, arrived_us)
            if name in MEASUREMENTS:
                self._measured[name] = reading
                self._report(name, reading)
            elif name == HEARTBEAT:
                self._take_beat(reading)
            else:
                self._take_echo(name, reading)

    def writing(self, name: str) -> None:
        """Until the plant confirms this write, what it ought to hold is unknown."""
        self._held.pop(name, None)
        self._cancel(name)

    def confirmed(self, name: str, raw: float) -> None:
        self._held[name] = raw
        self._compare_echo(name)

    def undone(self, address: int, raw: float) -> bool:
        """True if that is the value which the plant was thought to hold."""
        for name, held in self._held.items():
            if self._signals[name].address == address and held == raw:
                self._forgot(name, "the plant confirmed it, then ended it negatively")
                return True
        return False

    def _forget_commands(self) -> None:
        self._echoes.clear()
        for name in list(self._held):
            self.writing(name)

    def _reading(
        self, signal: Iec104Signal, layout: Layout, element: bytes, arrived_us: int
    ) -> Reading:
        raw, quality = asdu.read_point(layout.kind, element)
        value = scaled(signal, raw)
        if not math.isfinite(value):
            value, quality = 0.0, quality | INVALID
        tag_us = read_tag(element, self._settings.time_zone) if layout.tagged else None
        if tag_us is None:
            return Reading(value, quality, arrived_us, time_invalid=layout.tagged)
        return Reading(value, quality, tag_us, tagged=True)

    def _report(self, name: str, reading: Reading) -> None:
        if self._frozen:
            reading = reading._replace(quality=reading.quality | NOT_TOPICAL)
        self._handler.measured(name, reading)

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
            self._later(HEARTBEAT, left_s, self._watch_heartbeat)
        else:
            self._freeze(True)

    def _freeze(self, frozen: bool) -> None:
        self._frozen = frozen
        for name, reading in list(self._measured.items()):
            self._report(name, Reading(reading.value, reading.quality, now_us()))

    def _take_echo(self, name: str, reading: Reading) -> None:
        former = self._echoes.get(name)
        self._echoes[name] = reading
        if former is None or (former.value, former.quality) != (reading.value, reading.quality):
            self._compare_echo(name)
            self._handler.echoed(name, reading)

    def _compare_echo(self, name: str) -> None:
        if not self._echo_differs(name):
            self._cancel(name)
        elif name not in self._timers:
            self._later(name, self._settings.echo_grace_s, lambda: self._echo_lost(name))

    def _echo_differs(self, name: str) -> bool:
        echo, signal = self._echoes.get(name), self._signals[name]
        if echo is None or not echo.good or name not in self._held:
            return False
        count = abs(signal.scale) / asdu.NORMALISED_ONE if signal.type == "normalised" else 1e-9
        held = scaled(signal, self._held[name])
        return not math.isclose(echo.value, held, rel_tol=_ECHO_TOLERANCE, abs_tol=count)

    def _echo_lost(self, name: str) -> None:
        held = scaled(self._signals[name], self._held[name])
        self._forgot(name, f"its echo is {self._echoes[name].value:g}, not {held:g}")

    def _forgot(self, name: str, detail: str) -> None:
        self.writing(name)
        self._handler.forgot(name, detail)

    def _later(self, name: str, delay_s: float, action: Callable[[], None]) -> None:
        self._cancel(name)
        self._timers[name] = asyncio.get_running_loop().call_later(delay_s, action)

    def _cancel(self, name: str) -> None:
        if timer := self._timers.pop(name, None):
            timer.cancel()


def _may_stand_in(name: str, signal: Iec104Signal, kind: str) -> bool:
    """Whether a point of another type still says what the profile means.

    A scaled value read as a normalised one would be wrong 32,768 times over.
    """
    if name == HEARTBEAT or (kind in asdu.SWITCHES and signal.type in asdu.SWITCHES):
        return True
    return name not in MEASUREMENTS and kind == "float" and signal.type != "normalised"
