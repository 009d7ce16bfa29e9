import pytest

from ccgd.adapters.clock import ClockSettings
from ccgd.adapters.clock.chrony import Reference, Tracking
from ccgd.adapters.clock.judging import judge
from ccgd.adapters.clock.kernel import judge_kernel


def judged(name, is_clock=True, poll_s=16, reach=0xFF, selected=True, fix_problem=None, **settings):
    tracking = Tracking(True, Reference(name, is_clock, poll_s, reach, selected), -0.5, 0.25)
    return judge(tracking, fix_problem, ClockSettings(**settings))


@pytest.mark.parametrize(
    ("refid", "source"),
    [("PPS0", "gps"), ("gps", "gps"), ("PHC0", "ptp"), ("SHM0", "kernel"), ("DCF", "kernel")],
)
def test_a_reference_clock_is_known_by_its_refid(refid, source):
    assert judged(refid)[:3] == (source, 0.75, True)


def test_the_site_says_which_refids_are_receivers():
    assert judged("SHM0", gps_refids=["shm"]).source == "gps"
    assert judged("PPS", gps_refids=["shm", ""]).source == "kernel"


def test_a_server_is_ntp_whatever_the_receiver_does():
    assert judged("192.0.2.1", is_clock=False, fix_problem="no fix").source == "ntp"


@pytest.mark.parametrize(
    ("is_clock", "poll_s", "reach", "locked"),
    [
        (True, 16, 0b11111110, False),
        (True, 4, 0b11111110, True),
        (True, 4, 0b11111100, False),
        (True, 16, 0b00000001, True),
        (False, 64, 0b10000000, True),
        (False, 64, 0, False),
    ],
)
def test_missed_polls_end_the_lock(is_clock, poll_s, reach, locked):
    assert judged("PPS", is_clock, poll_s, reach).locked == locked


def test_a_source_that_chrony_still_names_but_has_dropped_is_lost():
    assert judged("PPS", selected=False)[:3] == ("none", 0.75, False)


def test_the_kernel_gives_a_bound_only_while_synchronised():
    assert judge_kernel(0, 0x2001, 4500)[:3] == ("kernel", 4.5, True)
    for result, status in [(5, 0), (0, 0x40), (-1, 0)]:
        assert judge_kernel(result, status, 0)[:3] == ("none", None, False)
