"""The optimiser against trying every allocation, with P.O. 7.4 §7.5 written out a second time."""

import random
from itertools import groupby, product

import pytest

from ccgd.simulators.market.reactive.model import Hour, Unit
from tests.support.market import exact
from tests.support.reactive_market import bid, session, thermal

STARTED_STEPS = 9  # 15 % of 6 MW. Capacity is counted in tenths of Mvar, and money in cents.


def case(seed):
    pick = random.Random(seed)
    periods = pick.choice([(3, 4, 5), (3, 4, 8), (3, 5, 11)])
    required = {p: (mvar := pick.randint(1, 40) / 10, pick.choice([0, 0, mvar])) for p in periods}
    running = {p: pick.randint(1, 2) for p in range(1, 13) if pick.random() < 0.12}
    costs = {"cold_start_eur": pick.randint(0, 30), "hot_start_eur": pick.randint(0, 15)}
    limit = {periods[0]: Hour(limit_mvar=exact(pick.randint(0, 12) / 10))}
    units = {"GAS": thermal(running, 6, **costs), "HYDRO": Unit("hydro", hours=limit)}
    groups = {name: pick.random() < 0.5 for name in ("GAS", "HYDRO", "PV")}
    rows = [
        bid(name, p, mvar, pick.randint(0, 20), fixed_eur, mode=mode, group_a=groups[name])
        for p in periods
        for name, mode, mvar, fixed_eur in (
            ("GAS", 1, 1, pick.randint(0, 9)),
            ("GAS", 2, 0.2, pick.randint(0, 9)),
            ("HYDRO", 1, 1, pick.randint(0, 9)),
            ("PV", 1, 1, 0),
        )
    ]
    return required, rows, units, pick.randint(1, 3)


def best_by_mode(period, requirement, rows, units):
    """For each mode of the gas plant, the best (−covered, −prioritised, cost) of one period."""
    mvar, priority_mvar = (round(each * 10) for each in requirement)
    scheduled = units["GAS"].hour(period).mode
    sizes = [int(row["quantity"] * 10) for row in rows]
    sizes[2] = int(min(sizes[2], units["HYDRO"].hour(period).limit_mvar * 10))
    cents = [int(row["price"] * 10) for row in rows]
    terms = [int(row["fixed_eur"] * 100) for row in rows]
    best = {}
    for steps in product(*(range(size + 1) for size in sizes)):
        mode = max(scheduled, 2 if steps[1] else 1 if steps[0] else 0)
        started = STARTED_STEPS if mode and not scheduled else 0
        cost = sum(map(int.__mul__, steps, cents)) + 20 * started
        cost += (terms[mode - 1] if mode > scheduled else 0) + (terms[2] if steps[2] else 0)
        of_a = sum(n for n, row in zip(steps, rows, strict=True) if row["group_a"])
        of_a += started * rows[0]["group_a"]
        score = -min(mvar, sum(steps) + started), -min(priority_mvar, of_a), cost
        best[mode] = min(score, best.get(mode, score))
    return best


def start_cents(modes, gas, min_run):
    """None where a start is too short."""
    cost = 0
    for turbine in (1, 2):
        on = [p for p in range(1, 25) if max(modes.get(p, 0), gas.hour(p).mode) >= turbine]
        for _, pairs in groupby(enumerate(on), key=lambda pair: pair[1] - pair[0]):
            stretch = [period for _, period in pairs]
            if any(gas.hour(period).mode >= turbine for period in stretch):
                continue
            if len(stretch) < min_run:
                return None
            hot = turbine == 2 or any(0 < stretch[0] - period - 1 < 5 for period in on)
            cost += int((gas.hot_start_eur if hot else gas.cold_start_eur) * 100)
    return cost


def brute_force(required, rows, units, min_run):
    options = [
        best_by_mode(p, required[p], [row for row in rows if row["period"] == p], units).items()
        for p in required
    ]
    scores = []
    for choice in product(*options):
        modes = {period: mode for period, (mode, _) in zip(required, choice, strict=True)}
        if (starts := start_cents(modes, units["GAS"], min_run)) is not None:
            scores.append(
                tuple(map(sum, zip(*(s for _, s in choice), (0, 0, starts), strict=True)))
            )
    return min(scores)


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_the_best_allocation_in_any_row_order(seed):
    required, rows, units, min_run = case(seed)
    allocation, payments = session(required, rows, units, min_run_periods=min_run)
    group_a = {row["unit"] for row in rows if row["group_a"]}
    covered = prioritised = 0
    for period, (mvar, priority_mvar) in required.items():
        given = {each.unit: each.mvar for each in payments if each.period == period}
        given["GAS"] = given.get("GAS", 0) + allocation.started_mvar[period]
        covered += min(exact(mvar), sum(given.values()))
        prioritised += min(exact(priority_mvar), sum(given.get(name, 0) for name in group_a))
    cost_eur = sum(each.income_eur for each in payments) + 2 * sum(allocation.started_mvar.values())
    found = -covered * 10, -prioritised * 10, cost_eur * 100
    assert found == brute_force(required, rows, units, min_run)
    for award in allocation.awards:
        assert award.valid
        assert 0 <= award.assigned <= award.block.quantity
        assert (award.rule is None) == (award.assigned == award.block.quantity)
    assert session(required, rows[::-1], units, min_run_periods=min_run)[1] == payments
