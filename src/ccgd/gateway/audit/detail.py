"""The audit's pages on one plant, unit or PPS, and its rows of the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ccgd.gateway.audit.registered import about_standing
from ccgd.gateway.audit.results import Audit, Audited, Topic
from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.spans import joined, length_us
from ccgd.gateway.documents import checks
from ccgd.gateway.documents.check_columns import main_keys
from ccgd.gateway.documents.model import Cell, Chart, Column, Moment, Part, Section, Table
from ccgd.gateway.documents.words import coded, label, note_of, unitless
from ccgd.gateway.qualification.audit.dossiers import Context, activation_section, counts_of
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.evidence.codes import codes_of
from ccgd.gateway.qualification.evidence.gaps import (
    WITHOUT_CENTRE,
    Cause,
    Gap,
    counted,
    duration,
    gaps_table,
)
from ccgd.gateway.qualification.evidence.tables import table
from ccgd.gateway.qualification.plan import names_of
from ccgd.signals import Signal
from ccgd.verdict import Verdict
from ccgd.words import Phrase

_MOST_ROWS = 12
"""Of each table on a subject's pages."""
_TOLD_ELSEWHERE = (
    *("plants", "links", "gaps", "declarations"),
    *("not_running", "no_centre", "reconnections", "journal_gap", "to_confirmation"),
)
"""Tables and notes of the checks."""
_ON_PAGE = (
    *("start_us", "end_us", "sent_us", "received_us", "state", "verdict", "complying", "invalid"),
    *("p_mw", "max_mw", "min_mw", "limit_mw", "worst_mw", "outside_mwh", "missing_s", "bad_s"),
    *("assigned_mw", "consumption_mw", "shortfall_mw", "response_s", "unmet_mwh", "penalty_eur"),
    *("penalised_mvarh", "against_mvarh", "signal", "outcome", "confirmed_ms", "reason", "ground"),
    *("value", "limit", "month"),
)
ON_RECORD = (Cause.TO_COME, *WITHOUT_CENTRE, Cause.BROKEN_CHAIN)
"""Gaps in which no reading is missing."""
_FIGURES = (
    *("s1_hours", "s2_hours", "short_hours", "limited_hours", "episodes", "unsampled_hours"),
    *("confirmed", "max_ms", "breaches", "against_mvarh", "shortfall_mwh"),
)
"""The totals that a page gives, besides the money."""


def detail_of(audit: Audit, subject: Audited) -> Section:
    fields: list[tuple[Phrase, Cell]] = [*codes_of(subject.site, subject.entry)]
    if subject.has_left:
        fields.append((Phrase("column_remarks"), Phrase("has_left")))
    if subject.disqualified:
        fields.append((Phrase("column_consequence"), Phrase("is_disqualified")))
    if told := list(about_standing(subject)):
        fields.append((label("standing"), Phrase("as_is", text=told)))
    names = names_of(subject.entry)
    group = [each for each in audit.subjects if each.name in names]
    gaps = [gap for each in group for gap in each.gaps]
    lacking = [gap.span for gap in (*audit.gaps, *gaps) if gap.cause not in ON_RECORD]
    parts: list[Part] = [_verdicts(audit, subject, lacking)]
    parts += [_shaded(chart, [*audit.gaps, *gaps], subject.activations) for chart in subject.charts]
    context = Context(subject.site, {each.name: each.outages for each in group})
    for each in subject.activations:
        if each.state in (Verdict.BREACH, Verdict.NOT_SHOWN):
            parts.append(_activation(context, each))
    for topic, report in subject.reports.items():
        parts += _tables(subject.name, topic, report)
    if subject.declarations:
        parts.append(checks.table_of("declarations", subject.declarations))
    parts += _meter_tables(subject)
    parts.append(_excerpt(gaps_table(gaps, named=len(group) > 1)))
    return Section(subject.name, fields, (), parts, subject.verdict, True, subject.name)


def _activation(context: Context, activation: Activation) -> Section:
    """With one chart: that around the order, unless it would be empty."""
    section = activation_section(context, activation, with_codes=False)
    charts = [part for part in section.parts if isinstance(part, Chart)]
    drawn = [chart for chart in charts if len(chart.curves[0].values)]
    return replace(section, parts=drawn[:1], new_page=False, explains=activation.order.id)


def _excerpt(rows: Table) -> Table:
    return replace(rows, most_on_page=_MOST_ROWS, in_workbook=False)


def _shaded(chart: Chart, gaps: Sequence[Gap], activations: Sequence[Activation]) -> Chart:
    drawn = Signal.P if chart.unit == "MW" else Signal.Q
    own = (gap for gap in gaps if gap.cause not in ON_RECORD and drawn in (gap.signals or [drawn]))
    unseen = joined((gap.span for gap in own), (chart.start_us, chart.end_us))
    breaches = list(chart.shaded_us.get(Verdict.BREACH, ()))
    for each in activations if drawn is Signal.P else ():
        if each.state is Verdict.BREACH and each.reduction:
            stood = each.order.arrived_us, each.reduction.released_us or each.facts.end_us
            breaches += joined([stood], (chart.start_us, chart.end_us))
    return replace(chart, shaded_us={Verdict.NOT_SHOWN: unseen, Verdict.BREACH: breaches})


