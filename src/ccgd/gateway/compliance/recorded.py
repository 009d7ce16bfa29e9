"""The gateway's own history and journal, as a record."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import pairwise, repeat
from pathlib import Path

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance.declared import read_register
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.past_settings import PastSettings
from ccgd.gateway.compliance.refusals import not_made_good, refusal_row
from ccgd.gateway.compliance.sending import sending_of
from ccgd.gateway.compliance.signals import NEVER_US, Record, Waveform, align, summed
from ccgd.gateway.compliance.srad_consignas import SENT_SOONER
from ccgd.gateway.compliance.srad_terms import LOADS, unit_signals
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.gateway.core.register import Register
from ccgd.gateway.events import LOCAL, CentreLink, Kind, OrderReceived, OrderRefused, PlantLink
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.journal.layout import HISTORY
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.journal.samples import day_files
from ccgd.gateway.services.availability import hour_of, is_repeat
from ccgd.gateway.services.reactive import Mode, mode_in_force
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit, Rules, Site
from ccgd.gateway.site.srad import SradRules
from ccgd.signals import ACTIVATIONS, CAPACITIES, MEASUREMENTS, VOLTAGE_ORDERS, Signal
from ccgd.tables.times import DAY_US, HOUR_US, SECOND_US
from ccgd.words import Phrase

_REFRESH_US = 12 * SECOND_US
"""P.O. 9 §8. A reading that was held through a longer freeze is no reading."""
_ACTIVATION_US = 3 * HOUR_US
"""From an SRAD consigna, more than the time to the end of its activation."""
_SAME_ORDER_S = Rules().forwarding_s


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

    def record(self, signals: dict[str, Waveform], refused: Sequence[Row] = ()) -> Record:
        span = self.start_us, min(self.end_us, self.now_us)
        notes = [] if self.flushed else [Note("unflushed")]
        if self.unfinished:
            notes.append(Note("period_not_over", {"time_us": self.end_us}))
        if lost := self.timeline.lost_events(*span):
            notes.append(Note("journal_gap", {"count": lost}))
        if stopped_s := self.uptime.missing_s(*span):
            notes.append(Note("not_running", {"seconds": round(stopped_s)}))
        record = Record(str(self.data), self.start_us, self.end_us, signals, notes, self.now_us)
        record = replace(record, declared=self.register.declarations)
        lacks_events = bool(lost) or not self.flushed
        return replace(record, refused=refused, lacks_events=lacks_events, past=self.past)

    def measured(self, plant: str, signal: Signal, lead_us: int = 0) -> Waveform:
        """INVALID is a bad reading while the gateway ran and its history is kept; else a gap."""
        span = hour_of(self.start_us) - lead_us, min(self.end_us, self.now_us)
        readings = self.timeline.readings(plant, signal, *span)
        if (is_bad := np.isnan(readings.value)).any():
            # Only the few bad readings are cut at the gateway's starts and stops.
            marks = readings.where(is_bad)
            bad, kept = align([marks.with_values(np.ones(len(marks.value))), self._kept])
            bad, good = bad.where((bad.value == 1) & (kept.value == 1)), readings.good()
            places = good.start_us.searchsorted(bad.start_us)
            readings = Waveform(
                np.insert(good.start_us, places, bad.start_us),
                np.insert(good.end_us, places, bad.end_us),
                np.insert(good.value, places, np.nan),
            )
        long = (each for each in self.timeline.freezes if each[1] - each[0] > _REFRESH_US)
        return readings.without(Waveform.of_spans(long).between(*span))

    @cached_property
    def _kept(self) -> Waveform:
        days = Waveform.of_spans((day, day + DAY_US) for day, _ in day_files(self.data / HISTORY))
        days, uptime = align([days, self.uptime])
        return days.where((days.value == 1) & (uptime.value == 1))

    def summed(self, plants: Sequence[str], signal: Signal, lead_us: int = 0) -> Waveform:
        return summed([self.measured(plant, signal, lead_us) for plant in plants])

    def accepted(
        self, owner: str, signals: Sequence[Signal], lead_us: int = 0, tail_us: int = 0
    ) -> list[Event[OrderReceived]]:
        """From those that stood when the period began, oldest first."""
        start_us = hour_of(self.start_us) - lead_us

        received = partial(self.timeline.events_of, owner, kinds=[Kind.ORDER_RECEIVED])
        found = []
        for signal in signals:
            earlier = only(received(text=signal, end_us=start_us, newest_first=True), OrderReceived)
            if standing := next((e for e in earlier if e.body.signal == signal), None):
                found.append(standing)
        text = signals[0] if len(signals) == 1 else None
        later = only(
            received(text=text, start_us=start_us, end_us=self.end_us + tail_us), OrderReceived
        )
        return [
            *sorted(found, key=lambda e: e.seq),
            *(e for e in later if e.body.signal in signals),
        ]

    def ordered(self, owner: str, signal: Signal) -> Waveform:
        return self.in_force(owner, signal, self.accepted(owner, [signal]))

    def through_group(self, group: str, plant: str, signal: Signal) -> Waveform:
        """What a group's orders asked of one member: of a limit, its share."""
        changes = self.timeline.regrouped(group, plant, signal)
        for event in self.accepted(group, [signal]):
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
        own = self.timeline.events_of(owner, kinds=[Kind.ORDER_REFUSED], end_us=self.end_us)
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

    @cached_property
    def _links(self) -> dict[Kind, dict[str, Waveform]]:
        first_us = min(self.uptime.start_us[self.uptime.end_us > self.start_us], default=NEVER_US)
        links: dict[Kind, dict[str, Waveform]] = {Kind.CENTRE_LINK: {}, Kind.PLANT_LINK: {}}
        changes = defaultdict(list)
        for event in read_events(
            self.data, kinds=links, start_us=int(first_us), end_us=self.end_us
        ):
            if is_a(event, PlantLink):
                name = self.timeline.latest_name(event.plant or "", event.seq)
                changes[Kind.PLANT_LINK, name].append((event.time_us, float(event.body.up)))
            elif is_a(event, CentreLink):
                key = Kind.CENTRE_LINK, event.body.centre
                changes[key].append((event.time_us, float(event.body.up)))
        # Every run begins with its links down.
        starts = [(time_us, 0.0) for time_us in self.uptime.start_us.tolist()]
        for (kind, name), each in changes.items():
            link, uptime = align([Waveform.of_changes([*starts, *each]), self.uptime])
            links[kind][name] = link.where(uptime.value == 1).between(self.start_us, self.end_us)
        return links


