"""The hourly power factor of the basic provision (P.O. 7.4 §10.1)."""

from decimal import ROUND_HALF_UP, Decimal
from math import sqrt

from ccgd.gateway.compliance.money import ZERO, euros, exact, total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.report import (
    Line,
    Plot,
    Report,
    breached_spans,
    gap_rows,
    report_on,
    verdict_of,
)
from ccgd.gateway.compliance.signals import Record
from ccgd.gateway.services.reactive import Provider
from ccgd.gateway.site.model import Plant, Pps
from ccgd.gateway.site.voltage import VoltageSettings
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US
from ccgd.verdict import Verdict


def check_power_factor(entry: Plant | Pps, provider: Provider, record: Record) -> Report:
    sampled = {
        h: record[Signal.P].between(h, h + HOUR_US).duration_us > 0 for h in record.hours_us()
    }
    hours = [_hour(entry.voltage, provider, record, h) for h, has in sampled.items() if has]
    unsampled_us = [h for h, has in sampled.items() if not has and not record.is_open(h)]
    gaps = gap_rows(unsampled_us)
    judged = [row for row in hours if row["state"] in ("S1", "S2")]
    totals = {
        "s1_hours": sum(row["state"] == "S1" for row in hours),
        "s2_hours": sum(row["state"] == "S2" for row in hours),
        "unsampled_hours": len(unsampled_us) + sum(row["state"] == "no_data" for row in hours),
        "penalised_mvarh": sum(row["penalised_mvarh"] for row in judged),
        "penalty_eur": total(row["penalty_eur"] for row in judged),
    }
    span = record.start_us, record.end_us
    return report_on(
        record,
        "voltage_power_factor",
        entry.name,
        verdict_of(hours, gaps),
        totals,
        {"hours": hours, "gaps": gaps},
        [Note("meters")],
        [
            Plot("Mvar", *span, [Line("q_mvar", record[Signal.Q])], breached_spans(hours)),
            Plot("MW", *span, [Line("p_mw", record[Signal.P])]),
        ],
    )


def _to_three_decimals(value: float) -> float:
    return float(exact(round(value, 9)).quantize(Decimal("0.001"), ROUND_HALF_UP))


def _hour(settings: VoltageSettings, provider: Provider, record: Record, hour_us: int) -> Row:
    span = hour_us, hour_us + HOUR_US
    p, q = record[Signal.P].between(*span).good(), record[Signal.Q].between(*span).good()
    row: Row = {"start_us": hour_us, "missing_s": max(p.missing_s(*span), q.missing_s(*span))}
    if record.is_open(hour_us):
        return row | {"state": "open", "verdict": None, "missing_s": None}
    if row["missing_s"]:
        row |= {"state": "no_data", "verdict": Verdict.NOT_SHOWN, "rule": "whole_hour"}
    else:
        p_mwh, q_mvarh = (_to_three_decimals(signal.mean() or 0) for signal in (p, q))
        low, high = sorted(
            _to_three_decimals(sqrt(1 - factor**2) / factor * abs(p_mwh))
            for factor in settings.power_factor_range
        )
        penalised = round(max(0.0, low - q_mvarh, q_mvarh - high), 3)
        row |= {"state": "S1", "verdict": Verdict.PASS}
        if penalised:
            row |= {"state": "S2", "verdict": Verdict.BREACH, "rule": "power_factor"}
        # The penalty is capped by the capacity, where the site says what that is.
        capacity, u_kv = provider.capacity, record[Signal.U].between(*span).mean()
        is_known = settings.obligatory_mvar is not None or (capacity.curve and u_kv is not None)
        if is_known or capacity.is_waived(p_mwh):
            penalised = min(penalised, capacity.at(p_mwh, u_kv, generating=q_mvarh > 0))
        row |= {
            "p_mwh": p_mwh,
            "q_mvarh": q_mvarh,
            "low_mvarh": low,
            "high_mvarh": high,
            "paid_mvarh": 0.0,
            "penalised_mvarh": penalised,
            "income_eur": ZERO,
            "penalty_eur": euros(penalised, provider.rules.basic_penalty_eur_mvarh),
        }
    if "rule" in row:
        row["samples"] = record.five_minute_means(hour_us, p_mw=p, q_mvar=q)
    return row
