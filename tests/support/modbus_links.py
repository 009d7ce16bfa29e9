"""Runs the product's Modbus links in tests, and records what they report."""

import asyncio
from contextlib import asynccontextmanager

from ccgd.adapters.background import Background
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.modbus.client import Buses
from ccgd.adapters.modbus.settings import ModbusPlant, Register
from ccgd.signals import Signal
from tests.support.tools import HOST, kept_open, until


def register(table, address, kind="float32", **more):
    return Register(table=table, address=address, type=kind, **more)


PROFILE = {
    "p": register("input", 0),
    "q": register("input", 2),
    "srap_fast": register("coil", 1, "bool"),
    "p_limit": register("holding", 0),
    "voltage_mode": register("holding", 2, "uint16"),
}


class Plant:
    """A link together with its handler."""

    def __init__(self, buses, tasks, settings, signals):
        self.frames = FrameLog()
        self.readings, self.changes, self.details, self.forgotten = {}, [], [], []
        self.repeats = True
        self.surveys, self.read_backs, self.sent = [], [], []
        self.link = buses.link(settings, signals, self, self.frames, 50)
        self.task = tasks.create_task(kept_open(self.link))

    def measured(self, signal, reading):
        self.readings.setdefault(signal, []).append(reading)

    def link_changed(self, up, detail):
        self.changes.append(up)
        self.details.append(str(detail))

    def surveyed(self, values):
        self.surveys.append(values)

    def read_back(self, values):
        self.read_backs.append(values)

    async def checked(self):
        """A read-back that was begun after this call."""
        await until(lambda: self.surveys)
        for _ in range(2):
            seen = len(self.read_backs)
            self.link.check()
            await until(lambda seen=seen: len(self.read_backs) > seen)
        return self.read_backs[-1]

    def may_repeat(self, signal):
        return self.repeats

    def forgot(self, signal, detail):
        self.forgotten.append(signal)

    async def becomes(self, up):
        await until(lambda: self.changes[-1:] == [up])

    async def fresh(self, signal):
        """A reading that was asked for after this call."""
        seen = len(self.readings.get(signal, ()))
        await until(lambda: len(self.readings.get(signal, ())) > seen + 1)
        return self.readings[signal][-1]

    def write(self, signal, value, urgent=False):
        """A future of the outcome. A second call of `done` would raise."""
        outcome = asyncio.get_running_loop().create_future()
        self.link.write(
            Signal(signal), value, outcome.set_result, urgent, lambda: self.sent.append(signal)
        )
        assert not outcome.done()
        return outcome

    async def failure(self, signal, value):
        """Why a write failed, in words."""
        return str((await self.write(signal, value)).reason)


@asynccontextmanager
async def gateway(on_fault=None):
    """Gives `connect(device, signals, **settings)`, which starts a link and returns its Plant."""
    buses, plants, errors = Buses(LinkTasks(Background(on_fault), on_fault)), [], []
    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))

    def connect(device, signals=PROFILE, **keys):
        if "serial" not in keys:
            keys = {"host": HOST, "port": device.port, **keys}
            keys["framing"] = "rtu" if getattr(device, "rtu", False) else "tcp"
        settings = ModbusPlant(**{"profile": "test", "poll_s": 0.02, **keys})
        plants.append(Plant(buses, tasks, settings, signals))
        return plants[-1]

    async with asyncio.TaskGroup() as tasks:
        pool = tasks.create_task(buses.tasks.run())
        yield connect
        for task in (pool, *(plant.task for plant in plants)):
            task.cancel()
    assert not errors
