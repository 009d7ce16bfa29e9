"""Short ways to write a zone, solve it and read the solution."""

from ccgd.simulators.market.blocks import Technology
from ccgd.simulators.market.constraints.model import Bid, Parameters, Study, Unit
from ccgd.simulators.market.constraints.process import solve
from tests.support.market import exact, exactly

GAS, CHP, HYDRO, WIND = Technology


def unit(name, mw, technology=WIND, factor=1, preference=None, **terms):
    numbers = exactly(factor=factor, contingency_factor=factor, **terms)
    return Unit(name, exact(mw), technology=technology, preference=preference, **numbers)


def day(units, bids=None, real_time=False, periods=(1,), **study):
    """Bids are (unit, MWh, price), with negative MWh going down."""
    offered = bids and [
        Bid(unit=name, row=row, period=1, up=mwh > 0, **exactly(quantity=abs(mwh), price=price))
        for row, (name, mwh, price) in enumerate(bids)
    ]
    studies = [Study(period, **exactly(**study)) for period in periods]
    return solve(studies, dict.fromkeys(periods, units), offered, Parameters(), real_time)


def left(*units, **terms):
    """The programmes after phase 1, in the order given."""
    programme_mw = day(units, **terms)[0].zone.programme_mw
    return [float(programme_mw[each.name]) for each in units]


def limits(solution):
    return {(each.unit, each.direction): each.mw for each in solution.limits}


def moves(solution):
    return [tuple(each) for each in solution.book.redispatches]
