"""A site's own signals through a whole gateway, between real sockets."""

import asyncio
import json
import math
import struct
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from ccgd.gateway.journal.series import read_series
from ccgd.gateway.sandbox.specs import simulated_fleet
from ccgd.gateway.site.loading import load_site
from ccgd.utc import now_us
from tests.support.iec104 import ACT, ACT_CON, ACT_TERM, SPONTANEOUS, is_select, tag, unit
from tests.support.modbus import Device
from tests.support.rig import ECHO, FAST, LIMIT, PREDISPOSITION, PROFILES, Rig
from tests.support.simulated import awkward_plant
from tests.support.tools import HOST, free_port, need, until

AVAILABLE, TRIPPED, BREAKER, TAP, ENERGY, RESET, COSINE = 4, 5, 6, 7, 8, 41, 42
SIGNALS = {
    "p_available": {"offset": AVAILABLE, "kind": "measurement", "unit": "MW", "deadband": 1},
    "tripped": {"offset": TRIPPED, "kind": "state", "alarm_when": 1},
    "breaker": {"offset": BREAKER, "kind": "double_state"},
    "tap": {"offset": TAP, "kind": "step"},
    "energy": {"offset": ENERGY, "kind": "counter", "unit": "kWh"},
    "heat": {"offset": 9, "kind": "measurement", "iec104_type": "scaled", "iec104_scale": 0.1},
    "sun": {"offset": 44, "kind": "measurement", "iec104_type": "normalised", "iec104_scale": 2000},
    "reset": {"offset": RESET, "kind": "switch", "echo": True},
    "cosine": {"offset": COSINE, "kind": "setpoint", "range": [-1, 1]},
}
REGISTERS = {
    "p_available": {"table": "input", "address": 6, "type": "int32", "unit": "kW"},
    "tripped": {"table": "input", "address": 8, "type": "uint16", "bit": 15, "invert": True},
    "breaker": {"table": "input", "address": 8, "type": "uint16", "bit": 1, "open_contact": 0},
    "tap": {"table": "input", "address": 9, "type": "int16"},
    "energy": {"table": "input", "address": 10, "type": "uint32", "unit": "MWh", "scale": 0.001},
    "heat": {"table": "input", "address": 12, "type": "int16", "scale": 0.1},
    "sun": {"table": "input", "address": 13, "type": "uint16"},
    "reset": {"table": "coil", "address": 9, "type": "bool"},
    "cosine": {"table": "holding", "address": 20, "type": "int16", "scale": 0.001},
}
POINTS = {
    "tripped": {"address": 5, "type": "single"},
    "breaker": {"address": 6, "type": "double", "invert": True},
    "tap": {"address": 7, "type": "step"},
    "energy": {"address": 8, "type": "counter", "scale": 10},
    "reset": {"address": 41, "type": "double", "select": True, "invert": True},
}
COUNT = 123_456_789


@pytest.fixture
async def rig(tmp_path):
    async with Rig(tmp_path) as rig:
        rig.site["signals"] = dict(SIGNALS)
        profiles = rig.site["profiles"]
        profiles |= {"ppc": PROFILES["ppc"] | REGISTERS, "rtu": PROFILES["rtu"] | POINTS}
        yield rig


async def modbus_plant(rig):
    plant = await rig.plant()
    words = struct.unpack(">8H", struct.pack(">iHhIhH", 47_500, 0x8002, -7, COUNT, -125, 500))
    plant.unit.set_words("input", 6, *words)
    return plant


async def shown(rig, plant, name, **wanted):
    async with asyncio.timeout(20):
        while True:
            signals = (await rig.ask("plant", name=plant.name))["signals"]
            signal = next(each for each in signals if each["name"] == name)
            if wanted.items() <= signal.items():
                return signal
            await asyncio.sleep(0.02)


def elements(centre, address):
    return [(i.type_id, i.cause, i.element) for i in centre.items if i.address == address]


