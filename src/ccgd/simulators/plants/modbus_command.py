"""When a value written to a simulated Modbus device takes effect, and for how long."""

import asyncio
from collections.abc import Callable, Collection

from ccgd.adapters.modbus.settings import Register, Timer, width
from ccgd.signals import Signal
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.modbus_memory import Cell, Memory, cells_at, cells_of
from ccgd.simulators.plants.specs import Arrival
from ccgd.utc import now_us


def timer_cells(timer: Timer) -> list[Cell]:
    return cells_at("holding", timer.address, width(timer.type))


class ModbusCommand:
    """Timers run in real seconds at any speed, since that is how the gateway refreshes them."""

    def __init__(
        self,
        plant: Plant,
        signal: str,
        register: Register,
        memory: Memory,
        receive: Callable[[Arrival], None],
    ) -> None:
        self._plant, self._signal, self._register = plant, signal, register
        self._memory, self._receive = memory, receive
        self._enables = {(each.table, each.address): each.value for each in register.enable}
        self._idle = plant.spec.power.max_mw if signal == Signal.P_LIMIT else 0.0
        self._in_force = False
        self._pending: asyncio.TimerHandle | None = None
        memory.store(register, self._idle)

    def written(self, cells: Collection[Cell]) -> None:
        register, habits = self._register, self._plant.spec.habits
        changed = any(cell in cells for cell in cells_of(register))
        if changed:
            value = self._memory.value(register)
            if (held := habits.held(self._signal, value)) != value:
                self._memory.store(register, held)
        elif not any(cell in cells for cell in self._enables):
            return
        if any(self._memory[cell] != on for cell, on in self._enables.items()):
            self._cease()
        elif not self._in_force or (changed and not (self._enables and habits.modbus.enable_edge)):
            self._begin(self._memory.value(register))

    def stop(self) -> None:
        if self._pending:
            self._pending.cancel()

    def _begin(self, value: float) -> None:
        self._in_force = True
        self.stop()
        if delay_s := sum(map(self._seconds, self._register.timers[:-1])):
            self._pending = asyncio.get_running_loop().call_later(delay_s, self._act, value)
        else:
            self._act(value)

    def _act(self, value: float) -> None:
        self._tell(value)
        timers, revert = self._register.timers, self._register.revert
        if revert_s := self._seconds(timers[-1]) if timers else revert and revert.seconds:
            self._pending = asyncio.get_running_loop().call_later(revert_s, self._revert)

    def _revert(self) -> None:
        if self._enables:
            self._memory[list(self._enables)[-1]] = 0
        else:
            self._memory.store(self._register, self._idle)
        self._cease()

    def _cease(self) -> None:
        self.stop()
        if self._in_force:
            self._in_force = False
            self._tell(self._idle)

    def _seconds(self, timer: Timer) -> float:
        return self._memory.raw(timer_cells(timer), timer.type, self._register.word_order)

    def _tell(self, value: float) -> None:
        value = float(not value) if self._register.invert else value
        self._receive(Arrival(now_us(), self._plant.spec.name, self._signal, value))
