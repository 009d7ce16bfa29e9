"""Who may bid (P.O. 3.9 §4) and which offers are valid (§5.2, annex I)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ccgd.simulators.market.amounts import ZERO, plain
from ccgd.simulators.market.blocks import Block, Rule, wrong_sender
from ccgd.simulators.market.reserve.model import Parameters, Session, Unit
from ccgd.words import Phrase

ELIGIBILITY = "P.O. 3.9 §4"
OFFERS = "P.O. 3.9 §5.2"
VALIDATION = "P.O. 3.9 annex I"


def unit_fault(unit: Unit, parameters: Parameters) -> Rule | None:
    if not unit.thermal:
        return Rule(ELIGIBILITY, Phrase("market.not_thermal"))
    if not unit.qualified:
        return Rule(f"{ELIGIBILITY} a", Phrase("market.not_qualified"))
    if unit.max_mw < parameters.min_unit_mw:
        return Rule(
            f"{ELIGIBILITY}.1 g",
            Phrase("market.offers_under", min_unit_mw=plain(parameters.min_unit_mw)),
        )
    if (unit.hot_start_min or 0) > parameters.max_hot_start_min:
        return Rule(
            f"{ELIGIBILITY}.1 h",
            Phrase("market.slow_start", max_hot_start_min=parameters.max_hot_start_min),
        )
    if not _adds_reserve(unit, parameters):
        return Rule(f"{ELIGIBILITY} b", Phrase("market.gives_reserve"))
    return None


def _adds_reserve(unit: Unit, parameters: Parameters) -> bool:
    last = max(unit.hours, default=0)
    programme = [unit.hour(period).programme_mw for period in range(1, last + 1)]
    ramps_down = not any(programme[parameters.ramp_periods :]) and all(
        earlier >= later for earlier, later in pairwise(programme)
    )
    under_minimum = all(mw < unit.min_mw for mw in programme)
    has_higher_mode = any(
        hour.mode_max_mw is not None and hour.mode_max_mw < unit.max_mw
        for hour in unit.hours.values()
    )
    return ramps_down or under_minimum or has_higher_mode


def offer_fault(offer: Sequence[Block], session: Session, parameters: Parameters) -> Rule | None:
    unit = None
    if session.units is not None:
        unit = session.units.get(offer[0].unit)
        if unit is None:
            return Rule(f"{ELIGIBILITY} a", Phrase("market.not_among_qualified"))
        fault = unit_fault(unit, parameters)
        if fault := fault or wrong_sender(offer, unit.participant, f"{VALIDATION} b"):
            return fault
    by_period = defaultdict(list)
    for block in offer:
        by_period[block.period].append(block)
    for period, blocks in sorted(by_period.items()):
        if period not in session.periods:
            return Rule(f"{VALIDATION} c", Phrase("market.no_period", period=period))
        if any(block.quantity < parameters.min_block_mw for block in blocks):
            least = plain(parameters.min_block_mw)
            return Rule(OFFERS, Phrase("market.period_small_block", period=period, least=least))
        if session.max_price is not None and any(b.price > session.max_price for b in blocks):
            return Rule(f"{VALIDATION} e", Phrase("market.period_over_price", period=period))
        if text := _indivisibility_fault(blocks, unit):
            return Rule(f"{VALIDATION} d", Phrase("market.in_period", period=period, text=text))
    return None


def _indivisibility_fault(blocks: Sequence[Block], unit: Unit | None) -> Phrase | None:
    indivisible = [block for block in blocks if not block.divisible]
    if not indivisible:
        return None
    if len(indivisible) > 1:
        return Phrase("market.several_indivisible")
    first = indivisible[0]
    if any(block.divisible and block.price <= first.price for block in blocks):
        return Phrase("market.indivisible_not_cheapest")
    if unit is not None:
        most_mw = max(ZERO, unit.min_mw - unit.base_mw(first.period))
        if first.quantity > most_mw:
            return Phrase("market.indivisible_too_large", most_mw=plain(most_mw))
    return None
