"""Each habit that needs a setting has the probe name it."""

import math
import time

import pytest

from ccgd.gateway.diagnosis.probe import modbus_link
from ccgd.gateway.diagnosis.probe.one_plant import probe_plant
from ccgd.gateway.site.model import Site
from tests.support.modbus import Device
from tests.support.simulated import awkward_plant
from tests.support.tools import HOST

FLOAT = {"table": "input", "type": "float32"}
PROFILE = {"p": FLOAT | {"address": 0}, "q": FLOAT | {"address": 4}}


async def probe(*links):
    plants = [
        {"name": str(n), "max_power_mw": 50, "base_address": 100 * n, "modbus": link}
        for n, link in enumerate(
            ({"profile": "own", "timeout_s": 0.2, **each} for each in links), 1
        )
    ]
    centres = [{"name": "C", "iec104": {}}]
    site = Site(name="S", centres=centres, profiles={"own": PROFILE}, plants=plants)
    return await probe_plant(site, site.plants[0])


def at(device, **keys):
    return {"host": HOST, "port": device.port, **keys}


@pytest.mark.parametrize(
    ("link", "habits", "setting"),
    [
        ({"framing": "rtu"}, {"reply_unit_id": 9}, "reply_unit_id: 9"),
        ({}, {"deaf_s": 0.03}, "connect_delay_s: 0.06"),
        ({}, {"deaf_s": 0.03, "closes": True}, "connect_delay_s: 0.06"),
    ],
)
async def test_a_simulated_habit_is_named(monkeypatch, link, habits, setting):
    monkeypatch.setattr(modbus_link, "_CONNECT_DELAYS_S", (0.06,))
    link = {"timeout_s": 0.2, **link}
    async with awkward_plant("sma-data-manager", link, {"modbus": habits}) as (site, fleet):
        report, well = await probe_plant(site, site.plants[0])
    assert f"needs these settings:\n  {setting}  (" in report
    assert "MW ok" in " ".join(report.split())
    assert not (well or fleet.recorder)


async def test_an_inverter_that_may_need_its_edge_is_pointed_out_with_its_timers():
    sunspec = {"manufacturer": "Fronius", "models": [113, 123], "window_s": 300}
    async with awkward_plant("sunspec", {}, {"modbus": {"sunspec": sunspec}}) as (site, _):
        report, well = await probe_plant(site, site.plants[0])
        regulating = site.plants[0].model_copy(update={"services": ("voltage",)})
        assert "q_setpoint: the device has no" in (await probe_plant(site, regulating))[0]
    assert well
    assert "It may need:\n  enable_edge: true" in report
    assert report.count("will be set to 0 s") == 1


async def test_another_framing_or_unit_is_found_but_never_a_neighbours():
    async with Device() as device:
        assert "framing: tcp" in (await probe(at(device, framing="rtu")))[0]
        assert "unit_id: 1 " in (await probe(at(device, unit_id=5)))[0]
        assert "does not answer" in (await probe(at(device, unit_id=5), at(device)))[0]


async def test_a_reply_under_another_identifier_matters_only_on_a_shared_connection():
    async with Device() as device:
        device.tamper = lambda frame: frame[:6] + b"\x09" + frame[7:]
        assert (await probe(at(device)))[1]
        assert "reply_unit_id: 9" in (await probe(at(device), at(device, unit_id=2)))[0]


async def test_a_device_that_needs_a_pause_gets_one():
    async with Device() as device:
        asked = device.unit.asked
        device.unit.wait_s = lambda *_: (
            math.inf if asked and time.monotonic() - asked[-1].at_s < 0.04 else 0
        )
        report, well = await probe(at(device))
    assert ("min_gap_s: 0.05" in report, "UNREADABLE" in report, well) == (True, False, False)


async def test_a_slow_device_is_given_time():
    async with Device() as device:
        device.unit.wait_s = lambda *_: 0.06
        assert "timeout_s: 1 " in (await probe(at(device, timeout_s=0.1)))[0]


async def test_a_refused_block_is_told_from_a_refused_register():
    async with Device() as device:
        device.unit.exceptions["input", 2] = 2
        assert "max_hole: 0" in (await probe(at(device, max_hole=2)))[0]
        device.unit.exceptions = {("input", 4): 2}
        assert "max_" not in (await probe(at(device, max_hole=2)))[0]
    async with awkward_plant("sunspec", {}, {"modbus": {"longest_read": 40}}) as (site, _):
        assert "max_block: 64" in (await probe_plant(site, site.plants[0]))[0]


async def test_an_adapter_that_hears_itself_is_found():
    async with Device(rtu=True, local_echo=True) as device:
        report, well = await probe({"serial": {"device": await device.start_serial()}})
    assert ("serial.local_echo: true" in report, well) == (True, False)


async def test_a_device_that_hangs_up_after_some_replies_has_no_unreadable_signal(monkeypatch):
    monkeypatch.setattr(modbus_link, "_GAPS_S", (0.01,))
    async with Device() as device:
        device.unit.set_float("input", 0, 40)
        device.hangs_up = lambda replies, address: replies == 2
        report, _ = await probe(at(device))
    assert "UNREADABLE" not in report and "40 MW" in report
