"""The audit's document: who complied, the money, what to dispute and the gaps; then the detail."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ccgd.gateway.audit.detail import ON_RECORD, detail_of
from ccgd.gateway.audit.disputes import Dispute, disputes_of
from ccgd.gateway.audit.results import Audit, Audited, Money, Topic
from ccgd.gateway.compliance.money import ZERO
from ccgd.gateway.compliance.spans import length_us
from ccgd.gateway.documents.model import (
    Cell,
    Column,
    Document,
    Moment,
    Part,
    Section,
    Table,
    moment,
)
from ccgd.gateway.documents.words import label
from ccgd.gateway.qualification.audit.listing import activations_table
from ccgd.gateway.qualification.evidence.gaps import (
    WITHOUT_CENTRE,
    Cause,
    counted,
    duration,
    gaps_table,
)
from ccgd.gateway.qualification.evidence.parts import first_few
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.site.model import Plant
from ccgd.tables.times import HOUR_US, MINUTE_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase

_MOST_ROWS = 300
_MOST_NAMES = 8
_MONEY_COLUMNS = ("income_eur", "penalty_eur", "partial")
_DISPUTE_COLUMNS = ("subject", "topic", "from", "to", "hours", "penalty_eur", "ground")


def summary_of(audit: Audit, owner: str | None = None) -> Document:
    """The findings, and a table that is narrow enough for a terminal."""
    start_us, end_us = audit.month.span
    month = Phrase(
        "month_of", month=Phrase(f"month_{audit.month.number}"), year=str(audit.month.year)
    )
    money, disputed = audit.money, (each.penalty_eur for each in disputes_of(audit))
    return Document(
        f"audit-{audit.month}",
        Phrase("title_audit", month=month),
        audit.site.name,
        owner or audit.site.name,
        audit.verdict,
        start_us,
        end_us,
        list(_findings(audit)),
        totals=[
            (Phrase("column_income_eur"), money.income_eur),
            (Phrase("column_penalty_eur"), money.penalty_eur),
            (Phrase("column_net_eur"), money.income_eur - money.penalty_eur),
            (Phrase("field_disputed"), sum(filter(None, disputed), ZERO)),
        ],
        parts=[_brief(audit)],
    )


def document_of(audit: Audit, owner: str | None = None) -> Document:
    summary, (start_us, end_us) = summary_of(audit, owner), audit.month.span
    activations = [each for subject in audit.subjects for each in subject.activations]
    activations.sort(key=lambda each: each.order.arrived_us)
    disputes = disputes_of(audit)
    found: list[Part] = [
        _or_none(_dispute_groups(disputes), "no_disputes"),
        _dispute_spans(disputes),
        _or_none(replace(gaps_table(audit.all_gaps()), most_on_page=_MOST_ROWS), "no_gaps"),
        replace(activations_table(activations), note=Phrase("audit_activations_note")),
    ]
    method = [Phrase("method_audit"), Phrase("method_money"), Phrase("method_disputes")]
    if audit.meter_tolerance_percent is not None:
        found.append(_meters(audit.subjects))
        method.append(Phrase("method_meters", percent=audit.meter_tolerance_percent))
    method += [Phrase("method_verdicts"), *audit.unused]
    fields: list[tuple[Phrase, Cell]] = [
        (Phrase("field_site"), audit.site.name),
        (Phrase("field_period"), Phrase("period", from_us=start_us, to_us=end_us)),
        (Phrase("field_clock_sources"), Phrase("as_is", text=tuple(audit.clocks) or None)),
    ]
    details = [detail_of(audit, subject) for subject in audit.subjects]
    closing = Section(Phrase("section_method"), paragraphs=method)
    return replace(
        summary, fields=fields, parts=[_results(audit), *found, *details, closing], landscape=True
    )


def _or_none(part: Table, phrase: str) -> Part:
    return part if part.rows else Section(part.title, paragraphs=[Phrase(phrase)])


def _findings(audit: Audit) -> Iterator[Phrase]:
    def named(key: str, subjects: Sequence[Audited]) -> Iterator[Phrase]:
        names: list[object] = [subject.name for subject in subjects[:_MOST_NAMES]]
        if left := len(subjects) - len(names):
            names.append(Phrase("and_others", count=left))
        if names:
            yield Phrase(key, names=Phrase("as_is", text=_separated(names)))

    counts = Counter(subject.verdict for subject in audit.subjects)
    yield Phrase("subject_counts", **{str(each): counts[each] for each in Verdict})
    yield from named("disqualified_are", [each for each in audit.subjects if each.disqualified])
    if audit.damage:
        yield Phrase("chain_is_broken", reason=audit.damage)
    if lost := [gap.span for gap in audit.gaps if gap.cause not in ON_RECORD]:
        yield Phrase("month_has_gaps", duration=duration(length_us(lost, audit.month.span)))
    if alone := [g.span for g in counted(audit.gaps, for_srap=True) if g.cause in WITHOUT_CENTRE]:
        yield Phrase("month_without_centre", duration=duration(length_us(alone, audit.month.span)))
    to_come = (gap for gap in audit.gaps if gap.cause is Cause.TO_COME)
    yield from (Phrase("period_not_over", at_us=gap.start_us) for gap in to_come)
    unchecked = [
        Phrase(
            "finding_not_checked", name=subject.name, topic=Phrase(f"topic_{topic}"), remark=text
        )
        for subject in audit.subjects
        for topic, text in subject.remarks.items()
        if text.key == "not_checked"
    ]
    yield from first_few(unchecked)
    if audit.money.partial:
        yield Phrase("money_is_partial")


def _separated(names: Sequence[object]) -> list[object]:
    """By semicolons, since names have commas."""
    return [*(Phrase("name_then", name=name) for name in names[:-1]), names[-1]]


def _results(audit: Audit) -> Table:
    topics = [each for each in Topic if any(each in s.verdicts for s in audit.subjects)]

    rows: list[list[Cell]] = []
    for subject in audit.subjects:
        plant = subject.entry if isinstance(subject.entry, Plant) else None
        codes = (plant.cups, plant.owner, plant.zone) if plant else (None, None, None)
        verdicts: list[Cell] = [
            Phrase("record_whole")
            if each is Topic.RECORD and _is_whole(subject)
            else subject.verdicts.get(each)
            for each in topics
        ]
        row = [subject.name, Phrase(f"kind_{subject.kind}"), *codes, subject.verdict, *verdicts]
        rows.append([*row, *_amounts_of(subject)])
    total: list[Cell] = [Phrase("row_total"), *[None] * 4, audit.verdict, *[""] * len(topics)]
    columns = [
        Column("subject", Phrase("column_subject")),
        *(Column(key, Phrase(f"column_{key}"), False) for key in ("kind", "cups", "owner", "zone")),
        Column("result", label("verdict")),
        *(Column(each, Phrase(f"topic_{each}")) for each in topics),
        *(Column(key, Phrase(f"column_{key}")) for key in _MONEY_COLUMNS),
    ]
    note = Phrase("results_note") if audit.money.partial else None
    rows.append([*total, *_amounts(audit.money)])
    return Table("results", Phrase("table_results"), columns, rows, note, has_total=True)


def _brief(audit: Audit) -> Table:
    rows: list[list[Cell]] = []
    for subject in audit.subjects:
        amiss = (t for t in Topic if subject.verdicts.get(t) is subject.verdict)
        topics = () if subject.verdict.is_well else tuple(Phrase(f"topic_{t}") for t in amiss)
        rows.append(
            [subject.verdict, Phrase("as_is", text=topics), *_amounts_of(subject), subject.name]
        )
    return table("results", ("result", "topic", *_MONEY_COLUMNS, "subject"), rows)


def _amounts(money: Money) -> list[Cell]:
    return [money.income_eur, money.penalty_eur, "*" if money.partial else ""]


def _amounts_of(subject: Audited) -> list[Cell]:
    cells = _amounts(subject.money)
    is_paid = any("penalty_eur" in report.totals for report in subject.reports.values())
    return cells if is_paid else [None, None, cells[-1]]


def _is_whole(subject: Audited) -> bool:
    return subject.verdicts[Topic.RECORD].is_well


def _dispute_groups(disputes: Sequence[Dispute]) -> Table:
    """A subject's hours with the same ground take one row of a page."""
    groups: dict[object, list[Dispute]] = {}
    for each in disputes:
        key = (each.subject, each.topic, each.ground) if each.end_us else each
        groups.setdefault(key, []).append(each)
    rows = [_dispute_row(group) for group in groups.values()]
    grouped = table("disputes", _DISPUTE_COLUMNS, rows)
    return replace(grouped, most_on_page=_MOST_ROWS, in_workbook=False)


