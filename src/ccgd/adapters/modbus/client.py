"""The pool of connections to Modbus plants."""

import os
from collections.abc import Hashable, Mapping

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.link_tasks import LinkTasks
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
    """A connection opens with the first unit that joins it, and closes with the last."""

    def __init__(self, tasks: LinkTasks | None = None) -> None:
        self.tasks = tasks or LinkTasks()
        self._connections: dict[Hashable, Connection] = {}
        self._ways: dict[Unit, Hashable] = {}

    def link(
        self,
        settings: ModbusPlant,
        signals: Mapping[str, Register],
        handler: PlantHandler,
        frames: FrameLog,
        rated_mw: float,
        own: Mapping[str, PointKind] = NO_KINDS,
    ) -> PlantLink:
        return Link(self, settings, signals, handler, frames, rated_mw, own)

    def join(self, unit: Unit) -> Connection:
        way = self._ways[unit] = _way_to(unit.settings)
        if way not in self._connections:
            self._connections[way] = Connection(unit.settings, self.tasks)
        self._connections[way].bus.join(unit)
        return self._connections[way]

    def leave(self, unit: Unit) -> None:
        way = self._ways.pop(unit)
        self._connections[way].bus.leave(unit)
        if not self._connections[way].bus.units:
            self._connections.pop(way).close()
