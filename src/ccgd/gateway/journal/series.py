"""Reads one signal's history, beside a running gateway or from a copy."""

import sqlite3
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.database import reading
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.samples import COPY, DAY_US, GROUP_SIZE, SAMPLE, day_files
from ccgd.gateway.journal.spans import LONGEST_WAIT_US, TAG_TOLERANCE_US
from ccgd.words import Phrase, say

_STORED = np.dtype([("time_us", "<i8"), ("value", "<f4"), ("quality", "u1"), ("number", "<u4")])
_NUMBER_BYTES = _STORED["number"].itemsize
_FLOAT32_DIGITS = 7
_MOST_KEPT_BYTES = 100 * 10**6
"""One group for a month at 4 s."""
_SCALES = 10.0 ** (_FLOAT32_DIGITS - 1 - np.append(np.arange(0, 40), np.arange(-46, 0)))
"""By the power of ten of a float32."""
Samples = NDArray[np.void]
_Planes = NDArray[np.uint8]
_kept: ContextVar[dict[object, _Planes] | None] = ContextVar("kept", default=None)


class Series(NamedTuple):
    """Samples in rising time. Each holds until the next."""

    time_us: NDArray[np.int64]
    value: NDArray[np.float64]
    quality: NDArray[np.uint8]


def read_series(data: Path, plant: str, signal: str, start_us: int, end_us: int) -> Series:
    """The value in force at `start_us`, timed there, and each change up to and at `end_us`.

    Time that the history does not cover is an INVALID sample, so the series is never empty.
    """
    parts = [_unknown(start_us)]
    for day_us, files in groupby(day_files(data / HISTORY), itemgetter(0)):
        if day_us <= end_us and start_us < day_us + DAY_US:
            paths = [path for _, path in files]
            parts.append(_read_day(paths, [plant, signal], start_us, end_us))
    time_us, value, quality = (
        np.concatenate([part[name] for part in parts]) for name in ("time_us", "value", "quality")
    )
    time_us = np.maximum(time_us, start_us)
    keep = time_us <= max(start_us, end_us)
    time_us, value, quality = time_us[keep], value[keep], quality[keep]
    # Of several samples at one instant the last holds, and a repeated value is no change.
    keep = np.append(time_us[1:] > time_us[:-1], True)
    time_us, value, quality = time_us[keep], value[keep], quality[keep]
    keep = np.append(True, (value[1:] != value[:-1]) | (quality[1:] != quality[:-1]))
    return Series(time_us[keep], decimal(value[keep]), quality[keep])


