"""Between a value and the words that a register holds."""

import math
import struct

from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.settings import WRITABLE_TABLES, Register, RegisterType, WordOrder, width
from ccgd.adapters.modbus.span import OFF, ON, Span
from ccgd.reason import Reason

_FORMATS = {
    "bool": struct.Struct(">H"),
    "int16": struct.Struct(">h"),
    "uint16": struct.Struct(">H"),
    "int32": struct.Struct(">i"),
    "uint32": struct.Struct(">I"),
    "int64": struct.Struct(">q"),
    "uint64": struct.Struct(">Q"),
    "float32": struct.Struct(">f"),
    "float64": struct.Struct(">d"),
}
# Setpoints arrive as 32-bit floats, so 12.7 comes as 12.6999998 and must not round down to 12.6.
_FLOAT32_ERROR = 2.0**-23
_FLOAT32_MAX = 3.4028234663852886e38
_MAX_EXPONENT = 10
# What makers send for "no value". Left out are those in the middle of a type's useful range.
_MARKERS = {
    "int16": (-0x8000, 0x7FFF),
    "uint16": (0xFFFF,),
    "int32": (-(2**31), 2**31 - 1),
    "uint32": (2**32 - 1, 2**31 - 1, 2**31),
    "int64": (-(2**63), 2**63 - 1),
    "uint64": (2**64 - 1, 2**63 - 1, 2**63),
    "float32": (_FLOAT32_MAX, -_FLOAT32_MAX),
}


class Unusable(ValueError):
    """Words that stand for no value, or a value that the words cannot hold."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(reason)
        self.reason = reason


def span_of(register: Register) -> Span:
    return Span(register.table, register.address, width(register.type))


def factor_span(register: Register) -> Span | None:
    if register.scale_factor is None:
        return None
    return Span(register.table, register.scale_factor, 1)


def _swapped(words: bytes) -> bytes:
    return b"".join(words[at - 2 : at] for at in range(len(words), 0, -2))


def unpack(words: bytes, kind: RegisterType, order: WordOrder = "big") -> float:
    raw: float = _FORMATS[kind].unpack(words if order == "big" else _swapped(words))[0]
    return raw


def pack(raw: float, kind: RegisterType, order: WordOrder = "big") -> bytes:
    words = _FORMATS[kind].pack(raw)
    return words if order == "big" else _swapped(words)


def factor_of(words: bytes) -> float:
    """The multiplier that a scale factor register stands for. Raises Unusable."""
    exponent = unpack(words, "int16")
    if abs(exponent) > _MAX_EXPONENT:
        raise Unusable(reasons.UnusableScaleFactor(int(exponent)))
    return math.pow(10, exponent)


def is_marker(words: bytes, kind: RegisterType, order: WordOrder = "big") -> bool:
    return unpack(words, kind, order) in _MARKERS.get(kind, ())


def decode(register: Register, words: bytes, factor: float = 1.0) -> float:
    """Raises Unusable where the words stand for no usable number."""
    raw = unpack(words, register.type, register.word_order)
    if raw == register.no_value or raw in _MARKERS.get(register.type, ()):
        raise Unusable(reasons.RegisterHasNoValue())
    if register.type == "bool":
        return float(words != OFF)
    value = raw * register.scale * factor
    if not abs(value) <= _FLOAT32_MAX:
        raise Unusable(reasons.RegisterNotANumber(value))
    return value


def encode(register: Register, value: float, factor: float = 1.0) -> bytes:
    """Raises Unusable for a value that does not fit: nothing is wrapped or clipped."""
    kind = register.type
    if kind == "bool":
        if value not in (0, 1):
            raise Unusable(reasons.DoesNotFitBit(value, str(span_of(register))))
        return ON if value else OFF
    raw = value / (register.scale * factor)
    if math.isfinite(raw):
        if not kind.startswith("float"):
            raw = _whole(raw, register)
        try:
            if raw != register.no_value:
                return pack(raw, kind, register.word_order)
        except (struct.error, OverflowError):
            pass
    raise Unusable(reasons.DoesNotFitRegister(value, raw, kind, str(span_of(register))))


def misfit(register: Register, value: float, factor: float | None = None) -> Reason | None:
    """Why the register cannot hold this value.

    Where the scale is the device's to say, only a `factor` read from it allows a verdict.
    """
    if register.table not in WRITABLE_TABLES:
        return reasons.TableNotWritable(register.table)
    if factor is None and (register.sunspec or register.scale_factor is not None):
        return None
    is_plain_float = (
        register.type == "float32" and register.no_value is None and factor in (None, 1)
    )
    if is_plain_float and abs(value) < _FLOAT32_MAX * abs(register.scale):
        return None
    try:
        encode(register, value, factor or 1.0)
    except Unusable as error:
        return error.reason
    return None


def _whole(raw: float, register: Register) -> int:
    nearest = round(raw)
    if register.rounding != "down" or math.isclose(raw, nearest, rel_tol=_FLOAT32_ERROR):
        return nearest
    return math.floor(raw) if register.scale > 0 else math.ceil(raw)
