"""Real rehearsals, as a user runs them. conftest.py starts them."""

import subprocess

import openpyxl
import pytest

from tests.support.tools import ccgd, need


@pytest.mark.timeout(300)
@pytest.mark.parametrize(
    ("name", "verdict", "failed"),
    [
        ("srap", "pass", []),
        ("voltage", "pass", []),
        ("srad", "pass", []),
        ("iccp", "pass", []),
        ("slow-plant", "fail", ["fast_main"]),
        ("lost-signal", "fail", ["fast_main"]),
        ("wrong-role", "fail", ["role_both", "role_backup", "role_neither", "call_roles"]),
        ("no-gps", "fail", ["clock"]),
        ("withheld", "pass", []),
        ("voltage-slow", "fail", ["phase_1"]),
        ("voltage-overshoot", "fail", ["phase_1"]),
    ],
)
def test_each_fault_fails_its_own_step(rehearsed, name, verdict, failed):
    run, progress, _ = rehearsed[name]
    assert [step["key"] for step in progress["steps"] if step["state"] == "fail"] == failed
    assert (progress["state"], progress["verdict"]) == ("finished", verdict), run.stdout
    assert run.returncode == (verdict != "pass")


def test_a_plant_that_test_mode_would_fail_is_rehearsed_without_it_and_told_so(rehearsed):
    run, progress, folder = rehearsed["withheld"]
    (pdf,) = folder.glob("evidence/*.pdf")
    page = subprocess.check_output([need("pdftotext"), "-l", "1", pdf, "-"], text=True)
    for told in (run.stdout.partition("[ok]")[0], page, progress["findings"][1]["en"]):
        assert "REAL TEST NEEDS `--skip test-mode`" in " ".join(told.split())


def test_a_groups_failed_step_names_the_member(rehearsed):
    _, progress, _ = rehearsed["slow-plant"]
    (failed,) = (step for step in progress["steps"] if step["state"] == "fail")
    assert progress["subject"] == "UF" and failed["detail"]["en"].startswith("<b>=1+1")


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
    assert "<b>=1+1/#" in pages[0].partition("RESULTADO DEL ENSAYO: CUMPLE")[0]
    for sheet in openpyxl.load_workbook(book):
        assert {row[0] for row in list(sheet.values)[1:]} == {"ENSAYO"}
        assert not any(cell.data_type == "f" for row in sheet for cell in row)
    for table in evidence.glob("*.csv"):
        assert all(line.startswith("ENSAYO;") for line in table.read_text().splitlines()[1:])
    verified = ccgd("verify", extract)
    assert verified.returncode == 0
    assert "REHEARSAL" in verified.stdout
