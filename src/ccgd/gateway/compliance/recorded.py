"""What each check needs of a recording, as a record."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise, product

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.compliance.recording import Recording
from ccgd.gateway.compliance.refusals import refusal_row
from ccgd.gateway.compliance.sending import sending_of
from ccgd.gateway.compliance.signals import Record, Waveform, align, summed
from ccgd.gateway.compliance.srad_consignas import SENT_SOONER
from ccgd.gateway.compliance.srad_terms import LOADS, unit_signals
from ccgd.gateway.events import LOCAL, Kind, OrderReceived
from ccgd.gateway.journal.events import Event
from ccgd.gateway.services.availability import hour_of, is_repeat
from ccgd.gateway.services.reactive import Mode, mode_in_force
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.srad import SradRules
from ccgd.signals import ACTIVATIONS, CAPACITIES, MEASUREMENTS, VOLTAGE_ORDERS, Signal
from ccgd.tables.times import DAY_US, HOUR_US, SECOND_US
from ccgd.words import Phrase

_ACTIVATION_US = 3 * HOUR_US
"""From an SRAD consigna, more than the time to the end of its activation."""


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
    rows = [refusal_row(each, entry.name) for each in refused]
    if any(each.entry.voltage.provision == "real_time" for each in versions):
        return recording.record_of_orders(signals, rows)
    return recording.record(signals, rows)


def connection_record(recording: Recording, entry: Plant | Pps) -> Record:
    if not isinstance(entry, Pps):
        raise InputError(Phrase("checks.not_a_pps", name=entry.name))
    signals: dict[str, Waveform] = {
        name: recording.measured(entry.meter, name) for name in (Signal.U, Signal.Q)
    }
    at_plants = summed([recording.measured(plant, Signal.Q) for plant in entry.plants])
    return recording.record(signals | {"q_plants": at_plants})


def srad_record(recording: Recording, site: Site, unit: ProgrammingUnit) -> Record:
    """An activation just before the period, or just after it, still excuses hours in it."""
    if unknown := set(unit.srad.associated) - set(site.plants_by_name):
        raise InputError(Phrase("checks.no_associated", name=unit.name, unknown=min(unknown)))
    for plant in (*unit.plants, *unit.srad.associated):
        if recording.thinned(plant).duration_us:
            raise InputError(Phrase("checks.thinned_load", name=unit.name, plant=plant))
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
    record = recording.record_of_orders(signals | consignas, refused)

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
    ordered = recording.ordered(plant, Signal.P_LIMIT, lead_us=HOUR_US)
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
    record = recording.record_of_orders(signals, [refusal_row(each, plant) for each in refused])
    reductions = partial(_reductions, recording, plant)
    return replace(record, reductions=reductions, thinned=recording.thinned(plant))


def _minimum(ordered: Waveform, limit: Waveform) -> Waveform:
    """It gives way to a lower limit. An order of 0 ends it."""
    ordered, limit = align([ordered, limit])
    mw = np.fmin(np.nan_to_num(ordered.value), limit.value)
    return ordered.with_values(np.where(mw > 0, mw, np.nan))


def _reductions(recording: Recording, plant: str) -> Waveform:
    """Its own and those of its groups, while it belonged. One in its test mode reduces nothing."""
    timeline, spans = recording.timeline, []
    for owner, signal in product((plant, *timeline.groups_of(plant)), ACTIVATIONS):
        orders = recording.accepted(owner, [signal], HOUR_US)
        if owner == plant:
            ordered = recording.in_force(plant, signal, orders)
        else:
            ordered = recording.through_group(owner, plant, signal, orders)
        tests = Waveform.of_spans(
            (order.time_us, timeline.test_mode_until_us(order, name))
            for order in orders
            for name in order.body.plants or [order.plant or ""]
            if order.body.value and timeline.latest_name(name, order.seq) == plant
        )
        spans += ordered.where(ordered.value != 0).without(tests).runs()
    return Waveform.of_spans(spans)
