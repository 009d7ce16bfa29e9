"""What the audit finds, before it is put in a document."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum, auto
from typing import NamedTuple

from ccgd.gateway.audit.month import Month
from ccgd.gateway.compliance.money import ZERO, Amount
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.signals import Floats
from ccgd.gateway.compliance.spans import Span
from ccgd.gateway.core.register import Participant
from ccgd.gateway.documents.model import Chart
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.evidence.gaps import Gap
from ccgd.gateway.qualification.plan import Subject
from ccgd.gateway.site.model import Group, Plant, Pps, Site
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase


class Topic(StrEnum):
    """What a subject has a verdict on."""

    SRAP = auto()
    SRAD = auto()
    LIMITS = auto()
    VOLTAGE = auto()
    CONNECTION = auto()
    FORWARDING = auto()
    RECORD = auto()


class Money(NamedTuple):
    """The sum of the amounts that are known."""

    income_eur: Decimal = ZERO
    penalty_eur: Decimal = ZERO
    partial: bool = False
    """Some hour lacks a price or its readings, and is left out."""

    @classmethod
    def of(cls, report: Report) -> "Money":
        rows = [
            row
            for name in ("hours", "activations", "months")
            for row in report.tables.get(name, ())
            if row.get("state") != "open"
        ]

        def amounts(*keys: str) -> list[Amount]:
            """The check's own totals; or, where one is unknown, the rows that make it up."""
            totals = [value for key, value in report.totals.items() if key.endswith(keys)]
            return totals if None not in totals else [r[k] for r in rows for k in keys if k in r]

        incomes, penalties = amounts("income_eur", "daily_payment_eur"), amounts("penalty_eur")
        unseen = bool(penalties and report.totals.get("unsampled_hours"))
        income, penalty = (sum(filter(None, each), ZERO) for each in (incomes, penalties))
        return cls(income, penalty, unseen or None in (*incomes, *penalties))

    @classmethod
    def total(cls, parts: Iterable["Money"]) -> "Money":
        incomes, penalties, partial = zip(cls(), *parts, strict=True)
        return cls(sum(incomes, ZERO), sum(penalties, ZERO), any(partial))


class Hourly(NamedTuple):
    """A plant's telemetry in each hour of the month that has ended."""

    energy_mwh: Floats
    """NaN for an hour that began before the first good reading."""
    held_s: Floats


class MeteredHour(NamedTuple):
    start_us: int
    telemetry_mwh: float | None
    """None before the first good reading."""
    meter_mwh: float
    held_s: float
    """For so long there was no good reading, and the last one was held."""
    estimated: bool
    differs: bool


@dataclass
class Audited:
    """A plant, a group, a programming unit or a PPS."""

    site: Site
    """The settings that it is judged by: today's, or the last that had it."""
    entry: Subject
    present: Sequence[Span]
    """When it was in the site."""
    has_left: bool = False
    members: set[str] = field(default_factory=set)
    """The plants that a group, unit or PPS had at any time of the month."""
    verdicts: dict[Topic, Verdict] = field(default_factory=dict)
    reports: dict[Topic, Report] = field(default_factory=dict)
    """Without their plots and samples."""
    remarks: dict[Topic, Phrase] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    activations: list[Activation] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    """Its own, besides the gateway's."""
    outages: list[Span] = field(default_factory=list)
    """Of its link."""
    telemetry: Hourly | None = None
    metered: list[MeteredHour] = field(default_factory=list)
    meter_shared: tuple[str, ...] = ()
    """All the plants behind its meter, if there are several."""
    meter_remark: Phrase | None = None
    disqualified: bool = False
    """By an SRAP breach of its own or of its physical unit."""
    standing: Participant | None = None
    """As it was last entered, which may be after the month."""
    standing_due: bool = False
    """None has been entered since that breach."""
    declarations: list[Row] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.entry.name

    @property
    def kind(self) -> str:
        if isinstance(self.entry, Plant):
            return "plant"
        if isinstance(self.entry, Group):
            return "group"
        return "pps" if isinstance(self.entry, Pps) else "unit"

    @property
    def verdict(self) -> Verdict:
        return worst(self.verdicts.values())

    @property
    def money(self) -> Money:
        total = Money.total(map(Money.of, self.reports.values()))
        is_partial = total.partial or self._lacks_a_paid_check or self.lost_daily_payment
        return total._replace(partial=is_partial)

    @property
    def lost_daily_payment(self) -> bool:
        """Only for want of readings."""
        report = self.reports.get(Topic.VOLTAGE)
        return any(row["unproven"] for row in report.tables.get("months", ())) if report else False

    @property
    def _lacks_a_paid_check(self) -> bool:
        unchecked = {topic for topic, text in self.remarks.items() if text.key == "not_checked"}
        return bool(unchecked & {Topic.SRAD, Topic.VOLTAGE, Topic.CONNECTION})


@dataclass(frozen=True)
class Audit:
    site: Site
    month: Month
    now_us: int
    subjects: Sequence[Audited]
    gaps: Sequence[Gap]
    """Those that affect every plant."""
    clocks: Sequence[Phrase]
    damage: str | None = None
    """What is wrong with the journal's chain."""
    meter_tolerance_percent: float | None = None
    """None where no meter files were given."""
    unused: Sequence[Phrase] = ()
    """What the files that were given hold for nobody."""

    @property
    def verdict(self) -> Verdict:
        return worst(subject.verdict for subject in self.subjects)

    @property
    def money(self) -> Money:
        return Money.total(subject.money for subject in self.subjects)

    def all_gaps(self) -> list[Gap]:
        own = (gap for subject in self.subjects for gap in subject.gaps)
        return [*self.gaps, *sorted(own, key=lambda gap: gap.start_us)]
