"""Finds the activations in a journal, and gathers the facts of each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import merge
from typing import Any

from ccgd.errors import InputError
from ccgd.gateway.compliance.declared import read_register
from ccgd.gateway.compliance.past_settings import PastSettings
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.compliance.timeline import Timeline
from ccgd.gateway.events import Body, Kind, OrderReceived, OrderRefused
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.audit.judging import Activation, SradTerms, judge_activation
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import EARLIEST_US
from ccgd.gateway.qualification.plan import meters_of, names_of, plants_of, subject_of
from ccgd.gateway.qualification.records import read_samples, site_at
from ccgd.gateway.services.availability import REFRESH_S, is_repeat
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import ProgrammingUnit, Site
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.tables.times import DAY_US, MINUTE_US, SECOND_US
from ccgd.verdict import Verdict

_ORDERS = (Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED)
_OF_NO_PLANT = (
    *(Kind.CLOCK_CHANGED, Kind.CLOCK_STEPPED, Kind.CENTRE_LINK),
    *(Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED, Kind.JOURNAL_GAP),
)
_SRAD_AROUND_US = 15 * MINUTE_US
"""Its energy is settled by the quarter of an hour."""
_SRAP_AFTER_US = 5 * SECOND_US
_MOST_LATER_WRITES = 10_000
_LONGEST_US = 31 * DAY_US
"""How long before a period an activation that still stands in it is looked for."""


@dataclass(frozen=True)
class Search:
    start_us: int | None = None
    end_us: int | None = None
    plant: str | None = None
    """Or a programming unit."""
    service: str | None = None
    order: str | None = None


def activation_events(site: Site, search: Search) -> Iterator[Event[OrderReceived | OrderRefused]]:
    """The order that began each activation, and each one refused. Oldest first."""
    timeline = Timeline(site.data)
    filters: dict[str, Any] = {"kinds": _ORDERS, "having": "sra", "order": search.order}
    filters |= {"start_us": search.start_us, "end_us": search.end_us, "kept_before_us": NEVER_US}
    if search.plant is None:
        found = read_events(site.data, **filters)
    else:
        found = _orders_to(site, timeline, search.plant, filters)
    for event in found:
        if not (is_a(event, OrderReceived) or is_a(event, OrderRefused)):
            continue
        signal = event.body.signal
        if (
            signal in ACTIVATIONS
            and event.body.value
            and signal.startswith(search.service or "")
            and not (is_a(event, OrderReceived) and _repeats(site, timeline, event))
        ):
            yield event


def events_of(site: Site, search: Search, plants: Sequence[str]) -> list[Event[Body]]:
    """The activations of any of these plants or units; of all, if there are none."""
    searches = [replace(search, plant=plant) for plant in plants] or [search]
    return once(event for each in searches for event in activation_events(site, each))


def once(events: Iterable[Event[Body]]) -> list[Event[Body]]:
    by_seq = {event.seq: event for event in events}
    return [by_seq[seq] for seq in sorted(by_seq)]


def activations_of(
    site: Site, search: Search, plants: Sequence[str], now_us: int, terms: SradTerms | None = None
) -> list[Activation]:
    """A period's: those ordered in it, and those that still stood when it began."""
    events, start_us = events_of(site, search, plants), search.start_us or 0
    if start_us:
        timeline = Timeline(site.data)
        before = replace(search, start_us=start_us - _LONGEST_US, end_us=start_us)
        events[:0] = (
            e for e in events_of(site, before, plants) if _stood(site, timeline, e, start_us)
        )
    found = find_activations(site, events, now_us, terms=terms)
    return [each for each in found if _concerns(each, start_us)]


def _stood(site: Site, timeline: Timeline, event: Event[Body], time_us: int) -> bool:
    if not is_a(event, OrderReceived):
        return False
    if event.body.signal == Signal.SRAD and not is_repeat(event.time_us, time_us, site.rules.srad):
        return False
    reloads = timeline.reloaded(event.plant or "", event.body.signal, event.seq)
    since = [value for at_us, value in reloads if event.time_us <= at_us <= time_us]
    return _release_us(timeline, event, NEVER_US) > time_us and [1.0, *since][-1] > 0


