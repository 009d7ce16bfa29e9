"""From the files of a zone's constraint to its result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from ccgd.signals import Signal
from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import ZERO, cents, plain, total
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.constraints import reading
from ccgd.simulators.market.constraints.curtailment import CURTAILMENT, Change
from ccgd.simulators.market.constraints.model import Parameters
from ccgd.simulators.market.constraints.process import Solution, solve
from ccgd.simulators.market.constraints.redispatch import REBALANCING
from ccgd.simulators.market.constraints.zone import REAL_TIME
from ccgd.simulators.market.hours import HOUR, periods_of, start_of
from ccgd.simulators.market.results import (
    Commitment,
    Order,
    Record,
    Result,
    because,
    block_record,
    lacking,
    only_changes,
    tidy,
)
from ccgd.words import Phrase


@dataclass(frozen=True)
class Inputs:
    day: date
    study: Path
    units: Path
    bids: Path | None = None
    real_time: bool = False
    full_power_mw: Mapping[str, Decimal] = field(default_factory=dict)
    """What a limit is lifted to, where it is known better than from the units' file."""


def run(inputs: Inputs, parameters: Parameters) -> Result:
    reader = files.Reader()
    periods = periods_of(inputs.day)
    studies = reading.read_studies(reader, inputs.study, periods)
    studied = [study.period for study in studies]
    units = reading.read_units(reader, inputs.units, periods, studied)
    bids = reading.read_bids(reader, inputs.bids, studied) if inputs.bids else None
    solutions = solve(studies, units, bids, parameters, inputs.real_time)
    amounts = [each.eur for solution in solutions for each in solution.book.redispatches]
    cost_eur = None if None in amounts else cents(total(amount or ZERO for amount in amounts))
    result = Result({"day": inputs.day, "cost_eur": cost_eur}, {})
    for solution in solutions:
        period = solution.zone.study.period
        for name, records in _tables(solution, inputs.day).items():
            result.tables.setdefault(name, []).extend({"period": period} | r for r in records)
        start = start_of(inputs.day, period)
        result.commitments += [
            Commitment("limit", limit.unit, start, start + HOUR, limit.direction, tidy(limit.mw))
            for limit in solution.limits
        ]
        result.orders += _orders(solution, inputs)
        result.warnings += _warnings(solution, rebalanced=bool(bids) and not inputs.real_time)
    # Limits go first, so that a plant released from SRAP does not pass its new one.
    result.orders = only_changes(sorted(result.orders, key=lambda order: "srap" in order.signal))
    result.warnings += reader.warnings
    result.not_applied = _not_applied(reader, inputs, solutions)
    return result


def _finite(mw: Decimal) -> Decimal | None:
    return tidy(mw) if mw.is_finite() else None


def _changes(changes: Sequence[Change]) -> list[Record]:
    return [{"unit": unit, "mw": tidy(mw), **because(rule)} for unit, mw, rule in changes]


def _tables(solution: Solution, day: date) -> dict[str, list[Record]]:
    zone, book = solution.zone, solution.book
    period: Record = {
        "start": start_of(day, zone.study.period),
        "curtailed_mw": tidy(total(cut.mw for cut in zone.cuts)),
        "raised_mw": tidy(total(each.mw for each in zone.increases)),
        "predisposed_mw": tidy(total(zone.programme_mw[name] for name in zone.predisposed)),
        "excess_left_mw": _finite(zone.excess_mw),
        "contingency_excess_left_mw": _finite(zone.contingency_excess_mw),
        "imbalance_mwh": tidy(book.imbalance_mwh),
    }
    return {
        "periods": [period],
        "units": [
            {
                "unit": name,
                "programme_mw": tidy(unit.programme_mw),
                "final_mw": tidy(book.programme_mw[name]),
            }
            for name, unit in zone.units.items()
            if unit.programme_mw != book.programme_mw[name]
        ],
        "curtailments": _changes(zone.cuts),
        "increases": _changes(zone.increases),
        "predispositions": [
            {"turn": turn, "unit": name, "mw": tidy(zone.programme_mw[name])}
            for turn, name in enumerate(zone.predisposed, 1)
        ],
        "limits": [
            {
                "unit": each.unit,
                "direction": each.direction,
                "mw": tidy(each.mw),
                **because(each.rule),
            }
            for each in solution.limits
        ],
        "redispatches": [
            {
                "unit": each.unit,
                "code": each.code,
                "mwh": tidy(each.mwh),
                "price": each.price,
                "eur": each.eur,
            }
            for each in book.redispatches
        ],
        "blocks": [
            block_record(award, "mwh", direction="up" if award.block.up else "down")
            for award in solution.awards
        ],
    }