async def test_c104_reads_every_kind_in_every_way(rig):
    plant = await modbus_plant(rig)
    rig.site["signals"]["cosine"] = SIGNALS["cosine"] | {"iec104_type": "scaled"}
    rig.site["signals"]["cosine"]["iec104_scale"] = 0.01
    rig.site["station"]["interrogation_groups"] = {2: ["tripped", "breaker", "energy"]}
    rig.site["centres"][0]["iec104"]["cyclic_s"] = 0.1
    await rig.start(connect=False)
    await shown(rig, plant, "sun", good=True)
    script = Path(__file__).with_name("c104_centre.py")
    child = await asyncio.create_subprocess_exec(
        sys.executable, script, str(rig.ports[0]), stdin=-1, stdout=-1
    )
    try:
        async with asyncio.timeout(40):
            seen = json.loads(await anext(line async for line in child.stdout if line[:1] == b"{"))
        await until(lambda: plant.unit.writes)
    finally:
        child.kill()
        await child.wait()
    measurements, states = {"1004": 47.5, "1009": -125, "1044": 0.25}, {"1005": 0, "1006": 2}
    assert seen["INTERROGATED_BY_STATION"] == measurements | states | {"1007": -7}
    assert seen["INTERROGATED_BY_GROUP_2"] == states
    assert seen["REQUESTED_BY_GENERAL_COUNTER"] == {"1008": COUNT}
    assert seen["PERIODIC"] == measurements
    assert plant.unit.writes == [("holding", 20, (2**16 - 950,))]


async def test_mbpoll_reads_every_kind_and_gives_both_commands(rig):
    program, port, plant = need("mbpoll"), free_port(), await modbus_plant(rig)
    rig.site["centres"] = [{"name": "SCADA", "modbus": {"host": HOST, "port": port}}]

    async def mbpoll(table, address, *value):
        options = ["-0", "-1", "-B", "-o", "10", "-p", port, "-t", table, "-r", address]
        process = await asyncio.create_subprocess_exec(
            program, *map(str, options), HOST, *value, stdout=-1, stderr=-2
        )
        return (await process.communicate())[0].decode().split("]:")[-1].split()

    await rig.start(connect=False)
    await shown(rig, plant, "sun", good=True)
    assert await mbpoll("3:float", 2 * 1004) == ["47.5"]
    assert (await mbpoll("1", 1005), await mbpoll("3", 2 * 1005)) == (["0"], ["1"])
    assert await mbpoll("3", 2 * 1006) == ["2"]
    assert await mbpoll("3", 2 * 1007) == ["65529", "(-7)"]
    assert await mbpoll("3:int", 2 * 1008) == [str(COUNT)]
    assert await mbpoll("1", 1008) == ["1"]
    await mbpoll("0", 1041, "1")
    await mbpoll("4:float", 2 * 1042, "0.9")
    await until(lambda: plant.unit.writes == [("coil", 9, (1,)), ("holding", 20, (900,))])
    assert await mbpoll("1", 1041 + ECHO) == ["1"]
    await plant.stop()
    await shown(rig, plant, "energy", good=False)
    assert [await mbpoll("1", at) for at in (1004, 1006, 1007, 1008)] == [["0"]] * 4


async def test_readings_have_a_deadband_a_history_a_record_and_an_alarm(rig):
    plant, began_us = await modbus_plant(rig), now_us()
    plant.unit.set_float("input", 0, 30)
    plant.unit.exceptions["input", 13] = 2
    await rig.start()
    await rig.main.sees(1000 + AVAILABLE, 47.5)
    await rig.main.sees(1000, 30)
    assert not (await shown(rig, plant, "sun", value=0))["good"]
    for kw in (47_000, 45_000):
        plant.unit.set_words("input", 7, kw)
        await shown(rig, plant, "p_available", value=kw / 1000)
    await rig.main.sees(1000 + AVAILABLE, 45)
    assert 47 not in rig.main.values(1000 + AVAILABLE)
    plant.unit.set_words("input", 8, 0x0001)
    assert (await rig.alarm("signal_alarm:PLANT-0"))["message"] == "tripped = 1"
    changes = [(e["signal"], e["value"]) for e in await rig.events("state_changed")]
    assert changes[-2:] == [("tripped", 1), ("breaker", 1)]
    series = read_series(rig.data, plant.name, "p_available", began_us, now_us())
    assert series.value[series.quality == 0].tolist() == [47.5, 47, 45]

    await rig.stop()
    plant.unit.set_words("input", 8, 0x8001)
    await rig.start()
    await rig.alarm("signal_alarm:PLANT-0", stands=False)
    later = [(e["signal"], e["value"]) for e in await rig.events("state_changed")]
    assert later == [*changes, ("tripped", 0)]


