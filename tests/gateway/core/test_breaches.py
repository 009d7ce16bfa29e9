"""The verdict on an activation, as it happens."""

from random import Random

import numpy as np
import pytest

from ccgd.adapters.vocabulary import GOOD, INVALID, Reading
from ccgd.gateway import events as ev
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.srad_activations import Delivery
from ccgd.gateway.compliance.srad_consignas import Activation
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import VERDICTS
from ccgd.gateway.qualification.judging.reduction import judge_reduction
from ccgd.gateway.services import availability
from ccgd.reason import Verbatim
from ccgd.signals import Signal
from tests.simulation.devices import FAST, PREDISPOSITION, SLOW, SRAD
from tests.simulation.watch import OFFSETS, Request
from tests.support.qualification import Script


def measure(world, mw):
    """None is a reading of bad quality. The device then says nothing more by itself."""
    world.device.link.measure = lambda: None
    reading = Reading(mw or 0.0, INVALID if mw is None else GOOD, world.now.us)
    world.process.send(m.Measured(world.device.link.id, Signal.P, reading))


def play(world, signal, readings, released_s):
    began_s = world.now.s
    world.tell(signal, 1, wait_s=0)
    for at_s, mw in readings:
        world.run_for(began_s + at_s - world.now.s)
        measure(world, mw)
    world.run_for(began_s + released_s - world.now.s)
    world.tell(signal, 0, wait_s=1)


def verdicts(world):
    raised = (each for each in world.events(ev.AlarmRaised) if each.code in VERDICTS)
    return [f"{each.code} {each.message.code}" for each in raised]


@pytest.fixture
def plant(world):
    w = world("ppc").start()
    w.tell(PREDISPOSITION, 1)
    measure(w, 40.0)
    return w


@pytest.mark.parametrize(
    ("readings", "released_s", "found"),
    [
        ([(4.9, 0.5)], 10, []),
        ([(2, -3.0)], 10, []),  # its auxiliaries
        ([], 4.9, []),
        ([], 10, ["srap_breach not_reduced_in_time"]),
        ([(3, 0.6)], 10, ["srap_breach not_reduced_in_time"]),
        ([(7, 0.0)], 10, ["srap_breach not_reduced_in_time"]),
        ([(1, 0.0), (2.1, 9.0), (2.11, 0.0)], 3, ["srap_breach rose_again"]),
        ([(1, 0.0), (60, 9.0), (61, 0.0), (62, 9.0)], 70, ["srap_breach rose_again"]),
        ([(5.01, 0.0)], 10, ["srap_not_shown due_between_readings"]),
        ([], 5.01, ["srap_not_shown due_between_readings"]),
        ([(1, None)], 10, ["srap_not_shown power_missing"]),
        ([(1, None)], 2, ["srap_not_shown power_missing"]),
        ([(1, 0.0), (20, None), (21, 0.0)], 30, ["srap_not_shown power_missing"]),
        (
            [(1, None), (8, 40.0)],
            10,
            ["srap_not_shown power_missing", "srap_breach not_reduced_in_time"],
        ),
    ],
)
def test_srap(plant, readings, released_s, found):
    play(plant, FAST, readings, released_s)
    assert verdicts(plant) == found


def test_a_breach_stands_until_acknowledged_whatever_the_clock_does(plant):
    plant.process.send(m.ClockRead("none", None, False, Verbatim("no source")))
    plant.tell(FAST, 1, wait_s=2)
    plant.step_clock(-3600)
    plant.tell(FAST, 1, wait_s=5)  # A repeat gives no more time.
    plant.tell(FAST, 0)
    plant.kill()
    plant.start()
    assert plant.reload(plant.edited(name="Q"))
    assert "srap_breach:Q" in plant.alarms
    plant.process.send(m.Acknowledge("srap_breach:Q", "Ana"))
    assert not plant.process.core.standing.in_view("srap_breach:Q")


def test_a_restart_repeats_no_breach_and_the_next_activation_has_its_own(plant):
    plant.device.p_error_mw = 40.0
    plant.tell(FAST, 1, wait_s=7)
    plant.process.send(m.Acknowledge("srap_breach:P0", "Ana"))
    plant.tell(FAST, 1)
    plant.stop()
    plant.start()
    plant.tell(FAST, 0, wait_s=7)
    assert len(verdicts(plant)) == 1
    plant.tell(FAST, 1, wait_s=7)
    assert len(verdicts(plant)) == 2


