from functools import partial

import pytest

from ccgd.gateway.events import Kind
from ccgd.gateway.qualification.judging.facts import Clock
from ccgd.gateway.qualification.judging.steps import current
from ccgd.gateway.qualification.plan import Opening
from tests.support.qualification import BACKUP, MAIN, PLANT, Script, whole_srap_test


def now_due(script):
    step = current(list(script.steps(closed=False).values()))
    return step.key, step.due


def test_a_whole_test_passes():
    script = whole_srap_test(Script())
    assert script.amiss() == {}
    assert len(script.steps()) == 30


def test_a_test_in_which_nothing_happened_shows_nothing():
    assert set(Script().amiss().values()) == {"not_shown"}


def test_a_call_is_never_assumed():
    script = whole_srap_test(Script(), without=["call_normalisation"])
    assert script.amiss() == {"call_normalisation": "not_shown"}


def test_a_call_comes_due_with_its_signal_and_goes_before_other_steps():
    script = Script()
    assert now_due(script) == ("test_mode", False)
    script.test_mode()
    assert now_due(script) == ("call_ready", True)
    script.call("call_ready")
    assert now_due(script) == ("role_main", False)
    script.order("srap_predisposition", 1)
    assert now_due(script) == ("call_predisposition", True)


def test_the_operators_word_can_fail_a_step():
    script = whole_srap_test(Script(), without=["call_roles"])
    script.call("call_roles", problem=True, remark="sigue en 1")
    assert script.amiss() == {"call_roles": "breach"}
    assert "sigue en 1" in script.steps()["call_roles"].detail.say("es")


def test_a_wrong_following_signal_fails_its_combination():
    script = Script()
    script.claim(BACKUP, True, following=MAIN)
    assert script.steps()["role_backup"].state == "breach"


def test_a_repeat_does_not_wipe_out_a_lost_activation():
    script = Script()
    script.order("srap_fast", 1, fate="overdue")
    script.order("srap_fast", 0)
    assert whole_srap_test(script).amiss() == {"fast_main": "breach"}


def test_an_order_from_the_centre_without_the_role_may_be_sent_again():
    script = Script()
    script.order("srap_fast", 1, BACKUP, fate="refused")
    assert script.steps()["fast_backup"].state == "breach"
    assert whole_srap_test(script).amiss() == {}


def test_a_withheld_activation_is_not_shown_and_the_engineer_is_not_told_to_say_it_arrived():
    script = whole_srap_test(Script(), without=["call_fast_main"], fate="withheld")
    assert script.amiss()["fast_main"] == "not_shown"
    assert "not shown to have reached" in script.steps(False)["call_fast_main"].prompt.say("en")


def test_without_gps_no_activation_passes():
    amiss = whole_srap_test(Script(clock=Clock("ntp", 0.1))).amiss()
    assert amiss.pop("clock") == "breach"
    assert list(amiss.values()) == ["not_shown"] * 6


def test_links_must_all_work_at_once():
    script = Script(opening=Opening(centres_up=(MAIN,), plants_up=(PLANT,)))
    script.event(Kind.PLANT_LINK, PLANT, up=False)
    script.event(Kind.CENTRE_LINK, centre=BACKUP, up=True)
    assert script.steps()["links"].state == "breach"
    script.event(Kind.PLANT_LINK, PLANT, up=True)
    assert script.steps()["links"].state == "pass"


def test_test_mode_does_not_end_while_an_activation_stands():
    script = whole_srap_test(Script(), without=["call_end"])
    assert now_due(script) == ("call_end", True)
    script.order("srap_slow", 1)
    assert now_due(script) == ("call_end", False)


def test_parts_left_out_are_not_judged():
    steps = Script(skip=("roles", "backup")).steps()
    skipped = [key for key, step in steps.items() if step.state == "skipped"]
    assert skipped[:3] == ["roles", "fast_backup", "call_fast_backup"]


@pytest.mark.parametrize(
    ("before_mw", "falls_s", "state"),
    [(40, 3, "pass"), (40, 8, "breach"), (0.2, 3, "not_shown"), (None, 3, "not_shown")],
)
def test_the_real_reduction_needs_a_plant_that_was_producing(before_mw, falls_s, state):
    script = whole_srap_test(Script(real_reduction=True))
    script.order("srap_fast", 1, BACKUP)
    script.measure("p", [(0, before_mw), (script.now_s + falls_s, 0)])
    script.wait(30)
    assert script.steps(closed=False)["real_reduction"].state == "waiting"
    script.order("srap_fast", 0, BACKUP)
    assert script.steps(closed=False)["real_reduction"].state == state


def srad_test(second_load):
    loads = ["FURNACE-1", "FURNACE-2"]
    script = Script("srad", "UP-ACERO")
    script.measure("p", [(0, -9)], loads[0])
    script.measure("p", second_load, loads[1])
    for load in loads:
        script.test_mode(plant=load, withheld=True)
    script.call("call_ready")
    for value in (1, 0):
        script.order("srad", value, fate="withheld", plants=loads)
        script.call(f"acknowledgement_{value}")
    script.call("call_end")
    for load in loads:
        script.test_mode(on=False, plant=load)
    return script


@pytest.mark.parametrize(
    ("readings", "amiss"),
    [
        ([(0, -7)], {}),
        ([(0, None)], {"telemetry_2": "breach"}),
        ([(0, -7), (4, None), (5, -7)], {"telemetry_2": "breach"}),
    ],
)
def test_srad_needs_good_telemetry_from_each_physical_unit(readings, amiss):
    script = srad_test(readings)
    assert script.amiss() == amiss
    assert script.steps()["delivery_1"].state == "skipped"


def test_a_test_does_not_pass_while_the_plant_is_predisposed():
    script = whole_srap_test(Script(), stays_predisposed=True)
    assert script.steps(closed=False)["left_free"].state == "waiting"
    assert script.amiss() == {"left_free": "not_shown"}
    script.order("srap_predisposition", 0)
    assert script.amiss() == {}


@pytest.mark.parametrize("lapse_first", [True, False])
def test_a_claim_that_lapses_is_no_wrong_following(lapse_first):
    script = Script()
    script.claim(MAIN, 1, MAIN)
    lapse = partial(script.event, Kind.ROLE_CHANGED, following=BACKUP, position=2, lapsed=MAIN)
    claim = partial(script.claim, BACKUP, 1, BACKUP)
    for happen in (lapse, claim) if lapse_first else (claim, lapse):
        happen()
    assert "breach" not in script.amiss().values()
    assert script.steps()["role_backup"].state == "pass"
