import asyncio
import random
import shutil
import sqlite3
import time
from contextlib import closing

import pytest

from ccgd.adapters.vocabulary import GOOD, INVALID, NOT_TOPICAL, OVERFLOW, Reading
from ccgd.errors import InputError
from ccgd.gateway.journal import history, history_store, spans
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.series import read_series
from ccgd.gateway.site.storage import HistorySettings
from ccgd.utc import now_us
from tests.support.journals import NOON_US, run_child
from tests.support.tools import until

MIDNIGHT_S = 14 * 3600
UNKNOWN = (0, INVALID)


class Bench:
    """A history on a clock that counts seconds from noon."""

    def __init__(self, data):
        self.data, self.now_s, self.stepped_s = data, 0, 0

    def start(self, at_s=0, **settings):
        self.now_s = at_s
        self.history = History(self.data, HistorySettings(**{"min_free_mb": 0, **settings}))

    def record(self, at_s, value, quality=GOOD, tag_s=None, plant="A", signal="p"):
        self.now_s = at_s
        time_us = in_us(at_s if tag_s is None else tag_s)
        self.history.record(plant, signal, Reading(value, quality, time_us, tag_s is not None))

    async def flush(self, at_s):
        self.now_s = at_s
        await self.history.flush()

    def close(self, at_s):
        self.now_s = at_s
        self.history.close()

    def read(self, start_s, end_s, plant="A"):
        times, *rest = read_series(self.data, plant, "p", in_us(start_s), in_us(end_s))
        return list(zip(((times - NOON_US) / 1e6).round(3), *rest, strict=True))


def in_us(seconds):
    return NOON_US + round(seconds * 1e6)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = Bench(tmp_path)
    for module in (history, history_store, spans):
        monkeypatch.setattr(module, "now_us", lambda: in_us(bench.now_s))
    monkeypatch.setattr(history, "_clock_offset_us", lambda: bench.stepped_s * 1e6)
    monkeypatch.setattr(history, "_TICK_S", 0.005)
    monkeypatch.setattr(history, "_WAIT_LIMIT_S", 60)
    bench.start()
    yield bench
    bench.history.close()


@pytest.fixture
async def health(bench):
    reports = []
    bench.history.keep_detail("A", True)
    task = asyncio.create_task(bench.history.run(reports.append))
    yield reports
    task.cancel()


async def test_a_value_holds_until_the_next_and_no_longer_than_the_record(bench):
    bench.record(1, 7.3)
    bench.record(5, 7.3, NOT_TOPICAL)
    bench.record(6, -226.1)
    await bench.flush(10)
    assert bench.read(2, 5) == [(2, 7.3, GOOD), (5, 7.3, NOT_TOPICAL)]
    assert bench.read(7, 99) == [(7, -226.1, GOOD), (10, *UNKNOWN)]
    assert bench.read(-9, 1) == [(-9, *UNKNOWN), (1, 7.3, GOOD)]
    assert bench.read(11, 99) == [(11, *UNKNOWN)]
    assert bench.read(0, 99, "B") == [(0, *UNKNOWN)]


def test_no_value_holds_across_a_restart(bench):
    bench.record(0, 1)
    bench.close(10)
    bench.start(20)
    bench.record(25, 1)
    bench.close(30)
    assert bench.read(0, 29) == [(0, 1, GOOD), (10, *UNKNOWN), (25, 1, GOOD)]


def test_a_crash_leaves_what_was_written_and_no_more(tmp_path):
    body = """
        from ccgd.adapters.vocabulary import Reading
        from ccgd.utc import now_us
        from ccgd.gateway.journal.history import History, HistorySettings
        history = History(data, HistorySettings(min_free_mb=0))
        history.record("A", "p", Reading(1, 0, now_us()))
        await history.flush()
        history.record("A", "p", Reading(2, 0, now_us()))
        os._exit(0)
    """
    start_us = now_us()
    run_child(tmp_path, body)
    series = read_series(tmp_path, "A", "p", start_us, now_us())
    assert list(zip(series.value, series.quality, strict=True)) == [UNKNOWN, (1, GOOD), UNKNOWN]


