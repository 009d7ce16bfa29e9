"""A link against each habit that a site can give its simulated plant."""

import asyncio
import math
from contextlib import asynccontextmanager

import pytest

from ccgd.adapters.vocabulary import INVALID, NOT_IN_FORCE
from ccgd.gateway.site.profiles import plant_signals
from tests.support.modbus import Device
from tests.support.modbus_links import gateway, register
from tests.support.simulated import awkward_plant
from tests.support.sunspec import load_models
from tests.support.tools import until

FULL_P = pytest.approx(40, abs=2)


@asynccontextmanager
async def linked(profile="generic-modbus", link=(), **habits):
    """A link that has surveyed its plant, and must not lose it. `arrivals()` took effect."""
    async with awkward_plant(profile, dict(link), habits) as (site, fleet), gateway() as connect:
        (entry,) = site.plants
        keys = entry.modbus.model_dump(exclude_defaults=True)
        plant = connect(entry.modbus, plant_signals(site, entry), **keys)
        plant.arrivals = lambda: [(line.signal, round(line.value, 3)) for line in fleet.recorder]
        await until(lambda: plant.surveys)
        yield plant
        assert plant.changes == [True]


@pytest.mark.parametrize("profile", ["generic-modbus", "sunspec"])
@pytest.mark.parametrize(
    ("link", "modbus"),
    [
        ({}, {"closes": True}),
        ({"framing": "rtu"}, {"closes": True}),
        ({"connect_delay_s": 0.1}, {"deaf_s": 0.03}),
        ({}, {"reply_unit_id": 9}),
        ({"framing": "rtu", "reply_unit_id": 9}, {}),
        ({}, {"only_function": 16}),
        ({}, {"busy_every": 7}),
        ({}, {"longest_read": 4}),
        ({}, {"mapped_only": True, "sunspec": {"base": 50000}}),
    ],
)
async def test_a_plant_with_a_habit_is_read_and_limited(profile, link, modbus):
    async with linked(profile, link, modbus=modbus) as plant:
        assert (await plant.fresh("p")).value == FULL_P
        assert all(reading.good for reading in plant.readings["p"])
        assert await plant.write("p_limit", 12.5, urgent=True) is None
        assert plant.arrivals() == [("p_limit", 12.5)]
        assert (await plant.checked())["p_limit"] == 12.5


async def test_a_plant_that_is_deaf_after_connecting_comes_up_with_no_setting():
    async with linked(modbus={"deaf_s": 0.5}) as plant:
        assert (await plant.fresh("p")).value == FULL_P


@pytest.mark.parametrize("framing", ["tcp", "rtu"])
async def test_replies_may_come_in_pieces(framing):
    async with linked("huawei-smartlogger", {"framing": framing}, modbus={"in_pieces": True}) as p:
        assert p.readings["p"][0].value == FULL_P


@pytest.mark.parametrize(
    "habits",
    [
        {"modbus": {"unreadable": ["q"]}},
        {"modbus": {"unreadable": ["q"], "exception_length": 2}},
        {"modbus": {"unreadable": ["q"], "exception_length": 4}},
        {"modbus": {"no_value": ["q"]}},
        {"ignores": ["q"]},
        {"ignores": ["q"], "modbus": {"converter_timeout_s": 0.01}},
    ],
)
@pytest.mark.parametrize("profile", ["generic-modbus", "sungrow-logger"])
async def test_one_registers_trouble_costs_that_signal_alone(profile, habits):
    async with linked(profile, {"timeout_s": 0.3}, **habits) as plant:
        assert (await plant.fresh("p")).value == FULL_P
        assert {reading.quality for reading in plant.readings["q"]} == {INVALID}
        assert all(reading.good for reading in plant.readings["p"])
        assert await plant.write("p_limit", 20) is None


async def test_a_first_register_that_is_ignored_does_not_keep_the_link_down():
    async with (
        awkward_plant("generic-modbus", {}, {"ignores": ["p"]}) as (site, _),
        gateway() as connect,
    ):
        (entry,) = site.plants
        plant = connect(entry.modbus, plant_signals(site, entry), timeout_s=0.2)
        await until(lambda: plant.surveys)
        assert [plant.readings[name][-1].good for name in "pqu"] == [False, True, True]


@pytest.mark.parametrize("profile", ["generic-modbus", "sungrow-logger"])
async def test_with_only_function_6_a_long_limit_is_never_raised_on_the_way(profile):
    async with linked(profile, modbus={"only_function": 6}) as plant:
        for before, limit_mw in ((50, 6.5), (6.5, 6.6), (6.6, 0)):
            seen = len(plant.arrivals())
            assert await plant.write("p_limit", limit_mw) is None
            on_the_way = [value for _, value in plant.arrivals()[seen:]]
            assert on_the_way[-1] == limit_mw
            assert max(on_the_way) <= 1.01 * max(before, limit_mw)
        assert plant.sent == ["p_limit"] * 3