def _orders(solution: Solution, inputs: Inputs) -> Iterator[Order]:
    """Everything ends with its period; `only_changes` joins what goes on into the next."""
    zone, study = solution.zone, solution.zone.study
    start = start_of(inputs.day, study.period)
    end = start + HOUR
    for name, direction, mw, _ in solution.limits:
        if direction == "max":
            unit = zone.units[name]
            full_mw = inputs.full_power_mw.get(name) or unit.max_mw or max(mw, unit.programme_mw)
            if study.motive is not None:
                yield Order(start, name, Signal.P_LIMIT_MOTIVE, study.motive)
            yield Order(start, name, Signal.P_LIMIT, tidy(min(mw, full_mw)))
            yield Order(end, name, Signal.P_LIMIT, tidy(full_mw))
    for name in zone.predisposed:
        yield Order(start, name, Signal.SRAP_PREDISPOSITION, 1)
        if study.trip_min is not None:
            trip = start + timedelta(seconds=round(study.trip_min * 60))
            yield Order(trip, name, Signal(f"srap_{study.srap_speed}"), 1)
            yield Order(end, name, Signal(f"srap_{study.srap_speed}"), 0)
        yield Order(end, name, Signal.SRAP_PREDISPOSITION, 0)


def _warnings(solution: Solution, rebalanced: bool) -> Iterator[Rule]:
    zone = solution.zone
    where = Phrase("market.period", period=zone.study.period)
    if rule := zone.rule:
        left = plain(max(zone.excess_mw, zone.contingency_excess_mw))
        yield Rule(
            rule.section, Phrase("market.keeps_excess", where=where, left=left, text=rule.text)
        )
    if rebalanced and (mwh := solution.book.imbalance_mwh):
        text = Phrase("market.unbalanced", where=where, mwh=plain(abs(mwh)))
        yield Rule(REBALANCING, text)


def _not_applied(reader: files.Reader, inputs: Inputs, solutions: Sequence[Solution]) -> list[Rule]:
    had = reader.had
    base_case_only = not had("studies", "contingency_excess_mw")
    priced = all(r.price is not None for each in solutions for r in each.book.redispatches)
    return lacking(
        [
            (had("units", "factor"), CURTAILMENT, Phrase("market.needs.factor")),
            (had("units", "technology"), CURTAILMENT, Phrase("market.needs.technology")),
            (had("units", "min_mw"), CURTAILMENT, Phrase("market.needs.min_mw")),
            (base_case_only or had("units", "srap"), CURTAILMENT, Phrase("market.needs.srap")),
            (
                base_case_only or had("studies", "srap_max_mw"),
                CURTAILMENT,
                Phrase("market.needs.srap_max"),
            ),
            (
                base_case_only or had("units", "predisposed_h"),
                "P.O. 3.11 §5.1",
                Phrase("market.needs.predisposed"),
            ),
            (had("units", "max_mw"), "P.O. 3.2 §6.1.5", Phrase("market.needs.max_mw")),
            (inputs.bids, REBALANCING, Phrase("market.needs.bids")),
            (
                had("units", "output_mw") or not inputs.real_time,
                REAL_TIME,
                Phrase("market.needs.output"),
            ),
            (priced, "P.O. 3.2 annex I", Phrase("market.needs.prices")),
        ]
    )
