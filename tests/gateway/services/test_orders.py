import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.gateway.services import role, srad, srap, values
from ccgd.gateway.services.outlook import HourOutlook
from ccgd.gateway.site.srap import SrapSettings
from ccgd.gateway.site.voltage import VoltageRules


@pytest.mark.parametrize(
    ("claims", "present", "expected"),
    [
        ({}, None, "A"),
        ({}, "B", "B"),
        ({"B": True}, "A", "B"),
        ({"A": True, "B": True}, "B", "B"),
        ({"A": True, "B": False}, "B", "A"),
        ({"gone": True}, "gone", "A"),
    ],
)
def test_role(claims, present, expected):
    assert role.following(["A", "B"], claims, present) == expected


@pytest.mark.parametrize(
    ("response_s", "elapsed_s", "expected_mw"),
    [(900, 0, 30), (900, 59, 30), (900, 60, 15), (900, 120, 0), (5, 1.25, 15), (5, 2.5, 0)],
)
def test_steps_are_hastened_to_fit_the_response_time(response_s, elapsed_s, expected_mw):
    steps = [{"after_s": after_s, "mw": mw} for after_s, mw in ((0, 30), (60, 15), (120, 0))]
    assert srap.ceiling_mw(SrapSettings(steps=steps), response_s, elapsed_s) == expected_mw


@pytest.mark.parametrize(
    ("now_mw", "elapsed_s", "expected"),
    [
        (40, 10, True),
        (40, 20, False),
        (19, 20, True),
        (21, 20, False),
        (1, 41, False),
        (0, 99, True),
    ],
)
def test_on_course(now_mw, elapsed_s, expected):
    assert srap.on_course(40, now_mw, 0.5, elapsed_s, 40) is expected


def test_a_day_ends_at_midnight_in_madrid():
    midnight_us = 1_767_222_000 * 10**6  # 2025-12-31 23:00 UTC
    assert not srad.is_second_of_the_day(midnight_us - 10**6, midnight_us)
    assert srad.is_second_of_the_day(midnight_us, midnight_us + 7200 * 10**6)


@given(st.floats(width=32, allow_nan=False))
def test_tidying_a_value_never_changes_its_32_bits(value):
    assert struct.pack("f", values.as_typed(value)) == struct.pack("f", value)


def test_an_hour_is_at_risk_from_its_second_failed_sample_while_it_goes_on_failing():
    outlook, rules = HourOutlook(), VoltageRules()

    def at(minute, complies):
        return outlook.at_risk(minute * 60 * 10**6, complies, rules)

    assert [at(minute, False) for minute in (1, 5, 6, 10)] == [False, False, False, True]
    assert not at(11, True)
    assert [at(15, False), at(20, False), at(25, True)] == [True, True, True]
    assert not at(60, True)
