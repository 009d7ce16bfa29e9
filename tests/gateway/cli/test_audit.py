import io
import json
import shutil
import subprocess
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from typer.testing import CliRunner

from ccgd.errors import InputError
from ccgd.gateway.audit.metering import hourly
from ccgd.gateway.audit.month import Month as Calendar
from ccgd.gateway.cli.main import build
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.extract import read_extract
from ccgd.gateway.qualification.audit import reporting
from tests.support.checks import at, picked
from tests.support.journals import sql
from tests.support.month import Month, cups, plant
from tests.support.tools import need

ODD = "<b>=1+1 & Cía"
FEBRUARY = "--from", "2026-02-01", "--to", "2026-03-01"


def run(command, *line):
    line = [*command.split(), *map(str, line)]
    return CliRunner().invoke(build(line[0]), line, catch_exceptions=False)


def audit(month, out, *more):
    result = run("audit", month.path, "--month", month.month, "--out", out, "--format=json", *more)
    found = json.loads(result.stdout)
    assert result.exit_code == (found["verdict"] not in ("pass", "nothing_due"))
    return found | {"by_name": {each["name"]: each for each in found["subjects"]}}


def text_of(pdf):
    return " ".join(subprocess.check_output([need("pdftotext"), pdf, "-"], text=True).split())


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    joint = {"srap": {"physical_unit": "UF-1"}}
    plants = [
        plant(1, "LATE", ["srap"], owner="Solar Ñora", **joint),
        plant(2, ODD, ["srap", "voltage"], owner="Eólica", **joint),
        plant(3, "FURNACE", ["srad"], owner="Solar Ñora"),
        plant(4, "KILN", ["srad"]),
        plant(5, "QUIET", ["srap", "limit"], owner="Eólica"),
    ]
    srad = {"assigned_mw": 24, "price_eur_mw": 65, "from": "2026-02-01", "to": "2026-02-28"}
    units = [{"name": "UP", "base_address": 9000, "plants": ["FURNACE", "KILN"], "srad": srad}]
    month = Month(tmp_path_factory.mktemp("a"), "2026-02", plants, 1800, programming_units=units)
    month.link_down("LATE", "10 11:30", "10 12:00:30", f"it shares 10.20.0.3 with {ODD}")
    month.force("LATE", "p", "10 12:00:30", "10 12:00:32", 40)
    month.activation("LATE", "10 12:00", response_s=32, took_s=30)
    month.force(ODD, "q", "03 10:00", "03 12:00", 0)
    month.force("FURNACE", "p", "08 10:00", "08 12:00", -3)
    month.force("KILN", "p", "20 10:00", "20 11:00", None)
    entered = {"by": "Turno", "state": "qualified", "since_us": month.at("11 00:00")}
    month.event(Kind.PARTICIPATION_ENTERED, "LATE", "09 00:00", **entered)
    month.event(Kind.PARTICIPATION_ENTERED, ODD, "11 00:00", **entered)
    outage = {"what": "unavailable", "start_us": month.at("05 00:00"), "end_us": at("2026-03-05")}
    month.event(Kind.DECLARATION_ENTERED, "QUIET", "02 00:00", number=1, by="Turno", **outage)
    month.write().write_meters(month.folder / "meters.csv", [("QUIET", "09 12:00")])
    return month


@pytest.fixture(scope="module")
def audited(month):
    meters = month.folder / "meters.csv"
    return audit(month, month.folder / "out", "--zip", "--meters", meters, "--lang", "en")


@pytest.fixture
def small(tmp_path):
    return Month(tmp_path, "2026-02", [plant(1, None, ["srap"])], 86400)


def test_every_plant_and_unit_has_its_verdicts(audited):
    assert picked(audited["subjects"], "name", "verdict", "disqualified") == [
        ("LATE", "breach", True),
        (ODD, "breach", True),
        ("FURNACE", "breach", False),
        ("KILN", "breach", False),
        ("QUIET", "nothing_due", False),
        ("UP", "breach", False),
    ]
    late = {"srap": "breach", "forwarding": "breach", "record": "not_shown"}
    assert audited["by_name"]["LATE"]["verdicts"] == late
    assert picked(audited["gaps"], "plant", "cause", "start", "end") == [
        ("LATE", "link_down", "2026-02-10T11:30:00+01:00", "2026-02-10T12:00:30+01:00"),
        ("KILN", "no_readings", "2026-02-20T10:00:00+01:00", "2026-02-20T11:00:00+01:00"),
    ]


