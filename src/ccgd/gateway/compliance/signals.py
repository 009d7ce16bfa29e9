"""Measurements and orders as values that are in force over spans of time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.past_settings import PastSettings
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.services.declarations import Declarations
from ccgd.signals import POWER_LIMITS, Signal
from ccgd.tables.times import HOUR_US, MINUTE_US, SECOND_US

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool]

SHOWN_EVERY_US = 5 * MINUTE_US
"""The spacing of the samples shown for an hour that is judged on all its readings."""


@dataclass(frozen=True)
class Waveform:
    """Readings in rising time. NaN is one of bad quality; between spans there is none at all."""

    start_us: Integers
    end_us: Integers
    value: Floats
    cycle_us: int | None = None
    """The usual spacing of readings taken by the clock; None where every change was recorded."""

    @classmethod
    def of_changes(cls, changes: Iterable[tuple[int, float]]) -> "Waveform":
        """Each value holds until the next, and the last for ever."""
        ordered = sorted(changes, key=lambda change: change[0])
        start_us = np.array([time_us for time_us, _ in ordered], np.int64)
        value = np.array([value for _, value in ordered], float)
        signal = cls(start_us, np.append(start_us, NEVER_US)[1:], value)
        return signal.where(signal.end_us > start_us)

    def where(self, keep: Flags) -> "Waveform":
        if keep.all():
            return self
        return Waveform(self.start_us[keep], self.end_us[keep], self.value[keep], self.cycle_us)

    @classmethod
    def of_spans(cls, spans: Iterable[tuple[int, int]]) -> "Waveform":
        """1 in each, and nothing between them. Those that overlap are joined."""
        joined: list[tuple[int, int]] = []
        for start_us, end_us in sorted(span for span in spans if span[0] < span[1]):
            if joined and start_us <= joined[-1][1]:
                start_us, end_us = joined[-1][0], max(end_us, joined.pop()[1])
            joined.append((start_us, end_us))
        starts_us, ends_us = np.array(joined, np.int64).reshape(-1, 2).T
        return cls(starts_us.copy(), ends_us.copy(), np.ones(len(joined)))

    @classmethod
    def joined(cls, parts: Sequence["Waveform"]) -> "Waveform":
        """Of parts that follow one another."""
        if len(parts) == 1:
            return parts[0]
        return cls(
            np.concatenate([part.start_us for part in parts]),
            np.concatenate([part.end_us for part in parts]),
            np.concatenate([part.value for part in parts]),
        )

    def without(self, spans: "Waveform") -> "Waveform":
        starts_us, ends_us = [0, *spans.end_us.tolist()], [*spans.start_us.tolist(), NEVER_US]
        return (
            self.joined(list(map(self.between, starts_us, ends_us))) if len(spans.value) else self
        )

    def with_values(self, value: Floats) -> "Waveform":
        return replace(self, value=value)

    def good(self) -> "Waveform":
        bad = np.isnan(self.value)
        return self.where(~bad) if bad.any() else self

    def between(self, start_us: int, end_us: int) -> "Waveform":
        if not len(self.value):
            return self
        first = self.end_us.searchsorted(start_us, "right")
        rows = slice(first, self.start_us.searchsorted(end_us) if start_us < end_us else first)
        return Waveform(
            np.maximum(self.start_us[rows], start_us),
            np.minimum(self.end_us[rows], end_us),
            self.value[rows],
            self.cycle_us,
        )

    def covers(self, times_us: Integers) -> Flags:
        """Whether a reading of any quality is in force at each time."""
        begun = self.start_us.searchsorted(times_us, "right")
        covered: Flags = begun > self.end_us.searchsorted(times_us, "right")
        return covered

    def at(self, times_us: Integers) -> Floats:
        values = np.full(len(times_us), np.nan)
        covered = self.covers(times_us)
        values[covered] = self.value[self.end_us.searchsorted(times_us[covered], "right")]
        return values

    @property
    def duration_us(self) -> int:
        return int((self.end_us - self.start_us).sum())

    def integral_h(self) -> float:
        """Of the good readings: MWh from MW."""
        good = self.good()
        return float((good.value * (good.end_us - good.start_us)).sum()) / HOUR_US

    def mean(self) -> float | None:
        """Over the time that good readings cover."""
        duration_us = self.good().duration_us
        return self.integral_h() * HOUR_US / duration_us if duration_us else None

    def whole_mean(self, start_us: int, end_us: int) -> float | None:
        """None unless good readings cover the span."""
        good = self.between(start_us, end_us).good()
        return None if good.missing_s(start_us, end_us) else good.mean()

    def means(self, starts_us: Integers, length_us: int) -> list[float | None]:
        """`mean` over each of a few spans, in rising time."""
        if not len(starts_us):
            return []
        ends_us = starts_us + length_us
        good = self.between(int(starts_us[0]), int(ends_us[-1])).good()
        shared_us = np.minimum.outer(good.end_us, ends_us) - np.maximum.outer(
            good.start_us, starts_us
        )
        shared_us = np.maximum(shared_us, 0)
        sums = zip((good.value @ shared_us).tolist(), shared_us.sum(axis=0).tolist(), strict=True)
        return [integral / time_us if time_us else None for integral, time_us in sums]

    def missing_s(self, start_us: int, end_us: int) -> float:
        """Time with no reading. Less than a cycle is only where the clock's ticks fell."""
        missing_us = end_us - start_us - self.between(start_us, end_us).duration_us
        return missing_us / SECOND_US if missing_us >= (self.cycle_us or SECOND_US) else 0

    def runs(self) -> list[tuple[int, int]]:
        """The spans that readings cover without a break."""
        breaks = self.start_us[1:] != self.end_us[:-1]
        starts = np.append(self.start_us[:1], self.start_us[1:][breaks])
        ends = np.append(self.end_us[:-1][breaks], self.end_us[-1:])
        return list(zip(starts.tolist(), ends.tolist(), strict=True))


