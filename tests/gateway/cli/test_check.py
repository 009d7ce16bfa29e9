import asyncio
import json
import shutil
from datetime import UTC, datetime

import openpyxl
import pytest
import yaml
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.journal.writer import Journal
from tests.support.checks import SAMPLES, picked, site_values
from tests.support.rig import LIMIT, Rig
from tests.support.tools import ccgd

VOLTAGE = "voltage site.yaml --plant PV-ALMANSA --samples voltage.csv --prices ."
EXAMPLES = {
    f"{VOLTAGE} --commitments commitments.csv": ("penalty_eur", 1.6),
    "srad site.yaml --unit UP-ACERO --samples srad.csv --schedule srad-schedule.csv": (
        "penalty_eur",
        86.45,
    ),
    "limits site.yaml --plant PV-ALMANSA --samples limits.csv": ("episodes", 1),
    "reserve site.yaml --unit CC-LEVANTE --minimum 180 --samples reserve.csv "
    "--commitments commitments.csv": ("penalty_eur", 6750),
    "forwarding site.yaml --samples forwarding.csv": ("max_ms", 6200),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def check(line, *more):
    return CliRunner().invoke(
        build("check"), ["check", *line.split(), *more], catch_exceptions=False
    )


@pytest.mark.parametrize("line", EXAMPLES, ids=lambda line: line.split()[0])
def test_each_example_as_json_table_and_workbook(folder, line):
    key, value = EXAMPLES[line]
    result = check(line, "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["totals"][key]) == (1, value)
    assert check(line).stdout.endswith("Verdict: Breach\n")
    check(line, "--out", "a.xlsx")
    summary = dict(openpyxl.load_workbook(folder / "a.xlsx")["Resumen"].values)
    assert summary["Resultado"] == "Incumple" and value in summary.values()


def test_a_spanish_export_gives_the_clean_files_result(folder):
    clean = check(VOLTAGE, "--format", "json").stdout
    rows = (folder / "voltage.csv").read_text().split("\n", 1)[1]
    rows = rows.replace(",", ";").replace(".", ",").replace("2026-02-10", "10/02/2026")
    header = "Informe\n\nFecha;P (MW);Q (MVAr);Tensión (kV);Modo;Consigna U;Consigna Q\n"
    (folder / "voltage.csv").write_text(header + rows, "cp1252")
    result = check(VOLTAGE, "--format", "json")
    assert (result.stdout, "read day first" in result.stderr) == (clean, True)


def test_a_period_with_no_breach_exits_with_0(folder):
    result = check(VOLTAGE, "--from", "10/02/2026 18:20", "--format", "json")
    assert picked(json.loads(result.stdout)["hours"], "state") == ["S1", "S1"]
    assert result.exit_code == 0


def test_prices_that_lack_the_day_exit_with_2_after_the_verdicts(folder):
    path = folder / "marginalpdbc_20260210.csv"
    path.write_text(path.read_text().replace("2026;02;10", "2026;02;11"))
    result = ccgd("check", *VOLTAGE.split(), "--format", "json")
    assert (result.returncode, "no market price for 2026-02-10" in result.stderr) == (2, True)
    assert json.loads(result.stdout)["hours"][-1]["income_eur"] is None


def test_a_name_stays_text_on_a_page_that_needs_nothing_else(folder):
    name = "<b>=1+1/#[red]$x$"
    (folder / "site.yaml").write_text(yaml.safe_dump(site_values({"name": name})))
    line = VOLTAGE.replace("PV-ALMANSA", name)
    assert check(line).stdout.startswith(name)
    check(line, "--out", "a.html")
    page = (folder / "a.html").read_text()
    assert "<b>" not in page and "&lt;b&gt;=1+1/#" in page and "Incumple" in page
    assert page.count("<img") == page.count('src="data:image/svg+xml') == 4
    assert "http:" not in page and "<script" not in page


@pytest.mark.parametrize(
    ("line", "told"),
    [
        (VOLTAGE.replace("PV-ALMANSA", "PV"), "no plant or PPS named 'PV'; it has 'PV-ALMANSA'"),
        (f"{VOLTAGE} --out voltage.csv --format json", "already exists; add --force"),
        (f"{VOLTAGE} --format xlsx", "needs --out"),
        (f"{VOLTAGE} --out a.doc", "or give --format"),
        (f"{VOLTAGE} --from 2026-03-01", "none of its samples"),
        ("voltage site.yaml --plant PV-ALMANSA --samples srad.csv", "no column 'q'"),
        ("srad site.yaml --unit UP-ACERO", "give --samples FILE, or --from"),
        ("srad site.yaml --unit UP-ACERO --from 2026-01-01", "there is no journal"),
        ("forwarding site.yaml --from 2199-01-01", "in the future"),
    ],
)
def test_what_cannot_be_used(folder, line, told):
    with pytest.raises(InputError, match=told):
        check(line)


def test_a_row_that_leads_in_to_the_first_hour_leaves_no_gap(folder):
    times = ["09:57", *(f"10:{minute:02}" for minute in range(2, 60, 5))]
    rows = "".join(f"2026-02-10 {time},30,8,8\n" for time in times)
    (folder / "voltage.csv").write_text(f"time,p,q,q_setpoint\n{rows}")
    result = check(VOLTAGE, "--format", "json")
    assert (result.exit_code, picked(json.loads(result.stdout)["hours"], "income_eur")) == (0, [16])
    assert check(VOLTAGE, "--from", "2026-02-10 09:00").exit_code == 1


def test_a_header_that_was_not_recognised_is_named(folder):
    path = folder / "voltage.csv"
    path.write_text(path.read_text().replace("voltage_mode", "Régimen"))
    with pytest.raises(InputError, match="not recognised: 'Régimen'"):
        check(VOLTAGE)


def test_a_period_that_was_asked_for_must_be_covered(folder):
    (folder / "a.csv").write_text("Fecha,Consumo (kW),srad\n2026-02-10 10:30,15000,0\n")
    line = "srad site.yaml --unit UP-ACERO --samples a.csv"
    assert check(line).exit_code == 0
    assert check(line, "--from", "2026-02-10 10:00").stdout.endswith("Not shown\n")


async def test_a_running_gateways_record_is_checked_up_to_now(tmp_path, monkeypatch):
    async with Rig(tmp_path) as rig:
        plant = await rig.plant()
        await rig.start()
        start = datetime.now(UTC).isoformat()
        assert await rig.main.order(plant.base + LIMIT, 30.0)
        # A busy disk outlasts the first request to flush.
        answers, flush = [False], Journal.flush

        async def slow_flush(journal, sign=False):
            return answers.pop() if answers else await flush(journal, sign)

        monkeypatch.setattr(Journal, "flush", slow_flush)
        command = "check", "forwarding", rig.path, "--from", start, "--format", "json"
        result = await asyncio.to_thread(ccgd, *command)
    assert result.stdout, result.stderr
    report = json.loads(result.stdout)
    assert (result.returncode, report["verdict"], report["totals"]["confirmed"]) == (0, "pass", 1)
    assert report["links"][0]["available_percent"] == 100
