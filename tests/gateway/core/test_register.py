"""Standings and declarations in a running gateway, and what its alarms make of them."""

import pytest

from ccgd.gateway.core.adoption import Parted
from ccgd.gateway.core.paired import KeepSplit, PairedCore
from ccgd.gateway.core.registering import Declare, EnterParticipation, Period, WithdrawDeclaration
from ccgd.gateway.events import Declared, Participation
from ccgd.signals import Signal
from tests.support.bench import Bench, bench_site
from tests.support.checks import at

SIGNALS = (Signal.P_LIMIT, Signal.Q_SETPOINT)


def disqualify(bench):
    state = Participation.DISQUALIFIED
    bench.send(EnterParticipation("PV", "Shift", state, bench.now.us, None, "", []))


def declare(bench, what, start, end, *amounts, name="PV"):
    bench.send(Declare(name, "Shift", what, (Period(at(start), at(end), *amounts),), "", []))


def test_a_disqualified_plant_is_reduced():
    bench = Bench(bench_site(*SIGNALS))
    disqualify(bench)
    bench.order("srap_predisposition", 1)
    assert bench.ended[bench.order("srap_fast", 1)] == "delivered"
    assert bench.held[Signal.P_LIMIT] == 0


def test_a_plant_that_comes_back_under_another_name_has_its_standing():
    bench = Bench(bench_site(*SIGNALS))
    disqualify(bench)
    other = {"host": "127.0.0.2", "profile": "device"}
    bench.load(bench_site(*SIGNALS, name="OTHER", base_address=2000, modbus=other))
    bench.load(bench_site(*SIGNALS, name="BACK"))
    bench.start()
    assert list(bench.core.standing.register.participants) == ["BACK"]


def test_what_was_entered_at_a_node_that_was_apart_is_kept():
    ours, theirs = (Bench(bench_site(*SIGNALS), PairedCore) for _ in range(2))
    for bench in (ours, theirs):
        declare(bench, Declared.UNAVAILABLE, "11:00", "12:00")
        bench.run_for(1)
    parted, shared = Parted("B", "split"), len(theirs.journal)
    disqualify(theirs)
    declare(theirs, Declared.NO_EVACUATION, "11:00", "12:00")
    theirs.send(WithdrawDeclaration(1, "Shift", ""))
    declare(ours, Declared.UNAVAILABLE, "13:00", "14:00")
    for record in theirs.journal[shared:]:
        parted.note(record.body, record.plant, record.time_us)
    ours.send(KeepSplit(Parted.of_plain(parted.plain())))
    register = ours.core.standing.register
    assert register.participants["PV"].needs_real_reduction
    kept = [(each.number, each.what) for each in register.declarations["PV"]]
    assert kept == [(2, "unavailable"), (3, "no_evacuation")]


@pytest.mark.parametrize(
    ("changes", "assigned", "alarmed"),
    [([], False, False), ([], True, True), (["10:00"], True, False)],
)
def test_the_hour_s_outlook_has_the_capacity_and_provision_in_force(changes, assigned, alarmed):
    """Asked for 30 Mvar, it gives its obligatory 15."""
    bench = Bench(bench_site(*SIGNALS))
    if assigned:
        declare(bench, Declared.ASSIGNED, "10:00", "11:00", 10, "generation")
    dated = [{"from": f"2026-02-10 {time}", "provision": "power_factor"} for time in changes]
    bench.load(bench_site(*SIGNALS, voltage={"changes": dated}))
    bench.measure(p=30, q=15, u=220)
    bench.order("q_setpoint", 30, wait_s=20 * 60)
    assert bench.stands("voltage_s2:PV") == alarmed


def test_a_shortfall_is_alarmed_from_the_new_period_on_and_not_while_load_is_shed():
    later = {"from": "2026-02-10 11:00", "to": "2026-12-31", "assigned_mw": 20}
    unit = {"assigned_mw": 5, "to": "2026-02-10 11:00", "changes": [later]}
    bench, alarmed = Bench(bench_site(Signal.SRAD, services=["srad"], unit=unit)), []
    declare(bench, Declared.LOAD_SHEDDING, "11:03", "11:06", name="UP")
    bench.measure(p=-10)
    bench.now_s += 56 * 60
    for _ in range(4):
        bench.run_for(3 * 60)
        alarmed.append(bench.stands("srad_shortfall:UP"))
    assert alarmed == [False, True, False, True]
