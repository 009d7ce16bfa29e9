"""The walk up a merit order that P.O. 7.5 §7.4 c and P.O. 3.9 annex II §2.3 share."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal

from ccgd.simulators.market.amounts import ZERO, plain
from ccgd.simulators.market.blocks import Award, Block, Rule
from ccgd.words import Phrase

Cap = Callable[[Block, Decimal, Decimal], tuple[Decimal, Rule]]
"""The most that a block may get, and why, given the MW assigned so far to its unit and to all."""


def walk(
    ordered: Iterable[Block],
    requirement_mw: Decimal,
    margin_pct: Decimal,
    cap: Cap,
    section: str,
    *,
    most_mw: Decimal | None = None,
    withdrawal_bars_unit: bool = False,
) -> list[Award[Block]]:
    """`most_mw` is the top of the margin, where `requirement_mw` is too rounded to give it."""
    margin_mw = requirement_mw * margin_pct / 100
    most_mw = most_mw or requirement_mw + margin_mw
    covered = Rule(section, Phrase("market.covered"))
    near_enough = Rule(section, Phrase("market.near_enough", margin_pct=plain(margin_pct)))
    overshoots = Rule(section, Phrase("market.overshoots", margin_pct=plain(margin_pct)))
    awards = []
    assigned_mw = ZERO
    by_unit_mw: dict[str, Decimal] = defaultdict(Decimal)
    barred: dict[str, Rule] = {}
    ended = None if requirement_mw else Rule(section, Phrase("market.nothing_required"))
    for block in ordered:
        if closed := barred.get(block.unit, ended):
            awards.append(Award(block, rule=closed))
            continue
        missing_mw = requirement_mw - assigned_mw
        cap_mw, capped = cap(block, by_unit_mw[block.unit], assigned_mw)
        if block.divisible and missing_mw < block.quantity and missing_mw <= cap_mw:
            award = Award(block, missing_mw, Rule(section, Phrase("market.cut_to_fit")))
        elif cap_mw < block.quantity:
            award = Award(block, max(ZERO, cap_mw) if block.divisible else ZERO, capped)
        elif assigned_mw + block.quantity > most_mw:
            award = Award(block, rule=overshoots)
            ended = near_enough if missing_mw <= margin_mw else None
        else:
            award = Award(block, block.quantity)
        if withdrawal_bars_unit and award.rule and not block.divisible:
            barred[block.unit] = Rule(award.rule.section, Phrase("market.withdrawn"))
        awards.append(award)
        assigned_mw += award.assigned
        by_unit_mw[block.unit] += award.assigned
        if assigned_mw >= requirement_mw:
            ended = covered
    return awards


def marginal_price(awards: Iterable[Award[Block]]) -> Decimal | None:
    return max((award.block.price for award in awards if award.assigned), default=None)


def assigned_by_unit(awards: Iterable[Award[Block]]) -> dict[str, Decimal]:
    """The winners, in the order of the awards."""
    assigned: dict[str, Decimal] = defaultdict(Decimal)
    for award in awards:
        if award.assigned:
            assigned[award.block.unit] += award.assigned
    return dict(assigned)
