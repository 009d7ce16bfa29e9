"""When an order reached the plant's bastidor, and how that is known (P.O. 3.11 annex I §2.5)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ccgd.adapters.vocabulary import SUBSTITUTED, UNUSABLE
from ccgd.gateway.events import (
    OrderConfirmed,
    OrderOverdue,
    OrderReplaced,
    OrderSent,
    OrderWithheld,
    PlantEcho,
)
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.qualification.judging.facts import Clock, Facts, Line
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.timing import Timing, judge_time
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences

EARLIEST_US = 60 * SECOND_US
"""A line that much before the order is still taken for it, and shows that a clock is wrong."""
_SAME_VALUE = {"rel_tol": 1e-3, "abs_tol": 0.02}


class Reception(NamedTuple):
    source: str
    """With a time: journal, recorder, simulator, echo, or the upper bounds echo_arrival and
    confirmation. Without: refused, withheld, held, unrecorded, undelivered or pending."""
    time_us: int | None = None
    clock: Clock | None = None
    """None for an upper bound, which is by the gateway's own clock."""
    echo_tag_us: int | None = None

    @property
    def is_upper_bound(self) -> bool:
        return self.time_us is not None and self.clock is None

    @property
    def text(self) -> Phrase:
        return Phrase(f"source_{self.source}")


class Arrival(NamedTuple):
    state: Verdict
    reception: Reception
    detail: Phrase
    timing: Timing | None = None


def reception_of(facts: Facts, order: Order, plant: str) -> Reception:
    """From the best source at hand: the bastidor's record, its echo, or our own confirmation."""
    sent, confirmed = order.first(OrderSent, plant), order.first(OrderConfirmed, plant)
    if order.refusal:
        return Reception("refused")
    if order.first(OrderWithheld, plant) and not order.test_ended_us:
        return Reception("withheld")
    if confirmed and confirmed.body.held:
        return Reception("held")
    if sent and facts.bastidor:
        if line := _recorded(facts, order, sent, facts.bastidor.lines):
            return Reception(facts.bastidor.source, line.time_us, line.clock)
        if confirmed:
            return Reception("unrecorded")
    elif sent and (echo := _echo(facts, order, sent)):
        tag_us = echo.body.tag_us
        if tag_us is not None and facts.echo_clock.source != "unknown":
            return Reception("echo", tag_us, facts.echo_clock, tag_us)
        return Reception("echo_arrival", echo.time_us, None, tag_us)
    if confirmed:
        return Reception("confirmation", confirmed.time_us)
    return Reception("undelivered" if order.first(OrderOverdue, plant) else "pending")


def judge_arrival(facts: Facts, order: Order, plant: str, limit_s: float) -> Arrival:
    """Annex I §2 b: received at the bastidor, and within the response time."""
    reception = reception_of(facts, order, plant)
    if reception.time_us is None:
        return _without_a_time(facts, order, plant, reception, limit_s)
    sent = order.first(OrderSent, plant) or order.event
    earliest_us = sent.time_us if reception.is_upper_bound else None
    timing = judge_time(
        facts,
        order,
        reception.time_us,
        limit_s,
        other_clock=reception.clock,
        earliest_us=earliest_us,
    )
    told = "arrived_at_most" if reception.is_upper_bound else "arrived"
    detail = Phrase(told, s=timing.elapsed_s, limit=limit_s, origin=order.origin)
    return Arrival(timing.state, reception, sentences(detail, timing.doubt), timing)


def _without_a_time(
    facts: Facts, order: Order, plant: str, reception: Reception, limit_s: float
) -> Arrival:
    trouble = order.first(OrderOverdue, plant)
    reason = order.refusal or (trouble and trouble.body.reason)
    detail = Phrase(f"arrival_{reception.source}", reason=reason)
    replaced = order.first(OrderReplaced, plant)
    over = facts.closed or replaced or facts.end_us > order.origin_us + limit_s * SECOND_US
    if reception.source == "refused" or (reception.source == "undelivered" and over):
        return Arrival(Verdict.BREACH, reception, detail)
    may_come = reception.source in ("pending", "undelivered", "unrecorded")
    return Arrival(
        Verdict.WAITING if may_come and not over else Verdict.NOT_SHOWN, reception, detail
    )


def _own_span(facts: Facts, order: Order, sent: Event[OrderSent]) -> tuple[int, float]:
    """When a record of this write can only be this order's. Several orders may share `p_limit`."""
    after_us, changed_since = order.arrived_us - EARLIEST_US, False
    writes = [(o.first(OrderSent, sent.plant or ""), o.arrived_us) for o in facts.orders]
    writes += [
        (write, write.time_us)
        for write in only(facts.other_writes, OrderSent)
        if write.plant == sent.plant
    ]
    alike = [(w, at_us) for w, at_us in writes if w and w.body.wrote == sent.body.wrote]
    for write, at_us in sorted(alike, key=lambda pair: pair[1]):
        same = _is_written(sent, write.body.wrote, write.body.written)
        if write.seq < sent.seq:
            after_us = max(order.arrived_us - EARLIEST_US, order.arrived_us if same else at_us)
        elif same and write.seq > sent.seq and changed_since:
            return after_us, at_us
        elif write.seq > sent.seq:
            changed_since = changed_since or not same
    return after_us, math.inf


def _is_written(sent: Event[OrderSent], signal: Signal, value: float) -> bool:
    wrote, written = sent.body.wrote, sent.body.written
    return signal == wrote and math.isclose(value, written, **_SAME_VALUE)


def _recorded(
    facts: Facts, order: Order, sent: Event[OrderSent], lines: Iterable[Line]
) -> Line | None:
    """The line at which the signal took this value, or else the first that repeats it."""
    after_us, before_us = _own_span(facts, order, sent)
    own = [
        line
        for line in lines
        if line.signal == sent.body.wrote and line.plant in (None, sent.plant)
    ]
    same = [
        (line, last is None or last.value != line.value)
        for last, line in zip([None, *own], own, strict=False)
        if after_us < line.time_us < before_us and _is_written(sent, line.signal, line.value)
    ]
    repeats = (line for line, _ in same if line.time_us >= order.arrived_us)
    return next((line for line, changed in same if changed), next(repeats, None))


def _echo(facts: Facts, order: Order, sent: Event[OrderSent]) -> Event[PlantEcho] | None:
    _, before_us = _own_span(facts, order, sent)
    for event in only(facts.events, PlantEcho):
        if (
            event.plant == sent.plant
            and sent.seq < event.seq
            and event.time_us < before_us
            and not event.body.quality & (UNUSABLE | SUBSTITUTED)
            and _is_written(sent, event.body.echo, event.body.reading)
        ):
            return event
    return None