NOTHING = Waveform.of_changes(())


def align(signals: Sequence[Waveform]) -> list[Waveform]:
    """The same signals over common spans: wherever any of them has a reading."""
    if all(signal.start_us is signals[0].start_us for signal in signals):
        return list(signals)
    edges = np.concatenate([e for s in signals for e in (s.start_us, s.end_us)])
    edges.sort(kind="stable")  # which merges, as each part is already in order
    edges = edges[np.append(True, edges[1:] > edges[:-1])[: len(edges)]]
    values, covered = [], np.zeros(max(len(edges) - 1, 0), np.bool)
    for signal in signals:
        # Each reading, and each stretch between two, is repeated for the spans that it holds.
        bounds = edges.searchsorted(np.column_stack([signal.start_us, signal.end_us]).ravel())
        counts = np.diff(np.maximum.accumulate(bounds), prepend=0, append=len(covered))
        spaced = np.full(len(counts), np.nan)
        spaced[1::2] = signal.value
        values.append(np.repeat(spaced, counts))
        covered |= np.repeat(np.arange(len(counts)) % 2 == 1, counts)
    start_us, end_us = edges[:-1][covered], edges[1:][covered]
    pairs = zip(signals, values, strict=True)
    return [Waveform(start_us, end_us, value[covered], signal.cycle_us) for signal, value in pairs]


def summed(signals: Sequence[Waveform]) -> Waveform:
    """Bad wherever any one of them is."""
    parts = align(signals)
    return parts[0].with_values(np.sum([part.value for part in parts], axis=0))


def not_known(name: str) -> str:
    """The signal of a record that spans the times at which a file had lost this one."""
    return f"{name}_not_known"


def scheduled(name: str) -> str:
    """The signal of a record that has a schedule's limits, besides those that it had already."""
    return f"{name}_scheduled"


def known(value: float) -> float | None:
    return None if value != value else float(value)


@dataclass(frozen=True)
class Record:
    """What a check works from. Its signals may reach back before the period."""

    source: str
    start_us: int
    end_us: int
    signals: Mapping[str, Waveform]
    notes: list[Note] = field(default_factory=list)
    now_us: int = NEVER_US
    """An hour that has not ended by then is still open."""
    extent_us: tuple[int, int] = (0, NEVER_US)
    """From a file's first row to the end of its last. What lies outside was not asked about."""
    refused: Sequence[Row] = ()
    """The orders that the gateway refused, and that the operator may hold to have applied."""
    lacks_events: bool = False
    """The journal lost some of the period's events."""
    unheard: Waveform = NOTHING
    """When no order could come, since no centre was connected for longer than a reconnection."""
    lag_s: Callable[[int, int], float] | None = None
    """How late the readings of a time may be, if the source shows that."""
    earlier: Callable[[int, int], "Record"] | None = None
    """Reads another period, where the signals do not already hold all that the source has."""
    past: PastSettings = field(default_factory=PastSettings)
    chosen: frozenset[str] = frozenset()
    """The signals that were found under the header that the user named."""

    declared: Declarations = field(default_factory=dict)
    capacities: Sequence[tuple[str, Signal, Waveform]] = ()
    """By plant, the additional reactive capacity that the centres ordered."""
    reductions: Callable[[], Waveform] | None = None
    """Reads when an SRAP or SRAD activation stood for its plant, if the source shows that."""
    thinned: Waveform = NOTHING
    """For the check on limits, the minutes in which P has only its mean and its extremes."""

    def __getitem__(self, name: str) -> Waveform:
        return self.signals.get(name, NOTHING)

    def with_schedule(self, schedule: "Record") -> "Record":
        """A limit that was known in advance takes the place of none that was ordered."""
        added = {
            scheduled(name) if name in POWER_LIMITS and name in self.signals else name: signal
            for name, signal in schedule.signals.items()
        }
        notes, chosen = [*self.notes, *schedule.notes], self.chosen | schedule.chosen
        return replace(self, signals={**self.signals, **added}, notes=notes, chosen=chosen)

    @property
    def span(self) -> tuple[int, int]:
        return self.start_us, self.end_us

    def hours_us(self) -> range:
        return range(self.start_us - self.start_us % HOUR_US, self.end_us, HOUR_US)

    def is_open(self, hour_us: int) -> bool:
        return hour_us + HOUR_US > self.now_us

    @property
    def horizon_us(self) -> int:
        """Nothing later can be judged yet."""
        return min(self.now_us, self.extent_us[1])

    def five_minute_means(self, hour_us: int, **signals: Waveform) -> list[dict[str, float | None]]:
        starts_us = range(hour_us, min(hour_us + HOUR_US, self.horizon_us), SHOWN_EVERY_US)
        times_us = np.array(starts_us, np.int64)
        means = {name: signal.means(times_us, SHOWN_EVERY_US) for name, signal in signals.items()}
        return [
            {"time_us": time_us} | {name: values[index] for name, values in means.items()}
            for index, time_us in enumerate(starts_us)
        ]
