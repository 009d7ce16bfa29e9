"""Opens the SQLite files of the journal and the history."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from ccgd.errors import InputError, failed
from ccgd.gateway.journal.chain import Damaged
from ccgd.words import Phrase

FORMAT_VERSION = 1
"""Of both kinds of file, in SQLite's `user_version`."""
REDUCED_VERSION = 2
"""Of a journal with archives, and of a thinned day, which an earlier release would misread."""
_READ_PATIENCE_S = 1.0
_WRITE_PATIENCE_S = 0.1
# ERROR is what a missing table or column gives.
_DAMAGE = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR}


def is_damage(error: Exception) -> bool:
    """Whether the fault is in the file, rather than a lock, a full disk or a permission."""
    code: int = getattr(error, "sqlite_errorcode", 0)
    return isinstance(error, Damaged) or code & 0xFF in _DAMAGE


def wal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def size_of(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def sync(path: Path) -> None:
    """Make a folder durable, or a file that SQLite does not have open in this process."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def create(path: Path, schema: str) -> None:
    """Make a database in one step, so that a crash leaves nothing that looks like damage."""
    draft = path.with_name(f"{path.name}.new")
    draft.unlink(missing_ok=True)
    with closing(sqlite3.connect(draft, isolation_level=None)) as db:
        db.executescript(
            f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {schema};"
            f"PRAGMA user_version = {FORMAT_VERSION}; PRAGMA journal_mode = WAL"
        )
    sync(draft)
    draft.replace(path)
    sync(path.parent)


def open_to_write(path: Path, pragmas: str) -> sqlite3.Connection:
    return _connect(path, "mode=rw", _WRITE_PATIENCE_S, f"PRAGMA journal_mode = WAL; {pragmas}")


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    db.execute("BEGIN IMMEDIATE")
    with db:
        yield


@contextmanager
def reading(path: Path, despite_lock: bool = False) -> Iterator[sqlite3.Connection]:
    """A connection that changes nothing. Faults come out as Damaged or another InputError."""
    try:
        # SQLite would take an empty file for a new database, and delete the WAL beside it.
        if path.stat().st_size == 0:
            raise Damaged(Phrase("journal.empty"))
        with closing(_open_to_read(path, despite_lock)) as db:
            # Text that is not UTF-8 must reach the chain's check, which names the event.
            db.text_factory = lambda raw: raw.decode(errors="surrogateescape")
            yield db
    except Damaged as error:
        raise Damaged(Phrase("common.at", place=path, cause=error)) from None
    except sqlite3.Error as error:
        if is_damage(error):
            raise Damaged(Phrase("journal.damaged_at", path=path, error=error)) from None
        raise InputError(Phrase("journal.unreadable", path=path, error=error)) from None
    except UnicodeEncodeError as error:
        raise InputError(Phrase("journal.not_utf8", text=error.object)) from None
    except OSError as error:
        raise failed(error.filename or path, error) from None


def _open_to_read(path: Path, despite_lock: bool) -> sqlite3.Connection:
    try:
        return _connect(path, "mode=ro", _READ_PATIENCE_S)
    except sqlite3.OperationalError as error:
        locked = error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
        if is_damage(error) or (locked and not despite_lock):
            raise
    # A read-only or full disk has no room for the WAL's shared index, so do without it.
    if size_of(wal_of(path)) == 0:
        return _connect(path, "immutable=1", 0)
    return _connect(path, "mode=ro&vfs=unix-none", 0, first="PRAGMA locking_mode = EXCLUSIVE")


def _connect(
    path: Path, options: str, patience_s: float, pragmas: str = "", first: str = ""
) -> sqlite3.Connection:
    db = sqlite3.connect(
        f"{path.absolute().as_uri()}?{options}",
        timeout=patience_s,
        uri=True,
        isolation_level=None,
        check_same_thread=False,
        cached_statements=16,
    )
    try:
        db.executescript(first)
        if (version := version_of(db)) > REDUCED_VERSION:
            raise InputError(Phrase("journal.newer_format", path=path, version=version))
        if version < 1:
            raise Damaged(Phrase("journal.foreign_file"))
        db.executescript(pragmas)
    except BaseException:
        db.close()
        raise
    return db


def version_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def used_bytes(db: sqlite3.Connection) -> int:
    query = (
        "SELECT (page_count - freelist_count) * page_size"
        " FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
    )
    return int(db.execute(query).fetchone()[0])


def set_aside(path: Path) -> Path:
    """Rename a damaged file, with its WAL if it has one, to a name that was never used."""
    stamp = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    stems = (f"{path.stem}-damaged-{stamp}-{attempt}" for attempt in count(1))
    kept = path.with_stem(next(stem for stem in stems if not any(path.parent.glob(f"{stem}.*"))))
    # The file goes first: without its WAL it could pass for a sound one that ends earlier.
    for old, new in ((path, kept), (wal_of(path), wal_of(kept))):
        if old.exists():
            old.rename(new)
    path.with_name(f"{path.name}-shm").unlink(missing_ok=True)
    return kept
