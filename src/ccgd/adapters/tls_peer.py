"""Watches the peer of a TLS connection: its certificate's revocation, and its key renewals."""

import asyncio
import ssl
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from weakref import WeakSet

from cryptography import x509

from ccgd.adapters import reasons
from ccgd.adapters.certificates import Revocations
from ccgd.reason import Reason

MOST_RENEWALS = 10
RENEWALS_WINDOW_S = 60
"""A renegotiation costs a signature, on the loop that carries the orders."""
WATCH_S = 1.0


class PeerRefused(ssl.SSLError):
    """An SSLError, since an event loop expects no other from a handshake."""

    def __init__(self, why: Reason) -> None:
        super().__init__(str(why))
        self.why = why


class _Object(ssl.SSLObject):
    """The end of a connection on the event loop."""

    chain: tuple[bytes, ...] = ()
    _finished: bytes | None = None
    """The end of the latest handshake, before TLS 1.3, whose key updates cost next to nothing."""
    _renewed_s: deque[float]

    def do_handshake(self) -> None:
        super().do_handshake()
        self.chain = _chain(self)
        _refuse_revoked(self, at_once=True)
        _connected.add(self)
        if self.version() != "TLSv1.3":
            self._finished = self.get_channel_binding()
            self._renewed_s = deque(maxlen=MOST_RENEWALS + 1)

    def read(self, len: int = 1024, buffer: Any = None) -> Any:
        try:
            return super().read(len, buffer)
        finally:
            if self._finished is not None and self.get_channel_binding() != self._finished:
                self._renewed()

    def _renewed(self) -> None:
        self._finished = self.get_channel_binding() or b""
        with suppress(ValueError):  # The handshake is not quite over.
            self.chain = _chain(self) or self.chain
        times_s = self._renewed_s
        times_s.append(time.monotonic())
        if len(times_s) > MOST_RENEWALS and times_s[-1] - times_s[0] < RENEWALS_WINDOW_S:
            raise PeerRefused(reasons.TooManyKeyRenewals(MOST_RENEWALS, RENEWALS_WINDOW_S))


class _Socket(ssl.SSLSocket):
    """The end of a connection that a library keeps, as to an MQTT broker."""

    chain: tuple[bytes, ...] = ()

    def do_handshake(self, block: bool = False) -> None:
        super().do_handshake(block)
        self.chain = _chain(self)
        _refuse_revoked(self, at_once=True)

    def read(self, len: int = 1024, buffer: Any = None) -> Any:
        _refuse_revoked(self)
        return super().read(len, buffer)


class Context(ssl.SSLContext):
    """Its handshakes fail with a peer whose certificate is revoked."""

    sslobject_class = _Object
    sslsocket_class = _Socket
    revocations: Revocations


_connected: WeakSet[_Object] = WeakSet()


def watch(transport: asyncio.Transport, revoked: Callable[[Reason], None]) -> None:
    """End a TLS connection once its peer's certificate is revoked, after calling `revoked`."""
    end = transport.get_extra_info("ssl_object")

    def look() -> None:
        if transport.is_closing():
            _connected.discard(end)
        elif reason := end.context.revocations.revoked(end.chain):
            revoked(reason)
            transport.abort()
        else:
            asyncio.get_running_loop().call_later(WATCH_S, look)

    if isinstance(end, _Object):
        asyncio.get_running_loop().call_later(WATCH_S, look)


def peer_certificates() -> list[x509.Certificate]:
    """Those of the peers that this process is connected to."""
    leaves = {end.chain[0] for end in _connected if end.chain}
    return [x509.load_der_x509_certificate(der) for der in sorted(leaves)]


def _refuse_revoked(end: _Object | _Socket, at_once: bool = False) -> None:
    context = end.context
    if isinstance(context, Context) and (why := context.revocations.revoked(end.chain, at_once)):
        raise PeerRefused(why)


def _chain(end: Any) -> tuple[bytes, ...]:
    """The peer's certificate and those that vouch for it, as DER."""
    leaf = end.getpeercert(binary_form=True)
    if leaf is None:
        return ()
    # Python makes get_verified_chain public only in 3.13.
    above = (end._sslobj.get_verified_chain() or [])[1:]
    return leaf, *(ssl.PEM_cert_to_DER_cert(each.public_bytes()) for each in above)