async def test_many_slow_signals_do_not_hold_p_up(rig):
    names = [f"t{number}" for number in range(12)]
    rig.site["signals"] |= {n: {"offset": 200 + at, "kind": "value"} for at, n in enumerate(names)}
    apart = {n: REGISTERS["sun"] | {"address": 100 + 2 * at} for at, n in enumerate(names)}
    rig.site["profiles"]["meter"] = PROFILES["meter"] | apart
    plant = await rig.plant("meter", link={"poll_s": 0.02})
    plant.unit.delay_s = 0.02
    await rig.start()
    await shown(rig, plant, "t11", good=True)
    asked = [each.address for each in plant.unit.asked]
    assert asked[asked.index(100) : asked.index(122)].count(0) >= 4


async def test_a_sunspec_counter_and_state_are_found(rig):
    def point(name):
        return {"table": "holding", "address": 40000, "type": "uint16", "sunspec": name}

    link = {"host": HOST, "port": free_port(), "profile": "inverter"}
    plant = {"name": "PV", "base_address": 1000, "max_power_mw": 50, "modbus": link}
    rig.site["plants"] = [plant | {"simulated": {"signals": {"energy": 70_000, "tap": 4}}}]
    rig.site["signals"]["p_available"] = SIGNALS["p_available"] | {"unit": "kW"}
    rig.site["profiles"]["inverter"] = {
        "extends": "sunspec",
        "energy": point("103.WH"),
        "tap": point("103.St"),
        "tripped": point("701.Alrm") | {"bit": 3},
        "p_available": point("701.W") | {"unit": "W"},
    }
    rig.write()
    async with simulated_fleet(load_site(rig.path)).serving():
        await rig.start()
        await shown(rig, SimpleNamespace(name="PV"), "energy", value=70_000, good=True)
        await shown(rig, SimpleNamespace(name="PV"), "tap", value=4, good=True)
        await shown(rig, SimpleNamespace(name="PV"), "tripped", value=0, good=True)
        await shown(rig, SimpleNamespace(name="PV"), "p_available", good=True)
        assert (await rig.ask("plant", name="PV"))["p"]["good"]


async def test_an_rtu_gives_every_kind_with_its_tags_and_its_buffered_events(rig):
    rtu = await rig.plant("rtu")
    rtu.points[5] = False
    await rig.start()
    await rig.main.sees(1000 + TRIPPED, 0)
    now = datetime.now(UTC)
    rtu.wire.send(unit(30, SPONTANEOUS, 5, b"\x01" + tag(now - timedelta(hours=1))))
    rtu.wire.send(unit(31, SPONTANEOUS, 6, b"\x01" + tag(now)))
    rtu.wire.send(unit(3, SPONTANEOUS, 6, b"\x00"))
    rtu.wire.send(unit(5, SPONTANEOUS, 7, bytes([0x80 | 0x7D, 0x20])))
    rtu.wire.send(unit(15, 37, 8, struct.pack("<iB", 42, 3)))
    await shown(rig, rtu, "energy", value=420, good=True)
    assert (await shown(rig, rtu, "tap", value=-3))["quality"] == 0x20
    await until(lambda: len(elements(rig.main, 1000 + TAP)) == 2)
    closed, between = elements(rig.main, 1000 + BREAKER)[-2:]
    assert closed[:2] == (31, SPONTANEOUS)
    assert closed[2][:5] == b"\x02" + tag(now)[:4] and between[2][0] == 0
    assert rig.main.values(1000 + TRIPPED)[-2:] == [1, 0]
    (past,) = (event for event in await rig.events("state_changed") if event.get("past"))
    assert (past["signal"], past["value"]) == ("tripped", 1)
    assert "signal_alarm:PLANT-0" not in await rig.alarms()
    frames = (await rig.ask("frames", link=rtu.name))["frames"]
    assert any(each["sent"] and each["hex"][12:] == "65010600010000000005" for each in frames)


