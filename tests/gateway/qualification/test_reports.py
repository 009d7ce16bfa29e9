import re
import subprocess

import openpyxl
import pytest
from PIL import Image
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.cli.main import build
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.extract import read_extract
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.qualification.evidence.parts import clock_section
from ccgd.gateway.site.loading import SiteText
from ccgd.gateway.site.storage import JournalSettings
from tests.support.month import Month, cups, plant
from tests.support.qualification import Script
from tests.support.sites import example_with
from tests.support.tools import need

LATE = "FV Nuestra Señora de la Esperanza de Calasparra III (ampliación de 2025, segunda fase)"
JOINT = {"srap": {"physical_unit": "UF-1"}}


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    folder = tmp_path_factory.mktemp("month")
    Image.new("RGB", (300, 100), "navy").save(folder / "logo.jpg")
    plants = [plant(1, LATE, ["srap"], **JOINT), plant(2, None, ["srap"], **JOINT)]
    plants += [plant(number, None, ["srad"]) for number in (3, 4)]
    unit = {"name": "UP", "base_address": 9000, "plants": ["PV-3", "PV-4"]}
    units = [unit | {"srad": {"assigned_mw": 12}}]
    month = Month(folder, "2026-02", plants, 3600, programming_units=units, logo="logo.jpg")
    month.link_down(LATE, "10 11:30", "10 12:00:30", "the line is shared with PV-2 at 10.20.0.3")
    month.force(LATE, "p", "10 11:30", "10 12:00:30", 40)
    month.activation(LATE, "10 12:00", response_s=32, took_s=30)
    month.activation("PV-2", "11 12:00")
    month.event("later_kind", "PV-2", "11 12:01", neighbour=LATE)
    month.event(
        Kind.GATEWAY_FROZEN, None, "20 12:00:08", from_us=month.at("20 12:00"), duration_ms=8e3
    )
    refused = {"order": "r", "centre": "CECOEL", "signal": "srap_fast", "value": 1}
    month.event(Kind.ORDER_REFUSED, "PV-2", "05 12:00", **refused, reason="no role")
    month.order("UP", "srad", 1, "12 12:00", plants=unit["plants"])
    month.order("UP", "srad", 0, "12 13:00", plants=unit["plants"])
    return month.write()


def report(month, out, *line):
    line = ["report", str(month.path), "--out", str(out), "--lang", "en", *line]
    result = CliRunner().invoke(build("report"), line, catch_exceptions=False)
    (pdf,) = out.glob("*.pdf")
    text = subprocess.check_output([need("pdftotext"), "-layout", pdf, "-"], text=True)
    return result, text


def flat(text):
    return " ".join(text.split())


def test_two_plants_are_both_covered(month, tmp_path):
    result, text = report(month, tmp_path, "--plant", LATE, "--plant", "PV-2")
    assert (result.exit_code, "RESULT: BREACH" in text) == (1, True)
    assert "PV-2: Fast activation, 2026-02-11 12:00" in text


def test_a_plant_with_no_activation_is_not_passed_over(month, tmp_path):
    with pytest.raises(InputError, match="no activation of PV-2"):
        report(month, tmp_path, "--plant", "PV-3", "--plant", "PV-2", "--service", "srad")


def test_a_periods_pdf(month, tmp_path):
    _, text = report(month, tmp_path, "--from", "2026-02-01", "--to", "2026-03-01")
    pages = text.split("\f")[:-1]
    assert f"Page 1 of {len(pages)}" in flat(pages[0])
    late = flat(next(page for page in pages if "Link with the plant" in page))
    assert "down from 2026-02-10 11:30 CET to 2026-02-10 12:00:30 CET" in late
    assert f"CUPS {cups(1)}, physical unit UF-1" in late
    assert "segunda fase): power around the order" in late and "PV-2: " not in late
    assert not re.search(r"\d\d:\d?\s|\d{4}-\d?\d?-?\s", text.replace(": ", ":_"))
    assert "The gateway was frozen" in flat(text) and "Event “later_kind”" in text
    assert "Not on record" in next(tmp_path.glob("*-signals.csv")).read_text()
    assert "Approved by" in pages[-1]
    images = subprocess.check_output([need("pdfimages"), "-list", *tmp_path.glob("*.pdf")])
    assert b" 300 " in images


@pytest.mark.parametrize(
    ("start", "end", "status", "told"),
    [
        ("02-11", "02-12", 0, "RESULT: PASS"),
        ("02-13", "02-14", 0, "RESULT: NOTHING DUE"),
        ("02-11", "02-21", 1, "The record lacks 8 s of the period"),
        ("01-30", "02-02", 1, "The record lacks 1 d 23 h of the period"),
    ],
)
def test_a_period_passes_only_if_it_is_on_record(month, tmp_path, start, end, status, told):
    period = "--from", f"2026-{start}", "--to", f"2026-{end}"
    result, text = report(month, tmp_path, "--plant", "PV-2", *period)
    assert (result.exit_code, told in flat(text)) == (status, True)


@pytest.mark.parametrize(
    ("name", "others"),
    [(LATE, ["PV-2", "10.20.0.3", cups(2)]), ("PV-3", ["PV-4", cups(4)]), ("PV-2", ["Señora"])],
)
def test_no_file_for_one_plant_names_another(month, tmp_path, name, others):
    _, text = report(month, tmp_path, "--plant", name, "--from", "2026-01-31")
    text += "".join(path.read_text() for path in tmp_path.glob("*.[cj]s*"))
    text += str([list(sheet.values) for sheet in openpyxl.load_workbook(*tmp_path.glob("*.xlsx"))])
    assert [other for other in others if other in text] == []
    kinds = {event.kind for event in read_extract(*tmp_path.glob("*.jsonl"))}
    assert {"order_received", "order_confirmed", "site_loaded", "gateway_frozen"} <= kinds


@pytest.mark.parametrize(("other", "attached"), [("PV-2", 1), ("PV-3", 0)])
def test_a_recorders_file_that_names_another_plant_is_not_attached(
    month, tmp_path, other, attached
):
    rows = [f"2026-02-11 12:00:00.{ms},{name},fast,1" for ms, name in ((10, "PV-2"), (20, other))]
    (tmp_path / "rack.csv").write_text("\n".join(["time,plant,signal,value", *rows]))
    out = tmp_path / "out"
    _, text = report(month, out, "--plant", "PV-2", "--bastidor", str(tmp_path / "rack.csv"))
    assert len(list(out.glob("*-bastidor.csv"))) == attached
    assert ("is not attached" in flat(text)) == (not attached)


@pytest.mark.parametrize("server", ["10.0.0.9", None])
def test_the_evidence_says_when_gps_time_rests_on_the_site_s_word(tmp_path, server):
    text = example_with() + "\nclock: {gps_servers: [10.0.0.9]}\n"
    script = Script(site=SiteText(tmp_path / "site.yaml", text).site())
    script.order("srap_fast", 1)
    journal = Journal(script.site.data, JournalSettings())
    change = {"source": "gps", "locked": True, "detail": "", "gps_server": server}
    journal.append(Kind.CLOCK_CHANGED, None, change, 1)
    journal.close()
    said = [each.key for each in clock_section([script.facts()], []).paragraphs]
    assert ("gps_server_rule" in said) == bool(server)
