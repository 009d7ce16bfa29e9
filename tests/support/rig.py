"""A gateway between bare-socket centres and plants, in this process or in its own."""

import asyncio
import json
import subprocess
from contextlib import AsyncExitStack, suppress

from ccgd.gateway import control
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.runtime.gateway import Gateway
from ccgd.gateway.site.loading import load_site
from tests.support.iec104 import Centre, Plant
from tests.support.modbus import Device
from tests.support.tools import CCGD, HOST, free_port, until

CLAIM, FOLLOWING = 1, 2
P, Q, U, LINK = range(4)
PREDISPOSITION, FAST, MEDIUM, SLOW = range(10, 14)
TEST_MODE, LIMIT, MOTIVE, MODE, U_SETPOINT, Q_SETPOINT, SRAD, ECHO = 19, 20, 21, 30, 31, 32, 40, 50
UNIT = 9000


def _float(table, address):
    return {"table": table, "address": address, "type": "float32"}


def _coil(address):
    return {"table": "coil", "address": address, "type": "bool"}


_METER = {"p": _float("input", 0), "q": _float("input", 2), "u": _float("input", 4)}
_SRAP = ("srap_predisposition", "srap_fast", "srap_medium", "srap_slow")
_PPC = {
    **_METER,
    **{signal: _coil(address) for address, signal in enumerate(_SRAP)},
    "p_limit": _float("holding", 0),
    "voltage_mode": {"table": "holding", "address": 2, "type": "uint16"},
    "u_setpoint": _float("holding", 4),
    "q_setpoint": _float("holding", 6),
}
PROFILES = {
    "meter": _METER,
    "ppc": _PPC,
    "testable": {**_PPC, "test_mode": _coil(4)},
    "logger": {"p": _float("input", 0), "p_limit": _float("holding", 0)},
    "percent": {"p_limit": {**_float("holding", 0), "type": "uint16", "scale": 0.01, "unit": "%"}},
    "q-only": {**_METER, "q_setpoint": _float("holding", 6)},
    "load": {"p": _float("input", 0), "srad": _coil(0)},
    "rtu": {
        "p": {"address": 1, "type": "float"},
        "srap_predisposition": {"address": 10, "type": "single"},
        "srap_fast": {"address": 11, "type": "single", "echo": 61},
        "p_limit": {"address": 20, "type": "float"},
    },
}
_SERVICES = {
    "meter": [],
    "logger": ["srap", "limit"],
    "percent": ["srap", "limit"],
    "rtu": ["srap", "limit"],
    "q-only": ["voltage"],
    "load": ["srad"],
}


class Rig:
    """Plants get the base addresses 1000, 1100 and so on."""

    def __init__(self, folder):
        self.path, self.data, self.log = folder / "site.yaml", folder / "data", folder / "log"
        self.ports = [free_port(), free_port()]
        self.site = {
            "name": "Test",
            "station": {"role": {"claim": CLAIM, "following": FOLLOWING}},
            "centres": [
                {"name": name, "iec104": {"host": HOST, "port": port}}
                for name, port in zip(("CECOEL", "CECORE"), self.ports, strict=True)
            ],
            "profiles": dict(PROFILES),
            "plants": [],
        }
        self.main = self.backup = self.process = self._task = None
        self._stack = AsyncExitStack()
        self._added = 0

    async def __aenter__(self):
        return self

    async def __aexit__(self, *_):
        await self.stop()
        await self._stack.aclose()

    async def plant(self, profile="ppc", link=None, **keys):
        plant = await self._stack.enter_async_context(Plant() if profile == "rtu" else Device())
        plant.name, plant.base = f"PLANT-{self._added}", 1000 + 100 * self._added
        self._added += 1
        link = {"host": HOST, "port": plant.port, "profile": profile, **(link or {})}
        plant.entry = {
            "name": plant.name,
            "base_address": plant.base,
            "max_power_mw": 50,
            "nominal_kv": 220,
            "services": _SERVICES.get(profile, ["srap", "limit", "voltage"]),
            **({"iec104": link} if profile == "rtu" else {"modbus": {"poll_s": 0.05, **link}}),
            **keys,
        }
        self.site["plants"].append(plant.entry)
        return plant

    async def unit(self, loads=2):
        plants = [await self.plant("load") for _ in range(loads)]
        names = [plant.name for plant in plants]
        self.site["programming_units"] = [
            {"name": "UP", "base_address": UNIT, "srad": {"assigned_mw": 12}, "plants": names}
        ]
        return plants

    def write(self):
        self.path.write_text(json.dumps(self.site, indent=1))

    async def start(self, connect=True, **options):
        self.write()
        gateway = Gateway(load_site(self.path), self.path, **options)
        self._task = asyncio.create_task(gateway.run())
        await until(lambda: gateway.ready.is_set() or (self._task.done() and self._task.result()))
        if connect:
            await self.connect()

    async def spawn(self, **options):
        self.write()
        with self.log.open("wb") as log:
            options = {"stdout": log, "stderr": log, **options}
            self.process = subprocess.Popen([*CCGD, "run", self.path], **options)
        await until(lambda: "gateway ready" in self.log.read_text() or self.process.poll(), 60)
        assert self.process.poll() is None, self.log.read_text()
        await self.connect()

    async def connect(self):
        self.main, self.backup = [await Centre.connect(port) for port in self.ports]
        await self.main.interrogate()

    async def stop(self):
        """Ends a gateway in this process in good order, and one in its own by kill -9."""
        if self.process:
            self.process.kill()
            self.process.wait()
        if self._task and not self._task.done():
            self._task.cancel()
            with suppress(asyncio.CancelledError):
                await self._task
        for centre in filter(None, (self.main, self.backup)):
            centre.close()
        self.process = self._task = None

    async def ask(self, op, **arguments):
        return await control.ask(self.data, op, **arguments)

    async def reload(self):
        self.write()
        return await self.ask("reload")

    async def events(self, *kinds):
        with suppress(control.NotRunning):
            await self.ask("flush")
        return [event.as_json() for event in read_events(self.data, kinds=kinds)]

    async def story(self, signal, value):
        told = [
            e for e in await self.events() if (e.get("signal"), e.get("value")) == (signal, value)
        ]
        return [event["kind"].removeprefix("order_") for event in told]

    async def alarms(self):
        return {alarm["alarm"]: alarm for alarm in (await self.ask("status"))["alarms"]}

    async def alarm(self, name, stands=True):
        """Wait until an alarm stands, or has gone."""
        async with asyncio.timeout(20):
            while (name in (alarms := await self.alarms())) != stands:
                await asyncio.sleep(0.05)
        return alarms.get(name)

    async def state(self, plant, signal):
        return (await self.ask("plant", name=plant.name))["orders"][signal]["state"]

    async def activate(self, plant, speed=FAST):
        assert await self.main.order(plant.base + PREDISPOSITION, True)
        assert await self.main.order(plant.base + speed, True)
