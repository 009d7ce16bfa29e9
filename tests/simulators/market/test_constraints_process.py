"""P.O. 3.2 §6.1.3, §6.1.5, §6.2, §7.1 and annex I, and P.O. 3.11 §5.1."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.simulators.market.blocks import Technology
from tests.support.constraints_market import CHP, GAS, WIND, day, left, limits, moves, unit
from tests.support.market import QUICK, exact


def test_the_highest_factor_goes_first_whatever_its_priority():
    units = unit("A", 50, WIND, 0.8), unit("B", 100, GAS, 0.5), unit("FAR", 100, GAS, 0)
    assert left(*units, excess_mw=55) == [0, 70, 100]


@pytest.mark.parametrize(
    ("excess_mw", "expected"),
    [(5, [5, 10, 10, 10]), (15, [0, 5, 10, 10]), (25, [0, 0, 5, 10]), (35, [0, 0, 0, 5])],
)
def test_dispatch_priority(excess_mw, expected):
    assert (
        left(*(unit(each.name, 10, each) for each in Technology), excess_mw=excess_mw) == expected
    )


def test_adapted_units_and_those_on_voltage_setpoints_go_last():
    units = unit("A", 10, voltage_setpoints=True), unit("B", 10, adapted=True), unit("C", 10)
    assert left(*units, excess_mw=15) == [10, 5, 0]


def test_pro_rata_rounds_halves_up_and_says_what_that_leaves():
    units = unit("A", 30, GAS), unit("B", 10, GAS), unit("C", 50)
    assert left(*units, excess_mw=10) == [23, 8, 50]
    zone = day(units, excess_mw=10)[0].zone
    assert (zone.excess_mw, "rounding" in str(zone.rule.text)) == (1, True)


def test_what_a_technical_minimum_spares_falls_on_the_others():
    units = unit("A", 100, GAS, min_mw=90), unit("B", 100, GAS), unit("C", 9, GAS, ramp=True)
    assert left(*units, excess_mw=60) == [90, 50, 9]


def test_wrong_breakdowns_and_unfeasible_programmes_are_annulled_first():
    units = unit("A", 20, wrong_breakdown=True), unit("B", 20, CHP, min_mw=30), unit("C", 50, GAS)
    assert left(*units, excess_mw=45) == [0, 0, 45]


def test_a_participant_chooses_among_its_own_units():
    own = [unit(name, 40, participant="P", preference=rank) for name, rank in (("A", 2), ("B", 1))]
    assert left(*own, unit("C", 40), excess_mw=75) == [30, 0, 15]


@pytest.mark.parametrize(
    ("prices", "stopped"), [((30, 20, 20, 20), 0), ((20, 20, 30, 20), 2), ((20, 20, 20, 20), 3)]
)
def test_stops_go_by_bid_then_least_movement_then_notice(prices, stopped):
    sizes = (200, 60), (100, 60), (40, 10), (100, 30)
    units = [unit(str(i), mw, GAS, min_mw=mw, notice_min=n) for i, (mw, n) in enumerate(sizes)]
    bids = [(str(i), -10, price) for i, price in enumerate(prices)]
    assert day(units, bids, excess_mw=50)[0].zone.cuts[0].unit == str(stopped)


def test_an_excess_that_cannot_be_removed_is_not_called_solved():
    zone = day([unit("A", 100, GAS, security_min_mw=80)], excess_mw=50)[0].zone
    assert (zone.excess_mw, zone.rule.section) == (30, "P.O. 3.2 §9")


@pytest.mark.parametrize(
    ("excess_mw", "expected", "predisposed"),
    [
        (15, [5, 60, 40], []),
        (50, [0, 60, 40], ["WIND"]),
        (80, [0, 40, 40], ["WIND"]),
        (110, [0, 30, 40], ["WIND", "GAS"]),
    ],
)
def test_units_without_srap_go_first_then_predisposition_then_the_rest(
    excess_mw, expected, predisposed
):
    units = unit("NONE", 20), unit("GAS", 60, GAS, srap=True), unit("WIND", 40, srap=True)
    study = {"contingency_excess_mw": excess_mw, "srap_max_mw": 70}
    assert left(*units, **study) == expected
    assert day(units, **study)[0].zone.predisposed == predisposed


def test_the_base_case_is_solved_first_and_counts_for_the_contingency():
    (solution,) = day([unit("A", 50, srap=True)], excess_mw=20, contingency_excess_mw=20)
    assert (solution.zone.programme_mw, solution.zone.predisposed) == ({"A": 30}, [])


def test_turns_level_the_hours_of_predisposition():
    units = [unit(name, 10, srap=True, predisposed_h=h) for name, h in (("A", 2), ("B", 0.5))]
    solutions = day(units, periods=(1, 2, 3, 4), contingency_excess_mw=10)
    assert [each.zone.predisposed for each in solutions] == [["B"], ["B"], ["A"], ["B"]]


def test_spare_capacity_is_shared_by_feasibility_then_cost():
    units = [unit(name, 50, max_mw=80) for name in ("CHEAP", "DEAR")]
    units += [unit("UNFEASIBLE", 10, GAS, min_mw=30, max_mw=80), unit("FAR", 9, factor=0)]
    bids = [("CHEAP", 30, 10), ("DEAR", 30, 20), ("UNFEASIBLE", 70, 1)]
    (solution,) = day(units, bids, excess_mw=-40)
    assert limits(solution) == {("DEAR", "max"): 60, ("UNFEASIBLE", "max"): 10}


def test_a_contingency_with_room_to_spare_limits_only_units_without_srap():
    units = unit("A", 10, max_mw=50), unit("B", 10, max_mw=50, srap=True)
    assert limits(day(units, contingency_excess_mw=-5)[0]) == {("A", "max"): 15}


def test_rebalancing_takes_silent_units_then_bids_with_renewables_first_then_mer():
    far = [unit(n, 0, t, 0, max_mw=mw) for n, t, mw in (("G", GAS, 90), ("H", GAS, 30))]
    far += [unit("W", 0, WIND, 0, max_mw=10), unit("SILENT", 0, GAS, 0, max_mw=5)]
    bids = [("G", 60, 70), ("H", 20, 70), ("W", 10, 70), ("CUT", 99, 1)]
    units = [unit("CUT", 200, max_mw=300), *far]
    assert moves(day(units, bids, excess_mw=55, market_price=40)[0]) == [
        ("CUT", "UPLPVPV", -55, 40),
        ("SILENT", "ECOSSO", 5, 34),
        ("W", "ECO", 10, 70),
        ("G", "ECO", 30, 70),
        ("H", "ECO", 10, 70),
    ]
    (solution,) = day(units, bids, excess_mw=115, market_price=-10, last_month_price=60)
    assert moves(solution)[1] == ("SILENT", "ECOSSO", 5, exact(-11.5))
    assert moves(solution)[-2:] == [("G", "ECOSMER", 15, 69), ("H", "ECOSMER", 5, 69)]


def test_an_obliged_programme_is_paid_its_bid_and_balanced_downwards():
    units = [unit("UP", 0, GAS, 0, security_min_mw=50), unit("SILENT", 5, GAS, 0)]
    units += [unit("GAS", 30, GAS, 0), unit("WIND", 90, WIND, 0)]
    bids = [("UP", 40, 90), ("UP", -50, 99), ("WIND", -90, 10), ("GAS", -30, 10)]
    (solution,) = day(units, bids, excess_mw=0, market_price=40)
    assert limits(solution) == {("UP", "min"): 50}
    assert moves(solution) == [
        ("UP", "UPOPVPV", 40, 90),
        ("UP", "UPOPVPMER", 10, 46),
        ("SILENT", "ECOBSO", -5, 46),
        ("GAS", "ECO", -30, 10),
        ("WIND", "ECO", -15, 10),
    ]


@pytest.mark.parametrize(("market_price", "exceptional_price"), [(40, 34), (-20, -23)])
def test_real_time_holds_deviations_first_and_prices_by_bid(market_price, exceptional_price):
    units = unit("OVER", 50, output_mw=70, secondary_band_mw=5), unit("GAS", 100, GAS)
    bids = [("GAS", -10, 20), ("GAS", -10, 30)]
    (solution,) = day(units, bids, True, excess_mw=40, market_price=market_price)
    assert limits(solution) == {("OVER", "max"): 55, ("GAS", "max"): 75}
    assert moves(solution) == [
        ("GAS", "UPLTROR", -10, 30),
        ("GAS", "UPLTROR", -10, 20),
        ("GAS", "UPLMER", -5, exceptional_price),
    ]


ZONES = st.lists(
    st.tuples(
        st.integers(0, 90),
        st.sampled_from(Technology),
        st.sampled_from([1, 0.7, 0.3]),
        st.sampled_from([0, 0, 30]),
        st.booleans(),
    ),
    min_size=1,
    max_size=7,
)


@QUICK
@given(ZONES, st.integers(-50, 99), st.integers(-50, 200), st.integers(0, 99), st.randoms())
def test_the_final_programme_is_secure_and_balanced_in_any_row_order(
    rows, excess_mw, contingency_mw, srap_max_mw, random
):
    units = [
        unit(str(i), mw, technology, factor, min_mw=min_mw, srap=srap, max_mw=100)
        for i, (mw, technology, factor, min_mw, srap) in enumerate(rows)
    ] + [unit("FAR", 0, GAS, 0, max_mw=999)]
    study = {"excess_mw": excess_mw, "contingency_excess_mw": contingency_mw}
    study |= {"srap_max_mw": srap_max_mw, "market_price": 50}
    bids = [("FAR", 999, 60)]
    (solution,) = day(units, bids, **study)
    zone, final_mw = solution.zone, solution.book.programme_mw
    for each in units:
        mw = zone.programme_mw[each.name]
        assert mw in (0, each.programme_mw) or each.min_mw <= mw < each.programme_mw
        assert final_mw[each.name] <= limits(solution).get((each.name, "max"), each.max_mw)
    assert sum(final_mw.values()) == sum(each.programme_mw for each in units)
    assert sum(final_mw[name] for name in zone.predisposed) <= srap_max_mw
    flow_mw = sum((final_mw[each.name] - each.programme_mw) * each.factor for each in units)
    rounding_mw = exact(len(units) / 2)
    emptied = not any(zone.programme_mw.values())
    assert excess_mw + flow_mw <= rounding_mw or emptied
    assert zone.contingency_excess_mw <= rounding_mw or not zone.solved
    (shuffled,) = day(random.sample(units, len(units)), bids, **study)
    assert (moves(shuffled), shuffled.limits) == (moves(solution), solution.limits)
