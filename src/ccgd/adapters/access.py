"""The accepting side of a listener: who may connect, and how many at once."""

import asyncio
import socket
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import cast

from ccgd.adapters import reasons, tls_peer
from ccgd.adapters.host import with_port
from ccgd.adapters.reasons import LinkError
from ccgd.adapters.settings import Listener, Tls
from ccgd.adapters.tls import reason_of, server_context, wrong_peer
from ccgd.reason import Reason

MAX_CONNECTIONS = 16
MAX_HANDSHAKES = 32
HANDSHAKE_S = 10.0
_ACCEPT_RETRY_S = 0.1
_KEEPALIVE = {"TCP_KEEPIDLE": 20, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


def tune(connection: socket.socket) -> None:
    """Send small frames at once, and let the kernel find a peer that vanished."""
    connection.setblocking(False)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def host_of(peer: str) -> str:
    return peer.rpartition(":")[0].strip("[]")


def why_lost(error: Exception | None) -> Reason:
    """For what `connection_lost` is given."""
    if isinstance(error, OSError):
        return reason_of(error)
    return reasons.InternalError(repr(error)) if error else reasons.ConnectionClosed()


class Guest(asyncio.Protocol):
    """The protocol of an admitted connection. It never hears from a peer that was refused."""

    in_use = False
    """Set while it carries data. Such a connection is the last to give way to a new one."""


class Acceptor:
    """A listening socket. When it is full a newcomer replaces the idlest connection.

    Handshakes are counted apart, so a peer with no certificate never displaces one that has.
    """

    def __init__(
        self,
        settings: Listener,
        welcome: Callable[[str], Guest],
        turned_away: Callable[[str, Reason], None],
        handshake_s: float = HANDSHAKE_S,
    ) -> None:
        """`welcome` gets the peer as `host:port`; `turned_away` gets its host and the reason."""
        self._settings = settings
        self._welcome = welcome
        self._turned_away = turned_away
        self._handshake_s = handshake_s
        self._socket: socket.socket | None = None
        self._context: ssl.SSLContext | None = None
        self._context_stamp: list[int] = []
        self._handshakes: dict[asyncio.Task[None], str] = {}
        self._doors: set[_Door] = set()

    async def listen(self) -> None:
        """Load the certificates and bind the port. Raises OSError with the cause alone."""
        host, port = self._settings.host, self._settings.port
        if tls := self._settings.tls:
            self._load_certificates(tls)
        try:
            family, address = min(await resolve(host or "0.0.0.0", port))
            self._socket = socket.create_server(
                address, family=family, backlog=128, dualstack_ipv6=family == socket.AF_INET6
            )
        except OSError as error:
            raise LinkError(reason_of(error)) from None
        self._socket.setblocking(False)

    async def run(self) -> None:
        """Accept until cancelled, then close the listener and every connection."""
        assert self._socket is not None, "listen comes first"
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.TaskGroup() as tasks:
                while True:
                    try:
                        connection, address = await loop.sock_accept(self._socket)
                    except OSError:  # Out of descriptors, or the peer has already gone.
                        await asyncio.sleep(_ACCEPT_RETRY_S)
                        continue
                    self._screen(tasks, connection, _plain(address[0]), address[1])
                    await asyncio.sleep(0)  # A stream of callers must not hold the loop.
        finally:
            self.close()

    def close(self) -> None:
        if self._socket is not None:
            self._socket.close()
        for door in list(self._doors):
            door.transport.abort()

    def _screen(
        self,
        tasks: asyncio.TaskGroup,
        connection: socket.socket,
        host: IPv4Address | IPv6Address,
        port: int,
    ) -> None:
        allow = self._settings.allow
        forms = [host, IPv6Address(f"::ffff:{host}")] if host.version == 4 else [host]
        if allow and not any(form in network for network in allow for form in forms):
            connection.close()
            self._turned_away(str(host), reasons.AddressNotAllowed())
            return
        if len(self._handshakes) >= MAX_HANDSHAKES:
            self._drop_a_handshake()
        task = tasks.create_task(self._admit(connection, str(host), port))
        self._handshakes[task] = str(host)
        task.add_done_callback(lambda done: self._handshakes.pop(done, None))

    def _drop_a_handshake(self) -> None:
        """End the oldest handshake of the host that holds the most."""
        hosts = list(self._handshakes.values())
        task = max(self._handshakes, key=lambda task: hosts.count(self._handshakes[task]))
        host = self._handshakes.pop(task)
        task.cancel()
        self._turned_away(host, reasons.TooManyHandshakes())

    async def _admit(self, connection: socket.socket, host: str, port: int) -> None:
        loop = asyncio.get_running_loop()
        if tls := self._settings.tls:
            with suppress(OSError):  # Half-renewed files: the former certificates still serve.
                self._load_certificates(tls)
        with suppress(OSError):  # The peer has already gone, as the transport will find.
            tune(connection)
        try:
            await loop.connect_accepted_socket(
                lambda: _Door(self._enter, self._doors.discard, host, port),
                connection,
                ssl=self._context,
                ssl_handshake_timeout=self._handshake_s if tls else None,
            )
        except OSError as error:
            why = reason_of(error)
            cause = why.cause if isinstance(why, reasons.TlsFailed) else why
            failed = reasons.HandshakeFailed if tls else reasons.ConnectionFailed
            self._turned_away(host, failed(cause))

    def _load_certificates(self, tls: Tls) -> None:
        """Read the files if they have changed, so that a renewal needs no restart."""
        paths = (tls.certificate, tls.key, tls.ca)
        stamp = [path.stat().st_mtime_ns if path.exists() else 0 for path in paths]
        if stamp != self._context_stamp:
            self._context = server_context(tls)
            self._context_stamp = stamp

    def _enter(self, door: "_Door") -> Guest | None:
        tls = self._settings.tls
        if tls and (reason := wrong_peer(tls, door.transport.get_extra_info("peercert") or {})):
            self._turned_away(door.host, reason)
            return None
        if len(self._doors) >= MAX_CONNECTIONS:
            idlest = min(self._doors, key=lambda other: (other.guest.in_use, other.heard_s))
            self._doors.discard(idlest)
            idlest.transport.abort()
            self._turned_away(idlest.host, reasons.TooManyConnections())
        self._doors.add(door)
        tls_peer.watch(door.transport, lambda reason: self._turned_away(door.host, reason))
        return self._welcome(with_port(door.host, door.port))


class _Door(asyncio.Protocol):
    """Stands between a transport and its guest, who is only made once the peer is admitted."""

    transport: asyncio.Transport

    def __init__(
        self,
        enter: Callable[["_Door"], Guest | None],
        leave: Callable[["_Door"], None],
        host: str,
        port: int,
    ) -> None:
        self._enter = enter
        self._leave = leave
        self.host = host
        self.port = port
        self.guest = Guest()
        self.heard_s = time.monotonic()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        if guest := self._enter(self):
            self.guest = guest
            guest.connection_made(transport)
        else:
            self.transport.abort()

    def data_received(self, data: bytes) -> None:
        self.heard_s = time.monotonic()
        self.guest.data_received(data)

    def pause_writing(self) -> None:
        self.guest.pause_writing()

    def resume_writing(self) -> None:
        self.guest.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._leave(self)
        self.guest.connection_lost(exc)


async def resolve(host: str, port: int) -> list[tuple[socket.AddressFamily, tuple[str, int]]]:
    """A host's TCP addresses. A numeric one needs no thread, so slow name service spares it."""
    try:
        numeric = ip_address(host)
    except ValueError:
        try:
            found = await asyncio.get_running_loop().getaddrinfo(
                host, port, type=socket.SOCK_STREAM
            )
        except ValueError:
            raise LinkError(reasons.NotAHostName(host)) from None
        return [(entry[0], (str(entry[4][0]), port)) for entry in found]
    return [(socket.AF_INET if numeric.version == 4 else socket.AF_INET6, (host, port))]


def _plain(host: str) -> IPv4Address | IPv6Address:
    """An IPv4 peer of a dual-stack listener appears as ::ffff:a.b.c.d."""
    address = ip_address(host)
    return getattr(address, "ipv4_mapped", None) or address