def _or_else(orders: Waveform, otherwise: Waveform) -> Waveform:
    orders, otherwise = align([orders, otherwise])
    return orders.with_values(np.where(np.isnan(orders.value), otherwise.value, orders.value))


def voltage_record(recording: Recording, entry: Plant | Pps) -> Record:
    """Additional capacity that a centre ordered counts like an assignment with no price."""
    record = _voltage_record(recording, entry)
    if not (signals := [each for each in CAPACITIES if each in recording.timeline.mapped]):
        return record
    ordered = []
    for plant in entry.plants if isinstance(entry, Pps) else (entry.name,):
        orders = recording.accepted(plant, signals)
        local_us = [each.time_us for each in orders if each.body.centre == LOCAL]
        for signal in signals:
            mvar = recording.in_force(plant, signal, orders)
            mvar = mvar.with_values(np.where(np.isin(mvar.start_us, local_us), 0, mvar.value))
            ordered.append((plant, signal, mvar))
    return replace(record, capacities=ordered)


def _voltage_record(recording: Recording, entry: Plant | Pps) -> Record:
    meter = entry.meter if isinstance(entry, Pps) else entry.name
    signals: dict[str, Waveform] = {name: recording.measured(meter, name) for name in MEASUREMENTS}
    versions = recording.past.versions(entry, (recording.start_us, recording.end_us))
    if not any(each.entry.voltage.provision in ("real_time", "fixed") for each in versions):
        return recording.record(signals)
    orders = recording.accepted(entry.name, VOLTAGE_ORDERS)
    signals |= {name: recording.in_force(entry.name, name, orders) for name in VOLTAGE_ORDERS}
    setpoints = (order for order in orders if order.body.signal != Signal.VOLTAGE_MODE)
    implied = [(order.time_us, mode_in_force(None, order.body.signal)) for order in setpoints]
    at_first = np.nan if recording.timeline.was_damaged else Mode.OFF
    modes, *standing = align(
        [
            Waveform.of_changes([(0, at_first), *implied]),
            *(signals[name] for name in (Signal.U_SETPOINT, Signal.Q_SETPOINT)),
        ]
    )
    stands = ~np.isnan(standing[0].value) | ~np.isnan(standing[1].value)
    modes = modes.with_values(np.where(stands, modes.value, at_first))
    signals[Signal.VOLTAGE_MODE] = _or_else(signals[Signal.VOLTAGE_MODE], modes)
    refused = recording.refused(entry.name, VOLTAGE_ORDERS, orders)
    return recording.record(signals, [refusal_row(each, entry.name) for each in refused])


