"""Findings that the record gives grounds to contest, or to take up with the plant."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from ccgd.gateway.audit.results import Audit, Audited, Topic
from ccgd.gateway.compliance.money import ZERO
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import spans_of
from ccgd.gateway.compliance.spans import Span
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.plan import plants_of
from ccgd.tables.times import HOUR_US, SECOND_US
from ccgd.verdict import Verdict


class Ground(StrEnum):
    REFUSED = auto()
    NOT_DELIVERED = auto()
    UNPROVEN = auto()
    BAD_READINGS = auto()
    METER_DIFFERS = auto()
    DAILY_PAYMENT = auto()


class Dispute(NamedTuple):
    subject: str
    topic: Topic | None
    """None for a difference from the meter in hours that no check penalises."""
    start_us: int
    end_us: int | None
    ground: Ground
    penalty_eur: Decimal | None = None


def disputes_of(audit: Audit) -> list[Dispute]:
    """Activations first, since one may disqualify a plant; then by the money at stake."""
    by_name = {subject.name: subject for subject in audit.subjects}
    found: list[Dispute] = []
    for subject in audit.subjects:
        plants = [by_name[name] for name in plants_of(subject.entry) if name in by_name]
        outages = [span for plant in plants for span in plant.outages]
        for each in subject.activations:
            if ground := _of_activation(each, outages):
                when_us = each.order.arrived_us - each.order.arrived_us % SECOND_US
                found.append(Dispute(subject.name, Topic(each.service), when_us, None, ground))
        found += _of_hours(subject, plants)
        if subject.lost_daily_payment:
            found.append(
                Dispute(subject.name, Topic.VOLTAGE, *audit.month.span, Ground.DAILY_PAYMENT)
            )
    return sorted(found, key=lambda d: (d.end_us is not None, -(d.penalty_eur or 0), d.start_us))


def _of_activation(activation: Activation, outages: Sequence[Span]) -> Ground | None:
    if activation.nature == "refused":
        return Ground.REFUSED
    if activation.state is Verdict.NOT_SHOWN:
        return Ground.UNPROVEN
    if activation.state is Verdict.BREACH and activation.reduction:
        arrived_us, delivery_s = activation.order.arrived_us, activation.delivery_s
        was_down = any(start_us <= arrived_us < end_us for start_us, end_us in outages)
        if was_down or delivery_s is None or delivery_s > activation.reduction.limit_s:
            return Ground.NOT_DELIVERED
    return None


def _of_hours(subject: Audited, plants: Sequence[Audited]) -> Iterator[Dispute]:
    differing_us = {hour.start_us for plant in plants for hour in plant.metered if hour.differs}
    unread_us = {hour_us for plant in plants for hour_us in _hours_unread(plant)}
    told_us: set[int] = set()
    for topic, report in subject.reports.items():
        by_ground: dict[Ground, dict[int, Row]] = {}
        for row in report.tables.get("hours", ()):
            if ground := _of_hour(topic, row, differing_us, unread_us):
                by_ground.setdefault(ground, {})[row["start_us"]] = row
        told_us.update(by_ground.get(Ground.METER_DIFFERS, ()))
        for ground, rows in by_ground.items():
            for span in spans_of(rows):
                amounts = [rows[hour_us].get("penalty_eur") for hour_us in range(*span, HOUR_US)]
                known = [amount for amount in amounts if amount is not None]
                yield Dispute(
                    subject.name, topic, *span, ground, sum(known, ZERO) if known else None
                )
    own_us = (hour.start_us for hour in subject.metered if hour.differs)
    for span in spans_of(hour_us for hour_us in own_us if hour_us not in told_us):
        yield Dispute(subject.name, None, *span, Ground.METER_DIFFERS)


def _hours_unread(plant: Audited) -> Iterator[int]:
    for gap in plant.gaps:
        yield from range(gap.start_us - gap.start_us % HOUR_US, gap.end_us, HOUR_US)


def _of_hour(topic: Topic, row: Row, differing_us: set[int], unread_us: set[int]) -> Ground | None:
    """The meters that are compared count active energy, so they say nothing of Q."""
    verdict = row.get("verdict")
    if verdict is Verdict.NOT_SHOWN and (row.get("penalty_eur") or row.get("state") == "S2"):
        return Ground.BAD_READINGS
    if verdict is not Verdict.BREACH:
        return None
    if topic in (Topic.SRAD, Topic.LIMITS) and row["start_us"] in differing_us:
        return Ground.METER_DIFFERS
    # One load's lost reading counts as no consumption, though its unit's sum is good.
    return Ground.BAD_READINGS if topic is Topic.SRAD and row["start_us"] in unread_us else None
