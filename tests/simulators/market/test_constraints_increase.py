"""P.O. 3.2 §6.1.3 a, c and d, and pumping in every phase."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.errors import InputError
from tests.support.constraints_market import CHP, GAS, WIND, day, left, limits, moves, unit
from tests.support.market import QUICK, exact


def pump(name, mw, factor, **terms):
    """The factor is for each MW consumed."""
    return unit(name, mw, GAS, factor, pumping=True, **terms)


def test_the_unit_raised_is_the_one_whose_relief_costs_least_over_the_market():
    # 10 MW of relief: NEAR costs 10 * 30, and FAR 20 * 12, though its bids come to more.
    units = unit("NEAR", 5, GAS, -1), unit("FAR", 5, GAS, -0.5), unit("OUT", 99, GAS, 0)
    bids = [("NEAR", 50, 80), ("FAR", 50, 62), ("OUT", -99, 30)]
    (solution,) = day(units, bids, excess_mw=10, market_price=50)
    assert moves(solution) == [("FAR", "UPOPVPV", 20, 62), ("OUT", "ECO", -20, 30)]
    assert limits(solution) == {("FAR", "min"): 25, ("NEAR", "min"): 5}


@pytest.mark.parametrize(("real_time", "expected"), [(False, [10, 0, 0]), (True, [0, 0, 20])])
def test_equal_costs_go_by_least_energy_and_in_real_time_by_technology(real_time, expected):
    units = unit("G", 0, GAS, -1), unit("C", 0, CHP, -0.5), unit("W", 0, WIND, -0.5)
    bids = [("G", 50, 70), ("C", 50, 60), ("W", 50, 60)]
    assert left(*units, bids=bids, real_time=real_time, excess_mw=10, market_price=50) == expected


@pytest.mark.parametrize(("real_time", "expected"), [(False, [10, 0]), (True, [0, 10])])
def test_real_time_counts_the_distance_from_the_market_either_way(real_time, expected):
    units = unit("LOW", 0, GAS, -1), unit("HIGH", 0, GAS, -1)
    bids = [("LOW", 50, 30), ("HIGH", 50, 55)]
    assert left(*units, bids=bids, real_time=real_time, excess_mw=10, market_price=50) == expected


@pytest.mark.parametrize(("excess_mw", "expected"), [(20, [0, 30]), (30, [100, 10])])
def test_a_start_is_weighed_at_its_technical_minimum(excess_mw, expected):
    units = unit("STOPPED", 0, GAS, -1, min_mw=100), unit("RUNNING", 10, GAS, -1)
    bids = [("STOPPED", 200, 60), ("RUNNING", 90, 90)]
    assert left(*units, bids=bids, excess_mw=excess_mw, market_price=50) == expected


def test_curtailment_comes_first_then_bids_then_what_nobody_bid():
    units = unit("IN", 10), unit("BID", 0, GAS, -1), unit("SILENT", 0, GAS, -1, max_mw=20)
    (solution,) = day(units, [("BID", 5, 900)], True, excess_mw=40, market_price=40)
    assert moves(solution) == [
        ("BID", "UPOTROR", 5, 900),
        ("IN", "UPLMER", -10, 34),
        ("SILENT", "UPOMER", 20, 46),
    ]
    assert (solution.zone.excess_mw, solution.zone.solved) == (5, False)


def test_too_many_stopped_units_are_refused_and_not_guessed_at():
    with pytest.raises(InputError, match="13 stopped units"):
        day([unit(str(i), 0, GAS, -1, min_mw=5) for i in range(13)], excess_mw=9)


@QUICK
@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(4, 6), st.integers(1, 9)), max_size=3),
    st.integers(1, 12),
)
def test_the_increase_agrees_with_brute_force(rows, excess_mw):
    rows = [*rows, (0, 12, 20)]
    units = [unit(str(i), 0, GAS, -1, min_mw=row[0]) for i, row in enumerate(rows)]
    bids = [(str(i), most, price) for i, (_, most, price) in enumerate(rows)]

    def cost(programme):
        return sum(mw * row[2] for mw, row in zip(programme, rows, strict=True))

    possible = product(*({0, *range(least, most + 1)} for least, most, _ in rows))
    chosen = left(*units, bids=bids, excess_mw=excess_mw, market_price=0)
    assert sum(chosen) >= excess_mw
    assert cost(chosen) == pytest.approx(min(cost(p) for p in possible if sum(p) >= excess_mw))


def test_a_lack_of_upward_reserve_keeps_running_thermal_units_at_their_minimum():
    units = [unit(name, mw, GAS, 0, min_mw=40) for name, mw in (("ON", 90), ("OFF", 0))]
    units += [unit("UNFIT", 90, GAS, 0, min_mw=40, rebalances=False), pump("P", 30, 0)]
    assert limits(day(units, upward_reserve_short=True)[0]) == {("ON", "min"): 40}
    (limit,) = day(units, downward_reserve_short=True)[0].limits
    assert (*limit[:3], *map(str, limit.rule)) == (
        "P",
        "min",
        30,
        *("P.O. 3.2 §6.1.3 d", "LPMA: downward reserve is short"),
    )


def test_a_pump_that_loads_the_line_is_annulled_at_the_market_price():
    units = pump("P", 50, 1), unit("OUT", 99, GAS, 0)
    (solution,) = day(units, [("OUT", -99, 30)], excess_mw=20, market_price=40)
    assert moves(solution) == [("P", "UPOPVPB", 20, 40), ("OUT", "ECO", -20, 30)]
    assert solution.limits[0][1:3] == ("max", 30)
    assert str(solution.limits[0].rule.text).startswith("LPMI")


def test_a_pump_with_srap_is_predisposed():
    zone = day([pump("P", 50, 1, srap=True)], contingency_excess_mw=20)[0].zone
    assert (zone.predisposed, zone.programme_mw) == (["P"], {"P": 50})


def test_rebalancing_cuts_pumps_outside_the_zone_but_not_those_that_relieve_it():
    units = unit("PV", 50), pump("IN", 30, -1, max_mw=90), pump("OUT", 8, 0), pump("BID", 90, 0)
    bids = [("IN", 30, 1), ("IN", -60, 20), ("BID", 90, 55)]
    (solution,) = day(units, bids, excess_mw=20, market_price=40)
    assert moves(solution) == [
        ("PV", "UPLPVPV", -20, 40),
        ("OUT", "ECOSSO", 8, 34),
        ("BID", "ECO", 12, 55),
    ]
    assert solution.book.programme_mw == {"PV": 30, "IN": 30, "OUT": 0, "BID": 78}


def test_a_pump_need_not_bid_to_consume_more():
    units = [unit("UP", 0, GAS, 0, security_min_mw=10)]
    units += [pump(name, 0, 0, max_mw=50) for name in ("BID", "SILENT")]
    (solution,) = day(units, [("UP", 10, 90), ("BID", -50, 20)], excess_mw=0, market_price=40)
    assert moves(solution)[1:] == [("BID", "ECO", -10, 20)]


@pytest.mark.parametrize(("market_price", "bid", "unbid"), [(40, 48, 62), (-10, 20, -11.5)])
def test_in_real_time_a_pump_absorbs_the_excess_and_pays_its_surcharge(market_price, bid, unbid):
    units, bids = (pump("P", 0, -1, max_mw=50), unit("PV", 10)), [("P", -15, 20)]
    assert left(*units, bids=bids, real_time=True, excess_mw=20) == [15, 5]
    (solution,) = day(units, bids, True, excess_mw=30, market_price=market_price)
    assert moves(solution)[:2] == [("P", "UPLTROR", -15, bid), ("P", "UPLMER", -5, exact(unbid))]


UNITS = st.lists(
    st.tuples(
        st.integers(0, 90),
        st.sampled_from([1, 0.5, 0, -0.3, -1]),
        st.booleans(),
        st.sampled_from([0, 0, 30]),
        st.integers(-60, 60),
    ),
    min_size=1,
    max_size=6,
)


@QUICK
@given(UNITS, st.integers(-30, 150), st.booleans(), st.randoms())
def test_no_later_step_undoes_the_relief_in_any_row_order(rows, excess_mw, real_time, random):
    units = [
        unit(str(i), mw, GAS, factor, pumping=pumping, min_mw=min_mw, max_mw=100)
        for i, (mw, factor, pumping, min_mw, _) in enumerate(rows)
    ]
    bids = [(str(i), row[4] or 1, 40 + i % 2) for i, row in enumerate(rows)]
    study = {"excess_mw": excess_mw, "market_price": 30}
    (solution,) = day(units, bids, real_time, **study)
    final_mw, held = solution.book.programme_mw, limits(solution)
    for name, mw in final_mw.items():
        assert held.get((name, "min"), 0) <= mw <= held.get((name, "max"), 100)
    flow_mw = sum((final_mw[each.name] - each.programme_mw) * each.factor for each in units)
    assert excess_mw + flow_mw <= max(0, solution.zone.excess_mw)
    assert all(award.assigned <= award.block.quantity for award in solution.awards)
    (shuffled,) = day(random.sample(units, len(units)), bids, real_time, **study)
    assert (moves(shuffled), shuffled.limits) == (moves(solution), solution.limits)
