from ccgd.gateway.runtime import watch
from tests.support.rig import MODE, Q_SETPOINT, SRAD, UNIT, P


async def test_a_plant_that_does_not_reduce_is_an_alarm_until_it_does(rig):
    pv = await rig.plant()
    pv.unit.set_float("input", 0, -40.0)
    rig.site["rules"] = {"srap": {"fast_s": 0.5}}
    await rig.start()
    await rig.activate(pv)
    assert "40.00 MW" in (await rig.alarm(f"srap_off_course:{pv.name}"))["message"]
    pv.unit.set_float("input", 0, -0.4)
    await rig.alarm(f"srap_off_course:{pv.name}", stands=False)


async def test_a_unit_is_watched_for_its_availability_and_its_response(rig, monkeypatch):
    monkeypatch.setattr(watch, "_SHORTFALL_S", 0)
    (load,) = await rig.unit(1)
    load.unit.set_float("input", 0, -10.0)
    rig.site["rules"] = {"srad": {"response_s": 0.5}}
    await rig.start()
    await rig.alarm("srad_shortfall:UP")
    load.unit.set_float("input", 0, -15.0)
    await rig.alarm("srad_shortfall:UP", stands=False)
    await rig.main.order(UNIT + SRAD, 1.0)
    await rig.alarm("srad_off_course:UP")
    load.unit.set_float("input", 0, -3.0)
    await rig.alarm("srad_off_course:UP", stands=False)
    assert "srad_shortfall:UP" not in await rig.alarms()


async def test_an_hour_heading_for_s2_is_an_alarm(rig, monkeypatch):
    clock = iter(range(0, 10**15, 100 * 10**6))
    monkeypatch.setattr(watch, "now_us", lambda: next(clock))
    monkeypatch.setattr(watch, "_PERIOD_S", 0.005)
    pv = await rig.plant()
    pv.unit.set_float("input", 0, 30.0)
    await rig.start()
    await rig.main.sees(pv.base + P, 30)
    await rig.main.order(pv.base + Q_SETPOINT, 8.0)
    await rig.main.order(pv.base + MODE, 2.0)
    assert "8.00 are required" in (await rig.alarm(f"voltage_s2:{pv.name}"))["message"]
    pv.unit.set_float("input", 2, 8.0)
    await rig.alarm(f"voltage_s2:{pv.name}", stands=False)
