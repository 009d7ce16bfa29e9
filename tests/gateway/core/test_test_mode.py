from dataclasses import replace

import pytest

from ccgd.adapters.vocabulary import GOOD, SUBSTITUTED
from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from tests.simulation.devices import FAST, SRAD, TEST


def test_a_test_that_is_withheld_writes_nothing_before_during_or_after(world):
    w = world("logger").start()
    w.test(minutes=0.1)
    w.activate()
    assert w.echo(FAST) == (1, SUBSTITUTED)
    w.tell(FAST, 0, wait_s=10)
    assert not w.writes and w.echo(FAST) == (0, GOOD) and "test_mode:P0" not in w.alarms


def test_a_consigna_withheld_from_one_load_is_echoed_as_substituted(world):
    w = world("load", "load").start()
    w.test()
    w.tell(SRAD, 1)
    assert w.echo(SRAD) == (1, SUBSTITUTED) and not w.writes


@pytest.mark.parametrize("profile", ["testable", "blind-testable"])
@pytest.mark.parametrize("habit", ["reject", "silent"])
def test_a_test_that_never_began_is_in_no_activations_way(world, profile, habit):
    w = world(profile).start()
    w.device.habits[TEST] = habit
    w.test(wait_s=6)
    w.activate()
    assert w.echo(FAST) == (1, GOOD) and not w.events(ev.TestModeBegan)
    assert ((TEST, 0) in w.writes) is (habit == "silent")


def test_a_plant_that_took_test_mode_without_saying_so_is_taken_out_of_it(world):
    w = world("blind-testable").start()
    w.device.habits[TEST] = "mute"
    w.test(wait_s=6)
    assert "test_mode:P0" in w.alarms
    w.device.habits.clear()
    w.stop()
    w.start().run_for(6)
    assert not w.device.held[TEST] and "test_mode:P0" not in w.alarms


@pytest.mark.parametrize("profile", ["testable", "blind-testable"])
@pytest.mark.parametrize("way", ["restore", "damage", "empty"])
def test_it_does_not_outlive_the_record(world, profile, way):
    w = world(profile).start()
    w.run_for(1)
    w.backups.append(w.disk.durable)
    w.test()
    w.kill()
    w.lose_record(way)
    w.run_for(1)
    assert w.writes == [(TEST, 1), (TEST, 0)]
    assert ("test_mode_found:P0" in w.alarms) is (profile == "testable")


def test_a_plant_in_test_mode_cannot_leave_the_site(world):
    w = world("testable", "ppc").start()
    w.test()
    without = replace(w.layout, plants=w.layout.plants[1:])
    assert not w.reload(without) and not w.reload(w.edited(profile="ppc"))
    w.process.send(m.EndTest("P0", "Shift", False, "person"))
    w.run_for(1)
    assert w.reload(without)


def test_extending_it_writes_nothing_and_a_step_of_the_clock_does_not_end_it(world):
    w = world("testable").start()
    w.test(minutes=1)
    w.test(minutes=2)
    w.step_clock(86_400)
    w.run_for(110)
    assert w.writes == [(TEST, 1)] and "test_mode_expiring:P0" in w.alarms
    w.run_for(11)
    assert w.writes == [(TEST, 1), (TEST, 0)]


@pytest.mark.parametrize("habit", ["reject", "silent", "deaf"])
@pytest.mark.parametrize("lost_s", [0, 60])
def test_a_test_that_the_plant_does_not_keep_ends_and_bars_no_activation(world, habit, lost_s):
    w = world("testable").start()
    w.test(wait_s=4.8)
    w.device.habits[TEST], w.device.held[TEST] = habit, 0.0
    w.run_for(0.3 + lost_s)
    assert ("test_mode:P0" in w.alarms) is not bool(lost_s) or habit == "silent"
    w.activate()
    w.run_for(4.5)
    assert w.device.held[FAST] == 1 and "order_forgotten:P0" in w.alarms


def test_a_test_that_the_plant_loses_once_goes_on(world):
    w = world("testable").start()
    w.test()
    w.device.held[TEST] = 0.0
    w.run_for(6)
    w.activate()
    assert w.device.held[FAST] == 1 and w.device.power_mw() and "test_mode:P0" in w.alarms
