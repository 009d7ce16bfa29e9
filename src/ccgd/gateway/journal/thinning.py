"""Rewrites a day of the history with three samples for each minute that needs no more.

They are the value at the minute's first instant, and its lowest and highest, which share the rest
of it so that its mean is unchanged. So samples taken on the minute, energies and extremes are as
they were. What is lost is when things happened within the minute.
"""

import sqlite3
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from ccgd.adapters.vocabulary import UNUSABLE
from ccgd.gateway.journal import database
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.history_copy import ANEW, COPY_SCHEMA
from ccgd.gateway.journal.samples import COPY, GROUP_SIZE, SCHEMA, THINNED, compress, exclusively
from ccgd.gateway.journal.series import Samples, decimal, read_group
from ccgd.tables.times import MINUTE_US
from ccgd.words import Phrase

Times = NDArray[np.int64]
Values = NDArray[np.float64]
Flags = NDArray[np.bool]
Spared = Callable[[Times, Values, Values], Flags]
"""From each minute's start, lowest and highest: whether it must keep every sample."""
Rule = Callable[[str, str], Spared | None]
"""For a plant's signal. None keeps all of it."""

_SAMPLES_A_MINUTE = 3
_SAMPLES_A_ROW = 8192


def thin_series(samples: Samples, end_us: int, spared: Spared) -> Samples:
    """Of one series in one span. A minute with a change of quality is kept, with its neighbours."""
    stored_us = samples["time_us"]
    edges_us = np.arange(-(-stored_us[0] // MINUTE_US), end_us // MINUTE_US + 1) * MINUTE_US
    if len(edges_us) < 2:
        return samples
    times_us = np.union1d(stored_us, edges_us)
    full = samples[stored_us.searchsorted(times_us, "right") - 1]
    is_stored, full["time_us"] = full["time_us"] == times_us, times_us
    places = times_us.searchsorted(edges_us)

    def each_minute(operation: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return operation.reduceat(values, places)[:-1]

    value, quality, starts_us = decimal(full["value"]), full["quality"], edges_us[:-1]
    first, low, high = value[places[:-1]], *(each_minute(f, value) for f in (np.fmin, np.fmax))
    is_good = each_minute(np.minimum, quality) == each_minute(np.maximum, quality)
    is_good = np.pad(is_good & (quality[places[:-1]] & UNUSABLE == 0), 1)
    thin = is_good[:-2] & is_good[1:-1] & is_good[2:] & (high > low)
    thin &= (np.diff(places) > _SAMPLES_A_MINUTE) & ~spared(starts_us, low, high)

    integral = each_minute(np.add, value * np.diff(times_us, append=times_us[-1]))
    high_us = (integral - first - low * (MINUTE_US - 1))[thin] / (high - low)[thin]
    high_us = high_us.round().clip(1, MINUTE_US - 2).astype(np.int64)
    first, low, high = first[thin], low[thin], high[thin]
    is_high_first = high - first < first - low
    few = np.tile(full[places[:-1][thin]], (_SAMPLES_A_MINUTE, 1))
    few["quality"] |= THINNED
    few["value"][1:] = np.where(is_high_first, [high, low], [low, high])
    few["time_us"][1:] += 1
    few["time_us"][2] += np.where(is_high_first, high_us, MINUTE_US - 1 - high_us)

    is_thinned = np.pad(thin, 1)[edges_us.searchsorted(times_us, "right")]
    resumes = np.append(False, is_thinned[:-1])
    joined: Samples = np.concatenate([full[~is_thinned & (is_stored | resumes)], few.ravel()])
    return joined[joined["time_us"].argsort(kind="stable")]


def span_edges(paths: Sequence[Path]) -> list[int]:
    """Where one recording may take over from another, in the middle of a minute."""
    edges_us: list[int] = []
    for path in paths:
        with database.reading(path) as db:
            spans = db.execute("SELECT start_us, end_us FROM spans")
            edges_us += (time_us for span in spans for time_us in span)
    return edges_us


def thin_file(path: Path, rule: Rule) -> bool:
    """The thinned file replaces it in one step. False if it is in use, or changed meanwhile.

    Raises InputError, sqlite3.Error or OSError.
    """
    if (stamp := _at_rest(path)) is None:
        return False
    draft = path.with_name(f"{path.name}.thin.new")
    draft.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(draft)) as new:
            schema = COPY_SCHEMA if path.name.endswith(COPY) else SCHEMA
            new.executescript(
                f"{schema}; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;"
                f"PRAGMA user_version = {database.REDUCED_VERSION};"
                "CREATE TEMP TABLE unsorted AS SELECT * FROM chunks"
            )
            for statement, row in _thinned_rows(path, rule):
                new.execute(statement, row)
            # A pair copies them in this order.
            new.execute("INSERT INTO chunks SELECT * FROM unsorted ORDER BY span, end_us, grp")
            if path.name.endswith(COPY):
                new.execute("INSERT INTO copied SELECT span, ?, ? FROM spans", ANEW)
            new.commit()
        database.sync(draft)
        with exclusively(path.parent):
            if _stamp(path) != stamp:
                return False
            draft.replace(path)
        return True
    finally:
        draft.unlink(missing_ok=True)


def _at_rest(path: Path) -> object:
    """Fold its WAL in, which would otherwise be applied to the file that takes its name."""
    try:
        database.open_to_write(path, "PRAGMA journal_mode = DELETE").close()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
            raise
        return None
    return _stamp(path)


def _stamp(path: Path) -> object:
    found = path.stat()
    return None if database.wal_of(path).exists() else (found.st_ino, found.st_mtime_ns)


def _thinned_rows(path: Path, rule: Rule) -> Iterator[tuple[str, tuple[object, ...]]]:
    with database.reading(path) as db:
        query = "SELECT span, start_us, end_us, series FROM spans JOIN names USING (span)"
        for span, start_us, end_us, packed_names in db.execute(query).fetchall():
            yield "INSERT INTO spans VALUES (?,?,?)", (span, start_us, end_us)
            yield "INSERT INTO names VALUES (?,?)", (span, packed_names)
            try:
                names = orjson.loads(zlib.decompress(packed_names))
                for group in range(-(-len(names) // GROUP_SIZE)):
                    stored, parts = read_group(db, span, group), []
                    for number in range(len(names))[group * GROUP_SIZE :][:GROUP_SIZE]:
                        own = stored[stored["number"] == number]
                        spared = rule(*names[number]) if len(own) else None
                        parts.append(thin_series(own, end_us, spared) if spared else own)
                    for until_us, packed in _packed(np.concatenate(parts)):
                        yield (
                            "INSERT INTO unsorted VALUES (?,?,?,?)",
                            (span, group, until_us, packed),
                        )
            except (zlib.error, ValueError, TypeError) as error:
                raise Damaged(Phrase("journal.damaged", cause=error)) from None


def _packed(samples: Samples) -> Iterator[tuple[int, bytes]]:
    in_time = samples["time_us"].argsort(kind="stable")
    for first in range(0, len(samples), _SAMPLES_A_ROW):
        some = samples[np.sort(in_time[first : first + _SAMPLES_A_ROW])]
        yield int(some["time_us"].max()), compress(some.tobytes())
