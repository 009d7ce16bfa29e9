"""A node's journal in memory, with the real chain."""

import orjson

from ccgd.gateway.cluster.ports import Split
from ccgd.gateway.core.replaying import fold
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.journal.chain import ORIGIN, Head, link

_ROWS_AT_ONCE = 40


class Record:
    def __init__(self):
        self.chain, self.durable = [], 0
        self.splits, self._split_rows = [], {}
        self.standing = Standing()
        self.term = None

    @property
    def head(self):
        return Head(self.durable, self.chain[self.durable - 1][7]) if self.durable else ORIGIN

    def add(self, entry):
        seq, previous = len(self.chain) + 1, self.chain[-1][7] if self.chain else ORIGIN.hash
        self.chain.append((seq, *entry, link(previous, seq, *entry)))

    def commit(self):
        self.durable = len(self.chain)

    def go_back(self, length):
        del self.chain[length:]
        self.durable, self.standing = length, Standing()
        self._fold(self.chain)

    def _fold(self, rows):
        for _, time_us, kind, plant, _, _, fields, _ in rows:
            fold(self.standing, kind, plant, time_us, orjson.loads(fields))

    async def hash_at(self, seq):
        return self.chain[seq - 1][7] if 0 < seq <= self.durable else None

    async def rows(self, after, split=None):
        if split:
            return self._split_rows[split.name][after - split.after :][:_ROWS_AT_ONCE]
        return self.chain[after : min(after + _ROWS_AT_ONCE, self.durable)]

    async def append(self, rows):
        for row in rows:
            self.add(row[1:7])
        assert self.chain[-1] == rows[-1], "the copy does not continue the chain"
        self.commit()
        self._fold(rows)

    async def set_aside(self, after, was_logged):
        rows = self.chain[after:]
        split = Split(rows[0][7].hex()[:8], after, len(self.chain), 0, was_logged)
        self.splits.append(split)
        self._split_rows[split.name] = rows
        self.go_back(after)

    async def close_split(self, split):
        self.splits.remove(split)
