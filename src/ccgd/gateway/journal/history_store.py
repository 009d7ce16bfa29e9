"""The history's files, as its thread uses them. Everything here may block or fail."""

import shutil
import sqlite3
import zlib
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import structlog

from ccgd.errors import InputError
from ccgd.gateway.journal import database
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.samples import (
    DAY_US,
    SAMPLE,
    SCHEMA,
    compress,
    day_file,
    day_files,
    exclusively,
    old_before_us,
)
from ccgd.gateway.site.storage import HistorySettings
from ccgd.to_json import to_json
from ccgd.utc import now_us
from ccgd.words import Phrase

_CHUNK_BYTES = 2048 * SAMPLE.size
_PIECES_PER_CHUNK = 256
# Groups fill up together. Making all their chunks at once would hold up the journal's disk.
_WRITES_PER_ROUND = 12
_ADD_PIECE = "INSERT INTO pieces VALUES (?,?,?,?,?)"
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


class _Tail(NamedTuple):
    """A group's samples that are in no chunk yet, and the rows of `pieces` that hold them."""

    samples: bytes = b""
    pieces: tuple[int | None, ...] = ()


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
        self._tails: dict[int, _Tail] = {}

    def write(self, delivery: Delivery) -> None:
        """All or nothing. After any fault but SpanLost, the same delivery may be tried again."""
        path = day_file(self._folder, delivery.start_us)
        self._folder.mkdir(exist_ok=True)
        if delivery.span != self._span:
            self.close()
            self._span, self._row, self._named = delivery.span, None, 0
            self._tails = {}
        if self._row is not None and not (path.exists() and path.stat().st_ino == self._inode):
            raise SpanLost(f"{path.name} was removed")
        if shutil.disk_usage(self._folder).free < self._settings.min_free_mb * 1e6:
            raise InputError(Phrase("journal.disk_low", mb=self._settings.min_free_mb))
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
            self.close(finished=True)

    def remove_expired(self) -> None:
        oldest_us = old_before_us(self._folder, self._settings.retention_days, now_us())
        for day_us, path in day_files(self._folder, "????-??-??*.db*"):
            if day_us + DAY_US <= oldest_us:
                path.unlink(missing_ok=True)

    def close(self, finished: bool = False) -> None:
        if self._db:
            # A finished day needs no WAL, whose index each reader would leave behind.
            with suppress(sqlite3.Error), closing(self._db) as db:
                if finished:
                    db.execute("PRAGMA journal_mode = DELETE")
            self._db = None

    def _open(self, path: Path) -> sqlite3.Connection:
        if self._db is None:
            if not path.exists():
                database.create(path, SCHEMA)
            with exclusively(self._folder):
                self._inode = path.stat().st_ino
                self._db = database.open_to_write(path, _PRAGMAS)
        return self._db

    def _commit(self, db: sqlite3.Connection, delivery: Delivery) -> None:
        # A copy, which counts only once the commit has worked.
        tails = dict(self._tails)
        with database.transaction(db):
            span = (self._row, delivery.start_us, delivery.end_us)
            row = db.execute("INSERT OR REPLACE INTO spans VALUES (?,?,?)", span).lastrowid
            if len(delivery.names) != self._named:
                names = zlib.compress(to_json(delivery.names))
                db.execute("INSERT OR REPLACE INTO names VALUES (?,?)", (row, names))
            (_end_tails if delivery.last else _extend_tails)(db, row, delivery, tails)
        self._row, self._named, self._tails = row, len(delivery.names), tails


def _extend_tails(
    db: sqlite3.Connection, span: int | None, delivery: Delivery, tails: dict[int, _Tail]
) -> None:
    chunks = 0
    for group, fresh in enumerate(delivery.groups):
        if not fresh:
            continue
        samples, pieces = tails.pop(group, _Tail())
        samples += fresh
        full = len(samples) >= _CHUNK_BYTES or len(pieces) >= _PIECES_PER_CHUNK
        has_turn = chunks <= len(delivery.groups) // _WRITES_PER_ROUND
        if (full and has_turn) or len(samples) >= 2 * _CHUNK_BYTES:
            chunks += 1
            db.execute(
                "DELETE FROM pieces WHERE rowid IN (SELECT value FROM json_each(?))",
                (to_json(pieces).decode(),),
            )
            chunk = (span, group, delivery.end_us, compress(samples))
            db.execute("INSERT INTO chunks VALUES (?,?,?,?)", chunk)
        else:
            piece = (span, group, group, delivery.end_us, compress(fresh))
            tails[group] = _Tail(samples, (*pieces, db.execute(_ADD_PIECE, piece).lastrowid))


def _end_tails(
    db: sqlite3.Connection, span: int | None, delivery: Delivery, tails: dict[int, _Tail]
) -> None:
    db.execute("DELETE FROM pieces WHERE span = ?", (span,))
    first, bundle = 0, bytearray()
    for group, fresh in enumerate(delivery.groups):
        bundle += tails.pop(group, _Tail()).samples + fresh
        if len(bundle) >= _CHUNK_BYTES or (bundle and group == len(delivery.groups) - 1):
            db.execute(_ADD_PIECE, (span, first, group, delivery.end_us, compress(bundle)))
            first, bundle = group + 1, bytearray()
