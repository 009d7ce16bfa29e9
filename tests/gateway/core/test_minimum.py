from random import Random
from types import SimpleNamespace

import orjson
import pytest

from ccgd.gateway import events as ev
from ccgd.gateway.compliance.deliveries import from_journal
from ccgd.signals import Signal
from ccgd.to_json import to_json
from tests.support.bench import Bench, bench_site

MIN, LIMIT, FAST = Signal.P_MIN, Signal.P_LIMIT, Signal.SRAP_FAST
PROFILES = {"own signals": (FAST, LIMIT, MIN), "through the limit": (LIMIT, MIN)}


def predisposed(*signals, **options):
    bench = Bench(bench_site(*signals, **options))
    bench.order("srap_predisposition", 1)
    return bench


def test_only_a_plant_that_maps_it_has_the_point():
    addresses = {point.signal: point.address for point in Bench(bench_site(LIMIT, MIN)).points}
    assert (addresses["p_min"], addresses["p_min_echo"]) == (1022, 1072)
    assert {1022, 1033, 1034}.isdisjoint(p.address for p in Bench(bench_site(LIMIT)).points)


def test_it_is_delivered_echoed_and_kept():
    bench = predisposed(LIMIT, MIN)
    assert [bench.ended[bench.order(MIN, mw)] for mw in (-1, 51, 20)] == [
        *("refused", "refused", "delivered")
    ]
    assert bench.echo(MIN) == (20, True)
    bench.held[MIN] = 0.0
    bench.start()
    bench.run_for(1)
    assert (bench.held[MIN], bench.echo(MIN)) == (20, (20, True))


@pytest.mark.parametrize("profile", PROFILES)
def test_it_follows_a_reduction_down_and_its_release_up(profile):
    bench = predisposed(*PROFILES[profile])
    bench.order(MIN, 20)
    carrier, first = PROFILES[profile][0], len(bench.writes)
    bench.order(FAST, 1)
    assert bench.echo(MIN) == (20, False)
    bench.order(FAST, 0)
    assert [write[1] for write in bench.writes[first:]] == [carrier, MIN, carrier, MIN]
    assert [mw for _, mw in bench.written(MIN)] == [20, 0, 20]
    assert bench.echo(MIN) == (20, True)
    bench.order(FAST, 1)
    bench.start()
    bench.run_for(30)
    assert bench.held[MIN] == 0


def test_one_that_comes_during_a_reduction_is_not_shown_as_delivered():
    bench = predisposed(FAST, LIMIT, MIN)
    bench.order(FAST, 1)
    reply = bench.order(MIN, 20, wait_s=6)
    assert (bench.ended[reply], bench.held.get(MIN, 0)) == ("failed", 0)
    assert "a reduction or a limit comes first" in str(bench.events(ev.OrderOverdue)[0].reason)
    bench.order(FAST, 0)
    assert bench.held[MIN] == 20


def forwarded(bench):
    """What `check forwarding` makes of the minimum's orders."""
    journal = [
        SimpleNamespace(
            seq=seq, time_us=record.time_us, plant=record.plant, body=stored(record.body)
        )
        for seq, record in enumerate(bench.journal)
    ]
    found = (d for d in from_journal(journal, bench.now.us, 5, ()) if d.signal == MIN)
    return [str(delivery.verdict(5, bench.now.us)) for delivery in found]


def stored(body):
    return ev.read_body(body.kind, orjson.loads(to_json(body.stored())))


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize(("refused", "verdict"), [(set(), "pass"), ({MIN}, "breach")])
@pytest.mark.parametrize(("signal", "down", "up"), [(FAST, 1, 0), (LIMIT, 10, 40)])
def test_its_five_seconds_run_from_the_end_of_what_kept_it_back(
    signal, down, up, refused, verdict, restarts
):
    bench = predisposed(FAST, LIMIT, MIN)
    bench.order(signal, down)
    bench.order(MIN, 20, wait_s=60)
    assert forwarded(bench) == ["nothing_due"]
    if restarts:
        bench.start()
    bench.refused = refused
    bench.order(signal, up, wait_s=6)
    assert forwarded(bench) == ["nothing_due", verdict]


