import asyncio
import time

import pytest

from ccgd.errors import InputError
from tests.support.rig import ECHO, MODE, Q_SETPOINT, U_SETPOINT, Q
from tests.support.tools import ccgd, until

HOUR_US = 3600 * 10**6


def setpoints(plant):
    return [write for write in plant.unit.writes if write[:2] == ("holding", 6)]


async def test_a_ramp_starts_from_what_is_measured_and_ends_on_the_order(rig):
    pv = await rig.plant(voltage={"ramps": True})
    pv.unit.set_float("input", 2, 4.0)
    await rig.start(speed=40)
    await rig.main.sees(pv.base + Q, 4)
    assert await rig.main.order(pv.base + MODE, 2.0)
    assert pv.unit.get_float(6) == 4
    assert await rig.main.order(pv.base + Q_SETPOINT, 5.0)
    await rig.main.sees(pv.base + Q_SETPOINT + ECHO, 5)
    await until(lambda: pv.unit.get_float(6) == 5)
    assert len(setpoints(pv)) >= 8
    assert len(await rig.events("plant_rewritten")) == 1


async def test_the_droop_law_serves_a_plant_that_only_takes_q(rig):
    pv = await rig.plant("q-only", voltage={"droop": True})
    pv.unit.set_float("input", 4, 224.0)
    await rig.start(speed=40)
    assert await rig.main.order(pv.base + U_SETPOINT, 226.0)
    assert not pv.unit.writes
    assert await rig.main.order(pv.base + MODE, 1.0)
    await until(lambda: abs(pv.unit.get_float(6) - 4.091) < 0.04)
    assert await rig.main.order(pv.base + MODE, 0.0)
    assert pv.unit.get_float(6) == 0


async def test_a_pps_closes_its_loop_on_the_meter_and_holds_without_it(rig):
    big, small = await rig.plant(), await rig.plant("q-only", max_power_mw=25)
    meter = await rig.plant("meter")
    rig.site["pps"] = [
        {"name": "PPS", "base_address": 8000, "nominal_kv": 220, "meter": meter.name}
        | {"plants": [big.name, small.name]}
    ]

    def grid(wanted_mvar):
        given = [plant.unit.get_float(6) for plant in (big, small)]
        for plant, mvar in zip((big, small, meter), (*given, sum(given) - 3), strict=True):
            plant.unit.set_float("input", 2, mvar)
        return given == pytest.approx(wanted_mvar, abs=0.1)

    grid([0, 0])
    await rig.start(speed=10)
    await rig.main.sees(8000 + Q, -3)
    assert not await rig.main.accepts(big.base + Q_SETPOINT, 1.0)
    assert await rig.main.order(8000 + Q_SETPOINT, 9.0)
    assert await rig.main.order(8000 + MODE, 2.0)
    await until(lambda: grid([8, 4]), 30)
    await small.stop()
    await rig.alarm(f"plant_link:{small.name}")
    assert await rig.main.order(8000 + Q_SETPOINT, 6.0)
    held_mvar = small.unit.get_float(6)
    await until(lambda: grid([9 - held_mvar, held_mvar]), 30)

    await meter.stop()
    await rig.alarm(f"plant_link:{meter.name}")
    await asyncio.sleep(0.2)
    before = len(big.unit.writes)
    assert await rig.main.accepts(8000 + Q_SETPOINT, 0.0)
    await asyncio.sleep(0.4)
    assert len(big.unit.writes) == before
    assert await rig.story("q_setpoint", 0) == ["received"]


async def test_a_fixed_setpoint_waits_for_its_time_across_a_restart(rig):
    pv = await rig.plant(voltage={"provision": "fixed"})
    await rig.start()
    entry = {"plant": pv.name, "by": "Operador", "mode": 1, "setpoint": 224.0}
    now_us = time.time_ns() // 1000
    with pytest.raises(InputError, match="within 62 h"):
        await rig.ask("fixed_setpoint", **entry, effective_us=now_us + 63 * HOUR_US)
    with pytest.raises(InputError, match="outside"):
        await rig.ask("fixed_setpoint", **entry | {"setpoint": 22.4})
    notes = await rig.ask("fixed_setpoint", **entry, effective_us=now_us + 1_500_000)
    assert "4 h of notice" in notes[0]
    await rig.stop()
    await rig.start()
    await until(lambda: pv.unit.holding.get(2) == 1)
    assert pv.unit.get_float(4) == 224
    first = (await rig.events("order_received"))[0]
    assert (
        first["by"] == "Operador"
        and first["time"] >= (await rig.events("fixed_setpoint_entered"))[0]["effective"]
    )


async def test_a_fixed_setpoint_that_cannot_reach_its_plant_in_time_is_an_alarm(rig):
    pv = await rig.plant(voltage={"provision": "fixed"})
    rig.site["rules"] = {"forwarding_s": 0.1, "voltage": {"fixed_deadline_h": 1}}
    await pv.stop()
    await rig.start()
    arguments = ("--plant", pv.name, "--by", "Operador", "--mvar", "-3")
    entered = await asyncio.to_thread(ccgd, "fixed-setpoint", rig.path, *arguments)
    assert "-3 Mvar from now" in entered.stdout, entered.stderr
    await rig.alarm(f"fixed_setpoint_due:{pv.name}")
