"""Checks a journal against its chain, its signatures and what was kept elsewhere."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from ccgd.gateway.journal import checkpoint, index
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, Row, checked, is_sealed, missing
from ccgd.gateway.journal.checkpoint import Checkpoint
from ccgd.gateway.journal.layout import HEAD
from ccgd.gateway.journal.reader import newest_seq, open_journal, read_rows
from ccgd.words import Phrase

_LAST_SIGNATURE = "the last signature"


class Verified(NamedTuple):
    events: int
    signed: Checkpoint
    """The last signature. It vouches for every event up to its own."""


def verify_journal(data: Path, checkpoints: Iterable[Path] = ()) -> Verified:
    """Raises Damaged with the first fault, or another InputError if there is nothing to check."""
    # Witnesses are read before the events, so that a running gateway cannot get ahead of them.
    witnesses = {str(path): checkpoint.read_checkpoint(path) for path in checkpoints}
    with open_journal(data) as db:
        witnesses |= own_witnesses(db, data)
        known = known_length(db)
        events = sum(1 for _ in signed_rows(db, ORIGIN, newest_seq(db)))
        check_tail(db, events, known, witnesses)
        signed = _last_of(witnesses, events)
        _check_the_rest(db)
    return Verified(events, signed)


def last_signature(data: Path) -> Checkpoint:
    """Checked against the end of the chain, but not the whole of it."""
    with open_journal(data) as db:
        witnesses, known, events = own_witnesses(db, data), known_length(db), newest_seq(db)
        check_tail(db, events, known, witnesses)
        return _last_of(witnesses, events)


def _last_of(witnesses: Mapping[str, Checkpoint], events: int) -> Checkpoint:
    if events == 0:
        raise Damaged(Phrase("journal.no_events"))
    if _LAST_SIGNATURE not in witnesses:
        raise Damaged(Phrase("journal.last_signature_edited"))
    return witnesses[_LAST_SIGNATURE]


def own_witnesses(db: sqlite3.Connection, data: Path) -> dict[str, Checkpoint]:
    """The journal's last signature, and its copy outside the database."""
    found = {HEAD: checkpoint.read_head(data), _LAST_SIGNATURE: checkpoint.latest(db)}
    return {name: witness for name, witness in found.items() if witness and witness.genuine}


def known_length(db: sqlite3.Connection) -> int:
    """How far the events once reached, going by the snapshots and the summaries."""
    (snapshot,) = db.execute("SELECT coalesce(max(seq), 0) FROM snapshots").fetchone()
    return max(int(snapshot), index.summarised(db) * index.BLOCK - 1)


def check_tail(
    db: sqlite3.Connection, last: int, known: int, witnesses: Mapping[str, Checkpoint]
) -> None:
    """Raises Damaged unless the events reach as far as is known, with the hashes once signed."""
    known = max([known, *(witness.seq for witness in witnesses.values())])
    for name, witness in witnesses.items():
        row = db.execute("SELECT hash FROM events WHERE seq = ?", (witness.seq,)).fetchone()
        if witness.seq <= last and row != (witness.hash,):
            raise Damaged(Phrase("journal.rewritten", seq=witness.seq, name=name))
    if known > last:
        raise Damaged(Phrase("journal.tail_cut", missing=missing(last + 1, known)))


def signed_rows(db: sqlite3.Connection, after: Head, last: int) -> Iterator[Row]:
    """Rows up to `last`, checked against the chain and each signature on the way."""
    # From the origin, rows that were given a seq below 1 must show up too.
    rows = read_rows(db, after.seq + 1, last) if after.seq else read_rows(db, last=last)
    vouched = after.seq
    signature = checkpoint.following(db, vouched)
    for row in checked(rows, after):
        if signature and signature.seq == row[0]:
            if not signature.genuine:
                raise Damaged(Phrase("journal.signature_edited", seq=row[0]))
            if signature.hash != row[7]:
                raise Damaged(Phrase("journal.chain_rewritten", first=vouched + 1, last=row[0]))
            vouched = row[0]
            signature = checkpoint.following(db, vouched)
        yield row


def _check_the_rest(db: sqlite3.Connection) -> None:
    query = "SELECT seq, hash, seal, state FROM snapshots LEFT JOIN events USING (seq)"
    for seq, digest, stored_seal, state in db.execute(query).fetchall():
        if not is_sealed(digest, state, stored_seal):
            raise Damaged(Phrase("journal.snapshot_edited", seq=seq))
    for block in range(index.summarised(db)):
        if not index.is_true(db, block):
            first = max(block * index.BLOCK, 1)
            raise Damaged(Phrase("journal.index_edited", first=first))
    (finding,) = db.execute("PRAGMA quick_check(1)").fetchone()
    if finding != "ok":
        raise Damaged(Phrase("journal.damaged", cause=tuple(finding.split())))
