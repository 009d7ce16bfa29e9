"""P.O. 7.4 §7.10: the additional capacity that a plant's regulator is told changes by a ramp."""

import math
from collections.abc import Mapping

from ccgd.gateway.core.plant import Link, Plant
from ccgd.signals import Signal

_STEP_S = 1.0


def step(plant: Plant, orders: Mapping[Signal, float]) -> float:
    """Moves each ramp on, once the plant has its last step. Returns when it next may."""
    due_s, now_s = math.inf, plant.context.now.s
    for signal in plant.setup.capacities:
        if (target_mvar := orders.get(signal)) is None:
            plant.capacities.pop(signal, None)
            continue
        if plant.link is not Link.UP:
            continue
        output, is_first = plant.outputs[signal], signal not in plant.capacities
        if is_first:
            plant.capacities[signal] = _start_mvar(plant, signal, target_mvar), -math.inf
        mvar, stepped_s = plant.capacities[signal]
        if mvar == target_mvar or output.write:
            continue
        # A new order is never confirmed by a value that makes for its predecessor's.
        is_new = any(each.order.signal is signal and not each.sent for each in plant.open)
        next_s = stepped_s + _STEP_S / plant.context.speed
        if is_first or is_new or (output.holds(mvar) and now_s >= next_s):
            reach_mvar = _rate_mvar_s(plant) * min(
                (now_s - stepped_s) * plant.context.speed, _STEP_S
            )
            mvar = min(mvar + reach_mvar, max(mvar - reach_mvar, target_mvar))
            plant.capacities[signal] = mvar, now_s
        elif output.holds(mvar):
            due_s = min(due_s, next_s)
    return due_s


def _rate_mvar_s(plant: Plant) -> float:
    return plant.context.site.rules.voltage.additional_mvar_per_min / 60


def _start_mvar(plant: Plant, signal: Signal, target_mvar: float) -> float:
    """What the plant holds; or, if that cannot be read, as far as an earlier run had come."""
    if (found_mvar := plant.outputs[signal].value) is not None and math.isfinite(found_mvar):
        return max(0.0, found_mvar)
    order = plant.latest[signal]
    age_s = plant.context.now.s - order.arrived.s if order.restored else 0.0
    return min(target_mvar, _rate_mvar_s(plant) * age_s)
