import pytest

from ccgd.gateway.services import srap
from tests.support.checks import site_with


@pytest.mark.parametrize(
    ("kind", "reduced", "not_reduced"),
    [
        (None, (0.5, -1, -10), (0.51, -10.1, -40)),
        ("storage", (0.5, -0.5), (1, -1)),
        ("consumer", (0.5, -0.5), (1, -1)),
    ],
)
def test_only_a_generator_may_draw_for_its_auxiliaries(kind, reduced, not_reduced):
    site = site_with({"kind": kind})
    for p_mw in (*reduced, *not_reduced):
        assert srap.is_reduced(site.plants[0], site.rules.srap, p_mw) == (p_mw in reduced), p_mw
