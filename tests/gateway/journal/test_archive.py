import json
import random
import shutil
import zipfile
from contextlib import closing
from itertools import islice

import pytest

from ccgd.errors import InputError
from ccgd.gateway.cluster.record import StoredRecord
from ccgd.gateway.console.jobs.events import search
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import (
    archives,
    archiving,
    database,
    extract,
    keeping,
    splitting,
    trimming,
)
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.journal.backup import back_up
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.recovery import recover
from ccgd.gateway.journal.verify import last_signature, verify_journal
from ccgd.gateway.publisher.events import EventFeed
from ccgd.gateway.publisher.topics import Topics
from ccgd.gateway.site.storage import JournalSettings
from tests.support.journals import NOON_US, PLANTS, open_journal, query, sql, write_orders

EVENTS = 2600


def second(number):
    return NOON_US + number * 1_000_000


def write(data, before):
    with archiving.alone(data):
        cut = archiving.find_cut(data, second(before))
        return archiving.write_archive(data, cut, "Site", JournalSettings()).path


def archive(data, before):
    path = write(data, before)
    assert archiving.free_space(data)
    return path


@pytest.fixture(scope="module", autouse=True)
def no_limits_kept():
    """These orders are all limits, and all within an hour."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(keeping, "LIMITS_KEPT_US", 0)
        yield


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    data = tmp_path_factory.mktemp("original")
    write_orders(data, 700)
    (data / "early.json").write_bytes(last_signature(data).as_file())
    write_orders(data, EVENTS - 700, b"state")
    return data


@pytest.fixture(scope="module")
def archived(original, tmp_path_factory):
    data = shutil.copytree(original, tmp_path_factory.mktemp("archived") / "data")
    for before in (1101, 2401):
        archive(data, before)
    return data


@pytest.fixture
def whole(original, tmp_path):
    return shutil.copytree(original, tmp_path / "whole")


@pytest.fixture
def data(archived, tmp_path):
    return shutil.copytree(archived, tmp_path / "data")


def files(data):
    return sorted((data / "archive").iterdir(), key=lambda it: archives.ArchiveFile(it).manifest[1])


def test_every_query_gives_what_it_gave_before(original, archived):
    choose = random.Random(1)
    for _ in range(20):
        low, high = sorted(choose.choices([0, 1, 1024, 1099, 1100, 1101, 2400, 2401, 2700], k=2))
        options = {
            "plant": choose.choice(PLANTS),
            "kinds": [Kind.ORDER_RECEIVED],
            "start_us": second(low + 1),
            "end_us": second(high + 3),
            "after_seq": low,
            "before_seq": high + 2,
            "order": f"o{high}",
            "text": f"o{high // 10}",
            "newest_first": True,
        }
        filters = dict(choose.sample(sorted(options.items()), 3), limit=150)
        assert list(read_events(archived, **filters)) == list(read_events(original, **filters))


def test_the_chain_holds_and_the_space_is_free(original, data):
    assert verify_journal(data, [data / "early.json"]).events == EVENTS
    assert (data / "journal.db").stat().st_size < (original / "journal.db").stat().st_size / 4
    recovered, head = recover(data)
    assert (recovered.snapshot, recovered.damage, head.seq) == (b"state", None, EVENTS)
    extract.write_extract(data, data / "out", start_us=second(1090), end_us=second(1110))
    assert [event.seq for event in extract.read_extract(data / "out")] == [*range(1090, 1110)]
    assert archiving.find_cut(data, second(2401)).last == 2400


def test_a_reader_misses_nothing_that_is_archived_under_it(whole):
    forth, back = read_events(whole), read_events(whole, newest_first=True)
    seqs = [[event.seq for event in islice(each, 5)] for each in (forth, back)]
    archive(whole, 2401)
    assert seqs[0] + [event.seq for event in forth] == [*range(1, EVENTS + 1)]
    assert seqs[1] + [event.seq for event in back] == [*range(EVENTS, 0, -1)]


def test_it_may_be_killed_after_any_step_and_a_start_finishes_it(whole):
    write(whole, 2401)
    for _ in range(3):
        assert verify_journal(whole).events == EVENTS
        with closing(database.open_to_write(whole / "journal.db", "")) as db:
            assert trimming.Trimmer(whole).step(db)
    with closing(open_journal(whole)):
        assert archiving.free_space(whole)
    assert query(whole, "SELECT count(*) FROM events") == [(204,)]


def test_a_full_disk_or_a_broken_chain_changes_nothing(whole, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        patch.setattr("os.fsync", fail)
        archive(whole, 100)
    sql(whole, "UPDATE events SET plant = 'X' WHERE seq = 50")
    with pytest.raises(Damaged, match="event 50 was edited"):
        archive(whole, 100)
    assert (files(whole), query(whole, "SELECT count(*) FROM events")) == ([], [(EVENTS,)])


def test_the_cut_ignores_a_wrong_clock_and_leaves_what_a_restart_needs(tmp_path):
    with closing(open_journal(tmp_path)) as journal:
        for number in (1, 10**9, 3, 4, 5, 6, 7, -(10**9), 9, 10):
            journal.append(Kind.NOTE, None, {}, second(number))
            if number == 9:
                journal.snapshot(b"state")
    assert archiving.find_cut(tmp_path, second(6))[1:] == (5, 0)
    assert archiving.find_cut(tmp_path, second(99))[1:] == (8, 2)


def test_an_archive_that_is_elsewhere_is_named_and_later_periods_do_without_it(data, tmp_path):
    for path in files(data):
        path.rename(tmp_path / path.name)
    for read in (verify_journal, lambda data: list(read_events(data, plant=PLANTS[0]))):
        with pytest.raises(Absent, match=r"journal-20260331-.*events 1 to 1100"):
            read(data)
    latest = read_events(data, plant=PLANTS[0], end_us=second(2401), kept_before_us=second(2401))
    assert [event.seq for event in latest] == [1098, 1101, 2400]
    assert extract.write_extract(data, tmp_path / "out", start_us=second(2401)).events == 200
    assert recover(data)[0].damage is None


def test_the_console_shows_what_is_later_than_a_missing_archive(data):
    files(data)[1].unlink()
    page = search(data, 100, None, plant=PLANTS[0])
    assert (page["events"][-1]["seq"], page["more"]) == (2403, True)
    assert [each["seq"] for each in search(data, 9, None, order="o2500")["events"]] == [2500]
    for before_seq, filters in ((2403, {"plant": PLANTS[0]}), (None, {"order": "o2000"})):
        with pytest.raises(Absent):
            search(data, 100, before_seq, **filters)


def test_an_archive_that_kept_too_little_in_the_journal_is_not_passed(data, monkeypatch):
    monkeypatch.setattr(keeping, "LIMITS_KEPT_US", 10**7)
    with pytest.raises(Damaged, match="edited"):
        verify_journal(data)


def repack(path, name, change):
    with zipfile.ZipFile(path) as file:
        members = {each: file.read(each) for each in file.namelist()}
    with zipfile.ZipFile(path, "w") as file:
        for each, content in members.items():
            file.writestr(each, content.replace(*change) if each == name else content)


@pytest.mark.parametrize(
    "harm",
    [
        lambda path, _: path.write_bytes(path.read_bytes()[:-40]),
        lambda path, _: path.write_bytes(b""),
        lambda path, other: shutil.copy(other, path),
        lambda path, _: repack(path, "0.json", (b"7.5", b"9.5")),
        lambda path, _: repack(path, "index.json", (b"order_received", b"note")),
        lambda path, _: repack(path, "manifest.json", (b'"Site"', b'"Other"')),
    ],
)
def test_a_harmed_archive_is_neither_passed_nor_read(data, harm):
    path, other = files(data)
    harm(path, other)
    for read in (verify_journal, lambda data: list(read_events(data))):
        with pytest.raises(Damaged, match=path.name):
            read(data)


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("DELETE FROM events WHERE seq = 1099", "event 1099 is missing"),
        ("UPDATE events SET fields = '{}' WHERE seq = 1099", "event 1099 was edited"),
        ("DELETE FROM archives WHERE last = 1100", "list of archives was edited"),
        ("DELETE FROM archives", "event 2 is missing"),
    ],
)
def test_what_the_journal_kept_is_verified_too(data, script, fault):
    sql(data, script)
    with pytest.raises(Damaged, match=fault):
        verify_journal(data)


def test_a_backup_has_the_archives_even_from_another_disk(whole, tmp_path):
    with archiving.alone(whole):
        cut = archiving.find_cut(whole, second(50))
        archiving.write_archive(whole, cut, None, JournalSettings(), tmp_path / "other")
        with pytest.raises(InputError, match="another `ccgd archive`"):
            write(whole, 60)
    archiving.free_space(whole)
    back_up(whole, tmp_path / "backup")
    shutil.rmtree(tmp_path / "other")
    assert next(read_events(tmp_path / "backup", order="o7")).seq == 7


def test_an_earlier_releases_file_shrinks_too(whole):
    sql(whole, "PRAGMA auto_vacuum = NONE; VACUUM")
    before = (whole / "journal.db").stat().st_size
    archive(whole, 2401)
    assert (whole / "journal.db").stat().st_size < before / 4


async def test_the_other_node_is_given_archived_events(original, data):
    before, after = StoredRecord(original), StoredRecord(data)
    for record in (before, after):
        await record.find_head()
    assert await after.rows(1000) == await before.rows(1000)
    assert await after.hash_at(77) == await before.hash_at(77)
    files(data)[0].unlink()
    assert (await after.rows(0), await after.hash_at(77)) == ([], None)


def test_a_split_inside_an_archive_reopens_it(data):
    splitting.split_off(data, 2000, 0, False)
    assert [each[1:3] for each in splitting.waiting(data)] == [(2000, EVENTS)]
    write_orders(data, 5)
    assert verify_journal(data).events == 2005


async def test_the_publisher_reads_archives_and_goes_past_one_that_is_gone(data, monkeypatch):
    sent, alarms = [], []

    async def ask(_data, _op, source, problem, spanish):
        alarms.append((source, "events 1101 to 2400" in problem, "eventos 1101" in spanish))

    monkeypatch.setattr("ccgd.gateway.control.ask", ask)

    class Broker:
        async def publish(self, messages):
            sent.extend(json.loads(message.payload)["seq"] for message in messages)

    files(data)[1].unlink()
    feed = EventFeed(data, Topics("Site", "ccgd"))
    for _ in range(30):
        await feed.send(Broker())
    assert sent == [*range(1, 1101), *range(2400, EVENTS + 1)]
    assert alarms == [("mqtt_skipped", True, True)]
