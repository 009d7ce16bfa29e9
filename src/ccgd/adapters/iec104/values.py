"""How a value in the gateway's units becomes the element of a plant's command."""

import math

from ccgd.adapters.iec104 import asdu, reasons
from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.reason import Reason

_NOISE = 1e-6
"""Of one count: 0.3 / 0.1 is just under 3, and must not round down to 2."""
_FLOAT32_NOISE = 2**-23
"""Relative: a centre's 12.3 reaches us as the nearest float32, which may lie just under it."""
_ECHO_TOLERANCE = 1e-4
"""Relative: a plant's own arithmetic may change a float's last digits."""


def misfit(point: Iec104Signal, value: float) -> Reason | None:
    """Why the point cannot hold this value, or None if it can."""
    body = command_body(point, value)
    return body if isinstance(body, Reason) else None


def command_body(point: Iec104Signal, value: float) -> bytes | Reason:
    """The element of an execute, without time tag, or why the value does not fit."""
    if point.type in asdu.SWITCHES:
        if value not in (0, 1):
            return reasons.NotASwitchValue(value, point.type)
        return bytes([point.qualifier << 2 | int(value) + (point.type == "double")])
    raw = value / point.scale
    if not abs(raw) <= asdu.FLOAT_MAX:
        return reasons.SetpointTooLarge(value, point.type)
    if point.type == "float":
        return asdu.FLOAT.pack(raw, point.qualifier)
    one = _counts_in_one(point)
    count = _whole(point, raw * one)
    if count == one == asdu.NORMALISED_ONE:
        count -= 1  # Full scale, such as a limit of 100 %, is the largest that the type holds.
    if not -(1 << 15) <= count < 1 << 15:
        low, high = sorted(edge * point.scale / one for edge in (-(1 << 15), (1 << 15) - 1))
        return reasons.SetpointOutOfRange(value, point.type, low, high)
    return asdu.INTEGER.pack(count, point.qualifier)


def scaled(point: Iec104Signal, raw: float) -> float:
    return raw if point.type in asdu.SWITCHES else raw * point.scale


def agrees(point: Iec104Signal, raw: float, echo: float) -> bool:
    """Whether an echo, in the gateway's units, shows the raw value that was written."""
    count = abs(point.scale) / asdu.NORMALISED_ONE if point.type == "normalised" else 1e-9
    return math.isclose(echo, scaled(point, raw), rel_tol=_ECHO_TOLERANCE, abs_tol=count)


def watchdog_value(point: Iec104Signal, count: int) -> float:
    """A switch alternates. A number counts up through what 16 bits hold."""
    if point.type in asdu.SWITCHES:
        return count % 2
    return count % (1 << 15) * point.scale / _counts_in_one(point)


def _counts_in_one(point: Iec104Signal) -> int:
    return asdu.NORMALISED_ONE if point.type == "normalised" else 1


def _whole(point: Iec104Signal, counts: float) -> int:
    if point.rounding != "down":
        return round(counts)
    # Down in the gateway's units, whichever way the plant counts.
    sign = 1 if point.scale > 0 else -1
    return sign * math.floor(sign * counts + _NOISE + abs(counts) * _FLOAT32_NOISE)
