import asyncio
import socket

import pytest

from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL
from ccgd.errors import InputError
from ccgd.gateway.runtime.loader import Loader
from tests.support.iec104 import Centre
from tests.support.rig import CLAIM, ECHO, FAST, LIMIT, LINK, SLOW, SRAD, UNIT, P
from tests.support.tools import HOST, ccgd, free_port, until


async def test_unchanged_links_are_left_alone(rig):
    pv, wind, gone = await rig.plant(), await rig.plant("rtu"), await rig.plant()
    await rig.start()
    for plant in (pv, wind, gone):
        await rig.main.order(plant.base + LIMIT, 9.0)
    added = await rig.plant()
    rig.site["plants"].remove(gone.entry)
    await rig.reload()
    assert await rig.main.order(added.base + LIMIT, 5.0)
    assert not await rig.main.accepts(gone.base + LIMIT, 5.0)
    await until(lambda: not gone.open)
    assert (pv.connections, len(pv.unit.writes), len(wind.wires), len(wind.commands)) == (1,) * 4
    first, second = await rig.events("site_loaded")
    assert first["sha256"] != second["sha256"] and second["dropped"] == [[gone.name, "p_limit"]]
    assert not [name for name in await rig.alarms() if gone.name in name]


async def test_a_reload_tells_of_an_order_that_came_while_it_waited(rig, monkeypatch):
    _, gone = await rig.plant(), await rig.plant()
    await rig.start()
    rig.site["plants"].remove(gone.entry)
    apply = Loader._apply

    async def after_an_order(*arguments, **options):
        assert await rig.main.order(gone.base + LIMIT, 9.0)
        await apply(*arguments, **options)

    monkeypatch.setattr(Loader, "_apply", after_an_order)
    (dropped,) = (await rig.reload())["dropped"]
    assert gone.name in dropped["en"]


async def test_a_plant_that_moves_takes_its_orders_and_values_along(rig):
    pv, new_device = await rig.plant(), await rig.plant()
    rig.site["plants"].remove(new_device.entry)
    await rig.start()
    await rig.activate(pv)
    pv.entry["base_address"] = 5000
    pv.entry["modbus"]["port"] = new_device.port
    await rig.reload()
    await until(lambda: new_device.unit.coil.get(1) == 1 and not pv.open)
    await rig.main.interrogate()
    await rig.main.sees(5000 + FAST + ECHO, 1)
    await rig.main.sees(5000 + LINK, 1)


