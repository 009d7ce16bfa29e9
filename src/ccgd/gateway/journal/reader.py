"""Reads the journal, beside a running gateway or from a copy.

Each block is read in a statement of its own, so a slow consumer never keeps the WAL from being
reused. Events of a closed period come from its archive.
"""

import sqlite3
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ccgd.errors import InputError, failed
from ccgd.gateway.events import Body
from ccgd.gateway.journal import archives, index
from ccgd.gateway.journal.archive_search import search
from ccgd.gateway.journal.archives import Manifest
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
    "having": ("instr(fields, :having)", "1"),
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
        raise failed(path, error) from None
    return reading(path)


def last_seq(data: Path) -> int:
    with open_journal(data) as db:
        return newest_seq(db)


def newest_seq(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce(max(seq), 0) FROM events").fetchone()[0])


def read_rows(
    db: sqlite3.Connection, first: int = _LOWEST_SEQ, last: int = _HIGHEST_SEQ
) -> Iterator[Row]:
    """Every row in a range of seq, without relying on the summaries."""

    def archived(manifest: Manifest, low: int, high: int) -> Iterator[Row]:
        return archives.file_of(db, manifest).rows(low, high)

    return _across(db, first, last, lambda low, high: stored_rows(db, low, high), archived)


def hash_at(db: sqlite3.Connection, seq: int) -> bytes | None:
    ends = dict(manifest.head for manifest in archives.listed(db))
    return ends.get(seq) or next((row[7] for row in read_rows(db, seq, seq)), None)


def stored_rows(db: sqlite3.Connection, first: int, last: int) -> Iterator[list[Row]]:
    """Those that are in the journal's own file, a few at a time."""
    query = f"SELECT {COLUMNS} FROM events WHERE seq BETWEEN ? AND ? ORDER BY seq LIMIT {BLOCK}"
    while first <= last and (rows := db.execute(query, (first, last)).fetchall()):
        yield rows
        first = rows[-1][0] + 1


def _across(
    db: sqlite3.Connection,
    first: int,
    last: int,
    live: Callable[[int, int], Iterator[list[Row]]],
    archived: Callable[[Manifest, int, int], Iterator[Row]],
    newest_first: bool = False,
) -> Iterator[Row]:
    """Each stretch from where it is, also if it is archived meanwhile."""
    while first <= last:
        closed = archives.listed(db)
        closed_to = closed[-1].last if closed else 0
        first = max(first, 1) if closed else first
        at = last if newest_first else first
        if manifest := next((each for each in closed if each.first <= at <= each.last), None):
            low, high = max(first, manifest.first), min(last, manifest.last)
            yield from archived(manifest, low, high)
        else:
            low, high = max(first, closed_to + 1) if closed else first, last
            for rows in chain(live(low, high), [[]]):
                if archives.archived_to(db) != closed_to:
                    low, high = last + 1, first - 1
                    break
                yield from rows
                if rows:
                    seq = rows[-1][0]
                    first, last = (first, seq - 1) if newest_first else (seq + 1, last)
        first, last = (first, low - 1) if newest_first else (high + 1, last)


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
    having: str | None = None,
    text: str | None = None,
    limit: int | None = None,
    newest_first: bool = False,
    kept_before_us: int | None = None,
) -> Iterator[Event[Body]]:
    """The events that meet every filter, by seq, as of the first one read.

    `start_us` is inclusive and `end_us` exclusive. `having` is sought in the stored fields as it
    is. `text` is a person's, and slower: it is sought, whatever its case and accents, in the kind,
    the plant and the fields, as stored and as worded in either language.
    Of an archive that ends before `kept_before_us`, only what the journal has kept is read (see
    `keeping.Keeping`), so its file may be elsewhere.
    Raises InputError, also where there is no journal.
    """
    filters: dict[str, Any] = {
        "plant": plant,
        "kinds": to_json(list(kinds)).decode() if kinds else None,
        "start_us": start_us,
        "end_us": end_us,
        "order": order,
        "having": having,
    }
    with open_journal(data) as db:
        conditions = [pair for name, pair in _CONDITIONS.items() if filters[name] is not None]
        if text:
            from ccgd.gateway.journal import searching  # A start has no use for it.

            searching.add_functions(db)
            condition, values = searching.text_condition(text)
            conditions.append((condition, "1"))
            filters |= values

        def live(low: int, high: int) -> Iterator[list[Row]]:
            return _matching(db, conditions, filters, low, high, newest_first)

        def archived(manifest: Manifest, low: int, high: int) -> Iterator[Row]:
            is_earlier = kept_before_us is not None and manifest.max_us < kept_before_us
            is_whole = low == manifest.last or (kinds and set(kinds).isdisjoint(manifest.moved))
            if is_earlier or is_whole:
                return chain.from_iterable(live(low, high))
            where = "".join(f" AND {condition}" for condition, _ in conditions)
            return search(db, manifest, where, filters, kinds, low, high, newest_first)

        last = newest_seq(db) if before_seq is None else min(newest_seq(db), before_seq - 1)
        rows = _across(db, max(after_seq, 0) + 1, last, live, archived, newest_first)
        yield from map(to_event, islice(rows, limit))


def _matching(
    db: sqlite3.Connection,
    conditions: list[tuple[str, str]],
    filters: dict[str, Any],
    first: int,
    last: int,
    newest_first: bool,
) -> Iterator[list[Row]]:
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
        yield db.execute(query, filters | place).fetchall()


def _occupied(db: sqlite3.Connection, first: int, last: int) -> Iterator[int]:
    """The blocks that hold events. Counting up to `last` could take for ever after an edit."""
    query = "SELECT min(seq) FROM events WHERE seq BETWEEN ? AND ?"
    while first <= last and (seq := db.execute(query, (first, last)).fetchone()[0]) is not None:
        yield seq // BLOCK
        first = (seq // BLOCK + 1) * BLOCK