def _concerns(activation: Activation, start_us: int) -> bool:
    """A breach that was over before the period began belongs to the one before."""
    reduction, is_breach = activation.reduction, activation.state is Verdict.BREACH
    if activation.order.arrived_us >= start_us or not (is_breach and reduction):
        return True
    power = reduction.power.between(start_us, reduction.released_us or NEVER_US)
    return not (power.value <= (reduction.ceiling_mw or 0)).all()


def find_activations(
    site: Site,
    events: Sequence[Event[Body]],
    now_us: int,
    record: PlantRecord | None = None,
    terms: SradTerms | None = None,
) -> list[Activation]:
    if not events:
        return []
    timeline, found = Timeline(site.data), []
    if terms is None:
        declared = read_register(site.data).declarations
        terms = SradTerms(PastSettings(site.data, timeline.latest_name), declared=declared)
    terms = terms._replace(lag_s=timeline.lag_s)
    units = {unit.name: unit for unit in site.programming_units}
    for event in events:
        owner, then = event.plant or "", site_at(site, event.seq)
        facts, is_test, owed_us = Facts(then, [event], event.time_us, event.time_us), False, None
        if is_a(event, OrderReceived):
            release_us = _release_us(timeline, event, now_us)
            owed_us = timeline.owed_from_us(event, plants_of(subject_of(then, owner)))
            is_test = owed_us > event.time_us and owed_us >= release_us
            facts = _facts(then, timeline, event, release_us, now_us)
        if record:
            facts = record.added_to(facts, owner)
        if facts.bastidor:
            facts = replace(facts, other_writes=_writes_around(facts, event))
        order = next(order for order in facts.orders if order.event.seq == event.seq)
        if owed_us and owed_us > event.time_us and not is_test:
            order.test_ended_us = owed_us
        latest = timeline.latest_name(owner, event.seq)
        activation = judge_activation(facts, order, is_test, units.get(latest), terms)
        # Only a breach is worth the search of the journal for an overload.
        is_breach = activation.state is Verdict.BREACH and activation.service == "srap"
        if is_breach and (reduction := activation.reduction):
            due_us = order.owed_us + round(reduction.limit_s * SECOND_US)
            if lag_s := timeline.lag_s(order.owed_us, due_us):
                facts = replace(facts, lag_s=lag_s)
                activation = judge_activation(facts, order, is_test, units.get(latest), terms)
        found.append(replace(activation, renamed=None if latest == owner else latest))
    return found


def _writes_around(facts: Facts, event: Event[Body]) -> list[Event[Body]]:
    """Or the record of an earlier or a later activation would be taken for this one's."""
    writes: list[Event[Body]] = []
    for plant in facts.site.members(event.plant or ""):
        sent = partial(read_events, facts.site.data, plant=plant, kinds=[Kind.ORDER_SENT])
        writes += sent(start_us=event.time_us - EARLIEST_US, before_seq=event.seq)
        writes += sent(start_us=facts.end_us + 1, limit=_MOST_LATER_WRITES)
    return writes


def _orders_to(
    site: Site, timeline: Timeline, name: str, filters: dict[str, Any]
) -> Iterator[Event[Body]]:
    """With those to its unit or its group while it belonged. One that has left keeps its own."""
    known = [*site.installations, *(unit.name for unit in site.programming_units)]
    if name not in known:
        last = next(read_events(site.data, plant=name, newest_first=True), None)
        if last is None:
            raise InputError(unknown("plant or unit", name, known))
        name = timeline.latest_name(name, last.seq)

    def through(group: str) -> Iterator[Event[Body]]:
        for event in timeline.events_of(group, **filters):
            named = (each for each in site_at(site, event.seq).owners if each.name == event.plant)
            members = {timeline.latest_name(p, event.seq) for e in named for p in plants_of(e)}
            if name in members or _was_inherited(timeline, event, group, name):
                yield event

    groups = {
        *timeline.groups_of(name),
        *(u.name for u in site.programming_units if name in u.plants),
    }
    each = [timeline.events_of(name, **filters), *map(through, groups)]
    return merge(*each, key=lambda event: event.seq)


