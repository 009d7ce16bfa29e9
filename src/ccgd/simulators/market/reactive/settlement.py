"""What each unit is paid (P.O. 14.4 §29.3), and its breakdown by plant (P.O. 7.4 §7.7)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ccgd.simulators.market.amounts import CENT, ONE, ZERO, apportion, cents, plain, total
from ccgd.simulators.market.blocks import Award, Rule
from ccgd.simulators.market.reactive.auction import Allocation
from ccgd.simulators.market.reactive.model import Bid, Parameters, Session
from ccgd.simulators.market.reactive.runs import thermal_term_eur
from ccgd.words import Phrase

BREAKDOWN = "P.O. 7.4 §7.7"


@dataclass(frozen=True)
class Payment:
    unit: str
    period: int
    mvar: Decimal
    """Assigned, less what was withdrawn."""
    mean_price: Decimal
    capacity_eur: Decimal
    """DCQA."""
    fixed_eur: Decimal
    start_eur: Decimal
    """With `fixed_eur`, DCQAr."""
    penalty_eur_mvar: Decimal | None
    """For each Mvar not delivered: PQAIN × kpen."""

    @property
    def income_eur(self) -> Decimal:
        return self.capacity_eur + self.fixed_eur + self.start_eur


@dataclass(frozen=True)
class Plant:
    """A physical unit in one period."""

    name: str
    max_mw: Decimal | None = None
    programme_mw: Decimal | None = None
    declared_mvar: Decimal | None = None


def settle(allocation: Allocation, session: Session, parameters: Parameters) -> list[Payment]:
    starts_eur: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    for run in allocation.runs:
        for period, eur in apportion(run.cost_eur, dict.fromkeys(run.periods, ONE), CENT).items():
            starts_eur[run.unit, period] += eur
    offers = defaultdict(list)
    for award in allocation.awards:
        if award.valid:
            offers[award.block.period, award.block.unit, award.block.direction].append(award)
    return [
        _pay(awards, starts_eur[name, period], session, parameters)
        for (period, name, _), awards in sorted(offers.items())
        if any(award.assigned for award in awards)
    ]


def _pay(
    awards: Sequence[Award[Bid]], start_eur: Decimal, session: Session, parameters: Parameters
) -> Payment:
    name, period = awards[0].block.unit, awards[0].block.period
    unit = session.units[name]
    won = [award.block for award in awards if award.assigned]
    assigned_mvar = total(award.assigned for award in awards)
    bid_eur = total(award.assigned * award.block.price for award in awards)
    mvar = max(ZERO, assigned_mvar - unit.hour(period).withdrawn_mvar)
    capacity_eur = cents(bid_eur * mvar * session.hours(period, parameters) / assigned_mvar)
    fixed_eur = total(unit.hydro_term_eur(bid) for bid in won)
    if modes := [bid.mode for bid in won if unit.needs_start(bid)]:
        fixed_eur = thermal_term_eur((award.block for award in awards), max(modes))
    income_eur = capacity_eur + fixed_eur + start_eur
    penalty = cents(income_eur / mvar * parameters.penalty_factor) if mvar else None
    price = bid_eur / assigned_mvar
    return Payment(name, period, mvar, price, capacity_eur, fixed_eur, start_eur, penalty)


def break_down(
    mvar: Decimal, plants: Sequence[Plant], parameters: Parameters
) -> tuple[dict[str, Decimal], Rule]:
    """As the participant declared it if that adds up; else among the plants with a programme."""
    declared = {p.name: p.declared_mvar for p in plants if p.declared_mvar is not None}
    text = Phrase("market.by_default")
    if declared:
        declared_mvar = total(declared.values())
        if declared_mvar and abs(declared_mvar - mvar) <= parameters.breakdown_tolerance_mvar:
            return declared, Rule(BREAKDOWN, Phrase("market.as_declared"))
        text = Phrase(
            "market.by_default_instead", declared_mvar=plain(declared_mvar), mvar=plain(mvar)
        )
    producing = [plant for plant in plants if (plant.programme_mw or ZERO) > 0] or plants
    sized = all(plant.max_mw for plant in producing)
    weights = {plant.name: plant.max_mw if sized and plant.max_mw else ONE for plant in producing}
    return apportion(mvar, weights, parameters.step_mvar), Rule(BREAKDOWN, text)
