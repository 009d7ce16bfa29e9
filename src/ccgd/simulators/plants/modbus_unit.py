"""One simulated Modbus device, as the datastore that pymodbus's requests call."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from pymodbus.constants import ExcCodes

from ccgd.adapters.habits import ModbusHabits
from ccgd.adapters.modbus.settings import BIT_TABLES, ModbusPlant, Register
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.heartbeat import heartbeat
from ccgd.simulators.plants.modbus_command import ModbusCommand, timer_cells
from ccgd.simulators.plants.modbus_memory import Cell, Memory, cells_at, cells_of, no_value_words
from ccgd.simulators.plants.own import store
from ccgd.simulators.plants.specs import Arrival
from ccgd.simulators.plants.sunspec import SunspecMap

_TABLE_OF_FUNCTION = {1: "coil", 5: "coil", 15: "coil", 2: "discrete", 4: "input"}
_ECHOED_FUNCTIONS = (5, 6)
_REGISTER_WRITES = (6, 16)


class Ignored(Exception):
    """The request gets no answer."""


class _Mapped(NamedTuple):
    plant: Plant
    signal: str
    register: Register


class ModbusUnit:
    """Registers in no plant's profile are plain memory that starts at zero."""

    def __init__(
        self, link: ModbusPlant, habits: ModbusHabits, receive: Callable[[Arrival], None]
    ) -> None:
        self.habits = habits
        self.replies_as = link.replies_as if habits.reply_unit_id is None else habits.reply_unit_id
        self._receive = receive
        self._memory = Memory()
        self._mapped: list[_Mapped] = []
        self._own: list[_Mapped] = []
        self._commands: list[ModbusCommand] = []
        self._sunspec: SunspecMap | None = None
        self._known: set[Cell] = set()
        self._fixed: set[Cell] = set()
        self._requests = 0
        self._echo: list[int] = []

    @property
    def silent(self) -> bool:
        return any(each.plant.faults.silent for each in self._mapped)

    def add(self, plant: Plant) -> None:
        signals = cast(dict[str, Register], plant.spec.signals)
        if any(register.sunspec for register in signals.values()):
            self._sunspec = self._sunspec or SunspecMap(plant, signals, self._memory)
            signals = self._sunspec.place(plant, signals)
        for signal, register in signals.items():
            self._mapped.append(_Mapped(plant, signal, register))
            timers = [cell for timer in register.timers for cell in timer_cells(timer)]
            self._known.update(cells_of(register), timers)
            self._known.update((enable.table, enable.address) for enable in register.enable)
            if register.scale_factor is not None:
                self._known.add((register.table, register.scale_factor))
            if register.sunspec and self.habits.sunspec.fixed_timers:
                self._fixed.update(timers)
            if register.open_contact is not None and register.table in BIT_TABLES:
                self._known.add((register.table, register.open_contact))
            if not plant.spec.produces(signal):
                command = ModbusCommand(plant, signal, register, self._memory, self._receive)
                self._commands.append(command)
        self._known.update(self._memory)
        # One that reads the register of a command, or of P, shows whatever is there.
        own = [name for name in plant.spec.own if name in signals and plant.spec.produces(name)]
        others = {cell for name in signals if name not in own for cell in cells_of(signals[name])}
        self._own += [
            _Mapped(plant, name, signals[name])
            for name in own
            if others.isdisjoint(cells_of(signals[name]))
        ]

    def stop(self) -> None:
        for command in self._commands:
            command.stop()

    def refusal(self, function: int) -> ExcCodes | None:
        """Called once for each request, before it is carried out."""
        self._requests += 1
        if self.habits.busy_every and self._requests % self.habits.busy_every == 1:
            return ExcCodes.DEVICE_BUSY
        if function in _REGISTER_WRITES and self.habits.only_function not in (None, function):
            return ExcCodes.ILLEGAL_FUNCTION
        return None

    async def async_getValues(
        self, device_id: int, function: int, address: int, count: int = 1
    ) -> list[int] | list[bool] | ExcCodes:
        """Raises Ignored."""
        if function in _ECHOED_FUNCTIONS:
            return self._echo
        table = _TABLE_OF_FUNCTION.get(function, "holding")
        cells = cells_at(table, address, count)
        blanked: dict[Cell, int] = {}
        for plant, signal, register in self._touched(cells):
            if signal in plant.spec.habits.modbus.unreadable:
                return ExcCodes.ILLEGAL_ADDRESS
            if signal in plant.spec.habits.modbus.no_value:
                blanked.update(zip(cells_of(register), no_value_words(register), strict=True))
        if self._refuses(cells) or (table not in BIT_TABLES and count > self.habits.longest_read):
            return ExcCodes.ILLEGAL_ADDRESS
        self._measure()
        words = [blanked.get(cell, self._memory[cell]) for cell in cells]
        return [bool(word) for word in words] if table in BIT_TABLES else words

    async def async_setValues(
        self, device_id: int, function: int, address: int, values: Sequence[int]
    ) -> ExcCodes | None:
        """Raises Ignored."""
        cells = cells_at(_TABLE_OF_FUNCTION.get(function, "holding"), address, len(values))
        self._echo = list(values)
        written = {c: int(v) for c, v in zip(cells, values, strict=True) if c not in self._fixed}
        for plant, signal, register in self._touched(cells):
            if signal in plant.faults.lost or signal in plant.spec.habits.rejects:
                return ExcCodes.DEVICE_FAILURE
            if not math.isfinite(Memory(self._memory | written).value(register)):
                return ExcCodes.ILLEGAL_VALUE
        if self._refuses(cells):
            return ExcCodes.ILLEGAL_ADDRESS
        self._memory.update(written)
        for command in self._commands:
            command.written(written)
        return None

    def _touched(self, cells: list[Cell]) -> list[_Mapped]:
        asked = set(cells)
        touched = [each for each in self._mapped if not asked.isdisjoint(cells_of(each.register))]
        if any(each.signal in each.plant.spec.habits.ignores for each in touched):
            raise Ignored
        return touched

    def _refuses(self, cells: list[Cell]) -> bool:
        return self.habits.mapped_only and not self._known.issuperset(cells)

    def _measure(self) -> None:
        for each in self._own:
            store(self._memory, *each)
        if self._sunspec and self.habits.sunspec.changing_scale:
            self._sunspec.change_scales()
        for plant, signal, register in self._mapped:
            if signal in MEASUREMENTS:
                self._memory.store(register, plant.measure(Signal(signal)))
            elif signal == Signal.HEARTBEAT:
                beat = heartbeat(is_bit=register.type == "bool")
                self._memory.store(register, beat * register.scale)
