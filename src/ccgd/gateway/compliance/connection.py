"""Reactive energy that connection assets exchange against the system's needs (P.O. 7.4 §10.5).

`q` and `u` are measured at the grid connection point, and `q_plants` is the sum at the plants'
busbars. The difference is what the lines and transformers between them generate.
"""

from itertools import groupby

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance.money import ZERO, euros, total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.report import (
    Line,
    Plot,
    Report,
    gap_rows,
    report_on,
    spans_of,
    verdict_of,
)
from ccgd.gateway.compliance.signals import Record, Waveform, align
from ccgd.gateway.compliance.voltage_money import hours_in_month
from ccgd.gateway.compliance.voltage_samples import level_of
from ccgd.gateway.services.availability import local
from ccgd.gateway.site.model import Plant, Pps
from ccgd.gateway.site.voltage import VoltageLevel, VoltageRules
from ccgd.signals import Signal
from ccgd.tables.times import HOUR_US
from ccgd.verdict import Verdict
from ccgd.words import Phrase, joined

_NEAR_LEVEL = 0.15
"""Of a nominal voltage: readings further from it are of another level."""
_BELIEVED = 0.5


def check_connection(entry: Plant | Pps, record: Record, rules: VoltageRules) -> Report:
    level = _level(entry, record, rules)
    at_grid, at_plants = align([record[Signal.Q], record["q_plants"]])
    assets = at_grid.with_values(at_grid.value - at_plants.value).good()
    # A dead line or a stray value would drag an hour's mean across Ui or Us.
    u = record[Signal.U].where(abs(record[Signal.U].value / level.nominal_kv - 1) <= _BELIEVED)
    hours, unsampled_us, months = [], [], []
    closed_us = [hour_us for hour_us in record.hours_us() if not record.is_open(hour_us)]
    for month, group in groupby(closed_us, key=lambda hour_us: f"{local(hour_us):%Y-%m}"):
        month_us, rows, unknown_us = list(group), [], []
        for hour_us in (h for h in month_us if local(h).hour in rules.connection_hours):
            if any(signal.missing_s(hour_us, hour_us + HOUR_US) for signal in (assets, u)):
                unknown_us.append(hour_us)
            else:
                rows.append(_hour(entry, level, record, rules, assets, hour_us))
        provisional = bool(unknown_us) or len(month_us) < hours_in_month(month_us[0])
        months.append(_month(month, rows, provisional, rules))
        hours += rows
        unsampled_us += unknown_us
    gaps = gap_rows(unsampled_us)
    totals = {
        "against_mvarh": sum(row["against_mvarh"] for row in hours),
        "unsampled_hours": len(unsampled_us),
        "penalty_eur": total(row["penalty_eur"] for row in hours),
    }
    span = record.start_us, record.end_us
    u_lines = [
        Line("u_kv", u),
        Line("upper_kv", Waveform.of_changes([(0, level.upper_kv)]), reference=True),
        Line("lower_kv", Waveform.of_changes([(0, level.lower_kv)]), reference=True),
    ]
    against_us = spans_of(row["start_us"] for row in hours if row["against_mvarh"])
    adapting = [] if entry.voltage.connection_penalty_from else [Note("adaptation")]
    return report_on(
        record,
        "voltage_connection",
        entry.name,
        verdict_of(months, gaps),
        totals,
        {"months": months, "hours": hours, "gaps": gaps},
        [Note("connection_level", {"nominal_kv": float(level.nominal_kv)}), *adapting],
        [
            Plot("Mvar", *span, [Line("assets_mvar", assets)], against_us),
            Plot("kV", *span, u_lines),
        ],
    )


def _level(entry: Plant | Pps, record: Record, rules: VoltageRules) -> VoltageLevel:
    """Annex 2 gives Us and Ui for the connection point's level, which need not be the plant's."""
    u, given_kv = record[Signal.U].good(), entry.voltage.connection_kv
    live_kv = u.value[u.value > 0]
    if not len(live_kv):
        return level_of(entry.name, given_kv or entry.nominal_kv, rules)
    usual_kv = float(np.median(live_kv))
    levels = [level_of(entry.name, given_kv, rules)] if given_kv else rules.levels
    for level in sorted(levels, key=lambda level: abs(level.nominal_kv - usual_kv)):
        if abs(usual_kv / level.nominal_kv - 1) <= _NEAR_LEVEL:
            return level
    known = joined((f"{level.nominal_kv:g}" for level in levels), "or")
    raise InputError(
        Phrase(
            "checks.no_level", source=record.source, usual_kv=usual_kv, known=known, name=entry.name
        )
    )


def _hour(
    entry: Plant | Pps,
    level: VoltageLevel,
    record: Record,
    rules: VoltageRules,
    assets: Waveform,
    hour_us: int,
) -> Row:
    q_mvarh, u_kv = (
        round(signal.between(hour_us, hour_us + HOUR_US).mean() or 0.0, 9)
        for signal in (assets, record[Signal.U])
    )
    against = 0.0
    if (u_kv > level.upper_kv and q_mvarh > 0) or (u_kv < level.lower_kv and q_mvarh < 0):
        against = abs(q_mvarh)
    since = entry.voltage.connection_penalty_from
    charged = since is not None and local(hour_us).date() >= since
    row: Row = {
        "start_us": hour_us,
        "u_kv": u_kv,
        "q_mvarh": q_mvarh,
        "against_mvarh": against,
        "penalty_eur": euros(against, rules.connection_penalty_eur_mvarh) if charged else ZERO,
    }
    if against:
        row["rule"] = "connection"
        row["samples"] = record.five_minute_means(
            hour_us, u_kv=record[Signal.U], assets_mvar=assets
        )
    return row


def _month(month: str, hours: list[Row], provisional: bool, rules: VoltageRules) -> Row:
    against = round(sum(row["against_mvarh"] for row in hours), 9)
    penalty = total(row["penalty_eur"] for row in hours)
    verdict = Verdict.PASS if hours else Verdict.NOTHING_DUE
    if against > rules.connection_limit_mvarh or penalty:
        verdict = Verdict.BREACH
    return {
        "month": month,
        "verdict": verdict,
        "against_mvarh": float(against),
        "limit_mvarh": float(rules.connection_limit_mvarh),
        "penalty_eur": penalty,
        "provisional": provisional,
    }
