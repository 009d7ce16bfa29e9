"""The minimum limit (P.O. 3.2 §6.1.5), which gives way to whatever holds the plant lower.

Invariant 4: it comes down right behind a reduction and never before it, so that a controller which
ranks its minimum first still reduces. Invariant 2: it goes back up only when that has been lifted.
"""

import math
from collections.abc import Mapping

from ccgd.gateway.core.orders import State
from ccgd.gateway.core.plant import Plant
from ccgd.signals import ACTIVATIONS, Signal


def wanted_mw(plant: Plant, values: Mapping[Signal, float]) -> float | None:
    """`values` has the minimum and the limit that are in force. None leaves the plant as it is."""
    ordered_mw, held_mw = values.get(Signal.P_MIN), plant.outputs[Signal.P_MIN].value
    ceiling_mw = allowed_mw(plant, values)
    if ordered_mw is not None:
        found_mw = _found_limit_mw(plant)
        is_lower = plant.setup.is_above(ordered_mw, found_mw)
        return min(ordered_mw, ceiling_mw, found_mw if is_lower else math.inf)
    # One that no order explains, or only an old record, must not stand in the way either.
    if held_mw is not None:
        return ceiling_mw if held_mw and plant.setup.is_above(held_mw, ceiling_mw) else None
    # Where it is unknown, anything but 0 might raise it.
    old = Signal.P_MIN not in plant.setup.readable and plant.standing.get((plant, Signal.P_MIN))
    return 0.0 if not ceiling_mw or (old and old.value > ceiling_mw) else None


def allowed_mw(plant: Plant, values: Mapping[Signal, float]) -> float:
    """By the operator's other orders."""
    return 0.0 if _is_held_down(plant) else values.get(Signal.P_LIMIT, math.inf)


def is_in_the_way(plant: Plant) -> bool:
    """Invariant 4: in an activation's first seconds, it is tried as often as the activation."""
    return any(plant.context.now.s < each.deadline_s for each in plant.activations())


def _is_held_down(plant: Plant) -> bool:
    if plant.record.cut or plant.record.presumed:
        return True
    if plant.test_ordered and plant.test_begun:
        return False  # A test must not affect production.
    is_on = any(plant.outputs[each].value for each in ACTIVATIONS if each in plant.outputs)
    return is_on or any(each.state is not State.WITHHELD for each in plant.activations())


def _found_limit_mw(plant: Plant) -> float:
    """A higher limit may be unconfirmed, and the plant's staff may have set a lower one."""
    output = plant.outputs.get(Signal.P_LIMIT)
    if output is None or output.value is None or plant.record.limit_unset:
        return math.inf
    return output.value
