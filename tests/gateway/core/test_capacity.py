import pytest

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core.registering import Declare, Period, WithdrawDeclaration
from ccgd.gateway.events import Declared
from ccgd.signals import CAPACITIES, Signal
from tests.support.bench import Bench, bench_site
from tests.support.checks import at

GENERATION, ABSORPTION = CAPACITIES


def bench_of(**options):
    return Bench(bench_site(Signal.P_LIMIT, Signal.Q_SETPOINT, *CAPACITIES, **options))


def declare(bench, what, *periods, notes=None):
    rows = tuple(Period(at(start), at(end), *rest) for start, end, *rest in periods)
    bench.send(Declare("PV", "Shift", what, rows, "", [] if notes is None else notes))


def assert_ramped(bench, signal=GENERATION):
    """No stretch moves more than 25 Mvar a minute, besides the step that opens it."""
    writes = bench.written(signal)
    assert writes[0][1] <= 25 / 60
    for apart in (1, 30):
        for (from_s, from_mvar), (to_s, to_mvar) in zip(writes, writes[apart:], strict=False):
            assert abs(to_mvar - from_mvar) <= 25 / 60 * min(apart, to_s - from_s + 1.1) + 1e-9


@pytest.mark.parametrize("read_back", [True, False])
def test_a_centre_s_order_is_ramped_at_25_mvar_a_minute(read_back):
    bench = bench_of(read_back=read_back)
    assert bench.ended[bench.order(GENERATION, -1)] == "refused"
    assert bench.ended[bench.order(GENERATION, 40)] == "delivered"
    bench.run_for(60)
    assert bench.held[GENERATION] == pytest.approx(25, abs=0.5)
    bench.start()
    bench.run_for(40)
    assert (bench.held[GENERATION], bench.echo(GENERATION)) == (40, (40, True))
    bench.order(GENERATION, 0, wait_s=100)
    assert (bench.held[GENERATION], bench.written(ABSORPTION)) == (0, [])
    if read_back:
        assert_ramped(bench)
    assert len(bench.events(ev.PlantRewritten)) < 10


def test_a_ramp_waits_for_a_plant_that_is_away():
    bench = bench_of()
    bench.order(GENERATION, 40, wait_s=10)
    bench.connect(False)
    bench.run_for(300)
    bench.connect(True)
    bench.run_for(120)
    assert bench.held[GENERATION] == 40
    assert_ramped(bench)


def test_an_assignment_is_reached_as_its_period_begins_and_left_as_it_ends():
    bench = bench_of()
    periods = ("10:10", "10:20", 30, "generation"), ("10:20", "10:30", 5, "generation")
    declare(bench, Declared.ASSIGNED, *periods)
    bench.run_for(8 * 60)
    assert bench.writes == []
    bench.start()
    held = []
    for minutes in (2, 9.99, 2, 9):
        bench.run_for(minutes * 60)
        held.append(bench.held[GENERATION])
    assert held == [30, 30, 5, 0]
    assert_ramped(bench)
    orders = [(each.centre, each.value) for each in bench.events(ev.OrderReceived)]
    assert orders == [("local", 30), ("local", 5), ("local", 0)]


def test_updates_deassignments_and_withdrawals_reach_the_plant():
    bench, notes, held = bench_of(), [], []
    for what, mvar in ((Declared.ASSIGNED, 10), (Declared.ASSIGNED, 8), (Declared.DEASSIGNED, 3)):
        declare(bench, what, ("10:00", "11:00", mvar, "absorption"), notes=notes)
        bench.run_for(30)
        held.append(bench.held[ABSORPTION])
    for number in (2, 1):
        bench.send(WithdrawDeclaration(number, "Shift", ""))
        bench.run_for(30)
        held.append(bench.held[ABSORPTION])
    assert held == [10, 8, 5, 7, 0]
    assert list(map(str, notes)) == ["Where they overlap, it takes the place of declaration 1."]
    for number in (2, 4):
        with pytest.raises(InputError, match=f"declaration {number}"):
            bench.send(WithdrawDeclaration(number, "Shift", ""))


def test_a_centre_s_order_stands_until_the_schedule_changes():
    bench = bench_of()
    declare(bench, Declared.ASSIGNED, ("10:00", "10:05", 4, "generation"))
    bench.run_for(20)
    bench.order(GENERATION, 9)
    bench.load(bench.site)
    bench.run_for(240)
    assert bench.held[GENERATION] == 9
    bench.run_for(120)
    assert bench.held[GENERATION] == 0


@pytest.mark.parametrize(
    ("what", "period", "told"),
    [
        (Declared.ASSIGNED, ("11:00", "10:00", 4, "generation"), "must end after"),
        (Declared.ASSIGNED, ("10:00", "11:00", 4000, "generation"), "more than the 50 Mvar"),
        (Declared.ASSIGNED, ("10:00", "11:00", -4, "generation"), "not negative"),
        (Declared.DEASSIGNED, ("10:00", "11:00", 4, "up"), "their direction"),
        (Declared.NO_EVACUATION, ("10:00", "11:00", 4), "no such amount"),
        (Declared.UNDER_ASSESSMENT, ("10:00", "11:00"), "only under the provision basic_u"),
        (Declared.LOAD_SHEDDING, ("10:00", "11:00"), "of a programming unit"),
    ],
)
def test_what_the_procedure_does_not_allow_is_refused(what, period, told):
    bench = bench_of()
    with pytest.raises(InputError, match=told):
        declare(bench, what, period)
    assert bench.events(ev.DeclarationEntered) == []
