"""One Modbus plant: its readings, its writes, and whether it answers."""

import asyncio
import math
from collections.abc import Callable, Mapping
from functools import partial
from time import monotonic
from typing import Protocol

from ccgd.adapters.backoff import Backoff
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.modbus import reasons, values
from ccgd.adapters.modbus.blocks import Found, blocks_of, value_in
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.connection import Connection
from ccgd.adapters.modbus.footprint import used_spans
from ccgd.adapters.modbus.own import OwnWriter, own_blocks, own_value, trespass
from ccgd.adapters.modbus.polling import Polling
from ccgd.adapters.modbus.read_back import ReadBacks
from ccgd.adapters.modbus.reading import Reader, ReaderInTurn, Wanted
from ccgd.adapters.modbus.settings import WRITABLE_TABLES, ModbusPlant, Register
from ccgd.adapters.modbus.sunspec import Discovery, discover, first_reads
from ccgd.adapters.modbus.unit import Silent, Unit
from ccgd.adapters.modbus.values import Unusable
from ccgd.adapters.modbus.writing import Writer
from ccgd.adapters.reasons import NotInProfile
from ccgd.adapters.vocabulary import (
    COMMAND_KINDS,
    GOOD,
    INVALID,
    NOT_TOPICAL,
    Done,
    Failure,
    PlantHandler,
    PointKind,
    Reading,
)
from ccgd.reason import Reason
from ccgd.signals import MEASUREMENTS, Signal, is_own
from ccgd.utc import now_us

_POLLED = (Signal.HEARTBEAT, *MEASUREMENTS)
_REDISCOVERY_S = 30.0
_UNSURE_REDISCOVERY_S = 0.5


class Pool(Protocol):
    tasks: LinkTasks

    def join(self, unit: Unit) -> Connection: ...

    def leave(self, unit: Unit) -> None: ...