async def test_a_changed_link_setting_applies_on_the_same_device(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.main.order(pv.base + LIMIT, 9.0)
    pv.entry["modbus"] |= {"poll_s": 0.07, "timeout_s": 2.5}
    pv.unit.silent = True  # Read by the former link, the 0 would be the plant's own limit.
    pv.unit.forget()
    await rig.reload()
    pv.unit.silent = False
    pv.unit.set_float("input", 0, 3.5)
    await rig.main.sees(pv.base + P, 3.5)
    await until(lambda: pv.unit.get_float(0) == 9)


async def test_a_site_that_abandons_an_activation_is_refused(rig):
    pv = await rig.plant()
    loads = await rig.unit()
    await rig.start()
    await rig.activate(pv)
    await rig.main.order(UNIT + SRAD, 1.0)
    rig.site["plants"].remove(pv.entry)
    rig.site["programming_units"][0]["plants"].remove(loads[1].name)
    with pytest.raises(InputError, match=f"(?s){pv.name} has srap_fast standing.*loses PLANT-2"):
        await rig.reload()
    await rig.alarm("site_refused")
    assert await rig.main.order(pv.base + FAST, False)
    assert await rig.main.order(UNIT + SRAD, 0.0)
    await rig.reload()
    await rig.alarm("site_refused", stands=False)


async def test_an_invalid_file_or_a_taken_port_leaves_the_old_site_running(rig):
    pv = await rig.plant()
    await rig.start()
    rig.path.write_text("name: [")
    with pytest.raises(InputError, match=r"site\.yaml"):
        await rig.ask("reload")
    rig.site["centres"][1]["iec104"]["port"] = port = free_port()
    with socket.create_server((HOST, port)), pytest.raises(InputError, match="cannot listen"):
        await rig.reload()
    assert await rig.main.order(pv.base + LIMIT, 5.0)
    assert await rig.backup.interrogate()
    await rig.reload()
    backup = await Centre.connect(port)
    await backup.interrogate()
    await backup.sees(pv.base + LIMIT + ECHO, 5)
    backup.close()


async def test_strangers_are_recorded_at_a_bounded_rate(rig):
    await rig.start()
    rig.site["centres"][1]["iec104"]["allow"] = ["127.0.0.2"]
    await rig.reload()
    for _ in range(30):
        reader, writer = await asyncio.open_connection(HOST, rig.ports[1])
        await asyncio.gather(reader.read(), return_exceptions=True)
        writer.close()
    assert len(await rig.events("peer_turned_away")) == 10


async def test_a_start_on_a_site_that_a_reload_refused_releases_nothing(rig):
    steps = [{"after_s": 0, "mw": 20}, {"after_s": 60, "mw": 5}]
    pv = await rig.plant("logger", srap={"steps": steps})
    kept, lost = await rig.unit()
    await rig.start()
    await rig.main.order(pv.base + LIMIT, 30.0)
    await rig.activate(pv, SLOW)
    await rig.main.order(UNIT + SRAD, 1.0)
    await rig.stop()
    pv.entry["services"] = ["limit"]
    rig.site["programming_units"][0]["plants"] = [kept.name]
    await rig.start()
    await until(lambda: pv.unit.get_float(0) == 5)
    assert f"loses {lost.name}" in (await rig.alarm("site_refused"))["message"]
    assert await rig.main.order(UNIT + SRAD, 0.0) and lost.unit.coil[0] == 0


async def test_a_dry_run_says_what_would_change_and_changes_nothing(rig):
    pv, gone = await rig.plant(), await rig.plant()
    await rig.start()
    await rig.activate(pv)
    await rig.main.order(gone.base + LIMIT, 20.0)
    pv.entry |= {"name": "PV-ALMANSA", "max_power_mw": 60}
    rig.site["plants"].remove(gone.entry)
    rig.write()
    said = await asyncio.to_thread(ccgd, "reload", rig.path, "--dry-run")
    assert said.stdout.splitlines()[:-1] == [
        "Removed: PLANT-1",
        "Renamed: PLANT-0 to PV-ALMANSA, with all that stands for it",
        "Changed: max_power_mw of PV-ALMANSA",
        "Dropped: PLANT-1 loses p_limit = 20: it is not in the site",
    ]
    pv.entry["services"] = ["limit"]
    rig.write()
    said = await asyncio.to_thread(ccgd, "reload", rig.path, "--dry-run")
    assert said.returncode == 2 and "Refused: PLANT-0 has srap_fast standing" in said.stdout
    assert len(await rig.events("site_loaded", "site_refused")) == 1


async def test_a_dry_run_tells_a_new_device_from_a_new_name(rig):
    pv, (load, *_) = await rig.plant(), await rig.unit()
    await rig.start()
    pv.entry["modbus"]["port"] = free_port()
    load.entry["name"] = rig.site["programming_units"][0]["plants"][0] = "FURNACE"
    rig.site["centres"].reverse()
    rig.write()
    said = await asyncio.to_thread(ccgd, "reload", rig.path, "--dry-run")
    assert said.stdout.splitlines()[:-1] == [
        "Renamed: PLANT-1 to FURNACE, with all that stands for it",
        "Changed: modbus.port of PLANT-0",
        "Changed: the order of the centres, and so their numbers in role_following",
        "Moved: PLANT-0 takes its orders to another device; the former is left as it is",
    ]


async def test_a_share_of_100_percent_is_given_back_whatever_the_rating_becomes(rig):
    pv = await rig.plant("percent", services=["srap"])
    pv.unit.holding[0] = 10_000
    await rig.start()
    await rig.main.sees(pv.base + FAST + ECHO, 0)
    await rig.activate(pv)
    pv.entry["max_power_mw"] *= 2
    await rig.reload()
    assert await rig.main.order(pv.base + FAST, False)
    assert pv.unit.holding[0] == 10_000


async def test_a_renamed_centre_keeps_its_connection_and_its_role(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.backup.order(CLAIM, True)
    rig.site["centres"][1]["name"] = "CECORE-TRES-CANTOS"
    await rig.reload()
    assert await rig.backup.order(pv.base + LIMIT, 5.0)


async def test_a_load_that_joins_its_unit_gets_the_consigna_and_is_not_late(rig):
    await rig.unit(1)
    rig.site["rules"] = {"forwarding_s": 1}
    await rig.start()
    await rig.main.order(UNIT + SRAD, 1.0)
    await asyncio.sleep(1)
    new = await rig.plant("load")
    rig.site["programming_units"][0]["plants"].append(new.name)
    await rig.reload()
    await until(lambda: new.unit.coil.get(0) == 1)
    assert "overdue" not in await rig.story("srad", 1)


async def test_nothing_of_the_old_device_is_shown_as_good_on_a_dead_new_one(rig):
    pv, old, new = await rig.plant(), await rig.plant("meter"), await rig.plant("meter")
    await new.stop()
    pps = {"name": "PPS", "base_address": 8000, "nominal_kv": 220, "plants": [pv.name]}
    rig.site["pps"] = [pps]
    pps["meter"] = old.name
    await rig.start()
    await rig.activate(pv)
    await rig.main.sees(8000 + P, 0)
    pps["meter"], pv.entry["modbus"]["port"] = new.name, free_port()
    await rig.reload()
    await rig.main.sees(8000 + P, 0, INVALID)
    await rig.main.sees(pv.base + FAST + ECHO, 1, NOT_TOPICAL)


async def test_commands_reach_the_gateway_while_its_file_has_a_mistake(rig):
    pv = await rig.plant()
    await rig.start()
    pv.entry["max_powr"] = 1
    rig.write()
    commands = ("status", "reload", "events")
    status, reload, events = [await asyncio.to_thread(ccgd, name, rig.path) for name in commands]
    assert (status.returncode, reload.returncode) == (0, 2)
    assert "max_powr" in reload.stderr and "site_refused" in events.stdout
