"""The ways in which this market may start a thermal unit (P.O. 7.4 §7.5 d, 3 and 4)."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from ccgd.simulators.market.amounts import ZERO, round_down
from ccgd.simulators.market.reactive.model import Bid, Parameters, Run, Session, Unit


def candidates(bids: Sequence[Bid], session: Session, parameters: Parameters) -> list[Run]:
    """Every run that is long enough and has notice enough."""
    runs: list[Run] = []
    for name, unit in sorted(session.units.items()):
        own = [bid for bid in bids if bid.unit == name and unit.needs_start(bid)]
        for mode in range(1, max((bid.mode for bid in own), default=0) + 1):
            offered = {bid.period for bid in own if bid.mode >= mode}
            stopped = {period for period in offered if not unit.is_scheduled(period, mode)}
            may_run: set[int] = set()
            for first in sorted(stopped):
                may_be_hot = not may_run.isdisjoint(warm_periods(first, parameters)[:-1])
                last = first
                while last in stopped:
                    periods = range(first, last + 1)
                    for run in _runs(name, mode, periods, may_be_hot, session, parameters):
                        runs.append(run)
                        may_run.update(periods)
                    last += 1
    return runs


def _runs(
    name: str, mode: int, periods: range, may_be_hot: bool, session: Session, parameters: Parameters
) -> Iterator[Run]:
    """`may_be_hot` is whether another of this market's runs could leave the unit hot for it."""
    unit = session.units[name]
    if unit.is_scheduled(periods.start - 1, mode):
        yield Run(name, mode, periods, "none", ZERO)
        return
    # Bringing a scheduled start forward costs no start, but still takes its notice.
    advanced = unit.is_scheduled(periods.stop, mode)
    if not advanced and len(periods) < parameters.min_run_periods:
        return
    # A further gas turbine always starts hot (P.O. 3.2 §3.3).
    hot = mode > 1 or any(unit.is_scheduled(p, 1) for p in warm_periods(periods.start, parameters))
    start, _ = session.span(periods.start, parameters)
    hot_in_time = _in_time(unit.hot_notice_min, start, session.called)
    cold_in_time = _in_time(unit.cold_notice_min, start, session.called)
    if advanced:
        if hot_in_time if hot else cold_in_time:
            yield Run(name, mode, periods, "none", ZERO)
        return
    if hot_in_time and (hot or may_be_hot):
        yield Run(name, mode, periods, "hot", unit.hot_start_eur)
    if cold_in_time and not hot:
        yield Run(name, mode, periods, "cold", unit.cold_start_eur)


def _in_time(notice_min: Decimal, start: datetime, called: datetime | None) -> bool:
    return called is None or called + timedelta(minutes=float(notice_min)) <= start


def warm_periods(first: int, parameters: Parameters) -> range:
    """A unit that ran in one of these starts hot."""
    return range(first - parameters.hot_start_hours, first)


def started_mvar(unit: Unit, parameters: Parameters) -> Decimal:
    """The obligatory capacity that a start brings with it (§7.5 e)."""
    mvar = (unit.max_mw or ZERO) * parameters.started_capacity_pct / 100
    return round_down(mvar, parameters.step_mvar)


def thermal_term_eur(bids: Iterable[Bid], mode: int) -> Decimal:
    """Of one unit's bids in one period. It may be written on one block or on all of the mode's."""
    return max((bid.fixed_eur for bid in bids if bid.mode == mode), default=ZERO)
