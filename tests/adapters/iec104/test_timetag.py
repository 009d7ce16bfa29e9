import time
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.adapters.iec104.timetag import read_tag, write_tag
from tests.support.iec104 import tag

MADRID = "Europe/Madrid"


def microseconds(text):
    return int(datetime.fromisoformat(text + "Z").timestamp()) * 1_000_000


@pytest.fixture
def process_in_tokyo(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize(
    ("zone", "face", "summer", "utc"),
    [
        (MADRID, "2026-01-15T12:00", False, "2026-01-15T11:00"),
        (MADRID, "2026-07-15T12:00", True, "2026-07-15T10:00"),
        (MADRID, "2026-10-25T02:30", True, "2026-10-25T00:30"),
        (MADRID, "2026-10-25T02:30", False, "2026-10-25T01:30"),
        (MADRID, "2026-07-15T12:00", False, "2026-07-15T10:00"),
        ("Atlantic/Canary", "2026-07-15T12:00", True, "2026-07-15T11:00"),
        ("UTC", "2026-07-15T12:00", True, "2026-07-15T12:00"),
    ],
)
def test_the_summer_bit_chooses_the_offset(process_in_tokyo, zone, face, summer, utc):
    assert read_tag(tag(datetime.fromisoformat(face), summer), zone) == microseconds(utc)


@pytest.mark.parametrize(
    ("face", "utc"),
    [
        ("2026-07-15T12:00", "2026-07-15T10:00"),
        ("2026-07-15T12:00", "2026-07-15T11:00"),
        ("2026-10-25T02:30", "2026-10-25T00:30"),
        ("2026-10-25T02:30", "2026-10-25T01:30"),
    ],
)
def test_with_no_summer_bit_the_fresh_reading_is_taken(face, utc):
    at = microseconds(utc)
    assert read_tag(tag(datetime.fromisoformat(face)), MADRID, at + 2_000_000) == at


def test_a_tag_is_written_in_the_links_zone(process_in_tokyo):
    sunday = 7 << 5
    written = write_tag(microseconds("2026-10-25T00:30") + 1_999, MADRID)
    assert written == bytes([1, 0, 30, 2 | 0x80, 25 | sunday, 10, 26])


@given(
    st.integers(microseconds("2001-01-01T00:00"), microseconds("2099-01-01T00:00")),
    st.sampled_from(["UTC", MADRID, "Atlantic/Canary", "America/Santiago"]),
)
def test_a_tag_keeps_the_millisecond(time_us, zone):
    assert read_tag(write_tag(time_us, zone), zone) == time_us // 1000 * 1000
    assert read_tag(write_tag(time_us, zone, invalid=True), zone) is None


@pytest.mark.parametrize(
    "data", ["0000 00 00 1e 02 1a", "60ea 00 00 01 01 1a", "0000 3c 00 01 01 1a", "00" * 7]
)
def test_what_is_no_date_is_no_time(data):
    assert read_tag(bytes.fromhex(data), "UTC") is None


def test_a_clock_that_was_never_set_writes_invalid_tags():
    assert read_tag(write_tag(0, "UTC"), "UTC") is None
