"""The few shapes of movement that the model is made of."""

import math
from random import Random


def toward(value: float, target: float, most: float) -> float:
    """A move of at most `most`."""
    return value + clamp(target - value, most)


def clamp(value: float, bound: float) -> float:
    return max(-bound, min(bound, value))


def lag(value: float, target: float, elapsed_s: float, time_constant_s: float) -> float:
    """A first-order lag, exact for a step of any length."""
    return target + (value - target) * math.exp(-elapsed_s / time_constant_s)


class Wander:
    """A quantity that drifts about zero, as weather does (an Ornstein-Uhlenbeck process)."""

    def __init__(self, random: Random, spread: float, memory_s: float) -> None:
        self._random = random
        self._spread = spread
        self._memory_s = memory_s
        self.value = 0.0

    def advance(self, elapsed_s: float) -> None:
        kept = math.exp(-elapsed_s / self._memory_s)
        kick = self._random.gauss(0, self._spread * math.sqrt(1 - kept**2))
        self.value = clamp(self.value * kept + kick, 3 * self._spread)
