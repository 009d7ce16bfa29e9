"""What a starting gateway finds in its journal."""

import sqlite3
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import failed
from ccgd.gateway.events import Body
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, checked, is_sealed, to_event
from ccgd.gateway.journal.database import reading, set_aside, size_of, wal_of
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.layout import HEAD, JOURNAL, PUBLIC_KEY
from ccgd.gateway.journal.reader import read_events, read_rows
from ccgd.gateway.journal.verify import check_tail, known_length, own_witnesses
from ccgd.words import Phrase

SNAPSHOT_EVERY = 20_000
"""Events between snapshots, and so about the most that a start has to replay."""
_MOST_EVENTS_IN_MEMORY = 100_000


class Damage(NamedTuple):
    kept_as: str
    reason: str


class Recovered(NamedTuple):
    snapshot: bytes | None = None
    """The latest intact snapshot."""
    events: Iterable[Event[Body]] = ()
    """All events after it, checked against the chain."""
    damage: Damage | None = None


def recover(data: Path) -> tuple[Recovered, Head]:
    """Read the journal, or move it aside if it is damaged. The folder must be locked."""
    path = data / JOURNAL
    try:
        try:
            return _read(data)
        except (Damaged, Absent) as error:  # An archive is read only if no snapshot is intact.
            kept = set_aside(path)
            if (data / HEAD).exists():
                (data / HEAD).rename(kept.with_suffix(".head"))
            remains = (kept, wal_of(kept), kept.with_suffix(".head"))
            kept = next(filter(Path.exists, remains), kept)
            reason = str(error).removeprefix(f"{path}: ")
            return Recovered(damage=Damage(kept.name, reason)), ORIGIN
    except OSError as error:
        raise failed(error.filename, error) from None


def _read(data: Path) -> tuple[Recovered, Head]:
    path = data / JOURNAL
    if size_of(path) == 0:
        traces = [wal_of(path), data / HEAD] + ([data / PUBLIC_KEY] if path.exists() else [])
        if any(map(size_of, traces)):
            raise Damaged(Phrase("journal.empty") if path.exists() else Phrase("journal.gone"))
        return Recovered(), ORIGIN
    with reading(path, despite_lock=True) as db:
        snapshot, start = _latest_snapshot(db)
        head, events = start, []
        for row in checked(read_rows(db, start.seq + 1), start):
            head = Head(row[0], row[7])
            if head.seq - start.seq <= _MOST_EVENTS_IN_MEMORY:
                events.append(to_event(row))
        check_tail(db, head.seq, known_length(db), own_witnesses(db, data))
    if len(events) < head.seq - start.seq:
        streamed = read_events(data, after_seq=start.seq, before_seq=head.seq + 1)
        return Recovered(snapshot, streamed), head
    return Recovered(snapshot, events), head


def _latest_snapshot(db: sqlite3.Connection) -> tuple[bytes | None, Head]:
    query = "SELECT seq, hash, seal, state FROM snapshots JOIN events USING (seq) ORDER BY seq DESC"
    for seq, digest, stored_seal, state in db.execute(query).fetchall():
        if is_sealed(digest, state, stored_seal):
            return state, Head(seq, digest)
    return None, ORIGIN
