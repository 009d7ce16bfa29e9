import asyncio
import math
import os
import sqlite3
import threading
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import backlog, committer, writer
from ccgd.gateway.journal.committer import Committer
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.store import Store
from ccgd.gateway.journal.verify import verify_journal
from tests.support.journals import (
    append_orders,
    child,
    open_journal,
    query,
    run_child,
    write_orders,
)
from tests.support.tools import until


@pytest.fixture
async def live(tmp_path):
    health = []
    with closing(open_journal(tmp_path, sign_every_s=0.05)) as journal:
        task = asyncio.create_task(journal.run(health.append))
        yield SimpleNamespace(journal=journal, health=health)
        task.cancel()


@pytest.fixture
def stall(monkeypatch):
    """Writes hang while the event is clear, as they do on a dying disk."""
    moving, write = threading.Event(), Store.write
    monkeypatch.setattr(Store, "write", lambda *arguments: moving.wait() and write(*arguments))
    yield moving
    moving.set()


def write_locked(data):
    db = sqlite3.connect(data / "journal.db", isolation_level=None, timeout=10)
    db.execute("BEGIN IMMEDIATE")
    return closing(db)


async def test_callbacks_run_in_order_once_their_events_are_durable(live, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "STALL_S", 60)
    monkeypatch.setattr(writer, "_WATCH_S", 60)
    seen = []
    for n in range(1, 2501):
        live.journal.append(
            Kind.ORDER_RECEIVED, "A", {}, then=lambda n=n: seen.append((n, live.journal.seq))
        )
    assert not seen
    await until(lambda: len(seen) == 2500)
    assert [n for n, _ in seen] == list(range(1, 2501))
    assert all(durable >= n for n, durable in seen)
    assert last_seq(tmp_path) == 2500


def hold_effects(journal):
    """What is decided, and then each thing that is carried out with the last durable event."""
    decided, done = [], []

    def holding(work):
        work()
        done.extend((each, journal.seq) for each in decided)
        decided.clear()

    journal.holding = holding
    return decided, done


async def test_what_is_decided_during_a_commit_waits_for_its_end(live, monkeypatch):
    monkeypatch.setattr(writer, "STALL_S", 60)
    monkeypatch.setattr(Committer, "is_quick", True)
    write = Store.write
    monkeypatch.setattr(Store, "write", lambda *given: time.sleep(0.02) or write(*given))
    decided, done = hold_effects(live.journal)
    for _ in range(3):
        live.journal.append(
            Kind.ORDER_RECEIVED, "A", {}, then=lambda: decided.append(live.journal.seq)
        )
    await until(lambda: done)
    assert done == [(0, 3)] * 3


async def test_a_quick_disk_that_stalls_holds_the_loop_once(stall, live, monkeypatch):
    monkeypatch.setattr(Committer, "is_quick", True)
    decided, done = hold_effects(live.journal)
    live.journal.append(Kind.ORDER_RECEIVED, "A", {}, then=lambda: decided.append("first"))
    await until(lambda: done)
    assert done == [("first", 0)] and live.health == [committer.STALLED]
    live.journal.append(Kind.ORDER_RECEIVED, "A", {}, then=lambda: decided.append("second"))
    await asyncio.sleep(0)
    assert decided == ["second"]


async def test_a_fault_in_the_upkeep_does_not_stop_the_journal(live, monkeypatch):
    tried = []
    monkeypatch.setattr(live.journal._store, "tidy", lambda quiet: tried.append(quiet) or 1 / 0)
    await until(lambda: tried)
    live.journal.append(Kind.NOTE, None, {})
    assert await live.journal.flush()


async def test_a_failing_callback_does_not_stop_the_next(live):
    done = asyncio.Event()
    live.journal.append(Kind.NOTE, None, {}, then=lambda: 1 / 0)
    live.journal.append(Kind.NOTE, None, {}, then=done.set)
    await until(done.is_set)


async def test_events_are_written_and_signed_unasked(live, tmp_path):
    for count in (1, 2):
        append_orders(live.journal, 1)
        await until(lambda n=count: query(tmp_path, f"SELECT 1 FROM signatures WHERE seq = {n}"))
    assert verify_journal(tmp_path).signed.seq == 2


async def test_an_event_keeps_the_fields_and_clock_it_had_when_appended(live, tmp_path):
    fields = {"text": "a"}
    live.journal.clock = ClockState("gps", 0.25, True)
    live.journal.append(Kind.NOTE, "A", fields, 7)
    fields["text"] = "b"
    live.journal.clock = ClockState("none", None, False)
    assert await live.journal.flush()
    assert list(read_events(tmp_path)) == [Event(1, 7, "note", "A", "gps", 0.25, {"text": "a"})]


@pytest.mark.parametrize("error_ms", [math.nan, math.inf, -0.0, 3])
async def test_awkward_values_are_stored_and_verify(live, tmp_path, error_ms):
    live.journal.clock = ClockState("ntp", error_ms, True)
    live.journal.append(Kind.NOTE, "a\0\udcff", {"big": 2**70, "odd": "\udcff", "fine": [1]})
    assert await live.journal.flush()
    assert next(read_events(tmp_path)).fields == {"big": str(2**70), "odd": "?", "fine": [1]}
    assert verify_journal(tmp_path).events == 1


