from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.gateway.services import reactive
from ccgd.gateway.services.reactive import Case, Mode, judge, required_mvar
from tests.support.checks import site_with


def provider(**plant):
    site = site_with(plant)
    return reactive.provider_of(site, site.plants[0])


PLANT = provider()


@pytest.mark.parametrize(
    ("max_power_mw", "sizes"), [(50, (15, 2.25, 0.75)), (5, (1.5, 0.5, 0.25)), (400, (120, 15, 5))]
)
def test_qmax_and_the_tolerances(max_power_mw, sizes):
    plant = provider(max_power_mw=max_power_mw)
    assert (plant.qmax_mvar, plant.wide_mvar, plant.narrow_mvar) == pytest.approx(sizes)


def test_demand_has_no_obligatory_capacity():
    assert provider(kind="consumer").obligatory_mvar == 0


def test_what_each_mode_requires():
    assert required_mvar(PLANT, Mode.U, 226, 8, 224) == pytest.approx(4.091, abs=5e-4)
    assert required_mvar(PLANT, Mode.Q, None, 8, None) == 8
    assert required_mvar(PLANT, Mode.U, 226, 8, None) is None
    assert required_mvar(PLANT, Mode.OFF, 226, 8, 224) is None


def test_the_deadband_comes_off_the_error():
    plant = replace(PLANT, rules=PLANT.rules.model_copy(update={"deadband_kv": 1}))
    asked = [reactive.droop_mvar(plant, 224, u_kv) for u_kv in (221, 223.5, 225, 227)]
    assert asked == pytest.approx([4.091, 0, 0, -4.091], abs=5e-4)


@pytest.mark.parametrize(
    ("required", "p_mw", "case", "complying", "failing"),
    [
        (8, 30, Case.GENERAL, (7.3, 10.2, 7.25, 10.25), (7.2, 10.3, -8)),
        (-8, 0, Case.IDLE, (0, 0.7, -8.7), (0.8, -8.8)),
        (0, -1, Case.ZERO, (2.2, -2.2), (2.25, -2.3)),
        (2.25, 30, Case.SMALL, (0, 4.5), (-0.1, 4.6)),
        (20, 30, Case.SATURATED, (14.25, 17), (14.2,)),
        (20, 30, Case.GENERAL, (22.25,), (22.3,)),
        (-15, -0.2, Case.IDLE, (-15.75,), (-15.8, -17)),
    ],
)
def test_which_samples_comply(required, p_mw, case, complying, failing):
    for q_mvar in (*complying, *failing):
        assert judge(PLANT, required, q_mvar, p_mw)[:2] == (q_mvar in complying, case), q_mvar


@pytest.mark.parametrize(
    ("plant", "owed_at_mw"),
    [
        ({}, {-1: 15, 0: 15, 30: 15}),
        ({"voltage": {"rd_413": False}}, {-1: 0, 0: 0, 1: 15}),
        ({"voltage": {"provision": "basic_u"}}, {-1: 0, 1: 15}),
        ({"voltage": {"technical_minimum_mw": 10}}, {-12: 0, 9.9: 0, 10: 15}),
        ({"kind": "storage", "voltage": {"rd_413": False}}, {-30: 15, 0: 0}),
    ],
)
def test_a_stopped_generator_has_no_obligatory_capacity(plant, owed_at_mw):
    capacity = provider(**plant).capacity
    assert {p_mw: capacity.at(p_mw, 220, True) for p_mw in owed_at_mw} == owed_at_mw


def test_setpoints_are_judged_against_the_capacity_curve():
    curve = [
        {"u_kv": 235, "generation_mvar": 0, "absorption_mvar": 15},
        {"u_kv": 225, "generation_mvar": 15, "absorption_mvar": 5},
    ]
    plant = provider(voltage={"rd_413": False, "capacity_curve": curve})
    unmet = [judge(plant, -20, 0, 30, u_kv=u_kv).penalised_mvar for u_kv in (200, 230, 240)]
    assert unmet == [5, 10, 15]
    assert judge(plant, 12, 7, 30, u_kv=230)[:2] == (True, Case.SATURATED)


@pytest.mark.parametrize(
    ("required", "q_mvar", "additional", "paid_penalised_additional"),
    [
        (8, 10, 0, (8, 0, 0)),
        (2, -0.2, 0, (0, 0, 0)),
        (8, 6, 0, (0, 2, 0)),
        (8, -1, 0, (0, 9, 0)),
        (0, -3, 0, (0, 3, 0)),
        (20, 10, 0, (0, 5, 0)),
        (20, 23, 0, (0, 3, 0)),
        (22, 20, 5, (17, 0, 0)),
        (18, 16, 5, (0, 2, 2)),
        (-30, -10, 5, (0, 10, 5)),
    ],
)
def test_what_is_paid_and_penalised(required, q_mvar, additional, paid_penalised_additional):
    assert judge(PLANT, required, q_mvar, 30, additional)[4:] == paid_penalised_additional


@given(st.floats(-40, 40), st.floats(-40, 40), st.sampled_from([-1, 30]), st.floats(0, 10))
def test_absorbing_mirrors_generating_and_only_a_failure_is_penalised(required, q, p, additional):
    one, mirrored = (judge(PLANT, s * required, s * q, p, additional) for s in (1, -1))
    assert (one.complies, one[4:]) == (mirrored.complies, mirrored[4:])
    assert one.complies == (one.penalised_mvar == 0)
    assert 0 <= one.additional_penalised_mvar <= one.penalised_mvar
    assert 0 <= one.paid_mvar <= min(abs(q), abs(required))


@pytest.mark.parametrize(
    ("u_kv", "q_mvar", "penalised"),
    [(227.9, 15, 0), (228, -14.25, 0), (228, -14, 1), (218, 14.3, 0), (218, -1, 16)],
)
def test_basic_u_asks_for_the_capacity_only_out_of_band(u_kv, q_mvar, penalised):
    judgement = reactive.judge_basic_u(PLANT, PLANT.rules.levels[1], u_kv, q_mvar, 15)
    assert (judgement.complies, judgement.penalised_mvar) == (not penalised, penalised)
