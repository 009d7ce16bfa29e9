import asyncio
import json
import shutil

import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.runtime.sites import last_site
from ccgd.tables.times import iso
from ccgd.utc import now_us
from tests.support.journals import open_journal
from tests.support.month import Month, plant
from tests.support.rig import LIMIT, Rig


def run(*line, status=0):
    line = list(map(str, line))
    result = CliRunner().invoke(build(line[0]), line, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


async def test_a_running_gateway_is_archived_and_restarts_without_the_file(tmp_path):
    async with Rig(tmp_path) as rig:
        device = await rig.plant()
        await rig.start()
        await rig.activate(device)
        assert await rig.main.order(device.base + LIMIT, 20.0)
        await rig.alarm("journal_disk", stands=False)
        before = await rig.events()
        await asyncio.sleep(0.002)
        line = "archive", rig.path, "--to", iso(now_us()), "--format", "json"

        async def archive(*more):
            printed = await asyncio.to_thread(run, *line, *more)  # The gateway's log is in it too.
            return json.JSONDecoder().raw_decode(printed, printed.index("{\n"))[0]

        planned = await archive("--dry-run")
        assert not (rig.data / "archive").exists()
        done = await archive()
        assert done["events"] >= planned["events"] >= len(before) - 1
        assert (await rig.events())[: len(before)] == before
        # A busy machine's disk may have stalled one of the earlier orders.
        assert "journal_disk" not in [e.get("code") for e in (await rig.events())[len(before) :]]
        await rig.stop()
        assert run("verify", rig.path).count("intact") == 2
        moved = shutil.move(done["file"], tmp_path / "moved")
        assert "not shown whole" in run("verify", rig.path, status=1)
        assert done["file"].rpartition("/")[2] in run("verify", moved)
        assert last_site(rig.data).name == "Test"
        await rig.start()
        orders = (await rig.ask("plant", name=device.name))["orders"]
        assert (orders["srap_fast"]["value"], orders["p_limit"]["value"]) == (1, 20)
        assert not {"journal_damaged", "record_incomplete"} & set(await rig.alarms())
        await rig.ask("report", source="mqtt_skipped", problem="gone", spanish="falta")
        assert (await rig.alarm("mqtt_skipped"))["message"] == "gone"
        with pytest.raises(InputError, match="not over"):
            run("archive", rig.path, "--month", "2062-01")


def test_checks_are_the_same_from_an_archive_and_later_ones_without_it(tmp_path):
    month = Month(tmp_path, "2026-02", [plant(1)], step_s=1800)
    month.edges_us[1] = month.at("06 00:00")
    month.order("PV-1", "p_limit", 30, "01 09:00")
    month.activation("PV-1", "01 12:00")
    for time in ("03 12:00", "03 23:30", "03 23:59"):
        month.order("PV-1", "p_limit", 0.1, time)
    month.activation("PV-1", "05 12:00")
    month.write()
    journal = open_journal(month.site.data)
    journal.snapshot(b"state")
    journal.close()

    def results(start):
        asked = month.path, "--from", start, "--to", "06/02/2026", "--format", "json"
        lines = [("check", name, *asked, "--plant", "PV-1") for name in ("limits", "voltage")]
        lines += ("check", "forwarding", *asked), ("activations", *asked)
        runner = CliRunner()
        found = (
            runner.invoke(build(it[0]), [*map(str, it)], catch_exceptions=False) for it in lines
        )
        return [json.loads(each.stdout) for each in found]

    whole, later = results("01/02/2026"), results("04/02/2026")
    assert whole[0]["verdict"] == later[0]["verdict"] == "breach"
    run("archive", month.path, "--to", "04/02/2026")
    assert results("01/02/2026") == whole
    shutil.rmtree(month.site.data / "archive")
    assert results("04/02/2026") == later
    with pytest.raises(Absent):
        results("01/02/2026")
