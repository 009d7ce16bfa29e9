"""The life of an alarm: returning to normal, acknowledging, shelving, and floods."""

import re
from pathlib import Path
from random import Random

import pytest

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import NOTICES, URGENT, Code, priority_of
from ccgd.gateway.core.floods import Floods
from ccgd.gateway.core.standing import Standing
from ccgd.reason import Verbatim
from tests.simulation.devices import FAST, SLOW, SRAD

DOUBT, LINK = "fixed_setpoint_due:P0", "plant_link:P0"


def condition(world, name, stands=True):
    code, _, subject = name.partition(":")
    reason = Verbatim("because") if stands else None
    world.process.send(m.Condition(Code(code), subject or None, reason))


def book(world):
    return world.process.core.standing


def restart(world):
    world.stop()
    world.start()


def test_the_manual_gives_each_alarm_its_one_priority():
    page = (Path(__file__).parents[3] / "docs" / "alarms.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| (`.+?`) \| (\d) \|", page)
    listed = {code: int(priority) for codes, priority in rows for code in re.findall(r"\w+", codes)}
    assert listed == {code.value: priority_of(code) for code in Code} and not URGENT & NOTICES


def test_it_is_urgent_while_the_role_holder_has_no_link(world):
    w = world("ppc").start()
    w.connect(1, False)
    w.run_for(20)
    w.connect(1, True)
    w.connect(0, False)
    w.run_for(9)
    assert "role_holder_link" not in w.alarms
    w.run_for(2)
    assert w.alarms["role_holder_link"].message == "MAIN holds the role and has no connection"
    w.claim(1, True)
    w.run_for(1)
    assert "role_holder_link" in book(w).returned and "centre_link:MAIN" in w.alarms


def test_an_urgent_alarm_that_returns_waits_for_acknowledgement_through_restart_and_rename(world):
    w = world("ppc").start()
    for name in (DOUBT, LINK):
        condition(w, name)
        condition(w, name, stands=False)
    assert (set(w.alarms), set(book(w).returned)) == (set(), {DOUBT})
    restart(w)
    assert w.reload(w.edited(name="Ñ"))
    restart(w)
    assert set(book(w).returned) == {"fixed_setpoint_due:Ñ"} and not w.alarms
    w.process.send(m.Acknowledge("fixed_setpoint_due:Ñ", "Ana"))
    restart(w)
    assert not book(w).returned and w.events(ev.AlarmAcknowledged)[0].by == "Ana"


def test_one_that_was_acknowledged_just_goes_and_one_that_comes_back_keeps_its_wait(world):
    w = world("ppc").start()
    condition(w, DOUBT)
    first_us = w.now.us
    condition(w, DOUBT, stands=False)
    w.run_for(1)
    condition(w, DOUBT)
    assert not book(w).returned and w.alarms[DOUBT].unanswered_us == first_us < w.now.us
    w.process.send(m.Acknowledge(DOUBT, "Ana"))
    condition(w, DOUBT, stands=False)
    assert not w.alarms and not book(w).returned


def test_what_an_older_release_cleared_does_not_come_back():
    standing = Standing()
    raised = {"alarm": "order_overdue:A", "code": "order_overdue", "message": "late"}
    standing.apply(ev.read_body("alarm_raised", raised), "A", 1)
    standing.apply(ev.read_body("alarm_cleared", {"alarm": "order_overdue:A"}), "A", 2)
    assert not standing.alarms and not standing.returned


def test_a_shelf_outlasts_the_alarm_a_restart_and_a_rename_and_then_annunciates_again(world):
    w = world("ppc").start()
    w.device.reachable = False
    w.device.link.follow()
    w.run_for(30)
    w.process.send(m.Shelve((LINK,), "Ana", 2, "works"))
    w.run_for(30)
    restart(w)
    assert w.reload(w.edited(name="Q"))
    w.process.send(m.Acknowledge("plant_link:Q", "Ana"))
    w.run_for(85)
    assert book(w).shelves["plant_link:Q"].reason == "works"
    assert w.alarms["plant_link:Q"].acknowledged_by == "Ana"
    w.run_for(6)
    assert not book(w).shelves and w.alarms["plant_link:Q"].acknowledged_by is None
    assert w.events(ev.AlarmUnshelved) == [ev.AlarmUnshelved("plant_link:Q", None)]


def test_a_clock_that_is_set_back_does_not_lengthen_a_shelf(world):
    w = world("ppc").start()
    condition(w, LINK)
    w.process.send(m.Shelve((LINK,), "Ana", 1))
    w.step_clock(-86400)
    restart(w)
    w.run_for(61)
    assert not book(w).shelves


