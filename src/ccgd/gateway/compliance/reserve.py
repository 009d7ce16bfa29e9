"""Additional upward reserve: the three kinds of shortfall and their penalty (P.O. 3.9 §8)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import declared
from ccgd.gateway.compliance.commitments import Allocation, Commitment, allocation, by_hour
from ccgd.gateway.compliance.money import euros, total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.report import Line, Plot, Report, breached_spans, report_on, verdict_of
from ccgd.gateway.compliance.signals import NOTHING, Record, Waveform, align
from ccgd.gateway.events import Declared
from ccgd.gateway.services.declarations import of_kind
from ccgd.gateway.site.limits import ReserveRules
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase

SCHEDULE = ("pdvp", "programme", "available", "offer")
"""In MW. An empty `available` declares no outage; an empty `offer`, no call for offers."""


def check_reserve(
    unit: str,
    minimum_mw: float,
    rules: ReserveRules,
    record: Record,
    commitments: Sequence[Commitment],
) -> Report:
    """`minimum_mw` is the technical minimum, at which the unit must run to give reserve (§6)."""
    if absent := [name for name in SCHEDULE if name not in record.signals]:
        raise InputError(Phrase("checks.reserve_needs", source=record.source, absent=tuple(absent)))
    committed = by_hour(commitments)
    # A limit that was refused or could not come has no bearing on reserve.
    record = _with_outages(replace(record, refused=(), unheard=NOTHING), unit)
    hours = [
        _hour(record, hour_us, allocation(committed[hour_us], hour_us), minimum_mw, rules)
        for hour_us in record.hours_us()
        if hour_us in committed and not record.is_open(hour_us)
    ]
    outside = sum(not record.start_us <= hour_us < record.end_us for hour_us in committed)
    totals = {
        "short_hours": sum(row["verdict"] is Verdict.BREACH for row in hours),
        "unsampled_hours": sum(row["verdict"] is Verdict.NOT_SHOWN for row in hours),
        "shortfall_mwh": float(sum(row["shortfall_mw"] or 0 for row in hours)),
        "income_eur": total(row["income_eur"] for row in hours),
        "penalty_eur": total(row["penalty_eur"] for row in hours),
    }
    start_us = np.array([row["start_us"] for row in hours], np.int64)
    minimum = Waveform(start_us, start_us + HOUR_US, np.full(len(hours), minimum_mw))
    lines = [
        Line("p_mw", record[Signal.P]),
        Line("programme_mw", record["programme"], reference=True),
        Line("minimum_mw", minimum, reference=True),
    ]
    report = report_on(
        record,
        "reserve",
        unit,
        verdict_of(hours),
        totals,
        {"hours": hours},
        [*([Note("hours_outside", {"count": outside})] if outside else [])],
        [Plot("MW", record.start_us, record.end_us, lines, breached_spans(hours))],
    )
    return declared.listing(report, record, [unit])


def _with_outages(record: Record, unit: str) -> Record:
    """§8.2 b: a declared unavailability counts against the reserve, like one in the file."""
    outages = of_kind(record.declared.get(unit, ()), Declared.UNAVAILABLE)
    available = record["available"]
    for outage in (each for each in outages if each.overlaps(*record.span)):
        left = Waveform.of_spans([(outage.start_us, outage.end_us)])
        available, left = align([available, left.with_values(left.value * (outage.quantity or 0))])
        available = available.with_values(np.fmin(available.value, left.value))
    return replace(record, signals={**record.signals, "available": available})


def _hour(
    record: Record, hour_us: int, assigned: Allocation, minimum_mw: float, rules: ReserveRules
) -> Row:
    span = hour_us, hour_us + HOUR_US
    measured = record[Signal.P].whole_mean(*span)
    pdvp, programme = (record[name].whole_mean(*span) for name in ("pdvp", "programme"))
    available, offer = (record[name].between(*span).mean() for name in ("available", "offer"))
    assigned_mw = float(assigned.quantity)

    def lacking(provided_mw: float) -> float | None:
        """Of the committed reserve: the assigned one on top of the PDVP (§3)."""
        if pdvp is None:
            return None
        return min(assigned_mw, max(0.0, round(assigned_mw + pdvp - provided_mw, 9)))

    running = [each for each in (programme, measured) if each is not None]
    unprogrammed = 0.0 if len(running) == 2 else None
    if any(round(each - minimum_mw, 9) < 0 for each in running):
        unprogrammed = assigned_mw
    unoffered: float | None = 0.0
    if offer is not None:
        unoffered = None if programme is None else lacking(programme + offer)
    kinds = {
        "unprogrammed_mw": unprogrammed,
        "unavailable_mw": 0.0 if available is None else lacking(available),
        "unoffered_mw": unoffered,
    }
    # An empty cell declares nothing, but a row that is missing might have.
    for name, kind in (("available", "unavailable_mw"), ("offer", "unoffered_mw")):
        if record[name].missing_s(*span) and record[name].cycle_us and not kinds[kind]:
            kinds[kind] = None
    largest = max(each or 0.0 for each in kinds.values())
    shortfall = largest if None not in kinds.values() or largest == assigned_mw else None
    verdict = Verdict.NOT_SHOWN if shortfall is None else Verdict.PASS
    row: Row = {
        "start_us": hour_us,
        "verdict": Verdict.BREACH if largest else verdict,
        "assigned_mw": assigned_mw,
        "pdvp_mw": pdvp,
        "programme_mw": programme,
        "p_mw": measured,
        "available_mw": available,
        "offer_mw": offer,
        **kinds,
        "shortfall_mw": shortfall,
        "income_eur": euros(assigned.income_eur),
        "penalty_eur": euros(shortfall, assigned.price, rules.penalty_factor),
    }
    if not row["verdict"].is_well:
        shown = {f"{name}_mw": record[name] for name in (Signal.P, *SCHEDULE)}
        row |= {"rule": "reserve", "samples": record.five_minute_means(hour_us, **shown)}
    return row
