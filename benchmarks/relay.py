"""One setpoint, IEC 104 in and Modbus out, in turn through us, hat-gateway and a bare relay."""

import asyncio
import json
import random
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from statistics import median
from subprocess import DEVNULL

from benchmarks.peers import MODBUS_PROFILE, Centre, ModbusPlant
from benchmarks.processes import gateway, listening, percentile, running, stolen
from tests.support.tools import CCGD, HOST, free_port, until

ORDERS, RUNS, WARM_UP = 500, 3, 100
BLOCKS = {"in shuffled turns": 1, "in blocks of 100": 100}
OURS = "ccgd-gateway"
GAP_S = 0.005
LIMIT = 20


class Route:
    """A centre and a plant, with one of the three between them."""

    def __init__(self) -> None:
        self.centre_port, self.plant_port = free_port(), free_port()
        self.plant = ModbusPlant(self._written)
        self._arrival: asyncio.Future[tuple[float, float]] | None = None

    def _written(self, value: float) -> None:
        now_s = time.monotonic()
        if self._arrival and not self._arrival.done():
            self._arrival.set_result((now_s, value))

    async def measure(self, centre: Centre, value: float) -> float:
        """Returns the milliseconds until the plant had it."""
        self._arrival = asyncio.get_running_loop().create_future()
        terminated = centre.terminated
        async with asyncio.timeout(10):
            left_s = centre.order(LIMIT, value)
            arrived_s, written = await self._arrival
        assert written == value
        await asyncio.sleep(GAP_S)
        await until(lambda: centre.terminated > terminated)
        return (arrived_s - left_s) * 1000


async def _start_ours(
    stack: AsyncExitStack, folder: Path, route: Route, command: Sequence[str] = CCGD
) -> None:
    link = {"host": HOST, "port": route.plant_port, "profile": "plant"}
    plant = {"name": "PV", "max_power_mw": 50, "base_address": 0, "addresses": {"p": 99}}
    site = {
        "name": "Relay",
        "centres": [{"name": "CECOEL", "iec104": {"host": HOST, "port": route.centre_port}}],
        "profiles": {"plant": MODBUS_PROFILE},
        "plants": [{**plant, "services": ["limit"], "modbus": link}],
    }
    path = Path(tempfile.mkdtemp(dir=folder)) / "site.yaml"
    await stack.enter_async_context(gateway(path, site, command))


async def _start_hat(stack: AsyncExitStack, folder: Path, route: Route) -> None:
    from benchmarks import hat_relay  # The other parts run without hat-gateway.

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


async def run(folder: Path, beside: str | None = None) -> None:
    """`beside` is the `ccgd` of another build."""
    starters = {OURS: _start_ours, "hat-gateway": _start_hat, "bare relay": _start_floor}
    if beside:
        starters["other build"] = partial(_start_ours, command=[beside])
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
        for number in range(WARM_UP):
            for name, route in routes.items():
                await route.measure(centres[name], _value(number))
        for method, block in BLOCKS.items():
            runs = [await _compare(routes, centres, block) for _ in range(RUNS)]
            print(f"{method}, the median of {RUNS} runs:")
            for name in routes:
                middle, high = (
                    median(percentile(run[name], q) for run in runs) for q in (0.5, 0.99)
                )
                ratios = [median(run[OURS]) / median(run[name]) for run in runs]
                shares = ", ".join(f"{ratio:.2f}" for ratio in sorted(ratios))
                print(f"  {name:13} median {middle:.3f} ms, p99 {high:.2f} ms; ours is {shares}")


def _value(number: int) -> float:
    return 2 + number % 160 / 4


async def _compare(
    routes: dict[str, Route], centres: dict[str, Centre], block: int
) -> dict[str, list[float]]:
    turns, times_ms = random.Random(), {name: [] for name in routes}
    for first in range(0, ORDERS, block):
        for name in turns.sample(list(routes), len(routes)):
            for number in range(first, first + block):
                times_ms[name].append(await routes[name].measure(centres[name], _value(number)))
    return times_ms
