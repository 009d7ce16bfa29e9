import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from ccgd.errors import InputError
from ccgd.gateway.journal import keys, recovery
from ccgd.gateway.journal.verify import verify_journal
from tests.support.journals import append_orders, open_journal, run_child, sql, write_orders

CRASH = """
    journal = open_journal(data)
    append_orders(journal, 5)
    await journal.flush()
    os._exit(0)
"""


def recovered(data):
    with closing(open_journal(data)) as journal:
        snapshot, events, damage = journal.recovered
        return snapshot, [event.seq for event in events], damage


@pytest.mark.parametrize("in_memory", [1, 100])
def test_a_start_gets_the_latest_snapshot_and_what_follows(tmp_path, monkeypatch, in_memory):
    monkeypatch.setattr(recovery, "_MOST_EVENTS_IN_MEMORY", in_memory)
    with closing(open_journal(tmp_path)) as journal:
        for state in (b"old", b"new"):
            append_orders(journal, 2)
            journal.snapshot(state)
        append_orders(journal, 3)
    assert recovered(tmp_path) == (b"new", [5, 6, 7], None)


def test_an_edited_snapshot_gives_way_to_the_one_before(tmp_path):
    write_orders(tmp_path, 2, b"old")
    write_orders(tmp_path, 2, b"new")
    sql(tmp_path, "UPDATE snapshots SET state = 'forged' WHERE seq = 4")
    assert recovered(tmp_path) == (b"old", [3, 4], None)


HARMS = {
    "garbage": lambda path: path.write_bytes(b"garbage " * 999),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2),
    "emptied": lambda path: os.truncate(path, 0),
    "edited": lambda path: sql(path.parent, "UPDATE events SET plant = 'B' WHERE seq = 299"),
    "cut": lambda path: sql(path.parent, "DELETE FROM events WHERE seq > 298"),
    "cut with its signatures": lambda path: sql(
        path.parent, "DELETE FROM events WHERE seq > 298; DELETE FROM signatures"
    ),
    "no table": lambda path: sql(path.parent, "DROP TABLE events"),
}


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_journal_is_kept_aside_and_a_new_one_begun(tmp_path, harm):
    write_orders(tmp_path, 300)
    HARMS[harm](tmp_path / "journal.db")
    content = (tmp_path / "journal.db").read_bytes()
    snapshot, events, damage = recovered(tmp_path)
    assert (snapshot, events) == (None, [])
    assert (tmp_path / damage.kept_as).read_bytes() == content
    write_orders(tmp_path, 2)
    assert verify_journal(tmp_path).events == 2


def test_a_deleted_journal_is_not_taken_for_a_first_start(tmp_path):
    write_orders(tmp_path, 3)
    (tmp_path / "journal.db").unlink()
    damage = recovered(tmp_path)[2]
    assert damage.reason == "the file is gone"
    assert (tmp_path / damage.kept_as).exists()


def test_an_empty_file_alone_is_a_first_start(tmp_path):
    (tmp_path / "journal.db").touch()
    assert recovered(tmp_path) == (None, [], None)


def test_damage_twice_in_a_second_overwrites_nothing(tmp_path):
    for content in (b"first", b"second"):
        (tmp_path / "journal.db").write_bytes(content)
        recovered(tmp_path)
    assert {path.read_bytes() for path in tmp_path.glob("*damaged*.db")} == {b"first", b"second"}


@pytest.mark.parametrize("harm", ["emptied", "garbage"])
def test_the_wal_of_a_damaged_journal_is_kept_with_it(tmp_path, harm):
    run_child(tmp_path, CRASH)
    wal = (tmp_path / "journal.db-wal").read_bytes()
    HARMS[harm](tmp_path / "journal.db")
    assert (tmp_path / f"{recovered(tmp_path)[2].kept_as}-wal").read_bytes() == wal


def test_a_start_on_a_full_disk_finds_the_events_in_the_wal(tmp_path):
    run_child(tmp_path, CRASH)
    (tmp_path / "journal.db-shm").unlink()
    run_child(tmp_path, "limit_files(0)\nassert len(open_journal(data).recovered.events) == 5")
    assert recovered(tmp_path) == (None, [1, 2, 3, 4, 5], None)


@pytest.mark.parametrize("mode", ["NORMAL", "EXCLUSIVE"])
def test_a_lock_at_the_start_is_no_damage(tmp_path, mode):
    write_orders(tmp_path, 3)
    with closing(sqlite3.connect(tmp_path / "journal.db")) as db:
        db.executescript(f"PRAGMA locking_mode = {mode}; BEGIN EXCLUSIVE")
        run_child(tmp_path, "assert len(open_journal(data).recovered.events) == 3")
    assert verify_journal(tmp_path).events == 3


def test_a_newer_format_is_refused_and_left_alone(tmp_path):
    write_orders(tmp_path, 1)
    sql(tmp_path, "PRAGMA user_version = 3")
    with pytest.raises(InputError, match="newer"):
        open_journal(tmp_path)
    sql(tmp_path, "PRAGMA user_version = 1")
    assert recovered(tmp_path) == (None, [1], None)


def signer(data):
    return keys.fingerprint(verify_journal(data).signed.public_key)


def test_the_key_is_private_and_lasts(tmp_path):
    write_orders(tmp_path, 1)
    first = signer(tmp_path)
    write_orders(tmp_path, 1)
    assert signer(tmp_path) == first == keys.pinned_fingerprint(str(tmp_path / "journal.pub"))
    assert (tmp_path / "journal.key").stat().st_mode & 0o777 == 0o600


def test_a_damaged_key_is_kept_aside_and_replaced(tmp_path):
    write_orders(tmp_path, 1)
    first = signer(tmp_path)
    (tmp_path / "journal.key").write_text("garbage")
    write_orders(tmp_path, 1)
    assert signer(tmp_path) != first
    assert next(tmp_path.glob("*damaged*.key")).read_text() == "garbage"


def test_a_key_that_the_site_names_is_used_and_must_be_usable(tmp_path):
    key = tmp_path / "site.pem"
    with pytest.raises(InputError, match=r"site\.pem: No such file"):
        open_journal(tmp_path / "b", key=key)
    write_orders(tmp_path / "a", 1)
    shutil.copy(tmp_path / "a/journal.key", key)
    write_orders(tmp_path / "b", 1, key=key)
    assert signer(tmp_path / "b") == signer(tmp_path / "a")
    assert not (tmp_path / "b/journal.key").exists()
