"""Invariants 1, 2, 4, 6 and 8, with plants that do not simply obey."""

import pytest

from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from tests.simulation.devices import FAST, LIMIT, PREDISPOSITION, Q_SETPOINT, SLOW, SRAD
from tests.simulation.sites import STEPS


def derate(w, limit_mw):
    w.set_limit(w.device, limit_mw)
    w.run_for(6)


@pytest.mark.parametrize(
    ("before_mw", "standing_mw", "released_mw"),
    [(50, None, 50), (10, None, 10), (4, None, 50), (10, 30, 30), (50, 55, 50)],
)
def test_what_a_release_returns_to(world, before_mw, standing_mw, released_mw):
    w = world("logger", target=((0, 5.0),)).start()
    if standing_mw:
        w.tell(LIMIT, standing_mw)
    derate(w, before_mw)
    w.activate()
    assert w.device.held[LIMIT] == min(5, before_mw)
    w.kill()
    w.start().tell(FAST, 0)
    assert w.device.held[LIMIT] == released_mw


def test_a_release_is_written_once_and_a_repeat_not_at_all(world):
    w = world("logger").start()
    w.activate()
    w.tell(FAST, 0)
    derate(w, 10)
    w.tell(FAST, 0)
    w.stop()
    w.start().run_for(20)
    assert w.writes == [(LIMIT, 0), (LIMIT, 50)]
    assert [each.held for each in w.events(ev.OrderConfirmed)][-2:] == [False, True]


def test_a_release_that_the_plant_only_says_it_took_is_an_alarm_and_can_be_repeated(world):
    w = world("logger").start()
    w.activate()
    w.device.habits[LIMIT] = "deaf"
    w.tell(FAST, 0, wait_s=12)
    assert "plant_differs:P0" in w.alarms and w.echo(FAST) == (0, NOT_TOPICAL)
    assert len(w.writes) == 2
    w.device.habits.clear()
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 50 and "plant_differs:P0" not in w.alarms


def test_a_plant_under_its_limit_is_left_so_with_an_alarm(world):
    w = world("logger").start()
    w.tell(LIMIT, 30)
    derate(w, 10)
    assert "plant_differs:P0" in w.alarms and w.echo(LIMIT) == (30, NOT_TOPICAL)
    derate(w, 30)
    assert "plant_differs:P0" not in w.alarms and w.echo(LIMIT) == (30, GOOD)
    assert w.writes == [(LIMIT, 30)]


@pytest.mark.parametrize(("found_mw", "then_mw"), [(0, 30), (10, 10), (50, 30)])
def test_only_a_plant_seen_to_restart_is_raised_to_its_limit(world, found_mw, then_mw):
    w = world("logger").start()
    w.tell(LIMIT, 30)
    w.reach(w.device, False)
    w.run_for(1)
    w.set_limit(w.device, found_mw)
    w.reach(w.device, True)
    w.run_for(1)
    assert w.device.held[LIMIT] == then_mw


def test_repeating_an_order_does_not_restore_the_echo_of_a_plant_that_clamps(world):
    w = world("logger").start()
    w.device.clamp_mw = 15
    w.activate()
    w.run_for(10)
    w.tell(FAST, 1, wait_s=6)
    assert w.echo(FAST)[1] == NOT_TOPICAL and len(w.events(ev.OrderOverdue)) == 1
    assert "order_overdue:P0" in w.alarms
    w.device.clamp_mw = 0
    w.run_for(30)
    assert w.echo(FAST) == (1, GOOD) and "order_overdue:P0" not in w.alarms


def test_a_plant_that_rounds_is_left_in_peace(world):
    w = world("logger").start()
    w.device.rounds = True
    w.tell(LIMIT, 12.3, wait_s=30)
    assert w.writes == [(LIMIT, 12.3)] and w.echo(LIMIT) == (12.3, GOOD)


