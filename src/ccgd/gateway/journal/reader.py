"""Reads the journal, beside a running gateway or from a copy.

Each block is read in a statement of its own, so a slow consumer never keeps the WAL from being
reused.
"""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from pathlib import Path
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.events import Body
from ccgd.gateway.journal import index
from ccgd.gateway.journal.chain import COLUMNS, Row, to_event
from ccgd.gateway.journal.database import reading
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import JOURNAL
from ccgd.to_json import to_json
from ccgd.words import Phrase

_LOWEST_SEQ, _HIGHEST_SEQ = -(2**63), 2**63 - 1
# For each filter: what an event must meet, and what its block's summary then meets.
_CONDITIONS = {
    "plant": (
        "plant = :plant",
        "EXISTS (SELECT 1 FROM block_plants p WHERE p.block = blocks.block AND plant = :plant)",
    ),
    "kinds": (
        "kind IN (SELECT value FROM json_each(:kinds))",
        "EXISTS (SELECT 1 FROM json_each(:kinds) WHERE instr(kinds, value))",
    ),
    "start_us": ("time_us >= :start_us", "max_us >= :start_us"),
    "end_us": ("time_us < :end_us", "min_us < :end_us"),
    "order": (f"instr(fields, :order) AND {index.ORDER_ID} = :order", "instr(orders, :order)"),
}
_IN_BLOCK = "FROM events WHERE seq BETWEEN :low AND :high"
_LISTED_FOR_PLANT = (
    f"FROM (SELECT block * {BLOCK} + listed.value AS place FROM json_each(:blocks) AS wanted"
    " CROSS JOIN block_plants ON block = wanted.value AND plant = :plant"
    " CROSS JOIN json_each(offsets) AS listed) CROSS JOIN events ON seq = place"
    " WHERE +seq BETWEEN :first AND :last"
)
_BLOCKS_FOR_PLANT = 64
"""A plant has few events in each, so one statement reads so many."""


def open_journal(data: Path) -> AbstractContextManager[sqlite3.Connection]:
    path = data / JOURNAL
    try:
        path.stat()
    except FileNotFoundError:
        raise InputError(Phrase("journal.no_journal", path=path)) from None
    except OSError as error:
        raise InputError(Phrase("common.failed", path=path, cause=error.strerror)) from None
    return reading(path)


def last_seq(data: Path) -> int:
    with open_journal(data) as db:
        return newest_seq(db)


def newest_seq(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(seq), 0) FROM events").fetchone()[0])


def read_rows(
    db: sqlite3.Connection, first: int = _LOWEST_SEQ, last: int = _HIGHEST_SEQ
) -> Iterator[Row]:
    """Every stored row in a range of seq, without relying on the summaries."""
    query = f"SELECT {COLUMNS} FROM events WHERE seq BETWEEN ? AND ? ORDER BY seq LIMIT {BLOCK}"
    while first <= last and (rows := db.execute(query, (first, last)).fetchall()):
        yield from rows
        first = rows[-1][0] + 1


def read_events(
    data: Path,
    *,
    plant: str | None = None,
    kinds: Collection[str] = (),
    start_us: int | None = None,
    end_us: int | None = None,
    after_seq: int = 0,
    before_seq: int | None = None,
    order: str | None = None,
    text: str | None = None,
    limit: int | None = None,
    newest_first: bool = False,
) -> Iterator[Event[Body]]:
    """The events that meet every filter, by seq, as of the first one read.

    `start_us` is inclusive and `end_us` exclusive. `text` is sought, whatever its case and
    accents, in the kind, the plant and the fields, as stored and as worded in either language.
    Raises InputError, also where there is no journal.
    """
    filters: dict[str, Any] = {
        "plant": plant,
        "kinds": to_json(list(kinds)).decode() if kinds else None,
        "start_us": start_us,
        "end_us": end_us,
        "order": order,
    }
    with open_journal(data) as db:
        conditions = [pair for name, pair in _CONDITIONS.items() if filters[name] is not None]
        if text:
            from ccgd.gateway.journal.searching import text_condition  # A start has no use for it.

            condition, values = text_condition(db, text)
            conditions.append((condition, "1"))
            filters |= values
        last = newest_seq(db) if before_seq is None else min(newest_seq(db), before_seq - 1)
        rows = _matching(db, conditions, filters, max(after_seq, 0) + 1, last, newest_first)
        yield from map(to_event, islice(rows, limit))


def _matching(
    db: sqlite3.Connection,
    conditions: list[tuple[str, str]],
    filters: dict[str, Any],
    first: int,
    last: int,
    newest_first: bool,
) -> Iterator[Row]:
    if first > last:
        return
    of_event = "".join(f" AND {condition}" for condition, _ in conditions)
    of_block = "".join(f" AND {condition}" for _, condition in conditions)
    summarised = index.summarised(db)
    wanted = {"low": first // BLOCK, "high": min(last // BLOCK, summarised - 1)}
    query = f"SELECT block FROM blocks WHERE block BETWEEN :low AND :high {of_block}"
    blocks = sorted(block for (block,) in db.execute(query, filters | wanted))
    parts: list[tuple[str, dict[str, Any]]] = []
    if filters["plant"] is not None:
        for start in range(0, len(blocks), _BLOCKS_FOR_PLANT):
            some = to_json(blocks[start : start + _BLOCKS_FOR_PLANT]).decode()
            parts.append((_LISTED_FOR_PLANT, {"blocks": some, "first": first, "last": last}))
        blocks = []
    for block in (*blocks, *_occupied(db, max(first, summarised * BLOCK), last)):
        low, high = max(first, block * BLOCK), min(last, (block + 1) * BLOCK - 1)
        parts.append((_IN_BLOCK, {"low": low, "high": high}))
    order = "DESC" if newest_first else ""
    for source, place in reversed(parts) if newest_first else parts:
        query = f"SELECT {COLUMNS} {source} {of_event} ORDER BY seq {order}"
        yield from db.execute(query, filters | place).fetchall()


def _occupied(db: sqlite3.Connection, first: int, last: int) -> Iterator[int]:
    """The blocks that hold events. Counting up to `last` could take for ever after an edit."""
    query = "SELECT min(seq) FROM events WHERE seq BETWEEN ? AND ?"
    while first <= last and (seq := db.execute(query, (first, last)).fetchone()[0]) is not None:
        yield seq // BLOCK
        first = (seq // BLOCK + 1) * BLOCK
