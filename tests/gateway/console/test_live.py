"""How often the console troubles the gateway."""

import asyncio
from types import SimpleNamespace

import pytest

from ccgd.gateway import control
from ccgd.gateway.console import live


@pytest.fixture
def gateway(monkeypatch):
    gateway = SimpleNamespace(asked=[], now_s=100.0, is_lost=False, takes_s=0)

    async def ask(_, op, *_timeout, **_arguments):
        gateway.asked.append(op)
        await asyncio.sleep(0)
        gateway.now_s += gateway.takes_s
        if gateway.is_lost:
            raise control.NotRunning("lost")
        return {"plants": [{"time_us": len(gateway.asked)}]}

    monkeypatch.setattr(control, "ask", ask)
    monkeypatch.setattr(live, "time", SimpleNamespace(monotonic=lambda: gateway.now_s))
    return gateway


@pytest.mark.parametrize("takes_s", [0, 3])
async def test_many_browsers_share_one_question(gateway, tmp_path, takes_s):
    gateway.takes_s = takes_s
    console = live.Live(tmp_path)
    answers = await asyncio.gather(*(console.plants() for _ in range(50)))
    assert set(answers) == {b'[{"time":"1970-01-01T00:00:00.000001+00:00"}]'}
    assert gateway.asked == ["status"]


async def test_an_answer_lasts_under_a_second_or_until_someone_acts(gateway, tmp_path):
    console = live.Live(tmp_path)
    first = await console.plants()
    gateway.now_s += 0.5
    assert await console.plants() == first
    gateway.now_s += 0.5
    assert await console.plants() != first
    await console.act("acknowledge")
    await console.plants()
    assert gateway.asked == ["status", "status", "acknowledge", "status"]


async def test_a_lost_gateway_is_neither_hidden_nor_pestered(gateway, tmp_path):
    console = live.Live(tmp_path)
    await console.plants()
    gateway.now_s += 1
    gateway.is_lost = True
    for _ in range(5):
        with pytest.raises(control.NotRunning):
            await console.plants()
    assert len(gateway.asked) == 2
