"""The allocation of P.O. 7.4 §7.5."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ccgd.simulators.market.amounts import ZERO, plain, round_down, total
from ccgd.simulators.market.blocks import Award, Rule
from ccgd.simulators.market.reactive.model import Bid, Parameters, Run, Session
from ccgd.simulators.market.reactive.runs import candidates, started_mvar
from ccgd.simulators.market.reactive.validation import competition_faults, validate
from ccgd.words import Phrase

ALLOCATION = "P.O. 7.4 §7.5"


@dataclass(frozen=True)
class Allocation:
    awards: list[Award[Bid]]
    runs: list[Run]
    started_mvar: dict[int, Decimal]
    """By period: the obligatory capacity of the units started, which counts towards the need."""
    warnings: list[Rule]


def allocate(bids: Sequence[Bid], session: Session, parameters: Parameters) -> Allocation:
    valid, awards = validate(bids, session, parameters)
    wanted = []
    for bid in sorted(valid, key=_merit):
        requirement = session.requirements.get(bid.period)
        if requirement and requirement.mvar and requirement.direction == bid.direction:
            wanted.append(bid)
        else:
            awards.append(
                Award(
                    bid,
                    rule=Rule(
                        "P.O. 7.4 §7.2", Phrase("market.none_required", direction=bid.direction)
                    ),
                )
            )
    possible = candidates(wanted, session, parameters)
    runs, unopened = _choose(wanted, possible, session, parameters)
    closed = _closed(wanted, possible, runs, session)
    closed |= dict.fromkeys(unopened, Rule(f"{ALLOCATION} c", Phrase("market.not_worth_fixed")))
    started = {}
    for period in sorted(session.requirements):
        modes = {run.unit: run.mode for run in runs if period in run.periods}
        own = [bid for bid in wanted if bid.period == period]
        fill = _Fill(period, [bid for bid in own if bid not in closed], session, parameters)
        started[period] = fill.run(modes)
        awards += [Award(b, rule=closed[b]) if b in closed else fill.award(b) for b in own]
    awards.sort(key=lambda award: (not award.valid, _merit(award.block)))
    return Allocation(awards, runs, started, competition_faults(wanted, session))


def _merit(bid: Bid) -> tuple[int, Decimal, str, int, Decimal, Decimal, int]:
    """The text has no rule for ties. Names decide, so that the order of the rows does not."""
    return bid.period, bid.price, bid.unit, bid.mode, bid.quantity, bid.fixed_eur, bid.row


def _choose(
    bids: Sequence[Bid], possible: Sequence[Run], session: Session, parameters: Parameters
) -> tuple[list[Run], set[Bid]]:
    if not possible and not any(session.units[bid.unit].hydro_term_eur(bid) for bid in bids):
        return [], set()
    from ccgd.simulators.market.reactive.optimiser import choose  # HiGHS is slow to load

    return choose(bids, possible, session, parameters)


def _closed(
    bids: Sequence[Bid], possible: Sequence[Run], runs: Sequence[Run], session: Session
) -> dict[Bid, Rule]:
    """The thermal blocks whose mode is not running, and why."""
    running = {(run.unit, run.mode, period) for run in runs for period in run.periods}
    could_run = {(run.unit, run.mode, period) for run in possible for period in run.periods}
    closed = {}
    for bid in bids:
        unit = session.units[bid.unit]
        if not unit.needs_start(bid) or (bid.unit, bid.mode, bid.period) in running:
            continue
        modes = range(unit.hour(bid.period).mode + 1, bid.mode + 1)
        if not unit.hour(bid.period).limit_mvar:
            closed[bid] = Rule(f"{ALLOCATION}.5", Phrase("market.limited_to_zero"))
        elif all((bid.unit, mode, bid.period) in could_run for mode in modes):
            closed[bid] = Rule(f"{ALLOCATION} b, d, e", Phrase("market.not_worth_start"))
        elif session.called is None:
            closed[bid] = Rule(f"{ALLOCATION}.3", Phrase("market.few_periods"))
        else:
            closed[bid] = Rule(f"{ALLOCATION}.3, 4", Phrase("market.short_notice"))
    return closed


class _Fill:
    """One period, once it is known what runs: then taking the cheapest first is optimal."""

    def __init__(
        self, period: int, bids: Sequence[Bid], session: Session, parameters: Parameters
    ) -> None:
        self._requirement = session.requirements[period]
        self._bids = bids
        self._units = session.units
        self._parameters = parameters
        self._taken: dict[Bid, Decimal] = defaultdict(Decimal)
        self._given: dict[str, Decimal] = defaultdict(Decimal)
        self._room = {
            name: round_down(unit.hour(period).limit_mvar, parameters.step_mvar)
            for name, unit in session.units.items()
        }
        self._period = period

    def run(self, modes: Mapping[str, int]) -> Decimal:
        """Takes the highest mode of each unit that this market runs. Returns the started Mvar."""
        for name, mode in modes.items():
            if not self._units[name].hour(self._period).mode:
                self._given[name] = started_mvar(self._units[name], self._parameters)
            # A unit is started only for periods in which it is assigned something.
            cheapest = next(bid for bid in self._bids if (bid.unit, bid.mode) == (name, mode))
            self._take(cheapest, self._parameters.step_mvar)
        group_a = [bid for bid in self._bids if bid.group_a]
        self._cover(self._requirement.priority_mvar, group_a)
        self._cover(self._requirement.mvar, self._bids)
        return total(self._given.values()) - total(self._taken.values())

    def _cover(self, mvar: Decimal, bids: Sequence[Bid]) -> None:
        missing = mvar - total(self._given[name] for name in {bid.unit for bid in bids})
        for bid in bids:
            missing -= self._take(bid, missing)

    def _take(self, bid: Bid, wanted_mvar: Decimal) -> Decimal:
        mvar = max(ZERO, min(wanted_mvar, bid.quantity - self._taken[bid], self._room[bid.unit]))
        self._taken[bid] += mvar
        self._given[bid.unit] += mvar
        self._room[bid.unit] -= mvar
        return mvar

    def award(self, bid: Bid) -> Award[Bid]:
        mvar = self._taken[bid]
        dearer = [other for other in self._bids if other.price > bid.price and self._taken[other]]
        if mvar == bid.quantity:
            rule = None
        elif not self._room[bid.unit]:
            limit = plain(self._units[bid.unit].hour(bid.period).limit_mvar)
            rule = Rule(f"{ALLOCATION}.5", Phrase("market.over_limit", limit=limit))
        elif self._requirement.priority_mvar and not bid.group_a and any(b.group_a for b in dearer):
            rule = Rule(f"{ALLOCATION}.2", Phrase("market.group_a_first"))
        else:
            rule = Rule(f"{ALLOCATION}.1", Phrase("market.covered_without"))
        return Award(bid, mvar, rule)
