"""A plant's reactive power in modes U and Q (P.O. 7.4 §6.2.1 and annex 2)."""

import math

from ccgd.signals import CAPACITIES, Signal
from ccgd.simulators.plants.dynamics import clamp, lag, toward
from ccgd.simulators.plants.specs import Faults, VoltageSpec

OFF, MODE_U, MODE_Q = 0, 1, 2
SATURATION = 1.2
"""The most that a plant gives, as a multiple of its obligatory capacity."""
_LAG_S = 3.0
_OVERSHOOT_S = 30.0
_MODE_OF = {Signal.U_SETPOINT: MODE_U, Signal.Q_SETPOINT: MODE_Q}


class ReactivePower:
    def __init__(self, spec: VoltageSpec, faults: Faults) -> None:
        self._spec = spec
        self._faults = faults
        self._slope_mvar_kv = spec.gain * spec.qmax_mvar / spec.nominal_kv
        self._setpoints: dict[int, float] = {}
        self._additional_mvar = dict.fromkeys(CAPACITIES, 0.0)
        self._asked_mode = OFF
        self._mode = OFF
        # The setpoint after its ramp, in kV or Mvar; where it last rested; and for how long.
        self._reference = 0.0
        self._rested_at = 0.0
        self._still_s = 0.0
        self.q_mvar = 0.0

    def command(self, signal: Signal, value: float) -> None:
        if signal == Signal.VOLTAGE_MODE:
            self._asked_mode = round(value)
        elif signal in CAPACITIES:
            self._additional_mvar[signal] = max(0.0, value)
        elif mode := _MODE_OF.get(signal):
            self._setpoints[mode] = value
            if not self._spec.has_mode:
                self._asked_mode = mode

    def advance(self, elapsed_s: float, u_kv: float) -> None:
        if self._asked_mode != self._mode:
            self._change_mode(u_kv)
        required_mvar = 0.0
        if self._mode == MODE_U:
            error_kv = self._follow(elapsed_s, self._spec.ramp_kv_s) - u_kv
            beyond_kv = error_kv - clamp(error_kv, self._spec.deadband_kv)
            required_mvar = beyond_kv * self._slope_mvar_kv
        elif self._mode == MODE_Q:
            required_mvar = self._follow(elapsed_s, self._spec.ramp_mvar_s)
        additional_mvar = self._additional_mvar[CAPACITIES[required_mvar < 0]]
        most_mvar = SATURATION * self._spec.capacity_mvar + additional_mvar
        possible_mvar = clamp(required_mvar, most_mvar)
        q_mvar = lag(self.q_mvar, possible_mvar, elapsed_s, _LAG_S * self._faults.slowness)
        self.q_mvar = 0.0 if self._faults.tripped else q_mvar

    def _change_mode(self, u_kv: float) -> None:
        """Start the ramp from whatever asks for the present Q, so that the change has no bump."""
        self._mode = self._asked_mode
        self._reference = self.q_mvar
        if self._mode == MODE_U:
            self._reference = u_kv
            if self.q_mvar:
                self._reference += self.q_mvar / self._slope_mvar_kv
                self._reference += math.copysign(self._spec.deadband_kv, self.q_mvar)
        self._rested_at = self._reference

    def _follow(self, elapsed_s: float, rate: float) -> float:
        setpoint = self._setpoints.get(self._mode, self._reference)
        distance = abs(setpoint - self._reference)
        self._still_s = 0.0 if distance else self._still_s + elapsed_s
        if distance > rate * elapsed_s:
            self._reference = toward(self._reference, setpoint, rate * elapsed_s)
            return self._reference
        self._reference = setpoint
        if self._still_s > _OVERSHOOT_S:
            self._rested_at = setpoint
        return setpoint + self._faults.overshoot * (setpoint - self._rested_at)
