"""What a device's value means for each kind of own signal, whatever its protocol."""

import math

from ccgd.adapters.vocabulary import PointKind, Position

_NOISE = 1e-6
"""Of one count: 0.3 / 0.1 is just under 3, and must not round down to 2."""
_SWAPPED = {Position.OPEN: Position.CLOSED, Position.CLOSED: Position.OPEN}


def as_kind(kind: PointKind, value: float, invert: bool, is_double: bool) -> float:
    """Where `is_double`, the value is a `Position`. A counter shows only whole units."""
    if kind is PointKind.STATE:
        return float(bool(value) != invert)
    if kind is PointKind.DOUBLE_STATE:
        position = Position(int(value) if is_double else 1 + bool(value))
        return float(_SWAPPED.get(position, position) if invert else position)
    if kind is PointKind.COUNTER:
        return float(math.floor(value + _NOISE))
    return float(round(value)) if kind is PointKind.STEP else value
