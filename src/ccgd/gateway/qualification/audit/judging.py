"""What became of one activation, and what follows from it (P.O. 3.11 §6, P.O. 7.5 §9 b)."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.declared import declared_spans
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.past_settings import PastSettings
from ccgd.gateway.compliance.sending import Sending, freezes_in, sending_of
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.srad_activations import Delivery
from ccgd.gateway.compliance.srad_consignas import Activation as Settled
from ccgd.gateway.compliance.srad_consignas import settled
from ccgd.gateway.compliance.srad_terms import Calendar, unit_signals
from ccgd.gateway.events import Declared
from ccgd.gateway.qualification.judging.facts import Facts
from ccgd.gateway.qualification.judging.orders import Order
from ccgd.gateway.qualification.judging.reception import Reception, reception_of
from ccgd.gateway.qualification.judging.reduction import (
    Reduction,
    judge_reduction,
    release_of,
    replay,
)
from ccgd.gateway.qualification.plan import plants_of, subject_of
from ccgd.gateway.services.declarations import Declaration
from ccgd.gateway.services.participation import DISQUALIFIED_MONTHS, joint_unit
from ccgd.gateway.services.srap_response import Response
from ccgd.gateway.site.model import Plant, ProgrammingUnit
from ccgd.signals import Signal
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase, sentences


@dataclass(frozen=True)
class Activation:
    facts: Facts
    order: Order
    nature: Literal["real", "test", "refused"]
    state: Verdict
    detail: Phrase
    consequence: Phrase
    reduction: Reduction | None = None
    receptions: dict[str, Reception] = field(default_factory=dict)
    """By plant."""
    disqualifies: tuple[str, ...] = ()
    renamed: str | None = None
    """The latest name of its plant or unit, if that has changed since."""

    @property
    def subject(self) -> str:
        """Its plant or unit, as the site calls it now."""
        return self.renamed or self.order.owner or ""

    @property
    def named(self) -> Phrase | str:
        """As the record has it, with today's name if that is another."""
        then = self.order.owner or ""
        return then if then == self.subject else Phrase("now_called", then=then, now=self.subject)

    @property
    def service(self) -> str:
        return "srad" if self.order.signal == Signal.SRAD else "srap"

    @property
    def delivery(self) -> Reception:
        """That of the plant that it reached last, or never."""
        return max(self.receptions.values(), key=lambda each: each.time_us or np.inf)

    @property
    def delivery_s(self) -> float | None:
        time_us = self.delivery.time_us
        if time_us is None:
            return None
        return (max(time_us, self.order.test_ended_us or 0) - self.order.origin_us) / SECOND_US


class SradTerms(NamedTuple):
    """What `ccgd check srad` would know besides the readings. By unit, as it is called now."""

    past: PastSettings = PastSettings()
    commitments: Mapping[str, Sequence[Commitment]] = {}
    schedules: Mapping[str, Record] = {}
    declared: Mapping[str, Sequence[Declaration]] = {}
    lag_s: Callable[[int, int], float] | None = None


def judge_activation(
    facts: Facts,
    order: Order,
    is_test: bool,
    today: ProgrammingUnit | None = None,
    terms: SradTerms | None = None,
) -> Activation:
    """`today` is its unit as the site has it now."""
    subject = subject_of(facts.site, order.owner or "")
    receptions = {plant: reception_of(facts, order, plant) for plant in plants_of(subject)}
    if order.refusal:
        told = Phrase("arrival_refused", reason=order.refusal), Phrase("consequence_refused")
        return Activation(facts, order, "refused", Verdict.NOT_SHOWN, *told, None, receptions)
    if isinstance(subject, ProgrammingUnit):
        reduction = _shedding(facts, order, subject, today or subject, terms or SradTerms())
    else:
        reduction = judge_reduction(facts, order, facts.site.installations[subject.name])
    flags = Phrase("flagged", flags=order.flags) if order.flags else None
    outlasted = order.test_ended_us and Phrase("test_outlasted", at_us=order.test_ended_us)
    state, detail = reduction.state, sentences(outlasted or None, reduction.detail, flags)
    consequence = Phrase(
        f"consequence_{state}" if state is not Verdict.BREACH else "consequence_srad"
    )
    found = Activation(facts, order, "real", state, detail, consequence, reduction, receptions)
    if is_test:
        told = Phrase("test_activation"), Phrase("consequence_test")
        return Activation(facts, order, "test", Verdict.SKIPPED, *told, reduction, receptions)
    if state is Verdict.BREACH and not isinstance(subject, ProgrammingUnit):
        return _disqualified(found, facts.site.installations[subject.name], reduction)
    return found


