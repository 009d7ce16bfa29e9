from contextlib import closing

import pytest

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.extract import write_extract
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.judging.reception import judge_arrival
from ccgd.tables import from_us
from ccgd.tables.writer import Sheet, write_workbook
from tests.support.journals import open_journal
from tests.support.qualification import PLANT, Script, at, example

EVENTS = "time,signal,value\n2026-03-31 12:00:01.234,srap_fast,1\n"


def arrival(path, gps_ms=1, **options):
    """Of an activation that came at 12:00:01 in Madrid."""
    script = Script()
    script.order("srap_fast", 1)
    facts = PlantRecord(path, gps_ms=gps_ms, by="Ana", **options).added_to(script.facts(), PLANT)
    return judge_arrival(facts, facts.orders[0], PLANT, 5)


def saved(folder, text):
    (path := folder / "recorder.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "text",
    [
        EVENTS,
        "Fecha;Señal;Estado\n31/03/2026 12:00:00,5;Puerta;1\n31/03/2026 12:00:01,234;Rápida;ON\n",
        "time (UTC),fast,slow\n2026-03-31 10:00:01.134,0,0\n2026-03-31 10:00:01.234,1,0\n",
        "time,plant,signal,value\n2026-03-31T10:00:01.234Z,pv-almansa,fast,1\n"
        "2026-03-31T10:00:01.111Z,OTHER,fast,1\n",
    ],
)
def test_recorders_files_as_people_save_them(tmp_path, text):
    found = arrival(saved(tmp_path, text))
    assert (found.state, found.reception[:2]) == ("pass", ("recorder", at(1.234)))


def test_signals_that_were_not_recognised_are_named(tmp_path):
    path = saved(tmp_path, EVENTS + "2026-03-31 12:00:02.001,rapdia,0\n")
    assert "rapdia" in PlantRecord(path).added_to(Script().facts(), PLANT).bastidor.about.say("en")


def test_excel(tmp_path):
    sheet = Sheet("Eventos", ["Hora", "Señal", "Valor"], [[from_us(at(1.234)), "rápida", 1]])
    write_workbook(tmp_path / "r.xlsx", [sheet])
    assert arrival(tmp_path / "r.xlsx").reception.time_us == at(1.234)


def test_a_recorder_passes_only_with_a_declared_clock_and_fine_times(tmp_path):
    assert arrival(saved(tmp_path, EVENTS), gps_ms=None).state == "not_shown"
    assert arrival(saved(tmp_path, EVENTS.replace("01.234", "02"))).state == "not_shown"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (EVENTS.replace("12:00", "10:00"), r"time \(UTC\)"),
        (EVENTS.replace("srap_fast", "DI-3"), "no signal that the gateway sends"),
        (EVENTS.replace(",1\n", ",\n"), "row 2.*a value is needed"),
        ("time,power\n2026-03-31 12:00:01.234,3\n", "needs the columns"),
        ("time,plant,fast\n2026-03-31 12:00:01.234,OTHER,1\n", "--bastidor-plant"),
    ],
)
def test_a_file_that_cannot_serve_says_why(tmp_path, text, told):
    with pytest.raises(InputError, match=told):
        arrival(saved(tmp_path, text))


def exported(folder, source="gps", order="theirs"):
    with closing(open_journal(folder / "data")) as journal:
        journal.clock = ClockState(source, 0.5, True)
        fields = {"order": order, "centre": "CCGD", "signal": "srap_fast", "value": 1.0}
        journal.append(Kind.ORDER_RECEIVED, "RACK", fields, at(1.05))
    write_extract(folder / "data", folder / "plant.jsonl")
    return folder / "plant.jsonl"


@pytest.mark.parametrize(("source", "state"), [("gps", "pass"), ("ntp", "not_shown")])
def test_a_gateway_at_the_plant_tells_its_own_clock_whatever_is_declared(tmp_path, source, state):
    found = arrival(exported(tmp_path, source), plant="RACK")
    assert (found.state, found.reception[:2]) == (state, ("journal", at(1.05)))


def test_an_edited_extract_is_refused(tmp_path):
    path = exported(tmp_path)
    path.write_text(path.read_text().replace(str(at(1.05)), str(at(1.01))))
    with pytest.raises(InputError, match="line 2"):
        arrival(path, plant="RACK")


def test_our_own_extract_is_not_the_bastidors(tmp_path):
    with pytest.raises(InputError, match="CCGD's own journal"):
        arrival(exported(tmp_path, order="o1"), plant="RACK")


@pytest.mark.parametrize(
    ("names", "found"),
    [
        ((PLANT, "wind-tarifa"), [at(1.2), at(1.3)]),
        ((PLANT, "OTHER"), [at(1.2), None]),
        (("UF", "OTHER"), [at(1.2), at(1.2)]),
    ],
)
def test_a_groups_record_names_each_member_or_stands_for_all(tmp_path, names, found):
    members = [PLANT, "WIND-TARIFA"]
    group = f"groups: [{{name: UF, base_address: 8000, services: [srap], plants: {members}}}]"
    script = Script(subject="UF", site=example(("\nplants:", f"\n{group}\nplants:")))
    script.order("srap_fast", 1, plants=members)
    rows = (f"2026-03-31T10:00:01.{n}00Z,{name},fast,1\n" for n, name in enumerate(names, 2))
    path = saved(tmp_path, "time,plant,signal,value\n" + "".join(rows))
    facts = PlantRecord(path, gps_ms=1, by="Ana").added_to(script.facts(), "UF")
    arrivals = [judge_arrival(facts, facts.orders[0], plant, 5) for plant in members]
    assert [arrival.reception.time_us for arrival in arrivals] == found
