"""The slices, on a clock that only the jobs and the test move."""

import asyncio

import pytest

from ccgd.adapters import background as module
from ccgd.adapters.background import BURST_GAP_S, LONGEST_BURST_S, SLICE_S, Background, Burst
from tests.support.tools import until


class Clock:
    now_s = 100.0

    def __call__(self):
        return self.now_s


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(module, "monotonic", clock := Clock())
    return clock


def fill(background, clock, count, cost_s=0.4 * SLICE_S):
    done = []

    def job(number):
        done.append(number)
        clock.now_s += cost_s

    jobs = [background.at(99 - n / 1000, lambda n=n: job(n)) for n in range(count)]
    return done, jobs


def orders(burst, from_s, to_s, gap_s):
    for number in range(round((to_s - from_s) / gap_s) + 1):
        burst.note(from_s + number * gap_s)
    return burst


def test_steady_orders_are_no_burst():
    assert orders(Burst(), 0, 10, 0.002).until_s < 0


def test_a_burst_lasts_until_its_orders_pause_and_no_longer_than_the_limit():
    burst = orders(Burst(), 0, 1, 0.0005)
    assert burst.until_s == pytest.approx(1 + BURST_GAP_S)
    assert orders(burst, 1, 8, 0.0005).until_s == pytest.approx(LONGEST_BURST_S, abs=0.01)
    assert orders(burst, 9, 10, 0.0005).until_s > 10


async def test_a_turn_does_one_slice_however_much_is_due_and_the_oldest_goes_first(clock):
    background = Background()
    done, jobs = fill(background, clock, 100)
    jobs[50].cancel()
    assert background.late_s == pytest.approx(1.099)
    while len(done) < 99:
        before = len(done)
        await asyncio.sleep(0)
        assert len(done) - before <= 3
    assert done == [n for n in reversed(range(100)) if n != 50] and not background.late_s


async def test_a_burst_leaves_it_one_slice_now_and_then(clock):
    background = Background()
    background.burst.until_s = 200
    done, _ = fill(background, clock, 100)
    await asyncio.sleep(0.03)
    assert len(done) == 3
    clock.now_s += 0.1
    await until(lambda: len(done) == 6)
    clock.now_s = 200
    await until(lambda: len(done) == 100)


async def test_neither_answers_nor_looks_wait_for_late_telemetry(clock):
    background, answered = Background(), []
    done, _ = fill(background, clock, 1000)
    background.promptly(lambda: answered.append(len(done)))
    for _ in range(5):
        await background.turn()
    assert answered == [0] and 50 < len(done) < 200


async def test_a_job_that_fails_is_reported_and_stops_no_other(clock):
    errors = []
    background = Background(errors.append)
    background.at(0, lambda: 1 / 0)
    done, _ = fill(background, clock, 5)
    await until(lambda: len(done) == 5)
    assert [type(each) for each in errors] == [ZeroDivisionError]


async def test_long_work_for_orders_goes_one_at_a_turn_even_in_a_burst(clock):
    background, done = Background(), []
    background.burst.until_s = 200
    actions = [lambda n=n: done.append(n) for n in range(3)]
    for action in actions * 2:
        background.pressingly(action)
    for turns in range(1, 6):
        await asyncio.sleep(0)
        assert done == [0, 1, 2][:turns]


async def test_answers_go_as_soon_as_a_burst_pauses_and_telemetry_does_not(clock):
    background, answered = Background(), []
    orders(background.burst, 99.99, 100, 0.0005)
    done, _ = fill(background, clock, 100)
    await until(lambda: done)
    for number in range(5):
        background.promptly(lambda n=number: answered.append(n))
    await until(lambda: len(answered) == 5)
    assert len(done) == 3


async def test_a_long_step_waits_for_a_burst_to_end(clock):
    background = Background()
    background.burst.until_s = 103
    lull = asyncio.create_task(background.lull())
    await asyncio.sleep(3 * BURST_GAP_S)
    assert not lull.done()
    clock.now_s = 103
    await lull
