"""Standings, declarations and their orders, from the command line to a plant's registers."""

import asyncio
import json
from datetime import UTC, datetime, timedelta

import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.qualification.requalifying import requalification
from ccgd.gateway.site.loading import load_site
from ccgd.utc import now_us
from tests.support.rig import FAST, PREDISPOSITION, PROFILES
from tests.support.tools import until


@pytest.fixture
def ccgd(rig):
    def run(command, *more):
        line = [*command.split(), str(rig.path), *map(str, more)]
        return CliRunner().invoke(build(line[0]), line, catch_exceptions=False).stdout

    return lambda *line: asyncio.to_thread(run, *line)


async def test_a_group_s_standing_from_its_breach_to_its_new_qualification(rig, ccgd):
    first, second, apart = [await rig.plant() for _ in range(3)]
    group = {"name": "UF 1", "base_address": 8000, "services": ["srap"]}
    rig.site["groups"] = [group | {"plants": [first.name, second.name]}]
    rig.site["rules"] = {"srap": {"fast_s": 0.2}}
    first.unit.set_float("input", 0, 30)
    await rig.spawn()
    assert await rig.main.order(8000 + PREDISPOSITION, True)
    assert await rig.main.order(8000 + FAST, True)
    await rig.alarm("srap_breach:UF 1")
    assert await rig.main.order(8000 + FAST, False)
    (proposed,) = (await rig.ask("status"))["proposed_standings"]
    assert proposed["with"] == [first.name, second.name]
    assert "disqualified --plant 'UF 1'" in await ccgd("status")

    def owed(name):
        needed, told = requalification(load_site(rig.path), name, now_us())
        return needed, [each.key.partition(".")[2] for each in told]

    assert owed("UF 1") == (False, ["breach_unanswered"])
    await ccgd("standing", "disqualified", "--plant", second.name, "--by", "Turno")
    await rig.stop()
    rig.site["groups"][0]["name"] = "UF 2"
    await rig.spawn()
    status, listed = await rig.ask("status"), json.loads(await ccgd("standing", "--format=json"))
    for found in (status, listed):
        states = {each["name"]: each["state"] for each in found["standings"]}
        assert states == dict.fromkeys(("UF 2", first.name, second.name), "disqualified")
        assert found["proposed_standings"] == []
    assert await rig.main.order(8000 + FAST, True)
    await ccgd("standing", "withdrawn", "--plant", "UF 2", "--by", "Turno")
    assert (owed("UF 2"), owed(apart.name)) == ((True, ["real_reduction_added"]), (False, []))
    await ccgd("standing", "qualified", "--plant", "UF 2", "--by", "Turno")
    assert owed(first.name)[0] is False
    for wrong in ({"state": "gone"}, {"state": "qualified", "since_us": now_us() * 2}):
        with pytest.raises(InputError):
            await rig.ask("standing", name="UF 2", by="Turno", **wrong)


async def test_a_minimum_and_a_file_of_assignments_reach_the_registers(rig, ccgd, tmp_path):
    register = {"table": "holding", "type": "float32"}
    more = {"p_min": 8, "q_additional_absorption": 10}
    mapped = {signal: register | {"address": address} for signal, address in more.items()}
    rig.site["profiles"]["full"] = PROFILES["ppc"] | mapped
    pv = await rig.plant("full")
    await rig.spawn()
    assert await rig.main.order(pv.base + 20, 40.0)
    assert await rig.main.order(pv.base + 22, 12.5)
    assert pv.unit.get_float(8) == 12.5

    start, path = datetime.now(UTC) - timedelta(minutes=1), tmp_path / "asignada.csv"

    def write(*amounts):
        days = [f"{start + timedelta(days=n):%Y-%m-%dT%H:%MZ}" for n in range(len(amounts) + 1)]
        rows = zip(days, days[1:], amounts, strict=False)
        lines = [f"reactiva;{pv.name};{a};{b};absorción;{mvar}" for a, b, mvar in rows]
        path.write_text("\n".join(["servicio;planta;inicio;fin;sentido;cantidad", *lines]))

    entering = "declare assigned", "--plant", pv.name, "--by", "Turno", "--commitments", path
    write("0,25", "55")
    with pytest.raises(InputError, match="55 Mvar is more"):
        await ccgd(*entering)
    assert await rig.events("declaration_entered") == []
    write("0,25", "7,5")
    await ccgd(*entering)
    await until(lambda: pv.unit.get_float(10) == 0.25)
    await ccgd("declare withdraw", 1, "--by", "Turno")
    await until(lambda: pv.unit.get_float(10) == 0)
    (left,) = json.loads(await ccgd("declarations", "--format=json"))
    assert (left["number"], left["quantity"], left["by"]) == (2, 7.5, "Turno")
    assert "7.5 Mvar to absorb" in await ccgd("status")
