"""Invariants 7 and 9, the role, and the alarms that watch a plant's response."""

import pytest

from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from ccgd.reason import Verbatim
from ccgd.signals import Signal
from tests.simulation.devices import FAST, LIMIT, PREDISPOSITION, Q_SETPOINT, SRAD


def measure(w, **values):
    vars(w.device).update(values)
    w.device.link.measure()


def test_a_wrong_clock_costs_no_reduction_and_a_refused_release_is_an_alarm(world):
    w = world("ppc", "load").start()
    for signal, plant in ((PREDISPOSITION, 0), (FAST, 0), (SRAD, 1)):
        w.tell(signal, 1, plant, stale=True)
    w.tell(FAST, 0, stale=True)
    assert w.device.held[FAST] == w.devices[1].held[SRAD] == 1
    assert all(each.flag_causes[0]["code"] == "tag_old" for each in w.events(ev.OrderReceived))
    assert "time_tag_refused:P0" in w.alarms and w.events(ev.OrderRefused)[0].tag_us


def test_time_tags_are_marked_only_while_the_clock_is_unlocked(world):
    w = world("ppc").start()
    for locked, limit_mw in ((False, 10), (True, 20)):
        w.process.send(m.ClockRead("ntp", None, locked, Verbatim("")))
        w.tell(LIMIT, limit_mw)
        assert w.oracle.echo(w.layout.plants[0], LIMIT).time_invalid is not locked


@pytest.mark.parametrize("u_kv", [0, 127, 2200])
def test_the_droop_law_holds_still_on_a_senseless_voltage(world, u_kv):
    w = world("droop").start()
    w.tell(Signal.U_SETPOINT, 220)
    w.tell(Signal.VOLTAGE_MODE, 1)
    measure(w, u_kv=u_kv)
    w.run_for(15)
    assert w.device.held[Q_SETPOINT] == 0 and "voltage_holding:P0" in w.alarms
    assert ("measurement_implausible:P0" in w.alarms) is (u_kv == 2200)
    w.tell(Signal.U_SETPOINT, 221, wait_s=6)
    assert "no good measurements" in w.alarms["order_overdue:P0"].message


def test_a_centre_with_no_connection_loses_its_claim_but_not_by_reconnecting(world):
    w = world("ppc").start()
    w.claim(0, 1.0)
    w.claim(1, 1.0)
    w.connect(0, False)
    w.run_for(3)
    w.connect(0, True)
    w.run_for(20)
    assert w.oracle.truth.holder == 0
    w.connect(0, False)
    w.tell(LIMIT, 20, centre=1)
    w.connect(0, True)
    assert w.device.held[LIMIT] == 20 and "role_moved" in w.alarms
    assert w.oracle.truth.holder == 1


def test_a_link_that_flaps_for_an_hour_makes_few_events(world):
    w = world("ppc").start()
    w.tell(PREDISPOSITION, 1)
    for turn in range(1200):
        w.reach(w.device, bool(turn % 2))
        w.run_for(3)
    assert len(w.disk.events) < 300 and "plant_link:P0" in w.alarms
    w.run_for(100)
    assert w.events(ev.PlantLink)[-1].up and "plant_link:P0" not in w.alarms


def test_a_centre_that_repeats_a_refused_order_is_counted_past_a_limit(world):
    w = world("ppc").start()
    for _ in range(500):
        w.tell(LIMIT, -1, wait_s=0)
    w.run_for(61)
    w.tell(LIMIT, -1)
    refusals = w.events(ev.OrderRefused)
    assert (len(refusals), refusals[-1].unrecorded) == (101, 400)


def test_a_plant_that_does_not_reduce_is_an_alarm_until_it_does(world):
    w = world("ppc").start()
    measure(w, p_error_mw=-40.0)
    w.activate()
    w.run_for(3)
    assert "40.00 MW" in w.alarms["srap_off_course:P0"].message
    measure(w, p_error_mw=-0.4)
    w.run_for(1)
    assert "srap_off_course:P0" not in w.alarms


def test_a_unit_is_watched_for_its_availability_and_its_response(world):
    w = world("load").start()
    measure(w, p_error_mw=-4.0)
    w.run_for(62)
    assert "srad_shortfall:UP-A" in w.alarms
    measure(w, p_error_mw=-15.0)
    w.run_for(1)
    assert "srad_shortfall:UP-A" not in w.alarms
    w.tell(SRAD, 1, wait_s=400)
    assert "srad_off_course:UP-A" in w.alarms
    measure(w, p_error_mw=-3.0)
    w.run_for(1)
    assert not w.alarms.keys() & {"srad_off_course:UP-A", "srad_shortfall:UP-A"}


def test_an_hour_heading_for_s2_is_an_alarm(world):
    w = world("ppc").start()
    w.device.habits[Q_SETPOINT] = "reject"
    w.tell(Q_SETPOINT, 8)
    w.tell(Signal.VOLTAGE_MODE, 2, wait_s=700)
    assert "8.00 are required" in w.alarms["voltage_s2:P0"].message
    w.device.habits.clear()
    w.run_for(10)
    assert "voltage_s2:P0" not in w.alarms
