"""Keeps the two nodes' histories alike. Each says through etcd what it has, and gets the rest."""

import asyncio
import math
import secrets
import sqlite3
import time
from base64 import b64decode, b64encode
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.cluster.log import pack, unpack
from ccgd.gateway.cluster.ports import Delete, Etcd, Get, Put, under
from ccgd.gateway.cluster.shared import HISTORY
from ccgd.gateway.journal.history_copy import Copies, Held, Page, Stored
from ccgd.gateway.journal.history_store import HistoryStore
from ccgd.gateway.site.storage import HistorySettings
from ccgd.utc import now_us

DISK_FAULTS = (InputError, sqlite3.Error, OSError)
_HAS, _FOR = f"{HISTORY}has/", f"{HISTORY}for/"
_EXPIRE_EVERY_S = 3600.0
_LISTENING_S = 5.0


class Copier:
    def __init__(self, node: str, folder: Path, settings: HistorySettings, etcd: Etcd) -> None:
        self.is_busy = False
        """A span is coming or going in several pages."""
        self._node, self._etcd = node, etcd
        self._copies, self._store = Copies(folder, settings), HistoryStore(folder, settings)
        self._turn = secrets.token_hex(4)
        self._answered: dict[str, bytes] = {}
        self._answered_s = self._expired_s = -math.inf
        self._is_owing = False

    @property
    def is_awaited(self) -> bool:
        """Whether the other node is taking pages, and lacks some."""
        return self._is_owing and time.monotonic() - self._answered_s < _LISTENING_S

    async def exchange(self) -> None:
        """Raises NoAnswer, or one of DISK_FAULTS."""
        ours, for_us = _HAS + self._node, _FOR + self._node
        found = await self._etcd.txn({}, Get(*under(_HAS)), Get(for_us)) or {}
        self.is_busy = self._is_owing = False
        for key in found.keys() - {ours, for_us}:
            await self._answer(key.removeprefix(_HAS), found[key])
        if for_us in found:
            await self._etcd.txn({}, Delete(for_us))
            self._turn = secrets.token_hex(4)  # So that a page that is lost is sent again.
            page = _read_page(found[for_us])
            self.is_busy |= page.end_us is None
            await asyncio.to_thread(self._copies.keep, page)
        if time.monotonic() - self._expired_s > _EXPIRE_EVERY_S:
            self._expired_s = time.monotonic()
            await asyncio.to_thread(self._store.remove_expired)
        held = await asyncio.to_thread(self._copies.held)
        listed = [(start_us, *each) for start_us, each in sorted(held.items())]
        has = pack([self._turn, self._copies.oldest_us(now_us()), listed])
        if found.get(ours) != has:
            await self._etcd.txn({}, Put(ours, has))

    async def _answer(self, node: str, has: bytes) -> None:
        if self._answered.get(node) == has:
            self._is_owing = True
            return
        _, oldest_us, listed = unpack(has)
        theirs = {start: Held(end, tuple(place), names) for start, end, place, names in listed}
        if page := await asyncio.to_thread(self._copies.page_for, theirs, oldest_us):
            await self._etcd.txn({}, Put(_FOR + node, _packed(page)))
            self._answered[node], self._answered_s = has, time.monotonic()
            self._is_owing, self.is_busy = True, page.end_us is None


def _packed(page: Page) -> bytes:
    rows = [(*row[:4], b64encode(row.samples).decode()) for row in page.rows]
    return pack([*page[:3], b64encode(page.names).decode(), rows])


def _read_page(packed: bytes) -> Page:
    start_us, after, end_us, names, listed = unpack(packed)
    rows = [Stored._make((*row[:4], b64decode(row[4]))) for row in listed]
    return Page(start_us, tuple(after), end_us, b64decode(names), rows)
