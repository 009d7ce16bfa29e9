"""The session layer (ISO 8327): its kernel and duplex units, in version 2."""

from typing import NamedTuple

from ccgd.adapters.iccp.ber import Malformed

DATA, FINISH, DISCONNECT, REFUSE, CONNECT, ACCEPT, ABORT = 1, 9, 10, 12, 13, 14, 25
DATA_HEADER = b"\1\0\1\0"
"""An empty "give tokens", and then "data transfer"."""
_ITEM, _RELEASE_TRANSPORT, _REQUIREMENTS, _REASON = 5, 17, 20, 50
_CALLING, _CALLED, _USER_DATA, _EXTENDED_USER_DATA = 51, 52, 193, 194
_VERSION_2 = b"\x13\1\0\x16\1\2"
_DUPLEX = b"\0\2"
_BY_USER, _SELECTOR_UNKNOWN = b"\2", b"\x81"
_LONG = 0xFF
_LONGEST_SELECTOR = 16


class Spdu(NamedTuple):
    kind: int
    data: bytes
    calling: bytes | None = None
    called: bytes | None = None


def read(message: bytes) -> Spdu:
    if message.startswith(DATA_HEADER):
        return Spdu(DATA, message[len(DATA_HEADER) :])
    kind, body, at = _unit(message, 0)
    if kind == DATA:
        return Spdu(DATA, message[_unit(message, at)[2] :])
    found, at = {}, 0
    while at < len(body):
        code, value, at = _unit(body, at)
        found[code] = value
    data = found.get(_USER_DATA) or found.get(_EXTENDED_USER_DATA) or found.get(_REASON, b"")[1:]
    selectors = found.get(_CALLING), found.get(_CALLED)
    if any(len(each) > _LONGEST_SELECTOR for each in selectors if each):
        raise Malformed
    return Spdu(kind, data, *selectors)


def connect(calling: bytes, called: bytes, data: bytes) -> bytes:
    return _opening(CONNECT, _put(_CALLING, calling) + _put(_CALLED, called), data)


def accept(called: bytes | None, data: bytes) -> bytes:
    return _opening(ACCEPT, _put(_CALLED, called) if called else b"", data)


def refuse(data: bytes | None) -> bytes:
    """With no data from the layer above, it is the selector that is refused."""
    reason = _SELECTOR_UNKNOWN if data is None else _BY_USER + data
    return _put(REFUSE, _put(_RELEASE_TRANSPORT, b"\1") + _put(_REASON, reason))


def disconnect(data: bytes) -> bytes:
    return _put(DISCONNECT, _put(_USER_DATA, data))


def abort(data: bytes) -> bytes:
    return _put(ABORT, _put(_RELEASE_TRANSPORT, b"\3") + _put(_USER_DATA, data))


def _opening(kind: int, selectors: bytes, data: bytes) -> bytes:
    terms = _put(_ITEM, _VERSION_2) + _put(_REQUIREMENTS, _DUPLEX)
    return _put(kind, terms + selectors + _put(_USER_DATA, data))


def _put(code: int, value: bytes) -> bytes:
    size = len(value)
    return (
        bytes((code, size)) if size < _LONG else bytes((code, _LONG)) + size.to_bytes(2)
    ) + value


def _unit(data: bytes, at: int) -> tuple[int, bytes, int]:
    """A code, its value, and where the next begins."""
    if at + 2 > len(data):
        raise Malformed
    size, start = data[at + 1], at + 2
    if size == _LONG:
        size, start = int.from_bytes(data[start : start + 2]), start + 2
    if start + size > len(data):
        raise Malformed
    return data[at], data[start : start + size], start + size
