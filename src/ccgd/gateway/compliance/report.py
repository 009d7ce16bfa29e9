"""What a check finds, before it is put in any language or format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.tables.times import HOUR_US, SECOND_US
from ccgd.verdict import Verdict, worst


class Line(NamedTuple):
    label: str
    signal: Waveform
    reference: bool = False
    """A setpoint or a limit, as against a measurement."""


@dataclass(frozen=True)
class Plot:
    """Lines against time. Labels are keys of the catalogue's `label`."""

    unit: str
    start_us: int
    end_us: int
    lines: Sequence[Line]
    breaches_us: Sequence[tuple[int, int]] = ()
    marks_us: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Bars:
    """Counts, each with its label and whether it stands for breaches."""

    x_label: str
    y_label: str
    bars: Sequence[tuple[str, int, bool]]


@dataclass(frozen=True)
class Report:
    check: str
    subject: str
    source: str
    start_us: int
    end_us: int
    verdict: Verdict
    totals: Row
    tables: dict[str, list[Row]]
    notes: list[Note]
    plots: list[Plot | Bars]
    unpriced_us: list[int] = field(default_factory=list)
    """Hours whose money is unknown for want of a market price."""


def report_on(
    record: Record,
    check: str,
    subject: str,
    verdict: Verdict,
    totals: Row,
    tables: dict[str, list[Row]],
    notes: Iterable[Note],
    plots: list[Plot | Bars],
) -> Report:
    """No verdict is better than its record: an order that was refused or lost may have been due."""
    if record.refused:
        tables = tables | {"refused": list(record.refused)}
        notes = [Note("refused_orders", {"count": len(record.refused)}), *notes]
    if unheard_us := record.unheard.between(*record.span).duration_us:
        notes = [Note("no_centre", {"seconds": round(unheard_us / SECOND_US)}), *notes]
    if record.refused or record.lacks_events or unheard_us:
        verdict = worst([verdict, Verdict.NOT_SHOWN])
    head = check, subject, record.source, record.start_us, record.end_us
    return Report(*head, verdict, totals, tables, [*record.notes, *notes], plots)


def spans_of(hours_us: Iterable[int]) -> list[tuple[int, int]]:
    """Join hours that follow one another."""
    spans: list[tuple[int, int]] = []
    for hour_us in hours_us:
        start_us = spans.pop()[0] if spans and spans[-1][1] == hour_us else hour_us
        spans.append((start_us, hour_us + HOUR_US))
    return spans


def gap_rows(hours_us: Iterable[int]) -> list[Row]:
    return [
        {
            "start_us": start_us,
            "end_us": end_us,
            "hours": (end_us - start_us) // HOUR_US,
            "verdict": Verdict.NOT_SHOWN,
        }
        for start_us, end_us in spans_of(hours_us)
    ]


def verdict_of(*tables: Sequence[Row]) -> Verdict:
    return worst(row["verdict"] for table in tables for row in table)


def breached_spans(hours: Sequence[Row]) -> list[tuple[int, int]]:
    return spans_of(row["start_us"] for row in hours if row["verdict"] is Verdict.BREACH)
