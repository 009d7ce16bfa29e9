import os

import pytest
from hypothesis import HealthCheck, settings

# No gateway under test asks the chrony of the machine that runs the tests.
os.environ["CCGD_CHRONY_PORT"] = "0"
# Tests read English, whatever the locale of whoever runs them.
os.environ.pop("CCGD_LANG", None)
os.environ.pop("LC_ALL", None)
os.environ["LC_MESSAGES"] = "C"

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _forget_the_language():
    """`--lang` sets it for the whole process."""
    yield
    os.environ.pop("CCGD_LANG", None)


@pytest.fixture(autouse=True)
def _keep_the_priority(monkeypatch):
    """A heavy command lowers that of its process, which here has other tests to run."""
    monkeypatch.setattr(os, "nice", lambda _: 0)


@pytest.fixture
async def rig(tmp_path):
    from tests.support.rig import Rig

    async with Rig(tmp_path) as made:
        yield made
