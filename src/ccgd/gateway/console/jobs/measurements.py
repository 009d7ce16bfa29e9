"""P, Q, U and a plant's own signals as a table. A bad or unrecorded reading is an empty cell."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance.signals import Waveform, align
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.signals import MEASUREMENTS
from ccgd.tables.times import MINUTE_US, from_us
from ccgd.tables.writer import Sheet, Value, write_csv, write_workbook
from ccgd.words import Language, Phrase

MOST_ROWS = 1_000_000
_MEANS_AT_ONCE = 60
_DECIMALS = 4
_ONE_ANSWER_US = 1000


def export(
    data: Path,
    out: str,
    meter: str,
    start_us: int,
    end_us: int,
    minutes: int,
    lang: Language,
    own: Mapping[str, str] | None = None,
) -> None:
    """Every change; or, with `minutes`, the mean of each such span. `own` gives each unit."""
    step_us, timeline = minutes * MINUTE_US, Timeline(data)
    start_us -= start_us % (step_us or 1)
    own = own or {}
    signals = [
        timeline.readings(meter, name, start_us, end_us, thinned=bool(minutes))
        for name in (*MEASUREMENTS, *own)
    ]
    time = Phrase("console.export.span" if minutes else "console.export.time")
    titles = [time, *(Phrase(f"column_{name}") for name in MEASUREMENTS)]
    titles += [
        Phrase("own.column" if u else "own.bare_column", name=n, unit=u) for n, u in own.items()
    ]
    if minutes:
        titles += [Phrase("console.export.good", signal=name) for name in (*"PQU", *own)]
    rows = _means(signals, start_us, end_us, step_us) if minutes else _changes(signals)
    path, headers = Path(out), [title.say(lang) for title in titles]
    if path.suffix == ".csv":
        write_csv(path, headers, rows)
    else:
        write_workbook(path, [Sheet(meter, headers, rows)])


def _changes(signals: Sequence[Waveform]) -> Iterator[list[Value]]:
    """One answer of a plant is stamped microseconds apart, and makes one row."""
    aligned = align(signals)
    times_us = aligned[0].start_us
    kept = np.flatnonzero(np.diff(times_us, append=np.inf) >= _ONE_ANSWER_US)
    if len(kept) > MOST_ROWS:
        raise InputError(Phrase("console.export.too_many", count=MOST_ROWS))
    columns = (each.value[kept].tolist() for each in aligned)
    for time_us, *values in zip(times_us[kept].tolist(), *columns, strict=True):
        yield [from_us(time_us), *values]


def _means(
    signals: Sequence[Waveform], start_us: int, end_us: int, step_us: int
) -> Iterator[list[Value]]:
    good = [signal.good() for signal in signals]
    for first_us in range(start_us, end_us, _MEANS_AT_ONCE * step_us):
        starts_us = np.arange(first_us, min(end_us, first_us + _MEANS_AT_ONCE * step_us), step_us)
        columns = (signal.means(starts_us, step_us) for signal in good)
        for time_us, *means in zip(starts_us.tolist(), *columns, strict=True):
            seen_us = (signal.between(time_us, time_us + step_us).duration_us for signal in good)
            yield [
                from_us(time_us),
                *(mean and round(mean, _DECIMALS) for mean in means),
                *(each * 1000 // step_us / 10 for each in seen_us),
            ]
