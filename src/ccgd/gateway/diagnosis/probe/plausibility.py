"""What a signal of this plant could believably read."""

import math
from collections.abc import Iterator

from ccgd.gateway.site.model import Plant
from ccgd.gateway.site.signals import SIGNALS
from ccgd.signals import MEASUREMENTS, Signal
from ccgd.words import formats, language, say

_OVERLOAD = 1.25
_VOLTAGE_PU = (0.7, 1.3)
_HIGHEST_KV = 440
_NOISE = 1e-7
"""Of maximum power. No meter resolves less, but a float with its words swapped often reads so."""
_THOUSANDTH = _OVERLOAD / 1000
_UNIT_SLIPS = (1e-3, 1e3, 1e-6, 1e6)
_GAIN_SLIPS = (0.1, 0.01, 10, 100, 1e-4)


def unit_of(signal: Signal) -> str:
    return SIGNALS[signal].unit if signal in SIGNALS else ""


def quantity(signal: Signal, value: float) -> str:
    return f"{formats.number(value, language(), '.6g')} {unit_of(signal)}".rstrip()


def doubt(plant: Plant, signal: Signal, value: float) -> str | None:
    """Why this value is unlikely to be what the plant means, if it is."""
    if signal in (Signal.HEARTBEAT, Signal.WATCHDOG) or (value == 0 and signal != Signal.U):
        return None
    if unit_of(signal) == "kV":
        return _voltage_doubt(plant, value)
    if unit_of(signal):
        return _power_doubt(plant, signal, value)
    allowed = (0, 1, 2) if signal == Signal.VOLTAGE_MODE else (0, 1)
    return None if value in allowed else say("probe.none_of", allowed=", ".join(map(str, allowed)))


def _voltage_doubt(plant: Plant, value_kv: float) -> str | None:
    if plant.nominal_kv is None:
        return None if 0.1 <= value_kv <= _HIGHEST_KV else say("probe.no_grid_voltage")
    low, high = _VOLTAGE_PU
    is_near = low <= value_kv / plant.nominal_kv <= high
    return None if is_near else say("probe.far_from_nominal", kv=plant.nominal_kv)


def _power_doubt(plant: Plant, signal: Signal, value: float) -> str | None:
    share = value / plant.max_power_mw
    if abs(share) > _OVERLOAD:
        return say("probe.beyond", mw=plant.max_power_mw)
    if abs(share) < _NOISE:
        return say("probe.too_small")
    if signal == Signal.P_LIMIT and share < 0:
        return say("probe.negative")
    if signal != Signal.P or plant.kind == "storage":
        return None
    # A generator at rest draws a little, so only a load of some size is odd.
    working = -share if plant.consumes else share
    if 0 < working < _THOUSANDTH:
        return say("probe.thousandth")
    if working < -0.1:
        return say("probe.wrong_sign")
    return None


def convincing(plant: Plant, signal: Signal, value: float) -> bool:
    """Zero fits every mistake, so it speaks for none."""
    return math.isfinite(value) and value != 0 and doubt(plant, signal, value) is None


def scale_hints(plant: Plant, signal: Signal, value: float) -> Iterator[str]:
    """At most one: the likeliest slip that would account for the value."""
    if not unit_of(signal):
        return
    signs = (1, -1) if signal == Signal.P else (1,)
    least = _THOUSANDTH * plant.max_power_mw if signal == Signal.P else 0
    for factor in (sign * slip for slip in (1, *_UNIT_SLIPS, *_GAIN_SLIPS) for sign in signs):
        if convincing(plant, signal, value * factor) and abs(value * factor) > least:
            keys = say("probe.scale_or_unit") if abs(factor) in _UNIT_SLIPS else "scale"
            yield say(
                "probe.scale_hint", keys=keys, factor=factor, value=quantity(signal, value * factor)
            )
            return


def is_read(signal: Signal) -> bool:
    return signal in (*MEASUREMENTS, Signal.HEARTBEAT)


def stopped(heartbeat_s: float) -> str:
    return say("probe.stopped", s=heartbeat_s)
