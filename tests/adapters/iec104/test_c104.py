"""Both ends against lib60870, through c104 in a child process."""

import asyncio
import json
import os
import sys
from contextlib import asynccontextmanager
from datetime import datetime
from pathlib import Path
from subprocess import PIPE
from types import SimpleNamespace

import pytest

from ccgd.adapters.iec104.connection import Connection
from ccgd.adapters.vocabulary import Reading
from ccgd.utc import now_us
from tests.support.tools import free_port

pytestmark = pytest.mark.asyncio(loop_factories=["uvloop"])


@asynccontextmanager
async def c104_as(role, port):
    """Gives a function that waits for the child's next line with the given fields."""
    script = Path(__file__).with_name("c104_peer.py")
    child = await asyncio.create_subprocess_exec(
        sys.executable,
        script,
        role,
        str(port),
        stdin=PIPE,
        stdout=PIPE,
        env=os.environ | {"TZ": "UTC"},
    )

    async def says(**fields):
        async with asyncio.timeout(30):
            async for line in child.stdout:
                if line.startswith(b"{") and fields.items() <= (said := json.loads(line)).items():
                    return said
        pytest.fail(f"c104 ended without saying {fields}")

    try:
        yield says
    finally:
        child.kill()
        await child.wait()


async def test_c104_as_the_centre(serve, monkeypatch):
    # c104 misses a confirmation that comes before it has begun to wait, so give the link a delay.
    receive, later = Connection.data_received, asyncio.get_running_loop().call_later
    monkeypatch.setattr(Connection, "data_received", lambda *both: later(0.1, receive, *both))
    rig = await serve(always_tagged=True)
    rig.station.publish(1, Reading(42.5, 0, 0), spontaneous=False)
    async with c104_as("centre", rig.port) as says:
        await says(address=1, value=42.5)
        await says(sent=10, confirmed=True)
        await says(sent=20, confirmed=True)
        await says(sent=99, confirmed=False)
        at = datetime.fromisoformat("2026-07-01T12:00:01Z")
        rig.station.publish(3, Reading(1.0, 0, int(at.timestamp()) * 1_000_000))
        assert (await says(address=3, value=1))["at"].startswith("2026-07-01T12:00:01")
    assert [(each.address, each.value) for each in rig.executed] == [(10, 1), (20, -7.5)]
    assert abs(rig.executed[0].tag_us - now_us()) < 60e6
    assert rig.refusals == [(99, 1, "unknown address")]


async def test_c104_as_the_plant(call):
    signals = {
        "p": {"address": 1, "type": "float"},
        "q": {"address": 2, "type": "scaled", "scale": 0.1},
        "u": {"address": 3, "type": "normalised", "scale": 440},
        "srap_fast": {"address": 10, "type": "double", "select": True},
        "p_limit": {"address": 20, "type": "float"},
        "q_setpoint": {"address": 21, "type": "scaled", "scale": 0.1},
        "srap_slow": {"address": 99, "type": "single"},
        "srap_medium": {"address": 98, "type": "single"},
    }
    plant = SimpleNamespace(port=free_port())
    async with c104_as("plant", plant.port) as says:
        await says(ready=True)
        rig = await call(plant, signals, time_tags=True)
        for signal, value in (("p", 30.5), ("q", -4), ("u", 220)):
            await rig.reads(signal, value)
        for signal, value, raw in (
            ("srap_fast", 1, 1),
            ("p_limit", 2.5, 2.5),
            ("q_setpoint", -7.5, -75),
        ):
            assert await rig.write(signal, value) is None
            await says(address=signals[signal]["address"], value=raw)
        assert await rig.write("srap_slow", 1) == "the plant refused it"
        assert "refused" in await rig.write("srap_medium", 1)
        assert rig.links == [True]
