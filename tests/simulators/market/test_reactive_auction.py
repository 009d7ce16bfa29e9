"""P.O. 7.4 §7 and P.O. 14.4 §29.3, in cases worked out from the text."""

from datetime import datetime

import pytest

from ccgd.simulators.market.reactive.model import Hour, Parameters, Unit
from ccgd.simulators.market.reactive.settlement import Plant, break_down
from ccgd.tables import MADRID
from tests.support.market import exact, exactly, reason
from tests.support.reactive_market import bid, session, thermal


def won(payments):
    return {(each.unit, each.period): each.mvar for each in payments}


def test_each_block_is_paid_its_own_price():
    rows = [bid("A", 1, 10, 2), bid("A", 1, 10, 5.01), bid("B", 1, 4.5, 3)]
    _, (a, b) = session({1: 20}, rows)
    assert (a.mvar, a.income_eur, b.income_eur) == (exact(15.5), exact(47.56), exact(13.5))
    assert b.penalty_eur_mvar == exact(3.6)


def test_group_a_takes_the_prioritised_part_and_price_decides_the_rest():
    allocation, paid = session(
        {1: (30, 10)}, [bid("A", 1, 40, 9, group_a=True), bid("B", 1, 40, 1)]
    )
    assert won(paid) == {("A", 1): 10, ("B", 1): 20}
    assert "§7.5.2" in reason(allocation.awards, 1)


def test_group_b_completes_the_prioritised_part():
    _, paid = session({1: (30, 30)}, [bid("A", 1, 5, 9, group_a=True), bid("B", 1, 40, 1)])
    assert won(paid) == {("A", 1): 5, ("B", 1): 25}


@pytest.mark.parametrize(("mvar", "winner"), [(12, "PV"), (13, "HYDRO")])
def test_a_hydro_block_wins_once_it_earns_back_its_fixed_term(mvar, winner):
    rows = [bid("HYDRO", 1, 50, 1, 50), bid("PV", 1, 50, 5)]
    _, paid = session({1: mvar}, rows, {"HYDRO": Unit("hydro")})
    assert won(paid) == {(winner, 1): mvar}


def gas_or_pv(periods, unit, mvar=65, **terms):
    """Gas costs 50 + 100 + 30 € a period beside its start, and PV 650 €."""
    rows = [bid("GAS", period, 50, 1, 100) for period in periods]
    rows += [bid("PV", period, 99, 10) for period in periods]
    return session(dict.fromkeys(periods, mvar), rows, {"GAS": unit}, **terms)


def starts(allocation):
    return [(run.periods[0], run.periods[-1], run.start) for run in allocation.runs]


def test_a_start_pays_only_across_enough_periods_and_is_spread_over_them():
    allocation, _ = gas_or_pv([8, 9], thermal())
    assert "not worth its fixed term and start" in reason(allocation.awards, 0)
    allocation, paid = gas_or_pv([8, 9, 10], thermal())
    assert allocation.started_mvar == {8: 15, 9: 15, 10: 15}
    assert [each.income_eur for each in paid] == [exact(483.34), exact(483.33), exact(483.33)]


@pytest.mark.parametrize(
    ("unit", "periods", "expected"),
    [
        (thermal({3: 1}), [8, 9, 10], [(8, 10, "hot")]),  # stopped for four hours
        (thermal({2: 1}), [8, 9, 10], [(8, 10, "cold")]),
        (thermal({7: 1}), [8], [(8, 8, "none")]),
        (thermal({9: 1}), [8], [(8, 8, "none")]),
        (thermal(hours_off=0), [1], [(1, 1, "none")]),
        (thermal(hours_off=4), [1], [(1, 1, "hot")]),
        (thermal(hours_off=5), [1], []),
        (thermal(), [8, 9, 10, 13], [(8, 10, "cold"), (13, 13, "hot")]),
    ],
)
def test_the_kind_of_start(unit, periods, expected):
    assert starts(gas_or_pv(periods, unit)[0]) == expected


def test_a_running_unit_gets_no_fixed_term_and_brings_no_new_capacity():
    _, paid = gas_or_pv([8], thermal({8: 1}))
    assert [(each.mvar, each.income_eur) for each in paid] == [(50, 50), (15, 150)]


def test_a_start_respects_the_minimum_run_even_if_the_requirement_goes_unmet():
    allocation, paid = gas_or_pv([8, 9, 10], thermal(), mvar=150, min_run_periods=4)
    assert {each.unit for each in paid} == {"PV"}
    assert "§7.5.3" in reason(allocation.awards, 0)


