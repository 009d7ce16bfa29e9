"""A plant's frames while the background stands still, as it nearly does in a burst of orders."""

import asyncio
import math

import pytest

from ccgd.adapters.background import Background
from ccgd.adapters.iec104 import deferring, sector
from ccgd.utc import now_us
from tests.support.tools import until

ECHOED = {
    "p": {"address": 1, "type": "float"},
    "srap_fast": {"address": 10, "type": "single", "echo": 60},
}


@pytest.fixture
def held(monkeypatch):
    held, work = [], Background._work
    monkeypatch.setattr(Background, "is_held", property(lambda _: bool(held)))
    monkeypatch.setattr(Background, "_work", lambda *given: held or work(*given))
    return held


async def report(plant, *values):
    for value in values:
        plant.report(1, float(value))
        await asyncio.sleep(0.001)


async def test_an_order_overtakes_telemetry_which_keeps_its_order_and_times(plant, call, held):
    rig = await call(plant)
    await until(lambda: rig.surveys)
    held.append(True)
    await report(plant, *range(5))
    assert await rig.write("srap_fast", 1, urgent=True) is None
    assert rig.history == [30]
    arrived_by_us = now_us()
    held.clear()
    assert (await rig.reads("p", 4)).time_us < arrived_by_us
    assert rig.history == [30, *range(5)]


async def test_it_overtakes_late_telemetry_with_no_burst_too(plant, call, held, monkeypatch):
    monkeypatch.setattr(Background, "is_held", False)
    rig = await call(plant)
    await until(lambda: rig.surveys)
    held.append(True)
    await report(plant, *range(5))
    await asyncio.sleep(0.15)
    assert await rig.write("srap_fast", 1, urgent=True) is None
    assert rig.history == [30]
    held.clear()
    await rig.reads("p", 4)
    assert rig.history == [30, *range(5)]


async def test_an_order_is_confirmed_behind_more_than_is_kept_in_memory(plant, call, held):
    rig = await call(plant)
    await until(lambda: rig.surveys)
    held.append(True)
    await report(plant, *range(100))
    assert await rig.write("srap_fast", 1, urgent=True) is None
    held.clear()
    await rig.reads("p", 99)
    assert rig.history == [30, *range(100)]


async def test_an_echo_from_before_the_command_does_not_confirm_it(plant, call, held):
    plant.points[60], plant.on_command = False, lambda item: None
    rig = await call(plant, ECHOED, confirmation="echo", command_timeout_s=0.2)
    await until(lambda: rig.surveys)
    held.append(True)
    plant.report(60, True)
    plant.report(60, False)
    await until(lambda: rig.client._caller._master._unread)
    assert "echo" in await rig.write("srap_fast", 1)


async def test_what_waits_is_read_before_the_link_is_called_down(plant, call, held):
    rig = await call(plant)
    await until(lambda: rig.surveys)
    held.append(True)
    await report(plant, 7)
    plant.wire.transport.close()
    await until(lambda: False in rig.links)
    assert rig.history == [30, 7]


async def test_a_plant_at_rest_has_no_task(plant, call):
    rig = await call(plant)
    await until(lambda: rig.surveys and not rig.client._pool.tasks._running)
    plant.report(1, math.pi)
    await rig.reads("p", math.pi)


async def test_an_echo_that_waits_is_not_judged_missing(plant, call, held):
    plant.points[60] = False
    rig = await call(plant, ECHOED, echo_grace_s=0.05)
    await until(lambda: rig.surveys)
    held.append(True)
    assert await rig.write("srap_fast", 1) is None
    plant.report(60, True)
    assert await until(lambda: rig.read) == [{"srap_fast": 1}]


async def test_a_survey_has_the_echoes_that_wait(plant, call, held, monkeypatch):
    monkeypatch.setattr(sector, "QUIET_S", 0.1)
    held.append(True)
    rig = await call(plant, ECHOED, interrogate=False)
    plant.report(60, True)
    assert await until(lambda: rig.surveys) == [{"srap_fast": 1}]


async def test_a_reading_behind_a_long_batch_keeps_its_own_time(plant, call, held):
    rig = await call(plant)
    await until(lambda: rig.surveys)
    held.append(True)
    master = rig.client._caller._master
    for value in range(100):
        plant.report(1, float(value))
    await until(lambda: master._unread)
    await asyncio.sleep(0.002)
    sent_us, reads = now_us(), len(master._unread)
    plant.report(1, 500.0)
    await until(lambda: len(master._unread) > reads)
    held.clear()
    assert (await rig.reads("p", 500)).time_us >= sent_us


async def test_an_rtu_that_ignores_its_window_is_noted_as_flooding(plant, call, monkeypatch):
    monkeypatch.setattr(deferring, "_FLOOD_BYTES", 2000)
    rig = await call(plant)
    await until(lambda: rig.surveys)
    background = rig.client._pool.tasks.background
    assert background.flooding is None
    for _ in range(300):
        plant.report(1, 1.0)
    assert (await until(lambda: background.flooding)).endswith(f":{plant.port}")
