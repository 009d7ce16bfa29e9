"""The steps that every test has: links, the clock, test mode and phone calls."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ccgd.gateway.events import Body, CentreLink, Kind, Note, PlantLink, TestModeBegan
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.qualification.judging.facts import Clock, Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.steps import Step, awaited, settled
from ccgd.gateway.qualification.plan import Plan, Topic
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences


def notes(facts: Facts, plan: Plan, topic: Topic) -> list[Event[Note]]:
    return [
        note
        for note in only(facts.events, Note)
        if (note.body.topic, note.body.details.get("test")) == (topic, plan.test)
    ]


def links(facts: Facts, plan: Plan, centres: Collection[str], plants: Collection[str]) -> Step:
    """Annex I §2: all of them work at once. Later breaks are told, and show in other steps."""
    wanted = {(None, name) for name in centres} | {(name, name) for name in plants}
    up = {(None, name) for name in plan.opening.centres_up}
    working: set[tuple[str | None, str]] = {*up, *((n, n) for n in plan.opening.plants_up)}
    whole_us = facts.start_us if wanted <= working else None
    breaks = 0
    for event in facts.of_kind(Kind.CENTRE_LINK, Kind.PLANT_LINK, Kind.GATEWAY_STARTED):
        was_whole = wanted <= working
        match event.body:
            case CentreLink(centre=centre, up=is_up):
                (working.add if is_up else working.discard)((None, centre))
            case PlantLink(up=is_up):
                (working.add if is_up else working.discard)((event.plant, event.plant or ""))
            case _:
                working.clear()
        breaks += was_whole and not wanted <= working
        if whole_us is None and wanted <= working:
            whole_us = event.time_us
    down = tuple(sorted(name for _, name in wanted - working))
    step = awaited("links", names=down)
    if whole_us is not None:
        told = Phrase("links_up", names=(*centres, *plants))
        broken = Phrase("links_broke", count=breaks) if breaks else None
        return step.found(Verdict.PASS, whole_us, sentences(told, broken))
    return (
        step.found(Verdict.BREACH, None, Phrase("links_down", names=down)) if facts.closed else step
    )


def clock(facts: Facts, plan: Plan) -> Step:
    """That of every signal, or until one comes, that of the test's beginning."""
    step = Step("clock", Phrase("step_clock"))
    signals = [*(order.event for order in facts.orders), *facts.of_kind(Kind.ROLE_CLAIMED)]
    timed: Sequence[Event[Body]] = signals or notes(facts, plan, Topic.BEGAN)
    if not timed:
        return step
    worst = facts.worst_clock([Clock.of(event) for event in timed])
    first = next(event for event in timed if Clock.of(event) == worst)
    if facts.trusts(worst):
        return step.found(Verdict.PASS, facts.start_us, Phrase("clock_good", clock=worst.text))
    detail = Phrase("clock_bad", clock=worst.text, ms=facts.site.clock.max_error_ms)
    return step.found(Verdict.BREACH, first.time_us, detail)


def call(facts: Facts, plan: Plan, step: Step, due: bool) -> Step:
    """Only a note in the journal, with a person's name, shows that a call was made."""
    made = (
        note for note in notes(facts, plan, Topic.CALL) if note.body.details["step"] == step.key
    )
    if (note := next(made, None)) is None:
        return replace(step, due=due)
    problem, said = note.body.details.get("problem"), note.body.details.get("remark")
    told = Phrase("call_problem" if problem else "call_made", by=note.body.by)
    remark = Phrase("call_remark", text=said) if said else None
    return step.found(
        Verdict.BREACH if problem else Verdict.PASS, note.time_us, sentences(told, remark)
    )


def call_about(facts: Facts, plan: Plan, step: Step, signal: Step, received: bool) -> Step:
    """The call that reports a signal. One that never came has nothing to be reported."""
    if signal.state is Verdict.SKIPPED:
        return step.skipped()
    if signal.state is not Verdict.WAITING and not received:
        return step.skipped("nothing_to_report")
    return call(facts, plan, step, due=received)


def refused(step: Step, order: Order) -> Step:
    return step.found(
        Verdict.BREACH, order.arrived_us, Phrase("arrival_refused", reason=order.refusal)
    )


def standing(facts: Facts, owner: str) -> list[Order]:
    """The activations that the operator has not ended."""
    latest = {order.signal: order for order in facts.accepted(owner, *ACTIVATIONS)}
    return [order for order in latest.values() if order.value]


def test_mode(facts: Facts, plan: Plan, plants: Sequence[str]) -> Step:
    """Annex I §2.2: the test's orders must not affect production."""
    step = awaited("test_mode")
    if not plan.uses_test_mode:
        return step.skipped("without_test_mode")
    began = {event.plant: event for event in reversed(list(only(facts.events, TestModeBegan)))}
    if not began.keys() >= set(plants):
        return step
    last = max((began[plant] for plant in plants), key=lambda event: event.seq)
    withheld = any(began[plant].body.withheld for plant in plants)
    how = "test_mode_withholds" if withheld else "test_mode_confirmed"
    return step.found(Verdict.PASS, last.time_us, Phrase(how, by=last.body.by))


def closing(facts: Facts, plan: Plan, plants: Sequence[str], before: Sequence[Step]) -> list[Step]:
    """Test mode ends only when nothing stands, and the operator knows that it is ending."""
    phrase = "call_real" if plan.real_reduction else "call_end"
    ready = settled(before) and not standing(facts, plan.subject)
    over = call(facts, plan, awaited("call_end", phrase), due=ready)
    if not over.due and (stands := standing(facts, plan.subject)):
        over = replace(over, prompt=Phrase("prompt_release", order=stands[0].text))
    step = awaited("test_mode_end")
    if not plan.uses_test_mode:
        return [over, step.skipped("without_test_mode")]
    changes = facts.of_kind(Kind.TEST_MODE_BEGAN, Kind.TEST_MODE_ENDED)
    latest = [event for event in {e.plant: e for e in changes}.values() if event.plant in plants]
    ended = [event.time_us for event in latest if event.kind == Kind.TEST_MODE_ENDED]
    began = test_mode(facts, plan, plants).state is Verdict.PASS
    if began and len(ended) == len(plants) and (over.time_us is not None or facts.closed):
        step = step.found(Verdict.PASS, max(ended))
    return [over, step]


def left_free(facts: Facts, plan: Plan, before: Sequence[Step]) -> Step:
    """Out of test mode, a plant that is still predisposed is cut by the next activation."""
    step = awaited("left_free")
    orders = facts.accepted(plan.subject, Signal.SRAP_PREDISPOSITION, *ACTIVATIONS)
    latest = {order.signal: order for order in orders}.values()
    if stands := next((order for order in latest if order.value), None):
        prompt, detail = (
            Phrase(key, order=stands.text) for key in ("prompt_release", "left_standing")
        )
        return replace(step, prompt=prompt, detail=detail if facts.closed else None)
    if orders and (facts.closed or settled(before)):
        return step.found(Verdict.PASS, orders[-1].arrived_us)
    return step.skipped("nothing_to_end") if settled(before) else step