@contextmanager
def keeping_groups() -> Iterator[None]:
    """For reading many series over one long period: those stored together are unpacked once.

    Read the plants in `storage_order`, since only the latest groups are kept.
    """
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def storage_order(data: Path, start_us: int, end_us: int) -> dict[str, int]:
    """Each plant's place among the series, as of the middle of the period."""
    days = [path for day_us, path in day_files(data / HISTORY) if start_us <= day_us < end_us]
    with suppress(IndexError, Damaged, zlib.error, ValueError, TypeError):
        with reading(days[len(days) // 2]) as db:
            query = "SELECT series FROM spans JOIN names USING (span) ORDER BY start_us - end_us"
            (packed,) = db.execute(query).fetchone()
        return {name: n for n, (name, _) in enumerate(orjson.loads(zlib.decompress(packed)))}
    return {}


def read_group(db: sqlite3.Connection, span: int, group: int) -> Samples:
    """All of it, as recorded. Other groups' samples may be among them."""
    rows = [*_rows(db, span, group, 2**62), np.empty((SAMPLE.size, 0), np.uint8)]
    return np.ascontiguousarray(np.concatenate(rows[::-1], axis=1).T).view(_STORED).ravel()


def _joined(parts: list[Samples]) -> Samples:
    """As plain bytes, which numpy copies many times faster than records."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(_STORED)


def _where(samples: Samples, keep: NDArray[np.bool]) -> Samples:
    if keep.all():
        return samples
    return samples.view(np.uint8).reshape(-1, SAMPLE.size).compress(keep, 0).view(_STORED).ravel()


def _unknown(time_us: int) -> Samples:
    return np.array([(time_us, 0.0, INVALID, 0)], _STORED)


def _read_day(paths: list[Path], name: list[str], start_us: int, end_us: int) -> Samples:
    spans: list[tuple[int, int, Samples]] = []
    for path in paths:
        try:
            spans += list(_read_file(path, name, start_us, end_us))
        except Damaged as error:
            warnings.warn(say(Phrase("journal.day_not_recorded", error=error)), stacklevel=3)
    if paths[0].name.endswith(COPY):
        spans.sort(key=itemgetter(0, 1))  # So that both nodes of a pair read the same.
    day = np.empty(0, _STORED)
    for first_us, last_us, samples in spans:
        day = _overlay(day, samples, first_us, last_us + 1)
    return day


def _read_file(
    path: Path, name: list[str], start_us: int, end_us: int
) -> Iterator[tuple[int, int, Samples]]:
    with reading(path) as db:
        # One view of the file, in which no piece turns into a chunk.
        db.execute("BEGIN")
        spans = db.execute(
            "SELECT span, start_us, end_us, series FROM spans JOIN names USING (span)"
            " WHERE start_us <= ? AND end_us >= max(start_us, ?) ORDER BY span",
            (end_us, start_us),
        )
        for span, first_us, last_us, packed_names in spans.fetchall():
            try:
                names = orjson.loads(zlib.decompress(packed_names))
                if name not in names:
                    continue
                parts = list(_read_span(path, db, span, names.index(name), start_us, end_us))
            except (zlib.error, ValueError, TypeError) as error:
                raise Damaged(Phrase("journal.damaged", cause=error)) from None
            yield first_us, last_us, _joined([_unknown(first_us), *reversed(parts)])


def _overlay(day: Samples, samples: Samples, first_us: int, after_us: int) -> Samples:
    """Put a span in its place. Where the clock was set back, the later recording wins."""
    after_us = min(after_us, (first_us // DAY_US + 1) * DAY_US)
    before, after = np.searchsorted(day["time_us"], [first_us, after_us])
    resumed = day[after - 1 : after].copy() if after else _unknown(after_us)
    resumed["time_us"] = after_us
    inside = _where(samples, samples["time_us"] < after_us)
    return _joined([day[:before], inside, resumed, day[after:]])


def _read_span(
    path: Path, db: sqlite3.Connection, span: int, number: int, start_us: int, end_us: int
) -> Iterator[Samples]:
    """A series' samples, the newest row first, back to the one in force at `start_us`."""
    for planes in _unpacked(path, db, span, number // GROUP_SIZE, end_us):
        # The lowest byte of the number sorts out most samples before they are put together.
        own = planes.take(np.flatnonzero(planes[-_NUMBER_BYTES] == number % 256), axis=1)
        samples = np.ascontiguousarray(own.T).view(_STORED).ravel()
        samples = _where(samples, samples["number"] == number)
        yield samples
        if len(samples) and samples["time_us"][0] <= start_us:
            return


def _unpacked(
    path: Path, db: sqlite3.Connection, span: int, group: int, end_us: int
) -> Iterator[_Planes]:
    """A group's rows, the newest first; or all of them as one, while groups are being kept."""
    if (kept := _kept.get()) is None:
        yield from _rows(db, span, group, end_us)
        return
    if (key := (path, span, group, end_us)) not in kept:
        while sum(planes.nbytes for planes in kept.values()) > _MOST_KEPT_BYTES:
            del kept[next(iter(kept))]
        rows = [*_rows(db, span, group, end_us), np.empty((SAMPLE.size, 0), np.uint8)]
        kept[key] = np.concatenate(rows[::-1], axis=1)
    yield kept[key]


def _rows(db: sqlite3.Connection, span: int, group: int, end_us: int) -> Iterator[_Planes]:
    rows = [
        (table, rowid, written_us)
        for table, holds in (("chunks", "? = grp"), ("pieces", "? BETWEEN grp AND last_grp"))
        for rowid, written_us in db.execute(
            f"SELECT rowid, end_us FROM {table} WHERE span = ? AND {holds} ORDER BY rowid",
            (span, group),
        )
    ]
    # A row holds nothing from much before the row ahead of it was written.
    latest_us = end_us + TAG_TOLERANCE_US + LONGEST_WAIT_US
    needed = 1 + sum(written_us <= latest_us for _, _, written_us in rows)
    for table, rowid, _ in reversed(rows[:needed]):
        (packed,) = db.execute(f"SELECT samples FROM {table} WHERE rowid = ?", (rowid,)).fetchone()
        yield np.frombuffer(zlib.decompress(packed), np.uint8).reshape(SAMPLE.size, -1)


def decimal(stored: NDArray[np.float32]) -> NDArray[np.float64]:
    """Round to the digits that were kept, so that 7.3 is not 7.3000002 beside a tolerance."""
    value = stored.astype(np.float64)
    magnitude = np.floor(np.log10(np.abs(value), out=np.zeros_like(value), where=value != 0))
    scale = _SCALES[magnitude.astype(int)]
    rounded: NDArray[np.float64] = np.round(value * scale) / scale
    return rounded
