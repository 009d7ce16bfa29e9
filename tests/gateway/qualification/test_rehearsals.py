"""Real rehearsals, as a user runs them. They mostly wait, so they run side by side."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import openpyxl
import pytest

from tests.support.simulated import example_document, write_site
from tests.support.tools import ccgd, need

HOSTILE = "<b>=1+1/# " + "Ñ" * 80
REHEARSALS = {
    "voltage": ["voltage"],
    "voltage-slow": ["voltage", "--fault", "slow-plant"],
    "voltage-overshoot": ["voltage", "--fault", "overshoot"],
    "srap": ["srap"],
    "slow-plant": ["srap", "--fault", "slow-plant", "--skip", "backup"],
    "lost-signal": ["srap", "--fault", "lost-signal", "--skip", "backup"],
    "wrong-role": ["srap", "--fault", "wrong-role", "--skip", "backup"],
    "no-gps": ["srap", "--fault", "no-gps", "--skip", "backup"],
    "withheld": ["srap", "--plant", "PV-HELLIN", "--skip", "backup", "--lang", "en"],
    "srad": ["srad"],
}


def rehearse(root, name):
    document, folder = example_document(), root / name
    document["plants"][0] |= {"name": HOSTILE}
    if name.startswith("voltage-"):
        document["plants"][0] |= {"voltage": {"provision": "fixed"}}
    write_site(folder, document)
    (folder / "data").mkdir()
    service, *options = REHEARSALS[name]
    run = ccgd("qualify", service, "site.yaml", "--rehearse", *options, cwd=folder)
    assert run.stderr == ""
    (progress,) = folder.glob("data/qualifications/*/progress.json")
    return run, json.loads(progress.read_text()), folder


@pytest.fixture(scope="module")
def rehearsed(tmp_path_factory):
    with ThreadPoolExecutor(5) as pool:
        results = pool.map(partial(rehearse, tmp_path_factory.mktemp("rehearsals")), REHEARSALS)
        return dict(zip(REHEARSALS, results, strict=True))


@pytest.mark.timeout(300)
@pytest.mark.parametrize(
    ("name", "verdict", "failed"),
    [
        ("srap", "pass", []),
        ("voltage", "pass", []),
        ("srad", "pass", []),
        ("slow-plant", "fail", ["fast_main"]),
        ("lost-signal", "fail", ["fast_main"]),
        ("wrong-role", "fail", ["role_both", "role_backup", "role_neither", "call_roles"]),
        ("no-gps", "fail", ["clock"]),
        ("withheld", "not_shown", []),
        ("voltage-slow", "fail", ["phase_1"]),
        ("voltage-overshoot", "fail", ["phase_1"]),
    ],
)
def test_each_fault_fails_its_own_step(rehearsed, name, verdict, failed):
    run, progress, _ = rehearsed[name]
    assert [step["key"] for step in progress["steps"] if step["state"] == "fail"] == failed
    assert (progress["state"], progress["verdict"]) == ("finished", verdict), run.stdout
    assert run.returncode == (verdict != "pass")


def test_a_plant_that_cannot_pass_is_told_so_before_anything_else(rehearsed):
    told = " ".join(rehearsed["withheld"][0].stdout.split())
    assert told.index("--skip test-mode") < told.index("[ok]")


def test_only_the_progress_touches_the_sites_data(rehearsed):
    _, progress, folder = rehearsed["srap"]
    assert [path.name for path in (folder / "data").iterdir()] == ["qualifications"]
    for name in progress["files"]:
        copy = folder / "data" / "qualifications" / progress["id"] / name
        assert copy.read_bytes() == (folder / "evidence" / name).read_bytes()
    assert len(progress["files"]) == len(list((folder / "evidence").iterdir())) > 5


def test_every_page_row_and_file_is_marked(rehearsed):
    evidence = rehearsed["srap"][2] / "evidence"
    (pdf,), (book,), (extract,) = (evidence.glob(f"*.{end}") for end in ("pdf", "xlsx", "jsonl"))
    pages = subprocess.check_output([need("pdftotext"), pdf, "-"], text=True).split("\f")[:-1]
    assert len(pages) > 1
    assert all("ENSAYO · Operador" in page for page in pages)
    assert "<b>=1+1/#" in pages[0].partition("RESULTADO DEL ENSAYO: CONFORME")[0]
    for sheet in openpyxl.load_workbook(book):
        assert {row[0] for row in list(sheet.values)[1:]} == {"ENSAYO"}
        assert not any(cell.data_type == "f" for row in sheet for cell in row)
    for table in evidence.glob("*.csv"):
        assert all(line.startswith("ENSAYO;") for line in table.read_text().splitlines()[1:])
    verified = ccgd("verify", extract)
    assert verified.returncode == 0
    assert "REHEARSAL" in verified.stdout
