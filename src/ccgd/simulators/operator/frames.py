"""Reads the frames that a centre receives, without the gateway's own codec.

c104 ties each address to one type, and drops a whole frame on meeting another. A station answers
an interrogation without time tags and reports changes with them, so its frames are read here.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

ACTIVATION_CONFIRMATION = 7
ACTIVATION_TERMINATION = 10
INTERROGATION = 100
FIRST_COMMAND_TYPE = 45

_HEADER = struct.Struct("<6xBBB3x")
_ADDRESS_BYTES = 3
# By type: what the first octets hold, and the whole element's length, time tag included.
_ELEMENTS = {
    1: ("single", 1),
    30: ("single", 8),
    45: ("single", 1),
    58: ("single", 8),
    46: ("double", 1),
    59: ("double", 8),
    INTERROGATION: ("single", 1),
    13: ("float", 5),
    36: ("float", 12),
    50: ("float", 5),
    63: ("float", 12),
    3: ("position", 1),
    31: ("position", 8),
    5: ("step", 2),
    32: ("step", 9),
    15: ("counter", 5),
    37: ("counter", 12),
    **dict.fromkeys((9, 48), ("normalised", 3)),
    **dict.fromkeys((34, 61), ("normalised", 10)),
    **dict.fromkeys((11, 49), ("scaled", 3)),
    **dict.fromkeys((35, 62), ("scaled", 10)),
}


class Item(NamedTuple):
    type: int
    cause: int
    negative: bool
    address: int
    value: float
    flags: int
    """A monitored point's quality, or a command's qualifier, whose top bit means select."""

    @property
    def selects(self) -> bool:
        return bool(self.flags & 0x80)


def items(frame: bytes) -> Iterator[Item]:
    """The information objects of a frame, if it is of a type that a gateway sends."""
    if len(frame) <= _HEADER.size or frame[6] not in _ELEMENTS:
        return
    type_id, structure, cause = _HEADER.unpack_from(frame)
    kind, length = _ELEMENTS[type_id]
    at, address = _HEADER.size, 0
    for index in range(structure & 0x7F):
        if index and structure & 0x80:
            address += 1
        else:
            address = int.from_bytes(frame[at : at + _ADDRESS_BYTES], "little")
            at += _ADDRESS_BYTES
        if kind == "float":
            value, flags = struct.unpack_from("<fB", frame, at)
        elif kind in ("scaled", "normalised"):
            count, flags = struct.unpack_from("<hB", frame, at)
            value = count / 2**15 if kind == "normalised" else float(count)
        elif kind == "counter":
            value, flags = float(struct.unpack_from("<I", frame, at)[0]), frame[at + 4] & 0x80
        elif kind == "step":
            value, flags = float((frame[at] + 64) % 128 - 64), frame[at + 1]
        elif kind == "position":
            value, flags = float(frame[at] & 3), frame[at] & 0xF0
        else:
            is_on = frame[at] & 1 if kind == "single" else frame[at] & 3 == 2
            value, flags = float(is_on), frame[at] & 0xF0
        at += length
        yield Item(type_id, cause & 0x3F, bool(cause & 0x40), address, value, flags)
