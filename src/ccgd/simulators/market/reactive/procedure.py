"""From the files of a reactive capacity session to its result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from ccgd.errors import InputError
from ccgd.signals import Signal
from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import CENT, ZERO, apportion, cents, plain, round_half_up, total
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.hours import periods_of
from ccgd.simulators.market.reactive import reading
from ccgd.simulators.market.reactive.auction import ALLOCATION, Allocation, allocate
from ccgd.simulators.market.reactive.model import Parameters, Session, Unit
from ccgd.simulators.market.reactive.settlement import BREAKDOWN, Payment, Plant, break_down, settle
from ccgd.simulators.market.reactive.validation import MARKET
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

_MODE_Q = 2
_MEAN_PRICE_STEP = Decimal("0.000001")


@dataclass(frozen=True)
class Inputs:
    day: date
    bids: Path
    requirements: Path
    units: Path | None = None
    programme: Path | None = None
    plants: Path | None = None
    called: datetime | None = None


def run(inputs: Inputs, parameters: Parameters) -> Result:
    reader = files.Reader()
    periods = periods_of(inputs.day)
    requirements = reading.read_requirements(reader, inputs.requirements, periods, parameters)
    bids = reading.read_bids(reader, inputs.bids, requirements, typed=bool(inputs.units))
    units = {bid.unit: Unit() for bid in bids}
    if inputs.units:
        units = reading.read_units(reader, inputs.units)
    if inputs.programme:
        units = reading.with_programme(reader, inputs.programme, units, periods)
    plants = reading.read_plants(reader, inputs.plants, units, periods) if inputs.plants else {}
    session = Session(inputs.day, requirements, units, inputs.called)
    for period in requirements:
        start, end = session.span(period, parameters)
        if start >= end:
            notice = Phrase("market.after_called", minutes=parameters.real_time_notice_min)
            raise InputError(
                Phrase(
                    "market.period_over",
                    requirements=inputs.requirements,
                    period=period,
                    notice=notice,
                )
            )
    allocation = allocate(bids, session, parameters)
    payments = settle(allocation, session, parameters)
    result = _present(allocation, payments, session, parameters)
    _add_plants(result, payments, plants, session, parameters)
    result.warnings += reader.warnings
    result.not_applied = _not_applied(reader, inputs, parameters)
    return result


def _present(
    allocation: Allocation, payments: Sequence[Payment], session: Session, parameters: Parameters
) -> Result:
    periods: list[Record] = []
    warnings = list(allocation.warnings)
    for period, requirement in sorted(session.requirements.items()):
        mvar = total(a.assigned for a in allocation.awards if a.block.period == period)
        short_mvar = max(ZERO, requirement.mvar - mvar - allocation.started_mvar[period])
        periods.append(
            {
                "period": period,
                "start": session.span(period, parameters)[0],
                "direction": requirement.direction,
                "requirement_mvar": tidy(requirement.mvar),
                "priority_mvar": tidy(requirement.priority_mvar),
                "assigned_mvar": tidy(mvar),
                "started_mvar": tidy(allocation.started_mvar[period]),
                "short_mvar": tidy(short_mvar),
            }
        )
        if short_mvar:
            text = Phrase("market.mvar_short", period=period, short_mvar=plain(short_mvar))
            warnings.append(Rule(f"{ALLOCATION}.1", text))
    units: list[Record] = [
        {
            "period": each.period,
            "unit": each.unit,
            "assigned_mvar": tidy(each.mvar),
            "capacity_eur": each.capacity_eur,
            "fixed_eur": cents(each.fixed_eur),
            "start_eur": cents(each.start_eur),
            "income_eur": cents(each.income_eur),
            "penalty_eur_mvar": each.penalty_eur_mvar,
        }
        for each in payments
    ]
    runs: list[Record] = [
        {
            "unit": each.unit,
            "mode": each.mode,
            "first_period": each.periods[0],
            "last_period": each.periods[-1],
            "start": each.start,
            "eur": cents(each.cost_eur),
        }
        for each in allocation.runs
    ]
    blocks = [
        block_record(
            award,
            "mvar",
            period=award.block.period,
            direction=award.block.direction,
            group="A" if award.block.group_a else "B",
        )
        for award in allocation.awards
    ]
    return Result(
        {"day": session.day, "cost_eur": cents(total(each.income_eur for each in payments))},
        {"periods": periods, "units": units, "plants": [], "runs": runs, "blocks": blocks},
        warnings,
    )


def _add_plants(
    result: Result,
    payments: Sequence[Payment],
    plants: Mapping[tuple[str, int], Sequence[Plant]],
    session: Session,
    parameters: Parameters,
) -> None:
    """Commitments and orders go to plants. A unit with none listed is its own plant."""
    for payment in (payment for payment in payments if payment.mvar):
        start, end = session.span(payment.period, parameters)
        direction = session.requirements[payment.period].direction
        listed = plants.get((payment.unit, payment.period))
        own = listed or [Plant(payment.unit, session.units[payment.unit].max_mw)]
        shares_mvar, rule = break_down(payment.mvar, own, parameters)
        fixed_eur = apportion(payment.fixed_eur + payment.start_eur, shares_mvar, CENT)
        price = tidy(round_half_up(payment.mean_price, _MEAN_PRICE_STEP))
        for plant in (plant for plant in own if shares_mvar.get(plant.name)):
            name, mvar = plant.name, tidy(shares_mvar[plant.name])
            if listed:
                record: Record = {"period": payment.period, "unit": payment.unit, "plant": name}
                result.tables["plants"].append(record | {"assigned_mvar": mvar} | because(rule))
            fixed = fixed_eur[name] or None
            result.commitments.append(
                Commitment("reactive", name, start, end, direction, mvar, price, fixed)
            )
            # Additional capacity is called on only once the obligatory capacity is used up.
            mvar += (plant.max_mw or ZERO) * parameters.obligatory_capacity_pct / 100
            result.orders += [
                Order(start, name, Signal.VOLTAGE_MODE, _MODE_Q),
                Order(
                    start,
                    name,
                    Signal.Q_SETPOINT,
                    tidy(mvar if direction == "generation" else -mvar),
                ),
                Order(end, name, Signal.Q_SETPOINT, 0),
            ]
    result.orders = only_changes(result.orders)


def _not_applied(reader: files.Reader, inputs: Inputs, parameters: Parameters) -> list[Rule]:
    had = reader.had
    notices = had("units", "cold_notice_min") or had("units", "hot_notice_min")
    return lacking(
        [
            (inputs.units, MARKET, Phrase("market.needs.eligibility")),
            (had("units", "company"), MARKET, Phrase("market.needs.company")),
            (had("units", "kind"), ALLOCATION, Phrase("market.needs.kind")),
            (inputs.programme, ALLOCATION, Phrase("market.needs.running")),
            (
                had("bids", "group") and had("requirements", "priority_mvar"),
                f"{ALLOCATION}.2",
                Phrase("market.needs.group"),
            ),
            (parameters.min_run_periods > 1, f"{ALLOCATION}.3", Phrase("market.needs.minimum_run")),
            (notices or not inputs.called, f"{ALLOCATION}.4", Phrase("market.needs.notice")),
            (had("programmes", "limit_mvar"), f"{ALLOCATION}.5", Phrase("market.needs.limit_mvar")),
            (inputs.plants, BREAKDOWN, Phrase("market.needs.plants")),
        ]
    )
