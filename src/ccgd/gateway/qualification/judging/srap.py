"""The SRAP test, in the order of P.O. 3.11 annex I §2."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ccgd.gateway.qualification.judging import common
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import judge_arrival, reception_of
from ccgd.gateway.qualification.judging.reduction import judge_reduction
from ccgd.gateway.qualification.judging.role import has_backup, role_steps
from ccgd.gateway.qualification.judging.steps import Step, awaited, settled, worst_step
from ccgd.gateway.qualification.plan import Plan
from ccgd.signals import SRAP_ACTIVATIONS, Signal
from ccgd.verdict import Verdict
from ccgd.words import Phrase

_PREDISPOSITIONS = (("predisposition", 1), ("normalisation", 0), ("predisposition_again", 1))


def srap_steps(facts: Facts, plan: Plan) -> list[Step]:
    plants = facts.site.members(plan.subject)
    centres = [centre.name for centre in facts.site.centres]
    links = common.links(facts, plan, centres[: 1 if "backup" in plan.skip else 2], plants)
    steps = [links, common.clock(facts, plan), common.test_mode(facts, plan, plants)]
    steps.append(common.call(facts, plan, awaited("call_ready"), due=settled(steps)))
    steps += role_steps(facts, plan)
    steps += _predispositions(facts, plan)
    steps += _activations(facts, plan)
    steps += common.closing(facts, plan, plants, steps)
    if plan.real_reduction:
        steps.append(_real_reduction(facts, plan))
    return [*steps, common.left_free(facts, plan, steps)]


def _signals_end_us(facts: Facts, plan: Plan) -> int | None:
    """When the test's own signals were over, so that an activation is for real."""
    over, ended = common.closing(facts, plan, facts.site.members(plan.subject), ())
    if over.time_us is None or ended.state is Verdict.WAITING:
        return None
    return max(over.time_us, ended.time_us or 0)


def real_activation(facts: Facts, plan: Plan) -> Order | None:
    since_us = _signals_end_us(facts, plan)
    if not plan.real_reduction or since_us is None:
        return None
    tries = [
        order
        for order in facts.orders
        if (order.owner, order.signal, order.value) == (plan.subject, Signal.SRAP_FAST, 1)
        and order.arrived_us > since_us
    ]
    return min(tries, key=lambda order: bool(order.refusal), default=None)


def _predispositions(facts: Facts, plan: Plan) -> Iterator[Step]:
    """§2.3 and §2.4. They have no time limit, and criterion a) asks only for the call."""
    left = [
        o for o in facts.orders if (o.owner, o.signal) == (plan.subject, Signal.SRAP_PREDISPOSITION)
    ]
    for key, value in _PREDISPOSITIONS:
        step = awaited(key)
        tries = [order for order in left if order.value == value]
        order = next((order for order in tries if not order.refusal), None)
        left = left[left.index(order) + 1 :] if order else []
        if order:
            step = _at_each(facts, order, partial(_predisposed, facts, step, order))
        elif tries:
            step = common.refused(step, tries[0])
        yield step
        report = awaited(f"call_{key}", "call_signal", signal=step.title)
        yield common.call_about(facts, plan, report, step, received=order is not None)


def _predisposed(facts: Facts, step: Step, order: Order, plant: str) -> Step:
    source = reception_of(facts, order, plant).source
    if source in ("pending", "undelivered"):
        arrival = judge_arrival(facts, order, plant, facts.site.rules.forwarding_s)
        return step.found(arrival.state, order.arrived_us, arrival.detail)
    told = "received_and_held" if source == "held" else "received_and_passed"
    return step.found(Verdict.PASS, order.arrived_us, Phrase(told, centre=order.centre))


def _activations(facts: Facts, plan: Plan) -> Iterator[Step]:
    """§2.5: each kind of activation, from the main centre and from the backup."""
    centres = facts.site.centres[: 2 if has_backup(facts.site) else 1]
    until_us = _signals_end_us(facts, plan) or facts.end_us
    for place, centre in zip(("main", "backup"), centres, strict=False):
        for signal in SRAP_ACTIVATIONS:
            limit_s = facts.site.rules.srap.response_s(signal)
            values = {"signal": Phrase(f"signal_{signal}"), "centre": centre.name, "limit": limit_s}
            step = awaited(f"{signal.removeprefix('srap_')}_{place}", "activation", **values)
            tries = [
                order
                for order in facts.orders
                if (order.owner, order.signal, order.value) == (plan.subject, signal, 1)
                and order.centre == centre.name
                and order.arrived_us <= until_us
            ]
            accepted = [order for order in tries if not order.refusal and is_new(facts, order)]
            if place in plan.skip:
                step = step.skipped()
            elif accepted:
                step = worst_step([_arrived(facts, step, order, limit_s) for order in accepted])
            elif refusals := [order for order in tries if order.refusal]:
                step = common.refused(step, refusals[0])
            yield step
            report = awaited(f"call_{step.key}", "call_activation", **values)
            if step.state is not Verdict.PASS:
                report = replace(report, prompt=Phrase("prompt_call_undelivered", **values))
            received = bool(accepted) and step.state is not Verdict.WAITING
            yield common.call_about(facts, plan, report, step, received)


def is_new(facts: Facts, order: Order) -> bool:
    """A repeat of an activation that stands changes nothing that a bastidor could record."""
    same = facts.accepted(order.owner or "", order.signal)
    earlier = [other for other in same if order.event.follows(other.event)]
    return not (earlier and earlier[-1].value and earlier[-1].centre == order.centre)


def _arrived(facts: Facts, step: Step, order: Order, limit_s: float) -> Step:
    def at(plant: str) -> Step:
        arrival = judge_arrival(facts, order, plant, limit_s)
        return step.found(arrival.state, order.arrived_us, arrival.detail)

    return _at_each(facts, order, at)


def _at_each(facts: Facts, order: Order, judge: Callable[[str], Step]) -> Step:
    """A group's step is that of the member that did worst, or that the order reached last."""
    plants = facts.site.members(order.owner or "")
    if plants == (order.owner,):
        return judge(plants[0])
    by_time = sorted(plants, key=lambda plant: -(reception_of(facts, order, plant).time_us or 0))
    steps = {plant: judge(plant) for plant in by_time}
    found = worst_step(list(steps.values()))
    plant = next(plant for plant, step in steps.items() if step is found)
    told = "group.last_member" if found.state is Verdict.PASS else "common.at"
    detail = found.detail and Phrase(told, place=plant, cause=found.detail)
    return replace(found, detail=detail)


def _real_reduction(facts: Facts, plan: Plan) -> Step:
    """§2.6 and criterion c). It is over when the operator releases the plant."""
    step, order = awaited("real_reduction"), real_activation(facts, plan)
    if order is None or (order.refusal and not facts.closed):
        return step
    if order.refusal:
        return common.refused(step, order)
    reduction = judge_reduction(facts, order, facts.site.installations[plan.subject])
    if reduction.released_us is None and not facts.closed:
        return replace(step, prompt=Phrase("prompt_release", order=order.text))
    before_mw = reduction.before_mw
    if reduction.state is Verdict.NOTHING_DUE:
        return step.found(Verdict.NOT_SHOWN, order.arrived_us, reduction.detail)
    if reduction.state is Verdict.PASS and (before_mw or 0) <= (reduction.ceiling_mw or 0):
        return step.found(Verdict.NOT_SHOWN, order.arrived_us, Phrase("was_not_producing"))
    return step.found(reduction.state, order.arrived_us, reduction.detail)
