"""Which thermal units to start and which hydro blocks to open, by HiGHS (P.O. 7.4 §7.5).

The solver makes only these yes-or-no choices. Quantities and money are then worked out exactly.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import highspy

from ccgd.errors import InputError
from ccgd.simulators.market.amounts import round_down
from ccgd.simulators.market.reactive.model import Bid, Parameters, Run, Session
from ccgd.simulators.market.reactive.runs import started_mvar, thermal_term_eur, warm_periods
from ccgd.words import Phrase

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
        # Once it is settled what is on, the runs follow: they need not be integer variables.
        self.runs = {run: self._highs.addVariable(0, 1) for run in runs}
        self.opened: dict[Bid, Any] = {}
        self._cost = [float(run.cost_eur) * made for run, made in self.runs.items()]
        self._running: dict[tuple[str, int, int], Any] = {}
        by_mode = defaultdict(list)
        for run in runs:
            by_mode[run.unit, run.mode].append(run)
        for (name, mode), own in by_mode.items():
            self._add_runs(name, mode, own)
        self._supply: dict[int, list[tuple[bool, Any]]] = defaultdict(list)
        offers = defaultdict(list)
        for bid in bids:
            offers[bid.unit, bid.period].append(bid)
        for (name, period), offer in offers.items():
            self._add_offer(name, period, offer)
            self._add_modes(name, period, offer)

    def _steps(self, mvar: Decimal) -> float:
        step = self._parameters.step_mvar
        return float(round_down(mvar, step) / step)

    def _on(self, name: str, mode: int, period: int) -> Any:
        on = self._running.get((name, mode, period))
        return self._highs.qsum([] if on is None else [on])

    def _made(self, runs: Iterable[Run]) -> Any:
        return self._highs.qsum(self.runs[run] for run in runs)

    def _add_runs(self, name: str, mode: int, runs: Sequence[Run]) -> None:
        highs, unit = self._highs, self._session.units[name]
        for period in sorted({period for run in runs for period in run.periods}):
            on = self._running[name, mode, period] = highs.addBinary()
            starting = [run for run in runs if run.periods.start == period]
            ended = self._made(run for run in runs if run.periods.stop == period)
            highs.addConstr(on == self._on(name, mode, period - 1) + self._made(starting) - ended)
            # Two runs that touched would be one.
            highs.addConstr(on + ended <= 1)
            # Hot or cold depends on the runs before it, where the programme does not settle it.
            warm = warm_periods(period, self._parameters)
            if mode == 1 and not any(unit.is_scheduled(each, 1) for each in warm):
                warming = self._made(run for run in runs if run.periods[-1] in warm)
                highs.addConstr(self._made(r for r in starting if r.start == "hot") <= warming)
                cold = self._made(run for run in starting if run.start == "cold")
                for each in warm:
                    highs.addConstr(cold + self._on(name, mode, each) <= 1)

    def _add_offer(self, name: str, period: int, offer: Sequence[Bid]) -> None:
        highs, unit = self._highs, self._session.units[name]
        paid_mvarh = self._parameters.step_mvar * self._session.hours(period, self._parameters)
        for bid in offer:
            taken, size = self._taken[bid], self._steps(bid.quantity)
            self._cost.append(float(bid.price * paid_mvarh) * taken)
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
            if mode == 1:
                mvar = started_mvar(unit, self._parameters)
                self._supply[period].append((offer[0].group_a, self._steps(mvar) * on))
                mvarh = mvar * self._session.hours(period, self._parameters)
                self._cost.append(float(mvarh * self._parameters.obligatory_price_eur_mvarh) * on)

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
            raise InputError(Phrase("market.not_solved", cause=cause))
        return float(self._highs.getObjectiveValue())

    def is_set(self, binary: Any) -> bool:
        return bool(round(self._highs.val(binary)))
