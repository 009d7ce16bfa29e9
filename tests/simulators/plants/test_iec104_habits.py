"""Each habit of a simulated RTU: as a bare master sees it, and as the gateway's link copes."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace
from unittest.mock import Mock

import pytest

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.habits import Habits
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.settings import Iec104Plant, Iec104Signal
from ccgd.errors import InputError
from ccgd.gateway.diagnosis.probe.iec104_listener import listening
from ccgd.gateway.sandbox.specs import refuse_real_plants
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal
from ccgd.simulators.plants.fleet import Fleet
from ccgd.simulators.tasks import in_background
from tests.support.iec104 import ACT_TERM, Centre, command, unit
from tests.support.simulated import plant_spec
from tests.support.tools import HOST, free_port, kept_open, until

SIGNALS = {
    Signal.P: Iec104Signal(address=1, type="float"),
    Signal.P_LIMIT: Iec104Signal(address=20, type="float", echo=70),
    Signal.SRAP_FAST: Iec104Signal(address=11, type="single"),
    Signal.TEST_MODE: Iec104Signal(address=12, type="single"),
}
INTERROGATION = unit(100, 6, 0, b"\x14")


@asynccontextmanager
async def simulated(habits, signals=SIGNALS, **keys):
    link = Iec104Plant(host=HOST, port=free_port(), profile="p", **keys)
    spec = replace(plant_spec(link=link, signals=signals), habits=Habits(**habits))
    async with Fleet([spec], speed=10).serving() as fleet:
        yield link, fleet


async def test_the_habits_of_commands():
    habits = {"rejects": ["srap_fast"], "ignores": ["test_mode"], "clamps": {"p_limit": (5, 50)}}
    async with simulated(habits | {"iec104": {"no_act_con": True}}) as (link, fleet):
        master = await Centre.connect(link.port)
        master.send(command(12, True))
        master.send(command(20, 1.0))
        await master.sees(70, 5)
        assert not await master.accepts(11, True)
        assert not [item for item in master.items if item.address in (12, 20)]
        assert [line[2:] for line in fleet.recorder] == [("p_limit", 5)]


async def test_the_habits_of_a_connection():
    habits = {"one_master": True, "first_address_down": True, "endless_interrogation": True}
    async with simulated({"iec104": habits}, second_port=free_port()) as (link, _):
        with pytest.raises(ConnectionRefusedError):
            await Centre.connect(link.port)
        first, second = [await Centre.connect(link.second_port) for _ in range(2)]
        first.send(INTERROGATION)
        await until(lambda: first.closed)
        await second.ask(INTERROGATION)
        assert await second.accepts(20, 7.0)
        assert not [item for item in second.items if item.cause == ACT_TERM]


async def test_an_interrogation_is_refused():
    async with simulated({"iec104": {"refuses_interrogation": True}}) as (link, _):
        assert (await (await Centre.connect(link.port)).ask(INTERROGATION)).negative


async def test_the_link_copes_with_a_slow_rtu_that_counts_from_1_and_replays_events():
    habits = {"numbers_from_1": True, "interrogation_s": 0.2, "buffered_events": 3}
    signals = SIGNALS | {Signal.P: Iec104Signal(address=0, type="float")}
    async with simulated({"iec104": habits}, signals) as (link, _):
        async with listening(link, signals) as heard:
            await until(lambda: heard.is_surveyed and len(heard.tags) >= 3)
        assert heard.interrogation_s > 0.15
        assert (heard.points[0].raw > 0, heard.why_down) == (True, None)
        reader, writer = await asyncio.open_connection(HOST, link.port)
        writer.write(bytes.fromhex("680407000000"))
        await reader.readexactly(6)
        assert (await reader.readexactly(4))[2:] == b"\x02\x00"
        writer.close()


def test_a_second_address_beyond_loopback_is_a_real_plant():
    link = {"host": HOST, "second_host": "192.0.2.1", "profile": "generic-iec104"}
    plant = {"name": "PV", "max_power_mw": 50, "base_address": 1000, "iec104": link}
    site = Site(name="S", centres=[{"name": "C", "iec104": {}}], plants=[plant])
    with pytest.raises(InputError, match=r"PV is reached at 192\.0\.2\.1"):
        refuse_real_plants(site, "site.yaml")


@pytest.mark.parametrize("common_addresses", [(1, 2), (1, 1)])
async def test_two_plants_of_one_lib60870_server_both_get_their_orders(common_addresses):
    port, stations, specs, links = free_port(), Stations(), [], []
    for number, common_address in enumerate(common_addresses):
        settings = Iec104Plant(host=HOST, port=port, profile="p", common_address=common_address)
        signals = {
            Signal.P: Iec104Signal(address=1 + number, type="float"),
            Signal.P_LIMIT: Iec104Signal(address=20 + number, type="float"),
        }
        specs.append(replace(plant_spec(link=settings, signals=signals), name=f"PV-{number}"))
        links.append((stations.link(settings, signals, handler := Mock(), FrameLog()), handler))
    running = (stations.tasks.run(), *(kept_open(link) for link, _ in links))
    async with Fleet(specs, speed=10).serving() as fleet, in_background(*running):
        outcomes = []
        for link, handler in links:
            await until(lambda handler=handler: handler.surveyed.called and handler.measured.called)
            link.write(Signal.P_LIMIT, 5, outcomes.append)
        await until(lambda: outcomes == [None, None] and len(fleet.recorder) == 2)
        assert {line.plant for line in fleet.recorder} == {"PV-0", "PV-1"}
        assert [handler.link_changed.call_count for _, handler in links] == [1, 1]
