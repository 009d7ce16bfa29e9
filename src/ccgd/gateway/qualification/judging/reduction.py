"""Whether a plant came down to its SRAP target in time, and stayed (P.O. 3.11 §5.1, §5.2, §6)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ccgd.gateway.compliance.signals import Waveform, known
from ccgd.gateway.events import OrderConfirmed
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.timing import Timing, judge_time
from ccgd.gateway.services.srap import counted_mw, reduced_mw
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


def rises_in(power: Waveform, ceiling_mw: float) -> tuple[Rise, ...]:
    """Each time that the power was back over the ceiling, having once been under it."""
    under = power.where(power.value <= ceiling_mw)
    if not len(under.value):
        return ()
    over = power.where((power.value > ceiling_mw) & (power.start_us > under.start_us[0]))
    return tuple(Rise(*run, float(over.between(*run).value.max())) for run in over.runs())


def judge_reduction(facts: Facts, order: Order, plant: Plant) -> Reduction:
    """An activation that still stands is judged up to the end of the facts."""
    rules = facts.site.rules.srap
    ceiling_mw, limit_s = reduced_mw(plant, rules), rules.response_s(order.signal)
    release = release_of(facts, order)
    end_us = release.arrived_us if release else facts.end_us
    measured = facts.measured(plant.name, Signal.P)
    counted = [counted_mw(plant, rules, p_mw) for p_mw in measured.value.tolist()]
    power = measured.with_values(np.array(counted, float))
    during = power.between(order.owed_us, end_us)
    rises = rises_in(during, ceiling_mw)
    under = during.where(during.value <= ceiling_mw)
    findings: list[tuple[Verdict, Phrase | None]] = []
    response_s = None
    if len(under.value):
        reached_us = int(under.start_us[0])
        timing = _timed(facts, order, plant, during.between(0, reached_us), reached_us, limit_s)
        response_s = timing.elapsed_s
        told = Phrase("reduced", mw=ceiling_mw, s=response_s, limit=limit_s, origin=order.origin)
        findings += [(timing.state, told), (timing.state, timing.doubt)]
        findings.append(_staying(during, end_us - order.owed_us, rises))
        if release is None:
            findings.append((Verdict.PASS, Phrase("so_far")))
    else:
        findings.append(_unreached(facts, order, plant, during, end_us, bool(release)))
    if facts.lacks_events:
        findings.append((Verdict.NOT_SHOWN, Phrase("events_lost")))
    return Reduction(
        worst(state for state, _ in findings),
        sentences(*(text for _, text in findings)),
        power,
        ceiling_mw,
        limit_s,
        release.arrived_us if release else None,
        known(power.at(np.array([order.owed_us - 1]))[0]),
        response_s,
        rises,
    )


def _timed(
    facts: Facts, order: Order, plant: Plant, before: Waveform, at_us: int, limit_s: float
) -> Timing:
    """The power fell at some time after the last good reading that showed it high."""
    high = before.good()
    seen_high_us = order.owed_us
    if len(high.value):
        poll_us = round(plant.modbus.poll_s * SECOND_US) if plant.modbus else 0
        # A change in a sum does not say that every member was read.
        read_us = high.start_us[0 if plant.name in facts.site.groups_by_name else -1]
        seen_high_us = max(int(read_us), int(high.end_us[-1]) - poll_us)
    return judge_time(facts, order, at_us, limit_s, earliest_us=seen_high_us)


def _staying(during: Waveform, stood_us: int, rises: Sequence[Rise]) -> tuple[Verdict, Phrase]:
    """§5.1 5 iii holds from the first time that the target is reached, deadline or not."""
    if rises:
        peak_mw = max(rise.peak_mw for rise in rises)
        return Verdict.BREACH, Phrase("rose", at_us=rises[0].start_us, mw=peak_mw)
    if missing_us := stood_us - during.good().duration_us:
        return Verdict.NOT_SHOWN, Phrase("power_gap", s=missing_us / SECOND_US)
    return Verdict.PASS, Phrase("stayed")


def _unreached(
    facts: Facts, order: Order, plant: Plant, during: Waveform, end_us: int, released: bool
) -> tuple[Verdict, Phrase]:
    limit_s = facts.site.rules.srap.response_s(order.signal)
    good = during.good()
    if not len(good.value):
        return Verdict.NOT_SHOWN, Phrase("no_power")
    if _timed(facts, order, plant, during, end_us, limit_s).state is Verdict.BREACH:
        return Verdict.BREACH, Phrase("never_reduced", mw=float(good.value.min()), limit=limit_s)
    if end_us - min(order.origin_us, order.owed_us - order.unread_us) < limit_s * SECOND_US:
        if not released:
            return Verdict.NOT_SHOWN, Phrase("not_yet_due")
        missing_s = (end_us - order.owed_us - good.duration_us) / SECOND_US
        is_delivered = all(order.first(OrderConfirmed, p) for p in facts.site.members(plant.name))
        verdict = Verdict.NOTHING_DUE if is_delivered and not missing_s else Verdict.NOT_SHOWN
        return verdict, sentences(
            Phrase("released_early"),
            None if is_delivered else Phrase("arrival_pending"),
            Phrase("power_gap", s=missing_s) if missing_s else None,
        )
    return Verdict.NOT_SHOWN, Phrase("no_power_when_due")
