"""The dossier of a habilitación test."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.compliance.signals import summed
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.model import Cell, Chart, Document, Moment, Part, Section, Table, moment
from ccgd.gateway.events import Note, OrderRefused, RoleClaimed
from ccgd.gateway.journal.events import only
from ccgd.gateway.qualification.evidence import parts
from ccgd.gateway.qualification.evidence.codes import codes_of
from ccgd.gateway.qualification.evidence.incidents import incidents_table
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.evidence.voltage import voltage_parts
from ccgd.gateway.qualification.judging import common, role
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.reception import Reception, reception_of
from ccgd.gateway.qualification.judging.reduction import judge_reduction
from ccgd.gateway.qualification.judging.srap import real_activation
from ccgd.gateway.qualification.judging.steps import Step
from ccgd.gateway.qualification.plan import Plan, Topic, plants_of, subject_of
from ccgd.gateway.qualification.readiness import site_warnings
from ccgd.gateway.services.srap import is_activation, reduced_mw
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase

_MOST_CURVES = 4
_STEP_COLUMNS = ("step", "time", "result", "detail")
_ROLE_COLUMNS = ("arrival", "tag", "centre", "claim", "claimants", "following")


def dossier_of_test(facts: Facts, plan: Plan, steps: Sequence[Step]) -> Document:
    subject = subject_of(facts.site, plan.subject)
    plants = plants_of(subject)
    delivered = list(parts.deliveries(facts, facts.orders))
    receptions = [reception_of(facts, order, plant) for order, plant in delivered]
    rows = [[step.title, moment(step.time_us), step.state, step.detail] for step in steps]
    body: list[Part] = [table("steps", _STEP_COLUMNS, rows)]
    if plan.service == "voltage":
        body += voltage_parts(facts, plan)
    body += [
        parts.signals_table([(facts, *pair) for pair in delivered], name_plants=len(plants) > 1),
        _roles_table(facts, plan),
    ]
    if plan.service != "voltage":
        body += _power(facts, plan, plants)
    body += [incidents_table(facts.events), parts.clock_section([facts], receptions)]
    body += [_method(facts, plan), parts.samples_table([facts])]
    return Document(
        plan.test,
        Phrase(f"title_{plan.service}"),
        facts.site.name,
        plan.subject,
        worst(step.state for step in steps),
        facts.start_us,
        facts.end_us,
        [*_findings(steps), *_cautions(facts, plan, receptions)],
        _fields(facts, plan),
        parts=body,
        rehearsal=plan.rehearsal,
    )


def _findings(steps: Sequence[Step]) -> list[Phrase]:
    states = [step.state for step in steps]
    counts = {state.evidence_code: states.count(state) for state in Verdict}
    amiss = [s for state in (Verdict.BREACH, Verdict.NOT_SHOWN) for s in steps if s.state is state]
    told = [Phrase("finding", step=s.title, state=s.state, detail=s.detail) for s in amiss]
    return [Phrase("step_counts", **counts), *parts.first_few(told)]


def _cautions(facts: Facts, plan: Plan, receptions: Sequence[Reception]) -> Iterator[Phrase]:
    if plan.rehearsal:
        yield from site_warnings(facts.site, plan)
    elif plan.service == "srap" and any(each.source == "withheld" for each in receptions):
        yield Phrase("caution_withheld")
    if plan.service == "srap" and any(each.is_upper_bound for each in receptions):
        yield Phrase("caution_upper_bound")
    if plan.service == "srap" and plan.uses_test_mode and _cut_production(facts, plan):
        yield Phrase("caution_production")
    if plan.service == "srap" and plan.rehearsal:
        yield Phrase("caution_recorder")
    if plan.fault:
        yield Phrase("caution_fault", fault=plan.fault)


def _cut_production(facts: Facts, plan: Plan) -> bool:
    plant, real = facts.site.installations[plan.subject], real_activation(facts, plan)
    for order in facts.accepted(plan.subject, *SRAP_ACTIVATIONS):
        if order.value and order is not real:
            reduction = judge_reduction(facts, order, plant)
            was_producing = (reduction.before_mw or 0) > reduced_mw(plant, facts.site.rules.srap)
            if was_producing and reduction.response_s is not None:
                return True
    return False


def _fields(facts: Facts, plan: Plan) -> list[tuple[Phrase, Cell]]:
    notes = (event for topic in Topic for event in common.notes(facts, plan, topic))
    people = [event.body.by for event in only(notes, Note)]
    return [
        (Phrase("field_procedure"), Phrase(f"procedure_{plan.service}")),
        (Phrase("field_site"), facts.site.name),
        *codes_of(facts.site, subject_of(facts.site, plan.subject)),
        (Phrase("field_period"), Phrase("period", from_us=facts.start_us, to_us=facts.end_us)),
        (Phrase("field_by"), Phrase("as_is", text=tuple(dict.fromkeys(people)))),
    ]


def _roles_table(facts: Facts, plan: Plan) -> Table:
    centres = [centre.name for centre in facts.site.centres]
    rows: list[list[Cell]] = []
    for event, claimants, following, _ in role.changes(facts, plan):
        body = event.body
        assert isinstance(body, RoleClaimed | OrderRefused)
        claim = Phrase("claim_refused")
        if isinstance(body, RoleClaimed):
            claim = Phrase("claim_made" if body.claim else "claim_withdrawn")
        position = centres.index(following) + 1 if following in centres else None
        row: list[Cell] = [Moment(event.time_us), parts.tag_of(body), body.centre, claim]
        row.append(", ".join(c for c in centres if c in claimants) or None)
        rows.append([*row, Phrase("following", position=position, centre=following)])
    return table("roles", _ROLE_COLUMNS, rows)


def _power(facts: Facts, plan: Plan, plants: Sequence[str]) -> Iterator[Part]:
    marks = [
        (order.arrived_us, Phrase(f"mark_{order.signal}", value=order.value))
        for order in facts.accepted(plan.subject, *ACTIVATIONS)
        if order.signal == Signal.SRAD or is_activation(order.signal, order.value or 0)
    ]
    powers = {plant: facts.measured(plant, Signal.P) for plant in plants}
    if plan.subject in facts.site.groups_by_name:
        few = powers if len(powers) < _MOST_CURVES else {}
        powers = {plan.subject: facts.measured(plan.subject, Signal.P), **few}
    elif len(powers) > _MOST_CURVES:
        powers = {plan.subject: summed(list(powers.values()))}
    span = facts.start_us, facts.end_us
    curves = [curve(name, power, span) for name, power in powers.items()]
    title = Phrase("chart_of", subject=plan.subject, what=Phrase("chart_power"))
    yield Chart(title, "MW", *span, curves, marks, facts.start_us)
    order = real_activation(facts, plan) if plan.service == "srap" else None
    if order and not order.refusal:
        reduction = judge_reduction(facts, order, facts.site.installations[plan.subject])
        fields = [*parts.order_fields(order), *parts.reduction_fields(reduction)]
        yield Section(Phrase("step_real_reduction"), fields)
        yield from parts.reduction_charts(order, reduction, facts)


def _method(facts: Facts, plan: Plan) -> Section:
    rules = facts.site.rules
    values = {"tolerance": rules.srap.tolerance_percent}
    paragraphs = [Phrase(f"method_{plan.service}", **values), Phrase("method_verdicts")]
    if plan.rehearsal:
        paragraphs.append(Phrase("method_rehearsal"))
    if plan.speed != 1:
        ramps = {"ru": rules.voltage.ru_percent_per_min, "rq": rules.voltage.rq_percent_per_min}
        paragraphs.append(Phrase("method_accelerated", speed=plan.speed, **ramps))
    return Section(Phrase("section_method"), paragraphs=paragraphs)