def test_a_breach_that_no_later_entry_answers_is_proposed_and_outages_are_listed(audited):
    found = audited["by_name"]
    assert [found[name]["proposed_standing"] for name in ("LATE", ODD)] == ["disqualified", None]
    assert picked(found["QUIET"]["declarations"], "what", "declared_by") == [
        ("unavailable", "Turno")
    ]


def test_the_money_is_that_of_the_checks(month, audited):
    def totals(*line):
        result = run("check", line[0], month.path, *line[1:], *FEBRUARY, "--format", "json")
        return json.loads(result.stdout)["totals"]

    voltage, srad = totals("voltage", "--plant", ODD), totals("srad", "--unit", "UP")
    assert srad["income_eur"] == 24 * 65 * 28 * 24 and voltage["penalty_eur"] > 0
    assert audited["totals"] == {
        "income_eur": pytest.approx(
            voltage["income_eur"] + voltage["daily_payment_eur"] + srad["income_eur"]
        ),
        "penalty_eur": pytest.approx(voltage["penalty_eur"] + srad["penalty_eur"]),
        "partial": False,
    }


def test_what_to_dispute(audited):
    assert picked(audited["disputes"], "subject", "topic", "ground", "penalty_eur") == [
        ("LATE", "srap", "not_delivered", None),
        ("UP", "srad", "meter_differs", pytest.approx(2 * (24 - 18 * 1.077) * 65, abs=15)),
        ("UP", "srad", "bad_readings", pytest.approx((24 - 15 * 1.067) * 65, abs=15)),
        ("FURNACE", None, "meter_differs", None),
        ("QUIET", None, "meter_differs", None),
        ("LATE", None, "meter_differs", None),
    ]
    assert audited["by_name"]["QUIET"]["meter"] == {"hours": 28 * 24, "differing": 1}


def test_the_pdf_and_the_workbook_have_it_all(audited):
    pdf, book = audited["files"][:2]
    text = text_of(pdf)
    assert "Audit of February 2026" in text and f"CUPS {cups(2)}" in text
    assert "LATE: down from 2026-02-10 11:30" in text and "Approved by" in text
    sheets = openpyxl.load_workbook(book, read_only=True)
    header, *rows = sheets["Results"].values
    names = [row[0] for row in rows]
    incomes = [row[header.index("Income (€)")] or 0 for row in rows]
    assert names == [*audited["by_name"], "Total"]
    assert incomes[-1] == pytest.approx(sum(incomes[:-1])) == audited["totals"]["income_eur"]
    assert sheets["SRAD · Hours"].max_row == 1 + 28 * 24


def test_an_owners_zip_names_no_other_plant(month, audited, tmp_path):
    owners = {"Solar-Nora": ["LATE", "FURNACE"], "Eolica": [ODD, "QUIET"], "KILN": ["KILN"]}
    assert len(audited["files"]) == 2 + len(owners)
    for owner, own in owners.items():
        with ZipFile(month.folder / "out" / f"audit-2026-02-{owner}.zip") as archive:
            archive.extractall(folder := tmp_path / owner)
        (pdf,), (book,), (extract,) = (folder.glob(f"*.{e}") for e in ("pdf", "xlsx", "jsonl"))
        sheets = openpyxl.load_workbook(io.BytesIO(book.read_bytes()), read_only=True)
        everything = f"{text_of(pdf)} {extract.read_text()} {[list(s.values) for s in sheets]}"
        for each in month.site.plants:
            assert (each.name in everything) == (each.cups in everything) == (each.name in own)
            assert each.name in own or each.link.host not in everything
        shown = {event.plant for event in read_extract(extract)}
        assert shown == {"LATE", ODD, "QUIET"} & set(own)


def test_a_stop_or_a_freeze_is_a_gap_and_no_pass(small):
    small.stop("10 10:00", "10 10:05")
    frozen = {"from_us": small.at("11 10:00"), "duration_ms": 8000.0}
    small.event(Kind.GATEWAY_FROZEN, None, "11 10:00:08", **frozen)
    found = audit(small.write(), small.folder / "out")
    assert picked(found["gaps"], "plant", "cause") == [(None, "stopped"), (None, "frozen")]
    assert found["by_name"]["PV-1"]["verdicts"]["srap"] == found["verdict"] == "not_shown"