def test_a_restart_gives_a_repeated_order_no_more_time(plant):
    plant.device.p_error_mw = 40.0
    plant.tell(SLOW, 1, wait_s=500)
    plant.tell(SLOW, 1)
    plant.stop()
    plant.start()
    plant.run_for(410)
    assert "srap_breach:P0" in plant.alarms


def test_a_slowly_polled_plant_is_asked_in_time_and_judged_as_of_its_reading(plant):
    """It comes down evenly in 4.4 s, and is heard only when it is asked."""
    settings, began_s, asked_s = (
        plant.process.core.fleet.plants["P0"].setup.settings,
        plant.now.s,
        [],
    )
    vars(settings.modbus)["poll_s"], before_s = 10, settings.modbus.poll_s

    def poll():
        asked_s.append(round(plant.now.s - began_s, 2))
        plant.process.later(0.01, lambda: measure(plant, max(0, 40 - 40 * asked_s[-1] / 4.4)))

    plant.device.link.poll = poll
    try:
        play(plant, FAST, [], 20)
    finally:
        vars(settings.modbus)["poll_s"] = before_s
    assert asked_s == [2.0, 3.25, 4.5]
    assert not [each for each in plant.events(ev.AlarmRaised) if each.code.startswith("srap_")]


def test_a_change_in_a_sum_is_no_breach_before_every_member_can_have_been_read(world):
    w = world("ppc", "ppc", group=0).start()
    w.order_group(0, PREDISPOSITION, 1.0)
    w.devices[1].link.measure = lambda: None
    w.order_group(0, FAST, 1.0)
    w.run_for(5.01)
    measure(w, 0.1)
    assert "srap_breach:UF-A" not in w.alarms
    w.run_for(2)
    assert "srap_breach:UF-A" in w.alarms


@pytest.mark.parametrize(
    ("readings", "found"),
    [([(7, 0.0)], "srap_not_shown due_between_readings"), ([], "srap_breach not_reduced_in_time")],
)
def test_readings_that_come_late_prove_less(plant, readings, found):
    plant.process.send(m.Lag(3))
    play(plant, FAST, readings, 10)
    assert verdicts(plant) == [found]


def test_a_freeze_over_the_deadline_is_neither_a_breach_nor_a_pass(plant):
    plant.tell(FAST, 1, wait_s=1)
    context = plant.process.core.context
    context.frozen_s = plant.now.s, plant.now.s + 4
    plant.run_for(5.5)
    measure(plant, 0.0)
    plant.tell(FAST, 0, wait_s=5)
    assert verdicts(plant) == ["srap_not_shown power_missing"]


def test_a_restart_under_an_activation_is_not_shown(plant):
    plant.tell(FAST, 1, wait_s=1)
    measure(plant, 0.0)
    plant.run_for(10)
    plant.stop()
    plant.start()
    plant.tell(FAST, 0, wait_s=5)
    assert verdicts(plant) == ["srap_not_shown power_missing"]


def test_each_speed_has_its_own_deadline(plant):
    plant.tell(SLOW, 1, wait_s=100)
    assert verdicts(plant) == []
    plant.tell(FAST, 1, wait_s=7)
    assert "srap_fast" in plant.alarms["srap_breach:P0"].message


def test_time_runs_from_the_end_of_a_test(plant):
    plant.test(minutes=1)
    plant.tell(FAST, 1, wait_s=63)
    assert verdicts(plant) == []
    plant.run_for(4)
    assert verdicts(plant) == ["srap_breach not_reduced_in_time"]


@pytest.mark.parametrize("source", ["gps", "ntp"])
def test_time_runs_from_the_time_tag_only_on_gps(plant, source):
    entry, now = plant.layout.plants[0], plant.now
    plant.process.send(m.ClockRead(source, 1.0, True, Verbatim("-")))
    request = plant.oracle.asking = Request(0, [entry], FAST, 1.0, now.s)
    address = entry.base + OFFSETS[FAST]
    plant.process.send(m.Command("MAIN", request, address, 1.0, now, "peer", now.us - 3 * 10**6))
    plant.run_for(4)
    assert bool(verdicts(plant)) is (source == "gps")


