"""The SRAD signal test: the consigna, its acknowledgement and the telemetry of P.O. 7.5 §8."""

from collections.abc import Iterator

from ccgd.gateway.qualification.judging import common
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import judge_arrival
from ccgd.gateway.qualification.judging.steps import Step, awaited, settled, worst_step
from ccgd.gateway.qualification.plan import Plan, plants_of, subject_of
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase


def srad_steps(facts: Facts, plan: Plan) -> list[Step]:
    plants = plants_of(subject_of(facts.site, plan.subject))
    links = common.links(facts, plan, [plan.opening.following or ""], plants)
    steps = [links, common.clock(facts, plan), common.test_mode(facts, plan, plants)]
    ready = common.call(facts, plan, awaited("call_ready"), due=settled(steps))
    consignas = list(_consignas(facts, plan))
    steps += [ready, *consignas]
    for number, plant in enumerate(plants, 1):
        telemetry = awaited(f"telemetry_{number}", "telemetry", plant=plant)
        if facts.closed or settled(consignas):
            until_us = max(step.time_us or 0 for step in consignas) or facts.end_us
            telemetry = _telemetry(facts, telemetry, plant, links.time_us, until_us)
        delivery = awaited(f"delivery_{number}", "delivery", plant=plant)
        steps += [telemetry, _delivery(facts, plan, delivery, plant)]
    return [*steps, *common.closing(facts, plan, plants, steps)]


def _consignas(facts: Facts, plan: Plan) -> Iterator[Step]:
    """The acknowledgement is seen only at the operator's end, so the operator confirms it."""
    left = [o for o in facts.orders if (o.owner, o.signal) == (plan.subject, Signal.SRAD)]
    for value in (1, 0):
        step = awaited(f"consigna_{value}", "consigna", value=value)
        tries = [order for order in left if order.value == value]
        order = next((order for order in tries if not order.refusal), None)
        if order:
            left = left[left.index(order) + 1 :]
            step = step.found(
                Verdict.PASS, order.arrived_us, Phrase("received", centre=order.centre)
            )
        elif tries:
            step = common.refused(step, tries[0])
        else:
            left = []
        yield step
        report = awaited(f"acknowledgement_{value}", "acknowledgement", value=value)
        yield common.call_about(facts, plan, report, step, received=order is not None)


def _telemetry(facts: Facts, step: Step, plant: str, since_us: int | None, until_us: int) -> Step:
    """Good from its first reading after the links came up, until the last acknowledgement."""
    good = facts.measured(plant, Signal.P).between(since_us or facts.start_us, until_us).good()
    if not len(good.value):
        return step.found(Verdict.BREACH, until_us, Phrase("telemetry_never"))
    if bad_us := until_us - int(good.start_us[0]) - good.duration_us:
        return step.found(
            Verdict.BREACH, good.runs()[0][1], Phrase("telemetry_bad", s=bad_us / SECOND_US)
        )
    low_mw, high_mw = float(good.value.min()), float(good.value.max())
    return step.found(Verdict.PASS, until_us, Phrase("telemetry_good", low=low_mw, high=high_mw))


def _delivery(facts: Facts, plan: Plan, step: Step, plant: str) -> Step:
    """P.O. 7.5 does not ask for this, so a consigna withheld from the load takes nothing away."""
    orders: list[Order] = [
        order for order in facts.accepted(plan.subject, Signal.SRAD) if order.value
    ]
    arrivals = [judge_arrival(facts, o, plant, facts.site.rules.forwarding_s) for o in orders]
    tries = [
        step.found(arrival.state, order.arrived_us, arrival.detail)
        for order, arrival in zip(orders, arrivals, strict=True)
        if arrival.reception.source != "withheld"
    ]
    if tries:
        return worst_step(tries)
    if orders:
        return step.skipped("delivery_withheld")
    refusals = any(order.refusal and order.signal == Signal.SRAD for order in facts.orders)
    return step.skipped("nothing_to_deliver") if refusals else step
