"""The journal's files, as the writer's thread uses them. Everything here may block or fail."""

import os
import sqlite3
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ccgd.errors import InputError
from ccgd.gateway.journal import checkpoint, database, index, keys, origin
from ccgd.gateway.journal.backlog import Batch
from ccgd.gateway.journal.chain import Damaged, Head, link, seal
from ccgd.gateway.journal.files import replace_file
from ccgd.gateway.journal.layout import BEHIND, HEAD, JOURNAL, RESTORED, SCHEMA
from ccgd.gateway.journal.trimming import Trimmer, make_shrinkable
from ccgd.gateway.site.storage import JournalSettings
from ccgd.words import Phrase

DISK_FAULTS = (sqlite3.Error, OSError, InputError)
_SNAPSHOTS_KEPT = 3
# The WAL is folded into the database between orders. SQLite's own limit is for when there is no
# pause. Both run on this one connection: before 3.51.3, a checkpoint that races another
# connection's commit can corrupt the file.
_COMMITS_PER_WAL = 128
_WAL_BYTES = 2**22
_PRAGMAS = """
PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 1000; PRAGMA journal_size_limit = 33554432
"""
_BLOCKS_BEHIND_WHEN_BUSY = 16
_REWRITTEN_AT_A_START_BYTES = 16 * 10**6


class Store:
    def __init__(self, data: Path, settings: JournalSettings, head: Head) -> None:
        self.head = head
        self._data = data
        self._path = data / JOURNAL
        self._settings = settings
        self._key = _find_key(data, settings)
        self._db: sqlite3.Connection | None = None
        self._inode = 0
        self._blocks = 0
        self._commits = 0
        self._signed_seq = head.seq
        self._sign_at_s = 0.0
        self._head_file: bytes | None = None
        self._marked = True
        self._trimmer = Trimmer(data)

    def open(self) -> sqlite3.Connection:
        if self._db is None:
            if self.head.seq == 0 and database.size_of(self._path) == 0:
                database.create(self._path, SCHEMA)
            keys.save_key(self._data, self._settings, self._key)
            self._inode = self._path.stat().st_ino
            self._db = database.open_to_write(self._path, _PRAGMAS)
            self._blocks = index.summarised(self._db)
            make_shrinkable(self._db, _REWRITTEN_AT_A_START_BYTES)
            _reserve(database.wal_of(self._path))
        return self._db

    @property
    def signature_due(self) -> bool:
        return self._signed_seq < self.head.seq and time.monotonic() >= self._sign_at_s

    def write(self, batch: Batch) -> None:
        """Commit a batch, all or nothing. A run's first events are always signed."""
        db = self.open()
        seq, digest = self.head
        values: list[Any] = []
        for entry in batch.entries:
            seq += 1
            digest = link(digest, seq, *entry)
            values += (seq, *entry, digest)
        head = Head(seq, digest)
        insert = _insert(len(batch.entries))
        sign = batch.sign or not self._sign_at_s
        if seq and (sign or batch.snapshot is not None):
            signed = checkpoint.sign(head, self._key)
            with database.transaction(db):
                if values:
                    db.execute(insert, values)
                db.execute("INSERT OR REPLACE INTO signatures VALUES (?,?,?,?,?)", signed)
                if batch.snapshot is not None:
                    _keep_snapshot(db, head, batch.snapshot)
            self._signed_seq = seq
            self._sign_at_s = time.monotonic() + self._settings.sign_every_s
            self._head_file = signed.as_file()
        elif values:
            db.execute(insert, values)
        else:
            # Nothing to say, but only a real commit shows that the disk works.
            db.execute(f"PRAGMA user_version = {database.version_of(db)}")
        self.head = head
        self._commits += 1

    def mark_behind(self) -> None:
        self._marked = True
        origin.mark(self._data, BEHIND)

    def mark_up_to_date(self) -> None:
        if self._marked:
            with suppress(OSError):
                for name in (BEHIND, RESTORED):
                    (self._data / name).unlink(missing_ok=True)
                self._marked = False

    def check_in_place(self) -> None:
        """Commits to a deleted file succeed, and are lost."""
        if self._db and not (self._path.exists() and self._path.stat().st_ino == self._inode):
            raise InputError(Phrase("journal.removed"))

    def tidy(self, quiet: bool) -> bool:
        """Do one chore, if there is any. While orders keep coming, only one that cannot wait."""
        if self._db is None:
            return False
        blocks_behind = (self.head.seq + 1) // index.BLOCK - self._blocks
        if blocks_behind > (0 if quiet else _BLOCKS_BEHIND_WHEN_BUSY):
            index.summarise(self._db, self._blocks)
            self._blocks += 1
        elif quiet and self._head_file:
            self._write_head_file()
        elif quiet and self._commits >= _COMMITS_PER_WAL:
            self._db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            self._commits = 0
        elif quiet and self._trimmer.step(self._db):
            self._commits = _COMMITS_PER_WAL  # So that no order's commit has to write its pages.
        else:
            return False
        return True

    def close(self) -> None:
        with suppress(*DISK_FAULTS):
            self.check_in_place()
            self._write_head_file()
        if self._db:
            self._db.close()

    def _write_head_file(self) -> None:
        if self._head_file:
            replace_file(self._data / HEAD, self._head_file)
            self._head_file = None


@lru_cache(maxsize=64)
def _insert(rows: int) -> str:
    """One statement, however many rows: each call into SQLite has to win the GIL back."""
    return "INSERT INTO events VALUES " + ",".join(["(?,?,?,?,?,?,?,?)"] * rows)


def _reserve(wal: Path) -> None:
    """Pad the WAL with zeros, which SQLite ignores. A file that need not grow syncs sooner."""
    with suppress(OSError), wal.open("ab") as file:
        file.write(bytes(max(_WAL_BYTES - file.tell(), 0)))
        file.flush()
        os.fsync(file.fileno())


def _keep_snapshot(db: sqlite3.Connection, head: Head, state: bytes) -> None:
    row = (head.seq, seal(head.hash, state), state)
    db.execute("INSERT OR REPLACE INTO snapshots VALUES (?,?,?)", row)
    db.execute(
        "DELETE FROM snapshots WHERE seq NOT IN"
        f" (SELECT seq FROM snapshots ORDER BY seq DESC LIMIT {_SNAPSHOTS_KEPT})"
    )


def _find_key(data: Path, settings: JournalSettings) -> Ed25519PrivateKey:
    """A key that the site names must be usable. The gateway's own is replaced if it is not."""
    path = keys.key_path(data, settings)
    if settings.key is not None:
        return keys.load_key(path)
    if path.exists():
        try:
            return keys.load_key(path)
        except Damaged:
            database.set_aside(path)
    return Ed25519PrivateKey.generate()
