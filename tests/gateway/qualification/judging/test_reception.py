import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccgd.adapters.vocabulary import INVALID
from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.judging.facts import Clock
from ccgd.gateway.qualification.judging.reception import judge_arrival
from tests.support.qualification import GPS, PLANT, Script, at


def arrival(script, index=0, **more):
    facts = script.facts(**more)
    return judge_arrival(facts, facts.orders[index], PLANT, 5)


def activated(clock=GPS, rehearsal=False, **order):
    script = Script(clock=clock, rehearsal=rehearsal)
    script.order("srap_fast", 1, **order)
    return script


def test_a_confirmation_is_an_upper_bound_and_says_so():
    found = arrival(activated(took_s=0.3))
    assert (found.state, found.reception.source) == ("pass", "confirmation")
    assert "at most 0.3 s (an upper bound) from its arrival" in found.detail.say("en")


def test_a_late_confirmation_proves_no_late_arrival():
    assert arrival(activated(took_s=6)).state == "not_shown"


@pytest.mark.parametrize(
    ("tag_s", "elapsed_s", "told"), [(2, 2.02, "from its time tag"), (-2, 0.02, "tag is later")]
)
def test_time_runs_from_a_tag_unless_it_is_later_than_the_arrival(tag_s, elapsed_s, told):
    found = arrival(activated(tag_s=tag_s))
    assert found.timing.elapsed_s == pytest.approx(elapsed_s)
    assert told in found.detail.say("en")


@pytest.mark.parametrize(("tag_s", "state"), [(4.9, "pass"), (6, "breach"), (3600, "not_shown")])
def test_an_old_tag_counts_while_it_can_be_believed(tag_s, state):
    assert arrival(activated(tag_s=tag_s)).state == state


@pytest.mark.parametrize(
    ("after_s", "state"),
    [(4.997, "pass"), (4.999, "not_shown"), (5.001, "not_shown"), (5.003, "breach")],
)
def test_the_margin_must_exceed_both_clocks_errors(after_s, state):
    script = activated()
    script.recorded("srap_fast", 1, after_s)
    assert arrival(script).state == state


@given(
    st.sampled_from(["gps", "ntp", "ptp", "kernel", "none", "simulated", "unknown"]),
    st.none() | st.floats(0, 30),
    st.booleans(),
)
def test_only_gps_within_its_limit_passes(source, error_ms, at_the_plant):
    clock = Clock(source, error_ms)
    script = activated(GPS if at_the_plant else clock)
    script.recorded("srap_fast", 1, 0.1, clock if at_the_plant else GPS)
    good = source == "gps" and error_ms is not None and error_ms <= 10
    assert arrival(script).state == ("pass" if good else "not_shown")


def test_a_simulated_clock_serves_only_a_rehearsal():
    clock = Clock("simulated", 1)
    assert arrival(activated(clock, rehearsal=True)).state == "pass"
    assert arrival(activated(clock)).state == "not_shown"


def test_a_jump_of_the_clock_spoils_the_time():
    script = activated(took_s=1)
    script.event(Kind.CLOCK_STEPPED, after_s=0.5, step_ms=-900)
    assert arrival(script).state == "not_shown"


def test_a_bastidor_that_is_ahead_of_the_order_has_a_wrong_clock():
    script = activated()
    script.recorded("srap_fast", 1, -0.5)
    found = arrival(script)
    assert found.state == "not_shown"
    assert "a clock is wrong" in found.detail.say("en")


@pytest.mark.parametrize(
    ("fate", "state", "source"),
    [
        ("withheld", "not_shown", "withheld"),
        ("refused", "breach", "refused"),
        ("overdue", "breach", "undelivered"),
    ],
)
def test_orders_that_never_arrive(fate, state, source):
    found = arrival(activated(fate=fate))
    assert (found.state, found.reception.source) == (state, source)


def test_no_record_makes_a_withheld_order_arrive():
    script = activated(fate="withheld")
    script.recorded("srap_fast", 1, 0.1)
    assert arrival(script).state == "not_shown"


def test_a_later_activation_does_not_stand_in_for_one_that_the_record_lacks():
    script = activated()
    script.order("srap_fast", 0)
    script.order("srap_fast", 1)
    script.recorded("srap_fast", 1, 0.1)
    assert arrival(script).reception.source == "unrecorded"
    assert arrival(script, 2).timing.elapsed_s == pytest.approx(0.1)


def test_a_report_of_one_activation_takes_no_line_of_its_neighbours():
    script = Script()
    for value in (1, 0, 1, 0, 1):
        script.order("srap_fast", value)
        script.recorded("srap_fast", value, 0.1)
    whole = script.facts()
    own = [event for event in whole.events if at(3) <= event.time_us < at(5)]
    others = [event for event in whole.of_kind(Kind.ORDER_SENT) if event not in own]
    script.events = own
    assert arrival(script, other_writes=others).timing.elapsed_s == pytest.approx(0.1)
    del script.lines[2]
    assert arrival(script, other_writes=others).reception.source == "unrecorded"


def test_a_plant_reduced_through_its_limit_records_that_limit():
    script = activated(wrote="p_limit", written=0)
    script.recorded("p_limit", 50, 0.01)
    script.recorded("p_limit", 0, 0.2)
    assert arrival(script).timing.elapsed_s == pytest.approx(0.2)


def test_activations_that_share_the_limit_each_find_their_own_line():
    script = Script()
    for signal, value in (("srap_fast", 1), ("srap_fast", 0), ("srap_slow", 1)):
        script.order(signal, value, wrote="p_limit", written=50 - 50 * value)
        script.recorded("p_limit", 50 - 50 * value, 0.2)
    assert arrival(script, 2).timing.elapsed_s == pytest.approx(0.2)


def test_an_echos_tag_counts_only_once_its_clock_is_declared():
    script = activated()
    echo = {"echo": "srap_fast", "reading": 1, "tag_us": at(1.01)}
    script.event(Kind.PLANT_ECHO, PLANT, 0.03, quality=INVALID, **echo)
    assert arrival(script).reception.source == "confirmation"
    script.event(Kind.PLANT_ECHO, PLANT, 0.4, quality=0, **echo)
    assert arrival(script).reception[:2] == ("echo_arrival", at(1.4))
    assert arrival(script, echo_clock=Clock("declared", 1)).reception[:2] == ("echo", at(1.01))
