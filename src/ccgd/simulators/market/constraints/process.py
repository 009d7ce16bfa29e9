"""The whole process, period by period."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ccgd.simulators.market.blocks import Award, Rule
from ccgd.simulators.market.constraints.limits import Limit, set_limits
from ccgd.simulators.market.constraints.model import Bid, Parameters, Study, Unit
from ccgd.simulators.market.constraints.redispatch import Book
from ccgd.simulators.market.constraints.zone import Zone
from ccgd.words import Phrase


@dataclass(frozen=True)
class Solution:
    zone: Zone
    limits: list[Limit]
    book: Book
    awards: list[Award[Bid]]


def solve(
    studies: Iterable[Study],
    units: Mapping[int, Sequence[Unit]],
    bids: Sequence[Bid] | None,
    parameters: Parameters,
    real_time: bool = False,
) -> list[Solution]:
    """Takes the units by period. With no bids at all there is no rebalancing."""
    predisposed_h: dict[str, Decimal] = defaultdict(Decimal)
    solutions = []
    for study in sorted(studies, key=lambda study: study.period):
        offered = [bid for bid in bids or () if bid.period == study.period]
        valid, rejected = _validate(offered, units[study.period], parameters)
        zone = Zone(units[study.period], study, valid, parameters, real_time)
        zone.relieve(predisposed_h)
        for name in zone.predisposed:
            predisposed_h[name] += 1
        limits = set_limits(zone, valid, parameters)
        book = Book(zone, limits, valid, parameters)
        book.price_phase_1()
        if bids is not None and not real_time:
            book.rebalance()
        solutions.append(Solution(zone, limits, book, book.awards() + rejected))
    return solutions


def _validate(
    bids: Sequence[Bid], units: Sequence[Unit], parameters: Parameters
) -> tuple[list[Bid], list[Award[Bid]]]:
    names = {unit.name for unit in units}
    counts = Counter((bid.unit, bid.up) for bid in bids)
    valid, rejected = [], []
    for bid in bids:
        if bid.unit not in names:
            rule = Rule("P.O. 3.2 §4.2", Phrase("market.not_in_period"))
        elif counts[bid.unit, bid.up] > parameters.max_blocks:
            rule = Rule(
                "P.O. 3.2 §4.5", Phrase("market.too_many_blocks", max_blocks=parameters.max_blocks)
            )
        else:
            valid.append(bid)
            continue
        rejected.append(Award(bid, rule=rule, valid=False))
    return valid, rejected
