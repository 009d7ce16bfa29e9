"""Whether an order makes sense, before anything is known of the plant."""

import math
import struct

from ccgd.gateway.services import srad, voltage
from ccgd.gateway.site.voltage import VoltageSettings

_FLOAT32 = struct.Struct("f")
_FLOAT32_MAX = 3.4e38


def as_typed(value: float) -> float:
    """The 12.7 that the operator meant, where a 32-bit float delivers 12.699999809."""
    if not abs(value) < _FLOAT32_MAX:
        return value
    short = float(f"{value:.7g}")
    return short if _FLOAT32.pack(short) == _FLOAT32.pack(value) else value


def stale(arrived_us: int, tag_us: int | None, tag_invalid: bool, limit_s: float) -> str | None:
    """What is wrong with a command's time tag, if anything."""
    if tag_invalid:
        return "its time tag is invalid"
    age_s = 0.0 if tag_us is None else (arrived_us - tag_us) / 1e6
    if abs(age_s) <= limit_s:
        return None
    side = "old" if age_s > 0 else "ahead"
    return f"its time tag is {abs(age_s):.1f} s {side}, and the limit is {limit_s:g} s"


def senseless(signal: str, value: float) -> str | None:
    """What is wrong with a value for any plant, if anything."""
    if not math.isfinite(value):
        return "the value is not a finite number"
    if signal == "p_limit" and value < 0:
        return "a power limit cannot be negative"
    if signal == "srad" and value not in srad.CONSIGNAS:
        return "the consigna must be 0 or 1"
    if signal == "voltage_mode" and value not in voltage.MODES:
        return "the mode must be 0 (off), 1 (U) or 2 (Q)"
    return None


def out_of_range(
    signal: str, value: float, settings: VoltageSettings, nominal_kv: float, max_power_mw: float
) -> str | None:
    """What is wrong with a voltage setpoint for this plant or PPS, if anything."""
    if signal == "u_setpoint":
        (low, high), unit = voltage.u_range_kv(settings, nominal_kv), "kV"
    elif signal == "q_setpoint":
        (low, high), unit = settings.q_range_mvar or (-max_power_mw, max_power_mw), "Mvar"
    else:
        return None
    return None if low <= value <= high else f"{value:g} is outside {low:g} to {high:g} {unit}"
