"""Finds events in an archive, by unpacking its blocks into a table like the journal's."""

import os
import sqlite3
import threading
from collections.abc import Collection, Iterator
from contextlib import closing, nullcontext
from functools import lru_cache
from typing import Any

import orjson

from ccgd.gateway.journal import archives
from ccgd.gateway.journal.archives import Manifest, Summary
from ccgd.gateway.journal.chain import COLUMNS, Row
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import SCHEMA

_ADD = "INSERT INTO events VALUES (?,?,?,?,?,?,?,x'')"


def search(
    db: sqlite3.Connection,
    manifest: Manifest,
    where: str,
    filters: dict[str, Any],
    kinds: Collection[str],
    first: int,
    last: int,
    newest_first: bool,
) -> Iterator[Row]:
    """The rows that meet `where`, without their hashes. A file that has none is not opened."""

    def is_in_period(it: Manifest | Summary) -> bool:
        start_us, end_us = filters["start_us"], filters["end_us"]
        is_earlier = start_us is not None and it.max_us < start_us
        return not is_earlier and (end_us is None or it.min_us < end_us)

    if not is_in_period(manifest):
        return
    file = archives.file_of(db, manifest)
    is_shared = filters["plant"] is not None
    order = "DESC" if newest_first else ""
    query = f"SELECT {COLUMNS} FROM events WHERE seq BETWEEN :low AND :high {where}"
    query += f" ORDER BY seq {order}"
    if is_shared:
        table, unpacked = _shared(tuple(archives.listed(db)), os.getpid(), threading.get_ident())
    else:
        table, unpacked = _table(), set()
    with nullcontext() if is_shared else closing(table):
        for block in range(first // BLOCK, last // BLOCK + 1)[:: -1 if newest_first else 1]:
            summary = file.blocks[block]
            if not is_in_period(summary) or (kinds and set(kinds).isdisjoint(summary.kinds)):
                continue
            if summary.sha256 not in unpacked:
                events = orjson.loads(file.packed(block))["events"]
                with table:
                    if not is_shared:
                        table.execute("DELETE FROM events")
                    table.executemany(_ADD, events)
                unpacked.add(summary.sha256)
            place = {"low": max(first, block * BLOCK), "high": min(last, (block + 1) * BLOCK - 1)}
            yield from table.execute(query, filters | place).fetchall()


def _table() -> sqlite3.Connection:
    from ccgd.gateway.journal.searching import add_functions  # A start has no use for it.

    table = sqlite3.connect("", check_same_thread=False)  # A temporary file, if it outgrows memory.
    table.executescript(SCHEMA)
    add_functions(table)
    return table


@lru_cache(maxsize=1)
def _shared(*_archives_and_thread: object) -> tuple[sqlite3.Connection, set[str]]:
    """A report asks for one plant after another, and each has events in nearly every block."""
    table = _table()
    table.execute("CREATE INDEX by_plant ON events (plant, seq)")
    return table, set()
