"""Whether an order's value and time tag make sense, before anything is known of the plant."""

import math
import struct
from collections.abc import Container
from functools import lru_cache

from ccgd.gateway.reasons import refusals
from ccgd.gateway.reasons.procedures import NegativeAmount
from ccgd.gateway.services import srad, voltage
from ccgd.gateway.services.reactive import most_additional_mvar, plants_of
from ccgd.gateway.site.model import Addressed, Plant, Pps, Site
from ccgd.reason import Reason
from ccgd.signals import CAPACITIES, Signal

_AMOUNTS = (Signal.P_MIN, *CAPACITIES)
_RANGED = frozenset((*_AMOUNTS, Signal.U_SETPOINT, Signal.Q_SETPOINT))
_CHOICES: dict[Signal, tuple[Container[float], Reason]] = {
    Signal.SRAD: (srad.CONSIGNAS, refusals.NoSuchConsigna()),
    Signal.VOLTAGE_MODE: (voltage.MODES, refusals.NoSuchMode()),
}
_FLOAT32 = struct.Struct("f")
_FLOAT32_MAX = 3.4e38
_EXACT_STEP = 1 / 16
"""Its multiples, such as a switch's 0 and 1, have no more than four decimals."""


@lru_cache(maxsize=1)  # The port and then the core ask about each order.
def as_typed(value: float) -> float:
    """The 12.7 that the operator meant, where a 32-bit float delivers 12.699999809."""
    is_exact = -1000 < value < 1000 and not value % _EXACT_STEP
    if is_exact or not abs(value) < _FLOAT32_MAX:
        return value
    short = float(f"{value:.7g}")
    return short if _FLOAT32.pack(short) == _FLOAT32.pack(value) else value


def tag_fault(
    arrived_us: int, tag_us: int | None, tag_invalid: bool, limit_s: float
) -> Reason | None:
    if tag_invalid:
        return refusals.TagInvalid()
    age_s = 0.0 if tag_us is None else (arrived_us - tag_us) / 1e6
    if abs(age_s) <= limit_s:
        return None
    return refusals.TagOld(age_s, limit_s) if age_s > 0 else refusals.TagAhead(-age_s, limit_s)


def senseless(signal: Signal, value: float) -> Reason | None:
    """What is wrong with a value for any plant, if anything."""
    if not math.isfinite(value):
        return refusals.NotFinite()
    if value < 0 and signal is Signal.P_LIMIT:
        return refusals.NegativeLimit()
    if value < 0 and signal in _AMOUNTS:
        return NegativeAmount()
    if (choice := _CHOICES.get(signal)) and value not in choice[0]:
        return choice[1]
    return None


def out_of_range(site: Site, entry: Addressed, signal: Signal, value: float) -> Reason | None:
    """What is wrong with a setpoint for this plant or PPS, if anything."""
    if signal not in _RANGED:
        return None
    if isinstance(entry, Plant) and signal is Signal.P_MIN:
        low, high, unit = 0.0, entry.max_power_mw, "MW"
    elif isinstance(entry, Plant) and signal in CAPACITIES:
        low, high, unit = 0.0, most_additional_mvar(entry), "Mvar"
    elif not (isinstance(entry, Plant | Pps) and entry.nominal_kv):
        return None
    elif signal is Signal.U_SETPOINT:
        (low, high), unit = voltage.u_range_kv(entry.voltage, entry.nominal_kv), "kV"
    elif signal is Signal.Q_SETPOINT:
        power_mw = sum(plant.max_power_mw for plant in plants_of(site, entry))
        (low, high), unit = entry.voltage.q_range_mvar or (-power_mw, power_mw), "Mvar"
    else:
        return None
    return None if low <= value <= high else refusals.OutOfRange(value, low, high, unit)
