"""An SRAD unit, judged from the gateway's own record."""

from dataclasses import replace
from itertools import cycle

import pytest

from ccgd.adapters.vocabulary import GOOD, INVALID
from ccgd.gateway.events import Kind
from ccgd.gateway.site.model import Site
from tests.support.checks import at, picked, site_values
from tests.support.judged import FURNACE, PV, UNIT, activations, srad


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


@pytest.mark.parametrize(
    ("started", "good_and_bad", "verdicts"),
    [
        ("09:30", ["09:30:02"], ["not_shown", "pass"]),
        ("09:30", ["09:30:20"], ["breach", "pass"]),
        ("09:30", ["09:30:02", "09:30:04", "09:30:09"], ["breach", "pass"]),
        ("09:59:58", ["10:00:02"], ["not_shown", "not_shown"]),
        ("09:59:58", ["10:00:20"], ["breach", "breach"]),
        ("09:59:56", ["09:59:58", "09:59:59", "10:00:04"], ["breach", "breach"]),
    ],
)
def test_only_the_wait_for_a_first_reading_is_no_shortfall(past, started, good_and_bad, verdicts):
    past.read("08:00", FURNACE, p=-20)
    past.event("09:29", Kind.GATEWAY_STOPPED)
    past.read("09:29", FURNACE, INVALID, p=-20)
    past.event(started, Kind.GATEWAY_STARTED)
    past.centre(started, up=True)
    for time, quality in zip(good_and_bad, cycle([GOOD, INVALID])):
        past.read(time, FURNACE, quality, p=-20)
    whole = past.recording("09:00", "11:00", "12:00")
    halves = replace(whole, end_us=at("10:00")), replace(whole, start_us=at("10:00"))
    assert picked(srad(whole)["hours"], "verdict") == verdicts
    assert [hour["verdict"] for half in halves for hour in srad(half)["hours"]] == verdicts
