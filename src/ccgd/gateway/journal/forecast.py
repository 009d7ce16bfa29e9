"""How many days the disk has left, at the rate at which the journal and the history have grown."""

import math
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.journal import archives, database
from ccgd.gateway.journal.index import BLOCK
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.reader import newest_seq, open_journal
from ccgd.gateway.journal.samples import DAY_US, day_files, is_thinned
from ccgd.gateway.site.storage import HistorySettings

HORIZON_DAYS = 3650
LEAST_US = 600_000_000
"""Of recording, to give a rate."""
_LATEST_DAYS = 7
_LATEST_EVENTS = 2 * BLOCK
_BESIDES_FIELDS_BYTES = 100
"""An event's other columns, and its share of the pages and the index."""


class Growth(NamedTuple):
    """In bytes a day."""

    history: float
    journal: float
    thinned: float | None = None
    """What a day takes once it is thinned, if one has been."""


class Forecast(NamedTuple):
    free_bytes: int
    growth: Growth | None = None
    """None until enough has been recorded."""
    days: int | None = None
    """Until only `history.min_free_mb` is free, and the history stops. At most HORIZON_DAYS."""


def forecast(data: Path, settings: HistorySettings, now_us: int) -> Forecast:
    """Raises InputError or OSError."""
    folder = data / HISTORY
    free_bytes = shutil.disk_usage(folder if folder.exists() else data).free
    files = [(day_us, path) for day_us, path in day_files(folder) if day_us <= now_us]
    latest = sorted({day_us for day_us, _ in files})[-_LATEST_DAYS:]
    recent = [path for day_us, path in files if day_us in latest]
    history, whole_us = _rate([path for path in recent if not is_thinned(path)])
    if whole_us < LEAST_US:
        return Forecast(free_bytes)
    thinned = None
    if settings.thin_after_days is not None:
        old = (
            path for day_us, path in files if day_us + settings.thin_after_days * DAY_US < now_us
        )
        thinned = _rate([it for it in [*old][-2 * _LATEST_DAYS :] if is_thinned(it)])[0] or None
    growth = Growth(history, _journal_bytes(data, latest[0]) * DAY_US / _rate(recent)[1], thinned)
    sizes: Counter[int] = Counter()
    for day_us, path in files:
        sizes[day_us] += database.size_of(path)
    room = free_bytes - settings.min_free_mb * 1e6
    stored = [sizes[day_us] for day_us in sorted(sizes)]
    return Forecast(free_bytes, growth, days_left(room, stored, growth, settings))


def days_left(room: float, stored: list[int], growth: Growth, settings: HistorySettings) -> int:
    """`stored` has each day's size, oldest first. A day goes once so many later ones are stored."""
    days: list[float] = [*stored]
    kept, whole = (
        math.ceil(each or 0) + 1 for each in (settings.retention_days, settings.thin_after_days)
    )
    for day in range(HORIZON_DAYS):
        room -= growth.history + growth.journal
        if room < 0:
            return day
        days.append(growth.history)
        if growth.thinned is not None and len(days) > whole:
            saved = max(0, days[-whole - 1] - growth.thinned)
            days[-whole - 1] -= saved
            room += saved
        while len(days) > kept:
            room += days.pop(0)
    return HORIZON_DAYS


def _rate(paths: list[Path]) -> tuple[float, int]:
    """Bytes for each day of recording, and how long that was."""
    size = recorded_us = 0
    for path in paths:
        with suppress(InputError), database.reading(path) as db:
            (spans_us,) = db.execute(
                "SELECT total(max(end_us - start_us, 0)) FROM spans"
            ).fetchone()
            size, recorded_us = size + database.used_bytes(db), recorded_us + int(spans_us)
    return size * DAY_US / recorded_us if recorded_us else 0, recorded_us


def _journal_bytes(data: Path, since_us: int) -> float:
    """Of the events since then, counted by blocks, at the size of the latest."""
    with open_journal(data) as db:
        newest, closed = newest_seq(db), archives.listed(db)
        closed_to = closed[-1].last if closed else 0
        (block,) = db.execute(
            "SELECT block + 1 FROM blocks WHERE max_us < ? ORDER BY block DESC LIMIT 1", (since_us,)
        ).fetchone() or (0,)
        first = max(block * BLOCK, closed_to + 1)
        (earlier,) = db.execute(
            f"SELECT count(*) FROM events WHERE seq BETWEEN ?1 AND ?1 + {BLOCK} AND time_us < ?2",
            (first, since_us),
        ).fetchone()
        (each,) = db.execute(
            "SELECT coalesce(avg(length(fields)), 0) FROM events"
            " WHERE seq > ? AND kind != 'site_loaded'",
            (newest - _LATEST_EVENTS,),
        ).fetchone()
    count = newest + 1 - first - earlier
    for it in (it for it in closed if it.max_us >= since_us):
        share = (it.max_us + 1 - max(it.min_us, since_us)) / (it.max_us + 1 - it.min_us)
        count += share * (it.last + 1 - it.first)
    return float(count * (each + _BESIDES_FIELDS_BYTES))
