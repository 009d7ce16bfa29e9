"""Power against the maximum and minimum limits in force (P.O. 3.2 §6.1 and §7.1)."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.compliance import declared
from ccgd.gateway.compliance.commitments import Commitment
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.report import Line, Plot, Report, gap_rows, report_on
from ccgd.gateway.compliance.signals import (
    NOTHING,
    Flags,
    Record,
    Waveform,
    align,
    not_known,
    scheduled,
)
from ccgd.gateway.site.limits import LimitRules
from ccgd.gateway.site.model import Plant
from ccgd.signals import POWER_LIMITS, Signal
from ccgd.tables.times import HOUR_US, MINUTE_US, SECOND_US
from ccgd.verdict import Verdict, worst
from ccgd.words import Phrase

SCHEDULE = POWER_LIMITS


def check_limits(
    plant: Plant, rules: LimitRules, record: Record, commitments: Sequence[Commitment] = ()
) -> Report:
    """A consumer's limits are on its consumption."""
    if not commitments and not any(name in record.signals for name in SCHEDULE):
        raise InputError(Phrase("checks.no_limits", source=record.source))
    span = record.start_us, min(record.end_us, record.now_us)
    p = (
        record[Signal.P].with_values(np.abs(record[Signal.P].value))
        if plant.consumes
        else record[Signal.P]
    )
    rating_mw = min(each.entry.max_power_mw for each in record.past.versions(plant, span))
    tolerance_mw = rules.tolerance_percent / 100 * rating_mw
    sides = _sides(p, record, commitments, rules, span)
    if (unshown := _too_thin(record.thinned, sides.values())).duration_us:
        p = p.without(unshown)
        sides = _sides(p, record, commitments, rules, span)
    hours = [_hour(record, p, sides, hour_us, tolerance_mw) for hour_us in record.hours_us()]
    limited = [row for row in hours if row]
    gaps = gap_rows(
        _unseen_hours_us(record, {row["start_us"] for row in limited if row["missing_s"]})
    )
    episodes = sorted(
        (row for side in sides.values() for row in side.episodes(tolerance_mw)),
        key=lambda row: row["start_us"],
    )
    totals = {
        "limited_hours": len(limited),
        "episodes": len(episodes),
        "above_mwh": sides["max"].beyond.integral_h(),
        "below_mwh": sides["min"].beyond.integral_h(),
        "missing_s": float(sum(row["missing_s"] for row in limited)),
    }
    idle = Verdict.NOTHING_DUE if p.between(*span).good().duration_us else Verdict.NOT_SHOWN
    lines = [Line(f"{name}_mw", side.limit, reference=True) for name, side in sides.items()]
    breaches_us = [(row["start_us"], row["end_us"]) for row in episodes]
    allowance = Note("allowance", {"tolerance_mw": tolerance_mw, "grace_s": float(rules.grace_s)})
    report = report_on(
        record,
        "limits",
        plant.name,
        worst([*(row["verdict"] for row in (*limited, *gaps)), None if limited else idle]),
        totals,
        {"episodes": episodes, "hours": limited, "gaps": gaps},
        [allowance],
        [Plot("MW", *span, [Line("p_mw", p), *lines], breaches_us)],
    )
    return declared.listing(report, record, [plant.name])


def _sides(
    p: Waveform,
    record: Record,
    commitments: Sequence[Commitment],
    rules: LimitRules,
    span: tuple[int, int],
) -> dict[str, "_Side"]:
    sides = {
        side: _Side(p, [record[name], record[scheduled(name)]], commitments, side, rules, span)
        for side, name in zip(("max", "min"), SCHEDULE, strict=True)
    }
    if record.reductions and sides["min"].limit.duration_us:
        sides["min"].give_way(record.reductions(), rules)
    return sides


