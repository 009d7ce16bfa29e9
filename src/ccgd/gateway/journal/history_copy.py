"""Copies spans of the history from one node of a pair to the other, a page at a time.

What a node did not record itself goes in a file of its own for each day, which only this writes.
A span is known by its start, and its rows by when they were written and their first group.
"""

import shutil
import sqlite3
from bisect import bisect_left
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.journal import database
from ccgd.gateway.journal.samples import COPY, DAY_US, SCHEMA, day_file, day_files, exclusively
from ccgd.gateway.site.storage import HistorySettings
from ccgd.words import Phrase

COPY_SCHEMA = (
    f"{SCHEMA}; CREATE TABLE copied (span INTEGER PRIMARY KEY, end_us INTEGER, grp INTEGER)"
)
_PAGE_BYTES = 400_000

Place = tuple[int, int]
_NOWHERE = (0, -1)
ANEW = (1, -1)
"""A span cannot go on from rows that are thinned on one node only, so it is copied again."""


class Held(NamedTuple):
    """Of one span."""

    end_us: int = -1
    place: Place = _NOWHERE
    """Of the last row that has been copied."""
    names_bytes: int = 0


class Stored(NamedTuple):
    """A row of `chunks`, which has no `last_group`, or of `pieces`."""

    end_us: int
    group: int
    last_group: int | None
    replaces: bool
    """It holds all that the earlier pieces of its groups did."""
    samples: bytes


class Page(NamedTuple):
    start_us: int
    after: Place
    end_us: int | None
    """How far the span is covered, once the last of its rows so far has come."""
    names: bytes
    rows: list[Stored]