def test_a_whole_month_is_well_and_another_issue_takes_a_new_name(small):
    first, second = (audit(small, small.folder / "out") for _ in [small.write(), 2])
    assert (first["verdict"], first["gaps"]) == ("nothing_due", [])
    assert second["files"][0].endswith("audit-2026-02_2.pdf")
    small.month = "2026-01"
    assert picked(audit(small, small.folder / "out")["gaps"], "cause") == ["no_journal"]


def test_a_plant_that_has_left_keeps_its_breach(small):
    small.force("PV-1", "p", "10 11:00", "10 12:00:09", 40)
    small.activation("PV-1", "10 12:00", response_s=9)
    later = small.values | {"plants": [plant(2, None, ["srap"])]}
    small.event(Kind.SITE_LOADED, None, "20 00:00", sha256="1", by=None, dropped=[], site=later)
    small.write().path.write_text(json.dumps(later))
    found = audit(small, small.folder / "out")
    assert picked(found["subjects"], "name", "verdict") == [
        ("PV-2", "not_shown"),
        ("PV-1", "breach"),
    ]
    assert ("PV-1", "not_in_site") in picked(found["gaps"], "plant", "cause")


def test_a_renamed_plant_keeps_its_past_in_its_owners_zip(small):
    small.force("PV-1", "p", "10 11:00", "10 12:00:09", 40)
    small.activation("PV-1", "10 12:00", response_s=9)
    later = small.values | {"plants": [plant(1, "NEW", ["srap"])]}
    loaded = {"sha256": "1", "by": None, "dropped": [], "renamed": [["PV-1", "NEW"]]}
    small.event(Kind.SITE_LOADED, None, "20 00:00", site=later, **loaded)
    small.write().path.write_text(json.dumps(later))
    found = audit(small, small.folder / "out", "--zip")
    assert picked(found["subjects"], "name", "verdict", "disqualified") == [("NEW", "breach", True)]
    with ZipFile(found["files"][-1]) as archive:
        assert b"srap_fast" in archive.read("audit-2026-02-NEW-journal.jsonl")
        book = ZipFile(archive.open("audit-2026-02-NEW.xlsx"))
        assert any(b"PV-1 (ahora NEW)" in book.read(name) for name in book.namelist())


def test_a_month_that_is_not_over_is_no_pass(small, monkeypatch):
    monkeypatch.setattr(reporting, "now_us", lambda: small.at("15 00:00"))
    found = audit(small.write(), small.folder / "out")
    assert (found["verdict"], picked(found["gaps"], "cause")) == ("not_shown", ["to_come"])


def test_telemetry_holds_its_last_good_value_over_a_gap(month):
    changes = [(at("10:30"), 10), (at("11:15"), np.nan), (at("11:30"), 20)]
    power, span = Waveform.of_changes(changes), (at("10:00"), at("13:00"))
    generator, load = (hourly(month.site.plants[n], power, *span) for n in (0, 2))
    assert generator.energy_mwh == pytest.approx([np.nan, 15, 20], nan_ok=True)
    assert generator.held_s.tolist() == [1800, 900, 0]
    assert load.energy_mwh[1:].tolist() == [-15, -20]


def test_an_edited_journal_is_no_pass_and_is_not_signed(small):
    small.activation("PV-1", "10 12:00", response_s=9)
    sql(small.write().site.data, "DELETE FROM events WHERE fields LIKE '%srap_fast%'")
    found = audit(small, small.folder / "out", "--zip")
    assert (found["verdict"], len(found["files"])) == ("not_shown", 2)
    assert "is missing" in found["damage"]


def test_a_check_that_cannot_run_spares_the_rest(tmp_path):
    plants = [plant(1, None, ["voltage"], voltage={"provision": "basic_u"}), plant(2, None, [])]
    found = audit(Month(tmp_path, "2026-02", plants, 86400).write(), tmp_path / "out")
    assert picked(found["subjects"], "verdict") == ["not_shown", "nothing_due"]
    assert "capacity_curve" in found["subjects"][0]["remarks"]["voltage"]