def connection_record(recording: Recording, entry: Plant | Pps) -> Record:
    if not isinstance(entry, Pps):
        raise InputError(Phrase("checks.not_a_pps", name=entry.name))
    signals: dict[str, Waveform] = {
        name: recording.measured(entry.meter, name) for name in (Signal.U, Signal.Q)
    }
    return recording.record(signals | {"q_plants": recording.summed(entry.plants, Signal.Q)})


def srad_record(recording: Recording, site: Site, unit: ProgrammingUnit) -> Record:
    """An activation just before the period, or just after it, still excuses hours in it."""
    if unknown := set(unit.srad.associated) - set(site.plants_by_name):
        raise InputError(Phrase("checks.no_associated", name=unit.name, unknown=min(unknown)))
    signals = _as_it_was_made_up(recording, unit)
    orders = recording.accepted(unit.name, [Signal.SRAD], DAY_US, _ACTIVATION_US)
    consignas, tests = _consignas(recording, site, unit, orders)
    if centres := list(recording.links(Kind.CENTRE_LINK).values()):
        links = align(centres)
        up = np.nanmax([link.value for link in links], axis=0)
        signals[Signal.LINK] = links[0].with_values(up)
    refused = [
        refusal_row(each, unit.name)
        for each in recording.refused(unit.name, [Signal.SRAD], orders)
        if each.body.value != 0 and each.time_us > recording.start_us - _ACTIVATION_US
    ]
    record = recording.record(signals | consignas, refused)

    def earlier(start_us: int, end_us: int) -> Record:
        return srad_record(replace(recording, start_us=start_us, end_us=end_us), site, unit)

    notes = [Note("test_consignas", {"count": tests})] if tests else []
    return replace(record, notes=[*record.notes, *notes], earlier=earlier)


def _as_it_was_made_up(recording: Recording, unit: ProgrammingUnit) -> dict[str, Waveform]:
    """A load counts only while it is in the unit."""
    measured = cache(partial(recording.measured, signal=Signal.P, lead_us=DAY_US))
    parts = []
    for start_us, end_us, then in recording.past.versions(
        unit, (recording.start_us - DAY_US, recording.end_us)
    ):
        signals = unit_signals(unit.model_copy(update={"plants": then.plants}), measured)
        signals.setdefault(LOADS, signals[Signal.P])
        parts.append({name: each.between(start_us, end_us) for name, each in signals.items()})
    return {name: Waveform.joined([part[name] for part in parts]) for name in parts[0]}


