"""The stretches of a period that are not on record, each with its cause."""

from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.spans import Span, outside
from ccgd.gateway.documents.model import Cell, Moment, Table
from ccgd.gateway.events import GatewayFrozen, GatewayStopped, JournalGap, Kind
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.site.srap import SrapRules
from ccgd.signals import Signal
from ccgd.tables.times import DAY_US, HOUR_US, MINUTE_US, SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase


class Cause(StrEnum):
    NO_JOURNAL = auto()
    STOPPED = auto()
    CRASHED = auto()
    FROZEN = auto()
    EVENTS_LOST = auto()
    UNWRITTEN = auto()
    BROKEN_CHAIN = auto()
    TO_COME = auto()
    NO_CENTRE = auto()
    NO_CENTRE_BRIEFLY = auto()
    """Long enough to hide only an SRAP breach."""
    RECONNECTION = auto()
    NOT_IN_SITE = auto()
    LINK_DOWN = auto()
    NO_READINGS = auto()


WITHOUT_CENTRE = (Cause.NO_CENTRE, Cause.NO_CENTRE_BRIEFLY, Cause.RECONNECTION)


class Gap(NamedTuple):
    start_us: int
    end_us: int
    cause: Cause
    plant: str | None = None
    """None for one that affects every plant."""
    signals: tuple[Signal, ...] = ()

    @property
    def span(self) -> Span:
        return self.start_us, self.end_us

    @property
    def text(self) -> Phrase:
        return Phrase(f"gap_{self.cause}", signals=tuple(each.upper() for each in self.signals))


def counted(gaps: Iterable[Gap], for_srap: bool = False) -> list[Gap]:
    """Those that may hide a breach."""
    harmless = (Cause.RECONNECTION,) if for_srap else (Cause.RECONNECTION, Cause.NO_CENTRE_BRIEFLY)
    return [gap for gap in gaps if gap.cause not in harmless]


def record_verdict(gaps: Iterable[Gap], for_srap: bool = False) -> Verdict:
    """Where something may have gone unrecorded, a period is no pass."""
    return Verdict.NOT_SHOWN if counted(gaps, for_srap) else Verdict.NOTHING_DUE


def journal_gaps(recording: Recording) -> list[Gap]:
    """When an order might have come and left no trace. The period may end in the future."""
    start_us, end_us = span = recording.elapsed
    kinds = (Kind.GATEWAY_FROZEN, Kind.JOURNAL_GAP, Kind.GATEWAY_STOPPED)
    events = list(read_events(recording.data, kinds=kinds))
    gaps = [Gap(e.body.from_us, e.time_us, Cause.FROZEN) for e in only(events, GatewayFrozen)]
    for event in only(events, JournalGap):
        gaps.append(Gap(event.body.from_us, event.body.to_us + 1, Cause.EVENTS_LOST))
    stops_us = {event.time_us for event in only(events, GatewayStopped)}
    runs = recording.uptime.runs()
    for first_us, last_us in outside([*runs, *(gap.span for gap in gaps)], span):
        ended_us = max((until_us for _, until_us in runs if until_us <= first_us), default=None)
        cause = Cause.STOPPED if ended_us in stops_us else Cause.CRASHED
        gaps.append(Gap(first_us, last_us, Cause.NO_JOURNAL if ended_us is None else cause))
    if not recording.flushed:
        newest = next(read_events(recording.data, newest_first=True, limit=1), None)
        gaps.append(Gap(newest.time_us if newest else start_us, end_us, Cause.UNWRITTEN))
    inside = (Gap(max(g.start_us, start_us), min(g.end_us, end_us), g.cause) for g in gaps)
    to_come = Gap(max(start_us, end_us), recording.end_us, Cause.TO_COME)
    return sorted(gap for gap in (*inside, to_come) if gap.start_us < gap.end_us)


def without_centres(recording: Recording, rules: SrapRules) -> Iterator[Gap]:
    """The gateway ran, but no order could reach it."""
    for absence in recording.absences:
        cause = Cause.NO_CENTRE
        if absence.is_reconnection:
            is_harmless = absence.is_at_edge or absence.whole_us < rules.fast_s * SECOND_US
            cause = Cause.RECONNECTION if is_harmless else Cause.NO_CENTRE_BRIEFLY
        yield Gap(*absence.span, cause)


def duration(time_us: int) -> Phrase:
    """In its two largest units."""
    days, hours, minutes = time_us // DAY_US, time_us // HOUR_US, time_us // MINUTE_US
    if days:
        return Phrase("duration_days", d=days, h=hours % 24)
    if hours:
        return Phrase("duration_hours", h=hours, m=minutes % 60)
    if minutes:
        return Phrase("duration_minutes", m=minutes, s=time_us // SECOND_US % 60)
    return Phrase("duration_seconds", s=max(0.001, time_us / SECOND_US))


def gaps_table(gaps: Sequence[Gap], named: bool = True) -> Table:
    def second(time_us: int) -> Moment:
        return Moment(time_us - time_us % SECOND_US)

    rows: list[list[Cell]] = [
        [
            *(gap.plant or Phrase("every_plant"), second(gap.start_us), second(gap.end_us)),
            *(duration(gap.end_us - gap.start_us), (gap.end_us - gap.start_us) / SECOND_US),
            gap.text,
        ]
        for gap in gaps
    ]
    keys = ("concerns", "from", "to", "duration", "seconds", "cause")
    return table("gaps", keys, rows, off_page=["seconds"] if named else ["seconds", "concerns"])
