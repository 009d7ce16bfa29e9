"""A node's journal, as its member needs it."""

import asyncio
import sqlite3
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import orjson
import structlog

from ccgd.errors import InputError
from ccgd.gateway.cluster import memory
from ccgd.gateway.cluster.ports import MOST_ROWS, NoAnswer, Split
from ccgd.gateway.core.replaying import fold, replay
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind
from ccgd.gateway.journal import database, reader, splitting
from ccgd.gateway.journal.archives import Absent
from ccgd.gateway.journal.backlog import CAPACITY
from ccgd.gateway.journal.chain import ORIGIN, Head, Row
from ccgd.gateway.journal.layout import JOURNAL
from ccgd.gateway.journal.recovery import SNAPSHOT_EVERY
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.site.storage import JournalSettings

T = TypeVar("T")

_log = structlog.get_logger()


def _rows(db: sqlite3.Connection, after: int) -> list[Row]:
    return list(islice(reader.read_rows(db, after + 1), MOST_ROWS))


class DiskFault(NoAnswer):
    """The member tries again, as it does when etcd fails."""


class StoredRecord:
    """What is on the disk, read on a thread of its own."""

    def __init__(self, data: Path) -> None:
        self.data = data
        self.standing = Standing()
        self.splits = [Split(*each) for each in splitting.waiting(data)]
        self._head, self._absent = ORIGIN, 0
        self._thread = ThreadPoolExecutor(1, "record")
        self._reading = ExitStack()
        self._db: sqlite3.Connection | None = None

    @property
    def head(self) -> Head:
        return self._head

    async def find_head(self) -> None:
        query = "SELECT seq, hash FROM events ORDER BY seq DESC LIMIT 1"
        found = await self._apart(self._read, lambda db: db.execute(query).fetchone())
        self._head = Head(*found) if found else ORIGIN

    async def hash_at(self, seq: int) -> bytes | None:
        if seq >= self.head.seq:
            return self.head.hash if seq == self.head.seq else None
        await self._reach(seq)
        return await self._apart(self._read, lambda db: reader.hash_at(db, seq))

    async def rows(self, after: int, split: Split | None = None) -> list[Row]:
        if split:
            return await self._apart(self._split_rows, split, after)
        return await self._apart(self._read, lambda db: _rows(db, after)) or []

    async def append(self, rows: Sequence[Row]) -> None:
        raise DiskFault("the journal is open only for reading")

    async def set_aside(self, after: int, was_logged: bool) -> None:
        raise DiskFault("the journal is open only for reading")

    async def close_split(self, split: Split) -> None:
        kept = splitting.file_of(self.data, split.name, splitting.KEPT)
        await self._apart(splitting.file_of(self.data, split.name).replace, kept)
        self.splits.remove(split)

    async def _reach(self, seq: int) -> None:
        """Have this event on the disk."""

    async def _apart(self, work: Callable[..., T], *arguments: Any) -> T:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)
        except (InputError, sqlite3.Error, OSError) as error:
            self._thread.submit(self._stop_reading)
            raise DiskFault(str(error)) from None

    def _read(self, read: Callable[[sqlite3.Connection], T]) -> T | None:
        """None if it is in an archive that is elsewhere: the node that needs it stays behind."""
        if self._db is None:
            self._db = self._reading.enter_context(database.reading(self.data / JOURNAL))
        try:
            return read(self._db)
        except Absent as error:
            if error.last != self._absent:
                _log.warning("the other node may need an archive", reason=str(error))
            self._absent = error.last
            return None

    def _split_rows(self, split: Split, after: int) -> list[Row]:
        with database.reading(splitting.file_of(self.data, split.name)) as db:
            return _rows(db, after)

    def _stop_reading(self) -> None:
        self._db = None
        self._reading.close()


class NodeRecord(StoredRecord):
    """It keeps the journal open from one role to the next. Raises InputError."""

    def __init__(self, data: Path, settings: JournalSettings, node: str) -> None:
        self._settings, self._node = settings, node
        self.journal, standing, self.replayed = self._open(data)
        super().__init__(data)
        self.standing, self._head = standing, self.journal.head
        self.is_active = False
        self.has_changed = False
        """Since this process opened it."""
        self.site_changes = 0

    @property
    def head(self) -> Head:
        return self.journal.head if self.is_active else self._head

    async def activate(self) -> None:
        await self.journal.flush()
        self.is_active = True

    async def deactivate(self) -> bool:
        """False while events of its own wait for the disk: it cannot tell where its chain ends."""
        if await self.journal.flush(sign=True):
            self.is_active, self._head, self.replayed = False, self.journal.head, 0
        return not self.is_active

    async def append(self, rows: Sequence[Row]) -> None:
        if len(rows) + self.journal.waiting > CAPACITY // 2 and not await self.journal.flush():
            return  # A full backlog drops events, which would break the chain.
        self.journal.copy(row[1:7] for row in rows)
        for _, time_us, kind, plant, _, _, fields, _ in rows:
            fold(self.standing, kind, plant, time_us, orjson.loads(fields))
            self.site_changes += kind == Kind.SITE_LOADED
        self._head, self.has_changed = Head(rows[-1][0], rows[-1][7]), True
        self.replayed += len(rows)
        if self.replayed >= SNAPSHOT_EVERY:
            self.replayed = 0
            self.journal.snapshot(self.standing.dump())

    async def set_aside(self, after: int, was_logged: bool) -> None:
        if not await self.journal.flush(sign=True):
            raise DiskFault(self.journal.problem)
        _log.warning("events set aside for the active node", count=self._head.seq - after)
        await asyncio.shield(self._apart(self._split_off, after, was_logged))

    def close(self) -> bool:
        """False if any event is lost."""
        self._thread.submit(self._stop_reading)
        self._thread.shutdown()
        return self.journal.close()

    def _open(self, data: Path) -> tuple[Journal, Standing, int]:
        journal = Journal(data, self._settings, self._node)
        try:
            return journal, *replay(journal.recovered.snapshot, journal.recovered.events)
        except BaseException:
            journal.close()
            raise

    def _split_off(self, after: int, was_logged: bool) -> None:
        self._stop_reading()
        self.journal.close()
        try:
            splitting.split_off(self.data, after, memory.published(self.data), was_logged)
        finally:
            self.journal, self.standing, self.replayed = self._open(self.data)
            self._head, self.has_changed = self.journal.head, True
            self.site_changes += 1
            with suppress(InputError):
                self.splits = [Split(*each) for each in splitting.waiting(self.data)]

    async def _reach(self, seq: int) -> None:
        if self.journal.seq < seq and not await self.journal.flush():
            raise DiskFault(self.journal.problem)