def _consignas(
    recording: Recording, site: Site, unit: ProgrammingUnit, orders: list[Event[OrderReceived]]
) -> tuple[dict[str, Waveform], int]:
    """The real ones, timed from their sending (P.O. 7.5 §8); and how many were only tests."""
    timeline, max_age_s = recording.timeline, site.station.max_command_age_s
    by_arrival = {order.time_us: order for order in reversed(orders)}
    ordered = recording.in_force(unit.name, Signal.SRAD, orders)
    earliest: list[tuple[int, float]] = []
    changes, tests = [(0, 0.0)], 0
    for order, released_us in _stretches(ordered, by_arrival, site.rules.srad):
        arrived_us = order.time_us
        sent_us, earliest_us = sending_of(
            arrived_us, order.body.tag_us, timeline.freezes, max_age_s
        )
        if (owed_us := timeline.owed_from_us(order, unit.plants)) >= released_us:
            tests += recording.start_us <= arrived_us < recording.end_us
            continue
        if owed_us > arrived_us:
            sent_us = earliest_us = owed_us
        if (release := by_arrival.get(released_us)) and not release.body.value:
            released_us = sending_of(released_us, release.body.tag_us, (), max_age_s).sent_us
        if changes[-1][0] == arrived_us:
            changes.pop()  # The one before was never ended.
        sent_us = max(sent_us, changes[-1][0] + 1)
        changes += [(sent_us, len(earliest) + 1), (max(released_us, sent_us + 1), 0)]
        earliest.append((sent_us, (sent_us - earliest_us) / SECOND_US))
    signals = {
        Signal.SRAD: Waveform.of_changes(changes),
        SENT_SOONER: Waveform.of_changes(earliest),
    }
    return signals, tests


def _stretches(
    ordered: Waveform, by_arrival: dict[int, Event[OrderReceived]], rules: SradRules
) -> Iterator[tuple[Event[OrderReceived], int]]:
    """Each consigna 1 that is no repeat, and until when it stood.

    One that only stands again after a change of site is left out: the operator sent nothing.
    """
    for run in ordered.where(ordered.value != 0).runs():
        times_us = [each for each in ordered.between(*run).start_us.tolist() if each in by_arrival]
        later_us = (now for last, now in pairwise(times_us) if not is_repeat(last, now, rules))
        for arrived_us, until_us in pairwise([*times_us[:1], *later_us, run[1]]):
            yield by_arrival[arrived_us], until_us


def power_record(recording: Recording, plant: str) -> Record:
    """For the checks on limits and reserve. While the gateway ran with no order, no limit stood."""
    orders = recording.accepted(plant, [Signal.P_LIMIT], lead_us=HOUR_US)
    ordered = recording.in_force(plant, Signal.P_LIMIT, orders)
    # The hour in which the journal begins is judged from then, as a file's first hour is.
    runs = recording.uptime.runs()
    runs[:1] = [(hour_of(start_us), end_us) for start_us, end_us in runs[:1]]
    known = Waveform.of_spans([(0, 1), *runs])
    limit = _or_else(ordered, known.with_values(known.value * np.nan))
    refused = recording.refused(plant, [Signal.P_LIMIT], orders)
    signals: dict[str, Waveform] = {
        Signal.P: recording.measured(plant, Signal.P),
        Signal.P_LIMIT: limit,
    }
    if Signal.P_MIN in recording.timeline.mapped:
        orders = recording.accepted(plant, [Signal.P_MIN], lead_us=HOUR_US)
        refused += recording.refused(plant, [Signal.P_MIN], orders)
        signals[Signal.P_MIN] = _minimum(recording.in_force(plant, Signal.P_MIN, orders), limit)
    record = recording.record(signals, [refusal_row(each, plant) for each in refused])
    return replace(record, reductions=partial(_reductions, recording, plant))


def _minimum(ordered: Waveform, limit: Waveform) -> Waveform:
    """It gives way to a lower limit. An order of 0 ends it."""
    ordered, limit = align([ordered, limit])
    mw = np.fmin(np.nan_to_num(ordered.value), limit.value)
    return ordered.with_values(np.where(mw > 0, mw, np.nan))


def _reductions(recording: Recording, plant: str) -> Waveform:
    owners = [plant, *(group for group, name in recording.timeline.memberships if name == plant)]
    spans = []
    for owner in owners:
        orders = recording.accepted(owner, ACTIVATIONS, lead_us=HOUR_US)
        for signal in ACTIVATIONS:
            ordered = recording.in_force(owner, signal, orders)
            spans += ordered.where(ordered.value != 0).runs()
    return Waveform.of_spans(spans)
