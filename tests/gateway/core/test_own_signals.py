"""The rules for a site's own signals that take minutes, or a kill at the right moment."""

from ccgd.gateway import events as ev
from tests.simulation.devices import FAST, PREDISPOSITION


def test_a_chattering_contact_is_bounded_and_its_last_state_is_recorded(world):
    world = world("ppc").start()
    for turn in range(500):
        world.own.contact(world.device, float(turn % 2))
        world.run_for(0.01)
    assert len(world.events(ev.StateChanged)) == 30
    assert len(world.events(ev.AlarmRaised)) <= 12
    world.own.contact(world.device, 0.0)
    world.run_for(61)
    changes = world.events(ev.StateChanged)
    assert (len(changes), changes[-1].value, changes[-1].unrecorded) == (31, 0, 470)
    world.reach(world.device, False)
    world.run_for(120)
    assert "signal_alarm:P0" in world.alarms


def test_a_command_waits_for_a_reduction_and_is_dropped_at_its_deadline(world):
    world = world("ppc").start()
    world.tell(PREDISPOSITION, 1)
    world.device.habits[FAST] = "reject"
    world.tell(FAST, 1, wait_s=0)
    world.own.command(world.layout.plants[0], 0)
    world.run_for(1)
    assert not world.events(ev.OwnSent)
    del world.device.habits[FAST]
    world.run_for(0.5)
    assert len(world.events(ev.OwnConfirmed)) == 1

    world.device.habits[FAST] = "silent"
    world.tell(FAST, 1, wait_s=0)
    world.own.command(world.layout.plants[0], 0)
    world.run_for(20)
    del world.device.habits[FAST]
    world.run_for(20)
    (overdue,) = world.events(ev.OwnOverdue)
    assert "a reduction" in str(overdue.reason)
    assert len(world.events(ev.OwnSent)) == 1


def test_a_command_on_record_at_a_kill_is_alarmed_and_never_sent(world):
    world = world("ppc").start()
    world.own.command(world.layout.plants[0], 0)
    world.run_for(0.002)
    world.kill()
    world.start()
    world.run_for(10)
    assert (len(world.events(ev.OwnOverdue)), world.events(ev.OwnSent)) == (1, [])
    assert "own_command_failed:P0" in world.alarms
