"""Between a value and the words that a register holds."""

import math
import struct

from ccgd.adapters.modbus.pdu import OFF, ON, Span
from ccgd.adapters.modbus.settings import Register, RegisterType, WordOrder, width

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


def span_of(register: Register) -> Span:
    return Span(register.table, register.address, width(register.type))


def factor_span(register: Register) -> Span | None:
    if register.scale_factor is None:
        return None
    return Span(register.table, register.scale_factor, 1)


def _in_order(words: bytes, order: WordOrder) -> bytes:
    if order == "big":
        return words
    return b"".join(words[at - 2 : at] for at in range(len(words), 0, -2))


def unpack(words: bytes, kind: RegisterType, order: WordOrder = "big") -> float:
    raw: float = _FORMATS[kind].unpack(_in_order(words, order))[0]
    return raw


def pack(raw: float, kind: RegisterType, order: WordOrder = "big") -> bytes:
    return _in_order(_FORMATS[kind].pack(raw), order)


def factor_of(words: bytes) -> float:
    """The multiplier that a scale factor register stands for. Raises ValueError."""
    exponent = unpack(words, "int16")
    if abs(exponent) > _MAX_EXPONENT:
        raise ValueError(f"its scale factor, {exponent}, is not a usable power of ten")
    return math.pow(10, exponent)


def decode(register: Register, words: bytes, factor: float = 1.0) -> float:
    """Raises ValueError where the words stand for no usable number."""
    if register.type == "bool":
        return float(words != OFF)
    raw = unpack(words, register.type, register.word_order)
    if raw == register.no_value:
        raise ValueError("the device says that it has no value")
    value = raw * register.scale * factor
    if not abs(value) <= _FLOAT32_MAX:
        raise ValueError(f"it reads as {value:g}")
    return value


def encode(register: Register, value: float, factor: float = 1.0) -> bytes:
    """Raises ValueError for a value that does not fit: nothing is wrapped or clipped."""
    kind = register.type
    if kind == "bool":
        if value not in (0, 1):
            raise ValueError(f"{value:g} does not fit the bool at {span_of(register)}")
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
    raise ValueError(f"{value:g} (raw {raw:g}) does not fit the {kind} at {span_of(register)}")


def _whole(raw: float, register: Register) -> int:
    nearest = round(raw)
    if register.rounding != "down" or math.isclose(raw, nearest, rel_tol=_FLOAT32_ERROR):
        return nearest
    return math.floor(raw) if register.scale > 0 else math.ceil(raw)
