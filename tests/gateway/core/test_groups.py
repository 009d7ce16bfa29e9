"""Several plants as one installation. The simulation's oracle watches every step."""

from dataclasses import replace

import pytest

from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL, SUBSTITUTED
from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from tests.gateway.core.test_gate import either_way
from tests.simulation.devices import FAST, LIMIT, PREDISPOSITION
from tests.simulation.sites import unit_base

SUM = 8000


@pytest.fixture
def grouped(world):
    def make(*profiles, outside=()):
        w = world(*profiles, group=0)
        plants = (replace(p, group=None) if p.device in outside else p for p in w.file.plants)
        w.file = replace(w.file, plants=tuple(plants))
        return w.start()

    return make


def tell(w, signal, value, wait_s=0.1):
    w.order_group(0, signal, float(value))
    w.run_for(wait_s)


def activate(w, wait_s=0.1):
    tell(w, PREDISPOSITION, 1)
    tell(w, FAST, 1, wait_s)


def echo(w, signal):
    return w.oracle.group_echo(0, signal)[:2]


def limits(w):
    return [device.held[LIMIT] for device in w.devices]


def is_cut(w):
    return [device.power_mw() == 0 for device in w.devices]


def test_a_sum_is_bad_while_any_member_is(grouped):
    w = grouped("logger", "logger")
    assert w.oracle.points[SUM][:2] == (90, GOOD)
    assert SUM + 1 not in w.oracle.points, "neither measures Q"
    w.reach(w.devices[1], False)
    w.run_for(0.1)
    assert not w.oracle.points[SUM].good
    w.reach(w.devices[1], True)
    w.run_for(0.1)
    assert w.oracle.points[SUM][:2] == (90, GOOD)


def test_a_programming_unit_shows_its_sum(world):
    w = world("load", "load").start()
    assert w.oracle.points[unit_base(0)][:2] == (90, GOOD)


def test_a_member_obeys_the_lower_of_its_own_limit_and_its_share(grouped):
    w = grouped("logger", "logger")
    assert w.reload(w.edited(1, rating_mw=60))
    w.tell(LIMIT, 12)
    tell(w, LIMIT, 55)
    assert limits(w) == [12, 30] and echo(w, LIMIT) == (55, GOOD)
    w.tell(LIMIT, 40)
    assert limits(w) == [25, 30] and w.echo(LIMIT) == (40, GOOD)
    tell(w, LIMIT, 1e6)
    assert limits(w) == [40, 60]


@pytest.mark.parametrize("profile", ["logger", "ppc"])
@pytest.mark.parametrize("own_first", [True, False])
def test_a_member_is_released_only_when_neither_activation_stands(grouped, profile, own_first):
    w = grouped(profile, profile)
    activate(w)
    w.tell(FAST, 1)
    first, second = (w.tell, lambda *order: tell(w, *order))[:: 1 if own_first else -1]
    first(FAST, 0)
    assert is_cut(w) == [True, own_first]
    assert (w.echo(FAST), echo(w, FAST)) == ((not own_first, GOOD), (own_first, GOOD))
    second(FAST, 0)
    assert is_cut(w) == [False, False]


def test_a_silent_member_delays_no_other_and_the_echo_waits_for_it(grouped):
    w = grouped("logger", "logger")
    w.device.habits[LIMIT] = "silent"
    activate(w, wait_s=0.02)
    assert is_cut(w) == [False, True] and echo(w, FAST) == (0, GOOD)
    w.run_for(6.5)
    assert echo(w, FAST) == (0, NOT_TOPICAL)
    assert {"order_overdue:P0", "srap_breach:UF-A"} <= w.alarms.keys()
    assert not {"order_overdue:P1", "srap_breach:P0"} & w.alarms.keys()
    w.device.habits.clear()
    w.run_for(6)
    assert echo(w, FAST) == (1, GOOD)


def test_a_group_that_comes_down_in_time_is_no_breach(grouped):
    w = grouped("logger", "ppc")
    activate(w, wait_s=8)
    assert not [name for name in w.alarms if name.startswith("srap_")]


def test_one_predisposed_member_does_not_predispose_its_group(grouped):
    w = grouped("ppc", "ppc")
    w.tell(PREDISPOSITION, 1)
    tell(w, FAST, 1)
    assert is_cut(w) == [False, False] and "activation_refused:UF-A" in w.alarms


def test_a_test_of_a_group_is_of_all_its_members_or_of_none(grouped):
    w = grouped("logger", "testable")
    w.process.send(m.BeginTest("UF-A", "Shift", 5, "person"))
    w.run_for(0.1)
    activate(w)
    assert is_cut(w) == [False, False] and echo(w, FAST) == (1, SUBSTITUTED)
    w.process.send(m.EndTest("P1", "Shift", False, "person"))
    w.run_for(0.1)
    assert is_cut(w) == [True, True] and echo(w, FAST) == (1, GOOD)


def test_a_members_own_test_does_not_hide_its_groups_activation(grouped):
    w = grouped("logger", "logger")
    w.test()
    activate(w)
    assert is_cut(w) == [True, True] and len(w.events(ev.TestModeEnded)) == 1


