"""Reads the files that hold the journal's closed periods. docs/years.md gives their format.

The journal lists each one's signed manifest, which has the hash of its index, which has the hash of
each block of events. So whatever is read from a file has been checked.
"""

import os
import re
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

import orjson

from ccgd.errors import InputError, failed
from ccgd.gateway.journal import checkpoint, database, keys
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, Row, link
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import ARCHIVE
from ccgd.tables.times import from_us
from ccgd.words import Phrase

FORMAT, VERSION = "ccgd-archive", 1
MANIFEST, INDEX = "manifest.json", "index.json"
_MALFORMED = (BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError)


class Manifest(NamedTuple):
    site: str | None
    first: int
    last: int
    previous: str
    """The hash of the event before its first."""
    hash: str
    min_us: int
    max_us: int
    moved: tuple[str, ...]
    """The kinds of which the journal no longer has every event."""
    index_sha256: str
    public_key: str

    @property
    def name(self) -> str:
        """The two nodes of a pair may archive the same events to the same folder."""
        days = (f"{from_us(time_us):%Y%m%d}" for time_us in (self.min_us, self.max_us))
        return f"journal-{'-'.join(days)}-{sha256(self.message).hexdigest()[:8]}.zip"

    @property
    def after(self) -> Head:
        return Head(self.first - 1, bytes.fromhex(self.previous))

    @property
    def head(self) -> Head:
        return Head(self.last, bytes.fromhex(self.hash))

    @property
    def message(self) -> bytes:
        return b"ccgd-archive 1\n" + orjson.dumps(self._asdict(), option=orjson.OPT_SORT_KEYS)

    @property
    def contents(self) -> Phrase:
        times = {"min_us": self.min_us, "max_us": self.max_us}
        return Phrase("archive.contents", first=self.first, last=self.last, **times)


class Summary(NamedTuple):
    """Of one block."""

    sha256: str
    min_us: int
    max_us: int
    kinds: list[str]

    @classmethod
    def of(cls, digest: str, rows: list[Row]) -> "Summary":
        times_us = [row[1] for row in rows]
        return cls(digest, min(times_us), max(times_us), sorted({row[2] for row in rows}))


class Absent(InputError):
    """An archive's file is not in its place."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(Phrase("archive.absent", path=path, contents=manifest.contents))
        self.last = manifest.last

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args  # It may cross from a worker process.


@lru_cache(maxsize=1024)
def read_manifest(text: bytes) -> Manifest:
    """Raises Damaged, or InputError if a later version wrote it."""
    try:
        values = orjson.loads(text)
        checkpoint.check_version(Path(MANIFEST), values, VERSION)
        values["moved"] = tuple(values["moved"])
        manifest = Manifest(*(values[name] for name in Manifest._fields))
        signed = bytes.fromhex(manifest.public_key), bytes.fromhex(values["signature"])
        if values["format"] == FORMAT and keys.is_signed(*signed, manifest.message):
            return manifest
    except (*_MALFORMED, AttributeError):
        pass
    raise Damaged(Phrase("archive.manifest_edited"))


def listed(db: sqlite3.Connection) -> list[Manifest]:
    """Oldest first. Together they hold every event up to `archived_to`."""
    if not archived_to(db):
        return []
    head, found = ORIGIN, []
    for last, text in db.execute("SELECT last, manifest FROM archives ORDER BY last").fetchall():
        found.append(manifest := read_manifest(text))
        if manifest.after != head or manifest.last != last:
            raise Damaged(Phrase("archive.list_edited", seq=head.seq + 1))
        head = manifest.head
    return found


def archived_to(db: sqlite3.Connection) -> int:
    if database.version_of(db) < database.REDUCED_VERSION:
        return 0
    return int(db.execute("SELECT coalesce(max(last), 0) FROM archives").fetchone()[0])


def path_of(db: sqlite3.Connection, manifest: Manifest) -> Path:
    return Path(db.execute("PRAGMA database_list").fetchone()[2]).parent / ARCHIVE / manifest.name


class ArchiveFile:
    """Raises Damaged where it is not as it was signed, or another InputError."""

    def __init__(self, path: Path, expected: Manifest | None = None) -> None:
        self.path = path
        with self._reading():
            self._zip = ZipFile(path)
            self.manifest = read_manifest(self._zip.read(MANIFEST))
            if expected and self.manifest != expected:
                raise Damaged(Phrase("archive.another", name=self.manifest.name))
            index = orjson.loads(self._checked(INDEX, self.manifest.index_sha256))
            summaries = (Summary(*each) for each in index["blocks"])
            self.blocks = dict(enumerate(summaries, self.manifest.first // BLOCK))
            self.kept: list[int] = index["kept"]

    def packed(self, block: int) -> bytes:
        with self._reading():
            return self._checked(f"{block}.json", self.blocks[block].sha256)

    def rows(self, first: int, last: int) -> Iterator[Row]:
        for block in range(first // BLOCK, last // BLOCK + 1):
            yield from (row for row in self.block(block)[0] if first <= row[0] <= last)

    def block(self, block: int) -> tuple[list[Row], list[checkpoint.Checkpoint]]:
        """Hashes do not compress, so they are worked out again."""
        packed = self.packed(block)
        with self._reading():
            stored, rows = orjson.loads(packed), list[Any]()
            digest = bytes.fromhex(stored["previous"])
            for values in stored["events"]:
                rows.append((*values, digest := link(digest, *values)))
            return rows, list(map(checkpoint.from_json, stored["signatures"]))

    def _checked(self, name: str, expected: str) -> bytes:
        content = self._zip.read(name)
        if sha256(content).hexdigest() != expected:
            raise Damaged(Phrase("archive.edited"))
        return content

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise type(error)(Phrase("common.at", place=self.path, cause=error)) from None
        except (*_MALFORMED, OSError) as error:
            if isinstance(error, OSError) and not os.access(self.path, os.R_OK):
                raise failed(self.path, error) from None
            cause = Phrase("archive.edited")
            raise Damaged(Phrase("common.at", place=self.path, cause=cause)) from None


def is_archive(path: Path) -> bool:
    """Whether a file is meant as an archive, sound or not."""
    with suppress(OSError), path.open("rb") as file:
        return path.suffix == ".zip" or bool(re.match(rb"(?s)PK.{28}\d+\.json", file.read(64)))
    return False


def file_of(db: sqlite3.Connection, manifest: Manifest) -> ArchiveFile:
    """Raises Absent too."""
    path = path_of(db, manifest)
    try:
        found = path.stat()
    except OSError:
        raise Absent(path, manifest) from None
    # A forked process must not share the place in the file.
    return _opened(path, manifest, found.st_ctime_ns, found.st_size, os.getpid())


@lru_cache(maxsize=16)
def _opened(path: Path, manifest: Manifest, *_state: int) -> ArchiveFile:
    return ArchiveFile(path, manifest)
