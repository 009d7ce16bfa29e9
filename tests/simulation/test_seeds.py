import json

import pytest

from ccgd.gateway.core.context import Context
from tests.simulation.breakages import BREAKAGES, NOTICED, broken
from tests.simulation.running import Failed, run_seed, seed_that_notices


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_the_invariants_hold_and_every_plant_reaches_its_orders(first):
    for seed in range(first, first + 25):
        run_seed(seed)


@pytest.mark.parametrize("invariant", BREAKAGES)
def test_a_broken_invariant_is_noticed(invariant):
    known = json.loads(NOTICED.read_text()).get(str(invariant), 0)
    _, cause = seed_that_notices(invariant, [known, *range(500)])
    assert cause.startswith(f"invariant {str(invariant)[0]}:")


def test_a_seed_replays_its_failure():
    traces = set()
    for _ in range(2):
        with broken(1), pytest.raises(Failed, match=r"seed \d+: invariant 1") as failure:
            for seed in range(20):
                run_seed(seed)
        traces.add(str(failure.value))
    assert len(traces) == 1


@pytest.mark.parametrize("seed", [753, 1223, 1871, 2686, 6520, 10049])
def test_rare_sequences(seed):
    run_seed(seed)


def test_they_hold_while_reviews_are_put_off():
    for seed in (*range(17), 354, 562, 658):
        run_seed(seed, bursts=True)


def test_it_is_noticed_if_every_review_is_put_off(monkeypatch):
    later = Context.review_later
    monkeypatch.setattr(Context, "review_later", lambda it, job, **_: later(it, job, True))
    with pytest.raises(Failed, match="invariant 6"):
        for seed in range(20):
            run_seed(seed, bursts=True)
