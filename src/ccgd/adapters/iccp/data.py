"""The values of MMS variables (ISO 9506-2 §14.4), and the descriptions of their types."""

import struct
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from ccgd.adapters.iccp import ber
from ccgd.adapters.iccp.ber import INTEGER, SEQUENCE, Malformed, integer, tlv

MAX_NESTING = 10
STRUCTURE = 0xA2
_FAILURE, _ARRAY, _BOOLEAN, _BITS, _INTEGER, _UNSIGNED = 0x80, 0xA1, 0x83, 0x84, 0x85, 0x86
_FLOAT, _STRING = 0x87, 0x8A
_FLOATS = {5: struct.Struct(">xf"), 9: struct.Struct(">xd")}
_LONGEST_NAME = 32


class Failure(IntEnum):
    """Why one variable could not be read or written."""

    INVALIDATED = 0
    HARDWARE_FAULT = 1
    TEMPORARILY_UNAVAILABLE = 2
    ACCESS_DENIED = 3
    UNDEFINED = 4
    INVALID_ADDRESS = 5
    TYPE_UNSUPPORTED = 6
    TYPE_INCONSISTENT = 7
    ATTRIBUTE_INCONSISTENT = 8
    ACCESS_UNSUPPORTED = 9
    NON_EXISTENT = 10
    VALUE_INVALID = 11


class Bits(NamedTuple):
    size: int
    octets: bytes

    @property
    def first(self) -> int:
        return self.octets[0] if self.octets else 0


class Unsigned(int):
    pass


class Other(NamedTuple):
    """A value of a type that TASE.2's blocks 1, 2 and 5 do not use."""

    tag: int
    body: bytes


Value: TypeAlias = Failure | bool | int | float | str | Bits | Other | list["Value"]


def encode(value: Value) -> bytes:
    match value:
        case Failure():
            return integer(_FAILURE, value)
        case bool():
            return bytes((_BOOLEAN, 1, value))
        case int():
            return integer(_UNSIGNED if isinstance(value, Unsigned) else _INTEGER, value)
        case float():
            return struct.pack(">BBBf", _FLOAT, 5, 8, value)
        case str():
            return tlv(_STRING, value.encode("latin-1"))
        case Bits():
            return tlv(_BITS, bytes((-value.size % 8,)), value.octets)
        case Other():
            return tlv(value.tag, value.body)
    return tlv(STRUCTURE, *map(encode, value))


def decode_all(data: bytes, depth: int = 0) -> list[Value]:
    if depth > MAX_NESTING:
        raise Malformed
    return [_decode(tag, body, depth) for tag, body in ber.split(data)]


def _decode(tag: int, body: bytes, depth: int) -> Value:
    if tag in (STRUCTURE, _ARRAY):
        return decode_all(body, depth + 1)
    if tag == _BITS:
        if not body or body[0] > min(7, 8 * len(body) - 8):
            raise Malformed
        return Bits(8 * len(body) - 8 - body[0], body[1:])
    if tag == _FLOAT and len(body) in _FLOATS:
        return float(_FLOATS[len(body)].unpack(body)[0])
    if tag == _INTEGER:
        return ber.to_int(body)
    if tag == _UNSIGNED:
        return Unsigned(ber.to_int(body))
    if tag == _BOOLEAN:
        return bool(ber.to_int(body))
    if tag == _STRING:
        return body.decode("latin-1")
    if tag == _FAILURE:
        code = ber.to_int(body)
        return Failure(code) if 0 <= code < len(Failure) else Failure.INVALIDATED
    return Other(tag, body)


def describe(value: Value) -> bytes:
    """The type of a variable that has such values."""
    match value:
        case bool():
            return tlv(_BOOLEAN)
        case int():
            return integer(_UNSIGNED, 8) if isinstance(value, Unsigned) else integer(_INTEGER, 32)
        case float():
            return tlv(0xA7, integer(INTEGER, 32), integer(INTEGER, 8))
        case Bits():
            return integer(_BITS, value.size)
        case list():
            parts = (tlv(SEQUENCE, tlv(0xA1, describe(part))) for part in value)
            return tlv(STRUCTURE, tlv(0xA1, *parts))
    return integer(_STRING, -_LONGEST_NAME)  # The sign says "up to".
