"""Several units on one connection.

Time-outs of a minute stand for ever: a test ends in time only if nobody sits one out.
"""

import asyncio

import pytest

from tests.support.modbus import Device
from tests.support.modbus_links import gateway
from tests.support.tools import until


def units(connect, device, **keys):
    return {unit_id: connect(device, unit_id=unit_id, **keys) for unit_id in device.units}


async def test_units_share_a_connection_that_closes_with_the_last():
    async with Device(units=(1, 2)) as device, gateway() as connect:
        device.units[2].set_float("input", 0, 2)
        first, second = units(connect, device).values()
        assert [(await plant.fresh("p")).value for plant in (first, second)] == [0, 2]
        assert {frame.data[6] for frame in second.frames.after(0)} == {2}
        first.task.cancel()
        await second.fresh("p")
        await connect(device).fresh("p")
        assert (device.connections, second.changes) == (1, [True])
    async with Device() as device, gateway() as connect:
        plant = connect(device)
        await plant.becomes(True)
        plant.task.cancel()
        await until(lambda: not device.open)
        await connect(device).becomes(True)


@pytest.mark.parametrize("rtu", [False, True])
async def test_units_that_are_dead_from_the_start_do_not_hide_a_live_one(rtu):
    async with Device(units=(4,), rtu=rtu) as device, gateway() as connect:
        *_, live = (connect(device, unit_id=unit_id, timeout_s=60) for unit_id in (1, 2, 3, 4))
        await live.fresh("p")
        assert await live.write("srap_fast", 1) is None


@pytest.mark.parametrize("rtu", [False, True])
async def test_orders_for_units_that_just_died_do_not_hold_up_a_live_one(rtu):
    async with Device(units=(1, 2, 3, 4), rtu=rtu) as device, gateway() as connect:
        plants = units(connect, device, timeout_s=60, poll_s=3600)
        for unit_id, plant in plants.items():
            await plant.becomes(True)
            device.units[unit_id].silent = unit_id != 4
        outcomes = [plant.write("srap_fast", 1, urgent=True) for plant in plants.values()]
        assert await asyncio.wait_for(outcomes[-1], 10) is None
        assert not any(outcome.done() for outcome in outcomes[:-1])


@pytest.mark.parametrize(
    ("live", "first", "most_ahead"), [({7}, 6, 2), ({1}, 2, 2), ({4}, 1, 2), ({5, 6, 7}, 1, 2)]
)
async def test_units_that_die_together_do_not_all_go_before_a_live_one(live, first, most_ahead):
    device = Device(units=tuple(range(1, 8)), stall_s=0.2, absent_code=11)
    async with device, gateway() as connect:
        plants = units(connect, device, timeout_s=60, poll_s=3600, read_back_s=10)
        await until(lambda: all(plant.surveys for plant in plants.values()))
        for unit_id, unit in device.units.items():
            unit.silent = unit_id not in live
        in_turn = sorted(plants, key=lambda n: n != first)
        outcomes = {n: plants[n].write("srap_fast", 1, urgent=True) for n in in_turn}
        assert {await outcomes[n] for n in live} == {None}
        assert sum(outcomes[n].done() for n in outcomes.keys() - live) <= most_ahead + 1


@pytest.mark.parametrize("absent_code", [None, 11])
async def test_a_converters_queue_never_holds_two_requests_for_dead_units(absent_code):
    device = Device(units=(1,), stall_s=0.15, absent_code=absent_code)
    async with device, gateway() as connect:
        live = connect(device, poll_s=3600, timeout_s=60)
        await live.becomes(True)
        dead = [connect(device, unit_id=n, timeout_s=60, patience_s=0.01) for n in range(2, 7)]
        for plant in (live, *dead):
            plant.frames.resize(1000)
        await until(lambda: all(plant.frames.after(0) for plant in dead))
        assert await live.write("srap_fast", 1) is None
        frames = sorted(
            (f for plant in (live, *dead) for f in plant.frames.after(0)), key=lambda f: f.time_us
        )
        queued = 0
        for frame in frames:
            queued = queued + (frame.data[6] != 1) if frame.sent else 0
            assert queued <= 1
        assert live.changes == [True]


@pytest.mark.parametrize("absent_code", [None, 11])
async def test_a_unit_dies_and_returns_without_disturbing_its_neighbour(absent_code):
    async with Device(units=(1, 2), absent_code=absent_code) as device, gateway() as connect:
        steady, failing = units(connect, device, timeout_s=0.6).values()
        await failing.becomes(True)
        device.units[2].silent = True
        await failing.becomes(False)
        assert "link is down" in await failing.failure("srap_fast", 1)
        device.units[2].silent = False
        await failing.becomes(True)
        assert (device.connections, steady.changes) == (1, [True])


async def test_a_converter_that_outwaits_our_time_out_does_not_take_a_live_unit_down():
    async with Device(stall_s=1.2) as device, gateway() as connect:
        live = connect(device, timeout_s=1)
        await live.becomes(True)
        await connect(device, unit_id=2, timeout_s=1).becomes(False)
        await live.fresh("p")
        assert (device.connections, live.changes) == (1, [True])


async def test_units_that_hang_the_connection_are_asked_last_on_the_next():
    async with Device(units=(3,), stall_s=60) as device, gateway() as connect:
        *_, live = (connect(device, unit_id=unit_id, timeout_s=0.2) for unit_id in (1, 2, 3))
        await until(lambda: True in live.changes)


async def test_a_half_open_connection_takes_all_its_units_down_together():
    async with Device(units=tuple(range(1, 41))) as device, gateway() as connect:
        plants = units(connect, device, timeout_s=0.6, poll_s=0.5).values()
        await until(lambda: all(plant.changes for plant in plants))
        device.freeze()
        await until(lambda: all(plant.changes[:3] == [True, False, True] for plant in plants))


async def test_a_reply_under_a_neighbours_identifier_is_not_believed():
    async with Device(units=(1, 2)) as device, gateway() as connect:
        device.tamper = lambda frame: frame[:6] + b"\2" + frame[7:]
        plant, _ = units(connect, device, timeout_s=0.1).values()
        await plant.becomes(False)
        assert not plant.readings


async def test_patience_can_forbid_any_overlap():
    async with Device(units=(1, 2)) as device, gateway() as connect:
        live, dying = units(connect, device, timeout_s=0.5, patience_s=0.5).values()
        await live.becomes(True)
        await dying.becomes(True)
        device.units[2].silent = True
        lost = dying.write("srap_fast", 1)
        await until(lambda: dying.frames.after(0)[-1].sent)
        assert await live.write("srap_fast", 1) is None
        assert lost.done()
        assert live.changes == [True]
