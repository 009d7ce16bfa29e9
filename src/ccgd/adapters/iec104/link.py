"""One IEC 104 plant: its writes, and whether it answers."""

import asyncio
import math
import time
from collections.abc import Callable, Mapping
from typing import Protocol

import structlog

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import values
from ccgd.adapters.iec104.commands import Commands
from ccgd.adapters.iec104.echoes import Echoes
from ccgd.adapters.iec104.monitor import Monitor
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.writes import Write
from ccgd.adapters.reasons import NotConnected, NotInProfile
from ccgd.adapters.vocabulary import Done, Failure, PlantHandler, PointKind, Reading
from ccgd.reason import Reason
from ccgd.signals import Signal, is_own

_CHECK_INTERROGATION_S = 5.0
"""The least time between the interrogations that `check` causes."""
_MAX_WARNINGS = 16
_log = structlog.get_logger()


class Caller(Protocol):
    """What keeps the plant's connection."""

    def hurry(self) -> None: ...


class Pool(Protocol):
    def join(self, link: "Link") -> Caller: ...

    def leave(self, link: "Link") -> None: ...


class Channel(Protocol):
    """The plant's common address on a started connection."""

    commands: Commands
    take_waiting: Callable[[], bool]

    def refresh(self) -> None: ...


class Link:
    """A PlantLink, and the `Plant` of its commands."""

    def __init__(
        self,
        pool: Pool,
        settings: Iec104Plant,
        signals: Mapping[str, Iec104Signal],
        handler: PlantHandler,
        frames: FrameLog,
        own: Mapping[str, PointKind],
    ) -> None:
        self.settings = settings
        self.frames = frames
        self.sector: Channel | None = None
        built_in = {Signal(name): point for name, point in signals.items() if name not in own}
        self.echoes = Echoes(settings, built_in, handler, self.take_waiting)
        self.monitor = Monitor(settings, signals, own, handler, self)
        self._pool = pool
        self._watchdog: asyncio.TimerHandle | None = None
        self._signals = signals
        self._handler = handler
        self._caller: Caller | None = None
        self._up: bool | None = None
        self._writes: dict[str, tuple[Commands, Write]] = {}
        self._checked_s = -math.inf
        self._warned: set[str] = set()

    def misfit(self, signal: str, value: float) -> Reason | None:
        point = self._signals.get(signal)
        return values.misfit(point, value) if point else NotInProfile(signal)

    def write(
        self,
        signal: Signal,
        value: float,
        done: Done,
        urgent: bool = False,
        sent: Callable[[], None] | None = None,
    ) -> None:
        point = self._signals.get(signal)
        body = values.command_body(point, value) if point else NotInProfile(signal)
        if point is None or isinstance(body, Reason) or self.sector is None:
            reason = body if isinstance(body, Reason) else NotConnected()
            asyncio.get_running_loop().call_soon(done, Failure(reason))
            return

        def ended(failure: Failure | None) -> None:
            self._writes.pop(signal, None)
            if write.sent_s is not None and not (failure and failure.refused):
                self.echoes.wrote(signal, value, write.raw, confirmed=failure is None)
            done(failure)
            if signal not in self._writes:
                self.echoes.settled(signal)

        write = Write(self, point, body, ended, urgent, sent)
        self._writes[signal] = self.sector.commands, write
        self.echoes.writing(signal)
        self.sector.commands.add(write)

    def operate(self, name: str, value: float, done: Done, sent: Callable[[], None]) -> None:
        point = self._signals[name]
        body = values.command_body(point, float(not value) if point.invert else value)
        if isinstance(body, Reason) or self.sector is None:
            failure = Failure(body if isinstance(body, Reason) else NotConnected(), refused=True)
            asyncio.get_running_loop().call_soon(done, failure)
            return

        def ended(failure: Failure | None) -> None:
            self._writes.pop(name, None)
            done(failure)

        write = Write(self, point, body, ended, False, sent)
        write.own = True
        self._writes[name] = self.sector.commands, write
        self.sector.commands.add(write)

    def withdraw(self, signal: str) -> None:
        if signal in self._writes:
            commands, write = self._writes[signal]
            if not (write.own and write.sent_s is not None):
                commands.withdraw(write)

    def poll(self) -> None:
        """The plant sends each change by itself."""

    def check(self) -> None:
        asyncio.get_running_loop().call_soon(self.echoes.report_all)
        # Some RTUs give an echo only when they are interrogated.
        now_s = time.monotonic()
        if self.echoes.exist and now_s - self._checked_s >= _CHECK_INTERROGATION_S:
            self._checked_s = now_s
            self.refresh()

    def hurry(self) -> None:
        if self._caller is not None and self.sector is None:
            self._caller.hurry()

    def open(self) -> None:
        self._up = None
        self._caller = self._pool.join(self)
        if Signal.WATCHDOG in self._signals:
            self._feed_watchdog(1)

    def close(self) -> None:
        if self._caller:
            self._caller = None
            if self._watchdog:
                self._watchdog.cancel()
            self._pool.leave(self)
            self._forget()

    def came_up(self, detail: Reason) -> None:
        if not self._up:
            self._up = True
            self.monitor.connected()
            self._handler.link_changed(True, detail)

    def went_down(self, reason: Reason) -> None:
        if self._up is not False:
            self._up = False
            self._forget()
            self._handler.link_changed(False, reason)
        if self.sector is not None:
            self.sector.commands.fail_waiting(reason, self)

    def restarted(self) -> None:
        self.echoes.restarted()
        self._handler.restarted()

    def interrogated(self) -> None:
        self.monitor.surveyed()
        self.echoes.survey()

    def refresh(self) -> None:
        if self.sector is not None:
            self.sector.refresh()

    def take_waiting(self) -> bool:
        return self.sector is not None and self.sector.take_waiting()

    def take_echo(self, signal: str, reading: Reading) -> None:
        changed = not is_own(signal) and self.echoes.take(Signal(signal), reading)
        if reading.good and signal in self._writes:
            commands, write = self._writes[signal]
            if values.agrees(write.point, write.raw, reading.value):
                commands.echoed(write, changed)

    def undone(self, address: int, raw: float) -> bool:
        return self.echoes.undone(address, raw)

    def warn(self, problem: str) -> None:
        """Log each problem once: a plant repeats its faults with every frame."""
        if problem not in self._warned and len(self._warned) < _MAX_WARNINGS:
            self._warned.add(problem)
            plant = f"{self.settings.host}:{self.settings.port}"
            _log.warning("IEC 104 plant misbehaves", plant=plant, problem=problem)

    def _forget(self) -> None:
        self.monitor.disconnected()
        self.echoes.disconnected()

    def _feed_watchdog(self, count: int) -> None:
        due_s = time.monotonic() + self.settings.watchdog_s

        def done(failure: Failure | None) -> None:
            if failure and self._up:
                self.warn(f"watchdog: {failure.reason}")
            if self._caller:
                self._watchdog = asyncio.get_running_loop().call_later(
                    max(0, due_s - time.monotonic()), self._feed_watchdog, count + 1
                )

        value = values.watchdog_value(self._signals[Signal.WATCHDOG], count)
        self.write(Signal.WATCHDOG, value, done)
