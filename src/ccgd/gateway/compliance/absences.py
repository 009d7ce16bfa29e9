"""The times in which the gateway ran with no centre connected, so that no order could come."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.compliance.spans import NEVER_US, Span, outside
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.gateway.events import CentreLink, GatewayStarted, Kind, SiteLoaded
from ccgd.gateway.journal.events import is_a
from ccgd.gateway.journal.reader import read_events
from ccgd.tables.times import MINUTE_US, SECOND_US

RECONNECTION_US = MINUTE_US
"""A shorter absence can hide only an SRAP breach. An SRAD activation is settled by the minute (P.O.
7.5 §8), voltage by five (P.O. 7.4 §10.3), and forwarding runs from an order's arrival (§5 b)."""


class Absence(NamedTuple):
    """The part of one that a period holds."""

    start_us: int
    end_us: int
    whole_us: int
    """With what lies outside the period, as far as it takes to tell a reconnection."""
    is_at_edge: bool
    """It began with the gateway's run, or lasted until its end or until now."""

    @property
    def span(self) -> Span:
        return self.start_us, self.end_us

    @property
    def is_reconnection(self) -> bool:
        return self.whole_us < RECONNECTION_US


def absences(timeline: Timeline, runs: list[Span], period: Span) -> Iterator[Absence]:
    """Less than a second is none."""
    around = period[0] - RECONNECTION_US, period[1] + RECONNECTION_US
    runs = [run for run in runs if run[1] > period[0] and run[0] < period[1]]
    if not runs:
        return
    link = _any_link(timeline, min(runs)[0], period, around[1])
    up, edges_us = link.where(link.value == 1).runs(), {*chain(*runs)}
    for start_us, end_us in outside([*up, *outside(runs, around)], around):
        inside = max(start_us, period[0]), min(end_us, period[1])
        if inside[0] < inside[1] and end_us - start_us >= SECOND_US:
            yield Absence(*inside, end_us - start_us, not edges_us.isdisjoint((start_us, end_us)))


def _any_link(timeline: Timeline, first_us: int, period: Span, last_us: int) -> Waveform:
    """A centre that is renamed or removed has no more events under the name that it had."""
    links = chain.from_iterable(
        read_events(
            timeline.data,
            kinds=[Kind.CENTRE_LINK],
            start_us=start_us,
            end_us=end_us,
            kept_before_us=kept_before_us,
        )
        for start_us, end_us, kept_before_us in (
            (first_us, period[1], period[0]),
            (period[1], last_us, NEVER_US),
        )
    )
    up: set[str] = set()
    changes: list[tuple[int, float]] = []
    for event in sorted([*timeline.events, *links], key=lambda each: (each.time_us, each.seq)):
        time_us = event.time_us
        if is_a(event, CentreLink):
            (up.add if event.body.up else up.discard)(event.body.centre)
            time_us = event.body.since_us or time_us
        elif is_a(event, SiteLoaded):
            up = {dict(event.body.centres or ()).get(name, name) for name in up}
            up &= timeline.centres.get(event.seq, up)
        elif is_a(event, GatewayStarted):
            up.clear()
        else:
            continue
        changes.append((max(time_us, changes[-1][0]) if changes else time_us, float(bool(up))))
    return Waveform.of_changes(changes)
