"""The voltage test: the six phases of P.O. 7.4 §8 in each mode, and the transition."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ccgd.gateway.compliance import deliveries
from ccgd.gateway.compliance.sending import freezes_in
from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.events import OfOrder
from ccgd.gateway.qualification.judging import common, grid
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.response import Response, Setpoint, judge_response
from ccgd.gateway.qualification.judging.steps import Step, awaited, settled, worst_step
from ccgd.gateway.qualification.judging.voltage_abilities import (
    Test,
    answered,
    declared_capacity,
    emergency,
    grid_step,
)
from ccgd.gateway.qualification.plan import Plan, meters_of, names_of, subject_of
from ccgd.gateway.services.reactive import Provider, mode_in_force, provider_of
from ccgd.gateway.services.voltage import Q_MODE, SETPOINTS, U_MODE, ramp
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS, Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences

NEAR_CAPACITY = (0.8, 1.05)
"""Of the obligatory capacity: what phases 1 and 4 ask. More than that is meant to saturate."""
PHASES = (1, 2, 3, 4, 5, 6)
FIXED_PHASES = (1, 3, 4)
"""§8, last paragraph, lets the operator simplify the test of fixed setpoints."""
MODE_NAMES = {U_MODE: "U", Q_MODE: "Q"}


def entry_of(site: Site, name: str) -> Plant | Pps:
    entry = subject_of(site, name)
    assert isinstance(entry, Plant | Pps)
    return entry


def capacity_mvar(provider: Provider) -> float:
    """Demand has no obligatory capacity, and is tested against Qmax."""
    return provider.obligatory_mvar or provider.qmax_mvar


def setpoints(facts: Facts, plan: Plan) -> list[Setpoint]:
    """Each stretch with one mode and one setpoint. Repeating an order begins none."""
    orders = dict(plan.opening.orders)
    mode = orders.get(Signal.VOLTAGE_MODE)
    found: list[Setpoint] = []
    standing = mode, orders.get(SETPOINTS.get(mode or 0, ""))
    followed = mode
    has_mode = bool(facts.accepted(plan.subject, Signal.VOLTAGE_MODE))
    for order in facts.accepted(plan.subject, *VOLTAGE_ORDERS):
        orders[order.signal] = order.value or 0
        # A setpoint that is sent ahead of its mode counts from the mode.
        mode = mode_in_force(orders.get(Signal.VOLTAGE_MODE), None if has_mode else order.signal)
        value = orders.get(SETPOINTS.get(mode or 0, ""))
        if (mode, value) == standing:
            continue
        standing = mode, value
        if found and found[-1].end_us == facts.end_us:
            found[-1] = found[-1]._replace(end_us=order.arrived_us, open=False)
        if mode and value is not None:
            span = order.arrived_us, facts.end_us
            crosses = bool(followed) and followed != mode
            found.append(Setpoint(mode, value, *span, crosses, not facts.closed))
        if value is not None or not mode:
            followed = orders.get(Signal.VOLTAGE_MODE)
    return found


def _samples(facts: Facts, entry: Plant | Pps) -> dict[Signal, Waveform]:
    (meter,) = meters_of(entry)
    return {name: facts.measured(meter, name) for name in MEASUREMENTS}


def responses(facts: Facts, plan: Plan) -> list[Response]:
    entry = entry_of(facts.site, plan.subject)
    provider, samples = provider_of(facts.site, entry), _samples(facts, entry)
    found: list[Response] = []
    for setpoint in setpoints(facts, plan):
        last = found[-1] if found else None
        goes_on = last and (last.setpoint.mode, last.setpoint.end_us) == (
            setpoint.mode,
            setpoint.start_us,
        )
        ramp_from = last.ramp_end if last and goes_on else None
        own = setpoint
        # From a step of the grid on, what Q does is no answer to the setpoint.
        if steps_us := grid.steps_us(provider, setpoint, samples, plan.speed):
            own = grid.until_step(setpoint, steps_us[0], plan.speed)
        response = judge_response(provider, own, samples, ramp_from, plan.speed)
        if response.ramp_end is not None:
            left_s = (setpoint.end_us - own.end_us) * plan.speed / SECOND_US
            response.ramp_end = ramp(provider, own.mode, response.ramp_end, own.value, left_s)
        response.setpoint = setpoint
        found.append(response)
    return found


def phases_of(provider: Provider, found: Sequence[Response]) -> list[int | None]:
    """The phase that each setpoint completes, by what it asked. The rest are stages on the way."""
    phases: list[int | None] = []
    last: dict[float, int] = {}
    for response in found:
        mode, phase = response.setpoint.mode, None
        if response.asked_mvar is not None and response.state in (Verdict.PASS, Verdict.BREACH):
            share = response.asked_mvar / (response.capacity_mvar or capacity_mvar(provider))
            near, saturating = (abs(share) >= bound for bound in NEAR_CAPACITY)
            if near:
                phase = (1 if share > 0 else 4) + saturating
            if last.get(mode) in (1, 2) and abs(share) <= provider.rules.small_request_share:
                phase = 3
            if last.get(mode) in (4, 5) and not near:
                phase = 6
        if phase:
            last[mode] = phase
        phases.append(phase)
    return phases


def voltage_steps(facts: Facts, plan: Plan) -> list[Step]:
    entry = entry_of(facts.site, plan.subject)
    provider, is_fixed = provider_of(facts.site, entry), plan.is_fixed(entry.voltage)
    centres = [] if is_fixed else [plan.opening.following or ""]
    plants = sorted(names_of(entry) & facts.site.plants_by_name.keys())
    steps = [common.links(facts, plan, centres, plants), common.clock(facts, plan)]
    steps.append(common.call(facts, plan, awaited("call_ready"), due=settled(steps)))
    found = responses(facts, plan)
    phased = list(zip(found, phases_of(provider, found), strict=True))
    modes = [mode for mode, name in MODE_NAMES.items() if f"mode-{name.lower()}" not in plan.skip]
    if is_fixed:
        steps += _phases(plan, "", FIXED_PHASES, phased)
        steps.append(
            _ramp(
                provider,
                Step("ramp", Phrase("step_ramp_fixed"), prompt=Phrase("prompt_ramp")),
                found,
                facts.closed or settled(steps),
            )
        )
    for mode, name in {} if is_fixed else MODE_NAMES.items():
        own = [pair for pair in phased if pair[0].setpoint.mode == mode]
        of_mode = list(_phases(plan, name, PHASES, own))
        ramped = awaited(f"{name.lower()}_ramp", "ramp", mode=name, letter=name.lower())
        of_mode.append(
            _ramp(provider, ramped, [pair[0] for pair in own], facts.closed or settled(of_mode))
        )
        steps += of_mode if mode in modes else [step.skipped() for step in of_mode]
        if mode == U_MODE:
            step = awaited("transition")
            steps.append(_transition(provider, step, found) if len(modes) > 1 else step.skipped())
    if plan.version > 1:
        modbus = facts.site.plants_by_name[meters_of(entry)[0]].modbus
        poll_s = modbus.poll_s * plan.speed if modbus else 0
        test = Test(plan, entry, provider, found, _samples(facts, entry), poll_s)
        over = facts.closed or settled(steps)
        steps += [declared_capacity(test, over), grid_step(test, over)]
        steps.append(
            emergency(test, common.call(facts, plan, awaited("emergency"), settled(steps)))
        )
    steps.append(_forwarding(facts, plan, settled(steps)))
    return [*steps, common.call(facts, plan, awaited("call_end", "call_over"), settled(steps))]


def _phases(
    plan: Plan, mode: str, numbers: Sequence[int], phased: Sequence[tuple[Response, int | None]]
) -> Iterator[Step]:
    """A stage that fails counts against the phase that it leads to."""
    belongs: dict[int, list[Response]] = {number: [] for number in numbers}
    stages: list[Response] = []
    latest = 0
    for response, phase in phased:
        if phase is None and response.state is Verdict.BREACH:
            stages.append(response)
        elif phase:
            latest = max(number for number in numbers if number <= phase)
            belongs[latest] += [*stages, response]
            stages = []
    belongs[next((number for number in numbers if number > latest), latest)] += stages
    for number, tries in belongs.items():
        values = {"mode": mode, "number": number, "what": Phrase(f"phase_{number}")}
        key = f"{mode.lower()}_phase_{number}".lstrip("_")
        step = awaited(key, "phase" if mode else "phase_fixed", **values)
        if "saturation" in plan.skip and number in (2, 5):
            yield step.skipped()
        elif tries:
            yield worst_step([answered(step, response) for response in tries])
        elif phased and phased[-1][0].problems:
            yield replace(step, detail=sentences(*phased[-1][0].problems))
        else:
            yield step


def _ramp(provider: Provider, step: Step, found: Sequence[Response], over: bool) -> Step:
    measured = [response for response in found if response.ramp_percent_per_min is not None]
    if not measured:
        return step.found(Verdict.NOT_SHOWN, None, Phrase("no_ramp_seen")) if over else step
    furthest = max(measured, key=lambda response: response.lead_mvar or 0)
    rules, lead_mvar = provider.rules, furthest.lead_mvar or 0
    is_u = furthest.setpoint.mode == U_MODE
    detail = Phrase(
        "ramp_measured",
        rate=round(furthest.ramp_percent_per_min or 0, 2),
        limit=rules.ru_percent_per_min if is_u else rules.rq_percent_per_min,
        lead=round(lead_mvar, 2),
        tolerance=provider.wide_mvar,
    )
    if lead_mvar > provider.wide_mvar:
        return step.found(Verdict.BREACH, furthest.setpoint.start_us, detail)
    return step.found(Verdict.PASS, furthest.setpoint.start_us, detail) if over else step


def _transition(provider: Provider, step: Step, found: Sequence[Response]) -> Step:
    """Q moves from where it was, with no bump either way, and then follows the new mode."""
    tries = []
    for index, response in enumerate(found):
        if not response.setpoint.changes_mode or response.lead_mvar is None:
            continue
        bump_mvar = max(response.lead_mvar, response.stray_mvar or 0)
        name = MODE_NAMES[response.setpoint.mode]
        detail = Phrase("bump", mode=name, mvar=round(bump_mvar, 2), tolerance=provider.wide_mvar)
        same = (each for each in found[index:] if each.setpoint.mode == response.setpoint.mode)
        if bump_mvar > provider.wide_mvar:
            tries.append(step.found(Verdict.BREACH, response.setpoint.start_us, detail))
        elif any(each.state in (Verdict.PASS, Verdict.BREACH) for each in same):
            tries.append(step.found(Verdict.PASS, response.setpoint.start_us, detail))
    return worst_step(tries) if tries else step


def _forwarding(facts: Facts, plan: Plan, over: bool) -> Step:
    """§5 b: every setpoint is passed on within 5 s."""
    limit_s = facts.site.rules.forwarding_s
    step = awaited("forwarding", limit=limit_s)
    orders = [o for o in facts.orders if o.owner == plan.subject and o.signal in VOLTAGE_ORDERS]
    if refusal := next((order for order in orders if order.refusal), None):
        return common.refused(step, refusal)
    ids, freezes = {order.id for order in orders}, freezes_in(facts.events)
    own = (e for e in facts.events if isinstance(e.body, OfOrder) and e.body.order in ids)
    traced = deliveries.from_journal(own, facts.end_us + 1, limit_s, freezes)
    tries, confirmed_ms = [], []
    for each in sorted(traced, key=lambda each: each.received_us):
        verdict = each.verdict(limit_s, facts.end_us)
        if verdict is Verdict.BREACH:
            waited = Phrase("replaced_late", s=(each.replaced_ms or each.confirmed_ms or 0) / 1000)
            detail = Phrase("arrival_undelivered", reason=each.reason) if each.reason else waited
            return step.found(verdict, each.received_us, detail)
        if verdict is Verdict.NOT_SHOWN:
            frozen = Phrase("doubt_frozen", s=each.unread_ms / 1000)
            detail = frozen if each.ended else Phrase("arrival_pending")
            tries.append(step.found(verdict, each.received_us, detail))
        elif each.ended:
            confirmed_ms.append(each.confirmed_ms or 0)
    if not (tries or confirmed_ms) or not (over or facts.closed):
        return step
    if tries:
        return tries[0]
    detail = Phrase("forwarded", count=len(orders), s=max(confirmed_ms) / 1000)
    return step.found(Verdict.PASS, orders[-1].arrived_us, detail)