def test_an_activation_is_tried_every_250_ms_until_its_deadline_and_then_more_slowly(world):
    w = world("ppc").start()
    w.device.habits[FAST] = "reject"
    w.activate()
    w.run_for(4.9)
    in_time = len(w.writes)
    w.run_for(10)
    assert in_time > 20 and 4 <= len(w.writes) - in_time <= 7
    assert len(w.events(ev.OrderFailed)) == 1


def test_a_higher_limit_waits_for_a_failing_activation_and_a_lower_one_does_not(world):
    w = world("fast-only").start()
    w.tell(LIMIT, 20)
    w.device.habits[FAST] = "reject"
    w.activate()
    w.tell(LIMIT, 40)
    assert w.device.held[LIMIT] == 20
    w.tell(LIMIT, 10)
    assert w.device.held[LIMIT] == 10


def test_a_signal_that_goes_unanswered_holds_up_no_other(world):
    w = world("ppc").start()
    w.device.habits = {PREDISPOSITION: "silent", Q_SETPOINT: "silent"}
    w.tell(Q_SETPOINT, 5)
    w.activate()
    assert w.echo(FAST) == (1, GOOD)


def test_steps_never_go_back_up_across_a_restart(world):
    w = world("logger", target=STEPS).start()
    w.activate(SLOW)
    w.run_for(3)
    w.kill()
    w.start().run_for(6)
    assert w.writes == [(LIMIT, 30), (LIMIT, 10)]


def test_a_consigna_past_its_time_sheds_no_load_anew(world):
    w = world("load").start()
    w.tell(SRAD, 1)
    w.stop()
    w.device.held.clear()
    w.offset_us += 3 * 3600 * 10**6
    w.run_for(1)
    w.start().run_for(6)
    assert w.writes == [(SRAD, 1)] and "srad_overrun:UP-A" in w.alarms


def test_a_stop_alarms_what_it_could_not_deliver_and_the_next_run_delivers_it(world):
    w = world("ppc").start()
    w.reach(w.device, False)
    w.activate()
    w.stop(longest_s=1)
    assert "order_overdue:P0" in w.alarms
    w.reach(w.device, True)
    assert w.start().device.held[FAST] == 1


def test_a_fault_of_ours_with_one_plant_is_an_alarm_and_spares_the_others(world, monkeypatch):
    w = world("load", "load").start()
    wanted, seen = demands.wanted, []
    monkeypatch.setattr(demands, "wanted", lambda p, o: wanted(p, o) if p.name == "P1" else 1 / 0)
    monkeypatch.setattr(w.oracle, "effect", seen.append)
    monkeypatch.setattr(w.oracle, "step", lambda: None)
    w.tell(SRAD, 1, wait_s=6)
    assert w.devices[1].held[SRAD] == 1
    assert {"internal_fault", "order_overdue:P0"} <= w.alarms.keys()
    assert [each.delivered for each in seen if isinstance(each, fx.Terminate)] == [False]


def test_a_freeze_is_on_record_and_a_long_one_is_an_alarm(world):
    w = world("ppc").start()
    for seconds, is_alarm in ((1.5, False), (7, True)):
        since = w.now
        w.run_for(seconds)
        w.process.send(m.Thaw(since))
        assert ("gateway_frozen" in w.alarms) is is_alarm
    assert [each.duration_ms for each in w.events(ev.GatewayFrozen)] == [1500, 7000]


def test_a_plants_own_limit_of_zero_is_not_written_back_when_its_link_returns(world):
    w = world("ppc").start()
    w.tell(LIMIT, 35)
    w.set_limit(w.device, 0.0)
    w.run_for(6)
    w.reach(w.device, False)
    w.run_for(1)
    w.set_limit(w.device, 35.0)
    w.reach(w.device, True)
    w.run_for(1)
    assert w.writes == [(LIMIT, 35)] and "plant_differs:P0" not in w.alarms
