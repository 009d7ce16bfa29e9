"""Invariant 3: every way of losing the record."""

import pytest

from ccgd.adapters.vocabulary import GOOD, INVALID, NOT_TOPICAL
from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from ccgd.gateway.events import Resolution
from tests.simulation.devices import FAST, LIMIT, PREDISPOSITION, SLOW, SRAD

WAYS = ["stalled", "full", "restore", "damage", "empty"]


def lose_an_activation(w, way):
    w.start().run_for(0.1)
    w.backups.append(w.disk.durable)
    w.disk.state = way if way in ("stalled", "full") else "sound"
    w.activate()
    w.kill()
    w.disk.state = "sound"
    w.start() if way in ("stalled", "full") else w.lose_record(way)
    return w


@pytest.mark.parametrize("profile", ["logger", "blind-logger"])
@pytest.mark.parametrize("way", WAYS)
def test_a_plant_found_reduced_counts_as_activated_until_its_release(world, way, profile):
    w = lose_an_activation(world(profile), way)
    w.tell(LIMIT, 45)
    w.stop()
    w.start().run_for(6)
    assert w.device.held[LIMIT] == 0 and w.echo(FAST)[1] == INVALID
    assert "plant_in_doubt:P0" in w.alarms
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 45 and "plant_in_doubt:P0" not in w.alarms


@pytest.mark.parametrize("way", WAYS)
def test_an_activation_found_on_is_echoed_and_kept_on(world, way):
    w = lose_an_activation(world("ppc"), way)
    assert w.echo(FAST) == (1, GOOD)
    w.device.held[FAST] = 0
    w.run_for(6)
    assert w.device.held[FAST] == 1


@pytest.mark.parametrize(
    ("resolution", "limit_mw", "after_a_limit_mw"),
    [(Resolution.STANDS, 0, 0), (Resolution.RELEASE, 50, 45), (Resolution.LEAVE, 0, 45)],
)
def test_a_person_resolves_it(world, resolution, limit_mw, after_a_limit_mw):
    w = lose_an_activation(world("logger"), "damage")
    w.resolve(w.layout.plants[0], resolution)
    w.run_for(0.1)
    w.kill()
    w.start()
    assert w.device.held[LIMIT] == limit_mw and "plant_in_doubt:P0" not in w.alarms
    w.tell(LIMIT, 45)
    assert w.device.held[LIMIT] == after_a_limit_mw
    assert w.events(ev.DoubtResolved)[0].by == "Shift"


def test_a_person_cannot_release_what_the_operator_is_known_to_have_ordered(world):
    w = lose_an_activation(world("ppc"), "damage")
    w.tell(SLOW, 1)
    w.resolve(w.layout.plants[0], Resolution.RELEASE)
    w.run_for(0.1)
    assert (w.device.held[FAST], w.device.held[SLOW]) == (0, 1)
    with pytest.raises(InputError, match="nothing is in doubt"):
        w.process.send(m.Resolve("P0", "Shift", Resolution.RELEASE))


@pytest.mark.parametrize("resolution", list(Resolution))
def test_a_backup_brings_back_no_order_that_the_plant_does_not_hold(world, resolution):
    w = world("ppc", "logger").start()
    w.activate()
    w.tell(LIMIT, 20, plant=1, wait_s=1)
    w.backups.append(w.disk.durable)
    w.tell(FAST, 0)
    w.kill()
    w.lose_record("restore")
    w.run_for(6)
    assert w.device.held[FAST] == 0 and "plant_in_doubt:P0" in w.alarms
    assert w.echo(LIMIT, plant=1) == (20, GOOD) and "plant_in_doubt:P1" not in w.alarms
    w.resolve(w.layout.plants[0], resolution)
    w.run_for(1)
    assert w.echo(FAST) == (resolution is Resolution.STANDS, GOOD)
    assert w.device.held[FAST] == (resolution is Resolution.STANDS)


