"""Tells the gateway what a plant's command registers hold."""

import asyncio
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from ccgd.adapters.modbus.blocks import Found, factor_in
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.reading import Reader, Wanted
from ccgd.adapters.modbus.setpoint import held_value, state_blocks
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.modbus.unit import Unit
from ccgd.adapters.modbus.values import Unusable
from ccgd.adapters.modbus.writing import Writer
from ccgd.adapters.vocabulary import PlantHandler
from ccgd.signals import PLANT_COMMANDS, POWER_COMMANDS, Signal


class ReadBacks:
    """Serves one spell of a unit's answering: first the survey, then one round at a time."""

    def __init__(
        self,
        bus: Bus,
        unit: Unit,
        signals: Mapping[str, Register],
        writer: Writer,
        handler: PlantHandler,
    ) -> None:
        self._bus, self._unit, self._writer, self._handler = bus, unit, writer, handler
        self.factors: dict[str, float] = {}
        """The scale factors that the device has told."""
        self._values: dict[Signal, float] = {}
        self._asked: tuple[Signal, ...] = ()
        self._ended_before: Counter[Signal] = Counter()
        self._surveyed = self._again = self._closed = False
        self._busy = True
        self.plan(signals)

    def plan(self, signals: Mapping[str, Register]) -> None:
        self._registers = {
            Signal(n): r for n, r in signals.items() if n in PLANT_COMMANDS and r.read_back
        }
        wanted: Wanted = {
            name: state_blocks(register) for name, register in self._registers.items()
        }
        self._reader = Reader(self._bus, self._unit, wanted, self._got)

    def close(self) -> None:
        self._closed = True

    def survey(self) -> None:
        self._begin()

    def read(self, afresh: bool = False) -> None:
        """A round that is under way will do, unless the readings must be made `afresh`."""
        if self._busy:
            self._again |= afresh
        else:
            self._begin()

    def _begin(self) -> None:
        self._busy, self._values = True, {}
        self._ended_before = self._writer.ended.copy()
        self._asked = (*POWER_COMMANDS, *self._writer.written) if self._surveyed else PLANT_COMMANDS
        self._reader.read(self._ended_soon, self._asked)

    def _got(self, name: str, found: Found) -> None:
        signal = Signal(name)
        register = self._registers[signal]
        with suppress(Unusable):
            self.factors[signal] = factor_in(register, found)
        value = held_value(register, found, self._writer.written.get(signal))
        if value is not None and signal in self._asked:
            self._values[signal] = value

    def _ended_soon(self) -> None:
        """With nothing to read a round ends at once, perhaps within a call by the gateway."""
        asyncio.get_running_loop().call_soon(self._ended)

    def _ended(self) -> None:
        if self._closed:
            return
        writer = self._writer
        values = {
            name: value
            for name, value in self._values.items()
            if name not in writer.outstanding and writer.ended[name] == self._ended_before[name]
        }
        tell = self._handler.read_back if self._surveyed else self._handler.surveyed
        self._surveyed, self._busy = True, False
        if self._again:
            self._again = False
            self._begin()
        tell(values)