@pytest.mark.parametrize("split_writes", [False, True])
async def test_with_only_function_6_other_long_integers_need_the_setting(split_writes):
    link = {"split_writes": split_writes}
    async with linked("huawei-smartlogger", link, modbus={"only_function": 6}) as plant:
        failure = await plant.write("q_setpoint", -2)
        if split_writes:
            assert (failure, plant.arrivals()[-1]) == (None, ("q_setpoint", -2))
        else:
            assert "split_writes: true" in str(failure.reason)
            assert (failure.refused, plant.arrivals()) == (True, [])


async def test_a_setpoint_that_reads_as_no_value_is_left_out_of_the_read_back():
    async with linked("huawei-smartlogger", modbus={"no_value": ["p_limit"]}) as plant:
        assert await plant.write("p_limit", 20) is None
        assert "p_limit" not in await plant.checked()
        assert plant.arrivals() == [("p_limit", 20)]


async def test_what_a_plant_clamps_rounds_or_rejects_is_reported_as_it_is():
    habits = {"clamps": {"p_limit": [15, 50]}, "rounds": {"q_setpoint": 0.5}, "rejects": ["srad"]}
    async with linked(**habits) as plant:
        assert await plant.write("p_limit", 0) is None
        assert await plant.write("q_setpoint", 3.9) is None
        assert (await plant.write("srad", 1)).refused
        held = await plant.checked()
        assert (held["p_limit"], held["q_setpoint"], held["srad"]) == (15, 3.5, 0)
        assert plant.arrivals() == [("p_limit", 15), ("q_setpoint", 3.5)]


@pytest.mark.parametrize(
    "model", [101, 102, 103, 111, 112, 113, 201, 202, 203, 204, 211, 212, 213, 214]
)
async def test_every_inverter_and_meter_model_is_read(model):
    async with linked("sunspec", modbus={"sunspec": {"models": [model]}}) as plant:
        readings = [plant.readings[name][0] for name in "pqu"]
        assert all(reading.good for reading in readings)
        assert [each.value for each in readings] == [FULL_P, 0, pytest.approx(221, abs=1)]


@pytest.mark.parametrize("models", [[701], [103]])
async def test_a_value_and_its_scale_factor_come_from_one_reply(models):
    async with linked(
        "sunspec", modbus={"sunspec": {"models": models, "changing_scale": True}}
    ) as p:
        await until(lambda: len(p.readings["u"]) > 4)
        assert [reading.value for reading in p.readings["p"]] == [FULL_P] * len(p.readings["p"])
        assert all(abs(reading.value - 221) < 2 for reading in p.readings["u"])


TIMERS = {"models": [103, 123], "window_s": 300, "ramp_s": 600, "revert_s": 60}


async def test_a_sunspec_limit_acts_at_once_and_right_timers_are_left_alone():
    async with linked("sunspec", modbus={"sunspec": TIMERS}) as plant:
        assert plant.surveys == [{"p_limit": NOT_IN_FORCE}]
        plant.frames.resize(1000)
        for limit_mw in (10, 20, 0):
            assert await plant.write("p_limit", limit_mw) is None
        assert plant.arrivals() == [("p_limit", 10), ("p_limit", 20), ("p_limit", 0)]
        writes = [frame for frame in plant.frames.after(0) if frame.sent and frame.data[7] == 6]
        assert len(writes) == 3 + 3 * 2


async def test_a_limit_whose_timer_stays_is_written_but_is_not_confirmed():
    sunspec = {"revert_s": 1, "fixed_timers": True}
    async with linked("sunspec", modbus={"sunspec": sunspec}) as plant:
        reason, refused = await plant.write("p_limit", 0)
        assert ("the device keeps 1 s" in str(reason), refused) == (True, False)
        await until(lambda: plant.arrivals() == [("p_limit", 0), ("p_limit", 50)])
        assert await plant.checked() == {"p_limit": NOT_IN_FORCE}
        assert await plant.write("p_limit", 50) is None


@pytest.mark.parametrize(("enable_edge", "in_force"), [(False, 30), (True, 10)])
async def test_a_limit_that_acts_on_its_enables_edge(enable_edge, in_force):
    async with linked("sunspec", {"enable_edge": enable_edge}, modbus={"enable_edge": True}) as p:
        assert await p.write("p_limit", 30) is None
        assert p.arrivals() == [("p_limit", 30)]
        assert await p.write("p_limit", 10) is None
        assert p.arrivals()[-1] == ("p_limit", in_force)


