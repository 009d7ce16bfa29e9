import pytest

from ccgd.adapters.clock import ClockSettings
from ccgd.adapters.clock.chrony import Reference, Tracking
from ccgd.adapters.clock.claims import judge
from ccgd.adapters.clock.kernel import judge_kernel

SENTENCES = Reference("NMEA", True, 4, 0xFF, False, offset_ms=120)


def judged(name, is_clock=True, poll_s=16, reach=0xFF, selected=True, fix_problem=None, **settings):
    reference = Reference(name, is_clock, poll_s, reach, selected)
    tracking = Tracking(True, reference, -0.5, 0.25, (SENTENCES,))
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


@pytest.mark.parametrize(
    ("other", "source"),
    [
        (SENTENCES, "gps"),
        (Reference("192.0.2.1", False, 64, 1, False, stratum=3), "gps"),
        (SENTENCES._replace(reach=0), "none"),
        (SENTENCES._replace(offset_ms=-1120), "none"),
        (SENTENCES._replace(name="PPS1"), "none"),
    ],
)
def test_pulses_need_a_source_that_agrees_on_the_second(other, source):
    tracking = Tracking(True, Reference("PPS", True, 4, 0xFF, True), 0, 0.25, (other,))
    assert judge(tracking, None, ClockSettings()).source == source


@pytest.mark.parametrize("server", ["192.0.2.300", "192.0.2.0/24", "gps:123", ""])
def test_a_gps_server_is_an_address_or_a_name(server):
    with pytest.raises(ValueError, match="neither an IP address nor a host name"):
        ClockSettings(gps_servers=[server])


def test_the_kernel_gives_a_bound_only_while_synchronised():
    assert judge_kernel(0, 0x2001, 4500)[:3] == ("kernel", 4.5, True)
    assert judge_kernel(0, 0x2001, 16_000_000).error_ms is None
    for result, status in [(5, 0), (0, 0x40), (-1, 0)]:
        assert judge_kernel(result, status, 0)[:3] == ("none", None, False)
