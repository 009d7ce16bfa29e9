"""An SRAP activation on record: feeds `srap_response` its history and its clocks, and words it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.signals import Waveform, known
from ccgd.gateway.events import OrderConfirmed
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.timing import Timing, judge_time
from ccgd.gateway.services.srap import counted_mw, reduced_mw
from ccgd.gateway.services.srap_response import Finding, Response, poll_s_of
from ccgd.gateway.site.model import Plant
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase, sentences


class Rise(NamedTuple):
    start_us: int
    end_us: int
    peak_mw: float


class Reduction(NamedTuple):
    state: Verdict
    detail: Phrase
    power: Waveform
    """As SRAP counts it, so that it serves pumping and demand too."""
    ceiling_mw: float | None
    limit_s: float
    released_us: int | None
    before_mw: float | None = None
    response_s: float | None = None
    rises: tuple[Rise, ...] = ()


def release_of(facts: Facts, order: Order) -> Order | None:
    same = facts.accepted(order.owner or "", order.signal)
    return next((o for o in same if o.event.follows(order.event) and not o.value), None)


def replay(
    response: Response, power: Waveform, start_us: int, end_us: int, lag_s: float = 0
) -> tuple[Rise, ...]:
    """Feeds it the readings of this time. Returns its rises."""
    good, seen_us = power.between(start_us, end_us).good(), start_us
    columns = good.start_us.tolist(), good.end_us.tolist(), good.value.tolist()
    for from_us, to_us, mw in (*zip(*columns, strict=True), (end_us, end_us, None)):
        if seen_us < from_us:
            response.see((seen_us - start_us) / SECOND_US, None)
        for time_us in (from_us, to_us) if mw is not None or seen_us < from_us else ():
            response.see((time_us - start_us) / SECOND_US, mw, lag_s)
        seen_us = to_us
    return tuple(
        Rise(_after(start_us, start_s), _after(start_us, end_s), peak_mw)
        for start_s, end_s, peak_mw in response.rises
    )


def _after(start_us: int, seconds: float) -> int:
    return start_us + round(seconds * SECOND_US)


def judge_reduction(facts: Facts, order: Order, plant: Plant) -> Reduction:
    """An activation that still stands is judged up to the end of the facts."""
    rules, owed_us = facts.site.rules.srap, order.owed_us
    limit_s, release = rules.response_s(order.signal), release_of(facts, order)
    end_us = release.arrived_us if release else facts.end_us
    measured = facts.measured(plant.name, Signal.P)
    counted = [counted_mw(plant, rules, p_mw) for p_mw in measured.value.tolist()]
    power = measured.with_values(np.array(counted, float))
    is_sum = plant.name in facts.site.groups_by_name
    response = Response(reduced_mw(plant, rules), poll_s_of(plant), is_sum)
    rises = replay(response, power, owed_us, end_us, facts.lag_s)
    earliest_us = min(order.origin_us, owed_us - order.unread_us)

    def timing(high_s: float, low_s: float) -> Timing:
        high_us = _after(owed_us, max(high_s, (earliest_us - owed_us) / SECOND_US))
        return judge_time(facts, order, _after(owed_us, low_s), limit_s, earliest_us=high_us)

    is_due = end_us - earliest_us >= limit_s * SECOND_US
    found = response.findings(lambda *between: timing(*between).state, is_due)
    told: list[tuple[Verdict, Phrase | None]] = [(each.verdict, None) for each in found]
    reached = None if response.reached_s is None else timing(response.high_s, response.reached_s)
    if reached:
        values = {"mw": response.ceiling_mw, "s": reached.elapsed_s, "limit": limit_s}
        said = Phrase("reduced", origin=order.origin, **values), reached.doubt
        told += [(reached.state, sentences(*said, _staying(response, found, rises)))]
        told += [] if release else [(Verdict.PASS, Phrase("so_far"))]
    else:
        good = power.between(owed_us, end_us).good()
        told += _unreached(facts, order, plant, response, found[0], good)
    if Finding.RISE_IN_DOUBT in found:
        told.append((Verdict.NOT_SHOWN, Phrase("rose_around_order")))
    if facts.lacks_events:
        told.append((Verdict.NOT_SHOWN, Phrase("events_lost")))
    return Reduction(
        worst(state for state, _ in told),
        sentences(*(text for _, text in told)),
        power,
        response.ceiling_mw,
        limit_s,
        release.arrived_us if release else None,
        known(power.at(np.array([owed_us - 1]))[0]),
        reached.elapsed_s if reached else None,
        rises,
    )


def _staying(response: Response, found: list[Finding], rises: tuple[Rise, ...]) -> Phrase:
    if Finding.ROSE in found:
        return Phrase("rose", at_us=rises[0].start_us, mw=max(rise.peak_mw for rise in rises))
    if Finding.POWER_MISSING in found:
        return Phrase("power_gap", s=round(response.missing_s, 6))
    return Phrase("stayed")


def _unreached(
    facts: Facts, order: Order, plant: Plant, response: Response, finding: Finding, good: Waveform
) -> Iterator[tuple[Verdict, Phrase]]:
    if not len(good.value):
        yield Verdict.NOT_SHOWN, Phrase("no_power")
    elif finding is Finding.LATE:
        limit_s = facts.site.rules.srap.response_s(order.signal)
        yield finding.verdict, Phrase("never_reduced", mw=float(good.value.min()), limit=limit_s)
    elif finding is Finding.TIME_IN_DOUBT:
        yield finding.verdict, Phrase("no_power_when_due")
    elif release_of(facts, order) is None:
        yield Verdict.NOT_SHOWN, Phrase("not_yet_due")
    else:
        yield finding.verdict, Phrase("released_early")
        if not all(order.first(OrderConfirmed, each) for each in facts.site.members(plant.name)):
            yield Verdict.NOT_SHOWN, Phrase("arrival_pending")
        if response.missing_s:
            yield Verdict.NOT_SHOWN, Phrase("power_gap", s=round(response.missing_s, 6))
