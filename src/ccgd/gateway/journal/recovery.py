"""What a starting gateway finds in its journal."""

import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.journal import checkpoint, index
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, checked, missing, seal, to_event
from ccgd.gateway.journal.checkpoint import Checkpoint
from ccgd.gateway.journal.database import reading, set_aside, size_of, wal_of
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.layout import HEAD, JOURNAL, PUBLIC_KEY
from ccgd.gateway.journal.reader import read_events, read_rows

_MOST_EVENTS_IN_MEMORY = 100_000


class Damage(NamedTuple):
    kept_as: str
    reason: str


class Recovered(NamedTuple):
    snapshot: bytes | None = None
    """The latest intact snapshot."""
    events: Iterable[Event] = ()
    """All events after it, checked against the chain."""
    damage: Damage | None = None


def recover(data: Path) -> tuple[Recovered, Head]:
    """Read the journal, or move it aside if it is damaged. The folder must be locked."""
    path = data / JOURNAL
    try:
        try:
            return _read(data)
        except Damaged as error:
            kept = set_aside(path)
            if (data / HEAD).exists():
                (data / HEAD).rename(kept.with_suffix(".head"))
            reason = str(error).removeprefix(f"{path}: ")
            return Recovered(damage=Damage(kept.name, reason)), ORIGIN
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None


def _read(data: Path) -> tuple[Recovered, Head]:
    path = data / JOURNAL
    if size_of(path) == 0:
        traces = [wal_of(path), data / HEAD] + ([data / PUBLIC_KEY] if path.exists() else [])
        if any(map(size_of, traces)):
            raise Damaged("the file is empty" if path.exists() else "the file is gone")
        return Recovered(), ORIGIN
    with reading(path, despite_lock=True) as db:
        snapshot, start = _latest_snapshot(db)
        head, events = start, []
        for row in checked(read_rows(db, start.seq + 1), start):
            head = Head(row[0], row[7])
            if head.seq - start.seq <= _MOST_EVENTS_IN_MEMORY:
                events.append(to_event(row))
        _check_tail(db, head, [checkpoint.latest(db), _head_file(data)])
    if len(events) < head.seq - start.seq:
        streamed = read_events(data, after_seq=start.seq, before_seq=head.seq + 1)
        return Recovered(snapshot, streamed), head
    return Recovered(snapshot, events), head


def _latest_snapshot(db: sqlite3.Connection) -> tuple[bytes | None, Head]:
    query = "SELECT seq, hash, seal, state FROM snapshots JOIN events USING (seq) ORDER BY seq DESC"
    for seq, digest, stored_seal, state in db.execute(query).fetchall():
        head = Head(seq, digest)
        well_typed = isinstance(digest, bytes) and isinstance(state, bytes)
        if well_typed and seal(head, state) == stored_seal:
            return state, head
    return None, ORIGIN


def _head_file(data: Path) -> Checkpoint | None:
    """An unreadable witness is no reason to give up a sound journal."""
    try:
        return checkpoint.read_checkpoint(data / HEAD)
    except InputError:
        return None


def _check_tail(db: sqlite3.Connection, head: Head, witnesses: list[Checkpoint | None]) -> None:
    signed = [witness for witness in witnesses if witness and witness.genuine]
    known = max([known_length(db), *(witness.seq for witness in signed)])
    if known > head.seq:
        raise Damaged(f"the tail was cut: {missing(head.seq + 1, known)}")
    for witness in signed:
        row = db.execute("SELECT hash FROM events WHERE seq = ?", (witness.seq,)).fetchone()
        if row != (witness.hash,):
            raise Damaged(f"event {witness.seq} is not the one that was signed")


def known_length(db: sqlite3.Connection) -> int:
    """How far the events once reached, going by the snapshots and the summaries."""
    (snapshot,) = db.execute("SELECT coalesce(max(seq), 0) FROM snapshots").fetchone()
    return max(int(snapshot), index.summarised(db) * index.BLOCK - 1)