@either_way
def test_what_stands_follows_a_renamed_group_and_member(grouped, change):
    w = grouped("logger", "logger")
    tell(w, LIMIT, 40)
    activate(w)
    assert change(w, replace(w.edited(name="OTHER"), groups=("NEW", "UF-B")))
    assert is_cut(w) == [True, True] and echo(w, FAST) == (1, GOOD)
    tell(w, FAST, 0)
    assert limits(w) == [20, 20]


@either_way
@pytest.mark.parametrize("how", ["member", "service", "group"])
def test_an_activated_group_keeps_its_members_and_its_service(grouped, change, how):
    w = grouped("logger", "logger")
    activate(w)
    layouts = {
        "member": w.edited(group=None),
        "service": replace(w.layout, group_services=(("limit",), ())),
        "group": replace(w.layout, plants=tuple(replace(p, group=None) for p in w.layout.plants)),
    }
    assert not change(w, layouts[how])
    tell(w, FAST, 0)
    assert is_cut(w) == [False, False]


@either_way
def test_a_newcomer_gets_what_stands_and_the_limit_is_shared_again(grouped, change):
    w = grouped("logger", "logger", "logger", outside=[2])
    tell(w, LIMIT, 60)
    activate(w)
    assert change(w, w.edited(2, group=0))
    assert is_cut(w) == [True] * 3
    tell(w, FAST, 0)
    assert limits(w) == [20] * 3 and echo(w, LIMIT) == (60, GOOD)


@either_way
@pytest.mark.parametrize(
    ("keys", "kept", "repeated"),
    [({"group": None}, [22, 22], [22, 44]), ({"rating_mw": 60}, [22, 20], [24, 20])],
)
def test_no_change_of_the_site_raises_a_share(grouped, change, keys, kept, repeated):
    w = grouped("logger", "logger")
    tell(w, LIMIT, 44)
    assert change(w, w.edited(**keys))
    w.run_for(20)
    assert limits(w) == kept and "repeat the limit" in w.alarms["orders_dropped"].message
    w.stop()
    assert limits(w.start()) == kept
    tell(w, LIMIT, 44)
    assert limits(w) == repeated


def test_a_newcomer_that_is_lower_than_its_share_is_left_so(grouped):
    w = grouped("logger", "logger", outside=[1])
    tell(w, LIMIT, 40)
    w.set_limit(w.devices[1], 17.0)
    w.run_for(6)
    assert w.reload(w.edited(1, group=0))
    assert limits(w) == [20, 17] and "plant_differs:P1" in w.alarms


@either_way
def test_a_release_goes_along_with_a_member_that_leaves(grouped, change):
    w = grouped("logger", "logger")
    activate(w)
    w.reach(w.device, False)
    tell(w, FAST, 0)
    assert change(w, w.edited(group=None))
    w.reach(w.device, True)
    w.run_for(1)
    assert is_cut(w) == [False, False]


def test_no_member_joins_under_a_tests_activation(grouped):
    w = grouped("logger", "logger", outside=[1])
    w.test()
    activate(w)
    assert not w.reload(w.edited(1, group=0))


def test_after_a_lost_record_members_stay_down_until_the_group_is_released(grouped):
    w = grouped("logger", "ppc")
    activate(w)
    w.kill()
    w.lose_record("damage")
    w.run_for(0.1)
    tell(w, LIMIT, 80)
    for plant in (0, 1):
        w.tell(FAST, 0, plant)
    assert is_cut(w) == [True, True] and not w.oracle.group_echo(0, FAST).good
    tell(w, FAST, 0)
    assert limits(w) == [40, 40] and is_cut(w) == [False, False]


def test_after_a_lost_record_a_member_that_alone_is_down_takes_its_own_release(grouped):
    w = grouped("logger", "logger")
    w.activate()
    w.kill()
    w.lose_record("damage")
    w.run_for(0.1)
    w.tell(FAST, 0)
    assert is_cut(w) == [False, False]


@pytest.mark.parametrize("profile", ["logger", "ppc", "blind-logger"])
@pytest.mark.parametrize("is_groups", [True, False])
def test_a_members_release_before_it_is_read_ends_no_lost_activation_of_its_group(
    grouped, profile, is_groups
):
    w = grouped(profile, profile)
    activate(w) if is_groups else w.activate()
    w.kill()
    w.reach(w.device, False)
    w.lose_record("empty")
    w.tell(FAST, 0)
    w.reach(w.device, True)
    w.run_for(1)
    assert is_cut(w) == [is_groups] * 2 and ("plant_in_doubt:P0" in w.alarms) == is_groups
    tell(w, FAST, 0)
    assert is_cut(w) == [False, False]


def test_a_group_whose_predisposition_was_lost_is_activated_and_flagged(grouped):
    w = grouped("logger", "logger")
    tell(w, PREDISPOSITION, 1)
    w.kill()
    w.lose_record("empty")
    w.tell(PREDISPOSITION, 0)
    tell(w, FAST, 1)
    assert is_cut(w) == [True, True] and "activation_flagged:UF-A" in w.alarms


def test_a_restored_backup_keeps_a_members_own_limit_behind_its_lower_share(grouped):
    w = grouped("logger", "logger")
    w.tell(LIMIT, 35)
    tell(w, LIMIT, 40)
    w.backups.append(w.disk.durable)
    w.kill()
    w.lose_record("restore")
    w.run_for(0.1)
    tell(w, LIMIT, 100)
    assert limits(w) == [35, 50] and "plant_in_doubt:P0" not in w.alarms
