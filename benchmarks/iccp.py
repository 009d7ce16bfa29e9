"""What 13,000 points every 4 s add to an order's time, with both on one ICCP association.

    python -m benchmarks.iccp

A thousand plants change their measurements every second throughout. The reports are switched on
and off in turn, so that the machine's own drift falls on both alike.
"""

import asyncio
import random
import sys
import tempfile
import time
from contextlib import AsyncExitStack
from pathlib import Path

import uvloop

from benchmarks.fleet import base
from benchmarks.peers import IEC104_PROFILE, MODBUS_PROFILE
from benchmarks.processes import gateway, percentile, processor_s, stolen
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp import client, mms, objects
from ccgd.adapters.iccp.endpoint import Endpoint, Link
from ccgd.adapters.iccp.handler import IdleHandler
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import COMMAND_KINDS, GOOD, PointKind, Reading
from ccgd.gateway import control
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.simulators.tasks import in_background
from tests.support.rig import LIMIT
from tests.support.tools import HOST, free_port, until

PLANTS, POINTS, SET_SIZE, INTERVAL_S = 1000, 13_000, 1000, 4
TURNS, TURN_S, ORDERS_A_SECOND = 6, 12, 100
SETTLING_S = 5
TARGET_MS = 10
NOISY_MS = 50
"""With a p99 above this and no reports, the machine is too busy to show a difference."""


def _site(ports: list[int], port: int) -> dict[str, object]:
    plants = []
    for number, its_port in enumerate(ports):
        protocol = "iec104" if number % 2 else "modbus"
        plant = {"name": f"PLANT-{number:04}", "base_address": base(number), "nominal_kv": 220}
        plant |= {"max_power_mw": 50, "services": ["srap", "limit", "voltage"]}
        plants.append(plant | {protocol: {"host": HOST, "port": its_port, "profile": protocol}})
    link = {"host": HOST, "port": port, "table": "BLT", "domain": "CCGD", "remote_domain": "TSO"}
    return {
        "name": "ICCP",
        "centres": [{"name": "CECOEL", "iccp": link}],
        "profiles": {"modbus": MODBUS_PROFILE, "iec104": IEC104_PROFILE},
        "plants": plants,
    }


async def _transfer_sets(link: Link, site: Site) -> dict[mms.Name, objects.Transfer]:
    outgoing = [point for point in site_points(site) if point.kind not in COMMAND_KINDS]
    names = [mms.Name("CCGD", f"P{point.address}") for point in outgoing]
    assert len(names) == POINTS
    sets = {}
    for first in range(0, POINTS, SET_SIZE):
        data_set = mms.Name("CCGD", f"SET_{first}")
        assert await client.define(link, data_set, names[first : first + SET_SIZE])
        ((_, *name),), _ = await client.read(link, [mms.Name("CCGD", objects.NEXT_TRANSFER_SET)])
        sets[mms.Name(*name)] = objects.Transfer(
            data_set, 0, INTERVAL_S, conditions=objects.INTERVAL
        )
    return sets


async def _until_all_answer(data: Path) -> None:
    async with asyncio.timeout(30):
        while True:
            status = await control.ask(data, "status")
            (line,) = status["centres"][0]["iccp"]["lines"]
            if line.get("subscribed") == PLANTS and all(plant["up"] for plant in status["plants"]):
                break
            await asyncio.sleep(1)
    await asyncio.sleep(SETTLING_S)


async def run(folder: Path) -> None:
    arrivals, given, reports = {}, {False: {}, True: {}}, []
    spent_s, choices = {False: 0.0, True: 0.0}, random.Random(1)
    async with AsyncExitStack() as stack:
        pipes = {"stdin": asyncio.subprocess.PIPE, "stdout": asyncio.subprocess.PIPE}
        command = (sys.executable, "-m", "benchmarks.plants", str(PLANTS))
        plants = await asyncio.create_subprocess_exec(*command, **pipes)
        stack.push_async_callback(plants.wait)
        stack.callback(plants.stdin.close)

        async def note_arrivals() -> None:
            async for line in plants.stdout:
                number, value, at_s = line.split()
                arrivals.setdefault((int(number), float(value)), float(at_s))

        port = free_port()
        site = _site(list(map(int, (await plants.stdout.readline()).split())), port)
        pid, _ = await stack.enter_async_context(gateway(folder / "site.yaml", site))
        line = {"host": HOST, "port": port}
        settings = IccpCentre(call=[line], table="BLT", domain="TSO", orders="devices")
        centre = Endpoint(settings, IdleHandler(), FrameLog())
        limits = [base(number) + LIMIT for number in range(PLANTS)]
        centre.name_points([Entry(at, f"P{at}", "RealQ", PointKind.VALUE) for at in limits])
        await stack.enter_async_context(in_background(centre.serve(False), note_arrivals()))
        (link,) = await until(lambda: centre.links)
        link.on_report = reports.append
        sets = await _transfer_sets(link, Site.model_validate(site))
        await _until_all_answer(folder / "data")
        stack.enter_context(stolen())
        for turn in range(TURNS):
            reporting = bool(turn % 2)
            for name, transfer in sets.items():
                assert await client.write(
                    link, name, transfer._replace(enabled=reporting).to_value()
                )
            end_s, began_s = time.monotonic() + TURN_S, processor_s(pid)
            while time.monotonic() < end_s:
                await asyncio.sleep(choices.expovariate(ORDERS_A_SECOND))
                count = len(given[False]) + len(given[True])
                number, value = count % PLANTS, 10.0 + count // PLANTS
                given[reporting][number, value] = time.monotonic()
                centre.publish(limits[number], Reading(value, GOOD, 0))
            spent_s[reporting] += processor_s(pid) - began_s
        assert not link.ended.done(), link.ended.result()
        await until(lambda: arrivals.keys() >= {*given[False], *given[True]})
    assert len(reports) >= TURNS // 2 * (TURN_S // INTERVAL_S) * len(sets)
    p99_ms = {}
    for reporting, orders in given.items():
        ms = [(arrivals[order] - at_s) * 1000 for order, at_s in orders.items()]
        p99_ms[reporting] = percentile(ms, 0.99)
        print(
            f"{'with' if reporting else 'without':7} reports: {len(ms)} orders, median "
            f"{percentile(ms, 0.5):.2f} ms, p99 {p99_ms[reporting]:.2f} ms, "
            f"worst {max(ms):.1f} ms, "
            f"{spent_s[reporting] / (TURNS / 2 * TURN_S):.0%} of a core"
        )
    added_ms = p99_ms[True] - p99_ms[False]
    verdict = "under" if added_ms < TARGET_MS else "NOT under"
    if p99_ms[False] > NOISY_MS:
        verdict = "TOO NOISY to compare with"
    print(f"{len(reports)} reports add {added_ms:.2f} ms to the p99: {verdict} {TARGET_MS} ms")


if __name__ == "__main__":
    Path("build").mkdir(exist_ok=True)
    # Not the system's temporary folder, which may be in memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(dir="build") as scratch:
        uvloop.run(run(Path(scratch).absolute()))
