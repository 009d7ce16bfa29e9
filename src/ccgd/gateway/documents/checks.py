"""A check's report as a document."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.report import Bars, Plot, Report
from ccgd.gateway.documents.cells import text_of
from ccgd.gateway.documents.check_columns import all_keys, explained, main_keys
from ccgd.gateway.documents.curves import curve
from ccgd.gateway.documents.model import (
    Cell,
    Chart,
    Column,
    Document,
    Fields,
    Histogram,
    Moment,
    Part,
    Section,
    Table,
)
from ccgd.gateway.documents.words import coded, is_coded, label, note_of, unitless
from ccgd.verdict import Verdict
from ccgd.words import Language, formats, phrase_of

_MOST_DETAIL_CHARTS = 12
"""For each table. Every failed hour has its samples, but a chart takes a while to draw."""


def document_of_check(report: Report, site_name: str, logo: bytes | None = None) -> Document:
    tables = {name: rows for name, rows in report.tables.items() if rows}
    parts: list[Part] = [*charts_of(report)]
    parts += [table_of(name, rows) for name, rows in tables.items()]
    for name, rows in tables.items():
        if details := list(_details(report, name, explained(rows))):
            parts.append(Section(label(f"{name}_details"), parts=details))
    period = [(label("from"), Moment(report.start_us)), (label("to"), Moment(report.end_us))]
    return Document(
        report.check,
        coded("check", report.check),
        site_name,
        report.subject,
        report.verdict,
        report.start_us,
        report.end_us,
        fields=[*period, (label("source"), report.source)],
        totals=fields_of(report.totals),
        parts=parts,
        notes=[*map(note_of, report.notes), label("madrid"), label("disclaimer")],
        landscape=True,
        logo=logo,
    )


def fields_of(row: Row) -> Fields:
    return [(label(key), cell_of(key, value)) for key, value in row.items()]


def cell_of(key: str, value: Any) -> Cell:
    if value is None or value == []:
        return None
    if key.endswith("_us"):
        return Moment(value)
    if key == "verdict":
        return Verdict(value)
    if key == "reason":
        return phrase_of(value)
    cell: Cell = coded(key, value) if isinstance(value, list) or is_coded(key) else value
    return cell


def value_text(key: str, value: Any, language: Language) -> str:
    """A row's value as a reader sees it, with its times unzoned."""
    cell = cell_of(key, value)
    return formats.time(value, language) if isinstance(cell, Moment) else text_of(cell, language)


def table_of(name: str, rows: Sequence[Row], keys: Sequence[str] | None = None) -> Table:
    keys = keys or [*all_keys(rows), *(["rule"] if explained(rows) else [])]
    main = main_keys(rows)
    columns = [Column(key, label(key), key in main) for key in keys]
    return Table(name, label(name), columns, [[cell_of(k, r.get(k)) for k in keys] for r in rows])


def charts_of(report: Report) -> list[Chart | Histogram]:
    """Those that have anything to show."""
    charts = (_chart(report.subject, plot) for plot in report.plots)
    return [c for c in charts if isinstance(c, Histogram) or any(len(x.values) for x in c.curves)]


def _chart(subject: str, plot: Plot | Bars) -> Chart | Histogram:
    if isinstance(plot, Bars):
        return Histogram(label(plot.y_label), label(plot.x_label), plot.bars)
    span = plot.start_us, plot.end_us
    return Chart(
        label("chart", subject=subject, what=label(f"chart_{plot.unit}")),
        plot.unit,
        *span,
        [curve(unitless(line.label), line.signal, span, line.reference) for line in plot.lines],
        [(time_us, label(key)) for key, time_us in plot.marks_us.items()],
        shaded_us={Verdict.BREACH: plot.breaches_us},
    )


def _details(report: Report, name: str, rows: Sequence[Row]) -> Iterator[Section]:
    for number, row in enumerate(rows):
        time_us = next(iter(row.values()))
        samples = table_of(f"{name}_samples", [{"of_us": time_us, **s} for s in row["samples"]])
        columns = [c._replace(on_page=c.on_page and c.key != "of_us") for c in samples.columns]
        parts: list[Part] = [replace(samples, columns=columns)]
        if "plot" in row and number < _MOST_DETAIL_CHARTS:
            parts.insert(0, _chart(report.subject, row["plot"]))
        yield Section(
            label("detail_of", time_us=time_us),
            fields_of({key: row[key] for key in ("state", "penalty_eur") if row.get(key)}),
            [coded("rule", row["rule"])],
            parts,
            row.get("verdict"),
            explains=Moment(time_us),
        )
