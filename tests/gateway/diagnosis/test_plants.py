import asyncio

from ccgd.adapters.tls import server_context
from ccgd.gateway.diagnosis import doctor, plants
from ccgd.gateway.site.model import Site
from tests.support.certificates import Authority
from tests.support.modbus import Device
from tests.support.simulated import awkward_plant
from tests.support.tools import HOST, free_port, until

PROFILES = {
    "modbus": {"p": {"table": "input", "address": 0, "type": "float32"}},
    "iec104": {"p": {"address": 1, "type": "float"}},
}


async def call(protocol, *links):
    entries = [
        {
            "name": str(at),
            "max_power_mw": 1,
            "base_address": 100 * at,
            protocol: {"profile": protocol, **({} if "serial" in link else {"host": HOST}), **link},
        }
        for at, link in enumerate(links, 1)
    ]
    centres = [{"name": "C", "iec104": {}}]
    site = Site(name="S", centres=centres, profiles=PROFILES, plants=entries)
    found = await plants.call_plants(site, site.plants)
    return [f"{found[plant.name].severity} {found[plant.name].text}" for plant in site.plants]


async def test_units_share_one_connection_and_nothing_is_written():
    async with Device(units=(1, 3, 4)) as device:
        device.units[4].exceptions["input", 0] = 2
        links = [{"port": device.port, "unit_id": unit} for unit in (1, 2, 3, 4)]
        links[1]["timeout_s"] = 0.1
        found = await call("modbus", *links, {"port": free_port()})
    assert [line.split()[0] for line in found] == ["ok", "WRONG", "ok", "WRONG", "WRONG"]
    assert "no answer" in found[1] and "illegal address" in found[3] and "refused" in found[4]
    assert device.connections == 1
    assert {asked.function for unit in device.units.values() for asked in unit.asked} == {4}


async def test_a_device_s_habits_are_not_taken_for_faults():
    habits = {"modbus": {"closes": True, "reply_unit_id": 7, "busy_every": 2}}
    async with awkward_plant("generic-modbus", {}, habits) as (site, _):
        found = await plants.call_plants(site, site.plants)
    assert found["PV"].severity == "ok"


async def test_rtu_is_spoken_over_tcp_and_on_a_serial_line(tmp_path):
    async with Device(rtu=True) as device:
        links = [{"serial": {"device": d}} for d in (await device.start_serial(), f"{tmp_path}/no")]
        found = await call("modbus", {"port": device.port, "framing": "rtu"}, *links)
    assert [line.split()[0] for line in found] == ["ok", "ok", "WRONG"]


async def test_a_plant_that_there_was_no_time_for_is_not_a_pass(monkeypatch):
    monkeypatch.setattr(plants, "LINE_S", 0.2)
    async with Device() as device:
        found = await call("modbus", {"port": device.port, "unit_id": 9}, {"port": device.port})
    assert all(line.startswith("WRONG") and "not checked" in line for line in found)


async def test_a_plant_s_certificate_is_checked(tmp_path):
    authority = Authority(tmp_path)
    async with Device(ssl=server_context(authority.issue("plant"))) as device:
        for name, words in [("plant", "ok"), ("another", "certificate refused")]:
            tls = authority.issue("gateway", peer_name=name)
            assert words in (await call("modbus", {"port": device.port, "tls": tls}))[0]


async def test_a_station_gets_only_a_test_frame_and_an_open_port_is_not_enough():
    heard, port = [], free_port()

    async def station(reader, writer):
        first = await reader.readexactly(6)
        writer.write(answer)
        heard.append(first + await reader.read())
        writer.close()

    async with await asyncio.start_server(station, HOST, port):
        answer = bytes.fromhex("680483000000")
        assert (await call("iec104", {"port": port}))[0].startswith("ok")
        assert await until(lambda: heard) == [bytes.fromhex("680443000000")]
        answer = b"SSH-2.0\r\n"
        assert "not IEC 104" in (await call("iec104", {"port": port}))[0]


async def test_both_addresses_of_a_station_are_called():
    live, dead = free_port(), free_port()

    async def station(reader, writer):
        await reader.readexactly(6)
        writer.write(bytes.fromhex("680483000000"))
        writer.close()

    async with await asyncio.start_server(station, HOST, live):
        for first, second in ((live, dead), (dead, live)):
            (found,) = await call("iec104", {"port": first, "second_port": second})
            assert found.startswith(f"warning {HOST}:{live} answers")
            assert found.endswith(f"{dead}: connection refused")
    assert (await call("iec104", {"port": live, "second_port": dead}))[0].startswith("WRONG")


async def test_a_gateway_on_its_second_path_is_a_warning():
    link = {"host": HOST, "second_port": 2405, "profile": "iec104"}
    entry = {"name": "PV", "max_power_mw": 1, "base_address": 100, "iec104": link}
    site = Site(name="S", centres=[{"name": "C", "iec104": {}}], profiles=PROFILES, plants=[entry])
    second = f"connected by its second address, {HOST}:2405"
    for detail, severity in (("connected", "ok"), (second, "warning")):
        status = {"plants": [{"name": "PV", "up": True, "detail": detail}]}
        (found,) = await doctor._check_plants(site, doctor.Running(site, status))
        assert found.severity == severity
