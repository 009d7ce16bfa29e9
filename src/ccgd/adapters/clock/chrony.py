"""Asks chronyd what it follows, over its read-only monitoring port.

Running `chronyc` would fork the gateway every second, and chronyd's Unix socket would need the
right to reconfigure it. The protocol is version 6, unchanged for these requests since chrony 2.2.
"""

import asyncio
import ipaddress
import os
import secrets
import socket
import struct
from contextlib import suppress
from typing import Any, NamedTuple

from ccgd.adapters.clock.state import ClockSettings

DEFAULT_PORT = 323
PORT_VARIABLE = "CCGD_CHRONY_PORT"
_TIMEOUT_S = 1.5

_VERSION = 6
_REQUEST = struct.Struct("!BBxxHxxI8x")  # version, type, command, sequence
_REPLY = struct.Struct("!B5xHH6xI8x")  # version, kind of reply, status, sequence
_IPV4, _IPV6 = 1, 2
_UNSYNCHRONISED = 3
_REFERENCE_CLOCK = 2
_SELECTED = 0


class _Query(NamedTuple):
    command: int
    reply: int
    body: struct.Struct


_SOURCE_COUNT = _Query(14, 2, struct.Struct("!I"))
# address, family, poll, stratum, state, mode, reach, the latest sample's offset and error
_SOURCE = _Query(15, 3, struct.Struct("!16sHxxhHHHxxH8xII"))
_SOURCE_NAME = _Query(65, 19, struct.Struct("!256s"))  # since chrony 4.0
# reference id, address, family, leap status, correction, root delay, root dispersion
_TRACKING = _Query(33, 5, struct.Struct("!4s16sH4xH12xI20xII4x"))


class Reference(NamedTuple):
    name: str
    """A reference clock's refid, or a server's address."""
    is_clock: bool
    poll_s: float
    reach: int
    """The last eight polls, the latest in the lowest bit: 1 where it gave a sample."""
    selected: bool
    stratum: int = 0
    """A reference clock's is 0, unless it only gives pulses to a `local` stratum."""
    offset_ms: float = 0
    error_ms: float = 0
    """Of its latest sample."""
    alias: str = ""
    """A server's name in chrony.conf."""


class Tracking(NamedTuple):
    synchronised: bool
    reference: Reference | None
    """None when chrony follows no source, as with its `local` directive."""
    offset_ms: float
    """How far the system clock is from chrony's time."""
    distance_ms: float
    """How far chrony's time can be from the reference's."""
    others: tuple[Reference, ...] = ()


def chrony_port(settings: ClockSettings) -> int:
    if settings.chrony_port is not None:
        return settings.chrony_port
    text = os.environ.get(PORT_VARIABLE, str(DEFAULT_PORT))
    return int(text) if text.isdecimal() and int(text) <= 0xFFFF else 0


async def ask_chrony(port: int) -> Tracking | None:
    """None if no chronyd gives a usable answer in time."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            link.connect(("127.0.0.1", port))
            async with asyncio.timeout(_TIMEOUT_S):
                return await _tracking(link)
    except (OSError, struct.error):
        return None


async def _tracking(link: socket.socket) -> Tracking:
    refid, address, family, leap, correction, delay, dispersion = await _ask(link, _TRACKING)
    synchronised = leap != _UNSYNCHRONISED
    named = _address(address, family) or _refid(refid)
    sources = await _sources(link) if synchronised else []
    reference = next((source for source in sources if source.name == named), None)
    others = tuple(source for source in sources if source is not reference)
    if reference is not None and not reference.is_clock:
        with suppress(ConnectionError):
            (alias,) = await _ask(link, _SOURCE_NAME, struct.pack("!16sHxx", address, family))
            reference = reference._replace(alias=_refid(alias.partition(b"\0")[0]).lower())
    return Tracking(
        synchronised,
        reference,
        offset_ms=_float(correction) * 1000,
        distance_ms=(abs(_float(delay)) / 2 + _float(dispersion)) * 1000,
        others=others,
    )


async def _sources(link: socket.socket) -> list[Reference]:
    (count,) = await _ask(link, _SOURCE_COUNT)
    return [_source(await _ask(link, _SOURCE, struct.pack("!I", index))) for index in range(count)]


def _source(reply: tuple[Any, ...]) -> Reference:
    address, family, poll, stratum, state, mode, reach, offset, error = reply
    is_clock = mode == _REFERENCE_CLOCK
    return Reference(
        name=_refid(address[:4]) if is_clock else _address(address, family),
        is_clock=is_clock,
        poll_s=2.0 ** min(poll, 32),
        reach=reach,
        selected=state == _SELECTED,
        stratum=stratum,
        offset_ms=_float(offset) * 1000,
        error_ms=_float(error) * 1000,
    )


async def _ask(link: socket.socket, query: _Query, subject: bytes = b"") -> tuple[Any, ...]:
    sequence = secrets.randbits(32)
    request = _REQUEST.pack(_VERSION, 1, query.command, sequence) + subject
    # chronyd ignores a request that is shorter than its reply.
    link.send(request.ljust(_REPLY.size + query.body.size, b"\0"))
    reply = await asyncio.get_running_loop().sock_recv(link, 1024)
    if _REPLY.unpack_from(reply) != (_VERSION, query.reply, 0, sequence):
        raise ConnectionError("chronyd refused the request")
    return query.body.unpack_from(reply, _REPLY.size)


def _refid(raw: bytes) -> str:
    return "".join(chr(byte) for byte in raw if 32 < byte < 127)


def _address(raw: bytes, family: int) -> str:
    if family not in (_IPV4, _IPV6):
        return ""
    return str(ipaddress.ip_address(raw[:4] if family == _IPV4 else raw))


def _float(word: int) -> float:
    """chrony's own format: a signed 7-bit exponent, then a signed 25-bit coefficient."""
    return _signed(word & 0x1FFFFFF, 25) * 2.0 ** (_signed(word >> 25, 7) - 25)


def _signed(value: int, bits: int) -> int:
    return value - (1 << bits) if value >> (bits - 1) else value
