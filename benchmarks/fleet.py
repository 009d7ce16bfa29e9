"""A gateway under a fleet's whole load: two centres, history, MQTT and an open console."""

import asyncio
import json
import random
import sys
import time
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import Any

import aiohttp

from benchmarks.peers import IEC104_PROFILE, MODBUS_PROFILE, Centre
from benchmarks.plants import falls_silent
from benchmarks.processes import gateway, stolen
from ccgd.gateway import control
from tests.support.mosquitto import Mosquitto
from tests.support.rig import FAST, LIMIT, PREDISPOSITION
from tests.support.tools import HOST, free_port, until

ORDERS_A_SECOND = 50
SETTLING_S = 2
CONSOLE_ROUTES = ("/api/status", "/api/plants")


def base(number: int) -> int:
    return 1000 + 100 * number


def fleet_site(ports: list[int], broker_port: int | None = None, hz: int = 1) -> dict[str, Any]:
    plants = []
    for number, port in enumerate(ports):
        protocol = "iec104" if number % 2 else "modbus"
        plant = {"name": f"PLANT-{number:04}", "base_address": base(number), "nominal_kv": 220}
        plant |= {"max_power_mw": 50, "services": ["srap", "limit", "voltage"]}
        link = {"host": HOST, "port": port, "profile": protocol}
        plants.append(plant | {protocol: link if number % 2 else link | {"poll_s": 1 / hz}})
    listeners = {name: {"host": HOST, "port": free_port()} for name in ("CECOEL", "CECORE")}
    return {
        "name": "Fleet",
        "station": {"role": {"claim": 1, "following": 2}},
        "centres": [{"name": name, "iec104": link} for name, link in listeners.items()],
        "profiles": {"modbus": MODBUS_PROFILE, "iec104": IEC104_PROFILE},
        "plants": plants,
        "console": {"host": HOST, "port": free_port()},
        "mqtt": {"host": HOST, "port": broker_port},
    }


class Fleet:
    """Made by `start`."""

    pid: int
    ready_s: float
    main: Centre
    backup: Centre

    def __init__(self, folder: Path, site: dict[str, Any], plants: asyncio.subprocess.Process):
        self.path, self.data, self.site = folder / "site.yaml", folder / "data", site
        self.count = len(site["plants"])
        self.arrivals: dict[tuple[int, float], float] = {}
        self.console_answers: Counter[bool] = Counter()
        self._plants = plants
        self._choices = random.Random(1)
        self._orders = 0

    async def note_arrivals(self) -> None:
        assert self._plants.stdout
        async for line in self._plants.stdout:
            number, value, at_s = line.split()
            self.arrivals.setdefault((int(number), float(value)), float(at_s))

    async def watch_console(self) -> None:
        """Ask for what an open overview asks for, as often."""
        address = f"http://{HOST}:{self.site['console']['port']}"
        async with aiohttp.ClientSession(address) as session:
            while True:
                for route in CONSOLE_ROUTES:
                    async with session.get(route) as answer:
                        await answer.read()
                        self.console_answers[answer.ok] += 1
                await asyncio.sleep(1)

    async def tell_plants(self, line: str) -> None:
        assert self._plants.stdin
        self._plants.stdin.write(f"{line}\n".encode())
        await asyncio.sleep(0.1)

    async def all_up(self, every_s: float = 0.5) -> None:
        async with asyncio.timeout(60):
            while not all(p["up"] for p in (await control.ask(self.data, "status"))["plants"]):
                await asyncio.sleep(every_s)

    async def order_limits(self, seconds: float) -> list[float]:
        """Give limits to plants at random. Returns the ms that each took to arrive."""
        given, began_s = {}, time.monotonic()
        for turn in range(int(seconds * ORDERS_A_SECOND)):
            due_s = began_s + (turn + self._choices.random() / 2) / ORDERS_A_SECOND
            await asyncio.sleep(max(0, due_s - time.monotonic()))
            self._orders += 1
            number, value = self._choices.randrange(self.count), 2 + self._orders % 40_000 / 1024
            given[number, value] = self.main.order(base(number) + LIMIT, value)
        # An order that waits may be replaced by its plant's next, and then takes as long as that.
        last = dict(given.keys()).items()
        await until(lambda: last <= self.arrivals.keys(), 30)
        times_ms, arrived_s = [], {}
        for (number, value), at_s in reversed(given.items()):
            arrived_s[number] = self.arrivals.pop((number, value), None) or arrived_s[number]
            times_ms.append((arrived_s[number] - at_s) * 1000)
        return times_ms

    async def switch_all(self, offset: int, value: bool) -> None:
        wanted = self.main.terminated + self.count
        for number in range(self.count):
            self.main.order(base(number) + offset, value)
        await until(lambda: self.main.terminated >= wanted, 60)
        assert not self.main.refused

    async def activate_all(self) -> float:
        """With a tenth silent, the seconds from the first order to the last live plant's."""
        await self.switch_all(PREDISPOSITION, True)
        await asyncio.sleep(SETTLING_S)
        await self.tell_plants("silence")
        self.arrivals.clear()
        began_s = time.monotonic()
        await self.switch_all(FAST, True)
        live = [number for number in range(self.count) if not falls_silent(number)]
        await until(lambda: all((number, 1) in self.arrivals for number in live))
        took_s = max(self.arrivals[number, 1] for number in live) - began_s
        await self.tell_plants("answer")
        await self.all_up()
        await self.switch_all(FAST, False)
        return took_s

    async def reconnect_backup(self) -> None:
        self.backup.transport.abort()
        self.backup = await Centre.connect(self.site["centres"][1]["iec104"]["port"])

    def change_site(self) -> None:
        self.site["plants"][-1]["max_power_mw"] += 1
        self.path.write_text(json.dumps(self.site, indent=1))


@asynccontextmanager
async def start(folder: Path, count: int, hz: int = 1) -> AsyncIterator[Fleet]:
    """Each measurement changes `hz` times a second, and is polled or sent as often."""
    pipes = {"stdin": asyncio.subprocess.PIPE, "stdout": asyncio.subprocess.PIPE, "limit": 2**20}
    command = (sys.executable, "-m", "benchmarks.plants", str(count), str(hz))
    plants = await asyncio.create_subprocess_exec(*command, **pipes)
    async with AsyncExitStack() as stack:
        stack.enter_context(stolen())
        stack.push_async_callback(plants.wait)
        stack.callback(plants.kill)
        broker = await stack.enter_async_context(Mosquitto(folder))
        ports = list(map(int, (await plants.stdout.readline()).split()))
        fleet = Fleet(folder, fleet_site(ports, broker.port, hz), plants)
        fleet.pid, fleet.ready_s = await stack.enter_async_context(gateway(fleet.path, fleet.site))
        centres = [await Centre.connect(each["iec104"]["port"]) for each in fleet.site["centres"]]
        fleet.main, fleet.backup = centres
        tasks = await stack.enter_async_context(asyncio.TaskGroup())
        for job in (fleet.note_arrivals(), fleet.watch_console()):
            stack.callback(tasks.create_task(job).cancel)
        await fleet.all_up()
        await asyncio.sleep(5)
        yield fleet
