"""Serves plants over Modbus TCP, or RTU over TCP, with pymodbus."""

import logging
import math
import struct
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from typing import Any, NamedTuple, cast

from pymodbus import FramerType
from pymodbus.constants import ExcCodes
from pymodbus.exceptions import NoSuchIdException
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import SimData, SimDevice

from ccgd.adapters.modbus.settings import BIT_TABLES, ModbusPlant, Register, width
from ccgd.errors import InputError
from ccgd.simulators.loopback import port_taken
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.heartbeat import heartbeat
from ccgd.simulators.plants.specs import MEASUREMENTS, OUTPUTS, Arrival
from ccgd.utc import now_us

_TABLE_OF_FUNCTION = {1: "coil", 5: "coil", 15: "coil", 2: "discrete", 4: "input"}
_FORMATS = {
    "bool": ">H",
    "float32": ">f",
    "float64": ">d",
    "int16": ">h",
    "int32": ">i",
    "int64": ">q",
    "uint16": ">H",
    "uint32": ">I",
    "uint64": ">Q",
}

# Without a handler, what it logs of faults that we report ourselves would reach the terminal.
logging.getLogger("pymodbus").addHandler(logging.NullHandler())

Cell = tuple[str, int]
"""A table, and an address in it."""


class _Mapped(NamedTuple):
    plant: Plant
    signal: str
    register: Register
    cells: list[Cell]


def _to_words(register: Register, raw: float) -> list[int]:
    """An integer that does not fit stops at the end of its range, as a transducer's would."""
    count = width(register.type)
    if not register.type.startswith("float"):
        lowest = -(2 ** (16 * count - 1)) if register.type.startswith("int") else 0
        highest = 1 if register.type == "bool" else lowest + 2 ** (16 * count) - 1
        raw = max(lowest, min(highest, round(raw)))
    words = list(struct.unpack(f">{count}H", struct.pack(_FORMATS[register.type], raw)))
    return words if register.word_order == "big" else words[::-1]


def _from_words(register: Register, words: list[int]) -> float:
    ordered = words if register.word_order == "big" else words[::-1]
    (raw,) = struct.unpack(_FORMATS[register.type], struct.pack(f">{len(words)}H", *ordered))
    return float(raw * register.scale)


def _cells(table: str, address: int, count: int) -> list[Cell]:
    return [(table, address + offset) for offset in range(count)]


class _Unit:
    """One device's registers. Those in no plant's profile are plain memory that starts at zero."""

    def __init__(self, receive: Callable[[Arrival], None]) -> None:
        self._receive = receive
        self._memory: dict[Cell, int] = {}
        self._mapped: list[_Mapped] = []

    @property
    def silent(self) -> bool:
        return any(each.plant.faults.silent for each in self._mapped)

    def add(self, plant: Plant) -> None:
        for signal, register in cast(dict[str, Register], plant.spec.signals).items():
            if register.sunspec:
                raise InputError(f"{plant.spec.name}: SunSpec devices are not simulated")
            cells = _cells(register.table, register.address, width(register.type))
            mapped = _Mapped(plant, signal, register, cells)
            self._mapped.append(mapped)
            if signal == "p_limit":
                self._store(mapped, plant.spec.power.max_mw / register.scale)

    def read(self, cells: list[Cell]) -> list[int]:
        for each in self._mapped:
            if each.signal in MEASUREMENTS:
                self._store(each, each.plant.measure(each.signal) / each.register.scale)
            elif each.signal == "heartbeat":
                self._store(each, heartbeat(is_bit=each.register.type == "bool"))
        return [self._memory.get(cell, 0) for cell in cells]

    def write(self, written: dict[Cell, int]) -> ExcCodes | None:
        arrivals = []
        for plant, signal, register, cells in self._mapped:
            if signal in OUTPUTS or written.keys().isdisjoint(cells):
                continue
            words = [written.get(cell, self._memory.get(cell, 0)) for cell in cells]
            value = _from_words(register, words)
            if signal in plant.faults.lost:
                return ExcCodes.DEVICE_FAILURE
            if not math.isfinite(value):
                return ExcCodes.ILLEGAL_VALUE
            arrivals.append(Arrival(now_us(), plant.spec.name, signal, value))
        self._memory.update(written)
        for arrival in arrivals:
            self._receive(arrival)
        return None

    def _store(self, mapped: _Mapped, raw: float) -> None:
        self._memory.update(zip(mapped.cells, _to_words(mapped.register, raw), strict=True))


class _Datastore:
    """What pymodbus's requests call. Its own stores cannot fall silent, or refuse one signal."""

    def __init__(self, units: dict[int, _Unit]) -> None:
        self._units = units

    async def async_getValues(
        self, device_id: int, function: int, address: int, count: int = 1
    ) -> list[int] | list[bool]:
        table = _TABLE_OF_FUNCTION.get(function, "holding")
        words = self._unit(device_id).read(_cells(table, address, count))
        return [bool(word) for word in words] if table in BIT_TABLES else words

    async def async_setValues(
        self, device_id: int, function: int, address: int, values: Sequence[int]
    ) -> ExcCodes | None:
        cells = _cells(_TABLE_OF_FUNCTION.get(function, "holding"), address, len(values))
        return self._unit(device_id).write(dict(zip(cells, map(int, values), strict=True)))

    def _unit(self, unit_id: int) -> _Unit:
        unit = self._units.get(unit_id)
        if unit is None or unit.silent:
            raise NoSuchIdException(f"unit {unit_id} does not answer")
        return unit


@asynccontextmanager
async def serve_modbus(
    host: str, port: int, plants: Sequence[Plant], receive: Callable[[Arrival], None]
) -> AsyncIterator[None]:
    """Serve the plants that share one port."""
    links = [cast(ModbusPlant, plant.spec.link) for plant in plants]
    units: dict[int, _Unit] = {}
    for link, plant in zip(links, plants, strict=True):
        units.setdefault(link.unit_id, _Unit(receive)).add(plant)
    server = ModbusTcpServer(
        SimDevice(0, SimData(0)),
        address=(host, port),
        framer=FramerType.RTU if links[0].rtu else FramerType.SOCKET,
        ignore_missing_devices=True,
    )
    server.context = cast(Any, _Datastore(units))
    if not await server.listen():
        raise port_taken(host, port, plants[0].spec.name)
    try:
        yield
    finally:
        server.close()