def test_srap_agrees_with_the_report(world):
    seen = set()
    for seed in range(40):
        random, w = Random(seed), world("ppc").start()
        times_s = sorted(
            random.sample([0.3, 1.1, 2.7, 4.8, 5.2, 5.7, 6.4, 8.3], random.randint(1, 3))
        )
        levels = random.sample([0.0, 0.3, 0.4, -2.0, 0.6, 30.0, None], len(times_s))
        readings = list(zip(times_s, levels, strict=True))
        released_s = times_s[-1] + random.choice([0.15, 4])
        w.tell(PREDISPOSITION, 1)
        measure(w, 40.0)
        play(w, FAST, readings, released_s)
        script, settings = Script(subject="P0", site=w.layout.site), w.layout.site.plants[0]
        script.order(FAST, 1)
        script.measure(Signal.P, [(0, 40.0), *((1 + at_s, mw) for at_s, mw in readings)])
        script.wait(released_s - 1)
        script.order(FAST, 0)
        facts = script.facts()
        reported = judge_reduction(facts, facts.accepted("P0", FAST)[0], settings).state
        live = [found.split()[0].removeprefix("srap_") for found in verdicts(w)] or ["pass"]
        assert live[-1] == reported.replace("nothing_due", "pass"), (readings, released_s)
        seen.add(live[-1])
    assert seen == {"pass", "breach", "not_shown"}


@pytest.fixture
def unit(world):
    """At 40 MW for over five minutes, with 5 MW assigned."""

    def make():
        w = world("load").start()
        measure(w, -40.0)
        w.run_for(310)
        return w

    return make


@pytest.mark.parametrize(
    ("readings", "released_s", "found"),
    [
        ([(700, -35.0)], 1500, []),
        ([], 700, []),
        ([(700, -36.0)], 900, ["srad_breach not_shed_in_time"]),
        ([(700, -35.0), (900, -45.0)], 2000, ["srad_breach energy_not_shed"]),
        ([(700, None)], 900, ["srad_not_shown power_missing"]),
    ],
)
def test_srad(unit, readings, released_s, found):
    w = unit()
    play(w, SRAD, readings, released_s)
    assert verdicts(w) == found


def test_consuming_more_once_released_is_no_srad_breach(unit):
    w = unit()
    play(w, SRAD, [(700, -35.0)], 1500)
    measure(w, -60.0)
    w.run_for(900)
    assert verdicts(w) == []


@pytest.mark.parametrize(
    ("lag_s", "shed_s", "found"),
    [
        (0, 749.9, []),
        (0, 750.1, ["srad_breach not_shed_in_time"]),
        (3, 752, ["srad_not_shown due_between_readings"]),
        (3, 756, ["srad_breach not_shed_in_time"]),
    ],
)
def test_the_srad_deadline_is_exact_and_allows_for_late_readings(unit, lag_s, shed_s, found):
    w = unit()
    w.process.send(m.Lag(lag_s))
    play(w, SRAD, [(shed_s, -30.0)], 830)
    assert verdicts(w) == found


def test_srad_with_no_reference_is_no_pass(world):
    w = world("load").start()
    w.run_for(10)
    play(w, SRAD, [(700, 0.0)], 900)
    assert verdicts(w) == ["srad_not_shown reference_missing"]


@pytest.mark.parametrize("seed", range(4))
def test_srad_agrees_with_the_check(unit, seed):
    w, random = unit(), Random(seed)
    sent_us, site = w.now.us, w.layout.site
    levels = random.choice([[-30.0, -34.0], [-30.0, -34.0, -42.0], [-30.0, None]])
    readings = [(at_s, random.choice(levels)) for at_s in range(100, 1500, 300)]
    play(w, SRAD, readings, 1500)
    w.run_for(900)
    starts_us = [sent_us - 310 * 10**6, *(sent_us + at_s * 10**6 for at_s, _ in readings)]
    values = np.array([-40.0, *(mw for _, mw in readings)], float)
    p = Waveform(np.array(starts_us), np.array([*starts_us[1:], w.now.us]), values)
    rules, released_us = site.rules.srad, sent_us + 1500 * 10**6
    start_us = availability.settled_start_us(sent_us, rules)
    activation = Activation(sent_us, sent_us, released_us, start_us, released_us, 5)
    record = Record("UP-A", starts_us[0], w.now.us, {Signal.P: p}, now_us=w.now.us)
    checked = Delivery(activation, site.programming_units[0].srad, record, rules).as_row()
    live = [found.split()[0].removeprefix("srad_") for found in verdicts(w)] or ["pass"]
    assert live[-1] == checked["verdict"], readings
