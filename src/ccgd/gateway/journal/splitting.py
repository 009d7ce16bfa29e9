"""Moves the end of a journal to a file of its own, when the pair's record has gone another way.

The file keeps the events' own numbers, hashes and signatures, and is never deleted.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

from ccgd.gateway.journal import database
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import HEAD, JOURNAL, SCHEMA, SPLITS
from ccgd.gateway.journal.trimming import reopen

WAITING, KEPT = ".waiting.db", ".db"
"""How a split's file ends until, and once, the pair's record has its events."""


def split_off(data: Path, after: int, published: int, was_logged: bool) -> None:
    """The journal must be closed. After a crash half-way, doing it again gives the same."""
    folder = data / SPLITS
    folder.mkdir(exist_ok=True)
    with closing(database.open_to_write(data / JOURNAL, "PRAGMA synchronous = FULL")) as db:
        reopen(db, after)
        query = "SELECT time_us, hash FROM events WHERE seq = ?"
        time_us, digest = db.execute(query, (after + 1,)).fetchone()
        path = folder / f"{time_us}-{digest[:4].hex()}{WAITING}"
        draft = path.with_suffix(".new")
        draft.unlink(missing_ok=True)
        with closing(sqlite3.connect(draft)) as new:
            new.executescript(f"{SCHEMA}; CREATE TABLE split (published, was_logged)")
            for table, columns in (("events", 8), ("signatures", 5)):
                rows = db.execute(f"SELECT * FROM {table} WHERE seq > ?", (after,))
                new.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * columns)})", rows)
            new.execute("INSERT INTO split VALUES (?,?)", (published, was_logged))
            new.execute(f"PRAGMA user_version = {database.FORMAT_VERSION}")
            new.commit()
        draft.replace(path)
        (data / HEAD).unlink(missing_ok=True)
        for each in (folder, data):
            database.sync(each)
        with database.transaction(db):
            for table in ("events", "signatures", "snapshots"):
                db.execute(f"DELETE FROM {table} WHERE seq > ?", (after,))
            for table in ("blocks", "block_plants"):
                db.execute(f"DELETE FROM {table} WHERE block >= ?", ((after + 1) // BLOCK,))


def waiting(data: Path) -> list[tuple[str, int, int, int, bool]]:
    """Each one's name, the event before it, its last, and what `split_off` was told."""
    found: list[tuple[str, int, int, int, bool]] = []
    for path in sorted((data / SPLITS).glob(f"*{WAITING}")):
        with database.reading(path) as db:
            query = "SELECT min(seq) - 1, max(seq), published, was_logged FROM events, split"
            after, last, published, was_logged = db.execute(query).fetchone()
        found.append((path.name.removesuffix(WAITING), after, last, published, bool(was_logged)))
    return found


def file_of(data: Path, name: str, ending: str = WAITING) -> Path:
    return data / SPLITS / f"{name}{ending}"
