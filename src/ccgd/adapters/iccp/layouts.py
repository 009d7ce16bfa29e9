"""TASE.2's indication points (IEC 60870-6-802): their layouts, and their quality both ways."""

import math
import struct
from typing import Literal, NamedTuple

from ccgd.adapters.iccp.data import Bits, Failure, Value, encode
from ccgd.adapters.vocabulary import (
    BLOCKED,
    GOOD,
    INVALID,
    NOT_TOPICAL,
    OVERFLOW,
    SUBSTITUTED,
    Reading,
)

Layout = Literal[
    "Real",
    "RealQ",
    "RealQTimeTag",
    "RealExtended",
    "RealQTimeTagExtended",
    "State",
    "StateQ",
    "StateQTimeTag",
    "StateExtended",
    "StateQTimeTagExtended",
    "Discrete",
    "DiscreteQ",
    "DiscreteQTimeTag",
    "DiscreteExtended",
    "DiscreteQTimeTagExtended",
]

_STATE, _OFF, _ON = 0xC0, 0x40, 0x80
_VALIDITY, _HELD, _SUSPECT, _NOT_VALID = 0x30, 0x10, 0x20, 0x30
_ENTERED = 0x08
"""Set in an estimated value too."""
_BAD_TIME = 0x01
_QUALITIES = {0: GOOD, _HELD: BLOCKED, _SUSPECT: NOT_TOPICAL, _NOT_VALID: INVALID}
_LARGEST = {"Real": 3.4e38, "Discrete": 2**31 - 1, "State": math.inf}
_REAL_Q = struct.Struct(">5sf3sB")
_EARLIEST_TIME_S = 10**8
_COUNTER = 1 << 16


class Indication(NamedTuple):
    """A point of the other end. A state is 0.0 or 1.0."""

    value: float
    quality: int
    tag_us: int | None = None
    is_state: bool = False


_UNREADABLE = Indication(0.0, INVALID)


def family(layout: Layout) -> str:
    return "Real" if layout[0] == "R" else "State" if layout[0] == "S" else "Discrete"


def pack(layout: Layout, reading: Reading, changes: int, is_double: bool = False) -> bytes:
    """`changes` is for the layouts that count them. A double state has TASE.2's own four codes."""
    if layout == "RealQ" and abs(reading.value) <= _LARGEST["Real"]:  # The bulk of any report.
        return _REAL_Q.pack(b"\xa2\x0b\x87\5\x08", reading.value, b"\x84\2\0", _flags(reading))
    return encode(to_value(layout, reading, changes, is_double))


def to_value(layout: Layout, reading: Reading, changes: int = 0, is_double: bool = False) -> Value:
    kind = family(layout)
    suffix, flags, value = layout.removeprefix(kind), _flags(reading), reading.value
    if abs(value) > _LARGEST[kind]:
        value, flags = 0.0, flags | _NOT_VALID
    seconds, micros = divmod(reading.time_us, 1_000_000)
    times: list[Value] = []
    if suffix not in ("", "Q"):
        times = [[seconds, micros // 1000] if suffix == "QTimeTagExtended" else seconds]
        flags |= _BAD_TIME if reading.time_invalid or not seconds else 0
    counter: list[Value] = [changes % _COUNTER] if suffix == "Extended" else []
    if kind == "State":
        position = round(value) << 6 & _STATE if is_double else _ON if value else _OFF
        state = Bits(8, bytes((flags | position,)))
        return [*times, state, *counter] if times else state
    number = float(value) if kind == "Real" else round(value)
    if not suffix:
        # With nowhere to say that it is bad, a bad value is not given.
        return Failure.TEMPORARILY_UNAVAILABLE if flags & _VALIDITY else number
    return [number, *times, Bits(8, bytes((flags,))), *counter]


def from_value(layout: Layout, value: Value) -> Indication:
    """Read by its shape, whatever was agreed. `layout` settles the one shape that two share."""
    match value:
        case Failure():
            return _UNREADABLE
        case bool() | int() | float():
            return _number(value, 0, None)
        case Bits():
            return _state(value.first, None)
        case [Bits() as state, Bits() as flags]:
            return _state(state.first & _STATE | flags.first & ~_STATE, None)
        case [int() as time, Bits() as state] if _is_time(layout, time, state):
            return _state(state.first, time)
        case [int() as time, Bits() as state, int()] | [list() as time, Bits() as state]:
            return _state(state.first, time)
        case [int() | float() as number, Bits() as flags]:
            return _number(number, flags.first, None)
        case [int() | float() as number, time, Bits() as flags, *_]:
            return _number(number, flags.first, time)
    return _UNREADABLE


def _is_time(layout: Layout, number: int, flags: Bits) -> bool:
    """StateQTimeTag and DiscreteQ are both an integer and eight bits."""
    if family(layout) == "Discrete":
        return False
    return layout == "StateQTimeTag" or bool(flags.first & _STATE) or number > _EARLIEST_TIME_S


def _flags(reading: Reading) -> int:
    quality = reading.quality
    if not quality:
        return 0
    source = _ENTERED if quality & SUBSTITUTED else 0
    if quality & (INVALID | OVERFLOW):
        return source | _NOT_VALID
    return source | (_SUSPECT if quality & NOT_TOPICAL else _HELD if quality & BLOCKED else 0)


def _number(number: float, flags: int, time: Value | None) -> Indication:
    if not math.isfinite(number):
        return _UNREADABLE
    quality = _QUALITIES[flags & _VALIDITY] | (SUBSTITUTED if flags & _ENTERED else 0)
    return Indication(float(number), quality, None if flags & _BAD_TIME else _tag_us(time))


def _state(octet: int, time: Value | None) -> Indication:
    is_settled = octet & _STATE in (_OFF, _ON)
    flags = octet if is_settled else octet | _NOT_VALID
    return _number(octet & _STATE == _ON, flags, time)._replace(is_state=True)


def _tag_us(time: Value | None) -> int | None:
    match time:
        case int() if _EARLIEST_TIME_S < time < 2**32:
            return time * 1_000_000
        case [int() as seconds, int() as millis] if 0 <= millis < 1000:
            return (whole := _tag_us(seconds)) and whole + millis * 1000
    return None
