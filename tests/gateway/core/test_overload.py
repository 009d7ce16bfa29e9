from ccgd.gateway.core import messages as m
from ccgd.signals import Signal
from tests.support.bench import Bench, bench_site


def lag(bench, late_s, seconds):
    for _ in range(round(seconds * 10)):
        bench.send(m.Lag(late_s))
        bench.run_for(0.1)


def test_only_lasting_lateness_is_an_alarm():
    bench = Bench(bench_site(Signal.P))
    for late_s, seconds, stands in (
        (3, 4, False),
        (0, 1, False),
        (0.4, 6, True),
        (0, 4, True),
        (0.4, 1, True),
        (0, 6, False),
    ):
        lag(bench, late_s, seconds)
        assert bench.stands("overload") == stands


def test_a_reading_that_waited_its_turn_shows_no_breach_and_no_pass():
    bench = Bench(bench_site(Signal.P, Signal.SRAP_FAST))
    bench.measure(p=40)
    bench.order(Signal.SRAP_PREDISPOSITION, 1)
    bench.order(Signal.SRAP_FAST, 1)
    lag(bench, 3, 6.5)
    bench.measure(p=30)
    assert not bench.stands("srap_breach:PV")
    bench.measure(p=0)
    assert bench.stands("srap_not_shown:PV") and not bench.stands("srap_breach:PV")


def test_an_order_is_written_and_confirmed_while_its_review_waits():
    bench = Bench(bench_site(Signal.P, Signal.P_LIMIT))
    bench.core.reviews_allowed = 0
    reply = bench.order(Signal.P_LIMIT, 20)
    assert bench.held[Signal.P_LIMIT] == 20 and bench.ended[reply] == "open"
    bench.connect(False)
    assert bench.ended[reply] == "delivered" and bench.echo("p_limit") == (20, False)


def test_one_rtu_that_floods_is_named_and_delays_no_other_plants_verdict():
    bench = Bench(bench_site(Signal.P))
    for _ in range(2):
        bench.send(m.Lag(0, "192.0.2.7:2404"))
        bench.run_for(5)
    assert "192.0.2.7:2404" in str(bench.core.standing.alarms["overload"].message)
    assert not bench.core.context.lag_s
