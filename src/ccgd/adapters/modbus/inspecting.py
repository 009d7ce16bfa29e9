"""Reads from Modbus units for a person who is checking them, just as a link would."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import ExitStack, asynccontextmanager

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.client import Buses
from ccgd.adapters.modbus.closings import FOR_A_HABIT
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.sunspec import first_reads
from ccgd.adapters.modbus.unit import Silent, Unit
from ccgd.reason import Reason

_BUSY_DELAYS_S = (0.05, 0.1, 0.2)


class Inspected:
    def __init__(self, bus: Bus, unit: Unit) -> None:
        self.bus, self.unit = bus, unit

    async def reach(self, attempts: int = 2) -> Reason | None:
        """Why the unit does not answer. The second attempt asks for another register."""
        for _ in range(attempts):
            try:
                if not self.unit.answering:
                    await self.bus.reach(self.unit)
                return None
            except Silent:
                continue
        return self.unit.why_silent

    async def read_once(self, span: Span) -> Outcome:
        if why := await self.reach():
            return RequestFailure(why)
        try:
            return await self.bus.read(self.unit, span)
        except Silent:
            return RequestFailure(self.unit.why_silent)

    async def read(self, span: Span) -> Outcome:
        outcome = await self.read_once(span)
        for _ in range(FOR_A_HABIT):  # A link would have learnt by now that the device hangs up.
            if isinstance(outcome, RequestFailure) and self.bus.quiet.closings.may_be_habit:
                outcome = await self.read_once(span)
        for delay_s in _BUSY_DELAYS_S:
            if isinstance(outcome, RequestFailure) and outcome.busy:
                await asyncio.sleep(delay_s)
                outcome = await self.read_once(span)
        return outcome


@asynccontextmanager
async def inspecting() -> AsyncIterator[Callable[[ModbusPlant, Mapping[str, Register]], Inspected]]:
    """Gives a function that puts a unit on its connection. All close at the end of the block."""
    buses = Buses()

    def inspect(settings: ModbusPlant, signals: Mapping[str, Register]) -> Inspected:
        unit = Unit(settings, FrameLog(), lambda up, detail: None, first_reads(signals))
        bus = buses.join(unit).bus
        seats.callback(buses.leave, unit)
        return Inspected(bus, unit)

    async with asyncio.TaskGroup() as tasks:
        pool = tasks.create_task(buses.tasks.run())
        with ExitStack() as seats:
            yield inspect
        pool.cancel()
