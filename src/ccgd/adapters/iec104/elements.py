"""How a reading becomes the element of a point that a centre monitors."""

from functools import cache

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.vocabulary import INVALID, OVERFLOW, UNUSABLE, Form, PointKind, Position

USUAL_TYPES = {
    PointKind.MEASUREMENT: "float",
    PointKind.VALUE: "float",
    PointKind.STATE: "single",
    PointKind.DOUBLE_STATE: "double",
    PointKind.STEP: "step",
    PointKind.COUNTER: "counter",
    PointKind.SWITCH: "single",
    PointKind.SETPOINT: "float",
}
TYPE_IDS = {
    "single": (1, 30),
    "double": (3, 31),
    "step": (5, 32),
    "normalised": (9, 34),
    "scaled": (11, 35),
    "float": (13, 36),
    "counter": (15, 37),
}
"""Without and with a time tag."""


def type_of(kind: PointKind, form: Form) -> str:
    return form.type or USUAL_TYPES[kind]


@cache
def command_types(kind: PointKind, form: Form) -> tuple[str, ...]:
    """Those that a centre may send to this point."""
    if kind is PointKind.SWITCH:
        return (form.type,) if form.type else asdu.SWITCHES
    return (type_of(kind, form),) if kind is PointKind.SETPOINT else ()


def element(kind: PointKind, form: Form, value: float, quality: int, sequence: int = 0) -> bytes:
    """What does not fit stops at the end of the type's range, marked as an overflow."""
    name = type_of(kind, form)
    if name == "float":
        if abs(value) > asdu.FLOAT_MAX:
            return asdu.FLOAT.pack(asdu.FLOAT_MAX * (1 if value > 0 else -1), quality | OVERFLOW)
        return asdu.FLOAT.pack(value, quality)
    if name in asdu.SWITCHES:
        return bytes([_contacts(kind, name, value) | quality & asdu.POINT_QUALITY])
    if name == "counter":  # It rolls over, and has one bit for all that can be wrong.
        return asdu.COUNTER.pack(int(value) % 2**32, sequence | INVALID * bool(quality & UNUSABLE))
    if name == "step":
        position, quality = _within(value, 64, quality)
        return bytes([position & 0x7F, quality])
    counts = value / form.scale
    if name == "normalised":  # Full scale is the largest that the type holds.
        counts = min(counts * asdu.NORMALISED_ONE, max(counts, 1) * (asdu.NORMALISED_ONE - 1))
    return asdu.INTEGER.pack(*_within(counts, 1 << 15, quality))


def _contacts(kind: PointKind, name: str, value: float) -> int:
    position = int(value) & 3 if kind is PointKind.DOUBLE_STATE else 1 + (value != 0)
    if name == "double":
        return position
    return position - 1 if position in (Position.OPEN, Position.CLOSED) else INVALID


def _within(value: float, half_range: int, quality: int) -> tuple[int, int]:
    whole = round(max(-half_range, min(half_range - 1, value)))
    return whole, quality | OVERFLOW * (abs(whole - value) > 0.5)