def _dispute_spans(disputes: Sequence[Dispute]) -> Table:
    rows = [_dispute_row([each]) for each in disputes]
    return table("disputes", _DISPUTE_COLUMNS, rows, off_page=_DISPUTE_COLUMNS)


def _dispute_row(group: Sequence[Dispute]) -> list[Cell]:
    first, start_us = group[0], min(each.start_us for each in group)
    end_us = max((each.end_us for each in group if each.end_us), default=None)
    hours = sum(each.end_us - each.start_us for each in group if each.end_us) // HOUR_US
    amounts = [each.penalty_eur for each in group if each.penalty_eur is not None]
    return [
        *(first.subject, Phrase(f"topic_{first.topic or 'meter'}")),
        *(Moment(start_us - start_us % MINUTE_US), moment(end_us), hours or None),
        *(sum(amounts, ZERO) if amounts else None, Phrase(f"ground_{first.ground}")),
    ]


def _meters(subjects: Sequence[Audited]) -> Table:
    rows: list[list[Cell]] = []
    for subject in subjects:
        hours = [(h.telemetry_mwh, h.meter_mwh) for h in subject.metered]
        pairs = [(telemetry, meter) for telemetry, meter in hours if telemetry is not None]
        figures: list[Cell] = [None] * 5
        if pairs:
            telemetry, meter = (round(sum(each), 1) for each in zip(*pairs, strict=True))
            differing = sum(hour.differs for hour in subject.metered)
            figures = [len(pairs), telemetry, meter, round(telemetry - meter, 1), differing]
        if subject.metered or subject.meter_remark:
            rows.append([subject.name, *figures, subject.meter_remark])
    keys = ("plant", "compared", "telemetry_mwh", "meter_mwh", "difference_mwh", "differing")
    return table("meters", (*keys, "remarks"), rows)