async def test_a_steady_value_crosses_midnight_and_outlives_its_first_day(bench):
    bench.record(0, 5)
    await bench.flush(MIDNIGHT_S + 1)
    bench.close(MIDNIGHT_S + 100)
    assert bench.read(0, MIDNIGHT_S + 50) == [(0, 5, GOOD)]
    bench.start(MIDNIGHT_S + 86400, retention_days=1)
    bench.record(MIDNIGHT_S + 86400, 6)
    await bench.flush(bench.now_s + 1)
    bench.close(bench.now_s + 1)
    bench.start(bench.now_s + 1, retention_days=1)
    await bench.flush(bench.now_s)
    assert bench.read(0, MIDNIGHT_S + 50) == [(0, *UNKNOWN), (MIDNIGHT_S, 5, GOOD)]


def test_only_a_plausible_tag_is_believed(bench):
    bench.record(10, 1, tag_s=9.5)
    bench.record(11, 2, tag_s=9.2)
    bench.record(20, 3, tag_s=12)
    bench.record(30, 4, tag_s=3630)
    bench.close(40)
    assert [(time, value) for time, value, _ in bench.read(1, 35)[1:]] == [
        (9.5, 1),
        (11, 2),
        (20, 3),
        (30, 4),
    ]


def test_a_forgotten_plant_and_an_absurd_value_are_not_good(bench):
    bench.record(0, 1e300)
    bench.record(1, 1)
    bench.now_s = 5
    bench.history.forget("A")
    bench.close(10)
    assert bench.read(0, 9) == [(0, 0, OVERFLOW), (1, 1, GOOD), (5, *UNKNOWN)]


async def test_after_the_clock_is_set_back_the_later_recording_wins(bench):
    bench.record(0, 1)
    bench.record(90, 2)
    await bench.flush(100)
    bench.stepped_s = -50
    await bench.flush(50)
    bench.record(60, 3)
    bench.close(120)
    assert bench.read(0, 119) == [(0, 1, GOOD), (50, 2, GOOD), (60, 3, GOOD)]


async def test_time_when_the_process_was_frozen_is_not_covered(bench, health, monkeypatch):
    monkeypatch.setattr(history, "_FROZEN_S", 0.2)
    bench.record(0, 1)
    await until(lambda: bench.read(0, 0) == [(0, 1, GOOD)])
    time.sleep(0.25)
    bench.now_s = 100
    await until(lambda: bench.read(100, 100) == [(100, 1, GOOD)])
    assert bench.read(1, 100) == [(1, *UNKNOWN), (100, 1, GOOD)]


