"""Time in which no centre could give an order."""

from dataclasses import replace

import pytest

from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.evidence.gaps import without_centres
from tests.support.checks import at, picked
from tests.support.judged import FURNACE, PV, SITE, forwarding, limits, srad, voltage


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


def test_the_hours_with_no_centre_are_named_by_the_check_on_limits(past):
    past.read("08:00", PV, p=30)
    past.centre("09:50", up=False)
    past.centre("10:10", up=True)
    past.order("10:30", PV, "p_limit", 40)
    result = limits(past.recording("09:00", "12:00", "13:00"))
    assert picked(result["gaps"], "hours") == [1]
    assert picked(result["hours"], "verdict", "missing_s") == [("not_shown", 600), ("pass", 0)]