class Link:
    def __init__(
        self,
        pool: Pool,
        settings: ModbusPlant,
        signals: Mapping[str, Register],
        handler: PlantHandler,
        frames: FrameLog,
        rated_mw: float,
        own: Mapping[str, PointKind],
    ) -> None:
        self._pool = pool
        self._settings = settings
        self._profile = signals
        self._observed = {name: kind for name, kind in own.items() if kind not in COMMAND_KINDS}
        self._handler = handler
        readable = {n: r for n, r in signals.items() if own.get(n) not in COMMAND_KINDS}
        self._unit = Unit(settings, frames, self._unit_changed, first_reads(readable))
        self._own_writer = OwnWriter(self._unit)
        self._backoff = Backoff()
        self._connection: Connection | None = None
        self._writer = Writer(self._unit, rated_mw, handler.forgot, self.check, handler.may_repeat)
        self._read_backs: ReadBacks | None = None
        self._reader: Reader | None = None
        self._own_reader: Reader | None = None
        self._polling: Polling | None = None
        self._up: bool | None = None
        self._own_unsought: dict[str, Reason] = {
            name: reasons.SunspecMapUnread(reasons.UnitNotYetReached())
            for name in own
            if signals[name].sunspec
        }
        """Own SunSpec points are looked for once the link is up, so no order waits for them."""
        self._sought_first = {n: r for n, r in signals.items() if n not in self._own_unsought}
        self._discovers = any(register.sunspec for register in self._sought_first.values())
        self._use(Discovery({n: r for n, r in signals.items() if not r.sunspec}, {}))
        self._beat: bytes | None = None
        self._beat_s: float | None = None

    def misfit(self, signal: str, value: float) -> Reason | None:
        if signal not in self._profile:
            return NotInProfile(signal)
        if register := self._map.signals.get(signal):
            factor = self._read_backs.factors.get(signal) if self._read_backs else None
            return values.misfit(register, value, factor)
        return None if self._map.unsure(signal) else self._map.missing.get(signal)

    def write(
        self,
        signal: Signal,
        value: float,
        done: Done,
        urgent: bool = False,
        sent: Callable[[], None] | None = None,
    ) -> None:
        register = self._map.signals.get(signal)
        if self._up and register and register.table in WRITABLE_TABLES:
            self._writer.write(signal, register, value, done, urgent, sent)
            return
        problem = self.misfit(signal, value) or self._map.missing.get(signal)
        failure = Failure(problem or reasons.UnitDown(self._unit.why_silent))
        asyncio.get_running_loop().call_soon(done, failure)

    def operate(self, name: str, value: float, done: Done, sent: Callable[[], None]) -> None:
        register, problem = self._map.signals.get(name), self._map.missing.get(name)
        if self._up and self._connection and register:
            bus = self._connection.bus
            if not (problem := trespass(bus, self._unit, register)):
                self._own_writer.write(bus, name, register, value, done, sent)
                return
        failure = Failure(problem or reasons.UnitDown(self._unit.why_silent), refused=True)
        asyncio.get_running_loop().call_soon(done, failure)

    def withdraw(self, signal: str) -> None:
        if is_own(signal):
            self._own_writer.withdraw(signal)
        else:
            self._writer.withdraw(Signal(signal))

    def check(self) -> None:
        if self._read_backs:
            self._read_backs.read(afresh=True)

    def poll(self) -> None:
        self._poll()

    def hurry(self) -> None:
        if self._connection and not self._unit.answering:
            self._backoff.hurry()
            self._connection.hurry()
            self._pool.tasks.hurry(self)
            self._connection.bus.hurry(self._unit)

    def open(self) -> None:
        self._connection = self._pool.join(self._unit)
        self._pool.tasks.start_in_turn(self, partial(self._reach, self._connection.bus, False))

    def close(self) -> None:
        if self._connection:
            self._connection = self._up = None
            self._pool.tasks.cancel(self)
            self._stop()
            self._pool.leave(self._unit)

    def _unit_changed(self, answering: bool, detail: Reason) -> None:
        if self._connection is None:
            return
        if not answering:
            if self._polling:
                self._pool.tasks.start(self, partial(self._reach, self._connection.bus, True))
            self._stop()
            if self._up is not False:
                self._up = False
                self._handler.link_changed(False, detail)
            return
        self._backoff.reset()
        self._connection.backoff.reset()
        if not self._discovers:
            self._come_up(self._connection.bus)

    def _come_up(self, bus: Bus) -> None:
        signals = self._map.signals
        self._writer.open(bus, signals)
        self._read_backs = ReadBacks(bus, self._unit, signals, self._writer, self._handler)
        self._up = True
        lacks = tuple(dict.fromkeys(why for n, why in self._map.missing.items() if not is_own(n)))
        detail = reasons.UnitAnsweringWithout(lacks) if lacks else reasons.UnitAnswering()
        self._handler.link_changed(True, detail)

    def _stop(self) -> None:
        self._writer.close()
        self._reader = self._own_reader = None
        if self._polling:
            self._polling.stop()
            self._polling = None
        if self._read_backs:
            self._read_backs.close()
            self._read_backs = None

    async def _reach(self, bus: Bus, was_lost: bool) -> None:
        while True:
            # A lost connection has a back-off of its own.
            if was_lost and bus.connected:
                await self._backoff.wait()
            try:
                return await self._begin(bus)
            except Silent:
                was_lost = True
            except Exception as error:
                bus.fault(self._unit, error)
                raise

    async def _begin(self, bus: Bus) -> None:
        """Wait for the plant to answer, survey it, and set its polling going. Raises Silent."""
        unit = self._unit
        await bus.reach(unit)
        if self._discovers:
            self._use(await discover(self._sought_first, partial(bus.read, unit)))
            self._come_up(bus)
        if self._own_unsought:
            first = {n: r for n, r in self._map.signals.items() if n in self._sought_first}
            self._use(Discovery(first, self._map.missing | self._own_unsought))
        read_backs = self._read_backs
        assert read_backs

        def survey() -> None:
            read_backs.survey()
            self._poll_own()

        self._plan_readers(bus)
        self._poll(survey)
        if not unit.answering:
            raise Silent(unit.why_silent)
        tasks = self._pool.tasks
        search = partial(tasks.start, self, partial(self._search_again, bus))
        self._polling = Polling(
            tasks.background, bus, unit, self._poll_all, read_backs.read, search
        )
        self._polling.resume(self._next_search_s())

    # SunSpec

    def _use(self, found: Discovery) -> None:
        self._map = found
        services = [name for name in self._profile if not is_own(name)]
        spans = [s for n in services if n in found.signals for s in used_spans(found.signals[n])]
        is_sure = all(
            name in found.signals or (name in found.missing and not found.unsure(name))
            for name in services
        )
        self._unit.reserved = spans if is_sure else None

    def _next_search_s(self) -> float:
        if any(map(self._map.unsure, self._map.missing)):
            return monotonic() + _UNSURE_REDISCOVERY_S
        return monotonic() + _REDISCOVERY_S if self._map.missing else math.inf

    async def _search_again(self, bus: Bus) -> None:
        """A device that was still starting may have more to show now. A loss cancels this."""
        missing = {name: self._profile[name] for name in self._map.missing}
        try:
            found = await discover(missing, partial(bus.read, self._unit))
            self._use(Discovery(self._map.signals | found.signals, found.missing))
            assert self._polling and self._read_backs
            self._polling.resume(self._next_search_s())
            if found.signals:
                self._plan_readers(bus)
                self._read_backs.plan(self._map.signals)
                self._read_backs.read(afresh=True)
        except Exception as error:
            bus.fault(self._unit, error)
            raise

    # Measurements

    def _plan_readers(self, bus: Bus) -> None:
        """Own signals are read apart, so that a wrong address among them never costs a P."""
        signals, unit = self._map.signals, self._unit
        wanted: Wanted = {name: blocks_of(signals[name]) for name in _POLLED if name in signals}
        own = {name: own_blocks(signals[name]) for name in self._observed if name in signals}
        self._own_reader = ReaderInTurn(bus, unit, own, self._polled) if self._observed else None
        self._reader = Reader(bus, unit, wanted, self._polled)

    def _poll_all(self) -> None:
        self._poll()
        self._poll_own()

    def _poll_own(self) -> None:
        if reader := self._own_reader:
            for name in self._observed.keys() & self._map.missing.keys():
                self._handler.observed(name, Reading(0.0, INVALID, now_us()))
            reader.read()

    def _poll(self, ended: Callable[[], None] | None = None) -> None:
        if reader := self._reader:
            for name in MEASUREMENTS if self._map.missing else ():
                if name in self._map.missing:
                    self._handler.measured(name, Reading(0.0, INVALID, now_us()))
            reader.read(ended)

    def _polled(self, signal: str, found: Found) -> None:
        register, kind = self._map.signals[signal], self._observed.get(signal)
        if signal == Signal.HEARTBEAT:
            beat = found[values.span_of(register)]
            if isinstance(beat, bytes) and beat != self._beat:
                self._beat, self._beat_s = beat, monotonic()
            return
        quality = NOT_TOPICAL if self._frozen() else GOOD
        try:
            value = own_value(kind, register, found) if kind else value_in(register, found)
            reading = Reading(value, quality, now_us())
        except Unusable:
            reading = Reading(0.0, INVALID, now_us())
        if isinstance(signal, Signal):
            self._handler.measured(signal, reading)
        else:
            self._handler.observed(signal, reading)

    def _frozen(self) -> bool:
        """A heartbeat that cannot be read has stopped, and reconnecting does not restart it."""
        if Signal.HEARTBEAT not in self._profile:
            return False
        now_s = monotonic()
        if self._beat_s is None:
            self._beat_s = now_s
        return now_s - self._beat_s > self._settings.heartbeat_s
