"""The pool of connections to Modbus plants."""

import asyncio
import os
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus.connection import Connection
from ccgd.adapters.modbus.link import Link
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.modbus.unit import Unit
from ccgd.adapters.vocabulary import NO_KINDS, PlantHandler, PlantLink, PointKind


def _way_to(settings: ModbusPlant) -> Hashable:
    """Plants share a connection where this is equal."""
    if line := settings.serial:
        return line.model_copy(update={"device": os.path.realpath(line.device)})
    return (settings.host or "").lower(), settings.port, settings.framing, settings.tls


class Buses:
    """A connection opens with the first link that runs on it, and closes with the last."""

    def __init__(self) -> None:
        self._connections: dict[Hashable, Connection] = {}
        self._changes: asyncio.Queue[Connection] = asyncio.Queue()

    def link(
        self,
        settings: ModbusPlant,
        signals: Mapping[str, Register],
        handler: PlantHandler,
        frames: FrameLog,
        rated_mw: float,
        own: Mapping[str, PointKind] = NO_KINDS,
    ) -> PlantLink:
        return Link(self.seat, settings, signals, handler, frames, rated_mw, own)

    @contextmanager
    def seat(self, unit: Unit) -> Iterator[Connection]:
        """Keep a unit on its connection for the length of a block."""
        way = _way_to(unit.settings)
        if way not in self._connections:
            self._connections[way] = Connection(unit.settings)
            self._changes.put_nowait(self._connections[way])
        connection = self._connections[way]
        connection.bus.join(unit)
        try:
            yield connection
        finally:
            connection.bus.leave(unit)
            if not connection.bus.units:
                self._changes.put_nowait(self._connections.pop(way))

    async def run(self) -> None:
        """Own the connections' tasks until cancelled."""
        running: dict[Connection, asyncio.Task[None]] = {}
        async with asyncio.TaskGroup() as tasks:
            while True:
                connection = await self._changes.get()
                if connection in running:
                    running.pop(connection).cancel()
                else:
                    running[connection] = tasks.create_task(connection.run())
