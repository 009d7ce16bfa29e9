"""Reading one plant, and finding out that it is gone."""

import asyncio
import math
import os
import tty
from itertools import count, pairwise
from types import SimpleNamespace

import pytest
import uvloop
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from ccgd.adapters import link_tasks
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus.exchange import Exchange
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.adapters.modbus.unit import Unit
from ccgd.adapters.tls import server_context
from ccgd.adapters.vocabulary import GOOD, INVALID, NOT_TOPICAL
from tests.support.certificates import Authority
from tests.support.modbus import Device, with_crc
from tests.support.modbus_links import PROFILE, gateway, register
from tests.support.tools import HOST, free_port, until


@pytest.mark.parametrize("run", [asyncio.run, uvloop.run])
@pytest.mark.parametrize("way", ["tcp", "rtu", "serial", "tls"])
def test_a_plant_is_read_and_written_every_way_on_either_loop(run, way, tmp_path):
    async def scenario():
        device, keys = Device(rtu=way in ("rtu", "serial")), {}
        if way == "tls":
            authority = Authority(tmp_path)
            device.ssl = server_context(authority.issue("plant"))
            keys["tls"] = authority.issue("gateway")
        async with device, gateway() as connect:
            if way == "serial":
                keys["serial"] = {"device": await device.start_serial(), "baud": 115200}
            device.unit.set_float("input", 2, -3.25)
            plant = connect(device, **keys)
            assert (await plant.fresh("q"))[:2] == (-3.25, GOOD)
            assert not device.unit.writes
            assert await plant.write("p_limit", 12.5) is None
            assert device.unit.get_float(0) == 12.5
            await device.stop()
            await plant.becomes(False)
            assert plant.changes == [True, False]
            assert {frame.sent for frame in plant.frames.after(0)} == {True, False}

    run(scenario())


async def test_a_pymodbus_server_is_understood():
    place = SimpleNamespace(port=free_port())
    registers = SimData(0, values=[42.5, 0.0], datatype=DataType.FLOAT32)
    server = ModbusTcpServer(SimDevice(1, [registers]), address=(HOST, place.port))
    await server.serve_forever(background=True)
    signals = {
        "p": register("holding", 0),
        "q": register("holding", 2),
        "u": register("holding", 500),
        "q_setpoint": register("holding", 2),
    }
    async with gateway() as connect:
        plant = connect(place, signals)
        assert (await plant.fresh("p")).value == 42.5
        assert await plant.write("q_setpoint", -7.5) is None
        assert (await plant.fresh("q")).value == -7.5
        assert (await plant.fresh("u")).quality == INVALID
    await server.shutdown()


async def test_a_plant_with_another_authoritys_certificate_is_not_spoken_to(tmp_path):
    context = server_context(Authority(tmp_path / "other").issue("plant"))
    async with Device(ssl=context) as device, gateway() as connect:
        plant = connect(device, tls=Authority(tmp_path).issue("gateway"))
        await plant.becomes(False)
        assert "certificate" in plant.details[0]
        assert not device.unit.asked


async def test_all_four_tables_are_read():
    async with Device() as device, gateway() as connect:
        device.unit.coil[3], device.unit.discrete[4], device.unit.holding[5] = 1, 1, 2205
        signals = {
            "p": register("coil", 3, "bool"),
            "q": register("discrete", 4, "bool"),
            "u": register("holding", 5, "uint16", scale=0.1),
        }
        plant = connect(device, signals)
        assert [(await plant.fresh(name)).value for name in "pqu"] == [1, 1, 220.5]


async def test_a_refused_register_spoils_only_its_own_signal():
    async with Device() as device, gateway() as connect:
        plant = connect(device)
        await plant.fresh("p")
        polls = {(each.address, each.count) for each in device.unit.asked[1:] if each.function == 4}
        assert polls == {(0, 4)}
        device.unit.exceptions["input", 3] = 2
        assert (await plant.fresh("q")).quality == INVALID
        assert (await plant.fresh("p")).quality == GOOD
        device.unit.exceptions.clear()
        assert (await plant.fresh("q")).quality == GOOD
        assert plant.changes == [True]


@pytest.mark.parametrize("value", [math.nan, -math.inf])
async def test_what_is_no_number_is_invalid(value):
    async with Device() as device, gateway() as connect:
        device.unit.set_float("input", 0, value)
        assert (await connect(device).fresh("p"))[:2] == (0, INVALID)


