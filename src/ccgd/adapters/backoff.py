"""The calling side of a link: when to try a plant again, and how to get round a hanging try.

A client's loop is: `dial`, then TLS and any greeting inside `handshake`, `reset` once the plant
has answered, and `wait` after any failure.
"""

import asyncio
import itertools
import random
import socket
import struct
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import TypeVar

from ccgd.adapters import tls_peer
from ccgd.adapters.access import resolve, tune
from ccgd.adapters.settings import Tls
from ccgd.adapters.tls import client_context
from ccgd.reason import Reason

FIRST_WAIT_S = 0.1
LONGEST_WAIT_S = 2.0
_REDIAL_S = 0.2
"""The least time between connection attempts that overlap."""
_OVERLAPPING_DIALS = 3
_PATIENCE_S = 1.5
"""How long a handshake is first left alone although an order waits."""

P = TypeVar("P", bound=asyncio.BaseProtocol)


class Backoff:
    """Jittered waits that double up to 2 s, and that `hurry` cuts short."""

    def __init__(self) -> None:
        self._wait_s = FIRST_WAIT_S
        self._patience_s = _PATIENCE_S
        self._hurried = False
        self._wake: Callable[[], None] | None = None

    def hurry(self) -> None:
        """An order waits. Cheap, and harmless on a link that is up."""
        self._hurried = True
        if self._wake is not None:
            self._wake()

    def reset(self) -> None:
        """The plant has answered, so the next failure starts from the shortest wait."""
        self._wait_s = FIRST_WAIT_S
        self._patience_s = _PATIENCE_S

    async def wait(self) -> None:
        wait_s = self._wait_s * random.uniform(0.5, 1)
        self._wait_s = min(2 * self._wait_s, LONGEST_WAIT_S)
        await self._pause(asyncio.Event(), wait_s)

    async def dial(self, host: str, port: int, timeout_s: float) -> socket.socket:
        """Open a TCP connection. Raises OSError, which includes TimeoutError.

        The kernel repeats an unanswered SYN ever more slowly, so a fresh attempt joins the
        hanging one every 2 s and at each `hurry`. The first to connect wins.
        """
        outcomes: list[socket.socket | OSError] = []
        ended = asyncio.Event()
        attempts: list[asyncio.Task[None]] = []

        async def attempt(family: int, address: tuple[str, int]) -> None:
            try:
                outcomes.append(await _connect(family, address))
            except OSError as error:
                outcomes.append(error)
            ended.set()

        def connected() -> list[socket.socket]:
            return [outcome for outcome in outcomes if not isinstance(outcome, OSError)]

        try:
            async with asyncio.timeout(timeout_s):
                addresses = await resolve(host, port)
                async with asyncio.TaskGroup() as tasks:
                    for address in itertools.cycle(addresses):
                        self._hurried = False
                        ended.clear()
                        attempts.append(tasks.create_task(attempt(*address)))
                        if len(attempts) > _OVERLAPPING_DIALS:
                            attempts.pop(1).cancel()  # The first stays, for a slow path.
                        await _wait_for(ended, _REDIAL_S)
                        if not ended.is_set():
                            await self._pause(ended, LONGEST_WAIT_S - _REDIAL_S)
                        if connected() or len(outcomes) >= len(addresses):
                            break
                    for task in attempts:
                        task.cancel()
            winner = next(iter(connected()), outcomes[-1])
            if isinstance(winner, OSError):
                raise winner
            outcomes.remove(winner)
            return winner
        finally:
            for spare in connected():
                spare.close()

    @asynccontextmanager
    async def handshake(self, timeout_s: float) -> AsyncIterator[None]:
        """Bound what follows `dial`, raising TimeoutError.

        A hurry abandons a handshake that has outlasted our patience. Patience then doubles, so a
        plant that is merely slow does get through.
        """
        began_s = time.monotonic()

        def lose_patience() -> None:
            if time.monotonic() - began_s >= self._patience_s and not limit.expired():
                self._patience_s *= 2
                self._wake = None
                limit.reschedule(asyncio.get_running_loop().time())

        async with asyncio.timeout(timeout_s) as limit:
            self._wake = lose_patience
            try:
                yield
            finally:
                self._wake = None
                if time.monotonic() - began_s >= 0.9 * timeout_s:
                    self._patience_s = _PATIENCE_S  # Waiting longer has not helped.

    async def _pause(self, event: asyncio.Event, seconds: float) -> None:
        if self._hurried:
            seconds = 0
        self._wake = event.set
        try:
            await _wait_for(event, seconds)
        finally:
            self._wake = None
            self._hurried = False


async def attach(
    factory: Callable[[], P],
    connection: socket.socket,
    host: str,
    tls: Tls | None,
    revoked: Callable[[Reason], None] = lambda _: None,
) -> P:
    """Run a protocol on a dialled connection, inside TLS if given. Raises OSError.

    The certificates are read each time, so a renewal needs no restart. If the peer's is revoked
    later, `revoked` is told why, and the connection ends.
    """
    try:
        context = client_context(tls) if tls else None
    except OSError:
        connection.close()
        raise
    transport, protocol = await asyncio.get_running_loop().create_connection(
        factory,
        sock=connection,
        ssl=context,
        server_hostname=(tls.peer_name or host) if tls else None,
    )
    tls_peer.watch(transport, revoked)
    return protocol


async def _wait_for(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()


async def _connect(family: int, address: tuple[str, int]) -> socket.socket:
    connection = socket.socket(family)
    try:
        tune(connection)
        # Closing discards what is unsent. Otherwise the kernel goes on offering an order to a
        # plant that was cut off, and may deliver it after its successor.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        await asyncio.get_running_loop().sock_connect(connection, address)
        if connection.getsockname() == connection.getpeername():
            # On loopback, a call to a closed ephemeral port can be answered by itself.
            raise ConnectionRefusedError("connection refused")
    except BaseException:
        connection.close()
        raise
    return connection