async def test_orders_for_several_signals_all_arrive_at_a_plant_that_closes():
    async with linked(modbus={"closes": True}) as plant:
        orders = {"srap_predisposition": 1, "srap_fast": 1, "p_limit": 5, "voltage_mode": 2}
        assert await asyncio.gather(*map(plant.write, orders, orders.values())) == [None] * 4
        assert plant.arrivals() == list(orders.items())


APART = {
    "p": register("input", 10),
    "q": register("input", 20),
    "p_limit": register("holding", 0, enable={"address": 2, "value": 1}),
}


@pytest.mark.parametrize(
    ("hangs_up", "bad"),
    [
        (lambda replies, address: replies == 1, ""),
        (lambda replies, address: replies == 3, ""),
        (lambda replies, address: address == 20, "q"),
        (lambda replies, address: address == 10, "p"),
    ],
)
async def test_a_device_that_keeps_hanging_up_stays_up_until_it_is_gone(hangs_up, bad, monkeypatch):
    monkeypatch.setattr("ccgd.adapters.modbus.quiet.CLOSING_S", 0.005)
    async with Device() as device, gateway() as connect:
        device.hangs_up = hangs_up
        plant = connect(device, APART)
        await until(lambda: plant.surveys and device.connections > 4)
        changes = list(plant.changes)
        for limit_mw in (30, 20, 10):
            assert await plant.write("p_limit", limit_mw) is None
        assert [words for _, at, words in device.unit.writes if at == 2] == [(1,)] * 3
        assert (await plant.fresh("q" if bad == "p" else "p")).good
        assert not (bad and plant.readings[bad][-1].good)
        assert plant.changes == changes
        device.hangs_up = lambda replies, address: True
        await plant.becomes(False)


async def test_a_busy_write_goes_again_unless_it_was_withdrawn_meanwhile():
    async with Device() as device, gateway() as connect:
        plant, unit = connect(device, APART, poll_s=30, read_back_s=10), device.unit
        await until(lambda: plant.surveys)
        for limit_mw, withdrawn in ((10, False), (50, True)):
            unit.exceptions["holding", 0] = 6
            unit.asked.clear()
            outcome = plant.write("p_limit", limit_mw)
            await until(lambda: plant.frames.after(0)[-1].data[7:] == b"\x90\x06")
            unit.exceptions.clear()
            if withdrawn:
                plant.link.withdraw("p_limit")
            assert bool(await outcome) == withdrawn
            assert unit.get_float(0) == 10


INVERTER = {"p_limit": register("holding", 40000, "uint16", sunspec=["123.WMaxLimPct"])}


@pytest.mark.parametrize(("timer", "values"), [("Rvrt", 3), ("Win", 1)])
async def test_repeats_for_a_timer_that_stays_leave_the_limit_acting(timer, values):
    async with Device() as device, gateway() as connect:
        unit, name = device.unit, f"WMaxLimPct_{timer}Tms"
        at = load_models(unit, {123: {"WMaxLimPct_SF": 0, "WMaxLim_Ena": 1}})
        unit.exceptions["holding", at[f"123.{name}"]] = 4
        plant = connect(device, INVERTER, enable_edge=True)
        await until(lambda: plant.surveys)
        assert "may act late or not last" in await plant.failure("p_limit", 10)
        unit.exceptions.clear()
        unit.on_write = lambda: unit.set_words("holding", at[f"123.{name}"], 60)
        unit.on_write()
        for _ in range(2):
            assert "the device keeps 60 s" in await plant.failure("p_limit", 10)

        def sent(point):
            return [words[0] for _, address, words in unit.writes if address == at[f"123.{point}"]]

        assert (sent("WMaxLimPct"), sent("WMaxLim_Ena").count(0)) == ([10] * values, 1)
        unit.on_write = lambda: None
        assert await plant.write("p_limit", 10) is None
        assert sent("WMaxLim_Ena")[-2:] == [0, 1]


async def test_a_sunspec_map_is_found_on_a_device_that_ignores_other_addresses():
    async with Device() as device, gateway() as connect:
        load_models(device.unit, {123: {"WMaxLimPct_SF": 0}}, base=0)
        device.unit.wait_s = lambda function, address, count: math.inf if address > 999 else 0
        plant = connect(device, INVERTER, timeout_s=0.15)
        await until(lambda: plant.surveys)
        assert await plant.write("p_limit", 10) is None
