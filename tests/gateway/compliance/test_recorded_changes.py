"""A change of the site or a test hides no order and no activation."""

from dataclasses import replace

import pytest

from ccgd.gateway.console.jobs import history
from ccgd.gateway.events import Kind
from tests.support.checks import at, picked, site_values
from tests.support.judged import CONFIRMED, FURNACE, PV, activations, forwarding, limits, voltage


def test_orders_readings_and_activations_follow_a_plant_through_a_swap_of_names(past):
    def named(first, second):
        values = site_values()
        values["plants"] += [values["plants"][0] | {"name": second, "base_address": 5000}]
        values["plants"][0]["name"] = first
        return values

    past.loaded("08:00", site=named("B", PV))
    past.read("08:00", "B", p=42, q=8, u=224)
    past.read("08:00", PV, p=1, q=-9, u=224)
    past.order("08:10", "B", "q_setpoint", 8, CONFIRMED)
    past.order("08:10", "B", "p_limit", 30, CONFIRMED)
    past.order("08:10", PV, "p_limit", 50, (Kind.ORDER_OVERDUE, {"reason": "down"}))
    past.order("09:59", "B", "srap_slow", 1, CONFIRMED)
    past.loaded("10:00", site=named(PV, "B"), renamed=[["B", PV], [PV, "B"]])
    past.read("10:00", PV, p=42, q=8, u=224)
    past.read("10:00", "B", p=0, q=-9, u=224)
    past.order("10:30", PV, "srap_slow", 0, CONFIRMED)
    recording = past.recording("09:00", "11:00", "12:00")
    assert picked(voltage(recording)["hours"], "paid_mvarh") == [8, 8]
    assert limits(recording)["totals"]["above_mwh"] == 24
    result = forwarding(replace(recording, start_us=at("08:00")), PV)
    assert (result["verdict"], picked(result["plants"], "plant", "confirmed")) == (
        "pass",
        [(PV, 4)],
    )
    (found,) = activations(recording, plant=PV)
    assert (found.subject, found.state, found.reduction.released_us) == (PV, "breach", at("10:30"))
    period = recording.start_us, recording.end_us, recording.now_us
    plotted = history.read(recording.data, PV, PV, None, *period)["signals"]
    alone = history.read_one(recording.data, PV, "q", *period)["signals"]
    assert {mw for _, mw in plotted["p"]} == {42}
    assert {mvar for _, mvar in alone["q"]} == {8}


def test_a_limit_that_returns_with_its_plant_stands_again(past):
    past.read("08:00", PV, p=42)
    past.order("08:10", PV, "p_limit", 30)
    past.loaded("09:00", dropped=[[PV, "p_limit"]])
    past.loaded("10:00", returned=[[PV, "p_limit", 30]])
    result = limits(past.recording("09:00", "11:00", "12:00"))
    assert picked(result["hours"], "above_mwh") == [12]


def test_an_activation_after_one_that_was_dropped_is_no_repeat(past):
    past.order("08:10", PV, "srap_fast", 1)
    past.order("08:20", PV, "srap_fast", 1)
    past.loaded("09:00", dropped=[[PV, "srap_fast"]])
    past.order("10:00", PV, "srap_fast", 1)
    found = activations(past.recording("08:00", "11:00", "12:00"))
    assert [each.order.arrived_us for each in found] == [at("08:10"), at("10:00")]


@pytest.mark.parametrize("end", ["expires", "ordered"])
def test_an_activation_after_test_mode_is_real_though_the_plant_confirms_the_end_late(past, end):
    past.read("08:00", PV, p=40)
    until_us = at("10:00" if end == "expires" else "13:00")
    past.event("09:00", Kind.TEST_MODE_BEGAN, PV, by="Ana", withheld=False, until_us=until_us)
    if end == "ordered":
        past.order("10:00", PV, "test_mode", 0)
    for time, value in (("09:30", 1), ("09:31", 0), ("11:00", 1), ("11:10", 0)):
        past.order(time, PV, "srap_fast", value)
    past.event("12:00", Kind.TEST_MODE_ENDED, PV, reason="expired")
    test, real = activations(past.recording("09:00", "13:00", "14:00"))
    assert (test.nature, real.nature, real.state) == ("test", "real", "breach")


def test_a_test_that_was_left_unfinished_hides_no_later_activation(past):
    def note(time, topic, **details):
        details |= {"test": "t"}
        past.event(time, Kind.NOTE, PV, topic=f"qualification_{topic}", by="Ana", **details)

    past.read("08:00", PV, p=40)
    note("09:00", "began", skip=["test-mode"], subject=PV, began_us=at("09:00"))
    note("10:30", "call")
    for time, value in (("11:30", 1), ("11:31", 0), ("17:00", 1), ("17:10", 0)):
        past.order(time, PV, "srap_fast", value)
    note("20:00", "ended")
    test, real = activations(past.recording("09:00", "21:00", "22:00"))
    assert (test.nature, real.nature, real.state) == ("test", "real", "breach")


@pytest.mark.parametrize(
    ("in_test", "to_unit", "verdict"),
    [(False, [PV], "pass"), (True, [PV], "breach"), (False, [FURNACE], "breach")],
)
def test_only_an_activation_that_reduces_the_plant_excuses_its_minimum(
    past, in_test, to_unit, verdict
):
    group = {"name": "UF", "plants": [PV]}
    site = {"plants": site_values()["plants"], "groups": [group], "profiles": {"x": {"p_min": {}}}}
    past.loaded("08:00", site=site)
    past.read("08:00", PV, p=20)
    past.order("09:00", PV, "p_min", 20)
    if in_test:
        past.event("10:00", Kind.TEST_MODE_BEGAN, PV, by="Ana", withheld=True, until_us=at("12:00"))
    past.order("10:10", "UF", "srap_fast", 1, plants=to_unit)
    past.read("10:10", PV, p=0)
    assert limits(past.recording("10:00", "11:00", "12:00"))["verdict"] == verdict
