import pytest

from tests.simulation.breakages import BREAKAGES, broken
from tests.simulation.running import Failed, run_seed, seeds_to_notice


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_the_invariants_hold_and_every_plant_reaches_its_orders(first):
    for seed in range(first, first + 25):
        run_seed(seed)


@pytest.mark.parametrize("invariant", BREAKAGES)
def test_a_broken_invariant_is_noticed(invariant):
    _, cause = seeds_to_notice(invariant, most=500)
    assert cause.startswith(f"invariant {str(invariant)[0]}:")


def test_a_seed_replays_its_failure():
    traces = set()
    for _ in range(2):
        with broken(1), pytest.raises(Failed, match=r"seed \d+: invariant 1") as failure:
            for seed in range(20):
                run_seed(seed)
        traces.add(str(failure.value))
    assert len(traces) == 1
