"""What the journal lacks, refused or renamed is never taken for compliance."""

from dataclasses import replace

import pytest

from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.cli.check_inputs import Inputs
from ccgd.gateway.compliance import recorded
from ccgd.gateway.compliance.forwarding import check_recorded_forwarding
from ccgd.gateway.compliance.limits import check_limits
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.srad import check_srad
from ccgd.gateway.compliance.voltage import check_voltage
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.audit.finding import (
    Search,
    activation_events,
    activations_of,
    find_activations,
)
from ccgd.gateway.qualification.evidence.gaps import without_centres
from ccgd.gateway.site.model import Site
from tests.support.checks import at, picked, shown, site_values, site_with
from tests.support.past import Past

SITE = site_with()
PV, FURNACE, UNIT = "PV-ALMANSA", "FURNACE-1", "UP-ACERO"
CONFIRMED = Kind.ORDER_CONFIRMED, {"elapsed_ms": 20}


@pytest.fixture
def past(tmp_path, monkeypatch):
    return Past(tmp_path, monkeypatch)


def voltage(recording, site=SITE):
    record = recorded.voltage_record(recording, site.plants[0])
    return shown(check_voltage(site, site.plants[0], record))


def limits(recording):
    return shown(
        check_limits(SITE.plants[0], SITE.rules.limits, recorded.power_record(recording, PV))
    )


def srad(recording, site=SITE):
    (unit,) = site.programming_units
    return shown(check_srad(unit, site.rules.srad, recorded.srad_record(recording, site, unit)))


def forwarding(recording, plant=None):
    return shown(check_recorded_forwarding(SITE, recording, plant))


