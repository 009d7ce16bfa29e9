"""Who may bid (P.O. 7.4 §7) and which offers are valid (§7.4, annex 3)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from ccgd.simulators.market.amounts import is_multiple, plain, total
from ccgd.simulators.market.blocks import Award, Rule, screen
from ccgd.simulators.market.hours import periods_of
from ccgd.simulators.market.reactive.model import Bid, Parameters, Session, Unit
from ccgd.words import Phrase

MARKET = "P.O. 7.4 §7"
OFFERS = "P.O. 7.4 §7.4"
ANNEX = "P.O. 7.4 annex 3"


def validate(
    bids: Sequence[Bid], session: Session, parameters: Parameters
) -> tuple[list[Bid], list[Award[Bid]]]:
    """A unit has one offer for each direction."""
    valid, rejected = [], []
    for direction in ("absorption", "generation"):
        kept, dropped = screen(
            (bid for bid in bids if bid.direction == direction),
            lambda offer: _offer_fault(offer, session, parameters),
            OFFERS,
        )
        valid += kept
        rejected += dropped
    return valid, rejected


def _offer_fault(offer: Sequence[Bid], session: Session, parameters: Parameters) -> Rule | None:
    unit = session.units.get(offer[0].unit)
    if unit is None or not unit.qualified:
        return Rule(MARKET, Phrase("market.not_real_time"))
    if not unit.transmission:
        return Rule(MARKET, Phrase("market.not_transmission"))
    if unit.max_mw is not None and unit.max_mw < parameters.min_unit_mw:
        return Rule(ANNEX, Phrase("market.unit_small", min_unit_mw=plain(parameters.min_unit_mw)))
    if len({bid.group_a for bid in offer}) > 1:
        return Rule(OFFERS, Phrase("market.both_groups"))
    by_period = defaultdict(list)
    for bid in offer:
        by_period[bid.period].append(bid)
    for period, bids in sorted(by_period.items()):
        if period not in periods_of(session.day):
            return Rule(OFFERS, Phrase("market.no_period", period=period))
        if rule := _period_fault(bids, unit, parameters):
            return Rule(rule.section, Phrase("market.in_period", period=period, text=rule.text))
    return None


def _period_fault(bids: Sequence[Bid], unit: Unit, parameters: Parameters) -> Rule | None:
    if len(bids) > parameters.max_blocks:
        return Rule(ANNEX, Phrase("market.many_blocks", max_blocks=parameters.max_blocks))
    if total(bid.quantity for bid in bids) < parameters.min_offer_mvar:
        return Rule(
            ANNEX, Phrase("market.offers_few_mvar", min_offer_mvar=plain(parameters.min_offer_mvar))
        )
    for bid in bids:
        if not bid.divisible:
            return Rule(ANNEX, Phrase("market.indivisible"))
        if bid.quantity <= 0 or not is_multiple(bid.quantity, parameters.step_mvar):
            return Rule(
                ANNEX, Phrase("market.block_mvar_step", step_mvar=plain(parameters.step_mvar))
            )
        if not is_multiple(bid.price, parameters.price_step_eur):
            return Rule(
                ANNEX, Phrase("market.price_step", price_step_eur=plain(parameters.price_step_eur))
            )
        if bid.fixed_eur and unit.kind == "other":
            return Rule(OFFERS, Phrase("market.fixed_term"))
    terms = {(bid.mode, bid.fixed_eur) for bid in bids if bid.fixed_eur}
    if unit.kind == "thermal" and len(terms) > len({mode for mode, _ in terms}):
        return Rule(OFFERS, Phrase("market.two_fixed_terms"))
    return None


def competition_faults(valid: Iterable[Bid], session: Session) -> list[Rule]:
    """The market opens with two business groups or more, none of them pivotal (§7)."""
    offered: dict[int, dict[str, Decimal]] = {period: {} for period in sorted(session.requirements)}
    for bid in valid:
        company = session.units[bid.unit].company or bid.unit
        by_company = offered[bid.period]
        by_company[company] = by_company.get(company, Decimal(0)) + bid.quantity
    pivotal = defaultdict(list)
    for period, by_company in offered.items():
        for company, mvar in by_company.items():
            if total(by_company.values()) - mvar < session.requirements[period].mvar:
                pivotal[company].append(str(period))
    return [
        Rule(MARKET, Phrase("market.pivotal", company=company, periods=tuple(periods)))
        for company, periods in sorted(pivotal.items())
    ]