async def test_a_plant_with_nothing_to_poll_is_still_watched():
    async with Device() as device, gateway() as connect:
        device.unit.exceptions["input", 0] = 1
        plant = connect(device, {"p_limit": PROFILE["p_limit"]}, poll_s=3600, timeout_s=0.3)
        await plant.becomes(True)
        device.unit.silent = True
        await plant.becomes(False)


async def test_a_half_open_connection_is_replaced():
    async with Device() as device, gateway() as connect:
        plant = connect(device, timeout_s=0.3)
        await plant.becomes(True)
        device.freeze()
        assert "no answer" in await plant.failure("p_limit", 1)
        await until(lambda: plant.changes[:3] == [True, False, True])
        assert device.connections > 1
        assert not device.unit.writes


async def test_a_refusal_is_reported_once_and_the_plant_is_found_later():
    device = Device()
    async with gateway() as connect:
        plant = connect(device)
        await plant.becomes(False)
        assert "refused" in await plant.failure("p_limit", 1)
        await asyncio.sleep(0.3)
        async with device:
            await plant.becomes(True)
            assert plant.changes == [False, True]
            assert not device.unit.writes


async def test_a_waiting_order_does_not_sit_out_a_lost_request():
    async with Device(absent_code=11) as device, gateway() as connect:
        device.unit.silent = True
        device.unit.next_delays_s.append(None)
        plant = connect(device, timeout_s=60)
        await plant.becomes(False)
        device.unit.silent = False
        await until(lambda: plant.link.hurry() or plant.changes[-1])


async def test_a_slow_plant_works_with_the_default_time_out():
    async with Device() as device, gateway() as connect:
        device.unit.delay_s = 1.1
        plant = connect(device, poll_s=30)
        await plant.becomes(True)
        assert await plant.write("srap_fast", 1) is None
        assert plant.changes == [True]


@pytest.mark.parametrize("way", ["tcp", "rtu", "serial"])
async def test_a_late_reply_is_not_taken_for_the_next(way):
    """The two blocks are alike, so on RTU only their order tells the replies apart."""
    signals = {"p": register("input", 0), "q": register("input", 10)}
    async with Device(rtu=way != "tcp") as device, gateway() as connect:
        keys = {"serial": {"device": await device.start_serial()}} if way == "serial" else {}
        device.unit.set_float("input", 0, 1)
        device.unit.set_float("input", 10, 2)
        plant = connect(device, signals, timeout_s=0.2, **keys)
        await plant.fresh("p")
        device.unit.next_delays_s.append(0.3)
        await until(lambda: not device.unit.next_delays_s)
        await plant.fresh("p")
        await plant.fresh("q")
        assert {reading.value for reading in plant.readings["p"] if reading.good} == {1}
        assert {reading.value for reading in plant.readings["q"] if reading.good} == {2}


async def test_one_garbled_rtu_frame_does_not_take_the_link_down():
    async with Device(rtu=True) as device, gateway() as connect:
        plant = connect(device, timeout_s=0.5)
        await plant.fresh("p")
        flips = [0x40]
        device.tamper = lambda f: f[:3] + bytes([f[3] ^ (flips.pop() if flips else 0)]) + f[4:]
        await plant.fresh("p")
        assert {reading[:2] for reading in plant.readings["p"]} == {(0, GOOD)}
        assert plant.changes == [True]


async def test_an_adapters_own_echo_is_no_confirmation():
    async with Device(rtu=True, local_echo=True) as device, gateway() as connect:
        line = {"device": await device.start_serial(), "local_echo": True}
        plant = connect(device, serial=line, timeout_s=0.4)
        await plant.becomes(True)
        assert await plant.write("srap_fast", 1) is None
        device.unit.silent = True
        assert "no answer" in await plant.failure("srap_fast", 0)


async def test_a_reply_in_pieces_is_never_talked_over(monkeypatch):
    for name in ("_BETWEEN_PIECES_S", "_FRAME_MARGIN_S"):  # The test's own pauses may be long.
        monkeypatch.setattr(f"ccgd.adapters.modbus.quiet.{name}", 5)
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    requests = []
    asyncio.get_running_loop().add_reader(ours, lambda: requests.append(os.read(ours, 256)))
    async with gateway() as connect:
        line = {"device": os.ttyname(theirs), "baud": 115200}
        for unit_id in (1, 2):
            connect(None, serial=line, unit_id=unit_id, patience_s=0.08, timeout_s=60)
        await until(lambda: requests)
        for byte in with_crc(bytes([1, 4, 4, 0, 0, 0, 0])):
            assert len(requests) == 1
            os.write(ours, bytes([byte]))
            await asyncio.sleep(0.016)
        await until(lambda: len(requests) > 1)
    asyncio.get_running_loop().remove_reader(ours)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize(("baud", "gap_ms"), [(1200, 32.08), (19200, 2.005), (115200, 1.75)])