def _too_thin(thinned: Waveform, sides: Iterable["_Side"]) -> Waveform:
    """The thinned minutes in which a limit changed or was passed: only whole ones would do."""
    times_us = []
    for side in sides:
        limit = side.limit
        edges_us = np.append(limit.start_us, limit.end_us)
        changes_us = edges_us[limit.at(edges_us - 1) != limit.at(edges_us)]
        times_us += [side.beyond.start_us, changes_us[changes_us % MINUTE_US > 0]]
    found_us = np.concatenate(times_us)
    minutes_us = np.unique(found_us[thinned.covers(found_us)] // MINUTE_US * MINUTE_US).tolist()
    return Waveform.of_spans((each, each + MINUTE_US) for each in minutes_us)


def _unseen_hours_us(record: Record, told_us: Container[int]) -> Iterator[int]:
    """Those with a time of which nothing is on record, so that a limit may have gone unseen."""
    p, limit = record[Signal.P], record[Signal.P_LIMIT]
    if not any(name in record.signals for name in SCHEDULE):
        return
    seen = Waveform.of_spans([*p.runs(), *limit.runs()]).without(record.unheard)
    seen = replace(seen, cycle_us=p.cycle_us)
    for hour_us in record.hours_us():
        span = max(hour_us, record.extent_us[0]), min(hour_us + HOUR_US, record.horizon_us)
        if hour_us not in told_us and seen.missing_s(*span):
            yield hour_us


class _Side:
    """The maximum or the minimum. `sign` makes either one a ceiling."""

    def __init__(
        self,
        p: Waveform,
        sources: Sequence[Waveform],
        commitments: Sequence[Commitment],
        direction: str,
        rules: LimitRules,
        span: tuple[int, int],
    ) -> None:
        sign = 1 if direction == "max" else -1
        planned = _planned([each for each in commitments if each.direction == direction], sign)
        # The few changes of limit are worked out first, and only then laid over the readings.
        parts = [planned]
        for ordered in map(_through_gaps, sources):
            parts += [ordered.good(), _eased(ordered, sign, rules)]
        planned, *parts = align([part.between(*span) for part in parts])
        ceiling = binding = sign * planned.value
        for ordered, eased in zip(parts[::2], parts[1::2], strict=True):
            ceiling = np.fmin(ceiling, sign * ordered.value)
            loosest = np.maximum(sign * ordered.value, np.fmax(-np.inf, sign * eased.value))
            binding = np.fmin(binding, loosest)
        in_force: Flags = ~np.isnan(ceiling)
        self.direction = direction
        self.limit = planned.with_values(sign * ceiling).where(in_force)
        p = p.between(*span) if in_force.any() else NOTHING
        p, limit = align([p, self.limit])
        over = p.with_values(sign * (p.value - limit.value))
        self.beyond = over.where(over.value > 0)
        allowed = planned.with_values(binding - ceiling).where(in_force).at(self.beyond.start_us)
        self.at_fault = self.beyond.with_values(np.round(self.beyond.value - allowed, 9))

    def give_way(self, reductions: Waveform, rules: LimitRules) -> None:
        """No minimum is owed under an activation, nor while the plant comes back up."""
        grace_us = round(rules.grace_s * SECOND_US)
        spans = Waveform.of_spans((start, end + grace_us) for start, end in reductions.runs())
        self.limit, self.beyond = self.limit.without(spans), self.beyond.without(spans)
        self.at_fault = self.at_fault.without(spans)

    def is_never_met(self, span: tuple[int, int], tolerance_mw: float) -> bool:
        beyond = self.beyond.between(*span)
        beyond_us = beyond.where(beyond.value > tolerance_mw).duration_us
        return beyond_us == self.limit.between(*span).duration_us

    def episodes(self, tolerance_mw: float) -> list[Row]:
        rows = []
        for start_us, end_us in self.at_fault.where(self.at_fault.value > tolerance_mw).runs():
            beyond = self.beyond.between(start_us, end_us)
            rows.append(
                {
                    "start_us": start_us,
                    "end_us": end_us,
                    "direction": self.direction,
                    "limit_mw": self.limit.between(start_us, end_us).mean(),
                    "worst_mw": float(beyond.value.max()),
                    "outside_mwh": beyond.integral_h(),
                }
            )
        return rows


def _through_gaps(ordered: Waveform) -> Waveform:
    """A limit still stands where a file's rows are missing, so that the gap is reported."""
    end_us = np.append(ordered.start_us[1:], ordered.end_us[-1:])
    return Waveform(ordered.start_us, end_us, ordered.value) if ordered.cycle_us else ordered


def _planned(commitments: Sequence[Commitment], sign: int) -> Waveform:
    """The tightest of the limits that were known in advance."""
    spans_us = np.array([(each.start_us, each.end_us) for each in commitments], np.int64)
    edges_us = np.unique(spans_us)
    ceilings = np.full(max(0, len(edges_us) - 1), np.nan)
    for each, (first, after) in zip(commitments, edges_us.searchsorted(spans_us), strict=True):
        ceilings[first:after] = np.fmin(ceilings[first:after], sign * float(each.quantity))
    return Waveform(edges_us[:-1], edges_us[1:], sign * ceilings).good()


def _eased(ordered: Waveform, sign: int, rules: LimitRules) -> Waveform:
    """The looser limit that may still be followed just after a tighter one is ordered."""
    ceilings = np.where(np.isnan(ordered.value), np.inf, sign * ordered.value)
    # A file may begin with its limit long in force, so its first row is no news.
    before = np.append(ceilings[:1], ceilings[:-1])
    grace_us = round(rules.grace_s * SECOND_US)
    tightened = np.flatnonzero(ceilings < before)
    start_us = ordered.start_us[tightened]
    edges_us = np.union1d(start_us, start_us + grace_us)
    loosest = np.full(max(0, len(edges_us) - 1), np.nan)
    for time_us, ceiling in zip(start_us, before[tightened], strict=True):
        rows = slice(*edges_us.searchsorted([time_us, time_us + grace_us]))
        loosest[rows] = np.fmax(loosest[rows], ceiling)
    return Waveform(edges_us[:-1], edges_us[1:], sign * loosest).good()


def _hour(
    record: Record, p: Waveform, sides: dict[str, _Side], hour_us: int, tolerance_mw: float
) -> Row | None:
    span = hour_us, hour_us + HOUR_US
    limits = {f"{name}_mw": side.limit.between(*span) for name, side in sides.items()}
    lost_us = max(record[not_known(name)].between(*span).duration_us for name in SCHEDULE)
    if not (lost_us or any(limit.duration_us for limit in limits.values())):
        return None
    good = p.between(*span).good()
    missing_s = max(sum(good.missing_s(*run) for run in limit.runs()) for limit in limits.values())
    missing_s = max(missing_s, max(lost_us, record.unheard.between(*span).duration_us) / SECOND_US)
    verdict = Verdict.NOT_SHOWN if missing_s else Verdict.PASS
    if not missing_s and all(side.is_never_met(span, tolerance_mw) for side in sides.values()):
        verdict = Verdict.NOTHING_DUE  # It was still in its time to follow the order.
    if any((side.at_fault.between(*span).value > tolerance_mw).any() for side in sides.values()):
        verdict = Verdict.BREACH
    row: Row = {
        "start_us": hour_us,
        "verdict": verdict,
        "p_mw": good.mean(),
        **{key: limit.mean() for key, limit in limits.items()},
        "above_mwh": sides["max"].beyond.between(*span).integral_h(),
        "below_mwh": sides["min"].beyond.between(*span).integral_h(),
        "missing_s": float(missing_s),
    }
    if not verdict.is_well:
        lines = [Line(key, limit, reference=True) for key, limit in limits.items()]
        row["rule"] = "limit"
        row["samples"] = record.five_minute_means(hour_us, p_mw=good, **limits)
        row["plot"] = Plot("MW", *span, [Line("p_mw", p), *lines])
    return row
