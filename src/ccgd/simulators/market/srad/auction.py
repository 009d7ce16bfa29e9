"""The allocation of P.O. 7.5 §7.3 and §7.4."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from ccgd.simulators.market.amounts import UNLIMITED, ZERO, plain, round_down, total
from ccgd.simulators.market.blocks import Award, Block, Rule, screen
from ccgd.simulators.market.merit import assigned_by_unit, marginal_price, walk
from ccgd.simulators.market.srad.model import Auction, Parameters, Unit
from ccgd.simulators.market.srad.validation import VALIDATION, offer_fault, step_mw
from ccgd.words import Phrase

COMPETITION = "P.O. 7.5 §7.3"
ALLOCATION = "P.O. 7.5 §7.4"
_KILOWATT_MW = Decimal("0.001")


@dataclass(frozen=True)
class Allocation:
    valid_mw: Decimal
    requirement_mw: Decimal
    """After the competition rule."""
    awards: list[Award[Block]]
    """Valid blocks in merit order, then rejected ones."""
    assigned_mw: dict[str, Decimal]
    marginal_price: Decimal | None


def allocate(
    blocks: Iterable[Block],
    auction: Auction,
    parameters: Parameters,
    units: Mapping[str, Unit] | None = None,
) -> Allocation:
    valid, rejected = screen(
        blocks, lambda offer: offer_fault(offer, units, auction, parameters), VALIDATION
    )
    # Which step applies depends on the delivery year; without one, round as little as possible.
    step = step_mw(auction, parameters) if auction.first_day else _KILOWATT_MW
    valid_mw = total(block.quantity for block in valid)
    needed_pct = 100 + parameters.competition_pct
    competitive_mw = valid_mw * 100 / needed_pct
    requirement_mw, most_mw = auction.requirement_mw, None
    if competitive_mw < requirement_mw:
        requirement_mw = round_down(competitive_mw, step)
        if not auction.first_day:
            # 80 MW on offer leave 66.66… MW, which 70 MW overshoot by exactly 5 %.
            most_mw = valid_mw * (100 + parameters.margin_pct) / needed_pct
    awards = walk(
        sorted(valid, key=lambda b: (b.price, not b.divisible, b.quantity, b.arrival)),
        requirement_mw,
        parameters.margin_pct,
        lambda block, _, assigned_mw: _cap(block, assigned_mw, auction, step),
        ALLOCATION,
        most_mw=most_mw,
    )
    return Allocation(
        valid_mw,
        requirement_mw,
        awards + sorted(rejected, key=lambda award: award.block.row),
        assigned_by_unit(awards),
        marginal_price(awards),
    )


def _cap(
    block: Block, assigned_mw: Decimal, auction: Auction, step: Decimal
) -> tuple[Decimal, Rule]:
    if auction.max_price is not None and block.price > auction.max_price:
        return ZERO, Rule(
            ALLOCATION, Phrase("market.over_maximum_price", max_price=plain(auction.max_price))
        )
    affordable_mw = UNLIMITED
    if auction.budget_eur is not None and auction.service_hours and block.price > 0:
        # The block would set the marginal price, which everything assigned before it also earns.
        cost_eur_mw = block.price * auction.service_hours
        affordable_mw = round_down(auction.budget_eur / cost_eur_mw - assigned_mw, step)
    return affordable_mw, Rule(ALLOCATION, Phrase("market.over_budget"))