def test_shelving_again_sets_a_new_time(world):
    w = world("ppc").start()
    condition(w, LINK)
    w.process.send(m.Shelve((LINK,), "Ana", 1))
    w.process.send(m.Shelve((LINK,), "Luis", 5))
    w.run_for(120)
    assert book(w).shelves[LINK].by == "Luis"


@pytest.mark.parametrize(
    ("message", "complaint"),
    [
        (m.Shelve((LINK,), "Ana", 0), "1 to 1440 minutes"),
        (m.Shelve((LINK,), "Ana", 1441), "1 to 1440 minutes"),
        (m.Shelve((LINK,), "Ana", float("nan")), "1 to 1440 minutes"),
        (m.Shelve((LINK,), "Ana", 5, "x" * 201), "200 characters"),
        (m.Shelve((LINK, "plant_link:P9"), "Ana", 5), "no alarm 'plant_link:P9'"),
        (m.Shelve((LINK, "srap_breach:P0"), "Ana", 5), "cannot be shelved"),
        (m.Unshelve((LINK,), "Ana"), "is not shelved"),
    ],
)
def test_a_refused_shelving_changes_nothing(world, message, complaint):
    w = world("ppc").start()
    condition(w, LINK)
    condition(w, "srap_breach:P0")
    with pytest.raises(InputError, match=complaint):
        w.process.send(message)
    assert not book(w).shelves


def test_whatever_is_done_no_urgent_alarm_leaves_unacknowledged_and_a_restart_agrees(world):
    for seed in range(10):
        w, random, owed = world("ppc").start(), Random(seed), False
        for _ in range(60):
            step = random.choice(["raise", "clear", "acknowledge", "shelve", "unshelve", "wait"])
            if step in ("raise", "clear"):
                owed |= step == "raise" and DOUBT not in w.alarms
                condition(w, DOUBT, step == "raise")
            elif step == "acknowledge":
                owed &= not w.ask(m.Acknowledge(DOUBT, "Ana"))
            else:
                w.ask((m.Shelve((DOUBT,), "Ana", 1), m.Unshelve((DOUBT,), "Ana"))[step > "t"])
                w.run_for(random.choice([0, 20]))
            alarm = book(w).in_view(DOUBT)
            assert not owed or alarm.acknowledged_by is None, seed
            assert not w.alarms.keys() & book(w).returned.keys(), seed
        w.disk.commit()
        assert w.disk.standing().dump() == book(w).dump() == Standing.load(book(w).dump()).dump()


def notices(world):
    return [str(e.message) for e in world.events(ev.AlarmRaised) if e.code == "activation"]


def test_each_activation_has_one_notice_however_short_or_often_repeated(world):
    w = world("ppc").start()
    w.activate()
    w.tell(FAST, 1, wait_s=1)
    assert notices(w) == ["MAIN ordered srap_fast, with the power at 45.00 MW"]
    restart(w)
    w.tell(SLOW, 1, wait_s=1)
    assert len(notices(w)) == 2 and "activation:P0" in w.alarms
    w.tell(FAST, 0)
    w.tell(SLOW, 0, wait_s=1)
    assert "activation:P0" not in w.alarms and "activation:P0" in book(w).returned
    for _ in range(15):
        w.tell(FAST, 1, wait_s=0)
        w.tell(FAST, 0, wait_s=0.5)
    assert len(notices(w)) == 17 and "activation:P0" not in w.alarms


def test_a_unit_has_one_notice_and_a_test_says_so(world):
    w = world("load", "load", "testable").start()
    w.tell(SRAD, 1, wait_s=1)
    w.process.send(m.BeginTest("P2", "Ana", 5, "person"))
    w.run_for(1)
    w.activate(plant=2)
    w.run_for(1)
    assert notices(w) == [
        "MAIN ordered srad, with the power at 90.00 MW",
        "MAIN ordered srap_fast during test mode",
    ]


def floods(alarms, plants):
    gathered = Floods(plants)
    gathered.add(alarms)
    return gathered.found()


def test_a_flood_is_one_code_with_what_its_plants_share(world):
    w = world(*["ppc"] * 6).start()
    plants = w.layout.site.plants_by_name
    for number in range(4):
        condition(w, f"plant_link:P{number}")
    condition(w, DOUBT)
    assert floods(w.alarms.items(), plants) == []
    condition(w, "plant_link:P4")
    w.process.send(m.Acknowledge(LINK, "Ana"))
    (flood,) = floods(w.alarms.items(), plants)
    assert (flood.code, len(flood.alarms), flood.unacknowledged) == ("plant_link", 5, 4)
    assert flood.shared == {"host": "127.0.0.1"}
    moved = w.edited(plant=2, host=2).site.plants_by_name
    assert floods(w.alarms.items(), moved)[0].shared == {}