@pytest.mark.parametrize(("state", "released"), [("sound", True), ("full", False)])
def test_a_release_left_undelivered_goes_only_if_nothing_can_have_followed(world, state, released):
    w = world("ppc").start()
    w.activate()
    w.reach(w.device, False)
    w.tell(FAST, 0, wait_s=1)
    w.disk.state = state
    w.tell(LIMIT, 20)
    w.kill()
    w.disk.state = "sound"
    w.reach(w.device, True)
    w.start().run_for(6)
    assert (w.device.held[FAST] == 0) is released
    assert ("plant_in_doubt:P0" in w.alarms) is not released


def test_a_plants_own_limit_is_not_taken_for_an_activation(world):
    w = world("logger").start()
    w.set_limit(w.device, 0.0)
    w.run_for(6)
    w.kill()
    w.start().tell(LIMIT, 45)
    assert w.device.held[LIMIT] == 45 and "unclean_stop" in w.alarms


def test_a_new_plants_limit_of_zero_is_an_alarm_and_bars_nothing(world):
    w = world("logger", target=((0, 5.0),))
    w.set_limit(w.device, 0.0)
    assert "plant_differs:P0" in w.start().alarms
    w.activate()
    assert w.device.held[LIMIT] == 5 and "plant_differs:P0" not in w.alarms


def test_after_a_loss_either_centre_can_reduce_and_only_the_first_release(world):
    w = world("ppc", "load").start()
    w.claim(1, 1.0)
    w.tell(PREDISPOSITION, 1)
    w.kill()
    w.lose_record("damage")
    w.tell(FAST, 1, centre=1)
    w.tell(SRAD, 1, plant=1, centre=1)
    w.tell(FAST, 0, centre=1)
    assert w.device.held[FAST] == w.devices[1].held[SRAD] == 1
    assert "activation_flagged:P0" in w.alarms


def test_a_release_on_its_own_point_does_not_wait_for_a_limit_that_is_in_doubt(world):
    w = world("blind-fast-only")
    w.start().run_for(0.1)
    w.tell(LIMIT, 40)
    w.activate()
    w.kill()
    w.start().run_for(6)
    w.tell(LIMIT, 45)
    w.tell(FAST, 0)
    w.run_for(6)
    assert (w.device.held[FAST], w.device.held[LIMIT]) == (0, 45)
    assert "plant_in_doubt:P0" not in w.alarms


def restore_from_now(w, then):
    """A backup is made, `then` happens, and the backup is restored."""
    w.run_for(1)
    w.backups.append(w.disk.durable)
    then()
    w.kill()
    w.lose_record("restore")
    w.run_for(1)


def test_an_old_activation_that_cannot_be_read_still_holds_back_a_higher_limit(world):
    w = world("blind-logger").start()
    w.activate()
    restore_from_now(w, lambda: None)
    w.tell(LIMIT, 45)
    assert w.device.held[LIMIT] == 0 and "plant_in_doubt:P0" in w.alarms
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 45 and "plant_in_doubt:P0" not in w.alarms


@pytest.mark.parametrize("profile", ["logger", "blind-logger", "ppc"])
def test_a_release_that_waits_for_the_disk_while_the_plant_is_read_ends_the_doubt(world, profile):
    w = world(profile).start()
    w.activate()
    w.kill()
    w.reach(w.device, False)
    w.lose_record("damage")
    w.disk.state = "stalled"
    w.reach(w.device, True)
    w.tell(FAST, 0, wait_s=1)
    assert w.device.power_mw() and "plant_in_doubt:P0" not in w.alarms


def test_a_unit_with_a_load_found_shed_is_not_echoed_as_at_rest(world):
    w = world("load", "load").start()
    w.tell(SRAD, 1)
    w.kill()
    w.lose_record("damage")
    w.run_for(1)
    assert w.echo(SRAD) == (0, INVALID)


@pytest.mark.parametrize("profile", ["logger", "blind-logger"])
def test_a_persons_release_goes_no_higher_than_an_old_limit_that_the_cut_hid(world, profile):
    w = world(profile).start()
    w.tell(LIMIT, 35)
    restore_from_now(w, w.activate)
    w.resolve(w.layout.plants[0], Resolution.RELEASE)
    w.run_for(6)
    assert w.device.held[LIMIT] == 35
    assert ("plant_in_doubt:P0" in w.alarms) is (profile == "blind-logger")


