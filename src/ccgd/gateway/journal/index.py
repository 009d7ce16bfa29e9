"""A summary of each full block of events, which lets a query skip most of the journal.

It is written once a block, at the end of its tables, and inside SQLite, where it needs
no GIL. Events past the last summary are simply scanned.
"""

import sqlite3

from ccgd.gateway.journal.database import transaction

BLOCK = 1024
"""Block n holds the events whose seq // BLOCK is n."""
ORDER_ID = "CASE WHEN json_valid(fields) THEN json_extract(fields, '$.order') END"

_EVENTS = f"FROM events WHERE seq BETWEEN :block * {BLOCK} AND :block * {BLOCK} + {BLOCK - 1}"
_SUMMARIES = {
    "blocks": (
        "SELECT :block, min(time_us), max(time_us), group_concat(DISTINCT kind),"
        f" group_concat(DISTINCT {ORDER_ID}) {_EVENTS}"
    ),
    "block_plants": (
        f"SELECT :block, plant, json_group_array(seq % {BLOCK}) {_EVENTS}"
        " AND plant IS NOT NULL GROUP BY plant"
    ),
}


def summarised(db: sqlite3.Connection) -> int:
    """How many blocks have a summary."""
    return int(db.execute("SELECT coalesce(max(block) + 1, 0) FROM blocks").fetchone()[0])


def summarise(db: sqlite3.Connection, block: int) -> None:
    with transaction(db):
        for table, summary in _SUMMARIES.items():
            db.execute(f"INSERT OR REPLACE INTO {table} {summary}", {"block": block})


def summarising_again(block: int) -> str:
    """The script for a block whose events have changed."""
    script = "".join(
        f"DELETE FROM {table} WHERE block = :block; INSERT INTO {table} {summary};"
        for table, summary in _SUMMARIES.items()
    )
    return script.replace(":block", str(block))


def is_true(db: sqlite3.Connection, block: int) -> bool:
    """Whether a block's summary fits its events. A false one would hide them from queries."""
    with db:
        db.execute("BEGIN")  # One view, in which no event is archived.
        return all(
            set(db.execute(summary, {"block": block}))
            == set(db.execute(f"SELECT * FROM {table} WHERE block = ?", (block,)))
            for table, summary in _SUMMARIES.items()
        )
