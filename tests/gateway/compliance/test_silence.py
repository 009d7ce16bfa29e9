"""What the journal lacks or refused is never taken for compliance."""

from dataclasses import replace

import pytest

from ccgd.gateway.cli.check_inputs import Inputs
from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.audit.finding import Search, activations_of
from tests.support.checks import at, picked, shown
from tests.support.judged import (
    CONFIRMED,
    FURNACE,
    PV,
    SITE,
    UNIT,
    forwarding,
    limits,
    srad,
    voltage,
)


def test_with_no_mode_ordered_the_latest_setpoint_is_judged(past):
    past.read("08:00", PV, p=30, q=0, u=224)
    past.order("09:00", PV, "q_setpoint", 8)
    past.order("10:00", PV, "u_setpoint", 224)
    past.order("11:00", PV, "voltage_mode", 0)
    hours = voltage(past.recording("08:00", "12:00", "13:00"))["hours"]
    assert picked(hours, "state") == ["off", "S2", "S1", "off"]


def test_after_a_damaged_journal_no_order_is_not_the_same_as_none(past):
    past.event("08:00", Kind.JOURNAL_DAMAGED, kept_as="old", reason="torn")
    past.read("08:00", PV, p=30, q=0, u=224)
    assert voltage(past.recording("09:00", "10:00", "11:00"))["verdict"] == "not_shown"


@pytest.mark.parametrize(
    ("check", "owner", "signal"),
    [
        (voltage, PV, "q_setpoint"),
        (limits, PV, "p_limit"),
        (srad, UNIT, "srad"),
        (forwarding, PV, "p_limit"),
    ],
)
def test_a_refused_order_or_a_lost_event_is_no_pass(past, check, owner, signal):
    past.read("08:00", PV, p=30, q=0, u=224)
    past.read("08:00", FURNACE, p=-20)
    past.event("09:30", Kind.JOURNAL_GAP, lost=3, from_us=at("09:10"), to_us=at("09:20"))
    past.refuse("11:30", owner, signal, 1)
    whole = past.recording("09:00", "12:00", "13:00")
    hours = [
        replace(whole, start_us=at(f"{h:02}:00"), end_us=at(f"{h + 1}:00")) for h in (9, 10, 11)
    ]
    lost, quiet, refused = map(check, hours)
    assert (lost["verdict"], refused["verdict"]) == ("not_shown", "not_shown")
    assert quiet["verdict"] in ("pass", "nothing_due")
    assert picked(refused["refused"], "signal", "reason") == [(signal, "no")]


def test_a_refused_limit_may_stand_until_its_centre_sends_another(past):
    past.read("08:00", PV, p=30)
    past.order("08:10", PV, "p_limit", 40)
    past.refuse("08:20", PV, "p_limit", 10)
    past.order("10:30", PV, "p_limit", 45)
    past.refuse("10:40", PV, "p_limit", 10, centre="CECORE")
    recording = past.recording("09:00", "12:00", "13:00")
    assert limits(replace(recording, end_us=at("10:00")))["verdict"] == "not_shown"
    assert limits(replace(recording, start_us=at("11:00")))["verdict"] == "pass"


def test_a_refusal_is_made_good_by_the_same_order_from_the_other_centre(past):
    past.refuse("09:30", PV, "p_limit", 10, centre="CECORE")
    past.order("09:30:01", PV, "p_limit", 10, CONFIRMED)
    assert forwarding(past.recording("09:00", "10:00", "11:00"))["verdict"] == "pass"


@pytest.mark.parametrize("check", [limits, forwarding])
def test_time_with_no_journal_is_no_pass(past, check):
    past.read("08:00", PV, p=30)
    past.order("08:30", PV, "p_limit", 40, CONFIRMED)
    recording = past.recording("06:00", "10:00", "11:00")
    assert check(replace(recording, start_us=at("08:00")))["verdict"] == "pass"
    result = check(recording)
    assert result["verdict"] == "not_shown" and "not_running" in picked(result["notes"], "code")