def test_a_real_time_session_respects_notice():
    called = datetime(2027, 1, 14, 6, 30, tzinfo=MADRID)
    allocation, _ = gas_or_pv([8, 9, 10, 11], thermal(cold_notice_min=90), called=called)
    assert starts(allocation) == [(9, 11, "cold")]
    assert "notice" in reason(allocation.awards, 0)


@pytest.mark.parametrize(("notice_min", "first"), [(12, 8), (13, 9)])
def test_notice_runs_to_the_minute_at_which_the_session_starts(notice_min, first):
    called = datetime(2027, 1, 14, 7, 5, tzinfo=MADRID)
    allocation, _ = gas_or_pv([8, 9, 10, 11], thermal(cold_notice_min=notice_min), called=called)
    assert starts(allocation) == [(first, 11, "cold")]


def test_a_combined_cycle_is_paid_the_term_of_its_highest_mode_and_each_turbine():
    rows = [bid("GAS", 8, 20, 1, 100), bid("GAS", 8, 20, 2, 170, mode=2)]
    _, (paid,) = session({8: 55}, rows, {"GAS": thermal()})
    assert (paid.capacity_eur, paid.fixed_eur, paid.start_eur) == (60, 170, 1400)


def test_a_limit_cuts_and_a_withdrawal_is_paid_back_at_the_mean_price():
    unit = Unit(hours={1: Hour(**exactly(limit_mvar=15, withdrawn_mvar=3))})
    allocation, (paid,) = session({1: 20}, [bid("A", 1, 10, 2), bid("A", 1, 10, 5)], {"A": unit})
    assert (paid.mvar, paid.capacity_eur) == (12, 36)
    assert "§7.5.5" in reason(allocation.awards, 1)


@pytest.mark.parametrize(
    ("rows", "unit", "why"),
    [
        ([bid("A", 1, 0.9, 1)], Unit(), "annex 3 in period 1, it offers under 1 Mvar"),
        ([bid("A", 1, 1.25, 1)], Unit(), "steps of 0.1 Mvar"),
        ([bid("A", 1, 2, 1.005)], Unit(), "steps of 0.01 €"),
        ([bid("A", 1, 2, 1, divisible=False)], Unit(), "indivisible"),
        ([bid("A", 1, 2, price) for price in range(11)], Unit(), "more than 10 blocks"),
        ([bid("A", 1, 2, 1, 50)], Unit(), "only thermal and hydro"),
        ([bid("A", 1, 2, 1, 50), bid("A", 1, 2, 2, 60)], thermal(), "two different fixed terms"),
        ([bid("A", 1, 2, 1), bid("A", 1, 2, 2, group_a=True)], Unit(), "both priority groups"),
        ([bid("A", 25, 2, 1)], Unit(), "no period 25"),
        ([bid("A", 1, 2, 1)], Unit(max_mw=exact(4.9)), "under 5 MW"),
        ([bid("A", 1, 2, 1)], Unit(qualified=False), "not qualified"),
        ([bid("A", 1, 2, 1)], Unit(transmission=False), "transmission"),
        ([bid("A", 1, 2, 1, direction="absorption")], Unit(), "no absorption is required"),
    ],
)
def test_what_cannot_win_is_told_why(rows, unit, why):
    allocation, paid = session({1: 5}, rows, {"A": unit})
    assert not paid
    assert why in reason(allocation.awards, 0)


def test_a_pivotal_business_group_is_named():
    rows = [bid(name, 1, 10, 1) for name in "ABC"]
    assert not session({1: 20}, rows)[0].warnings
    sisters = dict.fromkeys("AB", Unit(company="Both"))
    assert "Both is pivotal" in str(session({1: 10.1}, rows, sisters)[0].warnings[0].text)


@pytest.mark.parametrize(
    ("declared", "programmes", "expected"),
    [
        ((9, 1.1), (1, 1), {"A": 9, "B": 1.1}),
        ((9, 1.2), (1, 1), {"A": 6.7, "B": 3.3}),
        ((None, None), (0, 1), {"B": 10}),
        ((None, None), (0, 0), {"A": 6.7, "B": 3.3}),
    ],
)
def test_the_breakdown_by_physical_unit(declared, programmes, expected):
    plants = [
        Plant(name, **exactly(max_mw=max_mw, programme_mw=mw, declared_mvar=mvar))
        for name, max_mw, mw, mvar in zip("AB", (40, 20), programmes, declared, strict=True)
    ]
    assert break_down(exact(10), plants, Parameters())[0] == exactly(**expected)
