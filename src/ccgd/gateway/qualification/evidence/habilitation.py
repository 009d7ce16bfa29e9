"""The dossier of a habilitación test."""

from collections.abc import Iterator, Sequence

from ccgd.gateway.compliance.signals import Waveform, align
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.evidence import parts
from ccgd.gateway.qualification.evidence.dossier import (
    Cell,
    Chart,
    Curve,
    Dossier,
    Moment,
    Part,
    Section,
    Table,
    moment,
)
from ccgd.gateway.qualification.evidence.voltage import voltage_parts
from ccgd.gateway.qualification.judging import common, role
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.reception import Reception, reception_of
from ccgd.gateway.qualification.judging.reduction import judge_reduction
from ccgd.gateway.qualification.judging.srap import real_activation
from ccgd.gateway.qualification.judging.steps import Step
from ccgd.gateway.qualification.plan import Plan, Topic, names_of, plants_of, subject_of
from ccgd.gateway.qualification.readiness import forebodings
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.services.srap import is_activation, reduced_mw
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS
from ccgd.verdict import Verdict, worst

_STEP_COLUMNS = {"step": 33, "time": 12, "result": 13.5, "detail": 45}
_ROLE_COLUMNS = {
    "arrival": 12,
    "tag": 12,
    "centre": 15,
    "claim": 15,
    "claimants": 25,
    "following": 21,
}


def dossier_of_test(facts: Facts, plan: Plan, steps: Sequence[Step]) -> Dossier:
    subject = subject_of(facts.site, plan.subject)
    plants = plants_of(subject)
    delivered = list(parts.deliveries(facts, facts.orders))
    receptions = [reception_of(facts, order, plant) for order, plant in delivered]
    rows = [[step.title, moment(step.time_us), step.state, step.detail] for step in steps]
    body: list[Part] = [Table("steps", _STEP_COLUMNS, rows)]
    if plan.service == "voltage":
        body += voltage_parts(facts, plan)
    body += [
        parts.signals_table([(facts, *pair) for pair in delivered], name_plants=len(plants) > 1),
        _roles_table(facts, plan),
    ]
    if plan.service != "voltage":
        body += _power(facts, plan, plants)
    body += [parts.incidents_table(facts.events), parts.clock_section([facts], receptions)]
    body += [_method(facts, plan), parts.samples_table([facts])]
    return Dossier(
        plan.test,
        Text(f"title_{plan.service}"),
        facts.site.name,
        plan.subject,
        worst(step.state for step in steps),
        [*_findings(steps), *_cautions(facts, plan, receptions)],
        facts.start_us,
        facts.end_us,
        names_of(subject),
        _fields(facts, plan, plants),
        body,
        plan.rehearsal,
    )


def _findings(steps: Sequence[Step]) -> list[Text]:
    states = [step.state for step in steps]
    counts = {state.evidence_code: states.count(state) for state in Verdict}
    amiss = [s for state in (Verdict.BREACH, Verdict.NOT_SHOWN) for s in steps if s.state is state]
    told = [Text("finding", step=s.title, state=s.state, detail=s.detail) for s in amiss]
    return [Text("step_counts", **counts), *parts.first_few(told)]


def _cautions(facts: Facts, plan: Plan, receptions: Sequence[Reception]) -> Iterator[Text]:
    if plan.rehearsal:
        yield from forebodings(facts.site, plan)
    elif plan.service == "srap" and any(each.source == "withheld" for each in receptions):
        yield Text("caution_withheld")
    if plan.service == "srap" and any(each.is_upper_bound for each in receptions):
        yield Text("caution_upper_bound")
    if plan.service == "srap" and plan.uses_test_mode and _cut_production(facts, plan):
        yield Text("caution_production")
    if plan.service == "srap" and plan.rehearsal:
        yield Text("caution_recorder")
    if plan.fault:
        yield Text("caution_fault", fault=plan.fault)


