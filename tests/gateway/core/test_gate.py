"""Invariant 5: every kind of site change, at a reload and at a start alike."""

from dataclasses import replace

import pytest

from ccgd.adapters.vocabulary import GOOD
from ccgd.gateway import events as ev
from ccgd.signals import Signal
from tests.simulation.devices import FAST, LIMIT, PREDISPOSITION, SRAD


def reloaded(w, layout):
    return w.reload(layout)


def restarted(w, layout):
    w.stop()
    w.file = layout
    return w.start().layout is layout


def half_started(w, layout):
    w.kill()
    w.file = layout
    return w.start(fails=True).layout is layout


either_way = pytest.mark.parametrize("change", [reloaded, restarted, half_started])


@either_way
def test_what_stands_follows_the_device_through_swapped_names(world, change):
    w = world("logger", "logger").start()
    w.activate()
    w.tell(LIMIT, 20, plant=1)
    first, second = w.layout.plants
    swapped = (replace(first, name=second.name), replace(second, name=first.name))
    assert change(w, replace(w.layout, plants=swapped))
    w.tell(LIMIT, 45, wait_s=6)
    assert [device.held[LIMIT] for device in w.devices] == [0, 20]
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 45


@either_way
@pytest.mark.parametrize(
    "keys", [{"services": ("limit",)}, {"profile": "fast-only"}, {"target": ((0, 5.0),)}]
)
def test_a_site_that_would_strand_or_ease_an_activation_is_refused(world, change, keys):
    w = world("logger").start()
    w.activate()
    layout = w.edited(**keys)
    assert not change(w, layout)
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 50 and change(w, layout)


@either_way
def test_an_activations_address_cannot_pass_to_another_plant(world, change):
    w = world("ppc", "ppc").start()
    w.activate()
    first, second = w.layout.plants
    swapped = (replace(first, base=second.base), replace(second, base=first.base))
    layout = replace(w.layout, plants=swapped)
    assert not change(w, layout)
    w.tell(FAST, 0)
    assert change(w, layout) and "orders_dropped" in w.alarms
    w.tell(FAST, 1, plant=1)
    assert w.devices[1].held[FAST] == 1 and "activation_flagged:P1" in w.alarms


@either_way
def test_a_plant_that_is_left_out_and_put_back_has_its_orders(world, change):
    w = world("logger", "ppc").start()
    w.tell(LIMIT, 20)
    w.tell(PREDISPOSITION, 1)
    back = w.edited(name="OTHER")
    assert change(w, replace(w.layout, plants=w.layout.plants[1:]))
    assert "P0 loses p_limit = 20" in w.alarms["orders_dropped"].message
    assert change is not reloaded or not w.oracle.points[1000].good
    assert change(w, back)
    assert w.echo(LIMIT) == (20, GOOD)
    w.tell(FAST, 1)
    w.tell(FAST, 0)
    assert w.writes == [(LIMIT, 20), (LIMIT, 0), (LIMIT, 20)]


@either_way
def test_a_setpoint_that_the_new_site_would_refuse_is_dropped_and_said_so(world, change):
    w = world("ppc").start()
    w.tell(Signal.U_SETPOINT, 226)
    assert change(w, w.edited(nominal_kv=132))
    assert "226 is outside" in w.alarms["orders_dropped"].message and len(w.writes) == 1


@either_way
def test_a_load_takes_the_release_that_it_is_owed_to_its_new_unit(world, change):
    w = world("load", "load").start()
    w.tell(SRAD, 1)
    assert not change(w, w.edited(unit=1))
    w.file = w.layout
    w.reach(w.device, False)
    w.tell(SRAD, 0)
    assert change(w, w.edited(unit=1))
    w.reach(w.device, True)
    w.run_for(1)
    assert w.device.held[SRAD] == 0


@either_way
def test_centres_that_swap_names_keep_their_roles(world, change):
    w = world("ppc").start()
    w.claim(1, 1.0)
    w.run_for(0.1)
    assert change(w, replace(w.layout, centres=w.layout.centres[::-1]))
    w.tell(LIMIT, 20, centre=1)
    assert w.device.held[LIMIT] == 20 and not w.events(ev.OrderRefused)


def test_alarms_and_an_order_on_its_way_to_the_disk_cross_a_rename(world):
    w = world("ppc").start()
    w.tell(FAST, 1)
    w.tell(LIMIT, 20, wait_s=0)
    assert w.reload(w.edited(name="NEW"))
    assert w.writes == [(LIMIT, 20)] and "activation_refused:NEW" in w.alarms


def test_a_plant_at_another_device_is_read_as_a_new_one(world):
    w = world("logger").start()
    w.activate()
    w.tell(FAST, 0, wait_s=6)
    w.set_limit(w.device, 0.0)
    assert w.reload(w.edited(host=2))
    assert "plant_differs:P0" in w.alarms and w.echo(FAST)[1] != GOOD
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 50


def test_the_alarm_of_a_changed_link_says_why_the_new_one_is_down(world):
    w = world("ppc").start()
    w.device.reachable = False
    assert w.reload(w.edited(host=2))
    assert w.alarms["plant_link:P0"].message == "simulated"


def test_an_activation_found_at_a_plant_without_the_service_refuses_no_site(world):
    w = world("ppc")
    w.file = replace(w.file, plants=(replace(w.file.plants[0], services=("limit",)),))
    w.device.held[FAST] = 1.0
    w.start().stop()
    assert "plant_in_doubt:P0" in w.start().alarms and "site_refused" not in w.alarms
    assert w.reload(w.edited(name="OTHER"))


@pytest.mark.parametrize("profile", ["logger", "blind-logger"])
def test_a_service_left_out_and_put_back_holds_up_no_later_order(world, profile):
    w = world(profile).start()
    w.tell(LIMIT, 20, wait_s=6)
    whole = w.layout
    assert w.reload(w.edited(services=("srap",))) and w.reload(whole)
    assert ("plant_in_doubt:P0" in w.alarms) is (profile == "blind-logger")
    w.activate()
    w.tell(FAST, 0)
    assert w.device.held[LIMIT] == 20
    w.tell(LIMIT, 10)
    assert w.device.held[LIMIT] == 10 and "plant_in_doubt:P0" not in w.alarms
