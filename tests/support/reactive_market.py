"""Short ways to write a session of the reactive capacity market."""

from datetime import date

from ccgd.simulators.market.reactive.auction import allocate
from ccgd.simulators.market.reactive.model import Bid, Hour, Parameters, Requirement, Session, Unit
from ccgd.simulators.market.reactive.settlement import settle
from tests.support.market import exact, exactly

DAY = date(2027, 1, 14)


def bid(unit, period, mvar, price, fixed_eur=0, **terms):
    amounts = exactly(quantity=mvar, price=price, fixed_eur=fixed_eur)
    return {"unit": unit, "period": period, "direction": "generation", **amounts, **terms}


def thermal(running=(), max_mw=100, hours_off=None, **terms):
    """`running` gives the mode that earlier markets scheduled, by period."""
    hours = {period: Hour(mode) for period, mode in dict(running).items()}
    costs = exactly(**{"cold_start_eur": 1000, "hot_start_eur": 400, **terms})
    return Unit("thermal", exact(max_mw), hours=hours, hours_off=hours_off, **costs)


def session(required, rows, units=None, called=None, min_run_periods=1):
    """`required` is Mvar by period, or pairs of that and its prioritised part."""
    bids = [Bid(row=row, **terms) for row, terms in enumerate(rows)]
    requirements = {
        period: Requirement("generation", *map(exact, mvar if isinstance(mvar, tuple) else [mvar]))
        for period, mvar in required.items()
    }
    held = Session(DAY, requirements, {each.unit: Unit() for each in bids} | (units or {}), called)
    parameters = Parameters(min_run_periods=min_run_periods)
    allocation = allocate(bids, held, parameters)
    return allocation, settle(allocation, held, parameters)
