"""The open console of a real gateway, as a script sees it. One gateway serves every test."""

import asyncio
import csv
import io
import json
import os
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
import pytest_asyncio
from prometheus_client.parser import text_string_to_metric_families

from ccgd.tables.times import MADRID
from tests.support.console import ODD, ConsoleRig, write_progress
from tests.support.rig import LIMIT, MODE, Q_SETPOINT

pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def rig(tmp_path_factory):
    async with ConsoleRig(tmp_path_factory.mktemp("console"), names=["sala.example"]) as rig:
        plant = await rig.odd_plant()
        await rig.plant("rtu")
        (load,) = await rig.unit(loads=1)
        load.unit.set_float("input", 0, -20)  # Or an hour that ends meanwhile is a shortfall.
        await rig.start()
        for offset, value in ((LIMIT, 20.5), (Q_SETPOINT, -3.0), (MODE, 2.0)):
            assert await rig.main.order(plant.base + offset, value)
        await rig.activate(plant)
        yield rig


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def api(rig):
    async with rig.client() as api:

        def is_settled(plants):
            states = {order["state"] for order in plants[0]["orders"].values()}
            return all(plant["up"] for plant in plants) and states == {"confirmed"}

        await api.until(is_settled, "/api/plants")
        yield api


def is_recent(text):
    return abs(datetime.now(UTC) - datetime.fromisoformat(text)) < timedelta(minutes=5)


async def test_plants_come_with_iso_times(api):
    plants = await api.get("/api/plants")
    plant = await api.get("/api/plant", plant=ODD)
    assert [each["name"] for each in plants] == [ODD, "PLANT-1", "PLANT-2"]
    assert (plant["p"]["value"], plant["p"]["good"]) == (40.5, True)
    assert plant["activations"][0]["signal"] == "srap_fast"
    assert is_recent(plant["p"]["time"]) and is_recent(plant["orders"]["p_limit"]["time"])
    assert '_us"' not in json.dumps([plants, await api.get("/api/status")])
    assert await api.get("/healthz") == {"status": "ok"}


async def test_metrics_have_cumulative_histograms_and_names_as_they_are(api):
    families = text_string_to_metric_families((await api.get("/metrics")).decode())
    found = {(s.name, *s.labels.values()): s.value for f in families for s in f.samples}
    assert found["ccgd_plant_power_megawatts", ODD] == 40.5
    assert found["ccgd_events_total", "order_received"] == 5
    assert found["ccgd_events_total", "order_refused"] == 0
    buckets = [n for key, n in found.items() if key[0] == "ccgd_order_confirmed_seconds_bucket"]
    assert buckets == sorted(buckets)
    assert buckets[-1] == found["ccgd_order_confirmed_seconds_count",] == 5
    assert ("ccgd_plant_voltage_kilovolts", "PLANT-2") not in found


async def test_frames_of_both_protocols_are_decoded(api):
    modbus = (await api.get("/api/frames", link=ODD))["frames"]
    assert any(frame["sent"] and "read input 0-5" in frame["text"] for frame in modbus)
    iec104 = (await api.get("/api/frames", link="PLANT-1"))["frames"]
    assert any("STARTDT" in frame["text"] for frame in iec104)


async def test_history_has_measurements_and_orders_after_a_gap(api):
    signals = (await api.get("/api/history", plant=ODD))["signals"]
    values = {name: [value for _, value in steps] for name, steps in signals.items()}
    assert values["p"] == [None, 40.5]
    assert values["p_limit"] == [None, 20.5]
    assert values["srap_fast"] == [None, 1]
    assert values["u_setpoint"] == [None]


async def test_the_journal_is_searched_and_paged(api):
    first = await api.get("/api/events", plant=ODD, kind="order_received", limit=3)
    rest = await api.get("/api/events", kind="order_received", before=first["events"][-1]["seq"])
    assert (first["more"], rest["more"]) == (True, False)
    assert [event["signal"] for event in rest["events"]] == ["q_setpoint", "p_limit"]
    story = await api.get("/api/events", order=rest["events"][-1]["order"])
    kinds = [event["kind"] for event in story["events"]]
    assert kinds == ["order_confirmed", "order_sent", "order_received"]
    (loaded,) = (await api.get("/api/events", kind="site_loaded"))["events"]
    assert "site" not in loaded


