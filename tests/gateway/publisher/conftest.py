import pytest

from ccgd.adapters import backoff
from tests.support.mosquitto import Mosquitto
from tests.support.published import PlayedGateway


@pytest.fixture
async def played(tmp_path, monkeypatch):
    monkeypatch.setattr(backoff, "LONGEST_WAIT_S", 0.2)
    async with PlayedGateway(tmp_path / "data") as gateway:
        yield gateway


@pytest.fixture
async def broker(tmp_path):
    async with Mosquitto(tmp_path) as mosquitto:
        yield mosquitto
