import json
import os
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from tests.support.checks import SAMPLES

TAGS = "# Time zone: UTC\nTag;Timestamp;Value\n" + "".join(
    f"PV-ALMANSA.{tag};2026-02-10 09:{minute:02};{value}\n"
    for minute in range(0, 60, 5)
    for tag, value in (("AI1", 30000), ("AO1", 20), ("Door", "open"))
)
COLUMNS = "--column p={plant}.AI1(kW) --column p_limit={plant}.AO1"
LIMITS = "check limits site.yaml --plant PV-ALMANSA --samples tags.csv --format json"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    shutil.copy(files("ccgd.config") / "plants.csv", tmp_path)
    shutil.copy(files("ccgd.config") / "market" / "srad-bids.csv", tmp_path)
    (tmp_path / "tags.csv").write_text(TAGS)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(line):
    words = line.split()
    return CliRunner().invoke(build(words[0]), words, catch_exceptions=False).stdout


def test_it_shows_header_columns_units_zone_rows_and_what_was_ignored():
    (told,) = json.loads(run(f"inspect tags.csv --plant PV-ALMANSA {COLUMNS} --format json"))[
        "files"
    ]
    assert (told["header_row"], told["count"], told["ignored"]) == (2, 12, ["PV-ALMANSA.Door"])
    assert told["zone"].startswith("UTC, as the file states")
    assert {"header": "PV-ALMANSA.AI1", "name": "p", "unit_in_file": "kW", "unit": "MW"} in told[
        "columns"
    ]
    assert told["first_rows"][0] == {"time": "2026-02-10T10:00:00+01:00", "p": 30, "p_limit": 20}


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        ("voltage.csv", "samples"),
        ("srad-schedule.csv", "samples"),
        ("marginalpdbc_20260210.csv", "Spain's day-ahead prices"),
        ("commitments.csv", "commitments"),
        ("forwarding.csv", "a log of orders"),
        ("plants.csv", "a list for"),
        ("srad-bids.csv", "bids"),
    ],
)
def test_each_kind_of_file_is_told_apart(file, kind):
    assert f"Read as    {kind}" in run(f"inspect {file}")


def test_a_saved_mapping_serves_the_checks(folder):
    before = (folder / "site.yaml").read_text()
    run(f"inspect tags.csv --plant PV-ALMANSA {COLUMNS} --site site.yaml --save pi")
    assert (folder / "site.yaml").read_text().startswith(before)
    assert json.loads(run(f"{LIMITS} --mapping pi"))["totals"]["above_mwh"] == 10


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ("--mapping pi", "unknown mapping 'pi'"),
        ("--time-zone Mars", "not a time zone"),
        ("--column pp=A", "unknown column 'pp'"),
        (f"{COLUMNS} --column p_min=AO2", "no file has a header or tag 'AO2'"),
        (f"{COLUMNS} --schedule old.csv", "nothing for the period checked"),
    ],
)
def test_options_that_cannot_be_used(folder, options, told):
    (folder / "old.csv").write_text("time;p_limit\n2025-01-01 10:00;5")
    with pytest.raises(InputError, match=told):
        run(f"{LIMITS} {options}")


def test_json_is_valid_in_an_ascii_locale(folder):
    (folder / "año.csv").write_text("time;p;Dirección 😀\n2026-02-10 10:00;1;1", "utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "ccgd", "inspect", "año.csv", "--format", "json"]
    done = subprocess.run(command, env=os.environ | locale, capture_output=True, check=True)
    (told,) = json.loads(done.stdout)["files"]
    assert (told["file"], told["ignored"]) == ("año.csv", ["Dirección 😀"])


def test_commitments_that_do_not_take_the_samples_zone_say_so():
    words = "check limits site.yaml --plant PV-ALMANSA --samples limits.csv --time-zone UTC"
    Path("c.csv").write_text(
        "service;unit;start;end;direction;quantity\n"
        "limit;PV-ALMANSA;2026-02-10 10:00;2026-02-10 11:00;max;30\n"
    )
    result = CliRunner().invoke(build("check"), f"{words} --commitments c.csv")
    assert "c.csv: it states no time zone, so it was read in Madrid's" in result.stderr
