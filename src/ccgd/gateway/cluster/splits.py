"""Brings into the one record what a node did while the record went on without it.

The node offers its events a part at a time, and the active node appends them. The fold of the
record says how far that has gone, so a crash on either side repeats nothing.
"""

from typing import NamedTuple

import orjson

from ccgd.gateway import events as ev
from ccgd.gateway.cluster.log import has_gone_back, pack, unpack
from ccgd.gateway.cluster.ports import Record, Split
from ccgd.gateway.core.adoption import Parted
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind, read_body
from ccgd.gateway.events.pair import SPLIT
from ccgd.gateway.journal.backlog import Entry
from ccgd.gateway.journal.chain import Row

_LARGEST_BYTES = 500_000
_EVIDENCE = ("order_", "plant_", "centre_", "role_", "test_mode_", "state_", "peer_", "note")
"""These keep their kind. The rest say what one run went by, and would mislead a report."""
_DECISIVE = (
    *(ev.OrderReceived, ev.Progress, ev.RoleClaimed, ev.RoleChanged, ev.CutBegan, ev.OrderAdopted),
    *(ev.ParticipationEntered, ev.DeclarationEntered, ev.DeclarationWithdrawn),
)


def taken(standing: Standing, node: str, split: Split) -> int | None:
    """The last of its events that the record has, or None once it has them all."""
    name, seq = standing.splits.get(node, (None, 0))
    return seq if name == split.name else split.after


class Offer(NamedTuple):
    node: str
    split: Split
    after: int
    entries: list[Entry]
    parted: Parted | None
    """With the last part: what the whole split comes to."""

    def encoded(self) -> bytes:
        parted = self.parted and self.parted.plain()
        return pack([self.node, tuple(self.split), self.after, self.entries, parted])

    @classmethod
    def read(cls, packed: bytes) -> "Offer":
        node, split, after, entries, parted = unpack(packed)
        parted = parted and Parted.of_plain(parted)
        return cls(node, Split(*split), after, list(map(tuple, entries)), parted)

    def is_next(self, standing: Standing) -> bool:
        return self.after == taken(standing, self.node, self.split)


async def offer(record: Record, node: str, split: Split, after: int) -> bytes:
    """The events go first, and then what they come to."""
    seq, rows = after, list[Row]()
    was_logged: bool | None = split.was_logged or None
    while not rows and (read := await record.rows(seq, split)):
        # Until those of another split have been logged, their own node still offers them.
        rows = [row for row in read if SPLIT not in orjson.loads(row[6])]
        if was_logged is None and len(rows) < len(read):
            was_logged = await has_gone_back(record, split.after)
        rows = read if was_logged else rows
        seq = read[-1][0]
    if not rows:
        return Offer(node, split, after, [], await _outcome(record, node, split)).encoded()
    while True:
        packed = Offer(node, split, after, [_entry(node, split, r) for r in rows], None).encoded()
        if len(packed) <= _LARGEST_BYTES or len(rows) == 1:
            return packed
        rows = rows[: len(rows) // 2]


def _entry(node: str, split: Split, row: Row) -> Entry:
    seq, time_us, kind, plant, source, error_ms, stored, _ = row
    fields = orjson.loads(stored)
    if not kind.startswith((*_EVIDENCE, Kind.SPLIT_EVENT)) or kind == Kind.ORDER_ADOPTED:
        kind, fields = Kind.SPLIT_EVENT.value, {"was": kind} | fields
    origin = {"node": node, "name": split.name, "seq": seq}
    fields[SPLIT] = origin | ({"published": True} if seq <= split.published else {})
    return time_us, kind, plant, source, error_ms, orjson.dumps(fields).decode()


async def _outcome(record: Record, node: str, split: Split) -> Parted:
    parted, after = Parted(node, split.name), split.after
    while rows := await record.rows(after, split):
        after = rows[-1][0]
        for _, time_us, kind, plant, _, _, stored, _ in rows:
            if SPLIT not in (fields := orjson.loads(stored)):
                body = read_body(kind, fields)
                parted.note(body if isinstance(body, _DECISIVE) else None, plant, time_us)
    return parted
