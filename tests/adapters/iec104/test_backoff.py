"""Calling again: the waits, and what a hurry gets round."""

import asyncio
import socket
import sys

import pytest

from ccgd.adapters import backoff
from ccgd.adapters.backoff import Backoff
from tests.support.tools import HOST, until


async def test_waits_are_jittered_and_capped(monkeypatch):
    waits = []

    async def note(event, seconds):
        waits.append(seconds)

    monkeypatch.setattr(backoff, "_wait_for", note)
    retry = Backoff()
    for _ in range(20):
        await retry.wait()
    retry.reset()
    await retry.wait()
    assert waits[0] <= 0.1 and waits[-1] <= 0.1
    assert all(1 <= seconds <= 2 for seconds in waits[6:20])
    assert len(set(waits)) == 21


async def test_a_hurry_ends_the_wait(monkeypatch):
    monkeypatch.setattr(backoff, "FIRST_WAIT_S", 1000)
    retry = Backoff()
    waiting = asyncio.create_task(retry.wait())
    await asyncio.sleep(0.01)
    assert not waiting.done()
    retry.hurry()
    await asyncio.wait_for(waiting, 10)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a full backlog to drop SYNs")
async def test_a_hurry_dials_beside_an_attempt_that_hangs(monkeypatch):
    dials = []
    connect = backoff._connect
    monkeypatch.setattr(backoff, "_connect", lambda *where: dials.append(1) or connect(*where))
    monkeypatch.setattr(backoff, "LONGEST_WAIT_S", 1000)
    monkeypatch.setattr(backoff, "_REDIAL_S", 0.01)
    with socket.create_server((HOST, 0), backlog=0) as server:
        port = server.getsockname()[1]
        with socket.create_connection((HOST, port)):
            retry = Backoff()
            with pytest.raises(TimeoutError):
                await retry.dial(HOST, port, 0.05)
            dialling = asyncio.create_task(retry.dial(HOST, port, 60))
            await until(lambda: len(dials) == 2)
            for count in range(3, 8):
                retry.hurry()
                await until(lambda count=count: len(dials) == count)
            server.accept()[0].close()
            retry.hurry()
            with await dialling as connection:
                assert connection.getpeername() == (HOST, port)


async def test_hurries_get_round_a_dead_handshake_and_spare_a_slow_one(monkeypatch):
    monkeypatch.setattr(backoff, "_PATIENCE_S", 0.02)
    retry = Backoff()

    async def greet(seconds):
        async with retry.handshake(60):
            await asyncio.sleep(seconds)

    async def abandoned(seconds):
        greeting = asyncio.create_task(greet(seconds))
        await until(lambda: retry.hurry() or greeting.done())
        return isinstance(greeting.exception(), TimeoutError)

    assert await abandoned(1000)
    for _ in range(5):
        if not await abandoned(0.1):
            return
    pytest.fail("the slow handshake was starved")