async def test_exports_keep_a_name_as_text(api):
    asked = {"plant": ODD, "kind": "order_received", "text": "p_limit"}
    sheet = openpyxl.load_workbook(io.BytesIO(await api.get("/api/export", **asked))).active
    cells = {heading.value: cell for heading, cell in zip(*sheet.rows, strict=True)}
    assert (cells["Instalación"].value, cells["Instalación"].data_type) == (ODD, "s")
    assert (cells["Evento"].value, cells["Valor"].value) == ("Orden recibida", 20.5)
    text = (await api.get("/api/export", format="csv", lang="en", **asked)).decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text), delimiter=";")
    assert (row["Plant"], row["Value"]) == (ODD, "20,5")
    assert json.loads(await api.get("/api/export", format="jsonl", **asked))["plant"] == ODD


async def test_measurements_are_exported_with_what_was_not_read_left_empty(api):
    book = openpyxl.load_workbook(io.BytesIO(await api.get("/api/measurements", plant=ODD)))
    headings, first, *_, last = book.active.values
    assert headings == ("Hora (Madrid)", "P (MW)", "Q (Mvar)", "U (kV)")
    assert (first[1:], last[1:]) == ((None, None, None), (40.5, -3.25, 221))
    text = await api.get("/api/measurements", plant=ODD, minutes=60, format="csv", lang="en")
    rows = list(csv.DictReader(io.StringIO(text.decode("utf-8-sig")), delimiter=";"))
    assert len(rows) == 25 and all(row["Start (Madrid)"][13:19] == ":00:00" for row in rows)
    assert (rows[0]["P (MW)"], rows[0]["P: good time (%)"]) == ("", "0,0")
    assert rows[-1]["P (MW)"] == "40,5" and rows[-1]["P: good time (%)"] != "100,0"


async def test_a_failed_activation_has_its_verdict_plot_and_files(api):
    def is_judged(found):
        return found["activations"][0]["verdict"] == "fail"

    found = await api.until(is_judged, "/api/activations", plant=ODD)
    assert (found["count"], found["before"]) == (1, None) and found["unseen_s"] > 30 * 86_400
    assert (await api.get("/api/activations", plant="UP"))["activations"] == []
    order = found["activations"][0]["order"]
    worded = (await api.get("/api/activation", order=order))["worded"]
    assert worded["verdict"] == "breach" and "3 meses" in worded["findings"][1]
    assert "<svg" in worded["charts"][0]["svg"] and ODD not in worded["charts"][0]["svg"]
    assert (await api.get("/api/activation", order=order, format="pdf")).startswith(b"%PDF")
    names = ZipFile(io.BytesIO(await api.get("/api/activation", order=order, format="zip")))
    assert {Path(name).suffix for name in names.namelist()} == {".pdf", ".xlsx", ".csv", ".jsonl"}
    listed = await api.get("/api/activations", format="xlsx")
    assert ODD in list(openpyxl.load_workbook(io.BytesIO(listed)).active.values)[1]


async def test_the_audit_is_worked_out_once_for_its_page_and_its_files(api):
    month = f"{datetime.now(MADRID):%Y-%m}"
    found, again = await asyncio.gather(*(api.get("/api/audit", month=month) for _ in range(2)))
    assert found["issued"] == again["issued"]
    verdicts = {subject["name"]: subject["verdict"] for subject in found["subjects"]}
    assert verdicts.keys() == {ODD, "PLANT-1", "PLANT-2", "UP"} and "pass" not in verdicts.values()
    assert found["worded"]["tables"][0]["rows"][1][:2] == ["PLANT-1", {"verdict": "not_shown"}]
    assert (await api.get("/api/audit", month=month, format="pdf")).startswith(b"%PDF")
    assert (await api.get("/api/audit", month=month, format="xlsx")).startswith(b"PK")