def test_a_limit_that_the_staff_set_excuses_no_late_minimum():
    bench = predisposed(LIMIT, MIN)
    bench.held[LIMIT] = 12.0
    bench.read()
    bench.order(MIN, 20, wait_s=6)
    assert forwarded(bench) == ["breach"]


def test_one_that_waits_does_not_hide_a_missed_activation():
    bench = predisposed(FAST, LIMIT, MIN)
    bench.order(LIMIT, 10)
    bench.order(MIN, 20, wait_s=6)
    bench.refused = {FAST}
    bench.order(FAST, 1, wait_s=6)
    assert "srap_fast" in str(bench.core.standing.alarms["order_overdue:PV"])


def test_earlier_refusals_do_not_slow_its_way_down():
    bench = predisposed(FAST, LIMIT, MIN)
    bench.order(MIN, 20)
    bench.refused = {MIN}
    bench.order(MIN, 30, wait_s=9)
    began_s = bench.now_s
    bench.order(FAST, 1, wait_s=1)
    tried_s = [time_s - began_s for time_s, mw in bench.written(MIN) if not mw]
    assert tried_s[:3] == pytest.approx([0.02, 0.23, 0.44])


def test_one_that_cannot_be_read_is_cleared_behind_an_activation():
    bench = predisposed(FAST, LIMIT, MIN, read_back=False)
    bench.held[MIN] = 25.0
    bench.order(FAST, 1)
    assert bench.held[MIN] == 0


def test_an_old_record_s_minimum_is_never_written_to_a_plant_that_cannot_be_read():
    bench = predisposed(FAST, LIMIT, MIN, read_back=False)
    bench.order(MIN, 30)
    bench.held[MIN] = 0.0  # By an order that the backup lacks.
    bench.start(ev.Gap.RESTORED)
    bench.order(LIMIT, 20, wait_s=1)
    assert bench.held[MIN] == 0


def test_it_stays_under_a_limit_that_the_staff_set_and_raises_none():
    bench = predisposed(LIMIT, MIN)
    bench.order(MIN, 30)
    bench.held[LIMIT] = 12.0
    bench.read()
    bench.run_for(1)
    assert (bench.held[MIN], bench.written(LIMIT)) == (12, [])


def test_one_that_nobody_ordered_is_taken_out_of_a_reduction_s_way():
    bench = predisposed(FAST, LIMIT, MIN)
    bench.held[MIN] = 25.0
    bench.read()
    bench.run_for(1)
    assert bench.held[MIN] == 25
    bench.order(FAST, 1)
    bench.order(FAST, 0)
    assert [mw for _, mw in bench.written(MIN)] == [0]


def test_a_plant_that_turns_its_minimum_down_is_reduced_as_fast():
    bench = predisposed(FAST, LIMIT, MIN)
    bench.order(MIN, 20)
    bench.refused.add(MIN)
    began_s = bench.now_s
    assert bench.ended[bench.order(FAST, 1)] == "delivered"
    assert bench.written(FAST)[0][0] - began_s == pytest.approx(0.01)


@pytest.mark.parametrize("seed", range(15))
def test_whatever_happens_it_never_rises_against_a_reduction(seed):
    random, ordered = Random(seed), {MIN: 0, LIMIT: 50, FAST: 0}
    bench = predisposed(*random.choice(list(PROFILES.values())), read_back=random.random() < 0.7)

    def check(signal, mw):
        if signal is MIN and mw > bench.held.get(MIN, 0):
            assert not (ordered[FAST] or bench.held.get(FAST))
            assert mw <= min(ordered[LIMIT], bench.held[LIMIT], ordered[MIN])

    bench.on_write = check
    for _ in range(60):
        signal, wait_s = random.choice([MIN, MIN, LIMIT, FAST, None]), random.choice([0, 0.015, 1])
        if signal:
            ordered[signal] = random.choice([0, 1] if signal is FAST else [0, 10, 30, 45])
            bench.order(signal, ordered[signal], wait_s)
        elif random.random() < 0.5:
            bench.refused = set(random.sample([MIN, LIMIT, FAST], random.randrange(2)))
        else:
            bench.connect(False)
            bench.connect(True)
    bench.refused = set()
    bench.run_for(30)
    assert bench.held.get(MIN, 0) == (0 if ordered[FAST] else min(ordered[MIN], ordered[LIMIT]))
