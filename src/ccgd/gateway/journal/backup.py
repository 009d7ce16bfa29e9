"""Copies a data folder, while a gateway may be writing to it."""

import re
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from ccgd.errors import InputError, failed
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.database import reading, sync, wal_of
from ccgd.gateway.journal.layout import ARCHIVE, JOURNAL, PID
from ccgd.gateway.journal.reader import last_seq
from ccgd.words import Phrase

_LIVE_DATABASE = re.compile(rf"{re.escape(JOURNAL)}|\d{{4}}-\d\d-\d\d(\.copy)?\.db")
_TRANSIENT = re.compile(rf"({_LIVE_DATABASE.pattern})-(wal|shm)|.*\.new|{re.escape(PID)}")


def back_up(data: Path, target: Path) -> None:
    """Copy into a new or empty folder. If that fails, nothing is left there. Raises InputError."""
    with suppress(Damaged):  # all the more reason to keep a copy
        last_seq(data)
    try:
        if target.resolve().is_relative_to(data.resolve()):
            raise InputError(Phrase("journal.inside_data", target=target))
        if target.exists() and (not target.is_dir() or _contents(target)):
            raise InputError(Phrase("journal.target_exists", target=target))
        target.mkdir(parents=True, exist_ok=True)
        try:
            _copy_folder(data, target)
        except BaseException:
            _empty(target)
            raise
    except OSError as error:
        raise failed(error.filename or target, error) from None


def _contents(folder: Path) -> list[Path]:
    """A mount point also holds the file system's own folder, which only root can read."""
    return [path for path in folder.iterdir() if path.name != "lost+found"]


def _copy_folder(source: Path, target: Path) -> None:
    # The journal comes last, so that it is never behind the copy of its signed head.
    # Only its archives follow, so that none that it lists is left out.
    paths = sorted(_contents(source), key=lambda path: path.name == JOURNAL)
    for path in (*(each for each in paths if each.name != ARCHIVE), source / ARCHIVE):
        copy = target / path.name
        if path.is_dir():
            copy.mkdir()
            _copy_folder(path, copy)
        elif _LIVE_DATABASE.fullmatch(path.name):
            _copy_database(path, copy)
        elif path.is_file() and not _TRANSIENT.fullmatch(path.name):
            _copy_file(path, copy)
    sync(target)


def _copy_database(path: Path, copy: Path) -> None:
    try:
        with reading(path) as db, closing(sqlite3.connect(copy)) as new:
            try:
                db.backup(new)
                # Without a WAL it can be read from a read-only medium.
                new.execute("PRAGMA journal_mode = DELETE")
            except sqlite3.OperationalError as error:
                raise InputError(
                    Phrase("journal.copy_unwritable", copy=copy, error=error)
                ) from None
    except Damaged:
        copy.unlink(missing_ok=True)
        _copy_file(path, copy)
        if wal_of(path).exists():
            _copy_file(wal_of(path), wal_of(copy))


def _copy_file(path: Path, copy: Path) -> None:
    # The mode comes first, so that the private key is never open to others.
    copy.touch(mode=path.stat().st_mode & 0o777 | 0o600, exist_ok=False)
    shutil.copyfile(path, copy)
    sync(copy)


def _empty(folder: Path) -> None:
    for path in _contents(folder):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
