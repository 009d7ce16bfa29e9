"""Who is raised, among units whose programme relieves the constraint (P.O. 3.2 §6.1.3 a, §7.1)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import combinations, groupby
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.simulators.market.amounts import UNLIMITED, ZERO, apportion, round_up, total
from ccgd.simulators.market.constraints.model import Bid, Parameters, Study, Unit
from ccgd.words import Phrase

INCREASE = "P.O. 3.2 §6.1.3 a"
_MOST_STOPPED_UNITS = 12
"""Every combination of starts is tried."""


class Slice(NamedTuple):
    """What one block adds to its unit's programme, or what is left to add beyond its bid."""

    unit: Unit
    mw: Decimal
    cost_eur_mwh: Decimal
    """Over the market's price."""
    offered: bool


def slices(
    unit: Unit, present_mw: Decimal, bids: Sequence[Bid], study: Study, real_time: bool
) -> Iterator[Slice]:
    own = [bid for bid in bids if bid.unit == unit.name and unit.grows(bid.up)]
    top_mw, cost = unit.programme_mw, -UNLIMITED
    for bid in sorted(own, key=lambda bid: bid.price * unit.sign):
        over_market = (bid.price - (study.market_price or ZERO)) * unit.sign
        if real_time and study.market_price is not None:
            over_market = abs(over_market)
        # Blocks are used in their order, so none counts as cheaper than the one before it.
        cost = max(cost, over_market)
        top_mw = min(top_mw + bid.quantity, unit.ceiling_mw)
        if top_mw > present_mw:
            yield Slice(unit, top_mw - present_mw, cost, offered=True)
            present_mw = top_mw
    if (known_mw := unit.max_mw or unit.min_mw) > present_mw:
        yield Slice(unit, known_mw - present_mw, ZERO, offered=False)


class Increase:
    """`relief` is the MW of excess that each MW added to a unit's programme removes."""

    def __init__(
        self,
        available: Sequence[Slice],
        relief: Mapping[str, Decimal],
        excess_mw: Decimal,
        real_time: bool,
        parameters: Parameters,
    ) -> None:
        self._available = available
        self._relief = relief
        self._excess_mw = excess_mw
        self._real_time = real_time
        self._step_mw = parameters.step_mw

    def cheapest(self, programme_mw: Mapping[str, Decimal]) -> dict[str, Decimal]:
        """The MW to add to each unit. A stopped one goes to its minimum at least, or stays."""
        to_minimum_mw = {
            unit.name: unit.min_mw - programme_mw[unit.name]
            for unit, *_ in self._available
            if programme_mw[unit.name] < unit.min_mw and not unit.ramp
        }
        if len(to_minimum_mw) > _MOST_STOPPED_UNITS:
            raise InputError(
                Phrase("market.many_stopped", count=len(to_minimum_mw), most=_MOST_STOPPED_UNITS)
            )
        plans = (self._plan(started, to_minimum_mw) for started in self._starts(to_minimum_mw))
        added_mw: dict[str, Decimal] = defaultdict(Decimal)
        for each in min(plans, key=self._worth):
            added_mw[each.unit.name] += each.mw
        return {name: mw for name, mw in sorted(added_mw.items()) if mw}

    def _starts(self, to_minimum_mw: Mapping[str, Decimal]) -> Iterator[tuple[str, ...]]:
        """Leaves out those in which the other units' minima would be enough without one."""
        for count in range(len(to_minimum_mw) + 1):
            for started in combinations(to_minimum_mw, count):
                relieved_mw = [to_minimum_mw[name] * self._relief[name] for name in started]
                if total(sorted(relieved_mw)[1:]) < self._excess_mw:
                    yield started

    def _plan(self, started: Sequence[str], to_minimum_mw: Mapping[str, Decimal]) -> list[Slice]:
        owed_mw = defaultdict(Decimal, {name: to_minimum_mw[name] for name in started})
        taken, free = [], []
        for each in self._available:
            name = each.unit.name
            if name in started or name not in to_minimum_mw:
                mw = min(each.mw, owed_mw[name])
                owed_mw[name] -= mw
                taken.append(each._replace(mw=mw))
                free.append(each._replace(mw=each.mw - mw))
        for _, group in groupby(sorted(free, key=self._rank), key=self._rank):
            if not (missing_mw := self._missing_mw(taken)):
                break
            tied = list(group)
            sizes_mw = dict(enumerate(each.mw for each in tied))
            mw = round_up(missing_mw / self._relief[tied[0].unit.name], self._step_mw)
            shares_mw = apportion(mw, sizes_mw, self._step_mw, sizes_mw)
            taken += [tied[index]._replace(mw=share) for index, share in shares_mw.items()]
        return taken

    def _rank(self, each: Slice) -> tuple[Decimal | int, ...]:
        """At equal cost the day ahead moves the least energy, and real time goes by technology."""
        relief, merit = self._relief[each.unit.name], each.unit.technology.merit
        ties = (merit, -relief) if self._real_time else (-relief, merit)
        return not each.offered, each.cost_eur_mwh / relief, *ties

    def _missing_mw(self, plan: Sequence[Slice]) -> Decimal:
        relieved_mw = total(each.mw * self._relief[each.unit.name] for each in plan)
        return max(ZERO, self._excess_mw - relieved_mw)

    def _worth(self, plan: Sequence[Slice]) -> tuple[Decimal, ...]:
        """The lowest is best."""
        return (
            self._missing_mw(plan),
            total(each.mw for each in plan if not each.offered),
            total(each.mw * each.cost_eur_mwh for each in plan),
            total(each.mw for each in plan),
            total(each.mw * each.unit.technology.merit for each in plan),
        )