def activations(recording, site=SITE, plant=None):
    site = site.model_copy(update={"data": recording.data})
    return find_activations(
        site, list(activation_events(site, Search(plant=plant))), recording.now_us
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


def two_loads(**srad):
    values = site_values(srad=srad)
    values["plants"].append(values["plants"][1] | {"name": "FURNACE-2", "base_address": 5000})
    values["programming_units"][0]["plants"] = [FURNACE, "FURNACE-2"]
    return Site.model_validate(values)


@pytest.mark.parametrize(
    ("story", "verdict"),
    [
        ("shed", "pass"),
        ("ignored", "breach"),
        ("released early", "nothing_due"),
        ("outside the service", "nothing_due"),
        ("one load unseen", "not_shown"),
        ("generation falls", "breach"),
        ("stale tag", "not_shown"),
        ("outlasts test mode", "breach"),
    ],
)
def test_the_check_and_the_list_of_activations_give_one_verdict(past, story, verdict):
    terms = {
        "outside the service": {"from": "2026-03-01"},
        "generation falls": {"associated": [PV]},
    }
    site = two_loads(**terms.get(story, {}))
    past.read("08:00", PV, p=10)
    for load in (FURNACE, "FURNACE-2"):
        past.read("08:00", load, p=-14)
        if story == "outlasts test mode":
            past.event("09:00", Kind.TEST_MODE_BEGAN, load, by="Ana", withheld=True)
    past.order(
        "10:00", UNIT, "srad", 1, **({"tag_us": at("09:00")} if story == "stale tag" else {})
    )
    if story in ("shed", "generation falls", "stale tag"):
        past.read("10:05", FURNACE, p=0)
        past.read("10:05", PV, p=5)
    if story == "one load unseen":
        past.read("10:05", FURNACE, INVALID, p=-14)
    if story == "outlasts test mode":
        past.event("10:20", Kind.TEST_MODE_ENDED, FURNACE, reason="expired")
        past.event("10:20", Kind.TEST_MODE_ENDED, "FURNACE-2", reason="expired")
    past.order("10:05" if story == "released early" else "11:30", UNIT, "srad", 0)
    recording = past.recording("09:00", "13:00", "14:00")
    (row,), (listed,) = srad(recording, site)["activations"], activations(recording, site)
    assert (row["verdict"], listed.state, listed.nature) == (verdict, verdict, "real")
    assert row["response_s"] == listed.reduction.response_s
    assert listed.detail.say("es") and listed.consequence.say("es")


def test_a_consigna_in_test_mode_is_no_activation_and_excuses_no_hour(past):
    past.read("08:00", FURNACE, p=-5)
    past.event("09:00", Kind.TEST_MODE_BEGAN, FURNACE, by="Ana", withheld=True)
    past.order("10:00", UNIT, "srad", 1)
    past.order("10:40", UNIT, "srad", 0)
    past.event("10:50", Kind.TEST_MODE_ENDED, FURNACE, reason="ended")
    recording = past.recording("10:00", "12:00", "14:00")
    result = srad(recording)
    assert (result["activations"], picked(result["hours"], "state")) == ([], ["short"] * 2)
    assert "test_consignas" in picked(result["notes"], "code")
    assert [each.nature for each in activations(recording)] == ["test"]


def test_a_period_that_is_not_over_says_so(past):
    past.recording("09:00", "10:00", "11:00")
    inputs = Inputs(SITE.model_copy(update={"data": past.data}), None, "2026-02-10", "2099-01-01")
    assert "period_not_over" in picked(forwarding(inputs.recording(False))["notes"], "code")


def test_a_consigna_that_was_never_ended_hides_no_later_one(past):
    past.read("08:00", FURNACE, p=-20)
    past.order("09:00", UNIT, "srad", 1)
    past.read("09:05", FURNACE, p=-1)
    past.order("09:30", UNIT, "srad", 1)
    past.read("11:00", FURNACE, p=-20)
    past.order("15:00", UNIT, "srad", 1, tag_us=at("14:59:59"))
    recording = past.recording("09:00", "18:00", "19:00")
    rows = srad(recording)["activations"]
    assert picked(rows, "verdict", "released") == [("pass", None), ("breach", None)]
    assert [each.state for each in activations(recording)] == ["pass", "breach"]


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


@pytest.mark.parametrize("check", [limits, forwarding, voltage, srad])
def test_time_with_no_centre_is_no_pass(past, check):
    past.read("08:00", PV, p=30, q=0, u=224)
    past.read("08:00", FURNACE, p=-20)
    past.centre("10:10", up=False)
    past.centre("10:20", up=True)
    recording = past.recording("09:00", "11:00", "12:00")
    assert check(replace(recording, end_us=at("10:00")))["verdict"] in ("pass", "nothing_due")
    result = check(recording)
    assert result["verdict"] == "not_shown" and "no_centre" in picked(result["notes"], "code")


@pytest.mark.parametrize("check", [limits, forwarding, voltage, srad])
def test_a_reconnection_is_told_and_spoils_no_verdict(past, check):
    past.read("08:00", PV, p=30, q=0, u=224)
    past.read("08:00", FURNACE, p=-20)
    for left, came in (("09:10", "09:10:02"), ("09:30", "09:30:59"), ("10:59:50", "11:00:50")):
        past.centre(left, up=False)
        past.centre(came, up=True)
    recording = past.recording("09:00", "11:00", "12:00")
    result = check(replace(recording, end_us=at("10:00")))
    assert result["verdict"] in ("pass", "nothing_due")
    assert "reconnections" in picked(result["notes"], "code")
    # The edge of a period makes no absence shorter.
    assert check(recording)["verdict"] == "not_shown"


@pytest.mark.parametrize(
    ("left", "came", "cause"),
    [
        ("09:00", "09:00:04", "reconnection"),
        ("09:00", "09:00:05", "no_centre_briefly"),
        ("09:00", "09:01", "no_centre"),
        ("09:59:30", None, "reconnection"),
        ("09:59", None, "no_centre"),
    ],
)
def test_what_an_absence_can_hide_depends_on_its_length(past, left, came, cause):
    past.centre(left, up=False)
    if came:
        past.centre(came, up=True)
    gaps = without_centres(past.recording("08:00", "10:00", "10:00"), SITE.rules.srap)
    assert [gap.cause for gap in gaps] == [cause]


@pytest.mark.parametrize(("kept", "since"), [([["CECOEL", "MAIN"]], "09:30"), (None, "09:00")])
def test_a_centre_that_was_renamed_or_removed_does_not_stay_connected(past, kept, since):
    past.loaded("09:00", site={"centres": [{"name": "MAIN"}]}, centres=kept)
    past.event("09:30:10", Kind.CENTRE_LINK, centre="MAIN", up=False, since_us=at("09:30"))
    (absence,) = past.recording("08:00", "10:00", "11:00").absences
    assert absence.span == (at(since), at("10:00"))


@pytest.mark.parametrize(
    ("late_s", "shed", "verdict"),
    [(0, "09:12:32", "breach"), (3, "09:12:32", "not_shown"), (3, "09:12:36", "breach")],
)
def test_srad_allows_for_the_delay_of_an_overload(past, late_s, shed, verdict):
    past.loaded("08:00")
    past.read("08:00", FURNACE, p=-30)
    past.order("09:00", UNIT, "srad", 1, plants=[FURNACE])
    told = {"message": "late", "cause": {"code": "telemetry_late", "late_s": late_s}}
    past.event("09:05", Kind.ALARM_RAISED, alarm="overload", code="overload", **told)
    past.read(shed, FURNACE, p=-5)
    past.order("09:45", UNIT, "srad", 0, plants=[FURNACE])
    recording = past.recording("09:00", "10:00", "11:00")
    assert picked(srad(recording)["activations"], "verdict") == [verdict]
    assert [each.state for each in activations(recording)] == [verdict]


def test_the_hours_with_no_centre_are_named_by_the_check_on_limits(past):
    past.read("08:00", PV, p=30)
    past.centre("09:50", up=False)
    past.centre("10:10", up=True)
    past.order("10:30", PV, "p_limit", 40)
    result = limits(past.recording("09:00", "12:00", "13:00"))
    assert picked(result["gaps"], "hours") == [1]
    assert picked(result["hours"], "verdict", "missing_s") == [("not_shown", 600), ("pass", 0)]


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


@pytest.mark.parametrize(("from_", "verdict"), [("10:29:57", "pass"), ("10:29:40", "not_shown")])
def test_a_freeze_counts_alike_in_the_check_and_in_the_list_of_activations(past, from_, verdict):
    past.read("08:00", FURNACE, p=-20)
    past.order("10:00", UNIT, "srad", 1)
    past.read("10:05", FURNACE, p=-1)
    past.event("10:30", Kind.GATEWAY_FROZEN, from_us=at(from_), duration_ms=0)
    past.order("11:00", UNIT, "srad", 0)
    recording = past.recording("10:00", "12:00", "13:00")
    (checked,), (listed,) = srad(recording)["activations"], activations(recording)
    assert checked["verdict"] == listed.state == verdict
