"""What is measured on a fleet."""

import asyncio
import os
import time
from pathlib import Path
from subprocess import DEVNULL

from benchmarks import check
from benchmarks import fleet as fleets
from benchmarks.fleet import Fleet
from benchmarks.processes import family, memory_mb, percentile, processor_s, running
from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway import control
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.points import site_points
from tests.support.tools import CCGD

PLANTS = 1000
SIZES = (1000, 5000)
OVERLOAD_HZ = 25
SOAK_MINUTES = 120


async def _steady(fleet: Fleet, seconds: float) -> None:
    pids = family(fleet.pid)
    before_s, changes = [processor_s(pid) for pid in pids], fleet.backup.changes
    began_s = time.monotonic()
    times_ms = await fleet.order_limits(seconds)
    took_s = time.monotonic() - began_s
    cores = [(processor_s(pid) - s) / took_s for pid, s in zip(pids, before_s, strict=True)]
    sizes_mb = [memory_mb(pid) for pid in pids]
    alarms = (await control.ask(fleet.data, "status", plants=False))["alarms"]
    assert not {"console", "mqtt", "mqtt_broker"} & {alarm["code"] for alarm in alarms}, alarms
    print(f"  {(fleet.backup.changes - changes) / took_s:,.0f} changes a second to each centre")
    print(f"  {len(times_ms)} orders: {_spread(times_ms)}")
    print(f"  processor: {sum(cores):.2f} cores in {len(pids)} processes, gateway {cores[0]:.2f}")
    print(f"  memory: {sum(sizes_mb):.0f} MB, gateway {sizes_mb[0]:.0f} MB")


def _spread(times_ms: list[float]) -> str:
    median, high = percentile(times_ms, 0.5), percentile(times_ms, 0.99)
    return f"median {median:.2f} ms, p99 {high:.1f} ms, longest {max(times_ms):.0f} ms"


async def _activations(fleet: Fleet) -> str:
    took = ", ".join([f"{await fleet.activate_all():.2f}" for _ in range(3)])
    return f"fast SRAP to all, a tenth silent: the last in {took} s"


async def _size(fleet: Fleet, seconds: float) -> None:
    print(f"{fleet.count:,} plants: ready in {fleet.ready_s:.2f} s")
    outgoing = (PointKind.MEASUREMENT, PointKind.VALUE, PointKind.STATE)
    expected = sum(point.kind in outgoing for point in site_points(load_site(fleet.path)))
    took_s, points = await fleet.main.interrogate()
    print(f"  interrogation: {points:,} of {expected:,} points in {took_s:.2f} s")
    await _steady(fleet, seconds)
    print(f"  {await _activations(fleet)}")
    answers = fleet.console_answers
    print(f"  console: {answers[False]} of {answers.total()} requests failed")


async def _disturb(fleet: Fleet, report: list[str | Path]) -> None:
    """An interrogation every second, and a month's report and reloads with no pause."""

    async def interrogate() -> None:
        while True:
            await fleet.backup.interrogate()
            await asyncio.sleep(1)

    async def reload() -> None:
        while True:
            fleet.change_site()
            await control.ask(fleet.data, "reload", timeout_s=60)

    async def write_report() -> None:
        while True:
            with running(*report, stdout=DEVNULL) as process:
                while process.poll() is None:
                    await asyncio.sleep(0.05)
            assert process.returncode in (0, 1)

    async with asyncio.TaskGroup() as tasks:
        for job in (interrogate, reload, write_report):
            tasks.create_task(job())


async def full(folder: Path) -> None:
    report = _monthly_report(folder)
    async with fleets.start(folder, PLANTS) as fleet:
        await _size(fleet, 30)
        async with asyncio.TaskGroup() as tasks:
            disturbing = tasks.create_task(_disturb(fleet, report))
            await asyncio.sleep(1)
            times_ms = await fleet.order_limits(10)
            activations = await _activations(fleet)
            disturbing.cancel()
        print("during interrogations, a month's report and reloads:")
        print(f"  {len(times_ms)} orders: {_spread(times_ms)}")
        print(f"  {activations}")


def _monthly_report(folder: Path) -> list[str | Path]:
    """The command that checks a month of one plant's 4 s samples, and writes the HTML report."""
    samples, hours = folder / "samples.csv", check.HOURS_A_MONTH
    check.write_samples(samples, hours, check.voltage_values, check.VOLTAGE_HEADERS["plain"])
    check.write_prices(folder, hours)
    inputs = ["--plant", "PV-ALMANSA", "--samples", samples, "--prices", folder]
    return [
        *CCGD,
        "check",
        "voltage",
        check.SITE,
        *inputs,
        "--out",
        folder / "month.html",
        "--force",
    ]


async def scale(folder: Path, sizes: tuple[int, ...] = SIZES) -> None:
    for count in sizes:
        (folder / str(count)).mkdir()
        async with fleets.start(folder / str(count), count) as fleet:
            await _size(fleet, 20)


async def overload(folder: Path) -> None:
    """Several times what the machine can take."""
    async with fleets.start(folder, PLANTS, OVERLOAD_HZ) as fleet:
        print(f"{3 * PLANTS * OVERLOAD_HZ:,} changes a second on offer:")
        await _steady(fleet, 10)
        alarms = (await control.ask(fleet.data, "status", plants=False))["alarms"]
        print(" ", *(alarm["message"] for alarm in alarms if alarm["code"] == "overload"))
        print(f"  {await _activations(fleet)}")


async def soak(folder: Path, minutes: int = SOAK_MINUTES) -> None:
    """Each minute a tenth of the plants and a centre reconnect, and the site is reloaded."""
    async with fleets.start(folder, PLANTS) as fleet:
        print("minute  gateway MB  all MB  tasks  descriptors  orders")
        began_s = time.monotonic()
        for minute in range(1, minutes + 1):
            await fleet.tell_plants("hang up")
            await fleet.reconnect_backup()
            fleet.change_site()
            await control.ask(fleet.data, "reload", timeout_s=60)
            if minute % 10 == 0:
                await fleet.activate_all()
            await fleet.all_up()
            times_ms = await fleet.order_limits(max(1, began_s + 60 * minute - time.monotonic()))
            sizes_mb = [memory_mb(pid) for pid in family(fleet.pid)]
            tasks = (await control.ask(fleet.data, "metrics"))["tasks"]
            descriptors = len(os.listdir(f"/proc/{fleet.pid}/fd"))
            figures = f"{sizes_mb[0]:10.1f}  {sum(sizes_mb):6.1f}  {tasks:5}  {descriptors:11}"
            print(f"{minute:6}  {figures}  {_spread(times_ms)}", flush=True)
