"""How a value in the gateway's units becomes the element of a plant's command."""

import math

from ccgd.adapters.iec104 import asdu
from ccgd.adapters.iec104.settings import Iec104Signal

_NOISE = 1e-6
"""Of one count: 0.3 / 0.1 is just under 3, and must not round down to 2."""
_FLOAT32_NOISE = 2**-23
"""Relative: a centre's 12.3 reaches us as the nearest float32, which may lie just under it."""


def command_body(signal: Iec104Signal, value: float) -> bytes:
    """The element of an execute, without time tag. Raises ValueError if the value does not fit."""
    if signal.type in asdu.SWITCHES:
        if value not in (0, 1):
            raise ValueError(f"{value:g} is neither 0 nor 1, as a {signal.type} command needs")
        return bytes([signal.qualifier << 2 | int(value) + (signal.type == "double")])
    raw = value / signal.scale
    if not abs(raw) <= asdu.FLOAT_MAX:
        raise ValueError(f"{value:g} does not fit a {signal.type} setpoint")
    if signal.type == "float":
        return asdu.FLOAT.pack(raw, signal.qualifier)
    one = _counts_in_one(signal)
    count = _whole(signal, raw * one)
    if count == one == asdu.NORMALISED_ONE:
        count -= 1  # Full scale, such as a limit of 100 %, is the largest that the type holds.
    if not -(1 << 15) <= count < 1 << 15:
        low, high = sorted(edge * signal.scale / one for edge in (-(1 << 15), (1 << 15) - 1))
        raise ValueError(f"{value:g} is outside a {signal.type} setpoint's {low:g} to {high:g}")
    return asdu.INTEGER.pack(count, signal.qualifier)


def scaled(signal: Iec104Signal, raw: float) -> float:
    return raw if signal.type in asdu.SWITCHES else raw * signal.scale


def watchdog_value(signal: Iec104Signal, count: int) -> float:
    """A switch alternates. A number counts up through what 16 bits hold."""
    if signal.type in asdu.SWITCHES:
        return count % 2
    return count % (1 << 15) * signal.scale / _counts_in_one(signal)


def _counts_in_one(signal: Iec104Signal) -> int:
    return asdu.NORMALISED_ONE if signal.type == "normalised" else 1


def _whole(signal: Iec104Signal, counts: float) -> int:
    if signal.rounding != "down":
        return round(counts)
    # Down in the gateway's units, whichever way the plant counts.
    sign = 1 if signal.scale > 0 else -1
    return sign * math.floor(sign * counts + _NOISE + abs(counts) * _FLOAT32_NOISE)