def test_a_second_gateway_is_refused_until_the_first_has_closed(tmp_path):
    with closing(open_journal(tmp_path)), pytest.raises(InputError, match=f"pid {os.getpid()}"):
        open_journal(tmp_path)
    open_journal(tmp_path).close()


async def test_orders_flow_past_a_held_lock_and_are_written_afterwards(live, tmp_path):
    done = []
    with write_locked(tmp_path):
        live.journal.append(Kind.ORDER_RECEIVED, "A", {}, then=lambda: done.append(1))
        await until(lambda: live.health and "locked" in live.health[-1])
        live.journal.append(Kind.ORDER_RECEIVED, "A", {}, then=lambda: done.append(2))
        assert done == [1]
        await asyncio.sleep(0)
        assert done == [1, 2]
        assert not await live.journal.flush()
        assert live.journal.seq == 0
    await until(lambda: live.health[-1] is None and live.journal.seq == 2)
    assert verify_journal(tmp_path).events == 2


async def test_orders_flow_past_a_stalled_disk(stall, live, tmp_path):
    done = asyncio.Event()
    live.journal.append(Kind.ORDER_RECEIVED, "A", {}, then=done.set)
    await until(done.is_set)
    assert live.journal.seq == 0
    await until(lambda: live.health == [committer.STALLED])
    stall.set()
    await until(lambda: live.health[-1] is None)
    assert last_seq(tmp_path) == 1


def test_closing_ends_and_unlocks_although_the_disk_hangs(stall, tmp_path, monkeypatch):
    monkeypatch.setattr(committer, "_CLOSING_S", 0)
    write_orders(tmp_path, 1)
    with closing(open_journal(tmp_path)) as journal:
        assert journal.seq == 0


async def test_a_full_buffer_keeps_orders_and_records_the_gap(live, tmp_path, monkeypatch):
    monkeypatch.setattr(backlog, "CAPACITY", 10)
    with write_locked(tmp_path):
        live.journal.append(Kind.NOTE, None, {})
        await until(lambda: live.health)
        for n in range(8):
            live.journal.append(Kind.ORDER_RECEIVED, "A", {"order": str(n)})
            live.journal.append(Kind.PLANT_LINK, "A", {}, 100 + n)
        live.journal.snapshot(b"all of it")
    await until(lambda: live.health[-1] is None)
    live.journal.close()
    orders = read_events(tmp_path, kinds=[Kind.ORDER_RECEIVED])
    assert [event.fields["order"] for event in orders] == list("01234567")
    (gap,) = read_events(tmp_path, kinds=[Kind.JOURNAL_GAP])
    assert gap.fields == {"lost": 6, "from_us": 100, "to_us": 105}
    assert verify_journal(tmp_path).events == 12
    assert query(tmp_path, "SELECT seq, state FROM snapshots") == [(12, b"all of it")]


async def test_a_journal_deleted_under_the_gateway_raises_the_alarm(live, tmp_path, monkeypatch):
    monkeypatch.setattr(committer, "_CLOSING_S", 0)
    (tmp_path / "journal.db").unlink()
    await until(lambda: live.health and "removed" in live.health[-1])
    live.journal.close()


@pytest.mark.parametrize(("earlier", "at_start"), [(0, False), (0, True), (5, True)])
def test_a_full_disk_costs_no_order_and_no_event(tmp_path, earlier, at_start):
    if earlier:
        write_orders(tmp_path, earlier)
    body = f"""
        if {at_start}:
            limit_files(0)
        journal, health, done = open_journal(data), [], []
        assert len(journal.recovered.events) == {earlier} and not journal.recovered.damage
        limit_files(0)
        task = asyncio.create_task(journal.run(health.append))
        for n in range(20):
            journal.append(Kind.ORDER_RECEIVED, "A", {{}}, then=lambda: done.append(1))
        await until(lambda: len(done) == 20 and health and "cannot be written" in health[-1])
        limit_files(resource.RLIM_INFINITY)
        await until(lambda: health[-1] is None)
        journal.close()
    """
    run_child(tmp_path, body)
    assert verify_journal(tmp_path).events == earlier + 20


def test_every_order_passed_on_survives_kill_9(tmp_path):
    body = """
        from ccgd.gateway.journal import writer
        writer.STALL_S = 60  # a busy test machine must not count as a stalled disk
        journal = open_journal(data)
        for n in range(journal.seq, 10**9):
            done = asyncio.Event()
            journal.append(Kind.ORDER_RECEIVED, "A", {"order": str(n)}, then=done.set)
            await done.wait()
            print(n)
            if n % 10 == 0:
                journal.snapshot(b"state")
    """
    passed_on = []
    for lines in (1, 35):
        with child(tmp_path, body) as process:
            passed_on += [process.stdout.readline() for _ in range(lines)]
            process.kill()
            passed_on += process.stdout.readlines()
        kept = {event.fields["order"] for event in read_events(tmp_path)}
        assert {line.strip() for line in passed_on} <= kept
        assert verify_journal(tmp_path).events == len(kept)
