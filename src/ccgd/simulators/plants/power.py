"""A plant's active power under SRAP, SRAD and limits."""

from random import Random

from ccgd.signals import Signal
from ccgd.simulators.plants.dynamics import Wander, toward
from ccgd.simulators.plants.specs import Faults, PowerSpec

_GENERATION_SHARE = 0.8
_CONSUMPTION_SHARE = 0.9
_ESSENTIAL_LOAD_SHARE = 0.05
"""What a load still consumes after shedding."""
_TIME_USED_SHARE = 0.4
"""Of an activation's time, to come down from maximum power."""
_LIMIT_FALL_S = 2.0
"""From maximum power to zero under `p_limit`, which may be standing in for a fast SRAP."""
_RISE_S = 20.0


class ActivePower:
    def __init__(self, spec: PowerSpec, faults: Faults, random: Random) -> None:
        self._spec = spec
        self._faults = faults
        self._weather = Wander(random, spread=0.01, memory_s=120)
        self._limit_mw = spec.max_mw
        self._minimum_mw = 0.0
        self._activations: set[str] = set()
        self._test_mode = False
        self._reducing_s = 0.0
        self._size_mw = self.available_mw()

    @property
    def p_mw(self) -> float:
        """Generation is positive."""
        return -self._size_mw if self._spec.consumes else self._size_mw

    def command(self, signal: Signal, value: float) -> None:
        if signal == Signal.P_LIMIT:
            self._limit_mw = max(0.0, value)
        elif signal == Signal.P_MIN:
            self._minimum_mw = min(value, self._spec.max_mw)
        elif signal == Signal.TEST_MODE:
            self._test_mode = bool(value)
        elif signal in self._spec.response_s:
            (self._activations.add if value else self._activations.discard)(signal)

    def advance(self, elapsed_s: float) -> None:
        self._weather.advance(elapsed_s)
        obeyed = set() if self._test_mode else self._activations
        ceilings = [(min(self.available_mw(), self._limit_mw), _LIMIT_FALL_S)]
        for signal in obeyed:
            fall_s = _TIME_USED_SHARE * self._spec.response_s[signal]
            ceilings.append((self._left_mw(signal), fall_s))
        self._reducing_s = self._reducing_s + elapsed_s if obeyed - {Signal.SRAD} else 0.0

        # Each ceiling pulls at its own speed, and the lowest result stands.
        stride = self._spec.max_mw * elapsed_s / self._faults.slowness
        size_mw = min(
            toward(self._size_mw, mw, stride / (fall_s if mw < self._size_mw else _RISE_S))
            for mw, fall_s in ceilings
        )
        self._size_mw = 0.0 if self._faults.tripped else size_mw

    def available_mw(self) -> float:
        share = _CONSUMPTION_SHARE if self._spec.consumes else _GENERATION_SHARE
        return max(self._minimum_mw, (share + self._weather.value) * self._spec.max_mw)

    def _left_mw(self, activation: str) -> float:
        if activation == Signal.SRAD:
            return _ESSENTIAL_LOAD_SHARE * self._spec.max_mw
        return min(step.mw for step in self._spec.srap_steps if step.after_s <= self._reducing_s)