class Copies:
    """Raises InputError, sqlite3.Error or OSError where the disk does."""

    def __init__(self, folder: Path, settings: HistorySettings) -> None:
        self._folder, self._settings = folder, settings
        self._known: dict[Path, tuple[object, dict[int, Held]]] = {}
        self._gave_latest = False

    def held(self) -> dict[int, Held]:
        """By the start of each span."""
        found: dict[int, Held] = {}
        for spans in self._files().values():
            for start_us, held in spans.items():
                found[start_us] = max(held, other := found.get(start_us, held))._replace(
                    place=max(held.place, other.place), names_bytes=held.names_bytes
                )
        return found

    def oldest_us(self, now_us: int) -> int:
        return int(now_us // DAY_US - self._settings.retention_days) * DAY_US

    def page_for(self, theirs: dict[int, Held], oldest_us: int) -> Page | None:
        """Of the latest span of which the other node has less, and of the one before, in turn.

        The running span is always ahead, and on a slow link would leave no turn for the past.
        """
        lacking = [
            (start_us, held.end_us, path)
            for path, spans in self._files().items()
            for start_us, held in spans.items()
            if start_us >= oldest_us and held.end_us > theirs.get(start_us, Held()).end_us
        ]
        if not lacking:
            return None
        start_us, _, path = max(lacking)
        earlier = [each for each in lacking if each[0] < start_us]
        self._gave_latest = not (earlier and self._gave_latest)
        if not self._gave_latest:
            start_us, _, path = max(earlier)
        with database.reading(path) as db:
            db.execute("BEGIN")
            return _page(db, start_us, theirs.get(start_us, Held()))

    def keep(self, page: Page) -> None:
        """A page that does not follow the last one is ignored."""
        self._folder.mkdir(exist_ok=True)
        if shutil.disk_usage(self._folder).free < self._settings.min_free_mb * 1e6:
            raise InputError(Phrase("pair.disk_low", mb=self._settings.min_free_mb))
        path = day_file(self._folder, page.start_us).with_suffix(COPY)
        if not path.exists():
            database.create(path, COPY_SCHEMA)
        try:
            with exclusively(self._folder):
                db = database.open_to_write(path, "PRAGMA synchronous = NORMAL")
                with closing(db), database.transaction(db):
                    _store(db, page)
        except (InputError, sqlite3.Error) as error:
            if database.is_damage(error):
                database.set_aside(path)  # It is then copied anew.
            raise

    def _files(self) -> dict[Path, dict[int, Held]]:
        """Each day's own file comes before its copy."""
        known, self._known = self._known, {}
        for _, path in sorted(day_files(self._folder), key=lambda day: len(day[1].name)):
            with suppress(InputError, FileNotFoundError):
                files = [each for each in (path, database.wal_of(path)) if database.size_of(each)]
                stamp = [(each.stat().st_mtime_ns, each.stat().st_size) for each in files]
                is_same = path in known and known[path][0] == stamp
                self._known[path] = known[path] if is_same else (stamp, _spans(path))
        return {path: spans for path, (_, spans) in self._known.items()}


def _spans(path: Path) -> dict[int, Held]:
    query = "SELECT start_us, end_us, 0, -1, 0 FROM spans JOIN names USING (span) ORDER BY end_us"
    if path.name.endswith(COPY):
        query = (
            "SELECT start_us, s.end_us, c.end_us, grp, length(series)"
            " FROM spans s JOIN names USING (span) JOIN copied c USING (span)"
        )
    with database.reading(path) as db:
        return {row[0]: Held(row[1], (row[2], row[3]), row[4]) for row in db.execute(query)}


def _page(db: sqlite3.Connection, start_us: int, theirs: Held) -> Page:
    span, end_us, names = db.execute(
        "SELECT span, end_us, series FROM spans JOIN names USING (span) WHERE start_us = ?"
        " ORDER BY end_us DESC",
        (start_us,),
    ).fetchone()
    is_thinned = database.version_of(db) == database.REDUCED_VERSION
    if theirs.place == ANEW or (is_thinned and not _has_row(db, span, theirs.place)):
        theirs = Held(place=ANEW)
    names = b"" if len(names) == theirs.names_bytes else names
    rows, size = list[Stored](), 0
    for table, rowid, row in _rows_after(db, span, theirs.place):
        if size > _PAGE_BYTES:
            return Page(start_us, theirs.place, None, names, rows)
        (samples,) = db.execute(f"SELECT samples FROM {table} WHERE rowid = ?", (rowid,)).fetchone()
        rows.append(row._replace(samples=samples))
        size += len(samples) + 40
    return Page(start_us, theirs.place, end_us, names, rows)


def _has_row(db: sqlite3.Connection, span: int, place: Place) -> bool:
    query = "SELECT 1 FROM {} WHERE span = ? AND end_us = ? AND grp = ?"
    return any(db.execute(query.format(t), (span, *place)).fetchone() for t in ("chunks", "pieces"))


def _rows_after(db: sqlite3.Connection, span: int, after: Place) -> list[tuple[str, int, Stored]]:
    """In the order written, without their samples, and at least more than a page of them."""

    def place(rowid: int) -> Place:
        query = "SELECT end_us, grp FROM chunks WHERE rowid = ?"
        found: Place = db.execute(query, (rowid,)).fetchone()
        return found

    # The index has the chunks' numbers. Reading each one's time would read the whole file.
    chunks = sorted(n for (n,) in db.execute("SELECT rowid FROM chunks WHERE span = ?", (span,)))
    first = bisect_left(chunks, (after[0], after[1] + 1), key=place)
    some = chunks[first : first + _PAGE_BYTES // 40 + 2]
    rows = [("chunks", rowid, Stored(*place(rowid), None, True, b"")) for rowid in some]
    seen: set[int] = set()
    query = "SELECT rowid, end_us, grp, last_grp FROM pieces WHERE span = ? ORDER BY rowid"
    for rowid, end_us, group, last in db.execute(query, (span,)):
        if (end_us, group) > after:
            rows.append(("pieces", rowid, Stored(end_us, group, last, group not in seen, b"")))
        seen.add(group)
    return sorted(rows, key=lambda row: row[2][:2])


def _store(db: sqlite3.Connection, page: Page) -> None:
    if page.after == ANEW:
        db.execute(f"PRAGMA user_version = {database.REDUCED_VERSION}")
        for table in ("chunks", "pieces", "names", "copied", "spans"):
            same = "SELECT span FROM spans WHERE start_us = ?"
            db.execute(f"DELETE FROM {table} WHERE span IN ({same})", (page.start_us,))
        page = page._replace(after=_NOWHERE)
    span, *place = db.execute(
        "SELECT span, c.end_us, grp FROM spans JOIN copied c USING (span) WHERE start_us = ?",
        (page.start_us,),
    ).fetchone() or (None, *_NOWHERE)
    if tuple(place) != page.after or (span is None and not page.names):
        return
    if span is None:  # It ends before it begins, so it covers nothing yet.
        added = db.execute("INSERT INTO spans VALUES (NULL, ?1, ?1 - 1)", (page.start_us,))
        span = added.lastrowid
    if page.names:
        db.execute("INSERT OR REPLACE INTO names VALUES (?,?)", (span, page.names))
    replaced_us: dict[int, int] = {}
    for end_us, group, last, replaces, samples in page.rows:
        if last is None:
            db.execute("INSERT INTO chunks VALUES (?,?,?,?)", (span, group, end_us, samples))
        else:
            db.execute(
                "INSERT INTO pieces VALUES (?,?,?,?,?)", (span, group, last, end_us, samples)
            )
        if replaces:
            replaced_us |= dict.fromkeys(range(group, (last or group) + 1), end_us)
    if replaced_us:
        pieces = db.execute("SELECT rowid, grp, end_us FROM pieces WHERE span = ?", (span,))
        old = [(rowid,) for rowid, group, at_us in pieces if at_us < replaced_us.get(group, 0)]
        db.executemany("DELETE FROM pieces WHERE rowid = ?", old)
    last_place = page.rows[-1][:2] if page.rows else page.after
    db.execute("INSERT OR REPLACE INTO copied VALUES (?,?,?)", (span, *last_place))
    if page.end_us is not None:
        db.execute("UPDATE spans SET end_us = ? WHERE span = ?", (page.end_us, span))
