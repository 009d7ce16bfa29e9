"""What became of one activation, and what follows from it (P.O. 3.11 §6, P.O. 7.5 §9 b)."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ccgd.gateway.compliance import srad_activations
from ccgd.gateway.compliance.signals import Record, align
from ccgd.gateway.compliance.srad_terms import at_busbars
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import Reception, reception_of
from ccgd.gateway.qualification.judging.reduction import (
    Reduction,
    judge_reduction,
    release_of,
    rises_in,
)
from ccgd.gateway.qualification.judging.timing import judge_time
from ccgd.gateway.qualification.plan import plants_of, subject_of
from ccgd.gateway.qualification.wording import Text, sentences
from ccgd.gateway.services import availability
from ccgd.gateway.site.model import Plant, ProgrammingUnit, Site
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict

DISQUALIFIED_MONTHS = 3
"""P.O. 3.11 §6."""
_STATES = {Verdict.PASS: Verdict.PASS, Verdict.BREACH: Verdict.BREACH}


@dataclass(frozen=True)
class Activation:
    facts: Facts
    order: Order
    nature: Literal["real", "test", "refused"]
    state: Verdict
    detail: Text
    consequence: Text
    reduction: Reduction | None = None
    receptions: dict[str, Reception] = field(default_factory=dict)
    """By plant."""
    disqualifies: tuple[str, ...] = ()

    @property
    def service(self) -> str:
        return "srad" if self.order.signal == "srad" else "srap"

    @property
    def delivery(self) -> Reception:
        """That of the plant that it reached last, or never."""
        return max(self.receptions.values(), key=lambda each: each.time_us or np.inf)

    @property
    def delivery_s(self) -> float | None:
        time_us = self.delivery.time_us
        return None if time_us is None else (time_us - self.order.origin_us) / SECOND_US


def judge_activation(facts: Facts, order: Order, is_test: bool) -> Activation:
    subject = subject_of(facts.site, order.owner or "")
    receptions = {plant: reception_of(facts, order, plant) for plant in plants_of(subject)}
    if order.refusal:
        told = Text("arrival_refused", reason=order.refusal), Text("consequence_refused")
        return Activation(facts, order, "refused", Verdict.NOT_SHOWN, *told, None, receptions)
    if isinstance(subject, ProgrammingUnit):
        reduction = _shedding(facts, order, subject)
    else:
        reduction = judge_reduction(facts, order, facts.site.plants_by_name[subject.name])
    flags = Text("flagged", flags=order.flags) if order.flags else None
    state, detail = reduction.state, sentences(reduction.detail, flags)
    consequence = Text(
        f"consequence_{state}" if state is not Verdict.BREACH else "consequence_srad"
    )
    found = Activation(facts, order, "real", state, detail, consequence, reduction, receptions)
    if is_test:
        told = _about_test(facts, reduction), Text("consequence_test")
        return Activation(facts, order, "test", Verdict.SKIPPED, *told, reduction, receptions)
    if state is Verdict.BREACH and isinstance(subject, Plant):
        return _disqualified(found, subject, reduction)
    return found


def _about_test(facts: Facts, reduction: Reduction) -> Text:
    until_us = reduction.released_us or facts.end_us
    ends = [e.time_us for e in facts.of_kind(Kind.TEST_MODE_ENDED) if e.time_us < until_us]
    return Text("test_outlasted", at_us=ends[-1]) if ends else Text("test_activation")


def joint_unit(site: Site, plant: Plant) -> tuple[str, ...]:
    """§6, last paragraph: one plant's breach is that of all in its physical unit."""
    unit = plant.srap.physical_unit
    return tuple(
        p.name for p in site.plants if p is plant or (unit and p.srap.physical_unit == unit)
    )


def _disqualified(activation: Activation, plant: Plant, reduction: Reduction) -> Activation:
    names = joint_unit(activation.facts.site, plant)
    is_late = reduction.response_s is not None and reduction.response_s > reduction.limit_s
    told = Text("consequence_srap", letter="b" if is_late else "a", months=DISQUALIFIED_MONTHS)
    joint = Text("consequence_joint", unit=plant.srap.physical_unit, plants=names)
    consequence = sentences(told, joint if len(names) > 1 else None)
    return replace(activation, consequence=consequence, disqualifies=names)


def _shedding(facts: Facts, order: Order, unit: ProgrammingUnit) -> Reduction:
    """By the rules of `ccgd check srad`, except that one bad reading leaves the sum unknown."""
    rules, release = facts.site.rules.srad, release_of(facts, order)
    each = align([facts.measured(plant, "p") for plant in unit.plants])
    total = each[0].with_values(np.sum([signal.value for signal in each], axis=0))
    power = at_busbars(total, unit.srad, rules)
    released_us = release.arrived_us if release else None
    start_us = availability.settled_start_us(order.origin_us, rules)
    end_us = availability.settled_end_us(start_us, released_us, rules)
    settled = srad_activations.Activation(order.origin_us, released_us, start_us, end_us, ())
    record = Record(unit.name, facts.start_us, facts.end_us, {}, now_us=facts.end_us)
    row = srad_activations.Delivery(settled, unit.srad.assigned_mw, power, record, rules).as_row()
    before_mw = next((quarter["reference_mw"] for quarter in row["samples"]), None)
    shed_mw = unit.srad.assigned_mw * (1 - rules.tolerance_share)
    ceiling_mw = None if before_mw is None else before_mw - shed_mw
    during = power.between(order.origin_us, min(end_us, released_us or end_us))
    state, response_s = _STATES.get(row["verdict"], Verdict.NOT_SHOWN), row["response_s"]
    told: list[Text | None] = [Text("not_shed" if len(during.good().value) else "no_power")]
    if row["verdict"] is Verdict.NOTHING_DUE:
        told = [Text("released_early")]
    elif facts.end_us < order.origin_us + rules.response_s * SECOND_US:
        told = [Text("not_yet_due")]
    if response_s is not None:
        at_us = order.origin_us + round(response_s * SECOND_US)
        timing = judge_time(facts, order, at_us, rules.response_s)
        values = {"mw": unit.srad.assigned_mw, "limit": rules.response_s, "origin": order.origin}
        told = [Text("shed", s=response_s, **values), timing.doubt]
        state = timing.state if state is Verdict.PASS else state
    if row["unmet_mwh"]:
        told.append(Text("unmet", mwh=row["unmet_mwh"]))
    if state is Verdict.NOT_SHOWN and row["unmet_mwh"] is None and response_s is not None:
        told.append(Text("energy_unknown"))
    rises = () if ceiling_mw is None else rises_in(during, ceiling_mw)
    times = rules.response_s, released_us, before_mw, response_s
    return Reduction(state, sentences(*told), power, ceiling_mw, *times, rises)
