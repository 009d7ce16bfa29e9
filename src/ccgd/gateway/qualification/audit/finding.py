"""Finds the activations in a journal, and gathers the facts of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ccgd.errors import InputError
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.qualification.audit.judging import Activation, judge_activation
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import EARLIEST_US
from ccgd.gateway.qualification.plan import names_of, plants_of, subject_of
from ccgd.gateway.qualification.records import read_samples, recorded_tests, site_at
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import Site
from ccgd.signals import ACTIVATIONS
from ccgd.tables.times import MINUTE_US, SECOND_US

_ORDERS = (Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED)
_OF_NO_PLANT = (
    *(Kind.CLOCK_CHANGED, Kind.CLOCK_STEPPED, Kind.CENTRE_LINK),
    *(Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED, Kind.JOURNAL_GAP),
)
_SRAD_AROUND_US = 15 * MINUTE_US
"""Its energy is settled by the quarter of an hour."""
_SRAP_AFTER_US = 5 * SECOND_US
_MOST_LATER_WRITES = 10_000


@dataclass(frozen=True)
class Search:
    start_us: int | None = None
    end_us: int | None = None
    plant: str | None = None
    """Or a programming unit."""
    service: str | None = None
    order: str | None = None


def activation_events(site: Site, search: Search) -> Iterator[Event[Body]]:
    """The order that began each activation, and each one refused. Oldest first."""
    owners = _owners(site, search.plant)
    within = partial(read_events, site.data, start_us=search.start_us, end_us=search.end_us)
    for event in within(kinds=_ORDERS, text="sra", order=search.order):
        signal = event.fields["signal"]
        if (
            signal in ACTIVATIONS
            and event.fields["value"]
            and signal.startswith(search.service or "")
            and (owners is None or event.plant in owners)
            and (event.kind == Kind.ORDER_REFUSED or not _repeats(site.data, event))
        ):
            yield event


def find_activations(
    site: Site, events: list[Event[Body]], now_us: int, record: PlantRecord | None = None
) -> list[Activation]:
    # A test in which the plant protected itself had no test mode to tell its activations by.
    unprotected = [
        (test.plan.subject, test.plan.began_us, test.ended_us)
        for test in (recorded_tests(site.data) if events else ())
        if test.ended_us and test.plan.service != "voltage" and not test.plan.uses_test_mode
    ]
    found = []
    for event in events:
        facts = _facts(site_at(site, event.seq), event, now_us)
        if record:
            facts = record.added_to(facts, event.plant or "")
        if facts.bastidor:
            facts = replace(facts, other_writes=_writes_around(facts, event))
        plants = plants_of(subject_of(facts.site, event.plant or ""))
        is_test = all(_in_test_mode(site.data, plant, event) for plant in plants) or any(
            name == event.plant and start_us <= event.time_us <= end_us
            for name, start_us, end_us in unprotected
        )
        order = next(order for order in facts.orders if order.event.seq == event.seq)
        found.append(judge_activation(facts, order, is_test))
    return found


def _writes_around(facts: Facts, event: Event[Body]) -> list[Event[Body]]:
    """Or the record of an earlier or a later activation would be taken for this one's."""
    sent = partial(read_events, facts.site.data, plant=event.plant, kinds=[Kind.ORDER_SENT])
    before = sent(start_us=event.time_us - EARLIEST_US, before_seq=event.seq)
    return [*before, *sent(start_us=facts.end_us + 1, limit=_MOST_LATER_WRITES)]


def _owners(site: Site, name: str | None) -> set[str] | None:
    """A load's activations are its unit's. A plant that has left the site keeps its own."""
    if name is None:
        return None
    known = [*site.plants_by_name, *(unit.name for unit in site.programming_units)]
    if name not in known and not any(read_events(site.data, plant=name, limit=1)):
        raise InputError(unknown("plant or unit", name, known))
    return {name, *(unit.name for unit in site.programming_units if name in unit.plants)}


def _same_signal(data: Path, event: Event[Body], *, earlier: bool) -> Iterator[Event[Body]]:
    signal = event.fields["signal"]
    others = read_events(
        data,
        plant=event.plant,
        kinds=[Kind.ORDER_RECEIVED],
        text=signal,
        after_seq=0 if earlier else event.seq,
        before_seq=event.seq if earlier else None,
        newest_first=earlier,
    )
    return (other for other in others if other.fields["signal"] == signal)


def _repeats(data: Path, event: Event[Body]) -> bool:
    last = next(_same_signal(data, event, earlier=True), None)
    return bool(last and last.fields["value"])


def _in_test_mode(data: Path, plant: str, event: Event[Body]) -> bool:
    kinds = [Kind.TEST_MODE_BEGAN, Kind.TEST_MODE_ENDED]
    changes = read_events(data, plant=plant, kinds=kinds, before_seq=event.seq, newest_first=True)
    last = next(changes, None)
    return last is not None and last.kind == Kind.TEST_MODE_BEGAN


def _facts(site: Site, event: Event[Body], now_us: int) -> Facts:
    signal, subject = event.fields["signal"], subject_of(site, event.plant or "")
    if event.kind == Kind.ORDER_REFUSED:
        return Facts(site, [event], event.time_us, event.time_us)
    later = _same_signal(site.data, event, earlier=False)
    release_us = next((other.time_us for other in later if not other.fields["value"]), now_us)
    before_us = after_us = _SRAD_AROUND_US
    if signal != "srad":
        before_us, after_us = round(site.rules.srap.response_s(signal) * SECOND_US), _SRAP_AFTER_US
    start_us = Order(event).origin_us - before_us
    start_us = max(start_us, event.time_us - 2 * _SRAD_AROUND_US)  # however wrong its tag
    end_us = max(event.time_us, min(now_us, release_us + after_us))
    since = partial(read_events, site.data, after_seq=event.seq - 1, end_us=end_us + 1)
    events = list(since(kinds=_OF_NO_PLANT))
    for name in names_of(subject):
        events += since(plant=name)
    samples = read_samples(site.data, plants_of(subject), ["p"], start_us, end_us)
    return Facts(site, sorted(events, key=lambda each: each.seq), start_us, end_us, samples)
