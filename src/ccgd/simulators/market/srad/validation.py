"""Who may bid (P.O. 7.5 §5) and which offers are valid (§7.1, §7.2)."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from ccgd.simulators.market.amounts import ONE, is_multiple, plain, total
from ccgd.simulators.market.blocks import Block, Rule, wrong_sender
from ccgd.simulators.market.hours import DAY, day_of
from ccgd.simulators.market.srad.model import Auction, Parameters, Unit
from ccgd.words import Phrase

ELIGIBILITY = "P.O. 7.5 §5"
FORM = "P.O. 7.5 §7.1"
VALIDATION = "P.O. 7.5 §7.2"
_SATURDAY = 5


def step_mw(auction: Auction, parameters: Parameters) -> Decimal:
    """With no delivery period, the finer step: only what no year would accept is rejected."""
    first_day = auction.first_day
    whole = first_day is not None and first_day.year <= parameters.last_year_of_whole_mw
    return ONE if whole else parameters.step_mw


def enabled_mw(unit: Unit, parameters: Parameters) -> Decimal:
    """§5.2, leaving out small installations that are too few to form a physical unit (§5 a)."""
    small = [
        (each.contracted_mw, each.minimum_mw)
        for each in unit.installations
        if each.contracted_mw is not None and each.contracted_mw <= parameters.large_installation_mw
    ]
    power_mw = total(each.minimum_mw for each in unit.installations)
    if total(contracted_mw for contracted_mw, _ in small) < parameters.min_aggregate_mw:
        power_mw -= total(minimum_mw for _, minimum_mw in small)
    return power_mw


def offer_fault(
    offer: Sequence[Block],
    units: Mapping[str, Unit] | None,
    auction: Auction,
    parameters: Parameters,
) -> Rule | None:
    """One bad block rejects the whole offer (§7.2)."""
    received = offer[0].received
    if auction.closes and received and received > auction.closes:
        return Rule(VALIDATION, Phrase("market.after_closing"))
    if units is not None:
        unit = units.get(offer[0].unit)
        if unit is None:
            return Rule(FORM, Phrase("market.not_among_qualified"))
        if fault := _unit_fault(offer, unit, auction, parameters):
            return fault
    return _form_fault(offer, step_mw(auction, parameters), parameters)


def _unit_fault(
    offer: Sequence[Block], unit: Unit, auction: Auction, parameters: Parameters
) -> Rule | None:
    power_mw = enabled_mw(unit, parameters)
    if unit.other_services:
        return Rule(ELIGIBILITY, Phrase("market.other_services"))
    if power_mw < parameters.min_unit_mw:
        least = plain(parameters.min_unit_mw)
        return Rule(
            f"{ELIGIBILITY} b", Phrase("market.too_small", power_mw=plain(power_mw), least=least)
        )
    if auction.closes and unit.qualified_on:
        last_day = _working_days_before(day_of(auction.closes), parameters.qualified_working_days)
        if unit.qualified_on > last_day:
            return Rule(FORM, Phrase("market.qualified_late", last_day=last_day))
    if total(block.quantity for block in offer) > power_mw:
        return Rule(VALIDATION, Phrase("market.over_enabled", power_mw=plain(power_mw)))
    return wrong_sender(offer, unit.participant, VALIDATION)


def _form_fault(offer: Sequence[Block], step: Decimal, parameters: Parameters) -> Rule | None:
    if len(offer) > parameters.max_blocks:
        return Rule(FORM, Phrase("market.too_many_blocks", max_blocks=parameters.max_blocks))
    seen = set()
    for block in offer:
        which = Phrase("market.block", quantity=plain(block.quantity), price=plain(block.price))
        if block.quantity < parameters.min_block_mw:
            return Rule(
                FORM,
                Phrase(
                    "market.block_small", which=which, min_block_mw=plain(parameters.min_block_mw)
                ),
            )
        if not is_multiple(block.quantity, step):
            return Rule(FORM, Phrase("market.block_mw_step", which=which, step=plain(step)))
        if not is_multiple(block.price, parameters.price_step_eur):
            return Rule(
                FORM,
                Phrase(
                    "market.block_price_step",
                    which=which,
                    price_step_eur=plain(parameters.price_step_eur),
                ),
            )
        if not block.divisible and block.quantity > parameters.max_indivisible_mw:
            most = plain(parameters.max_indivisible_mw)
            return Rule(VALIDATION, Phrase("market.block_indivisible", which=which, most=most))
        terms = (block.quantity, block.price, block.divisible)
        if terms in seen:
            return Rule(VALIDATION, Phrase("market.block_twice", which=which))
        seen.add(terms)
    return None


def _working_days_before(day: date, count: int) -> date:
    while count:
        day -= DAY
        if day.weekday() < _SATURDAY:
            count -= 1
    return day
