"""Stretches of time, each from its start up to its end, in microseconds."""

from collections.abc import Iterable

Span = tuple[int, int]

NEVER_US = 2**62


def outside(spans: Iterable[Span], period: Span) -> list[Span]:
    """The parts of the period that none of them covers."""
    found, reached_us = [], period[0]
    for start_us, end_us in sorted([*spans, (period[1], period[1])]):
        if reached_us < min(start_us, period[1]):
            found.append((reached_us, min(start_us, period[1])))
        reached_us = max(reached_us, end_us)
    return found


def joined(spans: Iterable[Span], period: Span) -> list[Span]:
    """The parts of the period that any of them covers."""
    return outside(outside(spans, period), period)


def length_us(spans: Iterable[Span], period: Span) -> int:
    return sum(end_us - start_us for start_us, end_us in joined(spans, period))