@pytest.mark.parametrize(("plants", "seconds"), [(1000, 4), (1, 1500), (12, 600)])
async def test_noisy_samples_come_back_and_take_under_12_bytes(bench, plants, seconds):
    chance, expected = random.Random(1), {}
    for second in range(seconds):
        for plant in range(plants):
            for signal in "pqu":
                at_s = second + (plant + chance.random() / 2) / plants
                value = round(chance.uniform(-99, 99), 4)
                bench.record(at_s, value, plant=f"PV-{plant}", signal=signal)
                if signal == "p":
                    expected.setdefault(f"PV-{plant}", []).append(value)
        if second % 40 == 1:
            await bench.flush(second + 1)

    def check():
        for plant in ("PV-0", f"PV-{plants - 1}"):
            for start, end in ((1, seconds), (seconds // 2, seconds // 2 + 1)):
                values = [value for _, value, _ in bench.read(start, end, plant)]
                assert values == expected[plant][start - 1 : end]

    await bench.flush(seconds)
    check()
    bench.close(seconds)
    check()
    size = sum(path.stat().st_size for path in (bench.data / "history").iterdir())
    assert size / (plants * seconds * 3) <= 12


@pytest.mark.parametrize("room", [1000, 2])
async def test_samples_wait_out_a_fault_or_read_as_missing(bench, health, monkeypatch, room):
    monkeypatch.setattr(history, "_MOST_SAMPLES_WAITING", room)
    bench.record(0, 1)
    await bench.flush(1)
    path = next((bench.data / "history").glob("*.db"))
    with closing(sqlite3.connect(path, isolation_level=None, timeout=10)) as db:
        db.execute("BEGIN IMMEDIATE")
        await until(lambda: health and "locked" in health[-1])
        for second in (10, 20, 30):
            bench.record(second, second)
    await until(lambda: health[-1] is None)
    await bench.flush(40)
    lost = [(0, 1, GOOD), (1, *UNKNOWN), (30, 30, GOOD)]
    kept = [(0, 1, GOOD), (10, 10, GOOD), (20, 20, GOOD), (30, 30, GOOD)]
    assert bench.read(0, 39) == (lost if room == 2 else kept)


async def test_it_leaves_the_last_of_the_disk_to_the_journal(bench):
    bench.start(min_free_mb=1e12)
    bench.record(0, 1)
    await bench.flush(1)
    assert bench.read(0, 1) == [(0, *UNKNOWN)]


async def test_recording_goes_on_after_its_folder_is_deleted(bench):
    bench.record(0, 1)
    await bench.flush(1)
    shutil.rmtree(bench.data / "history")
    for second in (2, 3, 4):
        await bench.flush(second)
    assert bench.read(0, 4) == [(0, *UNKNOWN), (3, 1, GOOD)]


def test_a_damaged_day_reads_as_missing_and_is_kept_aside(bench):
    bench.record(0, 1)
    bench.close(10)
    (path,) = (bench.data / "history").iterdir()
    path.write_bytes(b"garbage " * 999)
    with pytest.warns(UserWarning, match="not recorded"):
        assert bench.read(0, 9) == [(0, *UNKNOWN)]
    bench.start(20)
    bench.record(20, 2)
    bench.close(30)
    assert bench.read(0, 29) == [(0, *UNKNOWN), (20, 2, GOOD)]
    assert next(path.parent.glob("*damaged*.db")).read_bytes() == b"garbage " * 999


def test_a_newer_format_is_refused(bench):
    bench.record(0, 1)
    bench.close(10)
    with closing(sqlite3.connect(next((bench.data / "history").iterdir()))) as db:
        db.execute("PRAGMA user_version = 3")
    with pytest.raises(InputError, match="newer"):
        bench.read(0, 9)


async def test_a_reading_that_waited_its_turn_keeps_its_time_even_at_midnight(bench):
    bench.start(MIDNIGHT_S - 20)
    bench.now_s = MIDNIGHT_S - 10
    tag_us, arrived_us = in_us(MIDNIGHT_S - 15), in_us(MIDNIGHT_S - 14.9)
    bench.history.record("A", "p", Reading(1, GOOD, tag_us, True, arrived_us=arrived_us))
    bench.record(MIDNIGHT_S + 1, 7, plant="B")
    bench.history.record("A", "p", Reading(2, GOOD, in_us(MIDNIGHT_S - 4)))
    bench.close(MIDNIGHT_S + 5)
    changes = dict(each[1::-1] for each in reversed(bench.read(MIDNIGHT_S - 16, MIDNIGHT_S + 4)))
    assert changes == {0: MIDNIGHT_S - 16, 1: MIDNIGHT_S - 15, 2: MIDNIGHT_S}


async def test_a_reading_that_waited_is_found_whenever_the_period_ends(bench):
    bench.record(0, 1)
    for second in range(1, 10):
        bench.record(second, second, plant="B")
        await bench.history.flush()
    bench.history.record("A", "p", Reading(2, GOOD, in_us(2)))
    bench.close(10)
    assert bench.read(0, 3) == [(0, 1, GOOD), (2, 2, GOOD)]


def test_a_reading_that_waited_through_a_freeze_does_not_cover_it(bench):
    bench.record(0, 1)
    bench.now_s = 300
    bench.history._spans.skip_from(in_us(10))
    bench.history.record("A", "p", Reading(2, GOOD, in_us(9)))
    bench.close(310)
    assert bench.read(100, 309) == [(100, *UNKNOWN), (300, 2, GOOD)]