def _verdicts(audit: Audit, subject: Audited, lacking: Sequence[tuple[int, int]]) -> Table:
    rows: list[list[Cell]] = []
    for topic in (each for each in Topic if each in subject.verdicts):
        title: Phrase = Phrase(f"about_{topic}")
        told: list[Phrase | None] = [subject.remarks.get(topic)]
        verdict: Cell = subject.verdicts[topic]
        if report := subject.reports.get(topic):
            title, told = coded("check", report.check), [*_figures(report), *told]
        elif topic is Topic.SRAP:
            told.append(counts_of(subject.activations))
        elif topic is Topic.RECORD:
            told.append(_coverage(audit, lacking))
            verdict = Phrase("record_whole") if subject.verdicts[topic].is_well else verdict
        is_unseen = any(
            g.cause is not Cause.TO_COME for g in counted(audit.gaps, topic is Topic.SRAP)
        )
        if is_unseen and verdict is Verdict.NOT_SHOWN and topic is not Topic.RECORD:
            told.insert(0, Phrase("gateway_has_gaps"))
        rows.append([subject.name, title, verdict, Phrase("as_is", text=told)])
    return table("verdicts", ("subject", "topic", "result", "detail"), rows, off_page=["subject"])


def _coverage(audit: Audit, lacking: Sequence[tuple[int, int]]) -> Phrase:
    missing_us = length_us(lacking, audit.month.span)
    told = [Phrase("record_lacks", duration=duration(missing_us))] if missing_us else []
    others = dict.fromkeys(gap.cause for gap in counted(audit.gaps) if gap.cause in ON_RECORD)
    told += [Phrase(f"record_{cause}") for cause in others]
    if not told and audit.gaps:
        told.append(Phrase("record_reconnections"))
    return Phrase("as_is", text=told or [Phrase("no_gaps")])


def _figures(report: Report) -> Iterator[Phrase]:
    for key, value in report.totals.items():
        if value is not None and (key in _FIGURES or key.endswith("_eur")):
            yield Phrase("figure", name=label(key), value=value)
    for note in report.notes:
        if note.code not in _TOLD_ELSEWHERE:
            # That note names an option of `ccgd check`.
            yield Phrase("k_is_partial") if note.code == "k_from_here" else note_of(note)


def _tables(name: str, topic: Topic, report: Report) -> Iterator[Table]:
    """The workbook has every row, and a page only those that are amiss."""
    owner = Column("subject", Phrase("column_subject"), on_page=False)
    # Its columns have little in common with those of the other provisions.
    sheet = "power_factor" if report.check == "voltage_power_factor" else topic
    for key, rows in {"totals": [report.totals], **report.tables}.items():
        if key in _TOLD_ELSEWHERE or not rows:
            continue
        rows = [_with_signal_named(row) for row in rows] if "signal" in rows[0] else rows
        title = Phrase("table_of_topic", topic=Phrase(f"topic_{sheet}"), table=unitless(key))
        amiss = [row for row in rows if key == "episodes" or _is_amiss(row)]
        if amiss:
            page = checks.table_of(key, amiss)
            columns = [c._replace(on_page=c.on_page and c.key in _ON_PAGE) for c in page.columns]
            heading = Phrase("table_amiss", table=title) if key == "hours" else title
            yield _excerpt(replace(page, title=heading, columns=columns))
        # Hours are many, so their workings are left to `ccgd check`.
        whole = checks.table_of(key, rows, main_keys(rows) if key == "hours" else None)
        columns = [owner, *(column._replace(on_page=False) for column in whole.columns)]
        yield Table(f"{sheet}_{key}", title, columns, [[name, *row] for row in whole.rows])


def _with_signal_named(row: Row) -> Row:
    return row | {"signal": Phrase(f"signal_{row['signal'] or 'unknown'}")}


def _is_amiss(row: Row) -> bool:
    return row.get("verdict") in (Verdict.BREACH, Verdict.NOT_SHOWN)


def _meter_tables(subject: Audited) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [
            *(subject.name, Moment(hour.start_us), hour.telemetry_mwh, hour.meter_mwh),
            None if hour.telemetry_mwh is None else hour.telemetry_mwh - hour.meter_mwh,
            *(round(hour.held_s), hour.estimated, hour.differs),
        ]
        for hour in subject.metered
    ]
    energies = ("telemetry_mwh", "meter_mwh", "difference_mwh")
    keys = ("plant", "time", *energies, "held_s", "estimated", "differs")
    yield table("metered", keys, rows, off_page=keys)
    differing = table("differing", keys, [r for r in rows if r[-1]], off_page=("plant", "differs"))
    yield _excerpt(differing)
