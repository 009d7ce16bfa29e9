"""From the files of a day's reserve market to its result."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import cents, total
from ccgd.simulators.market.blocks import Block, Rule, Technology
from ccgd.simulators.market.hours import HOUR, periods_of, start_of
from ccgd.simulators.market.reserve.auction import ALLOCATION, LIMITS, Allocation, allocate
from ccgd.simulators.market.reserve.model import Hour, Parameters, Requirement, Session, Unit
from ccgd.simulators.market.reserve.validation import ELIGIBILITY, VALIDATION
from ccgd.simulators.market.results import Commitment, Record, Result, block_record, lacking, tidy
from ccgd.words import Phrase, joined

_BIDS = (
    *(files.UNIT, files.PERIOD, files.MW, files.PRICE),
    *(files.DIVISIBLE, files.RECEIVED, files.PARTICIPANT),
)
_REQUIREMENTS = (
    files.needed(files.PERIOD),
    files.needed(files.number("mw", "MW", "requerimiento", "potencia", "requirement")),
    files.MARKET_PRICE,
)
_UNITS = (
    *(files.UNIT, files.needed(files.MIN_MW), files.needed(files.MAX_MW), files.TECHNOLOGY),
    *(files.yes_no("thermal", "térmica"), files.QUALIFIED, files.PARTICIPANT),
    files.number("hot_start_min", "min", "hot start", "arranque en caliente"),
)
_PROGRAMME = (
    *(files.UNIT, files.PERIOD, files.needed(files.PROGRAMME_MW)),
    files.number("available_mw", "MW", "available", "disponible"),
    files.number("limit_mw", "MW", "limit", "límite"),
    files.number("mode_max_mw", "MW", "mode max", "máximo del modo"),
)


@dataclass(frozen=True)
class Inputs:
    day: date
    bids: Path
    requirements: Path
    units: Path | None = None
    programme: Path | None = None
    max_price: Decimal | None = None
    exceptional: bool = False


def run(inputs: Inputs, parameters: Parameters) -> Result:
    reader = files.Reader()
    periods = periods_of(inputs.day)
    rows = reader.rows(inputs.requirements, "requirements", _REQUIREMENTS, ["market_price"])
    required = files.period_rows(rows, periods)
    for row in rows:
        if inputs.exceptional and row["market_price"] is None:
            raise row.error("market_price", Phrase("market.exceptional_price"))
    blocks = [
        Block(quantity=row["mw"], period=period, **files.block_terms(row))
        for row in reader.rows(inputs.bids, "bids", _BIDS)
        for period in files.in_periods(row, required)
    ]
    session = Session(
        periods,
        tuple(Requirement(p, row["mw"], row["market_price"]) for p, row in required.items()),
        _read_units(reader, inputs.units, inputs.programme, periods) if inputs.units else None,
        inputs.max_price,
        inputs.exceptional,
    )
    result = _present(allocate(blocks, session, parameters), inputs.day)
    result.warnings += reader.warnings
    result.not_applied = _not_applied(reader, inputs)
    return result


def _read_units(
    reader: files.Reader, path: Path, programme: Path | None, periods: range
) -> dict[str, Unit]:
    named = files.unique(reader.rows(path, "units", _UNITS), "unit", lambda row: row["unit"])
    hours: dict[str, dict[int, Hour]] = defaultdict(dict)
    if programme:
        rows = reader.rows(programme, "programmes", _PROGRAMME)
        files.require_known(rows, named)
        for period, row in files.by_period(rows, "unit", periods):
            cells = files.given(row, "programme_mw", "available_mw", "limit_mw", "mode_max_mw")
            hours[row["unit"]][period] = Hour(**cells)
    units = {}
    for name, row in named.items():
        files.require_ordered(row, "min_mw", "max_mw")
        units[name] = Unit(
            row["min_mw"],
            row["max_mw"],
            technology=files.choice(row, "technology", files.TECHNOLOGIES)
            or Technology.CONVENTIONAL,
            hours=hours[name],
            **files.given(row, "thermal", "qualified", "hot_start_min", "participant"),
        )
    return units


def _present(allocation: Allocation, day: date) -> Result:
    periods: list[Record] = []
    units: list[Record] = []
    commitments, incomes_eur = [], []
    warnings = [
        Rule(rule.section, joined((name, rule.text), "spaces"))
        for name, rule in allocation.defaulters
    ]
    for cleared in allocation.periods:
        period = cleared.requirement.period
        start = start_of(day, period)
        periods.append(
            {
                "period": period,
                "start": start,
                "requirement_mw": tidy(cleared.requirement.mw),
                "assigned_mw": tidy(total(cleared.assigned_mw.values())),
                "marginal_price": cleared.marginal_price,
                "exceptional_mw": tidy(total(cleared.exceptional_mw.values())),
                "exceptional_price": cleared.exceptional_price,
                "covered": cleared.covered,
            }
        )
        if not cleared.covered:
            warnings.append(Rule(ALLOCATION, Phrase("market.period_ended_short", period=period)))
        for exceptional, assigned_mw, price in (
            (False, cleared.assigned_mw, cleared.marginal_price),
            (True, cleared.exceptional_mw, cleared.exceptional_price),
        ):
            for unit, mw in sorted(assigned_mw.items()):
                incomes_eur.append(cents(mw * (price or 0)))
                units.append(
                    {
                        "period": period,
                        "unit": unit,
                        "assigned_mw": tidy(mw),
                        "price": price,
                        "income_eur": incomes_eur[-1],
                        "exceptional": exceptional,
                    }
                )
                span = start, start + HOUR
                commitments.append(Commitment("reserve", unit, *span, "up", tidy(mw), price))
    blocks = [
        block_record(award, "mw", period=award.block.period, divisible=award.block.divisible)
        for award in allocation.awards
    ]
    return Result(
        {"day": day, "cost_eur": cents(total(incomes_eur))},
        {"periods": periods, "units": units, "blocks": blocks},
        warnings,
        commitments=commitments,
    )


def _not_applied(reader: files.Reader, inputs: Inputs) -> list[Rule]:
    had = reader.had
    return lacking(
        [
            (inputs.units, ELIGIBILITY, Phrase("market.needs.eligibility")),
            (inputs.units, f"{VALIDATION} d", Phrase("market.needs.indivisible")),
            (inputs.programme, f"{ELIGIBILITY} b", Phrase("market.needs.programme")),
            (had("units", "hot_start_min"), f"{ELIGIBILITY}.1 h", Phrase("market.needs.hot_start")),
            (
                had("bids", "participant") and had("units", "participant"),
                f"{VALIDATION} b",
                Phrase("market.needs.participant"),
            ),
            (inputs.max_price is not None, f"{VALIDATION} e", Phrase("market.needs.max_price")),
            (
                had("units", "technology"),
                "P.O. 3.9 annex II §2.2 c",
                Phrase("market.needs.tie_break"),
            ),
            (inputs.programme, LIMITS, Phrase("market.needs.limits")),
            (inputs.exceptional, "P.O. 3.9 §9", Phrase("market.needs.exceptional")),
        ]
    )
