"""Which thermal units to start and which hydro blocks to open, by HiGHS (P.O. 7.4 §7.5).

The solver makes only these yes-or-no choices. Quantities and money are then worked out exactly.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import highspy

from ccgd.errors import InputError
from ccgd.simulators.market.amounts import round_down
from ccgd.simulators.market.reactive.model import Bid, Parameters, Run, Session
from ccgd.simulators.market.reactive.runs import started_mvar, thermal_term_eur, warm_periods

_TIME_LIMIT_S = 300.0


def choose(
    bids: Sequence[Bid], runs: Sequence[Run], session: Session, parameters: Parameters
) -> tuple[list[Run], set[Bid]]:
    """The runs to make, and the hydro blocks whose fixed term is not worth paying."""
    problem = _Problem(bids, runs, session, parameters)
    problem.solve()
    chosen = [run for run, made in problem.runs.items() if problem.is_set(made)]
    return chosen, {bid for bid, opened in problem.opened.items() if not problem.is_set(opened)}


class _Problem:
    """Capacity is counted in steps, so that every optimum is a whole number."""

    def __init__(
        self, bids: Sequence[Bid], runs: Sequence[Run], session: Session, parameters: Parameters
    ) -> None:
        self._session = session
        self._parameters = parameters
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.silent()
        self._highs.setOptionValue("mip_rel_gap", 0.0)
        self._highs.setOptionValue("time_limit", _TIME_LIMIT_S)
        self._taken = {bid: self._highs.addVariable(0, self._steps(bid.quantity)) for bid in bids}
        self.runs = {run: self._highs.addBinary() for run in runs}
        self.opened: dict[Bid, Any] = {}
        self._cost = [float(run.cost_eur) * made for run, made in self.runs.items()]
        self._covering: dict[tuple[str, int, int], list[Run]] = defaultdict(list)
        for run in runs:
            for period in run.periods:
                self._covering[run.unit, run.mode, period].append(run)
        self._supply: dict[int, list[tuple[bool, Any]]] = defaultdict(list)
        offers = defaultdict(list)
        for bid in bids:
            offers[bid.unit, bid.period].append(bid)
        for (name, period), offer in offers.items():
            self._add_offer(name, period, offer)
            self._add_modes(name, period, offer)
        for run in runs:
            self._add_start(run)

    def _steps(self, mvar: Decimal) -> float:
        step = self._parameters.step_mvar
        return float(round_down(mvar, step) / step)

    def _on(self, name: str, mode: int, period: int) -> Any:
        runs = self._covering.get((name, mode, period), ())
        return self._highs.qsum(self.runs[run] for run in runs)

    def _add_offer(self, name: str, period: int, offer: Sequence[Bid]) -> None:
        highs, unit = self._highs, self._session.units[name]
        for bid in offer:
            taken, size = self._taken[bid], self._steps(bid.quantity)
            self._cost.append(float(bid.price * self._parameters.step_mvar) * taken)
            if unit.needs_start(bid):
                highs.addConstr(taken <= size * self._on(name, bid.mode, period))
            if term_eur := unit.hydro_term_eur(bid):
                self.opened[bid] = highs.addBinary()
                highs.addConstr(taken <= size * self.opened[bid])
                self._cost.append(float(term_eur) * self.opened[bid])
        taken = highs.qsum(self._taken[bid] for bid in offer)
        self._supply[period].append((offer[0].group_a, taken))
        if (limit_mvar := unit.hour(period).limit_mvar).is_finite():
            highs.addConstr(taken <= self._steps(limit_mvar))

    def _add_modes(self, name: str, period: int, offer: Sequence[Bid]) -> None:
        unit = self._session.units[name]
        if unit.kind != "thermal":
            return
        for mode in range(unit.hour(period).mode + 1, max(bid.mode for bid in offer) + 1):
            on = self._on(name, mode, period)
            highest = on - self._on(name, mode + 1, period)
            taken = self._highs.qsum(self._taken[bid] for bid in offer if bid.mode == mode)
            self._highs.addConstr(highest >= 0)
            self._highs.addConstr(taken >= highest)
            self._cost.append(float(thermal_term_eur(offer, mode)) * highest)
            # Runs neither overlap nor touch: two that touched would be one.
            before = self._covering.get((name, mode, period - 1), ())
            ended = self._highs.qsum(self.runs[run] for run in before if run.periods.stop == period)
            self._highs.addConstr(on + ended <= 1)
            if mode == 1:
                mvar = started_mvar(unit, self._parameters)
                self._supply[period].append((offer[0].group_a, self._steps(mvar) * on))
                self._cost.append(float(mvar * self._parameters.obligatory_price_eur_mvarh) * on)

    def _add_start(self, run: Run) -> None:
        """Hot or cold depends on the runs before it, where the programme does not settle it."""
        unit = self._session.units[run.unit]
        warm = warm_periods(run.periods.start, self._parameters)
        if run.mode > 1 or run.start == "none" or any(unit.is_scheduled(p, 1) for p in warm):
            return
        earlier = [self._on(run.unit, 1, period) for period in warm]
        if run.start == "hot":
            self._highs.addConstr(self.runs[run] <= self._highs.qsum(earlier))
        else:
            for on in earlier:
                self._highs.addConstr(self.runs[run] + on <= 1)

    def solve(self) -> None:
        """The most of the requirement, then the most priority for group A, then the least cost."""
        highs = self._highs
        covered, prioritised = [], []
        for period, supply in self._supply.items():
            requirement = self._session.requirements[period]
            covered.append(highs.addVariable(0, self._steps(requirement.mvar)))
            highs.addConstr(covered[-1] <= highs.qsum(given for _, given in supply))
            prioritised.append(highs.addVariable(0, self._steps(requirement.priority_mvar)))
            highs.addConstr(prioritised[-1] <= highs.qsum(given for a, given in supply if a))
        for aim in (highs.qsum(covered), highs.qsum(prioritised)):
            highs.addConstr(aim >= round(-self._minimise(-1 * aim)))
        self._minimise(highs.qsum(self._cost))

    def _minimise(self, objective: Any) -> float:
        self._highs.minimize(objective)
        status = self._highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            cause = self._highs.modelStatusToString(status)
            raise InputError(f"The least-cost allocation was not found: HiGHS says {cause!r}.")
        return float(self._highs.getObjectiveValue())

    def is_set(self, binary: Any) -> bool:
        return bool(round(self._highs.val(binary)))