async def test_counters_are_frozen_for_a_centre_and_never_reset(rig):
    plant = await modbus_plant(rig)
    await rig.start()
    await shown(rig, plant, "energy", good=True)

    async def counters(qualifier):
        since = len(rig.main.items)
        if (await rig.main.ask(unit(101, ACT, 0, bytes([qualifier])))).negative:
            return None
        await until(lambda: any(i.outcome == (ACT_TERM, True) for i in rig.main.items[since:]))
        return [struct.unpack("<iB", i.element) for i in rig.main.items[since:] if i.type_id == 15]

    assert await counters(0x45) == [(COUNT, 1)]
    plant.unit.set_words("input", 10, 0, 5)
    await shown(rig, plant, "energy", value=5)
    assert [await counters(5), await counters(5)] == [[(COUNT, 1)], [(5, 1)]]
    assert [await counters(qualifier) for qualifier in (0x85, 0xC5, 1, 0, 6)] == [None] * 5


async def test_a_command_is_the_role_holders_is_on_record_and_goes_once(rig):
    plant = await modbus_plant(rig)
    await rig.start()
    await rig.main.sees(1000 + TRIPPED, 0)
    assert not await rig.backup.accepts(1000 + RESET, True)
    assert not await rig.main.accepts(1000 + COSINE, 1.5)
    assert not await rig.main.accepts(1000 + COSINE, math.nan)
    assert await rig.main.order(1000 + RESET, True)
    await rig.main.sees(1000 + RESET + ECHO, 1)
    assert await rig.story("reset", 1) == ["refused", "received", "sent", "confirmed"]

    def writes():
        return [each.address for each in plant.unit.asked if each.function in (5, 6)]

    plant.unit.exceptions["holding", 20] = 6
    assert not await rig.main.order(1000 + COSINE, 0.5)
    assert "busy" in (await rig.alarm("own_command_failed:PLANT-0"))["message"].lower()
    plant.unit.forget()
    await plant.stop()
    await rig.main.sees(1000 + RESET + ECHO, 1, quality=0x40)
    assert not await rig.main.accepts(1000 + RESET, True)
    await plant.start()
    await rig.main.sees(1003, 1)
    await rig.stop()
    await rig.start()
    await rig.main.sees(1003, 1)
    assert await rig.main.order(1000 + LIMIT, 10.0)
    assert writes() == [9, 20]


async def test_a_command_that_meets_a_closing_connection_is_not_repeated(rig):
    plant, met = await modbus_plant(rig), []

    def hangs_up(replies, address):
        met.extend([address] * (address == 20))
        return replies >= 3 or address == 20

    plant.hangs_up = hangs_up
    await rig.start()
    await until(lambda: plant.connections > 8)
    await rig.main.sees(1003, 1)
    assert not await rig.main.order(1000 + COSINE, 0.5)
    seen = plant.connections
    await until(lambda: plant.connections > seen + 3)
    assert met == [20]


async def test_a_reduction_of_a_neighbour_goes_before_waiting_commands(rig):
    async with Device(units=(1, 2, 3, 4)) as line:
        for unit_id in line.units:
            await rig.plant(link={"port": line.port, "unit_id": unit_id, "poll_s": 60})
        await rig.start()
        for base in (1000, 1100, 1200, 1300):
            await rig.main.sees(base + TRIPPED, 1)
        assert await rig.main.order(1300 + PREDISPOSITION, True)
        order = []
        for unit_id, device in line.units.items():
            device.on_write = lambda unit_id=unit_id: order.append(unit_id)
        line.units[1].delay_s = 0.09
        for address in (1000 + RESET, 1100 + RESET, 1200 + RESET, 1300 + FAST):
            rig.main.send(unit(45, ACT, address, b"\x01"))
        await until(lambda: len(order) == 4)
    assert order.index(4) <= 1


