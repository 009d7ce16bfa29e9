"""A period of the gateway's own history and journal: its readings, orders and links."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import repeat
from math import ceil
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ccgd.gateway.compliance.absences import Absence, absences
from ccgd.gateway.compliance.declared import read_register
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.past_settings import PastSettings
from ccgd.gateway.compliance.refusals import not_made_good
from ccgd.gateway.compliance.signals import NOTHING, Record, Waveform, align
from ccgd.gateway.compliance.spans import NEVER_US, Span, length_us, outside
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.gateway.core.register import Register
from ccgd.gateway.events import CentreLink, Kind, OrderReceived, OrderRefused, PlantLink
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.journal.keeping import LIMITS_KEPT_US
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.samples import day_files, is_thinned
from ccgd.gateway.services.availability import REFRESH_S, hour_of
from ccgd.gateway.site.model import Rules
from ccgd.signals import GROUP_ORDERS, Signal
from ccgd.tables.times import DAY_US, SECOND_US

_SAME_ORDER_S = Rules().forwarding_s
_START_UP_US = round(REFRESH_S * SECOND_US)


@dataclass(frozen=True)
class Recording:
    """A period of a data folder. Ask a running gateway to flush before reading.

    One serves any number of plants: what concerns them all is read once, and the rest by plant.
    """

    data: Path
    start_us: int
    end_us: int
    now_us: int
    running: bool
    """Whether the gateway is known to be running now."""
    flushed: bool = True
    """False if the running gateway holds events that it could not write."""
    unfinished: bool = False
    """The period that was asked for goes on past `end_us`, into the future."""
    current_settings: bool = False
    """Today's are to be taken for all of it, as where the gateway ran with a wrong one."""

    @cached_property
    def past(self) -> PastSettings:
        return PastSettings(None if self.current_settings else self.data, self.timeline.latest_name)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.data)

    @cached_property
    def register(self) -> Register:
        return read_register(self.data)

    @cached_property
    def uptime(self) -> Waveform:
        return self.timeline.runs(self.now_us if self.running else None)

    @property
    def elapsed(self) -> Span:
        """The part of the period that is past."""
        return self.start_us, min(self.end_us, self.now_us)

    def record(self, signals: dict[str, Waveform], refused: Sequence[Row] = ()) -> Record:
        span = self.elapsed
        notes = [] if self.flushed else [Note("unflushed")]
        if self.unfinished:
            notes.append(Note("period_not_over", {"time_us": self.end_us}))
        if lost := self.timeline.lost_events(*span):
            notes.append(Note("journal_gap", {"count": lost}))
        if stopped_s := self.uptime.missing_s(*span):
            notes.append(Note("not_running", {"seconds": round(stopped_s)}))
        if self._is_thinned:
            notes.append(Note("thinned"))
        record = Record(str(self.data), self.start_us, self.end_us, signals, notes, self.now_us)
        record = replace(record, declared=self.register.declarations, lag_s=self.timeline.lag_s)
        lacks_events = bool(lost) or not self.flushed
        return replace(record, refused=refused, lacks_events=lacks_events, past=self.past)

    def record_of_orders(self, signals: dict[str, Waveform], refused: Sequence[Row]) -> Record:
        """For a check that rests on the centres' orders, which must have been able to come."""
        record = self.record(signals, refused)
        if brief := [each.span for each in self.absences if each.is_reconnection]:
            seconds = ceil(length_us(brief, self.elapsed) / SECOND_US)
            record.notes.append(Note("reconnections", {"count": len(brief), "seconds": seconds}))
        unheard = (each.span for each in self.absences if not each.is_reconnection)
        return replace(record, unheard=Waveform.of_spans(unheard))

    def measured(self, plant: str, signal: Signal, lead_us: int = 0) -> Waveform:
        """INVALID is a bad reading while the gateway ran and its history is kept; else a gap."""
        span = hour_of(self.start_us) - lead_us, min(self.end_us, self.now_us)
        readings = self.timeline.readings(plant, signal, *self._with_starts(*span), thinned=True)
        if (is_bad := np.isnan(readings.value)).any():
            # Only the few bad readings are cut at the gateway's starts and stops.
            marks = readings.where(is_bad)
            bad, kept = align([marks.with_values(np.ones(len(marks.value))), self._kept])
            bad, good = bad.where((bad.value == 1) & (kept.value == 1)), readings.good()
            bad = bad.where(~self._is_start_up(bad, good))
            places = good.start_us.searchsorted(bad.start_us)
            readings = Waveform(
                np.insert(good.start_us, places, bad.start_us),
                np.insert(good.end_us, places, bad.end_us),
                np.insert(good.value, places, np.nan),
            )
        return readings.between(*span).without(self.timeline.frozen(REFRESH_S).between(*span))

    def _with_starts(self, first_us: int, last_us: int) -> Span:
        """Widened where it would cut a run's first seconds, so every period judges them alike."""
        for started_us in self.uptime.start_us.tolist():
            if started_us < first_us < started_us + _START_UP_US:
                first_us = started_us
            if started_us < last_us < started_us + _START_UP_US:
                last_us = min(started_us + _START_UP_US, self.now_us)
        return first_us, last_us

    def _is_start_up(self, bad: Waveform, good: Waveform) -> NDArray[np.bool_]:
        """The wait for a run's first reading is part of the gap before it, and no plant's fault."""
        run = self.uptime.start_us.searchsorted(bad.start_us, "right") - 1
        started_us = self.uptime.start_us[run]
        first = good.end_us.searchsorted(started_us, "right")
        until_us = np.minimum(np.append(good.start_us, NEVER_US)[first], self.uptime.end_us[run])
        found: NDArray[np.bool_] = (bad.end_us <= until_us) & (until_us < started_us + _START_UP_US)
        return found

    def thinned(self, plant: str) -> Waveform:
        """The minutes in which the history no longer has each of its readings of P."""
        if not self._is_thinned:
            return NOTHING
        read = partial(self.timeline.readings, plant, Signal.P, *self.elapsed)
        exact, every = read(), read(thinned=True)
        return every.where(np.isnan(exact.value) & ~np.isnan(every.value))

    @cached_property
    def _is_thinned(self) -> bool:
        days = day_files(self.data / HISTORY)
        return any(is_thinned(it) for day, it in days if self.start_us - DAY_US < day < self.end_us)

    @cached_property
    def _kept(self) -> Waveform:
        days = Waveform.of_spans((day, day + DAY_US) for day, _ in day_files(self.data / HISTORY))
        days, uptime = align([days, self.uptime])
        return days.where((days.value == 1) & (uptime.value == 1))

    def accepted(
        self, owner: str, signals: Sequence[Signal], lead_us: int = 0, tail_us: int = 0
    ) -> list[Event[OrderReceived]]:
        """From those that stood when the period began, oldest first."""
        start_us = hour_of(self.start_us) - lead_us
        kept_us = start_us + min(lead_us, LIMITS_KEPT_US)  # A lead is for limits or activations.
        received = partial(
            self.timeline.events_of, owner, kinds=[Kind.ORDER_RECEIVED], kept_before_us=kept_us
        )
        found = []
        for signal in signals:
            earlier = only(
                received(having=signal, end_us=start_us, newest_first=True), OrderReceived
            )
            if standing := next((e for e in earlier if e.body.signal == signal), None):
                found.append(standing)
        having = signals[0] if len(signals) == 1 else None
        later = only(
            received(having=having, start_us=start_us, end_us=self.end_us + tail_us), OrderReceived
        )
        return [
            *sorted(found, key=lambda e: e.seq),
            *(e for e in later if e.body.signal in signals),
        ]

    def ordered(self, owner: str, signal: Signal, lead_us: int = 0) -> Waveform:
        """Of a member, the stricter of its own orders and those of any group that it was in."""
        orders = self.in_force(owner, signal, self.accepted(owner, [signal], lead_us))
        stricter = np.fmin if signal is Signal.P_LIMIT else np.fmax
        for group in self.timeline.groups_of(owner) if signal in GROUP_ORDERS else ():
            shared = self.through_group(
                group, owner, signal, self.accepted(group, [signal], lead_us)
            )
            orders, shared = align([orders, shared])
            orders = orders.with_values(stricter(orders.value, shared.value)).good()
        return orders

    def through_group(
        self, group: str, plant: str, signal: Signal, orders: list[Event[OrderReceived]]
    ) -> Waveform:
        """What a group's orders asked of one member: of a limit, its share."""
        changes = self.timeline.regrouped(group, plant, signal)
        for event in orders:
            names = [self.timeline.latest_name(name, event.seq) for name in event.body.plants or ()]
            values = dict(zip(names, event.body.shares or repeat(event.body.value), strict=False))
            changes.append((event.time_us, values.get(plant, np.nan)))
        return Waveform.of_changes(changes).good()

    def in_force(self, owner: str, signal: Signal, orders: list[Event[OrderReceived]]) -> Waveform:
        """Each of these orders, until the next or until the site dropped it."""
        changes = [(each.time_us, each.body.value) for each in orders if each.body.signal == signal]
        return Waveform.of_changes([*changes, *self.timeline.reloaded(owner, signal)]).good()

    @cached_property
    def refusals(self) -> list[Event[OrderRefused]]:
        """Everyone's, in the period."""
        found = read_events(
            self.data, kinds=[Kind.ORDER_REFUSED], start_us=self.start_us, end_us=self.end_us
        )
        return list(only(found, OrderRefused))

    def refused(
        self, owner: str, signals: Collection[Signal], orders: list[Event[OrderReceived]]
    ) -> list[Event[OrderRefused]]:
        """Those of the period, and any earlier one that its centre has not followed by another."""
        standing = {e.body.signal: e for e in orders if e.time_us < self.start_us}
        earlier, found = {}, []
        own = self.timeline.events_of(
            owner, kinds=[Kind.ORDER_REFUSED], end_us=self.end_us, kept_before_us=self.start_us
        )
        for event in only(own, OrderRefused):
            if (signal := event.body.signal) is None or signal not in signals:
                continue
            last = standing.get(signal)
            if event.time_us >= self.start_us:
                found.append(event)
            elif last is None or (last.seq < event.seq and last.body.centre == event.body.centre):
                earlier[signal] = event
        return not_made_good([*earlier.values(), *found], orders, _SAME_ORDER_S)

    def links(self, kind: Kind) -> dict[str, Waveform]:
        """By plant or centre: 1 while up, 0 while down, and nothing where that is unknown."""
        return self._links[kind]

    def plant_outages(self, plant: str) -> list[Span]:
        """While the gateway ran. A link of which the journal says nothing never came up."""
        link = self.links(Kind.PLANT_LINK).get(plant, NOTHING)
        up = link.where(link.value == 1).runs()
        return outside([*up, *outside(self.uptime.runs(), self.elapsed)], self.elapsed)

    @cached_property
    def absences(self) -> list[Absence]:
        return list(absences(self.timeline, self.uptime.runs(), self.elapsed))

    @cached_property
    def _links(self) -> dict[Kind, dict[str, Waveform]]:
        first_us = min(self.uptime.start_us[self.uptime.end_us > self.start_us], default=NEVER_US)
        links: dict[Kind, dict[str, Waveform]] = {Kind.CENTRE_LINK: {}, Kind.PLANT_LINK: {}}
        changes = defaultdict(list)
        for event in read_events(
            self.data,
            kinds=links,
            start_us=int(first_us),
            end_us=self.end_us,
            kept_before_us=self.start_us,
        ):
            if is_a(event, PlantLink):
                name = self.timeline.latest_name(event.plant or "", event.seq)
                changes[Kind.PLANT_LINK, name].append((event.time_us, float(event.body.up)))
            elif is_a(event, CentreLink):
                key = Kind.CENTRE_LINK, event.body.centre
                changes[key].append((event.body.since_us or event.time_us, float(event.body.up)))
        # Every run begins with its links down.
        starts = [(time_us, 0.0) for time_us in self.uptime.start_us.tolist()]
        for (kind, name), each in changes.items():
            link, uptime = align([Waveform.of_changes([*starts, *each]), self.uptime])
            links[kind][name] = link.where(uptime.value == 1).between(self.start_us, self.end_us)
        return links