def _cut_production(facts: Facts, plan: Plan) -> bool:
    plant, real = facts.site.plants_by_name[plan.subject], real_activation(facts, plan)
    for order in facts.accepted(plan.subject, *SRAP_ACTIVATIONS):
        if order.value and order is not real:
            reduction = judge_reduction(facts, order, plant)
            was_producing = (reduction.before_mw or 0) > reduced_mw(plant, facts.site.rules.srap)
            if was_producing and reduction.response_s is not None:
                return True
    return False


def _fields(facts: Facts, plan: Plan, plants: Sequence[str]) -> list[tuple[Text, Cell]]:
    people = [e.fields["by"] for topic in Topic for e in common.notes(facts, plan, topic)]
    members = [facts.site.plants_by_name[name] for name in plants]
    powers = tuple(Text("plant_power", plant=each.name, mw=each.max_power_mw) for each in members)
    return [
        (Text("field_procedure"), Text(f"procedure_{plan.service}")),
        (Text("field_site"), facts.site.name),
        (Text("field_plants"), Text("as_is", text=powers)),
        (Text("field_period"), Text("period", from_us=facts.start_us, to_us=facts.end_us)),
        (Text("field_by"), Text("as_is", text=tuple(dict.fromkeys(people)))),
    ]


def _roles_table(facts: Facts, plan: Plan) -> Table:
    centres = [centre.name for centre in facts.site.centres]
    rows: list[list[Cell]] = []
    for event, claimants, following, _ in role.changes(facts, plan):
        claim = Text("claim_refused")
        if event.kind == Kind.ROLE_CLAIMED:
            claim = Text("claim_made" if event.fields["claim"] else "claim_withdrawn")
        position = centres.index(following) + 1 if following in centres else None
        row: list[Cell] = [Moment(event.time_us), moment(event.fields.get("tag_us"))]
        row += [
            event.fields["centre"],
            claim,
            ", ".join(c for c in centres if c in claimants) or None,
        ]
        rows.append([*row, Text("following", position=position, centre=following)])
    return Table("roles", _ROLE_COLUMNS, rows)


def _power(facts: Facts, plan: Plan, plants: Sequence[str]) -> Iterator[Part]:
    marks = [
        (order.arrived_us, Text(f"mark_{order.signal}", value=order.value))
        for order in facts.accepted(plan.subject, *ACTIVATIONS)
        if order.signal == "srad" or is_activation(order.signal, order.value or 0)
    ]
    curves = [Curve(plant, facts.measured(plant, "p")) for plant in plants]
    if len(curves) > 4:
        each = align([curve.signal for curve in curves])
        total: Waveform = each[0].with_values(sum((s.value for s in each[1:]), each[0].value))
        curves = [Curve(plan.subject, total)]
    yield Chart(
        Text("chart_power"), "MW", facts.start_us, facts.end_us, facts.start_us, curves, marks
    )
    order = real_activation(facts, plan) if plan.service == "srap" else None
    if order and not order.refusal:
        reduction = judge_reduction(facts, order, facts.site.plants_by_name[plan.subject])
        fields = [*parts.order_fields(order), *parts.reduction_fields(reduction)]
        yield Section(Text("step_real_reduction"), fields)
        yield from parts.reduction_charts(order, reduction, facts)


def _method(facts: Facts, plan: Plan) -> Section:
    rules = facts.site.rules
    values = {"tolerance": rules.srap.tolerance_percent}
    paragraphs = [Text(f"method_{plan.service}", **values), Text("method_verdicts")]
    if plan.rehearsal:
        paragraphs.append(Text("method_rehearsal"))
    if plan.speed != 1:
        ramps = {"ru": rules.voltage.ru_percent_per_min, "rq": rules.voltage.rq_percent_per_min}
        paragraphs.append(Text("method_accelerated", speed=plan.speed, **ramps))
    return Section(Text("section_method"), paragraphs=paragraphs)