def _disqualified(activation: Activation, plant: Plant, reduction: Reduction) -> Activation:
    names = joint_unit(activation.facts.site, plant.name)
    is_late = reduction.response_s is not None and reduction.response_s > reduction.limit_s
    told = Phrase("consequence_srap", letter="b" if is_late else "a", months=DISQUALIFIED_MONTHS)
    joint = Phrase("consequence_joint", unit=plant.srap.physical_unit or names[0], plants=names)
    consequence = sentences(told, joint if len(names) > 1 else None)
    return replace(activation, consequence=consequence, disqualifies=names)


def _shedding(
    facts: Facts, order: Order, unit: ProgrammingUnit, today: ProgrammingUnit, terms: SradTerms
) -> Reduction:
    """As `ccgd check srad` judges it."""
    rules, release = facts.site.rules.srad, release_of(facts, order)
    freezes, max_age_s = freezes_in(facts.events), facts.site.station.max_command_age_s
    sending = sending_of(order.arrived_us, order.tag_us, freezes, max_age_s)
    if order.test_ended_us:
        sending = Sending(order.test_ended_us, order.test_ended_us)
    released_us = None
    if release:
        released_us = sending_of(release.arrived_us, release.tag_us, (), max_age_s).sent_us
    span = facts.start_us, facts.end_us
    signals = unit_signals(unit, lambda plant: facts.measured(plant, Signal.P))
    record = Record(unit.name, *span, signals, now_us=facts.end_us, lacks_events=facts.lacks_events)
    record = replace(record, lag_s=terms.lag_s)
    if schedule := terms.schedules.get(today.name):
        record = record.with_schedule(schedule)
    sold, past = terms.commitments.get(today.name, ()), terms.past.versions(today)
    activation = settled(sending, released_us, Calendar(today.srad, rules, span, sold, past), rules)
    settings = unit.srad.model_copy(update={"tariff": today.srad.tariff})
    shed = declared_spans(terms.declared, today.name, Declared.LOAD_SHEDDING)
    delivery = Delivery(activation, settings, record, rules, shed)
    row, ceiling_mw = delivery.as_row(), delivery.target_mw
    stood = activation.sent_us, activation.end_us
    during = delivery.consumption.between(*stood)
    return Reduction(
        row["verdict"],
        sentences(*_about_shedding(facts, order, activation, row, during)),
        delivery.consumption,
        ceiling_mw,
        rules.response_s,
        release.arrived_us if release else None,
        delivery.before_mw,
        row["response_s"],
        () if ceiling_mw is None else replay(Response(ceiling_mw), during, *stood),
    )


def _about_shedding(
    facts: Facts, order: Order, activation: Settled, row: Row, during: Waveform
) -> Iterator[Phrase]:
    limit_s, response_s = facts.site.rules.srad.response_s, row["response_s"]
    if activation.end_us == activation.start_us:
        yield Phrase("released_early" if activation.assigned_mw else "outside_service")
    elif response_s is not None:
        is_stale = activation.sent_us != order.origin_us
        origin = Phrase("from_arrival_tag_stale") if is_stale else order.origin
        yield Phrase("shed", s=response_s, mw=activation.assigned_mw, limit=limit_s, origin=origin)
    elif facts.end_us < activation.sent_us + limit_s * SECOND_US:
        yield Phrase("not_yet_due")
    else:
        yield Phrase("not_shed" if len(during.good().value) else "no_power")
    if "load_shedding" in row["flags"]:
        yield Phrase("declarations.effect.load_shedding_declared")
    if row["unmet_mwh"]:
        yield Phrase("unmet", mwh=row["unmet_mwh"])
    if row["lost_generation_mwh"]:
        yield Phrase("generation_lost", mwh=row["lost_generation_mwh"])
    if row["verdict"] is Verdict.NOT_SHOWN:
        doubts = {
            "generation_unknown": row["lost_generation_mwh"] is None,
            "energy_unknown": row["unmet_mwh"] is None and response_s is not None,
            "sent_sooner": activation.earliest_us < activation.sent_us,
            "read_late": "read_late" in row["flags"],
            "events_lost": facts.lacks_events,
        }
        yield from (Phrase(doubt) for doubt, applies in doubts.items() if applies)
    if row["verdict"] is Verdict.PASS and "continues" in row["flags"]:
        yield Phrase("so_far_srad")
