import os

import pytest
from hypothesis import HealthCheck, settings

# No gateway under test asks the chrony of the machine that runs the tests.
os.environ["CCGD_CHRONY_PORT"] = "0"

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture
async def rig(tmp_path):
    from tests.support.rig import Rig

    async with Rig(tmp_path) as made:
        yield made
