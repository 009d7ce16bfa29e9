"""Following voltage setpoints on a provider's behalf (P.O. 7.4 §6.2): ramps and the droop law.

Each class is stepped with the orders that stand, the measurements (None when bad) and the time
since the last step. Each starts from what is measured, so a change of mode makes no bump.
"""

import math
from collections.abc import Mapping

from ccgd.gateway.services.reactive import Mode, Provider, droop_mvar
from ccgd.gateway.site.voltage import VoltageSettings
from ccgd.signals import Signal

OFF, U_MODE, Q_MODE = MODES = (float(Mode.OFF), float(Mode.U), float(Mode.Q))
SETPOINTS = {U_MODE: Signal.U_SETPOINT, Q_MODE: Signal.Q_SETPOINT}

PLANT_CONSTANT_S = 6.0
"""Of mode U for one plant: 90 % within the 20 s of §6.2.1."""
PPS_CONSTANT_S = 25.0
"""Of mode U at a PPS: 90 % within the 2 min of §6.2.2, and calm on a weak grid."""

_U_RANGE_SHARE = 0.2
_JOINED_SHARE = 0.005
"""Of Qmax: how near the output must come to its new setpoint for a change of mode to be over."""


def u_range_kv(settings: VoltageSettings, nominal_kv: float) -> tuple[float, float]:
    margin_kv = _U_RANGE_SHARE * nominal_kv
    return settings.u_range_kv or (nominal_kv - margin_kv, nominal_kv + margin_kv)


def lag(value: float, target: float, elapsed_s: float, constant_s: float) -> float:
    return target + (value - target) * math.exp(-elapsed_s / constant_s)


def neutral(
    provider: Provider, mode: float, u_kv: float | None, q_mvar: float | None
) -> float | None:
    """The setpoint of this mode that asks for the reactive power now given."""
    if mode == Q_MODE or q_mvar is None:
        return q_mvar
    if u_kv is None or provider.nominal_kv is None:
        return None
    offset_kv = q_mvar * provider.nominal_kv / (provider.rules.gain * provider.qmax_mvar)
    return u_kv + offset_kv + (math.copysign(provider.rules.deadband_kv, q_mvar) if q_mvar else 0)


def ramp(provider: Provider, mode: float, value: float, target: float, elapsed_s: float) -> float:
    """§6.2: Ru and Rq act on the setpoint alone."""
    if mode == U_MODE:
        assert provider.nominal_kv is not None
        per_min = provider.rules.ru_percent_per_min / 100 * provider.nominal_kv
    else:
        per_min = provider.rules.rq_percent_per_min / 100 * provider.qmax_mvar
    reach = per_min * elapsed_s / 60
    return min(value + reach, max(value - reach, target))


class Ramps:
    """For a plant that has the modes itself, and lacks only the ramps."""

    def __init__(self, provider: Provider) -> None:
        self._provider = provider
        self._setpoints: dict[float, float] = {}

    @staticmethod
    def followed(orders: Mapping[Signal, float]) -> list[float]:
        """The modes whose setpoints go to the plant. Until one is ordered, it may be in either."""
        mode = orders.get(Signal.VOLTAGE_MODE)
        if mode is None:
            return [each for each, signal in SETPOINTS.items() if signal in orders]
        return [mode] if mode in SETPOINTS else []

    def resume(self, orders: Mapping[Signal, float], age_s: float) -> None:
        """After a restart, an order older than a ramp across the plant's range has been reached."""
        if age_s >= 60 * 2 * 100 / self._provider.rules.rq_percent_per_min:
            ordered = [mode for mode in self.followed(orders) if SETPOINTS[mode] in orders]
            self._setpoints = {mode: orders[SETPOINTS[mode]] for mode in ordered}

    def state(self) -> list[float]:
        """Each mode and its setpoint."""
        return [each for pair in self._setpoints.items() for each in pair]

    def go_on_from(
        self, state: list[float], orders: Mapping[Signal, float], elapsed_s: float
    ) -> None:
        known = dict(zip(state[::2], state[1::2], strict=True))
        if known.keys() == set(self.followed(orders)):
            self._setpoints = known
            self.step(orders, None, None, elapsed_s)

    def step(
        self,
        orders: Mapping[Signal, float],
        u_kv: float | None,
        q_mvar: float | None,
        elapsed_s: float,
    ) -> dict[Signal, float] | None:
        """What to tell the plant, or None while a ramp has no measurement to start from."""
        before, self._setpoints = self._setpoints, {}
        for mode in self.followed(orders):
            value = before.get(mode, neutral(self._provider, mode, u_kv, q_mvar))
            if value is None:
                return None
            target = orders.get(SETPOINTS[mode], value)
            self._setpoints[mode] = ramp(self._provider, mode, value, target, elapsed_s)
        told = {SETPOINTS[mode]: value for mode, value in self._setpoints.items()}
        if Signal.VOLTAGE_MODE in orders:
            told[Signal.VOLTAGE_MODE] = orders[Signal.VOLTAGE_MODE]
        return told


class Reference:
    """The reactive power that a mode and its setpoint ask for (§6.2.1, §6.2.2)."""

    def __init__(self, provider: Provider, ramps: bool, constant_s: float) -> None:
        self._provider, self._ramps = provider, ramps
        self._constant_s = constant_s
        self._mode: float | None = None
        self._setpoint = 0.0
        self._mvar = 0.0
        self._joining = False

    def release(self) -> None:
        self._mode = None

    def state(self) -> list[float]:
        if self._mode is None:
            return []
        return [self._mode, self._setpoint, self._mvar, float(self._joining)]

    def go_on_from(
        self, state: list[float], orders: Mapping[Signal, float], elapsed_s: float
    ) -> None:
        if len(state) == 4 and state[0] == orders.get(Signal.VOLTAGE_MODE):
            self._mode, self._setpoint, self._mvar = state[:3]
            self._joining = bool(state[3])
            self.step(orders, None, None, elapsed_s)

    def step(
        self,
        orders: Mapping[Signal, float],
        u_kv: float | None,
        q_mvar: float | None,
        elapsed_s: float,
    ) -> float | None:
        """The power asked for in mode U or Q, or None while a needed measurement is bad."""
        mode = orders[Signal.VOLTAGE_MODE]
        if mode != self._mode:
            setpoint = neutral(self._provider, mode, u_kv, q_mvar)
            if setpoint is None or q_mvar is None:
                return None
            self._joining = self._mode is not None
            self._mode, self._setpoint, self._mvar = mode, setpoint, q_mvar
        if mode == U_MODE and u_kv is None:
            return None
        target = orders.get(SETPOINTS[mode], self._setpoint)
        if self._ramps:
            target = ramp(self._provider, mode, self._setpoint, target, elapsed_s)
        self._setpoint = target
        if mode == U_MODE and u_kv is not None:
            # U answers Q, so without this lag a weak grid would set the loop swinging.
            asked_mvar = droop_mvar(self._provider, target, u_kv)
            self._mvar = lag(self._mvar, asked_mvar, elapsed_s, self._constant_s)
        elif self._joining and abs(self._mvar - target) > _JOINED_SHARE * self._provider.qmax_mvar:
            self._mvar = lag(self._mvar, target, elapsed_s, self._constant_s)
        else:
            self._mvar, self._joining = target, False
        return self._mvar
