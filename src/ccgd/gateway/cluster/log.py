"""The journal's way from the active node to the standby.

etcd holds the latest events. A node that needs earlier ones asks the active node, also through
etcd. The hash chain shows where two journals part.
"""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import orjson

from ccgd.gateway.cluster.ports import Delete, Etcd, Found, Get, Put, Record, Step, under
from ccgd.gateway.cluster.shared import ANSWERS, HEAD, LOG, View, encode_head
from ccgd.gateway.events import Gap, GatewayStarted, JournalDamaged, read_body
from ccgd.gateway.journal.chain import ORIGIN, Damaged, Head, Row, checked

KEPT_EVENTS = 20_000
"""At most so much of the log stays in etcd, for a standby that is away."""
TRIM_EVERY = 500
_LARGEST_BYTES = 500_000
"""A third of what etcd takes in one request."""
_PACKED_FROM_BYTES = 2_000
_CHUNKS_A_READ = 500
_BEGINNINGS = (GatewayStarted.kind, JournalDamaged.kind)


def pack(value: Any) -> bytes:
    plain = orjson.dumps(value)
    return zlib.compress(plain, 1) if len(plain) >= _PACKED_FROM_BYTES else plain


def unpack(packed: bytes) -> Any:
    """Raises ValueError."""
    try:
        return orjson.loads(packed if packed[:1] in (b"[", b"{") else zlib.decompress(packed))
    except zlib.error as error:
        raise ValueError(error) from None


class Chunk(NamedTuple):
    after: Head
    rows: Sequence[Row]

    @property
    def head(self) -> Head:
        return Head(self.rows[-1][0], self.rows[-1][7]) if self.rows else self.after

    def fitted(self) -> tuple["Chunk", bytes]:
        """As much of it as etcd takes at once, and its bytes."""
        rows = [(*row[:7], row[7].hex()) for row in self.rows]
        packed = pack([self.after.seq, self.after.hash.hex(), rows])
        if len(packed) <= _LARGEST_BYTES or len(rows) == 1:
            return self, packed
        return Chunk(self.after, self.rows[: len(rows) // 2]).fitted()

    @classmethod
    def read(cls, packed: bytes) -> "Chunk":
        """Raises Damaged or ValueError."""
        seq, digest, listed = unpack(packed)
        after = Head(seq, bytes.fromhex(digest))
        rows: Any = ((*row[:7], bytes.fromhex(row[7])) for row in listed)
        return cls(after, list(checked(rows, after)))


def _key(seq: int) -> str:
    return f"{LOG}{seq:016d}"


def appending(chunk: Chunk, copied: int) -> tuple[Head, list[Step]]:
    """The head that the log will have, and the steps to it. The standby has `copied` events."""
    chunk, packed = chunk.fitted()
    head = chunk.head
    steps: list[Step] = [Put(_key(head.seq), packed), Put(HEAD, encode_head(head))]
    # Its last ones may not have reached its disk.
    first = max(head.seq - KEPT_EVENTS, copied - TRIM_EVERY)
    if first > 0 and head.seq // TRIM_EVERY > chunk.after.seq // TRIM_EVERY:
        steps.append(Delete(LOG, _key(first)))
    return head, steps


def beginning_at(head: Head) -> list[Step]:
    return [Delete(*under(LOG)), Put(HEAD, encode_head(head))]


async def holds(record: Record, head: Head) -> bool:
    return head == ORIGIN or await record.hash_at(head.seq) == head.hash


async def answer(record: Record, wants: Sequence[tuple[int, str]], logged: Head) -> bytes:
    """The events after the latest that the two journals share, as far as the log has gone."""
    after = ORIGIN
    for seq, digest in wants:
        if seq <= logged.seq and await holds(record, sample := Head(seq, bytes.fromhex(digest))):
            after = sample
            break
    rows = [row for row in await record.rows(after.seq) if row[0] <= logged.seq]
    return Chunk(after, rows).fitted()[1]


def _began_behind(row: Row) -> bool:
    """Whether it is the first event of a node that took over without the whole log."""
    body = read_body(row[2], orjson.loads(row[6]))
    gap = body.gap if isinstance(body, GatewayStarted) else None
    return isinstance(body, JournalDamaged) or gap in (Gap.RESTORED, Gap.EMPTY)


async def has_gone_back(record: Record, after: int) -> bool:
    """Whether any node has taken over without the whole log since this event."""
    while rows := await record.rows(after):
        if any(_began_behind(row) for row in rows if row[2] in _BEGINNINGS):
            return True
        after = rows[-1][0]
    return False


class Follower:
    def __init__(self, node: str, etcd: Etcd, record: Record) -> None:
        self.wants: tuple[tuple[int, str], ...] = ()
        self._node, self._etcd, self._record = node, etcd, record
        self._searched: object = None
        self._shared = ORIGIN
        """The latest event that an answer has shown to be in both journals."""

    async def follow(self, view: View) -> bool:
        """Take what there is. True once the journal holds the whole log. Raises NoAnswer."""
        logged, record = view.head or ORIGIN, self._record
        if not await holds(record, logged):
            await self._read_log(min(record.head.seq, logged.seq - 1), logged)
        if not await holds(record, logged) and self._searched != view.term:
            self._searched = view.term  # The journals may part before its head.
            await self._read_log(0, logged)
        if await holds(record, logged):
            self.wants, self._searched, self._shared = (), None, ORIGIN
            return True
        if self.wants:
            key = ANSWERS + self._node
            found = await self._etcd.txn({}, Get(key), Delete(key))
            for chunk in map(Chunk.read, (found or {}).values()):
                if await self._take(chunk):
                    self._shared = chunk.head
        self.wants = await self._samples()
        return False

    async def _read_log(self, after: int, logged: Head) -> None:
        end, limit = _key(logged.seq + 1), 1  # The first shows whether the rest are of any use.
        if logged.seq - after < _CHUNKS_A_READ:
            limit = _CHUNKS_A_READ
        while after < logged.seq:
            found: Found = await self._etcd.txn({}, Get(_key(after + 1), end, limit)) or {}
            for packed in found.values():
                try:
                    chunk = Chunk.read(packed)
                except (Damaged, ValueError, TypeError):
                    return  # The active node has it, and is asked.
                if not await self._take(chunk):
                    return
                after, limit = chunk.head.seq, _CHUNKS_A_READ
            if not found:
                return

    async def _take(self, chunk: Chunk) -> bool:
        record = self._record
        if not await holds(record, chunk.after):
            return False
        rows = [row for row in chunk.rows if row[0] <= record.head.seq]
        if rows and not await holds(record, Head(rows[-1][0], rows[-1][7])):
            own = await record.rows(chunk.after.seq)
            pairs = zip(rows, own, strict=False)
            parting = next((theirs for theirs, ours in pairs if theirs[7] != ours[7]), None)
            if parting is None:
                return False
            await record.set_aside(parting[0] - 1, _began_behind(parting))
        if fresh := [row for row in chunk.rows if row[0] > record.head.seq]:
            await record.append(fresh)
        return True

    async def _samples(self) -> tuple[tuple[int, str], ...]:
        """Ever further apart, back to what is known to be shared."""
        record, shared, samples, step = self._record, self._shared, [], 1
        seq = record.head.seq
        while seq > shared.seq:
            samples.append((seq, (await record.hash_at(seq) or b"").hex()))
            seq, step = seq - step, step * 4
        return (*samples, (shared.seq, shared.hash.hex()))
