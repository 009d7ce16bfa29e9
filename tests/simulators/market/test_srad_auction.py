"""P.O. 7.5 §5, §7 and §8."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.simulators.market.srad.auction import allocate
from ccgd.simulators.market.srad.model import Auction, Installation, Parameters, Unit
from ccgd.simulators.market.srad.turns import Need, activate
from ccgd.tables import MADRID
from tests.support.market import QUICK, WHOLE, blocks, exact, exactly, reason

RIVAL = ("RIVAL", 500, 900)
"""Enough volume for the competition rule, too dear to matter."""
IN_2026 = {"first_day": date(2026, 7, 1)}
IN_2027 = {"first_day": date(2027, 1, 1)}


def auction(requirement_mw, *rows, units=None, **terms):
    return allocate(blocks(*rows), Auction(exact(requirement_mw), **terms), Parameters(), units)


def at(day, clock):
    return datetime.fromisoformat(f"2027-01-{day} {clock}").replace(tzinfo=MADRID)


def unit(*installations, **terms):
    return Unit(tuple(Installation(*map(exact, each)) for each in installations), **terms)


def test_the_last_divisible_block_is_cut_and_sets_the_price():
    result = auction(100, ("B", 60, 20.5), ("A", 70, 10), RIVAL)
    assert result.assigned_mw == {"A": 70, "B": 30}
    assert result.marginal_price == exact(20.5)
    assert "§7.4 cut to fit" in reason(result.awards, 0)


@pytest.mark.parametrize(
    ("first_mw", "whole_mw", "assigned", "price"),
    [
        (70, 35, {"A": 70, "B": 35}, 20),  # exactly 5 % over
        (70, 36, {"A": 70, "C": 30}, 30),  # withdrawn, and the next price completes it
        (95, 11, {"A": 95}, 10),  # withdrawn, and exactly 5 % short
        (94, 12, {"A": 94, "C": 6}, 30),
        (60, 36, {"A": 60, "B": 36, "C": 4}, 30),  # being within the margin alone ends nothing
    ],
)
def test_an_indivisible_block_at_the_margin(first_mw, whole_mw, assigned, price):
    result = auction(100, ("A", first_mw, 10), ("B", whole_mw, 20, WHOLE), ("C", 90, 30))
    assert (result.assigned_mw, result.marginal_price) == (assigned, price)


def test_it_ends_short_when_nothing_fits():
    result = auction(30, ("A", 20, 10), ("B", 40, 20, WHOLE))
    assert (result.assigned_mw, result.marginal_price) == ({"A": 20}, 10)


def test_ties_go_to_divisible_then_smaller_then_earlier():
    rows = ("WHOLE", 2, 10, WHOLE), ("BIG", 9, 10), ("Z", 5, 10), ("A", 5, 10)
    result = auction(12, *rows)
    assert [award.block.unit for award in result.awards] == ["Z", "A", "BIG", "WHOLE"]
    assert result.assigned_mw == {"Z": 5, "A": 5, "BIG": 2}


@pytest.mark.parametrize(
    ("offered_mw", "terms", "requirement_mw"),
    [(120, {}, 100), (90, {}, 75), (100, {}, 83.333), (100, IN_2027, 83.3), (100, IN_2026, 83)],
)
def test_valid_offers_must_exceed_the_requirement_by_a_fifth(offered_mw, terms, requirement_mw):
    result = auction(100, ("A", offered_mw, 10), ("INVALID", 51, 5, WHOLE), **terms)
    assert result.assigned_mw == {"A": exact(requirement_mw)}


def test_rounding_a_lowered_requirement_does_not_narrow_its_margin():
    result = auction(100, ("A", 40, 10, WHOLE), ("B", 30, 20, WHOLE), ("C", 10, 30))
    assert (result.assigned_mw, result.marginal_price) == ({"A": 40, "B": 30}, 20)


@pytest.mark.parametrize(
    ("bad", "terms", "why"),
    [
        ([("A", 0.9, 5)], {}, "§7.1 the block of 0.9 MW at 5 €/MW is under 1 MW"),
        ([("A", 2.5, 5)], IN_2026, "steps of 1 MW"),
        ([("A", 2.55, 5)], {}, "steps of 0.1 MW"),
        ([("A", 2, 5.001)], {}, "steps of 0.01 €"),
        ([("A", 51, 5, WHOLE)], {}, "§7.2 the block of 51 MW"),
        ([("A", 2, 5), ("A", 2.0, 5)], {}, "appears twice"),
        ([("A", 1, price) for price in range(2, 52)], {}, "more than 50 blocks"),
    ],
)
def test_one_bad_block_rejects_the_whole_offer(bad, terms, why):
    result = auction(10, ("A", 3, 1), *bad, RIVAL, **terms)
    assert result.assigned_mw == {"RIVAL": 10}
    assert why in reason(result.awards, 0)


def test_what_is_just_inside_the_rules_is_valid():
    rows = [("A", 1.5, price) for price in range(48)] + [("A", 50, 1, WHOLE), ("A", 50, 1)]
    assert auction(10, *rows, **IN_2027).valid_mw == 172


@pytest.mark.parametrize(
    ("qualified", "why"),
    [
        (unit((9, 3), (0.06, 0.05), (0.04, 0.04)), None),
        (unit((9, 2.95), (0.09, 0.09)), "§7.2 the offer exceeds the unit's enabled 2.95 MW"),
        (unit((9, 0.9)), "§5 b"),
        (unit((9, 5), other_services=True), "§5 the unit takes part"),
        (unit((9, 5), qualified_on=date(2027, 1, 6)), None),
        (unit((9, 5), qualified_on=date(2027, 1, 7)), "qualified after 2027-01-06"),
        (None, "not among the qualified units"),
    ],
)
def test_eligibility(qualified, why):
    units = {"A": qualified} if qualified else {}
    result = auction(2, ("A", 3, 1), units=units, closes=at(12, "11:00"))
    assert why in reason(result.awards, 0) if why else result.assigned_mw == {"A": 2}


def test_the_last_valid_offer_from_the_right_sender_stands():
    times = [at(12, clock) for clock in ("09:00", "10:00", "10:30", "11:00:01")]
    offers = blocks(("A", 6, 1), ("A", 6, 2), ("A", 6, 3), ("A", 6, 4))
    offers = [
        replace(block, received=time, participant=sender)
        for block, time, sender in zip(offers, times, "PPQP", strict=True)
    ]
    terms = Auction(exact(5), closes=at(12, "11:00"))
    result = allocate(offers, terms, Parameters(), {"A": unit((9, 9), participant="P")})
    assert result.marginal_price == 2
    for row, why in ((0, "replaced"), (2, "not sent by"), (3, "after the auction closed")):
        assert why in reason(result.awards, row)


def test_blocks_over_the_maximum_price_count_as_competition_but_never_win():
    result = auction(100, ("A", 60, 50), ("B", 60, 50.01), **exactly(max_price=50))
    assert (result.requirement_mw, result.assigned_mw) == (100, {"A": 60})
    assert "maximum price" in reason(result.awards, 1)


def test_the_budget_counts_everything_at_the_marginal_price():
    rows = ("A", 40, 10), ("B", 30, 20, WHOLE), ("C", 60, 25)
    result = auction(100, *rows, service_hours=10, budget_eur=exact(12_100), **IN_2026)
    assert result.assigned_mw == {"A": 40, "C": 8}
    assert "budget" in reason(result.awards, 1)


OFFERS = st.lists(
    st.tuples(st.sampled_from("ABCDEF"), st.integers(1, 52), st.integers(1, 9), st.booleans()),
    min_size=1,
    max_size=12,
)


@QUICK
@given(OFFERS, st.integers(1, 200), st.integers(0, 2000))
def test_no_allocation_passes_an_offer_the_margin_or_the_budget(rows, requirement, budget_eur):
    result = auction(requirement, *rows, service_hours=1, budget_eur=exact(budget_eur))
    assigned_mw = sum(result.assigned_mw.values())
    assert len(result.awards) == len(rows)
    assert result.requirement_mw * exact(1.2) <= result.valid_mw
    assert assigned_mw <= result.requirement_mw * exact(1.05)
    assert assigned_mw * (result.marginal_price or 0) <= budget_eur
    for award in result.awards:
        assert 0 <= award.assigned <= award.block.quantity
        assert award.block.divisible or award.assigned in (0, award.block.quantity)
        assert (award.rule is None) == (award.assigned == award.block.quantity)


@QUICK
@given(OFFERS, st.integers(1, 200), st.randoms())
def test_row_order_only_decides_between_equal_blocks(rows, requirement, random):
    def won(rows):
        awards = auction(requirement, *rows).awards
        return sorted((a.block.price, a.block.quantity, a.assigned) for a in awards)

    assert won(rows) == won(random.sample(rows, len(rows)))


def turns(*needs, **terms):
    assigned_mw = exactly(A=10, B=20, C=5)
    wanted = [Need(time, exact(mw)) for time, mw in needs]
    return activate(assigned_mw, wanted, Auction(exact(35), **terms), Parameters())


def test_turns_rotate_and_each_unit_gives_once_a_day():
    needs = (at(11, "08:00"), 10), (at(11, "19:00"), 40), (at(12, "08:00"), 11)
    activations = turns(*needs, (at(13, "08:00"), 1))
    assert [each.units for each in activations] == [("A",), ("B", "C"), ("A", "B"), ("C",)]
    assert "once a day" in str(activations[1].rule.text)


@pytest.mark.parametrize(
    ("sent", "start", "end"),
    [
        ("10:00:00", "10:12:30", "12:00"),
        ("10:00:01", "10:13:30", "12:00"),
        ("10:50", "11:02:30", "13:00"),
    ],
)
def test_an_activation_lasts_through_its_hour_and_the_next(sent, start, end):
    (activation,) = turns((at(11, sent), 1))
    assert (activation.start, activation.end) == (at(11, start), at(11, end))


def test_no_unit_is_called_while_active_or_outside_the_period():
    needs = (at(11, "23:30"), 10), (at(12, "00:30"), 99), (at(13, "08:00"), 1)
    activations = turns(*needs, last_day=date(2027, 1, 12))
    assert [each.units for each in activations] == [("A",), ("B", "C"), ()]
