import asyncio
import json
import math
from types import SimpleNamespace

import pytest

from ccgd.gateway.diagnosis.probe.one_plant import probe_plant
from ccgd.gateway.site.model import Site
from tests.support import iec104
from tests.support.modbus import Device
from tests.support.sunspec import CONTROLS, METER, load_models
from tests.support.tools import HOST, ccgd, free_port

NAME = "<b>=1+1/#[red]"
P = {"table": "input", "address": 10, "type": "float32"}
WATCHDOG = {"table": "holding", "address": 9, "type": "uint16"}
RTU = {
    "p": {"address": 1, "type": "float"},
    "u": {"address": 3, "type": "float"},
    "p_limit": {"address": 20, "type": "float", "echo": 70},
    "watchdog": {"address": 99, "type": "single"},
}


def document(device, profile, protocol="modbus", **keys):
    own = isinstance(profile, dict)
    link = {"host": HOST, "port": device.port, "profile": "own" if own else profile, **keys}
    plant = {"name": NAME, "max_power_mw": 50, "nominal_kv": 220, "base_address": 1000}
    return {
        "name": "Test",
        "centres": [{"name": "CECOEL", "iec104": {}}],
        "profiles": {"own": profile} if own else {},
        "plants": [plant | {protocol: link}],
    }


async def probe(*arguments, **keys):
    site = Site.model_validate(document(*arguments, **keys))
    report, well = await probe_plant(site, site.plants[0])
    return " ".join(report.split()), well


async def test_the_command_shows_raw_and_scaled_values_and_writes_nothing(tmp_path):
    async with Device() as device:
        device.unit.set_float("input", 10, 42_500)
        path = tmp_path / "site.yaml"
        path.write_text(
            json.dumps(document(device, {"p": P | {"unit": "kW"}, "watchdog": WATCHDOG}))
        )
        result = await asyncio.to_thread(ccgd, "probe", path, "--plant", NAME)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith(NAME)
    assert "4726 0400 = 42500  42.5 MW" in result.stdout
    assert not device.unit.writes
    gone = await asyncio.to_thread(ccgd, "probe", path, "--plant", NAME)
    assert (gone.returncode, "refused" in gone.stdout) == (1, True)
    misspelt = await asyncio.to_thread(ccgd, "probe", path, "--plant", NAME[:-1])
    assert (misspelt.returncode, "unknown plant" in misspelt.stderr) == (2, True)


@pytest.mark.parametrize(
    ("mistake", "words", "hint"),
    [
        ({}, (0x0000, 0x422A), "with word_order: little it reads 42.5 MW"),
        ({"type": "int32", "unit": "kW"}, (42500, 0), "with word_order: little it reads 42.5 MW"),
        ({}, (0x4726, 0x0400), "times 0.001 it reads 42.5 MW"),
        ({"unit": "kW"}, (0x422A, 0), "times 1000 it reads 42.5 MW"),
        ({}, (0xC22A, 0), "times -1 it reads 42.5 MW"),
        ({"address": 11}, (0x422A, 0), "with address: 10 it reads 42.5 MW"),
        ({"address": 9}, (0x422A, 0), "with address: 10 it reads 42.5 MW"),
        ({"type": "uint16", "scale": 0.01}, (0xFFF6,), "with type: int16 it reads -0.1 MW"),
        ({"address": 30011}, (0x422A, 0), "with address: 10 it reads 42.5 MW"),
        ({"table": "holding"}, (0x422A, 0), "with table: input it reads 42.5 MW"),
    ],
)
async def test_a_likely_mistake_is_named(mistake, words, hint):
    async with Device() as device:
        device.unit.set_words("input", 10, *words)
        device.unit.exceptions = {("input", 30011): 2, ("holding", 10): 2}
        report, well = await probe(device, {"p": P | mistake})
    assert hint in report
    assert not well


@pytest.mark.parametrize("p_mw", [0, -0.03, 42.51])
async def test_a_healthy_plant_raises_no_doubt_by_day_or_night(p_mw):
    async with Device() as device:
        for address, value in ((0, p_mw), (2, -3.3), (4, 224.1)):
            device.unit.set_float("input", address, value)
        report, well = await probe(device, "generic-modbus")
    assert well, report


async def test_a_register_that_the_device_ignores_does_not_hide_the_rest():
    async with Device() as device:
        device.unit.wait_s = lambda function, address, count: math.inf if address == 10 else 0
        device.unit.set_float("input", 0, 221)
        report, well = await probe(device, {"p": P, "u": P | {"address": 0}}, timeout_s=0.2)
    assert "p: cannot be read: no answer" in report
    assert "221 kV ok" in report
    assert not well


async def test_a_heartbeat_that_stands_still_is_suspect():
    async with Device() as device:
        report, well = await probe(device, {"heartbeat": WATCHDOG}, heartbeat_s=0.1)
    assert "did not change in 0.1 s" in report
    assert not well


async def test_sunspec_points_are_shown_where_they_were_found():
    async with Device() as device:
        at = load_models(device.unit, {701: METER, 704: CONTROLS})
        report, well = await probe(device, "sunspec")
    assert f"p holding {at['701.W']} int16 109a = 4250 42.5 MW ok" in report
    assert well, report


async def test_an_unverified_profile_says_so_and_offers_its_unit():
    report, well = await probe(SimpleNamespace(port=free_port()), "sungrow-logger")
    assert "unverified" in report
    assert "unit_id 247" in report
    assert not well


async def test_an_iec104_plant_is_interrogated_and_never_commanded():
    async with iec104.Plant({1: 42.5, 3: 224.0, 70: 50.0}) as plant:
        report, well = await probe(plant, RTU, "iec104", watchdog_s=0.001)
    assert "p 1 float 42.5 42.5 MW ok" in report
    assert "echo 70 50 50 MW ok" in report
    assert well
    assert not plant.commands


async def test_iec104_mistakes_are_named():
    async with iec104.Plant({1: 42_500.0, 4: 224.0, 70: True}) as plant:
        report, well = await probe(plant, RTU, "iec104", t2=0.1)
    assert "times 0.001 it reads 42.5 MW" in report
    assert "with address: 4 it reads 224 kV" in report
    assert "comes as single, not float" in report
    assert not well