async def test_an_activation_cancels_the_select_of_a_command(rig):
    rtu = await rig.plant("rtu")
    await rig.start()
    await rig.main.sees(1003, 1)
    assert await rig.main.order(1000 + RESET, True)
    assert [(is_select(c), c.element[0] & 3) for c in rtu.commands] == [(True, 1), (False, 1)]
    assert await rig.main.order(1000 + PREDISPOSITION, True)
    rtu.on_command = lambda item: item.address == 41 or rtu.confirm(item)
    del rtu.commands[:]
    resetting = asyncio.create_task(rig.main.order(1000 + RESET, False))
    await until(lambda: rtu.commands)
    assert await rig.main.order(1000 + FAST, True)
    rtu.reply(rtu.commands[0], ACT_CON)
    assert not await resetting
    assert await rig.main.order(1000 + LIMIT, 5.0)
    assert all(is_select(c) for c in rtu.commands if c.address == 41)


async def test_a_command_cannot_reach_a_register_that_sunspec_puts_under_it(rig):
    async with awkward_plant("sunspec", {}, {}) as (site, fleet):
        entry = site.plants[0].model_dump(mode="json", exclude_defaults=True)
        rig.site["plants"] = [entry | {"services": ["limit"]}]
        await rig.start()
        await rig.main.sees(1003, 1)
        assert await rig.main.order(1000 + LIMIT, 10.0)
        frames = (await rig.ask("frames", link="PV"))["frames"]
        enable = next(f["hex"] for f in reversed(frames) if f["sent"] and f["hex"][14:16] == "06")
        register = REGISTERS["cosine"] | {"address": int(enable[16:20], 16)}
        rig.site["profiles"]["beside"] = {"cosine": register}
        await rig.plant("beside", link={"port": entry["modbus"]["port"]}, services=[])
        rig.site["plants"][1]["base_address"] = 2000
        await rig.reload()
        await rig.main.sees(2003, 1)
        assert not await rig.main.order(2000 + COSINE, 0.0)
        (failed,) = await rig.events("order_failed")
        assert "which a service uses" in failed["reason"]
        assert fleet.recorder[-1].value == pytest.approx(10)


async def test_a_reload_renames_moves_and_removes_without_a_new_command_or_event(rig):
    plant = await modbus_plant(rig)
    plant.unit.set_words("input", 8, 0x0002)
    await rig.start()
    await rig.alarm("signal_alarm:PLANT-0")
    assert await rig.main.order(1000 + RESET, True)
    changes = len(await rig.events("state_changed"))
    plant.entry["name"] = plant.name = "RENAMED"
    rig.site["signals"]["p_available"] = SIGNALS["p_available"] | {"offset": 45}
    rig.site["station"]["interrogation_groups"] = {3: ["p_available"]}
    assert (await rig.reload())["changed"][-1][1][0] == "station.interrogation_groups.3"
    await rig.main.sees(1045, 47.5)
    await rig.main.sees(1000 + AVAILABLE, 0, quality=0x80)
    assert "signal_alarm:RENAMED" in await rig.alarms()
    assert plant.connections == 1

    del rig.site["profiles"]["ppc"]["tripped"], rig.site["profiles"]["ppc"]["reset"]
    await rig.reload()
    await rig.alarm("signal_alarm:RENAMED", stands=False)
    await rig.main.sees(1000 + TRIPPED, 0, quality=0x80)
    await shown(rig, plant, "tap", good=True)
    assert not await rig.main.accepts(1000 + RESET, True)
    assert len(await rig.events("state_changed")) == changes
    assert plant.unit.writes == [("coil", 9, (1,))]
    assert "internal_fault" not in await rig.alarms()
