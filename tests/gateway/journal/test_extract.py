import shutil
from contextlib import closing

import pytest

from ccgd.errors import InputError
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.extract import read_extract, verify_extract, write_extract
from ccgd.gateway.journal.reader import read_events
from tests.support.journals import NOON_US, PLANTS, open_journal, rehash, sql, write_orders

PERIOD = {"start_us": NOON_US + 5_000_000, "end_us": NOON_US + 10_000_000}


@pytest.fixture
def data(tmp_path):
    for _ in range(3):
        write_orders(tmp_path / "data", 4)
    return tmp_path / "data"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "extract.jsonl"


@pytest.mark.parametrize(("plants", "count"), [([], 5), ([PLANTS[2]], 2)])
def test_an_extract_stands_alone(data, out, plants, count):
    expected = list(read_events(data, plant=next(iter(plants), None), **PERIOD))
    written = write_extract(data, out, plants=plants, site="Ñora", **PERIOD)
    shutil.rmtree(data)
    assert read_extract(out) == expected
    assert verify_extract(out) == written
    assert written.events == count


def test_an_empty_period_is_signed_as_empty(data, out):
    write_extract(data, out, end_us=NOON_US)
    assert read_extract(out) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_survives_being_saved_on_windows(data, out, encoding):
    written = write_extract(data, out)
    out.write_text(out.read_text() + "\n", encoding, newline="\r\n")
    assert verify_extract(out) == written


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda lines: [line.replace("6.5", "7.5") for line in lines], "event 6 was edited"),
        (lambda lines: lines[:2] + lines[3:], "event 6 is missing"),
        (lambda lines: [*lines[:2], lines[3], lines[2], *lines[4:]], "event 6 is missing"),
        (lambda lines: lines[:-2] + lines[-1:], "signature does not match"),
        (lambda lines: [lines[0].replace("null", '"B"'), *lines[1:]], "signature does not match"),
        (lambda lines: lines[1:], "line 1"),
        (lambda lines: lines[:-1], "no signature"),
        (lambda lines: [*lines[:3], lines[3][:40]], "line 4"),
        (lambda lines: [*lines, lines[1]], "after the signature"),
    ],
)
def test_any_change_is_found(data, out, change, finding):
    write_extract(data, out, **PERIOD)
    out.write_text("\n".join(change(out.read_text().splitlines())))
    with pytest.raises(Damaged, match=finding):
        read_extract(out)


def test_a_newer_extract_is_not_called_damaged(data, out):
    write_extract(data, out)
    out.write_text(out.read_text().replace('"version":1', '"version":3'))
    with pytest.raises(InputError, match="upgrade") as raised:
        read_extract(out)
    assert not isinstance(raised.value, Damaged)


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE events SET plant = 'B' WHERE seq = 6",
        "UPDATE events SET time_us = 0 WHERE seq = 5",
        "UPDATE events SET time_us = 0 WHERE seq BETWEEN 5 AND 9",
        "DELETE FROM events WHERE seq = 9",
    ],
)
@pytest.mark.parametrize("rehashed", [False, True])
def test_a_forged_journal_is_not_signed_afresh(data, out, script, rehashed):
    sql(data, script)
    if rehashed:
        rehash(data)
    with pytest.raises(Damaged):
        write_extract(data, out, **PERIOD)
    assert not out.exists()


def test_an_existing_file_is_left_alone(data, out):
    out.write_text("mine")
    with pytest.raises(InputError, match="already exists"):
        write_extract(data, out)
    assert out.read_text() == "mine"


def test_an_extract_for_one_plant_holds_only_what_its_owner_may_see(tmp_path, out):
    plants = [
        {"name": "PV-1", "modbus": {"host": "10.0.0.1"}},
        {"name": "PV-1-B", "modbus": {"host": "10.0.0.1", "port": 503}},
        {"name": "PV", "iec104": {"host": "10.0.0.12"}},
    ]
    site = {"name": "Ñora", "centres": [{"name": "CECOEL"}], "plants": plants}
    dropped = [["PV", "p_limit"], ["PV-1", "p_limit"]]
    detail = "PV-1 at 10.0.0.1:502, PV-1-B at 10.0.0.1:503, PV at 10.0.0.12"
    with closing(open_journal(tmp_path / "data")) as journal:
        for kind, plant, fields in [
            ("site_loaded", None, {"site": site, "dropped": dropped, "renamed": [["A", "PV"]]}),
            ("site_refused", None, {"reason": "PV-NEW has no host"}),
            ("later_kind", None, {"value": 1}),
            ("plant_link", "PV-1", {"up": False, "detail": detail}),
            ("later_kind", "PV-1", {"value": 1, "neighbour": 1211}),
            ("note", "PV-1", {"topic": "t", "by": "Ana", "opening": {"up": ["PV", "PV-1"]}}),
            ("plant_link", "PV", {"up": True, "detail": "connected"}),
            ("plant_link", "PV-1", {"up": True, "detail": "connected"}),
        ]:
            journal.append(kind, plant, fields)
    write_extract(tmp_path / "data", out, plants=["PV-1"])
    assert [event.fields for event in read_extract(out)] == [
        {"dropped": [["PV-1", "p_limit"]]},
        {"up": False, "detail": "PV-1 at 10.0.0.1:502, […] at […], […] at […]"},
        {"value": 1},
        {"topic": "t", "by": "Ana", "opening": {"up": ["PV-1"]}},
        {"up": True, "detail": "connected"},
    ]
    assert '"cut":["neighbour"]' in out.read_text()
    out.write_text(out.read_text().replace("Ana", "Eva"))
    with pytest.raises(Damaged, match="signature does not match"):
        read_extract(out)