@pytest.mark.parametrize(("count", "late"), [(2, 0), (8, 6)])
def test_a_later_setpoint_does_not_restart_the_time(past, count, late):
    told = {"centre": "CECOEL", "signal": "q_setpoint", "value": 1}
    for n in range(count + 1):
        past.order(f"09:00:{2 * n:02}", PV, "q_setpoint", 1)
        if n:
            fields = told | {"order": f"o{n}", "successor": f"o{n + 1}"}
            past.event(f"09:00:{2 * n:02}", Kind.ORDER_REPLACED, PV, **fields)
    last = told | {"order": f"o{count + 1}", "elapsed_ms": 10}
    past.event(f"09:00:{2 * count:02}.01", Kind.ORDER_CONFIRMED, PV, **last)
    result = forwarding(past.recording("09:00", "10:00", "11:00"), PV)
    assert (result["totals"]["breaches"], result["verdict"]) == (late, "breach" if late else "pass")


@pytest.mark.parametrize(
    ("since", "order", "verdict"),
    [
        ("09:29:58", "09:30:00.1", "pass"),
        ("09:29:50", "09:30:00.1", "not_shown"),
        ("09:29:50", "09:31", "pass"),
    ],
)
def test_an_order_just_after_a_freeze_may_have_waited(past, since, order, verdict):
    past.event("09:30", Kind.GATEWAY_FROZEN, from_us=at(since), duration_ms=0)
    past.order(order, PV, "p_limit", 10, CONFIRMED)
    assert forwarding(past.recording("09:00", "10:00", "11:00"))["verdict"] == verdict


def test_readings_are_not_held_through_a_long_freeze(past):
    past.read("08:00", PV, p=30)
    past.order("08:10", PV, "p_limit", 40)
    past.event("09:30", Kind.GATEWAY_FROZEN, from_us=at("09:20"), duration_ms=0)
    assert limits(past.recording("09:00", "10:00", "11:00"))["totals"]["missing_s"] == 600


def test_a_period_that_is_not_over_says_so(past):
    past.recording("09:00", "10:00", "11:00")
    inputs = Inputs(SITE.model_copy(update={"data": past.data}), None, "2026-02-10", "2099-01-01")
    assert "period_not_over" in picked(forwarding(inputs.recording(False))["notes"], "code")


@pytest.mark.parametrize(("rise", "later"), [("10:05", ["breach"]), ("09:55", [])])
def test_an_activation_that_stands_into_a_period_is_not_lost_to_it(past, rise, later):
    past.read("08:00", PV, p=0)
    past.order("09:50", PV, "srap_fast", 1)
    past.read(rise, PV, p=40)
    past.read(f"{rise}:30", PV, p=0)
    past.order("10:20", PV, "srap_fast", 0)
    now_us = past.recording("09:00", "11:00", "12:00").now_us
    site = SITE.model_copy(update={"data": past.data})
    periods = (("09:00", "10:00"), ("10:00", "10:30"), ("10:30", "11:00"))
    found = (activations_of(site, Search(*map(at, each)), [PV], now_us) for each in periods)
    assert [[each.state for each in listed] for listed in found] == [["breach"], later, []]


def test_a_schedule_takes_the_place_of_no_limit_that_was_ordered(past):
    past.read("08:00", PV, p=30)
    past.order("09:00", PV, "p_limit", 20)
    past.order("10:00", PV, "p_limit", 50)
    planned = Waveform.of_changes([(at("09:00"), 40), (at("11:00"), 25)])
    record = recorded.power_record(past.recording("09:00", "12:00", "13:00"), PV)
    record = record.with_schedule(Record("", 0, 0, {"p_limit": planned}))
    hours = shown(check_limits(SITE.plants[0], SITE.rules.limits, record))["hours"]
    assert picked(hours, "verdict", "above_mwh") == [("breach", 10), ("pass", 0), ("breach", 5)]


def test_with_the_mode_off_an_hour_that_is_partly_unrecorded_is_not_shown(past):
    past.read("08:00", PV, p=30, q=0, u=220)
    past.event("09:40", Kind.GATEWAY_FROZEN, from_us=at("09:12"), duration_ms=1_680_000.0)
    hours = voltage(past.recording("09:00", "11:00", "12:00"))["hours"]
    assert picked(hours, "state", "verdict") == [("off", "not_shown"), ("off", "nothing_due")]
