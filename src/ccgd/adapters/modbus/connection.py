"""Keeps a bus connected, over TCP or a serial port."""

import asyncio
from contextlib import suppress
from time import monotonic
from typing import cast

from ccgd.adapters.backoff import Backoff, attach
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.serial_port import SerialPort
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.adapters.reasons import ConnectionClosed, LinkError
from ccgd.adapters.tls import reason_of
from ccgd.reason import Reason


class Connection:
    def __init__(self, settings: ModbusPlant, tasks: LinkTasks) -> None:
        self._settings, self._tasks = settings, tasks
        self._line: _Stream | SerialPort | None = None
        self.backoff = Backoff()
        self.bus = Bus(settings.rtu, None if settings.serial else self._end)
        tasks.start_in_turn(self, self._connect)

    def hurry(self) -> None:
        self.backoff.hurry()
        self._tasks.hurry(self)

    def close(self) -> None:
        self._tasks.cancel(self)
        line, self._line = self._line, None
        if line:
            line.close()

    async def _connect(self) -> None:
        while True:
            try:
                self._line = await self._open()
            except OSError as error:
                self.bus.quiet.closings.unreachable()
                self.bus.closed(reasons.UnitUnreachable(self._settings.place, reason_of(error)))
            else:
                self.bus.opened(self._line)
                return
            await self.backoff.wait()

    async def _reconnect(self) -> None:
        if not any(unit.answering for unit in self.bus.units):
            await self.backoff.wait()
        await self._connect()

    async def _open(self) -> "_Stream | SerialPort":
        settings = self._settings
        if settings.serial:
            return SerialPort(settings.serial, self.bus.received, self._end)
        assert settings.host is not None
        dialled = await self.backoff.dial(settings.host, settings.port, settings.timeout_s)
        async with self.backoff.handshake(settings.timeout_s):
            stream = await attach(lambda: _Stream(self), dialled, settings.host, settings.tls)
        if stream.why_lost:
            raise LinkError(stream.why_lost)
        return stream

    def received(self, stream: "_Stream", data: bytes) -> None:
        if stream is self._line:
            self.bus.received(data)

    def lost(self, stream: "_Stream", why: Reason) -> None:
        if stream is not self._line:
            return
        if self.bus.quiet.closed_by_habit(monotonic(), self.bus.wanted):
            self._line = None
            self._tasks.start(self, self._reconnect)
            self.bus.interrupted(why)
        else:
            self._end(why)

    def _end(self, why: Reason) -> None:
        line, self._line = self._line, None
        if line:
            line.close()
            self._tasks.start(self, self._reconnect)
            self.bus.closed(why)


class _Stream(asyncio.Protocol):
    _transport: asyncio.Transport

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self.why_lost: Reason | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def data_received(self, data: bytes) -> None:
        self._connection.received(self, data)

    def connection_lost(self, exc: Exception | None) -> None:
        closed = ConnectionClosed()
        self.why_lost = reason_of(exc) if isinstance(exc, OSError) else closed
        self._connection.lost(self, self.why_lost)

    def write(self, data: bytes) -> None:
        # uvloop raises for a transport that has closed but not yet said so.
        with suppress(RuntimeError):
            self._transport.write(data)

    def close(self) -> None:
        self._transport.abort()
