"""A group over real links, and what every command then makes of its record."""

import asyncio
import json
from datetime import UTC, datetime

import pytest

from ccgd.adapters.vocabulary import SUBSTITUTED
from ccgd.errors import InputError
from ccgd.gateway.console.jobs import history
from ccgd.gateway.publisher.topics import Topics
from ccgd.gateway.services.availability import local
from ccgd.utc import now_us
from tests.gateway.cli.test_audit import run
from tests.support.rig import ECHO, FAST, LIMIT, PREDISPOSITION, P

GROUP = 8000


async def grouped(rig, *profiles):
    plants = [await rig.plant(profile) for profile in profiles]
    plants[1].entry["max_power_mw"] = 150
    names = [plant.name for plant in plants]
    rig.site["groups"] = [
        {"name": "UF", "base_address": GROUP, "services": ["srap", "limit"], "plants": names}
    ]
    produce(plants, 20, 70)
    await rig.start()
    await rig.main.sees(GROUP + P, 90)
    return plants


def produce(plants, *powers_mw):
    for plant, mw in zip(plants, powers_mw, strict=True):
        plant.unit.set_float("input", 0, mw)


async def test_a_group_is_in_test_mode_as_a_whole(rig):
    logger, ppc = await grouped(rig, "logger", "testable")
    assert (await rig.ask("test_mode", plant="UF", by="Ana", minutes=5))["test_mode"]["withheld"]
    assert await rig.main.order(GROUP + PREDISPOSITION, True)
    assert await rig.main.order(GROUP + FAST, True)
    await rig.main.sees(GROUP + FAST + ECHO, 1, SUBSTITUTED)
    assert not logger.unit.writes
    with pytest.raises(InputError, match="UF stays in test mode"):
        await rig.ask("end_test_mode", plant="UF", by="Ana", unless_activated=True)
    assert await rig.main.order(GROUP + FAST, False)
    await rig.ask("end_test_mode", plant="UF", by="Ana")
    assert len(await rig.events("test_mode_ended")) == 2

    rig.site["rules"] = {"forwarding_s": 0.3}
    await rig.reload()
    await ppc.stop()
    with pytest.raises(InputError, match=f"{ppc.name} did not begin"):
        await rig.ask("test_mode", plant="UF", by="Ana", minutes=5)
    await rig.alarm(f"test_mode:{logger.name}", stands=False)


async def test_a_group_is_shown_checked_reported_on_and_audited(rig, tmp_path):
    began_us = now_us()
    plants = await grouped(rig, "logger", "logger")
    assert await rig.main.order(GROUP + LIMIT, 100.0)
    assert [plant.unit.get_float(0) for plant in plants] == [25, 75]
    assert await rig.main.order(GROUP + PREDISPOSITION, True)
    assert await rig.main.order(GROUP + FAST, True)
    for powers_mw in ((0, 0), (0, 9)):  # One member rises again.
        produce(plants, *powers_mw)
        await rig.main.sees(GROUP + P, sum(powers_mw))
    assert f"srap_breach:{plants[1].name}" not in await rig.alarms()
    await rig.alarm("srap_breach:UF")

    status, topics = await rig.ask("status"), Topics("x", "t")
    assert dict(topics.readings(status))["t/groups/UF/telemetry"]["p"]["value"] == 9
    assert dict(topics.states(status))["t/groups/UF/state"]["orders"]["p_limit"]["value"] == 100
    assert status["plants"][1]["orders"]["p_limit"]["value"] == 75

    rig.site["groups"][0] |= {"plants": [plants[0].name]}
    rig.write()
    assert "it loses PLANT-1" in (await rig.ask("preview_reload"))["refusals"][0]["en"]
    assert await rig.main.order(GROUP + FAST, False)
    rig.site["groups"][0] |= {"name": "UF-2", "plants": [plant.name for plant in plants]}
    assert (await rig.reload())["renamed"] == [["UF", "UF-2"]]
    await rig.ask("flush")

    name, span = plants[1].name, (began_us, now_us(), now_us())
    plotted = history.read(rig.data, name, name, None, *span)["signals"]
    assert [value for _, value in plotted["p_limit"]] == [None, 75]

    async def said(command, *line):
        return (await asyncio.to_thread(run, command, rig.path, *line)).stdout

    assert "UF-2" in await said("status")
    today = "--from", datetime.fromtimestamp(began_us / 1e6, UTC).isoformat(), "--format=json"
    forwarding = json.loads(await said("check forwarding", "--plant", "UF-2", *today))
    assert forwarding["totals"]["confirmed"] == 6
    limits = json.loads(await said("check limits", "--plant", "UF-2", *today))
    assert limits["hours"][-1]["max_mw"] == 100
    month = f"{local(began_us):%Y-%m}"
    audit = json.loads(await said("audit", "--month", month, "--out", tmp_path, "--format=json"))
    found = {
        each["name"]: (each["kind"], each["verdict"], each["disqualified"])
        for each in audit["subjects"]
    }
    assert found["UF-2"] == ("group", "breach", True) and found[name] == ("plant", "breach", True)
    for asked in ("UF-2", name):
        report = await said("report", "--plant", asked, "--out", tmp_path / asked, "--lang", "en")
        assert "physical unit UF: UF, PLANT-0, PLANT-1" in " ".join(report.split())