@pytest.mark.parametrize(("subject", "check"), [(ODD, "voltage_real_time"), ("UP", "srad")])
async def test_hours_without_a_record_are_no_pass(api, subject, check):
    report = await api.get("/api/compliance", subject=subject)
    assert (report["check"], report["verdict"]) == (check, "not_shown")
    workbook = await api.get("/api/compliance", subject=subject, format="xlsx")
    summary = openpyxl.load_workbook(io.BytesIO(workbook)).active
    assert ("De", subject) in summary.values


@pytest.mark.parametrize(
    ("path", "code", "words"),
    [
        ("/api/plant?plant=PLANT-9", "refused", "no plant 'PLANT-9'"),
        ("/api/plant", "invalid", "plant: Field required"),
        ("/api/events?from=ayer", "invalid", "from: give ISO 8601"),
        ("/api/events?from=2026-10-25T02:30", "invalid", "give its offset"),
        ("/api/events?kind=orders", "invalid", "order_received"),
        ("/api/events?kind=note&kind=plant_link", "invalid", "twice"),
        ("/api/events?plants=A", "invalid", "plants"),
        ("/api/events?limit=5000", "invalid", "1000"),
        ("/api/history?plant=PLANT-1&from=2020-01-01", "too_much", "8 days"),
        ("/api/history?plant=PLANT-1&from=2999-01-01", "period", "past"),
        ("/api/compliance?subject=X", "refused", "'X'"),
        ("/api/activation?order=X", "refused", "'X'"),
        ("/api/audit?month=2026-13", "invalid", "month"),
        ("/api/measurements?plant=PLANT-1&minutes=7", "invalid", "minutes"),
        ("/static/users.py", "not_found", "route"),
    ],
)
async def test_bad_input_is_explained(api, path, code, words):
    body = (await api.call("GET", path)).body
    assert body["error"] == code
    assert words in body["message"]


async def test_it_is_read_only_and_goes_by_its_own_names(api):
    begin = {"plant": "PLANT-1", "minutes": 5}
    assert await api.outcome("POST", "/api/test-mode", json=begin) == "read_only"
    hosts = {"localhost:1": 200, "SALA.example": 200, "[::1]:8": 200, "other.example": "wrong_host"}
    for host, outcome in hosts.items():
        assert await api.outcome("GET", "/api/plants", headers={"Host": host}) == outcome
    policy = (await api.call("GET", "/")).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


async def test_qualifications_are_listed_with_only_their_own_evidence(rig, api):
    now = datetime.now(UTC)
    write_progress(rig.data, "live", now, files=["acta #1.html", "../../journal.key", "link"])
    write_progress(rig.data, "killed", now - timedelta(minutes=5))
    write_progress(rig.data, "newer", now, version=2)
    write_progress(rig.data, "damaged", now, steps=None)
    (rig.data / "qualifications/live/link").symlink_to(rig.data / "journal.key")
    listed = await api.get("/api/qualifications")
    assert {test["id"]: test.get("problem") or test["state"] for test in listed} == {
        "live": "running",
        "killed": "interrupted",
        "newer": "newer",
        "damaged": "unreadable",
    }
    file = await api.call("GET", "/api/qualifications/live/acta%20%231.html")
    assert file.body == b"<h1>Acta</h1>"
    assert file.headers["Content-Disposition"].startswith("attachment")
    for name in ("progress.json", "..%2F..%2Fjournal.key", "link"):
        assert await api.outcome("GET", f"/api/qualifications/live/{name}") == "not_found"


async def test_the_serving_process_has_no_numpy(api):
    await asyncio.gather(*(api.get("/api/history", plant=ODD) for _ in range(3)))
    with open(f"/proc/self/task/{os.getpid()}/children") as children:
        processes = [Path("/proc", pid) for pid in children.read().split()]
    (console,) = [each for each in processes if "console" in (each / "cmdline").read_text()]
    assert "numpy" not in (console / "maps").read_text()


async def test_a_reload_reaches_the_console(rig, api):
    rig.site["name"] = "Renamed"
    await rig.reload()
    site = await api.until(lambda site: site["name"] == "Renamed", "/api/site")
    assert site["plants"][2]["kind"] == "consumer"
