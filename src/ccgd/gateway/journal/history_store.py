"""The history's files, as its thread uses them. Everything here may block or fail."""

import shutil
import sqlite3
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import orjson
import structlog

from ccgd.adapters.vocabulary import now_us
from ccgd.errors import InputError
from ccgd.gateway.journal import database
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.samples import DAY_US, SAMPLE, SCHEMA, compress, day_file, day_files
from ccgd.gateway.site.storage import HistorySettings

_CHUNK_BYTES = 2048 * SAMPLE.size
# Groups fill up together. Making all their chunks at once would hold up the journal's disk.
_CHUNKS_PER_WRITE = 32
# A power cut may cost the last writes, which then read as not covered.
_PRAGMAS = "PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 1048576"

log = structlog.get_logger()


class Delivery(NamedTuple):
    """What a span has gathered since its last delivery."""

    span: int
    """Tells this run's spans apart."""
    start_us: int
    end_us: int
    names: Sequence[tuple[str, str]]
    groups: Sequence[bytearray]
    last: bool


class SpanLost(Exception):
    """The file with the span's earlier samples is gone, so the span cannot go on."""


class HistoryStore:
    def __init__(self, folder: Path, settings: HistorySettings) -> None:
        self._folder = folder
        self._settings = settings
        self._db: sqlite3.Connection | None = None
        self._span: int | None = None
        self._row: int | None = None
        self._inode = 0
        self._named = 0
        self._unchunked: dict[int, bytes] = {}
        self._pieces: dict[int, list[int]] = {}

    def write(self, delivery: Delivery) -> None:
        """All or nothing. After any fault but SpanLost, the same delivery may be tried again."""
        path = day_file(self._folder, delivery.start_us)
        self._folder.mkdir(exist_ok=True)
        if delivery.span != self._span:
            self.close()
            self._span, self._row, self._named = delivery.span, None, 0
            self._unchunked, self._pieces = {}, {}
        if self._row is not None and not (path.exists() and path.stat().st_ino == self._inode):
            raise SpanLost(f"{path.name} was removed")
        if shutil.disk_usage(self._folder).free < self._settings.min_free_mb * 1e6:
            raise InputError(f"under {self._settings.min_free_mb:g} MB of the disk is free")
        try:
            self._commit(self._open(path), delivery)
        except (sqlite3.Error, Damaged) as error:
            if not database.is_damage(error):
                raise
            self.close()
            kept = database.set_aside(path)
            log.error("damaged history set aside", kept_as=kept.name, reason=str(error))
            if self._row is not None:
                raise SpanLost(f"{path.name} was damaged") from None
            self._commit(self._open(path), delivery)
        if delivery.last:
            self.close()

    def remove_expired(self) -> None:
        oldest_us = now_us() - self._settings.retention_days * DAY_US
        for day_us, path in day_files(self._folder, "????-??-??*.db*"):
            if day_us + DAY_US <= oldest_us:
                path.unlink(missing_ok=True)

    def close(self) -> None:
        if self._db:
            with suppress(sqlite3.Error):
                self._db.close()
            self._db = None

    def _open(self, path: Path) -> sqlite3.Connection:
        if self._db is None:
            if not path.exists():
                database.create(path, SCHEMA)
            self._inode = path.stat().st_ino
            self._db = database.open_to_write(path, _PRAGMAS)
        return self._db

    def _commit(self, db: sqlite3.Connection, delivery: Delivery) -> None:
        fresh = {group: samples for group, samples in enumerate(delivery.groups) if samples}
        sizes = {
            group: len(self._unchunked.get(group, b"")) + len(fresh.get(group, b""))
            for group in fresh.keys() | self._unchunked.keys()
        }
        full = sorted(sizes, key=sizes.__getitem__, reverse=True)
        if not delivery.last:
            full = [group for group in full[:_CHUNKS_PER_WRITE] if sizes[group] >= _CHUNK_BYTES]
        added = {}
        with database.transaction(db):
            span = (self._row, delivery.start_us, delivery.end_us)
            row = db.execute("INSERT OR REPLACE INTO spans VALUES (?,?,?)", span).lastrowid
            if len(delivery.names) != self._named:
                names = zlib.compress(orjson.dumps(delivery.names))
                db.execute("INSERT OR REPLACE INTO names VALUES (?,?)", (row, names))
            for group in full:
                samples = self._unchunked.get(group, b"") + fresh.pop(group, b"")
                chunk = (row, group, delivery.end_us, compress(samples))
                db.execute("INSERT INTO chunks VALUES (?,?,?,?)", chunk)
            merged = [piece for group in full for piece in self._pieces.get(group, ())]
            db.execute(
                "DELETE FROM pieces WHERE rowid IN (SELECT value FROM json_each(?))",
                (orjson.dumps(merged).decode(),),
            )
            for group, latest in fresh.items():
                piece = (row, group, delivery.end_us, compress(latest))
                added[group] = db.execute("INSERT INTO pieces VALUES (?,?,?,?)", piece).lastrowid
        self._row, self._named = row, len(delivery.names)
        for group in full:
            self._unchunked.pop(group, None)
            self._pieces.pop(group, None)
        for group, latest in fresh.items():
            self._unchunked[group] = self._unchunked.get(group, b"") + latest
            self._pieces.setdefault(group, []).append(added[group] or 0)
