import pytest

from ccgd.gateway.qualification.beginning import draft
from ccgd.gateway.qualification.readiness import site_warnings
from tests.support.qualification import example

WITH_TEST_MODE = ("  logger:", "  logger:\n    test_mode: {table: coil, address: 4, type: bool}")


@pytest.mark.parametrize(
    ("plant", "changes", "why"),
    [
        ("PV-ALMANSA", (), None),
        ("WIND-TARIFA", (), "lacks_test_mode"),
        ("PV-HELLIN", (), "lacks_srap_signals"),
        ("PV-HELLIN", (WITH_TEST_MODE,), "lacks_srap_signals"),
    ],
)
def test_a_real_test_is_warned_of_activations_that_would_be_withheld(plant, changes, why):
    warnings = site_warnings(example(*changes), draft("srap", plant, "Ana"))
    found = [(warning.key, warning.values["why"].key) for warning in warnings]
    assert found == ([("warn_withheld", why)] if why else [])
