"""The audit's document: who complied, the money, what to dispute and the gaps; then the detail."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ccgd.gateway.audit.detail import ON_RECORD, detail_of
from ccgd.gateway.audit.disputes import Dispute, disputes_of
from ccgd.gateway.audit.results import Audit, Audited, Money, Topic
from ccgd.gateway.compliance.money import ZERO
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
from ccgd.gateway.documents.words import Label
from ccgd.gateway.qualification.audit.listing import activations_table
from ccgd.gateway.qualification.evidence.gaps import Cause, duration, gaps_table, length_us
from ccgd.gateway.qualification.evidence.parts import first_few
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.site.model import Plant
from ccgd.tables.times import HOUR_US, MINUTE_US
from ccgd.verdict import Verdict

_MOST_ROWS = 300
_MOST_NAMES = 8
_MONEY_COLUMNS = ("income_eur", "penalty_eur", "partial")
_DISPUTE_COLUMNS = ("subject", "topic", "from", "to", "hours", "penalty_eur", "ground")


def summary_of(audit: Audit, owner: str | None = None) -> Document:
    """The findings, and a table that is narrow enough for a terminal."""
    start_us, end_us = audit.month.span
    month = Text("month_of", month=Text(f"month_{audit.month.number}"), year=str(audit.month.year))
    money, disputed = audit.money, (each.penalty_eur for each in disputes_of(audit))
    return Document(
        f"audit-{audit.month}",
        Text("title_audit", month=month),
        audit.site.name,
        owner or audit.site.name,
        audit.verdict,
        start_us,
        end_us,
        list(_findings(audit)),
        totals=[
            (Text("column_income_eur"), money.income_eur),
            (Text("column_penalty_eur"), money.penalty_eur),
            (Text("column_net_eur"), money.income_eur - money.penalty_eur),
            (Text("field_disputed"), sum(filter(None, disputed), ZERO)),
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
        replace(activations_table(activations), note=Text("audit_activations_note")),
    ]
    method = [Text("method_audit"), Text("method_money"), Text("method_disputes")]
    if audit.meter_tolerance_percent is not None:
        found.append(_meters(audit.subjects))
        method.append(Text("method_meters", percent=audit.meter_tolerance_percent))
    method += [Text("method_verdicts"), *audit.unused]
    fields: list[tuple[Text, Cell]] = [
        (Text("field_site"), audit.site.name),
        (Text("field_period"), Text("period", from_us=start_us, to_us=end_us)),
        (Text("field_clock_sources"), Text("as_is", text=tuple(audit.clocks) or None)),
    ]
    details = [detail_of(audit, subject) for subject in audit.subjects]
    closing = Section(Text("section_method"), paragraphs=method)
    return replace(
        summary, fields=fields, parts=[_results(audit), *found, *details, closing], landscape=True
    )


def _or_none(part: Table, phrase: str) -> Part:
    return part if part.rows else Section(part.title, paragraphs=[Text(phrase)])


def _findings(audit: Audit) -> Iterator[Text]:
    def named(key: str, subjects: Sequence[Audited]) -> Iterator[Text]:
        names: list[object] = [subject.name for subject in subjects[:_MOST_NAMES]]
        if left := len(subjects) - len(names):
            names.append(Text("and_others", count=left))
        if names:
            yield Text(key, names=Text("as_is", text=_separated(names)))

    counts = Counter(subject.verdict for subject in audit.subjects)
    yield Text("subject_counts", **{str(each): counts[each] for each in Verdict})
    yield from named("disqualified_are", [each for each in audit.subjects if each.disqualified])
    if audit.damage:
        yield Text("chain_is_broken", reason=audit.damage)
    if lost := [gap.span for gap in audit.gaps if gap.cause not in ON_RECORD]:
        yield Text("month_has_gaps", duration=duration(length_us(lost, audit.month.span)))
    to_come = (gap for gap in audit.gaps if gap.cause is Cause.TO_COME)
    yield from (Text("period_not_over", at_us=gap.start_us) for gap in to_come)
    unchecked = [
        Text("finding_not_checked", name=subject.name, topic=Text(f"topic_{topic}"), remark=text)
        for subject in audit.subjects
        for topic, text in subject.remarks.items()
        if text.key == "not_checked"
    ]
    yield from first_few(unchecked)
    if audit.money.partial:
        yield Text("money_is_partial")


def _separated(names: Sequence[object]) -> list[object]:
    """By semicolons, since names have commas."""
    return [*(Text("name_then", name=name) for name in names[:-1]), names[-1]]


def _results(audit: Audit) -> Table:
    topics = [each for each in Topic if any(each in s.verdicts for s in audit.subjects)]

    rows: list[list[Cell]] = []
    for subject in audit.subjects:
        plant = subject.entry if isinstance(subject.entry, Plant) else None
        codes = (plant.cups, plant.owner, plant.zone) if plant else (None, None, None)
        verdicts: list[Cell] = [
            Text("record_whole")
            if each is Topic.RECORD and _is_whole(subject)
            else subject.verdicts.get(each)
            for each in topics
        ]
        row = [subject.name, Text(f"kind_{subject.kind}"), *codes, subject.verdict, *verdicts]
        rows.append([*row, *_amounts_of(subject)])
    total: list[Cell] = [Text("row_total"), *[None] * 4, audit.verdict, *[""] * len(topics)]
    columns = [
        Column("subject", Text("column_subject")),
        *(Column(key, Text(f"column_{key}"), False) for key in ("kind", "cups", "owner", "zone")),
        Column("result", Label("verdict")),
        *(Column(each, Text(f"topic_{each}")) for each in topics),
        *(Column(key, Text(f"column_{key}")) for key in _MONEY_COLUMNS),
    ]
    note = Text("results_note") if audit.money.partial else None
    rows.append([*total, *_amounts(audit.money)])
    return Table("results", Text("table_results"), columns, rows, note, has_total=True)


def _brief(audit: Audit) -> Table:
    rows: list[list[Cell]] = []
    for subject in audit.subjects:
        amiss = (t for t in Topic if subject.verdicts.get(t) is subject.verdict)
        topics = () if subject.verdict.is_well else tuple(Text(f"topic_{t}") for t in amiss)
        rows.append(
            [subject.verdict, Text("as_is", text=topics), *_amounts_of(subject), subject.name]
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
        *(first.subject, Text(f"topic_{first.topic or 'meter'}")),
        *(Moment(start_us - start_us % MINUTE_US), moment(end_us), hours or None),
        *(sum(amounts, ZERO) if amounts else None, Text(f"ground_{first.ground}")),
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
