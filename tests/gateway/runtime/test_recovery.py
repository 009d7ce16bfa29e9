"""How a real start finds out that its record may be incomplete, and what people then do."""

import asyncio
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ccgd.errors import InputError
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.series import read_series
from tests.support.rig import CLAIM, ECHO, FAST, FOLLOWING, LIMIT, PREDISPOSITION
from tests.support.tools import ccgd, until

RELEASED = Path(__file__).parents[2] / "data" / "released-0.1.0"
"""Written by commit 2a3b26f: a snapshot at a clean stop, then more orders and a kill."""


async def command(*arguments):
    return await asyncio.to_thread(ccgd, *arguments)


async def logger(rig):
    pv = await rig.plant("logger")
    pv.unit.set_float("holding", 0, 50.0)
    return pv


async def gap(rig):
    return (await rig.events("gateway_started"))[-1].get("gap")


async def test_a_released_data_folder_opens_whole(rig):
    pv, small = await rig.plant(), await rig.plant("logger")
    await rig.unit(1)
    shutil.copytree(RELEASED, rig.data)
    stored = [event.as_json() for event in read_events(rig.data)]
    await rig.start()
    await until(lambda: pv.unit.coil.get(1) == 1 and pv.unit.get_float(6) == 3)
    await rig.main.sees(FOLLOWING, 2)
    assert await rig.backup.order(small.base + FAST, False)
    assert small.unit.get_float(0) == 30
    assert await gap(rig) == "unclean_stop"
    assert (await rig.events())[: len(stored)] == stored
    first, *_, last = (event.time_us for event in read_events(rig.data, limit=len(stored)))
    assert 12 in read_series(rig.data, pv.name, "p", first, last).value


@pytest.mark.parametrize("way", ["restore", "copied backup", "copied folder", "empty folder"])
async def test_a_folder_that_is_not_the_one_last_used_releases_nobody(rig, tmp_path, way):
    pv, backup = await logger(rig), tmp_path / "backup"
    await rig.start()
    await rig.stop()
    if way == "copied folder":
        shutil.copytree(rig.data, backup)
    elif way != "empty folder":
        assert (await command("backup", rig.path, backup)).returncode == 0
    await rig.start()
    assert await gap(rig) is None
    await rig.activate(pv)
    if way == "restore":
        assert "already running" in (await command("restore", rig.path, backup)).stderr
    await rig.stop()
    if way == "restore":
        assert (await command("restore", rig.path, backup)).returncode == 0
        (kept,) = rig.data.glob("replaced-*")
        assert any(event.kind == "order_received" for event in read_events(kept))
    else:
        shutil.rmtree(rig.data)
        shutil.copytree(backup, rig.data) if backup.exists() else None
    await rig.start()
    assert await gap(rig) == ("empty" if way == "empty folder" else "restored")
    assert await rig.main.order(pv.base + LIMIT, 45.0)
    assert pv.unit.get_float(0) == 0
    assert {"record_incomplete", f"plant_in_doubt:{pv.name}"} <= (await rig.alarms()).keys()
    await rig.stop()
    await rig.start()
    assert await gap(rig) is None and pv.unit.get_float(0) == 0


async def test_a_stop_with_the_journal_unwritable_says_so_and_a_person_resolves_it(rig):
    pv = await logger(rig)
    await rig.spawn()
    await rig.events()
    with closing(sqlite3.connect(rig.data / "journal.db", isolation_level=None, timeout=10)) as db:
        db.execute("BEGIN IMMEDIATE")
        await rig.activate(pv)
        rig.process.terminate()
        assert await asyncio.to_thread(rig.process.wait, 30) == 1
    await rig.stop()
    await rig.start()
    assert await gap(rig) == "unwritten"
    await rig.alarm(f"plant_in_doubt:{pv.name}")
    assert "COUNTS AS ACTIVATED" in (await command("status", rig.path)).stdout
    resolved = await command("resolve", rig.path, "--all", "--by", "Operador", "--release")
    assert pv.name in resolved.stdout, resolved.stderr
    await rig.main.sees(pv.base + FAST + ECHO, 0)
    assert pv.unit.get_float(0) == 50


async def test_a_programming_unit_is_resolved_by_its_own_name(rig):
    loads = await rig.unit()
    name = rig.site["programming_units"][0]["name"]
    for load in loads:
        load.unit.coil[0] = 1
    await rig.start()
    for load in loads:
        await rig.alarm(f"plant_in_doubt:{load.name}")
    answer = {"by": "Operador", "resolution": "release"}
    with pytest.raises(InputError, match=f"did you mean '{name}'"):
        await rig.ask("resolve", plants=[name.lower()], **answer)
    assert await rig.ask("resolve", plants=[name], **answer) == [load.name for load in loads]
    await until(lambda: not any(load.unit.coil[0] for load in loads))


async def test_a_start_on_a_file_with_a_mistake_runs_the_last_site(rig):
    pv = await rig.plant()
    await rig.start()
    await rig.backup.order(CLAIM, True)
    await rig.backup.order(pv.base + PREDISPOSITION, True)
    await rig.stop()
    pv.entry["max_power_mw"] = "5O"
    await rig.spawn()
    assert "max_power_mw" in (await rig.alarm("site_refused"))["message"]
    assert await rig.backup.order(pv.base + FAST, True)
