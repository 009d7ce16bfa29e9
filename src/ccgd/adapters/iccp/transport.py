"""TPKT (RFC 1006), and transport class 0 (ISO 8073) inside it."""

import struct
from typing import NamedTuple

from ccgd.adapters.iccp.ber import Malformed

CONNECT, CONFIRM, DISCONNECT, ERROR, DATA = 0xE0, 0xD0, 0x80, 0x70, 0xF0
USUAL_SIZE = 1024
"""Of a TPDU. The standard's default is 128, but real callers that propose none expect this."""
_SIZES = range(7, 14)  # as powers of two
_SIZE, _CALLING, _CALLED = 0xC0, 0xC1, 0xC2
_ADDRESS_UNKNOWN = 3
_OUR_REFERENCE = b"\0\1"
_LAST = 0x80
_DATA_HEADER = struct.Struct(">BxHBBB")
_TPKT_OCTETS, _SHORTEST_FRAME = 4, 7
_MOST_OVERHEAD = 2
"""A message's frames may be this many times its own limit, so empty segments cannot pile up."""


class TooLong(Malformed):
    pass


class Unit(NamedTuple):
    code: int
    body: bytes
    """A whole message for DATA; otherwise the header after its code."""
    frames: bytes
    """As it came."""


class Connect(NamedTuple):
    """A request or its confirmation."""

    reference: bytes
    size: int
    calling: bytes | None
    called: bytes | None


class Reader:
    """Cuts the stream into frames, and joins the segments of a message."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._buffer = bytearray()
        self._message = bytearray()
        self._frames = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next_unit(self) -> Unit | None:
        buffer = self._buffer
        while len(buffer) >= _TPKT_OCTETS:
            length = buffer[2] << 8 | buffer[3]
            if buffer[0] != 3 or length < _SHORTEST_FRAME:
                raise Malformed
            if len(buffer) < length:
                return None
            frame = bytes(buffer[:length])
            del buffer[:length]
            code, header_end = frame[5] & 0xF0, 5 + frame[4]
            if not _SHORTEST_FRAME <= header_end <= length:
                raise Malformed
            if code != DATA:
                return Unit(code, frame[6:header_end], frame)
            self._message += frame[header_end:]
            self._frames += frame
            if max(len(self._message), len(self._frames) // _MOST_OVERHEAD) > self._longest:
                raise TooLong
            if frame[6] & _LAST:
                unit = Unit(DATA, bytes(self._message), bytes(self._frames))
                self._message.clear()
                self._frames.clear()
                return unit
        return None


def segments(message: bytes, size: int) -> bytes:
    """The frames that carry a message, in TPDUs of that size."""
    room, frames = size - 3, []
    for at in range(0, len(message), room):
        part = message[at : at + room]
        last = _LAST if at + room >= len(message) else 0
        frames += [_DATA_HEADER.pack(3, len(part) + _DATA_HEADER.size, 2, DATA, last), part]
    return b"".join(frames)


def request(calling: bytes, called: bytes) -> bytes:
    return _connect(CONNECT, Connect(b"\0\0", USUAL_SIZE, calling, called))


def confirmation(asked: Connect) -> bytes:
    return _connect(CONFIRM, asked)


def refusal(asked: Connect) -> bytes:
    return _frame(bytes((DISCONNECT, *asked.reference, 0, 0, _ADDRESS_UNKNOWN)))


def read_connect(body: bytes) -> Connect:
    if len(body) < 5:
        raise Malformed
    found, at = {}, 5
    while at < len(body):
        if at + 2 > len(body) or (end := at + 2 + body[at + 1]) > len(body):
            raise Malformed
        found[body[at]], at = body[at + 2 : end], end
    power = int.from_bytes(found.get(_SIZE, b""))
    size = 1 << power if power in _SIZES else USUAL_SIZE
    selectors = found.get(_CALLING), found.get(_CALLED)
    if any(len(each) > 32 for each in selectors if each):
        raise Malformed
    return Connect(body[2:4], size, *selectors)


def _connect(code: int, connect: Connect) -> bytes:
    header = bytes((code, *connect.reference, *_OUR_REFERENCE, 0))
    header += bytes((_SIZE, 1, connect.size.bit_length() - 1))
    for parameter, selector in ((_CALLING, connect.calling), (_CALLED, connect.called)):
        if selector is not None:
            header += bytes((parameter, len(selector))) + selector
    return _frame(header)


def _frame(header: bytes) -> bytes:
    return struct.pack(">BxHB", 3, len(header) + 5, len(header)) + header