def _was_inherited(timeline: Timeline, event: Event[Body], group: str, plant: str) -> bool:
    """Whether the plant joined the group while this order stood."""
    if not is_a(event, OrderReceived):
        return False
    changes = timeline.regrouped(group, plant, event.body.signal)
    joined_us = [time_us for time_us, value in changes if value > 0 and time_us > event.time_us]
    return bool(joined_us) and min(joined_us) < _release_us(timeline, event, NEVER_US)


def _release_us(timeline: Timeline, event: Event[OrderReceived], otherwise_us: int) -> int:
    later = _same_signal(timeline, event, earlier=False)
    return next((other.time_us for other in later if not other.body.value), otherwise_us)


def _same_signal(
    timeline: Timeline, event: Event[OrderReceived], *, earlier: bool
) -> Iterator[Event[OrderReceived]]:
    side: dict[str, Any] = {"before_seq" if earlier else "after_seq": event.seq}
    read = partial(
        timeline.events_of,
        event.plant or "",
        event.seq,
        kinds=[Kind.ORDER_RECEIVED],
        having=event.body.signal,
        kept_before_us=NEVER_US,
    )
    others: Iterable[Event[Body]] = read(newest_first=earlier, **side)
    every = list(read()) if timeline.has_splits else []
    if any(each.is_apart for each in every):
        every.sort(key=lambda each: each.time_us, reverse=earlier)
        others = (
            each for each in every if (event.follows(each) if earlier else each.follows(event))
        )
    return (each for each in only(others, OrderReceived) if each.body.signal == event.body.signal)


def _repeats(site: Site, timeline: Timeline, event: Event[OrderReceived]) -> bool:
    """It changes nothing, unless a change of site had dropped the one before."""
    if (last := next(_same_signal(timeline, event, earlier=True), None)) is None:
        return False
    is_srad = event.body.signal == Signal.SRAD
    if is_srad and not is_repeat(last.time_us, event.time_us, site.rules.srad):
        return False
    reloads = timeline.reloaded(event.plant or "", event.body.signal, event.seq)
    since = [value for time_us, value in reloads if last.time_us <= time_us <= event.time_us]
    return [last.body.value, *since][-1] > 0


def _facts(
    site: Site, timeline: Timeline, event: Event[OrderReceived], release_us: int, now_us: int
) -> Facts:
    """Under the names of that time."""
    signal, subject = event.body.signal, subject_of(site, event.plant or "")
    before_us = after_us = _SRAD_AROUND_US
    if signal != Signal.SRAD:
        before_us, after_us = round(site.rules.srap.response_s(signal) * SECOND_US), _SRAP_AFTER_US
    start_us = Order(event, signal).origin_us - before_us
    start_us = max(start_us, event.time_us - 2 * _SRAD_AROUND_US)  # however wrong its tag
    end_us = max(event.time_us, min(now_us, release_us + after_us))
    since: dict[str, Any] = {"after_seq": event.seq - 1, "end_us": end_us + 1}
    if event.is_apart:
        since = {"start_us": event.time_us, "end_us": end_us + 1}
    events = [
        *read_events(site.data, kinds=_OF_NO_PLANT, **since),
        *read_events(site.data, kinds=[Kind.GATEWAY_FROZEN], start_us=start_us, end_us=end_us + 1),
    ]
    for name in names_of(subject):
        own = timeline.events_of(name, event.seq, **since)
        events += (each if each.plant == name else replace(each, plant=name) for each in own)
    associated = subject.srad.associated if isinstance(subject, ProgrammingUnit) else ()
    plants = dict.fromkeys((*meters_of(subject), *plants_of(subject), *associated))
    span, held_s = (start_us, end_us), REFRESH_S if signal == Signal.SRAD else 0
    by_time = any(each.is_apart for each in events)
    return Facts(
        site,
        sorted(events, key=lambda each: (each.time_us if by_time else 0, each.seq)),
        *span,
        read_samples(timeline, event.seq, plants, [Signal.P], *span, held_s),
        lacks_events=bool(timeline.lost_events(event.time_us, end_us)),
    )