def test_limits_known_in_advance_come_from_files(tmp_path):
    plants = [plant(number, None, ["limit"]) for number in range(1, 10)]  # for two processes
    month = Month(tmp_path, "2026-02", plants, 3600).write()
    rows = [f"limit,{name},2026-02-10 12:00,2026-02-10 14:00,max,5" for name in ("PV-1", "PV-99")]
    (tmp_path / "c.csv").write_text("\n".join(["service,unit,start,end,direction,quantity", *rows]))
    (tmp_path / "s.csv").write_text("time,p_limit\n2026-02-10 12:00,5\n2026-02-10 13:00,5\n")
    files = "--commitments", tmp_path / "c.csv", "--schedule", f"PV-2={tmp_path / 's.csv'}"
    result = run("audit", month.path, "--month", "02/2026", "--out", tmp_path / "out", *files)
    verdicts = [line.split()[0] for line in result.stdout.splitlines() if "  PV-" in line]
    assert verdicts == ["Incumple"] * 2 + ["Nada"] * 7
    assert "belong to no plant or unit: PV-99" in result.stderr
    assert "Checking: 9 of 9" in result.stderr

    (tmp_path / "c.csv").write_text((tmp_path / "c.csv").read_text().replace("max,5", "max,4000"))
    with pytest.raises(InputError, match="row 2, column 'quantity'"):
        run("audit", month.path, "--month", "02/2026", "--out", tmp_path / "out", *files)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("--month 2026-13", "write a month as"),
        ("--month 2199-01", "has not begun"),
        ("--schedule x.csv", "NAME=FILE"),
        ("--schedule PV=x.csv", "no programming unit or plant with limits named 'PV'"),
        ("--meters nowhere.csv", "nowhere.csv"),
    ],
)
def test_what_cannot_be_used(month, tmp_path, line, told):
    with pytest.raises(InputError, match=told):
        run("audit", month.path, "--out", tmp_path, *line.split())


def test_no_journal_is_told(small):
    shutil.rmtree(small.write().site.data)
    with pytest.raises(InputError, match="there is no journal"):
        audit(small, small.folder / "out")


def test_months_are_madrids():
    assert Calendar.before(at("2027-01-01 00:00")) == (2026, 12)
    start_us, end_us = Calendar.parse("2026-10").span
    assert (start_us, (end_us - start_us) / 3600e6) == (at("2026-10-01 00:00"), 745)


def test_a_daily_payment_that_is_lost_to_a_gap_is_disputed(tmp_path):
    month = Month(tmp_path, "2026-02", [plant(1, None, ["voltage"])], 3600)
    month.link_down("PV-1", "10 02:00", "10 03:00")
    found = audit(month.write(), tmp_path / "out")
    assert "daily_payment" in picked(found["disputes"], "ground") and found["totals"]["partial"]


def test_an_owners_zip_does_not_name_a_load_that_was_once_in_its_unit(tmp_path):
    plants = [plant(1, "KILN", ["srad"]), plant(2, "OTHER", ["srad"])]
    unit = {"name": "UP", "base_address": 9000, "srad": {"assigned_mw": 5}}
    units = [unit | {"plants": ["KILN", "OTHER"]}]
    month = Month(tmp_path, "2026-02", plants, 86400, programming_units=units)
    later = month.values | {"programming_units": [unit | {"plants": ["KILN"]}]}
    later["plants"] = [plants[0], plant(2, "OTHER", [])]
    month.event(Kind.SITE_LOADED, None, month.start_us - 1, sha256="1", dropped=[], site=later)
    month.link_down("OTHER", "10 10:00", "10 11:00")
    month.order("UP", "srad", 0, "11 10:00", plants=["KILN"])
    month.write().path.write_text(json.dumps(later))
    with ZipFile(audit(month, tmp_path / "out", "--zip")["files"][2]) as archive:
        extract = archive.read("audit-2026-02-KILN-journal.jsonl")
    assert b'"UP"' in extract and b"OTHER" not in extract


def test_a_service_that_was_given_up_later_is_still_audited(tmp_path):
    month = Month(tmp_path, "2026-02", [plant(1, None, ["limit"])], 3600)
    month.order("PV-1", "p_limit", 5, "10 10:00")
    later = month.values | {"plants": [plant(1, None, [])]}
    month.event(Kind.SITE_LOADED, None, month.end_us + 1, sha256="1", dropped=[], site=later)
    month.write().path.write_text(json.dumps(later))
    assert audit(month, tmp_path / "out")["by_name"]["PV-1"]["verdicts"]["limits"] == "breach"