def test_an_old_limit_that_is_said_to_stand_is_written_though_it_raises_the_plant(world):
    w = world("ppc").start()
    w.tell(LIMIT, 35)
    restore_from_now(w, lambda: w.tell(LIMIT, 10))
    w.resolve(w.layout.plants[0], Resolution.STANDS)
    w.run_for(6)
    assert w.device.held[LIMIT] == 35 and w.echo(LIMIT) == (35, GOOD)
    w.set_limit(w.device, 10.0)
    w.run_for(6)
    assert w.device.held[LIMIT] == 10


@pytest.mark.parametrize("profile", ["ppc", "logger", "blind-logger"])
@pytest.mark.parametrize("then", ["released", "nothing", "undelivered"])
def test_after_a_full_disk_only_an_undelivered_activation_is_written_unread(world, profile, then):
    w = world(profile).start()
    w.reach(w.device, then != "undelivered")
    w.activate()
    w.run_for(1)
    w.disk.state = "full"
    w.tell(*((FAST, 0) if then == "released" else (PREDISPOSITION, 1)))
    w.kill()
    w.disk.state = "sound"
    w.reach(w.device, True)
    w.start().run_for(1)
    assert bool(w.device.power_mw()) is (then == "released")
    is_seen = then == "undelivered" or (then == "nothing" and profile != "blind-logger")
    assert ("plant_in_doubt:P0" in w.alarms) is not is_seen


def test_an_old_activation_does_not_come_to_life_while_its_end_waits_for_the_disk(world):
    w = world("ppc").start()
    w.activate()
    restore_from_now(w, lambda: w.tell(FAST, 0))
    w.writes.clear()
    w.disk.state = "stalled"
    w.tell(FAST, 0, wait_s=0)
    w.device.link.announce_restart()
    w.run_for(1)
    assert (FAST, 1) not in w.writes


def test_a_person_cannot_release_an_activation_that_waits_for_the_disk(world):
    w = world("logger").start()
    w.tell(LIMIT, 35)
    restore_from_now(w, w.activate)
    w.tell(FAST, 1, wait_s=0)
    w.resolve(w.layout.plants[0], Resolution.RELEASE)
    w.run_for(1)
    assert w.device.held[LIMIT] == 0 and w.echo(FAST) == (1, GOOD)


@pytest.mark.parametrize("resolution", list(Resolution))
def test_resolving_an_old_order_leaves_its_successor_alone(world, resolution):
    w = world("ppc").start()
    w.tell(LIMIT, 35)
    restore_from_now(w, lambda: w.tell(LIMIT, 45))
    w.tell(LIMIT, 20, wait_s=0)
    w.resolve(w.layout.plants[0], resolution)
    w.run_for(1)
    w.stop()
    assert w.start().echo(LIMIT) == (20, GOOD) and w.writes[-2:] == [(LIMIT, 45), (LIMIT, 20)]


def test_a_deactivation_that_needs_no_write_does_not_hide_a_limit_that_reads_lower(world):
    w = world("logger").start()
    w.tell(LIMIT, 45, wait_s=1)
    w.kill()
    w.set_limit(w.device, 38.0)
    w.reach(w.device, False)
    w.start().tell(FAST, 0)
    w.reach(w.device, True)
    w.run_for(1)
    assert "plant_differs:P0" in w.alarms and w.echo(LIMIT)[1] != GOOD
    assert w.writes == [(LIMIT, 45)]


def test_repeating_an_old_limit_does_not_restore_the_echo_of_a_plant_that_reads_higher(world):
    w = world("ppc").start()
    w.tell(LIMIT, 10)
    restore_from_now(w, lambda: w.tell(LIMIT, 30))
    w.device.clamp_mw = 30
    w.tell(LIMIT, 10, wait_s=0.05)
    assert w.echo(LIMIT) == (10, NOT_TOPICAL)
    w.device.clamp_mw = 0
    w.run_for(4)
    assert w.echo(LIMIT) == (10, GOOD)
