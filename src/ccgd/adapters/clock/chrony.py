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
from typing import Any, NamedTuple

from ccgd.adapters.clock.state import ClockSettings

DEFAULT_PORT = 323
PORT_VARIABLE = "CCGD_CHRONY_PORT"
_TIMEOUT_S = 1.5

_VERSION = 6
_REQUEST = struct.Struct("!BBxxHxxI8xI")  # version, type, command, sequence, source's index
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
# address, family, poll, state, mode, reach
_SOURCE = _Query(15, 3, struct.Struct("!16sHxxhxxHHxxH16x"))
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


class Tracking(NamedTuple):
    synchronised: bool
    reference: Reference | None
    """None when chrony follows no source, as with its `local` directive."""
    offset_ms: float
    """How far the system clock is from chrony's time."""
    distance_ms: float
    """How far chrony's time can be from the reference's."""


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
    return Tracking(
        synchronised,
        await _find(link, named) if synchronised else None,
        offset_ms=_float(correction) * 1000,
        distance_ms=(abs(_float(delay)) / 2 + _float(dispersion)) * 1000,
    )


async def _find(link: socket.socket, named: str) -> Reference | None:
    (count,) = await _ask(link, _SOURCE_COUNT)
    for index in range(count):
        address, family, poll, state, mode, reach = await _ask(link, _SOURCE, index)
        is_clock = mode == _REFERENCE_CLOCK
        if named == (_refid(address[:4]) if is_clock else _address(address, family)):
            return Reference(named, is_clock, 2.0 ** min(poll, 32), reach, state == _SELECTED)
    return None


async def _ask(link: socket.socket, query: _Query, index: int = 0) -> tuple[Any, ...]:
    sequence = secrets.randbits(32)
    request = _REQUEST.pack(_VERSION, 1, query.command, sequence, index)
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
