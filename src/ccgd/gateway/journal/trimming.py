"""Takes an archive's events out of the journal, on the one connection that writes to it.

`ccgd archive` leaves a note in the data folder. The journal first lists the archive, and from then
on readers go to its file. The events then leave a block at a time, each in one commit, so that this
can stop anywhere.
"""

import sqlite3
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import orjson

from ccgd.gateway.journal import archives, checkpoint, database, index
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import ARCHIVED
from ccgd.words import Phrase

# `kept` lists the events that are to stay, and `trimmed` has the last that has been dealt with.
_TABLE = """
CREATE TABLE IF NOT EXISTS archives (
    last INTEGER PRIMARY KEY, manifest BLOB NOT NULL, sha256 TEXT NOT NULL, kept BLOB NOT NULL)
"""
_PROGRESS = "CREATE TABLE IF NOT EXISTS trimmed (seq INTEGER NOT NULL)"
_PAGES_A_STEP = 200
"""More than a block frees."""


class Trimmer:
    def __init__(self, data: Path) -> None:
        self._note = data / ARCHIVED
        self._is_due = True
        self._kept: tuple[int, list[int]] = (0, [])

    def step(self, db: sqlite3.Connection) -> bool:
        """A few milliseconds' work, if there is any."""
        if self._note.exists():
            self._is_due = True
            with suppress(Damaged, LookupError, TypeError, ValueError):
                _enter(db, orjson.loads(self._note.read_bytes()))
            self._note.unlink()
            return True
        self._is_due = self._is_due and self._trim(db)
        return self._is_due

    def _trim(self, db: sqlite3.Connection) -> bool:
        if (first := trimmed_to(db) + 1) > archives.archived_to(db):
            return False
        if self._kept[0] < first:
            query = "SELECT last, kept FROM archives WHERE last >= ? ORDER BY last"
            last, listed = db.execute(query, (first,)).fetchone()
            try:
                self._kept = last, list(map(int, orjson.loads(listed)))
            except (TypeError, ValueError):
                raise Damaged(Phrase("archive.list_edited", seq=first)) from None
        (end, kept), block = self._kept, first // BLOCK
        last = min(end, (block + 1) * BLOCK - 1)
        staying = ",".join(map(str, kept[bisect_left(kept, first) : bisect_left(kept, last + 1)]))
        these = f"seq BETWEEN {first} AND {last}"
        # One call, since each has to win the GIL back. A power cut only undoes it.
        with _unsynced(db):
            db.executescript(
                "BEGIN IMMEDIATE;"
                f"DELETE FROM events WHERE {these} AND seq NOT IN ({staying});"
                f"DELETE FROM signatures WHERE {these} AND seq < {end};"
                f"{index.summarising_again(block) if block < index.summarised(db) else ''}"
                f"INSERT OR REPLACE INTO trimmed (rowid, seq) VALUES (1, {last});"
                f"PRAGMA incremental_vacuum({_PAGES_A_STEP}); COMMIT"
            )
        return True


@contextmanager
def _unsynced(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("PRAGMA synchronous = NORMAL")
    try:
        yield
    finally:
        db.rollback()
        db.execute("PRAGMA synchronous = FULL")


def trimmed_to(db: sqlite3.Connection) -> int:
    if not archives.archived_to(db):
        return 0
    return int(db.execute("SELECT coalesce(max(seq), 0) FROM trimmed").fetchone()[0])


def _enter(db: sqlite3.Connection, note: dict[str, Any]) -> None:
    """Unless the journal is no longer the one that was archived, as after a restore or a split."""
    text = note["manifest"].encode()
    manifest, signed = archives.read_manifest(text), checkpoint.from_json(note["checkpoint"])
    query = "SELECT seq, hash FROM events WHERE seq = ? AND seq < (SELECT max(seq) FROM snapshots)"
    if (
        manifest.first != archives.archived_to(db) + 1
        or db.execute(query, (manifest.last,)).fetchone() != manifest.head
        or not archives.path_of(db, manifest).exists()
    ):
        return
    with database.transaction(db):
        for statement in (_TABLE, _PROGRESS, f"PRAGMA user_version = {database.REDUCED_VERSION}"):
            db.execute(statement)
        row = manifest.last, text, note["sha256"], orjson.dumps(note["kept"])
        db.execute("INSERT INTO archives VALUES (?,?,?,?)", row)
        db.execute("INSERT OR REPLACE INTO signatures VALUES (?,?,?,?,?)", signed)
        db.execute("DELETE FROM snapshots WHERE seq <= ?", (manifest.last,))


def reopen(db: sqlite3.Connection, after: int) -> None:
    """Put back every archive that has this event or a later one. Their files are left."""
    for manifest in reversed([each for each in archives.listed(db) if each.last >= after]):
        file = archives.file_of(db, manifest)
        with database.transaction(db):
            for block in file.blocks:
                rows, signatures = file.block(block)
                db.executemany("INSERT OR REPLACE INTO events VALUES (?,?,?,?,?,?,?,?)", rows)
                db.executemany("INSERT OR REPLACE INTO signatures VALUES (?,?,?,?,?)", signatures)
            for table in ("blocks", "block_plants"):
                db.execute(f"DELETE FROM {table} WHERE block >= ?", (manifest.first // BLOCK,))
            db.execute("DELETE FROM archives WHERE last = ?", (manifest.last,))
            db.execute("UPDATE trimmed SET seq = min(seq, ?)", (manifest.first - 1,))


def can_shrink(db: sqlite3.Connection) -> bool:
    """An earlier release's file only reuses the space that is freed in it."""
    return bool(db.execute("PRAGMA auto_vacuum").fetchone()[0])


def make_shrinkable(db: sqlite3.Connection, most_bytes: float) -> None:
    """By rewriting it, if it holds so little and the disk has room."""
    with suppress(sqlite3.Error):
        if not can_shrink(db) and database.used_bytes(db) <= most_bytes:
            db.executescript(
                "PRAGMA auto_vacuum = INCREMENTAL; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)"
            )
