import asyncio
import random
import shutil
import sqlite3
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.verify import verify_journal
from tests.support.journals import PLANTS, open_journal, query, sql, write_orders
from tests.support.tools import until

COUNT = 2300
KINDS = [Kind.ORDER_RECEIVED, Kind.ORDER_SENT, Kind.NOTE]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Two summarised blocks and a part of a third, with times that are not in order."""
    data, chance = tmp_path_factory.mktemp("data"), random.Random(1)
    events = [
        Event(
            seq,
            seq + chance.randrange(-300, 300),
            Kind.JOURNAL_GAP if seq == 1024 else chance.choice(KINDS),
            chance.choice([None, *PLANTS]),
            "none",
            None,
            {"order": str(seq // 3), "said": chance.choice(['a"b', "50%", "x*[y]", "Señal"])},
        )
        for seq in range(1, COUNT + 1)
    ]
    with closing(open_journal(data)) as journal:
        for event in events:
            journal.append(event.kind, event.plant, event.fields, event.time_us)
        asyncio.run(until(lambda: len(query(data, "SELECT block FROM blocks")) == 2))
    return data, events


NUMBERS = st.none() | st.integers(0, COUNT + 300) | st.sampled_from([1023, 1024, 2047, 2048])


@given(
    plant=st.none() | st.sampled_from(PLANTS),
    kinds=st.sets(st.sampled_from([*KINDS, Kind.JOURNAL_GAP]), max_size=2),
    times=st.tuples(NUMBERS, NUMBERS),
    seqs=st.tuples(NUMBERS, NUMBERS),
    limit=st.none() | st.integers(0, 50),
    newest_first=st.booleans(),
)
def test_filters_agree_with_a_plain_scan(stored, plant, kinds, times, seqs, limit, newest_first):
    data, events = stored
    (start_us, end_us), after, before = times, seqs[0] or 0, seqs[1]
    expected = [
        event
        for event in events[:: -1 if newest_first else 1]
        if plant in (None, event.plant)
        and (not kinds or event.kind in kinds)
        and (start_us is None or event.time_us >= start_us)
        and (end_us is None or event.time_us < end_us)
        and after < event.seq < (COUNT + 1 if before is None else before)
    ]
    filters = {"plant": plant, "kinds": kinds, "start_us": start_us, "end_us": end_us}
    found = read_events(
        data, **filters, after_seq=after, before_seq=before, limit=limit, newest_first=newest_first
    )
    assert list(found) == expected[:limit]


@pytest.mark.parametrize("plant", PLANTS)
def test_a_plant_is_found_in_every_block(stored, plant):
    data, events = stored
    assert list(read_events(data, plant=plant)) == [e for e in events if e.plant == plant]


@pytest.mark.parametrize("order", [3, 341, 700])
def test_an_order_is_matched_whole(stored, order):
    seqs = [event.seq for event in read_events(stored[0], order=str(order))]
    assert seqs == [3 * order, 3 * order + 1, 3 * order + 2]


@pytest.mark.parametrize("text", ['A"B', "0%", "*[y]", "SEÑAL", "ñora", "_GAP"])
def test_text_is_sought_literally_in_any_case(stored, text):
    data, events = stored
    expected = [
        e for e in events if text.lower() in f"{e.kind} {e.plant} {e.fields['said']}".lower()
    ]
    assert expected
    assert list(read_events(data, text=text)) == expected


def test_a_paused_reader_holds_no_transaction(stored):
    paused = read_events(stored[0])
    with closing(sqlite3.connect(stored[0] / "journal.db", isolation_level=None)) as db:
        next(paused)
        db.execute("PRAGMA user_version = 1")
        assert db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone() == (0, 0, 0)
    assert len(list(paused)) == COUNT - 1


@pytest.mark.parametrize("edit", ["DELETE FROM block_plants", "UPDATE blocks SET max_us = 0"])
def test_an_index_that_would_hide_events_does_not_verify(stored, tmp_path, edit):
    copy = shutil.copytree(stored[0], tmp_path / "copy")
    assert verify_journal(copy).events == COUNT
    sql(copy, edit)
    with pytest.raises(Damaged, match="index"):
        verify_journal(copy)


def test_a_folder_whose_name_looks_like_a_uri_works(tmp_path):
    write_orders(tmp_path / "a b?mode=ro#%20ñ", 2)
    assert last_seq(tmp_path / "a b?mode=ro#%20ñ") == 2


def test_no_journal_is_an_error_and_makes_none(tmp_path):
    with pytest.raises(InputError, match="no journal"):
        list(read_events(tmp_path))
    assert not list(tmp_path.iterdir())
