"""One setpoint, IEC 104 in and Modbus out, in turn through us, hat-gateway and a bare relay."""

import asyncio
import json
import random
import sys
import time
from contextlib import AsyncExitStack
from pathlib import Path
from subprocess import DEVNULL

from benchmarks import hat_relay
from benchmarks.peers import MODBUS_PROFILE, Centre, ModbusPlant
from benchmarks.processes import gateway, listening, percentile, running, stolen
from tests.support.tools import HOST, free_port, until

ORDERS = 2000
WARM_UP = 200
GAP_S = 0.005
LIMIT = 20


class Route:
    """A centre and a plant, with one of the three between them."""

    def __init__(self) -> None:
        self.centre_port, self.plant_port = free_port(), free_port()
        self.plant = ModbusPlant(self._written)
        self.times_ms: list[float] = []
        self._arrival: asyncio.Future[tuple[float, float]] | None = None

    def _written(self, value: float) -> None:
        now_s = time.monotonic()
        if self._arrival and not self._arrival.done():
            self._arrival.set_result((now_s, value))

    async def measure(self, centre: Centre, value: float) -> None:
        self._arrival = asyncio.get_running_loop().create_future()
        terminated = centre.terminated
        async with asyncio.timeout(10):
            left_s = centre.order(LIMIT, value)
            arrived_s, written = await self._arrival
        assert written == value
        self.times_ms.append((arrived_s - left_s) * 1000)
        await asyncio.sleep(GAP_S)
        await until(lambda: centre.terminated > terminated)


async def _start_ours(stack: AsyncExitStack, folder: Path, route: Route) -> None:
    link = {"host": HOST, "port": route.plant_port, "profile": "plant"}
    plant = {"name": "PV", "max_power_mw": 50, "base_address": 0, "addresses": {"p": 99}}
    site = {
        "name": "Relay",
        "centres": [{"name": "CECOEL", "iec104": {"host": HOST, "port": route.centre_port}}],
        "profiles": {"plant": MODBUS_PROFILE},
        "plants": [{**plant, "services": ["limit"], "modbus": link}],
    }
    await stack.enter_async_context(gateway(folder / "site.yaml", site))


async def _start_hat(stack: AsyncExitStack, folder: Path, route: Route) -> None:
    port = free_port()
    programs = {
        "hat.event.server": (port, hat_relay.event_server_settings(port)),
        "hat.gateway": (
            route.centre_port,
            hat_relay.gateway_settings(port, route.centre_port, route.plant_port),
        ),
    }
    for module, (its_port, settings) in programs.items():
        path = folder / f"{module}.json"
        path.write_text(json.dumps(settings))
        stack.enter_context(running(sys.executable, "-m", module, "--conf", path, stderr=DEVNULL))
        await listening(its_port)


async def _start_floor(stack: AsyncExitStack, folder: Path, route: Route) -> None:
    arguments = (route.centre_port, route.plant_port, folder / "floor")
    stack.enter_context(running(sys.executable, "-m", "benchmarks.floor", *arguments))
    await listening(route.centre_port)


async def run(folder: Path) -> None:
    starters = {"ccgd-gateway": _start_ours, "hat-gateway": _start_hat, "bare relay": _start_floor}
    routes, centres = {name: Route() for name in starters}, {}
    async with AsyncExitStack() as stack:
        stack.enter_context(stolen())
        for name, route in routes.items():
            loop = asyncio.get_running_loop()
            server = await loop.create_server(lambda r=route: r.plant, HOST, route.plant_port)
            stack.callback(server.close)
            await starters[name](stack, folder, route)
            centres[name] = await Centre.connect(route.centre_port)
            await until(lambda r=route: r.plant.transport)
        await asyncio.sleep(1)
        turns = random.Random(1)
        for number in range(WARM_UP + ORDERS):
            for name in turns.sample(list(routes), len(routes)):
                await routes[name].measure(centres[name], 2 + number % 160 / 4)
    medians = {}
    for name, route in routes.items():
        times_ms = route.times_ms[WARM_UP:]
        medians[name] = percentile(times_ms, 0.5)
        print(f"{name:13} median {medians[name]:.3f} ms, p99 {percentile(times_ms, 0.99):.3f} ms")
    ours = medians.pop("ccgd-gateway")
    print("our median:", ", ".join(f"{ours / ms:.2f} of {name}'s" for name, ms in medians.items()))
