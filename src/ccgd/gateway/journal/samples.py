"""How the history is stored: one SQLite file for each UTC day.

A *span* is a stretch of one day in which the gateway recorded without a break. It needs nothing
outside itself, and outside spans nothing is known. Its series are numbered, and stored in groups
of a few, so that a chunk is worth compressing even where values seldom change.
"""

import fcntl
import math
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.journal import database
from ccgd.tables.times import from_us

DAY_US = 86_400_000_000
COPY = ".copy.db"
"""Ends the name of the file with what the other node of a pair recorded that day."""
GROUP_SIZE = 8
SAMPLE = struct.Struct("<qfBI")
"""Time, value, quality, and the series' number."""
THINNED = 0x08
"""In a sample's quality, where IEC 60870-5-101 has no flag: its time within the minute is lost."""

# `pieces` hold a group's latest samples, until there are enough for a row of `chunks`. What is left
# when the span ends is bundled into pieces of several groups.
SCHEMA = """
PRAGMA page_size = 1024; PRAGMA auto_vacuum = FULL;
CREATE TABLE spans (span INTEGER PRIMARY KEY, start_us INTEGER, end_us INTEGER);
CREATE TABLE names (span INTEGER PRIMARY KEY, series BLOB);
CREATE TABLE chunks (span INTEGER, grp INTEGER, end_us INTEGER, samples BLOB);
CREATE INDEX chunks_by_group ON chunks (span, grp);
CREATE TABLE pieces (span INTEGER, grp INTEGER, last_grp INTEGER, end_us INTEGER, samples BLOB)
"""


def day_file(folder: Path, time_us: int) -> Path:
    return folder / f"{from_us(time_us).date()}.db"


def day_files(folder: Path, pattern: str | None = None) -> Iterator[tuple[int, Path]]:
    """Each day's start and file, oldest first. In a pair, a day may have two."""
    patterns = [pattern] if pattern else [f"????-??-??{ending}" for ending in (".db", COPY)]
    for path in sorted(path for each in patterns for path in folder.glob(each)):
        try:
            day = date.fromisoformat(path.name[:10])
        except ValueError:
            continue
        yield (day - date(1970, 1, 1)).days * DAY_US, path


def old_before_us(folder: Path, days: float, now_us: int) -> float:
    """By the date, but never the days last recorded: the date may be wrong."""
    recorded_us = sorted(dict(day_files(folder)))[-math.ceil(days) - 1 :]
    return min([now_us - days * DAY_US, *recorded_us[:1]])


def is_thinned(path: Path) -> bool:
    with suppress(InputError), database.reading(path) as db:
        return database.version_of(db) == database.REDUCED_VERSION
    return False


@contextmanager
def exclusively(folder: Path) -> Iterator[None]:
    """A day is not replaced by its thinned file while it is being opened to write."""
    lock = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
    finally:
        os.close(lock)


def compress(samples: bytes | bytearray) -> bytes:
    """All first bytes, then all second bytes and so on: most of those runs hardly vary."""
    planes = (samples[offset :: SAMPLE.size] for offset in range(SAMPLE.size))
    return zlib.compress(b"".join(planes), 1)
