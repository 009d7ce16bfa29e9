"""Checks a journal against its chain, its signatures and what was kept elsewhere."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping
from hashlib import file_digest
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ccgd.gateway.journal import archives, checkpoint, index, keys
from ccgd.gateway.journal.archives import Absent, ArchiveFile, Manifest, Summary
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, Row, checked, is_sealed, missing
from ccgd.gateway.journal.checkpoint import Checkpoint
from ccgd.gateway.journal.keeping import Keeping
from ccgd.gateway.journal.layout import HEAD
from ccgd.gateway.journal.reader import hash_at, newest_seq, open_journal, read_rows, stored_rows
from ccgd.gateway.site.storage import JournalSettings
from ccgd.words import Phrase

_LAST_SIGNATURE = "the last signature"


class Verified(NamedTuple):
    events: int
    signed: Checkpoint
    """The last signature. It vouches for every event up to its own."""


def verify_journal(
    data: Path,
    checkpoints: Iterable[Path] = (),
    on_archive: Callable[[Manifest, Absent | None], None] | None = None,
) -> Verified:
    """Raises Damaged with the first fault, or another InputError if there is nothing to check.

    An archive that is absent is an InputError too, unless `on_archive` is there to be told.
    """
    # Witnesses are read before the events, so that a running gateway cannot get ahead of them.
    witnesses = {str(path): checkpoint.read_checkpoint(path) for path in checkpoints}
    with open_journal(data) as db:
        witnesses |= own_witnesses(db, data)
        known = known_length(db)
        head = ORIGIN
        for manifest in archives.listed(db):
            head, absent = manifest.head, None
            try:
                _check_listed(db, manifest)
            except Absent as error:
                if on_archive is None:
                    raise
                absent = error
            if on_archive:
                on_archive(manifest, absent)
        events = head.seq + sum(1 for _ in signed_rows(db, head, newest_seq(db)))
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


def signing_key(data: Path, settings: JournalSettings) -> Ed25519PrivateKey:
    """The site's, if it is the one that vouches for the journal."""
    key = keys.load_key(keys.key_path(data, settings))
    if last_signature(data).public_key != keys.public_half(key):
        raise Damaged(Phrase("journal.other_key", data=data))
    return key


def _last_of(witnesses: Mapping[str, Checkpoint], events: int) -> Checkpoint:
    if events == 0:
        raise Damaged(Phrase("journal.no_events"))
    if _LAST_SIGNATURE not in witnesses:
        raise Damaged(Phrase("journal.last_signature_edited"))
    return witnesses[_LAST_SIGNATURE]


def own_witnesses(db: sqlite3.Connection, data: Path) -> dict[str, Checkpoint]:
    """The journal's last signature, and its copy outside the database."""
    found = {HEAD: checkpoint.read_head(data), _LAST_SIGNATURE: checkpoint.latest(db)}
    closed_to = archives.archived_to(db)  # A start must not depend on an archive's file.
    return {name: it for name, it in found.items() if it and it.genuine and it.seq >= closed_to}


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
        if witness.seq <= last and hash_at(db, witness.seq) != witness.hash:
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


def archive_rows(file: ArchiveFile) -> Iterator[Row]:
    """All of them, checked against the chain, the signatures and what the file says of itself."""
    manifest = file.manifest
    head, times_us = manifest.after, list[int]()
    keeping = Keeping(manifest.first, manifest.last)
    for block, summary in file.blocks.items():
        rows, signatures = file.block(block)
        hashes = {row[0]: row[7] for row in checked(rows, head)}
        is_signed = all(it.genuine and hashes.get(it.seq) == it.hash for it in signatures)
        if not (rows and is_signed and summary == Summary.of(summary.sha256, rows)):
            break
        for row in rows:
            keeping.add(row)
            yield row
        head = Head(rows[-1][0], rows[-1][7])
        times_us += summary.min_us, summary.max_us
    period = min(times_us, default=None), max(times_us, default=None)
    claimed = manifest.head, (manifest.min_us, manifest.max_us), file.kept, manifest.moved
    if (head, period, keeping.kept, keeping.moved) != claimed:
        raise Damaged(Phrase("common.at", place=file.path, cause=Phrase("archive.edited")))


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def _check_listed(db: sqlite3.Connection, manifest: Manifest) -> None:
    """The file is the one that was written, and what the journal kept of it is as it has it."""
    file = archives.file_of(db, manifest)
    written = db.execute("SELECT sha256 FROM archives WHERE last = ?", (manifest.last,)).fetchone()
    if written != (sha256_of(file.path),):
        raise Damaged(Phrase("common.at", place=file.path, cause=Phrase("archive.edited")))
    copies, kept = chain.from_iterable(stored_rows(db, manifest.first, manifest.last)), {*file.kept}
    copy = next(copies, None)
    for row in archive_rows(file):
        if copy and copy[0] == row[0]:
            if copy != row:
                raise Damaged(Phrase("journal.edited", seq=row[0]))
            copy = next(copies, None)
        elif row[0] in kept:
            raise Damaged(missing(row[0], row[0]))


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
