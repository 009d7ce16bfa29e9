import hashlib
import shutil
import struct

import pytest

from ccgd.errors import InputError
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.verify import last_signature, verify_journal
from tests.support.journals import query, rehash, sql, write_orders

SWAP = """
UPDATE events SET seq = 99 WHERE seq = 4; UPDATE events SET seq = 4 WHERE seq = 5;
UPDATE events SET seq = 5 WHERE seq = 99
"""


@pytest.fixture
def data(tmp_path):
    write_orders(tmp_path / "data", 6, b"state")
    write_orders(tmp_path / "data", 4)
    return tmp_path / "data"


def test_an_intact_journal_is_signed_to_its_end(data):
    events, signed = verify_journal(data)
    assert events == signed.seq == 10


def test_the_hash_follows_the_published_recipe(data):
    (first, row) = query(data, "SELECT * FROM events LIMIT 2")
    seq, time_us, kind, plant, source, error_ms, fields, digest = row
    texts = (kind, plant, source, fields)
    numbers = struct.pack(">qq?diiii", seq, time_us, True, error_ms, *map(len, texts))
    assert hashlib.sha256(first[7] + numbers + "".join(texts).encode()).digest() == digest


@pytest.mark.parametrize(
    "change",
    [
        "time_us = time_us + 1",
        "time_us = 'noon'",
        "kind = 'note'",
        "kind = CAST(kind AS BLOB)",
        "plant = NULL",
        "plant = plant || 'n', clock_source = 'tp'",
        "plant = CAST(x'ff' AS TEXT)",
        "clock_source = 'gps'",
        "clock_error_ms = 0.001",
        "clock_error_ms = NULL",
        "fields = replace(fields, '4.5', '5.5')",
        "fields = fields || ' '",
        "hash = zeroblob(32)",
        "hash = 'x'",
    ],
)
def test_an_edit_to_any_column_names_the_event(data, change):
    sql(data, f"UPDATE events SET {change} WHERE seq IN (4, 8)")
    with pytest.raises(Damaged, match="event 4 was edited"):
        verify_journal(data)


@pytest.mark.parametrize(
    ("script", "finding"),
    [
        ("DELETE FROM events WHERE seq = 4", "event 4 is missing"),
        ("DELETE FROM events WHERE seq < 3", "event 1 is missing, and so are those up to 2"),
        ("DELETE FROM events WHERE seq > 8", "cut: event 9 is missing"),
        ("DELETE FROM events", "cut: event 1 is missing"),
        ("DELETE FROM events WHERE seq > 8; DELETE FROM signatures", "cut: event 9 is missing"),
        (SWAP, "event 4 was edited or moved"),
        ("UPDATE events SET seq = -1 WHERE seq = 1", "event -1 is out of place"),
        ("INSERT INTO events VALUES (11, 1, 'note', NULL, 'gps', 0, '{}', x'00')", "event 11"),
        ("DELETE FROM signatures", "signature was edited or removed"),
        ("UPDATE signatures SET time_us = 0 WHERE seq = 6", "signature at event 6"),
        ("UPDATE signatures SET public_key = 5 WHERE seq = 10", "signature at event 10"),
        ("UPDATE snapshots SET state = x'00'", "snapshot at event 6"),
        ("DROP TABLE events", "damaged"),
    ],
)
def test_other_tampering_is_named(data, script, finding):
    sql(data, script)
    with pytest.raises(Damaged, match=finding):
        verify_journal(data)


def test_a_recomputed_chain_does_not_match_the_signatures(data):
    sql(data, "UPDATE events SET plant = 'B' WHERE seq = 7")
    rehash(data)
    with pytest.raises(Damaged, match="rewritten between event 7 and"):
        verify_journal(data)


def test_only_a_checkpoint_shows_a_return_to_an_earlier_copy(data, tmp_path):
    earlier = shutil.copytree(data, tmp_path / "earlier")
    write_orders(data, 2)
    kept = tmp_path / "kept.json"
    kept.write_bytes(last_signature(data).as_file())
    assert verify_journal(data, [kept]).events == 12
    assert verify_journal(earlier).events == 10
    with pytest.raises(Damaged, match="cut: event 11"):
        verify_journal(earlier, [kept])
    sql(earlier, "UPDATE events SET plant = 'B' WHERE seq = 10; DELETE FROM signatures")
    (earlier / "journal.head").unlink()
    rehash(earlier)
    write_orders(earlier, 5)
    with pytest.raises(Damaged, match=r"event 12 does not match .*kept\.json"):
        verify_journal(earlier, [kept])


@pytest.mark.parametrize(
    ("old", "new", "finding"),
    [
        ('"seq": 10', '"seq": 9', "was edited"),
        ('"version": 1', '"version": 2', "upgrade"),
        ("{", "", "not a checkpoint"),
    ],
)
def test_a_bad_checkpoint_is_not_blamed_on_the_journal(data, tmp_path, old, new, finding):
    kept = tmp_path / "kept.json"
    kept.write_text(last_signature(data).as_file().decode().replace(old, new))
    with pytest.raises(InputError, match=finding) as raised:
        verify_journal(data, [kept])
    assert not isinstance(raised.value, Damaged)


def test_a_journal_without_events_is_no_pass(tmp_path):
    write_orders(tmp_path, 0)
    with pytest.raises(Damaged, match="no events"):
        verify_journal(tmp_path)
