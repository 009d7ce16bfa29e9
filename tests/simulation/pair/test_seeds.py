from unittest.mock import patch

import pytest

from ccgd.gateway.cluster import rules
from ccgd.gateway.core.pairing import Pairing
from tests.simulation.pair.world import run_seed
from tests.simulation.running import Failed


def test_a_pair_keeps_one_record_and_raises_no_plant():
    for seed in range(8):
        run_seed(seed)


@pytest.mark.parametrize(
    ("owner", "name", "replacement", "blamed", "first"),
    [
        (Pairing, "is_contested", False, "invariant 2", 2),
        (Pairing, "has_lease", True, "invariant (no fight|2)", 17),
        (rules, "is_deposed", lambda view, token: False, "invariant (no fight|one record)", 0),
    ],
)
def test_a_broken_rule_is_noticed(owner, name, replacement, blamed, first):
    """`first` is the seed that noticed it last, which saves trying those before."""
    with patch.object(owner, name, replacement), pytest.raises(Failed, match=blamed):
        for seed in range(first, first + 60):
            run_seed(seed, traced=1)
