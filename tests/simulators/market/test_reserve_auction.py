"""P.O. 3.9."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.simulators.market.blocks import Technology
from ccgd.simulators.market.reserve.auction import allocate
from ccgd.simulators.market.reserve.model import Hour, Parameters, Requirement, Session, Unit
from tests.support.market import QUICK, WHOLE, blocks, exact, exactly, reason

PERIOD = 20


def unit(min_mw=100, max_mw=400, **terms):
    return Unit(exact(min_mw), exact(max_mw), **terms)


def hour(period=PERIOD, **terms):
    return {period: Hour(**exactly(**terms))}


def auction(mw, *rows, period=PERIOD, **terms):
    session = Session(range(1, 25), (Requirement(PERIOD, exact(mw), exact(100.1)),), **terms)
    result = allocate(blocks(*rows, period=period), session, Parameters())
    return result.periods[0], result


@pytest.mark.parametrize(
    ("first_mw", "whole_mw", "assigned", "price"),
    [
        (60, 50, {"A": 60, "B": 50}, 20),
        (90, 21, {"A": 90}, 10),
        (60, 51, {"A": 60, "C": 40}, 40),  # B's second block goes with its first
    ],
)
def test_the_margin_of_a_tenth(first_mw, whole_mw, assigned, price):
    rows = ("A", first_mw, 10), ("B", whole_mw, 20, WHOLE), ("B", 99, 30), ("C", 99, 40)
    cleared, _ = auction(100, *rows)
    assert (cleared.assigned_mw, cleared.marginal_price, cleared.covered) == (assigned, price, True)


def test_ties_go_by_divisibility_size_technology_and_arrival():
    rows = [("WHOLE", 5, 9, WHOLE), ("BIG", 30, 9)]
    rows += [(name, 10, 9) for name in ("Z", "A", "CHP", "GREEN")]
    units = {name: unit() for name, *_ in rows}
    units["CHP"] = unit(technology=Technology.COGENERATION)
    units["GREEN"] = unit(technology=Technology.MANAGEABLE_RENEWABLE)
    cleared, _ = auction(75, *rows, units=units)
    assert list(cleared.assigned_mw) == ["GREEN", "CHP", "Z", "A", "BIG", "WHOLE"]


@pytest.mark.parametrize(
    ("position", "assigned_mw", "why"),
    [
        ({"available_mw": 150}, 150, "§2.4 a"),
        ({"limit_mw": 120, "programme_mw": 10}, 110, "§2.4 b"),
        ({"programme_mw": 10}, 390, "§2.4 c"),
        ({"available_mw": 89}, 0, "§2.4 a its indivisible block was withdrawn"),
    ],
)
def test_limits_cut_a_divisible_block_and_withdraw_a_whole_one(position, assigned_mw, why):
    units = {"A": unit(hours=hour(**position))}
    cleared, result = auction(999, ("A", 90, 10, WHOLE), ("A", 310, 20), units=units)
    assert cleared.assigned_mw.get("A", 0) == assigned_mw
    assert why in reason(result.awards, 1)


@pytest.mark.parametrize(
    ("thermal", "why"),
    [
        (unit(thermal=False), "§4 not a thermal"),
        (unit(qualified=False), "§4 a"),
        (unit(5, 9.9), "§4.1 g"),
        (unit(hot_start_min=421), "§4.1 h"),
        (unit(hot_start_min=420), None),
        (unit(hours=hour(programme_mw=100)), "§4 b"),
        (unit(hours=hour(programme_mw=99)), None),
        (unit(hours=hour(1, programme_mw=200) | hour(2, programme_mw=120)), None),
        (unit(hours=hour(3, programme_mw=200)), "§4 b"),
        (unit(hours=hour(programme_mw=150, mode_max_mw=200)), None),
    ],
)
def test_eligibility(thermal, why):
    cleared, result = auction(5, ("A", 5, 10), units={"A": thermal})
    assert why in reason(result.awards, 0) if why else cleared.assigned_mw == {"A": 5}


@pytest.mark.parametrize(
    ("bad", "terms", "why"),
    [
        ([("A", 0.5, 20)], {}, "§5.2"),
        ([("A", 5, 20, WHOLE)], {}, "I d in period 20, the indivisible block is not cheaper"),
        ([("A", 5, 1, WHOLE), ("A", 5, 2, WHOLE)], {}, "more than one"),
        ([("A", 71, 1, WHOLE)], {"units": {"A": unit(hours=hour(programme_mw=30))}}, "the 70 MW"),
        (
            [("A", 61, 1, WHOLE)],
            {"units": {"A": unit(260, hours=hour(programme_mw=150, mode_max_mw=200))}},
            "the 60 MW",
        ),
        ([("A", 5, 50.01)], {"max_price": 50}, "annex I e"),
        ([], {"period": 25}, "annex I c"),
    ],
)
def test_a_fault_rejects_the_whole_offer(bad, terms, why):
    cleared, result = auction(10, ("A", 10, 10), *bad, **terms)
    assert not cleared.assigned_mw
    assert why in reason(result.awards, 0)


@pytest.mark.parametrize(("exceptional", "extra_mw"), [(False, {}), (True, {"B": 400, "A": 100})])
def test_a_shortfall_is_made_up_at_the_market_price_and_15_percent(exceptional, extra_mw):
    units = {"A": unit(), "B": unit()}
    cleared, result = auction(600, ("A", 100, 10), units=units, exceptional=exceptional)
    assert (cleared.exceptional_mw, cleared.covered) == (extra_mw, exceptional)
    assert (cleared.marginal_price, cleared.exceptional_price) == (10, exact(115.12))
    assert [name for name, _ in result.defaulters] == ["B"]


@QUICK
@given(
    st.lists(st.tuples(st.integers(1, 99), st.integers(1, 200), st.integers(0, 300)), max_size=6),
    st.integers(1, 600),
    st.randoms(),
)
def test_offers_limits_and_margin_hold_in_any_row_order(offers, requirement_mw, random):
    rows, units = [], {}
    for index, (first_mw, second_mw, available_mw) in enumerate(offers):
        rows += [(str(index), first_mw, index, WHOLE), (str(index), second_mw, index + 2.5)]
        units[str(index)] = unit(hours=hour(available_mw=available_mw))
    cleared, result = auction(requirement_mw, *rows, units=units)
    assert sum(cleared.assigned_mw.values()) <= requirement_mw * exact(1.1)
    for name, mw in cleared.assigned_mw.items():
        first_mw, second_mw, available_mw = offers[int(name)]
        assert first_mw <= mw <= min(first_mw + second_mw, available_mw)
    assert all(a.rule or a.assigned == a.block.quantity for a in result.awards)
    assert auction(requirement_mw, *random.sample(rows, len(rows)), units=units)[0] == cleared
