"""The settings that `ccgd probe` suggests for an IEC 104 link."""

import asyncio
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from ccgd.gateway.diagnosis.probe.one_plant import probe_plant
from ccgd.gateway.site.model import Site
from tests.support.iec104 import ACT_CON, INTERROGATED, NEGATIVE, Plant, real, tag, unit
from tests.support.tools import HOST, free_port

PROFILE = {"p": {"address": 1, "type": "float"}, "p_limit": {"address": 20, "type": "float"}}


@pytest.fixture
async def plant():
    async with Plant({1: 30.0}) as plant:
        yield plant
    assert not plant.commands


async def probe(plant, **keys):
    link = {"host": HOST, "port": plant.port, "profile": "own", "t2": 0.2, **keys}
    site = Site(
        name="Test",
        centres=[{"name": "CECOEL", "iec104": {}}],
        profiles={"own": PROFILE},
        plants=[{"name": "PV", "max_power_mw": 50, "base_address": 1000, "iec104": link}],
    )
    return await probe_plant(site, site.plants[0])


async def test_what_only_a_command_could_show_is_offered_and_is_no_fault(plant):
    report, well = await probe(plant)
    assert well
    assert "select: true" in report and "time_tags: true" in report


async def test_the_common_address_is_found(plant):
    def answer(item):
        if item.data[4:6] == b"\xff\xff":
            plant.wire.send(unit(13, INTERROGATED, 1, real(30), station=7))
        else:
            plant.reply(item, 46 | NEGATIVE)

    plant.on_interrogation = answer
    report, well = await probe(plant)
    assert "common_address: 7" in report and not well


async def test_a_plant_that_refuses_interrogation(plant):
    plant.on_interrogation = lambda item: plant.reply(item, ACT_CON | NEGATIVE)
    report, well = await probe(plant, t3=0.05)
    assert "interrogate: false" in report and not well


async def test_a_slow_interrogation(plant):
    def answer(item):
        plant.wire.transport.resume_reading()
        plant.wire.acknowledge()
        plant.report_all(item)

    def slowly(item):
        plant.wire.transport.pause_reading()
        asyncio.get_running_loop().call_later(0.4, answer, item)

    plant.on_interrogation, plant.acknowledging = slowly, False
    report, well = await probe(plant, interrogation_timeout_s=0.5, silence_s=0.4)
    assert "interrogation_timeout_s: " in report and "silence_s: " in report and not well


@pytest.mark.parametrize("time_zone", ["UTC", "Europe/Madrid"])
async def test_the_time_zone_is_found(plant, time_zone):
    def answer(item):
        plant.report_all(item)
        plant.wire.send(unit(36, 3, 1, real(30) + tag(datetime.now(ZoneInfo("Europe/Madrid")))))

    plant.on_interrogation = answer
    report, well = await probe(plant, time_zone=time_zone)
    assert ("time_zone: Europe/Madrid" in report) == (time_zone == "UTC") != well


async def test_each_of_two_addresses_is_tried(plant):
    report, well = await probe(plant, second_port=free_port())
    assert "second_host" in report and "30 MW" in report and not well
    report, well = await probe(plant, port=free_port(), second_port=plant.port)
    assert "second_host" not in report and "30 MW" in report and not well