def test_the_gap_between_frames_is_the_specifications(baud, gap_ms):
    settings = ModbusPlant(profile="test", serial={"device": "none", "baud": baud})
    assert 1000 * Unit(settings, FrameLog(), print).gap_s == pytest.approx(gap_ms, abs=0.01)


@pytest.mark.parametrize(
    "exception",
    ["0002 01 84", "0002 01 84 02", "0004 01 84 02 00", "0000 01 84 02", "00ff 01 84 02"],
)
async def test_a_malformed_exception_costs_one_signal(exception):
    async with Device() as device, gateway() as connect:
        device.unit.exceptions["input", 2] = 2
        device.tamper = lambda f: f[:4] + bytes.fromhex(exception) if f[7] & 0x80 else f
        plant = connect(device)
        assert [(await plant.fresh(name)).quality for name in "qp"] == [INVALID, GOOD]
        assert plant.changes == [True]


@pytest.mark.parametrize("hole", [None, 2])
async def test_a_value_is_never_scaled_by_another_moments_factor(hole):
    """The device moves its range with every fourth request, and may refuse a read of both."""
    async with Device() as device, gateway() as connect:
        unit = device.unit
        unit.exceptions["input", 3] = hole

        def move_range(*_):
            unit.input[0], unit.input[5] = (4, 1) if len(unit.asked) // 4 % 2 else (40, 0)
            return 0

        unit.wait_s = move_range
        plant = connect(device, {"p": register("input", 0, "int16", scale_factor=5)}, poll_s=0.001)
        await until(lambda: len(plant.readings.get("p", ())) > 6)
        assert {reading.value for reading in plant.readings["p"] if reading.good} == {40}
        assert hole or all(reading.good for reading in plant.readings["p"])


async def test_rubbish_costs_the_connection_and_no_more():
    async with Device() as device, gateway() as connect:
        device.tamper = lambda frame: b"HTTP/1.1 400 Bad Request\r\n"
        plant = connect(device)
        await plant.becomes(False)
        assert "not Modbus TCP" in plant.details[0]
        device.tamper = lambda frame: frame
        await plant.becomes(True)


async def test_data_is_frozen_only_while_the_heartbeat_stands_still():
    signals = {**PROFILE, "heartbeat": register("input", 4, "uint16")}
    async with Device() as device, gateway() as connect:
        plain, beating = connect(device, heartbeat_s=0.2), connect(device, signals, heartbeat_s=0.2)
        await until(lambda: any(r.quality == NOT_TOPICAL for r in beating.readings.get("p", ())))
        assert beating.readings["p"][0].quality == GOOD
        assert (await plain.fresh("p")).quality == GOOD
        seen = len(beating.readings["p"])
        device.unit.input[4] = 1
        await until(lambda: any(reading.good for reading in beating.readings["p"][seen:]))


async def test_requests_keep_the_minimum_gap():
    async with Device() as device, gateway() as connect:
        plant = connect(device, poll_s=0.001, min_gap_s=0.05)
        await plant.fresh("p")
        await asyncio.gather(plant.write("p_limit", 1), plant.write("srap_fast", 1))
        assert min(b.at_s - a.at_s for a, b in pairwise(device.unit.asked)) >= 0.05


@pytest.mark.parametrize("failing", [1, 8], ids=["as it comes up", "in a later poll"])
async def test_a_fault_of_ours_takes_the_link_down_and_polling_begins_again(failing, monkeypatch):
    faults, calls, start = [], count(1), Exchange.start

    def start_or_fail(*given):
        return 1 / 0 if next(calls) == failing else start(*given)

    monkeypatch.setattr(Exchange, "start", start_or_fail)
    monkeypatch.setattr(link_tasks, "_RESTART_S", 0)
    async with Device() as device, gateway(faults.append) as connect:
        plant = connect(device)
        await until(lambda: plant.changes == [True, False, True])
        assert (await plant.fresh("p")).good
        assert len(faults) == 1 and "internal error" in plant.details[1]
