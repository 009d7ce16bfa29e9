"""One Modbus plant: its readings, its writes, and whether it answers."""

import asyncio
import math
import random
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from time import monotonic

from ccgd.adapters.backoff import Backoff
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus import values
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.connection import Connection
from ccgd.adapters.modbus.pdu import Outcome, Span, read_request
from ccgd.adapters.modbus.reading import Reader, factor_in, value_in
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.modbus.sunspec import Discovery, discover
from ccgd.adapters.modbus.unit import Silent, Unit
from ccgd.adapters.modbus.writing import Writer
from ccgd.adapters.vocabulary import GOOD, INVALID, NOT_TOPICAL, Done, PlantHandler, Reading
from ccgd.utc import now_us

MEASURED = ("p", "q", "u")
POLLED = (*MEASURED, "heartbeat")
_LONGEST_QUIET_S = 1.5
"""A unit that has not been heard for this long is asked something, to find out if it is there."""
_REDISCOVERY_S = 30.0
_EARLY_S = 0.002  # timers may fire that much too soon
_TICK_S = 0.02
"""Links wake on these marks, since waking the process costs more than a poll does."""


class Link:
    def __init__(
        self,
        seat: Callable[[Unit], AbstractContextManager[Connection]],
        settings: ModbusPlant,
        signals: Mapping[str, Register],
        handler: PlantHandler,
        frames: FrameLog,
        rated_mw: float,
    ) -> None:
        self._seat = seat
        self._settings = settings
        self._profile = signals
        self._handler = handler
        self._rated_mw = rated_mw
        self._unit = Unit(settings, frames, self._unit_changed)
        self._backoff = Backoff()
        self._connection: Connection | None = None
        self._writer: Writer | None = None
        self._up: bool | None = None
        self._discovers = any(register.sunspec for register in signals.values())
        self._map = Discovery(
            {name: each for name, each in signals.items() if not each.sunspec}, {}
        )
        self._factors: dict[str, float] = {}
        self._beat: Outcome | None = None
        self._beat_s: float | None = None

    def misfit(self, signal: str, value: float) -> str | None:
        register = self._map.signals.get(signal)
        if register is None:
            if signal in self._profile:
                return self._map.missing.get(signal)
            return f"the profile has no {signal}"
        if register.table not in ("coil", "holding"):
            return f"the {register.table} table cannot be written"
        factor = 1.0 if register.scale_factor is None else self._factors.get(signal)
        if factor is None:
            return None  # Until the device has told its scale, the write itself finds out.
        try:
            values.encode(register, value, factor)
        except ValueError as error:
            return str(error)
        return None

    def write(self, signal: str, value: float, done: Done, urgent: bool = False) -> None:
        if self._writer and signal in self._map.signals:
            self._writer.write(signal, value, done, urgent)
        else:
            problem = self.misfit(signal, value) or f"the link is down: {self._unit.why_silent}"
            asyncio.get_running_loop().call_soon(done, problem)

    def expedite(self, signal: str) -> None:
        if self._writer:
            self._writer.expedite(signal)

    def hurry(self) -> None:
        if self._connection and not self._unit.answering:
            self._backoff.hurry()
            self._connection.backoff.hurry()
            self._connection.bus.hurry(self._unit)

    async def run(self) -> None:
        with self._seat(self._unit) as connection:
            self._connection = connection
            try:
                while True:
                    with suppress(Silent):
                        await self._serve(connection.bus)
                    # A lost connection has a back-off of its own.
                    if connection.bus.connected:
                        await self._backoff.wait()
            finally:
                self._connection = self._up = None
                self._stop_writing()

    def _unit_changed(self, answering: bool, detail: str) -> None:
        if self._connection is None:
            return
        if not answering:
            self._stop_writing()
            if self._up is not False:
                self._up = False
                self._handler.link_changed(False, detail)
            return
        self._backoff.reset()
        self._connection.backoff.reset()
        if not self._discovers:
            self._come_up(self._connection.bus, detail)

    def _come_up(self, bus: Bus, detail: str) -> None:
        self._writer = Writer(
            bus, self._unit, self._map.signals, self._handler.forgot, self._rated_mw
        )
        self._up = True
        self._handler.link_changed(True, detail)

    def _stop_writing(self) -> None:
        if self._writer:
            self._writer.close()
            self._writer = None

    async def _serve(self, bus: Bus) -> None:
        """Read the plant for as long as it answers. Raises Silent."""
        unit, settings = self._unit, self._settings
        if self._discovers:
            self._map = await self._discover(bus)
            self._come_up(bus, "; ".join(["answering", *dict.fromkeys(self._map.missing.values())]))
        reader = self._plan()
        await self._poll(bus, reader)
        await self._learn_factors(bus)
        # A random phase keeps plants that connected together from being polled together.
        poll_s = monotonic() + settings.poll_s * random.random()
        read_back_s = monotonic() + settings.read_back_s * random.random()
        search_s = monotonic() + _REDISCOVERY_S if self._map.missing else math.inf
        while True:
            now_s = monotonic()
            ping_s = unit.heard_s + _LONGEST_QUIET_S
            due_s = min(poll_s, read_back_s, search_s, ping_s)
            if due_s > now_s + _EARLY_S:
                await unit.rest((due_s // _TICK_S + 1) * _TICK_S - now_s)
            elif due_s == poll_s:
                await self._poll(bus, reader)
                poll_s = max(poll_s + settings.poll_s, monotonic())
            elif due_s == read_back_s:
                assert self._writer
                await self._writer.read_back()
                read_back_s = max(read_back_s + settings.read_back_s, monotonic())
            elif due_s == search_s:
                await self._search_again(bus)
                reader = self._plan()
                search_s = monotonic() + _REDISCOVERY_S if self._map.missing else math.inf
            else:
                await bus.read(unit, unit.ping)

    def _plan(self) -> Reader:
        signals = self._map.signals
        reader = Reader.of((signals[name] for name in POLLED if name in signals), self._settings)
        if reader.blocks:
            self._unit.ping = reader.blocks[0].request
        return reader

    async def _discover(self, bus: Bus) -> Discovery:
        return await discover(self._profile, lambda span: bus.read(self._unit, read_request(span)))

    async def _search_again(self, bus: Bus) -> None:
        """A device that was still starting may have more to show now."""
        found = await self._discover(bus)
        for name in found.signals.keys() & self._map.missing.keys():
            self._map.signals[name] = found.signals[name]
            del self._map.missing[name]
        await self._learn_factors(bus)

    async def _learn_factors(self, bus: Bus) -> None:
        """So that `misfit` can judge a setpoint whose scale is the device's to say."""
        for name, register in self._map.signals.items():
            if name not in POLLED and (span := values.factor_span(register)):
                found = {span: await bus.read(self._unit, read_request(span))}
                with suppress(ValueError):
                    self._factors[name] = factor_in(register, found)

    async def _poll(self, bus: Bus, reader: Reader) -> None:
        if not reader.blocks and not self._unit.answering:
            await bus.read(self._unit, self._unit.ping)
        found = await reader.read(bus, self._unit)
        time_us = now_us()
        quality = NOT_TOPICAL if self._frozen(found) else GOOD
        for name in MEASURED:
            if name not in self._profile:
                continue
            reading = Reading(0.0, INVALID, time_us)
            if register := self._map.signals.get(name):
                with suppress(ValueError):
                    reading = Reading(value_in(register, found), quality, time_us)
            self._handler.measured(name, reading)

    def _frozen(self, found: Mapping[Span, Outcome]) -> bool:
        """A heartbeat that cannot be read has stopped, and reconnecting does not restart it."""
        if "heartbeat" not in self._profile:
            return False
        now_s = monotonic()
        if self._beat_s is None:
            self._beat_s = now_s
        register = self._map.signals.get("heartbeat")
        beat = found[values.span_of(register)] if register else None
        if isinstance(beat, bytes) and beat != self._beat:
            self._beat, self._beat_s = beat, now_s
        return now_s - self._beat_s > self._settings.heartbeat_s