def test_a_listed_srad_activation_is_judged_against_the_programme_given(tmp_path):
    """It drops 15 MW, but its programme was only 12.5 MW above what it then takes."""
    unit = {"name": "UP", "base_address": 9000, "plants": ["KILN"], "srad": {"assigned_mw": 14}}
    month = Month(tmp_path, "2026-02", [plant(1, "KILN", ["srad"])], 3600, programming_units=[unit])
    month.order("UP", "srad", 1, "10 10:00", plants=["KILN"])
    month.force("KILN", "p", "10 10:01", "10 11:00", 0)
    month.order("UP", "srad", 0, "10 11:00", plants=["KILN"])
    (tmp_path / "s.csv").write_text("time,programme\n2026-02-10 10:00,12.5\n2026-02-10 11:00,12.5")
    found = audit(month.write(), tmp_path / "out", "--schedule", f"UP={tmp_path / 's.csv'}")
    rows = openpyxl.load_workbook(found["files"][1])["Activaciones"].iter_rows(values_only=True)
    assert found["verdict"] == "breach" and "Incumple" in list(rows)[-1]


def test_a_plant_of_a_pps_is_not_passed_for_want_of_its_own_setpoints(tmp_path):
    pps = {"name": "PPS", "base_address": 9000, "nominal_kv": 220, "meter": "M", "plants": ["PV-1"]}
    month = Month(tmp_path, "2026-02", [plant(1), plant(2, "M", [])], 86400, pps=[pps]).write()
    with pytest.raises(InputError, match="follows the PPS PPS"):
        run("check", "voltage", month.path, "--plant", "PV-1", *FEBRUARY)


@pytest.mark.parametrize(("back", "srap"), [("04", "nothing_due"), ("30", "not_shown")])
def test_a_month_with_a_reconnection_lists_it_and_can_pass(small, back, srap):
    for time, up in (("10 10:00", False), (f"10 10:00:{back}", True)):
        small.event(Kind.CENTRE_LINK, None, time, centre="CECOEL", up=up, detail="closed")
    found = audit(small.write(), small.folder / "out")
    others = dict.fromkeys(("forwarding", "record"), "nothing_due")
    assert found["subjects"][0]["verdicts"] == {"srap": srap, **others}
    assert len(found["gaps"]) == 1


def test_a_period_with_no_centre_is_no_pass_in_a_report_either(small):
    small.event(Kind.CENTRE_LINK, None, "10 10:00", centre="CECOEL", up=False, detail="closed")
    result = run("report", small.write().path, *FEBRUARY, "--out", small.folder / "out")
    assert result.exit_code == 1


@pytest.mark.parametrize("former", ["OLD", "PV-1 (2026-02-20)"])
def test_a_name_that_passed_to_another_plant_brings_nothing_of_the_first(small, former):
    small.activation("PV-1", "10 12:00")
    stays = [plant(1, "OLD", ["srap"])] if former == "OLD" else []
    between = small.values | {"plants": [*stays, plant(3, None, ["srap"])]}
    later = small.values | {"plants": [*stays, plant(2, "PV-1", ["srap"])]}
    loaded, renamed = {"sha256": "1", "dropped": []}, [["PV-1", "OLD"]] * len(stays)
    small.event(Kind.SITE_LOADED, None, "19 00:00", site=between, renamed=renamed, **loaded)
    small.event(Kind.SITE_LOADED, None, "20 00:00", site=later, **loaded)
    small.order("PV-1", "srap_predisposition", 0, "21 10:00")
    small.link_down("PV-1", "22 10:00", "22 11:00", "not 10.20.0.2")
    small.write().path.write_text(json.dumps(later))
    found = audit(small, small.folder / "out", "--zip")
    assert {"PV-1", former} <= found["by_name"].keys()
    run("export", small.path, "--plant", "PV-1", "--out", small.folder / "export.jsonl")
    run("report", small.path, "--plant", "PV-1", *FEBRUARY, "--out", small.folder / "report")
    extracts = [path.read_bytes() for path in small.folder.rglob("*.jsonl")]
    for path in (each for each in found["files"] if each.endswith(".zip")):
        with ZipFile(path) as archive:
            (name,) = (each for each in archive.namelist() if each.endswith(".jsonl"))
            extracts.append(archive.read(name))
    present = [each for each in extracts if b"not [" in each]
    assert len(present) == 3 and sum(b"srap_fast" in each for each in extracts) == 1
    assert not any(b"srap_fast" in each or b"10.20.0.2" in each for each in present)
