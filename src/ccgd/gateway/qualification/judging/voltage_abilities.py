"""What P.O. 7.4 §8 validates besides the six phases: capacity, a step of the grid, emergencies."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ccgd.gateway.qualification.judging import grid
from ccgd.gateway.qualification.judging.response import Limits, Response
from ccgd.gateway.qualification.judging.steps import Step, awaited, worst_step
from ccgd.gateway.qualification.plan import Plan
from ccgd.gateway.services.reactive import Mode, Provider
from ccgd.gateway.site.model import Plant, Pps
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences

_DECIDED = (Verdict.PASS, Verdict.BREACH)


class Test(NamedTuple):
    plan: Plan
    entry: Plant | Pps
    provider: Provider
    responses: Sequence[Response]
    samples: grid.Samples
    poll_s: float
    """Of its meter, in the time of the test; 0 for one that reports changes by itself."""


def answered(step: Step, response: Response) -> Step:
    asked, given = (round(mvar or 0, 2) for mvar in (response.asked_mvar, response.given_mvar))
    told = [Phrase("phase_given", asked=asked, given=given)]
    if response.response_s is not None:
        times = (response.response_s, response.settling_s, response.peak_percent)
        response_s, settling_s, peak = (round(each or 0) for each in times)
        told.append(Phrase("phase_times", response=response_s, settling=settling_s, peak=peak))
    detail = sentences(*told, *response.problems)
    return step.found(response.state, response.setpoint.start_us, detail)


def declared_capacity(test: Test, over: bool) -> Step:
    """The total capacity that was declared is there, and is no less than the obligatory one."""
    step, settings = awaited("declared_capacity"), test.entry.voltage
    declared = {1: settings.declared_generation_mvar, -1: settings.declared_absorption_mvar}
    is_saturated = not test.plan.is_fixed(settings) and "saturation" not in test.plan.skip
    if set(declared.values()) == {None}:
        if not test.provider.obligatory_mvar:
            return step.skipped("no_capacity")
        if not is_saturated:
            return step.skipped("without_saturation")
    ways = [_capacity(test, step, sign, mvar) for sign, mvar in declared.items()]
    found = worst_step(ways)
    if found.state is not Verdict.BREACH and not over:
        return step
    if found.state is Verdict.NOT_SHOWN and not is_saturated:
        return step.skipped("without_saturation")
    return step.found(found.state, found.time_us, sentences(*(way.detail for way in ways)))


def _capacity(test: Test, step: Step, sign: int, declared_mvar: float | None) -> Step:
    provider, way = test.provider, Phrase("way_generation" if sign > 0 else "way_absorption")
    # A curve's capacity at one voltage says nothing of a figure that was declared for another.
    is_flat = not provider.capacity.needs_voltage
    if declared_mvar is not None and is_flat and declared_mvar < provider.obligatory_mvar:
        detail = Phrase(
            "declared_too_little", way=way, mvar=declared_mvar, least=provider.obligatory_mvar
        )
        return step.found(Verdict.BREACH, None, detail)
    tries = []
    for each in test.responses:
        asked, given = sign * (each.asked_mvar or 0), sign * (each.given_mvar or 0)
        due_mvar = max(declared_mvar or 0, each.capacity_mvar)
        is_given = given >= due_mvar - provider.narrow_mvar
        if each.state in _DECIDED and asked > 0 and (is_given or asked >= due_mvar):
            detail = Phrase(
                "capacity_given", way=way, given=round(given, 2), mvar=round(due_mvar, 2)
            )
            state = Verdict.PASS if is_given else Verdict.BREACH
            tries.append((is_given, given, step.found(state, each.setpoint.start_us, detail)))
    if not tries:
        return step.found(Verdict.NOT_SHOWN, None, Phrase("capacity_not_asked", way=way))
    return max(tries, key=lambda each: each[:2])[2]


def grid_step(test: Test, over: bool) -> Step:
    """§6.2.1, and §6.1.1 b for a fixed voltage. Only a step under a steady setpoint is timed."""
    plan, provider, samples = test.plan, test.provider, test.samples
    limits = grid.limits_of(provider, test.entry)
    step = awaited("grid_step", response=limits.response_s, settling=limits.settling_s)
    modes = {each.setpoint.mode for each in test.responses}
    if {"grid-step", "mode-u"} & set(plan.skip):
        return step.skipped()
    if plan.is_fixed(test.entry.voltage) and modes == {Mode.Q}:
        return step.skipped("only_in_mode_u")
    tries = []
    for setpoint in (each.setpoint for each in test.responses if each.state in _DECIDED):
        edges_us = [*grid.steps_us(provider, setpoint, samples, plan.speed), setpoint.end_us]
        for start_us, end_us in pairwise(edges_us):
            stretch = setpoint._replace(start_us=start_us)
            if end_us < setpoint.end_us:
                stretch = grid.until_step(stretch, end_us, plan.speed)
            if response := grid.judge_step(provider, limits, stretch, samples, plan.speed):
                tries.append(_allowing_for_poll(response, limits, test.poll_s))
    if decided := [answered(step, each) for each in tries if each.state in _DECIDED]:
        return worst_step(decided)
    if not over or any(each.state is Verdict.WAITING for each in tries):
        return step
    detail = sentences(*tries[-1].problems) if tries else Phrase("no_grid_step")
    return step.found(Verdict.NOT_SHOWN, None, detail)


def _allowing_for_poll(response: Response, limits: Limits, poll_s: float) -> Response:
    """The step came up to one poll before it was read."""
    times = (response.response_s, limits.response_s), (response.settling_s, limits.settling_s)
    if response.state is Verdict.PASS and any((s or 0) + poll_s >= limit for s, limit in times):
        response.found(Verdict.NOT_SHOWN, "polled_too_slowly", s=poll_s)
    return response


def emergency(test: Test, by_call: Step) -> Step:
    """The measurements decide where they show one. Else only the operator can say what it saw."""
    if "emergency" in test.plan.skip:
        return by_call.skipped()
    provider, speed = test.provider, test.plan.speed
    limits = grid.limits_of(provider, test.entry)
    tries = [] if by_call.state is Verdict.WAITING else [by_call]
    for response in test.responses:
        for each in grid.emergencies(provider, limits, response.setpoint, test.samples, speed):
            kv, given, mvar = (round(figure, 2) for figure in each[2:])
            detail = Phrase("emergency_given", kv=kv, given=given, mvar=mvar)
            tries.append(by_call.found(each.state, each.start_us, detail))
    return worst_step(tries) if tries else by_call
