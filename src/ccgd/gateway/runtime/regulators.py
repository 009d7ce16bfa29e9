"""Runs the voltage control that the gateway does for a plant or a PPS, and steers couriers."""

import time
from abc import ABC, abstractmethod
from collections.abc import Mapping

from ccgd.gateway.runtime.alarms import Alarms, Code
from ccgd.gateway.runtime.courier import Steering
from ccgd.gateway.runtime.plant import LivePlant
from ccgd.gateway.services import reactive, voltage
from ccgd.gateway.services.pps import Member, Sharing
from ccgd.gateway.services.voltage import OFF, Q_MODE, SETPOINTS, Ramps, Reference
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.gateway.site.voltage import VoltageRules

PERIOD_S = 1.0
_LEAST_CHANGE = 0.002
"""Of Qmax. Noise smaller than this is not written to a plant."""
_HOLDING_ALARM_S = 10.0


class Regulator(ABC):
    def __init__(self, name: str, plants: list[LivePlant], alarms: Alarms, speed: float) -> None:
        self.name, self.plants = name, plants
        self.orders: dict[str, float] = {}
        self._alarms, self._speed = alarms, speed
        self._stepped_s = self._acted_s = time.monotonic()

    def steer(self) -> None:
        """Take a step. Each courier acts on it at its next `advance`."""
        now_s = time.monotonic()
        elapsed_s = min((now_s - self._stepped_s) * self._speed, 5 * PERIOD_S)
        self._stepped_s = now_s
        told = self._step(elapsed_s)
        for plant in self.plants:
            plant.courier.steering = Steering(told.get(plant.name, {}), self._carriers(plant))
        if told or not self.orders.get("voltage_mode"):
            self._acted_s = now_s
            self._alarms.set(Code.VOLTAGE_HOLDING, self.name, None)
        elif now_s - self._acted_s > _HOLDING_ALARM_S:
            message = "voltage control is holding still: it has no good measurements"
            self._alarms.set(Code.VOLTAGE_HOLDING, self.name, message)

    def resume(self, age_s: float) -> None:  # noqa: B027
        """The orders are not new: the latest came this long ago."""

    def reachable(self) -> list[LivePlant]:
        """The plants that an order has to reach: those that can be steered, or else all."""
        return [plant for plant in self.plants if plant.good("q") is not None] or self.plants

    @abstractmethod
    def _step(self, elapsed_s: float) -> dict[str, dict[str, float]]:
        """By plant, what to tell it. A plant left out is left as it is."""

    @abstractmethod
    def _carriers(self, plant: LivePlant) -> Mapping[str, str]: ...


class RampRegulator(Regulator):
    def __init__(self, plant: LivePlant, site: Site, alarms: Alarms, speed: float) -> None:
        super().__init__(plant.name, [plant], alarms, speed)
        self._ramps = Ramps(reactive.provider_of(site, plant.settings))

    def resume(self, age_s: float) -> None:
        self._ramps.resume(self.orders, age_s)

    def _step(self, elapsed_s: float) -> dict[str, dict[str, float]]:
        (plant,) = self.plants
        if not plant.courier.up:
            return {}
        told = self._ramps.step(self.orders, plant.good("u"), plant.good("q"), elapsed_s)
        if told is None:
            return {}
        return {plant.name: {s: v for s, v in told.items() if s in plant.courier.to.mapped}}

    def _carriers(self, plant: LivePlant) -> Mapping[str, str]:
        signals = ["voltage_mode", *(SETPOINTS[mode] for mode in Ramps.followed(self.orders))]
        return {signal: signal for signal in signals}


class _ReactiveRegulator(Regulator):
    """Carries out either mode through its plants' reactive setpoints."""

    def _step(self, elapsed_s: float) -> dict[str, dict[str, float]]:
        mode = self.orders.get("voltage_mode")
        if not mode:
            self._release()
            return {} if mode is None else {p.name: _switched_off(p) for p in self.plants}
        setpoints = self._setpoints(elapsed_s)
        return {
            p.name: _in_mode_q(p, setpoints[p.name]) for p in self.plants if p.name in setpoints
        }

    def _carriers(self, plant: LivePlant) -> Mapping[str, str]:
        has_mode = "voltage_mode" in plant.courier.to.mapped
        carriers = {"voltage_mode": "voltage_mode" if has_mode else "q_setpoint"}
        if followed := SETPOINTS.get(self.orders.get("voltage_mode", OFF)):
            carriers[followed] = "q_setpoint"
        return carriers

    @abstractmethod
    def _release(self) -> None: ...

    @abstractmethod
    def _setpoints(self, elapsed_s: float) -> dict[str, float]: ...


class DroopRegulator(_ReactiveRegulator):
    def __init__(self, plant: LivePlant, site: Site, alarms: Alarms, speed: float) -> None:
        super().__init__(plant.name, [plant], alarms, speed)
        provider = reactive.provider_of(site, plant.settings)
        self._reference = Reference(
            provider, plant.settings.voltage.ramps, voltage.PLANT_CONSTANT_S
        )

    def _release(self) -> None:
        self._reference.release()

    def _setpoints(self, elapsed_s: float) -> dict[str, float]:
        (plant,) = self.plants
        if not plant.courier.up:
            return {}
        mvar = self._reference.step(self.orders, plant.good("u"), plant.good("q"), elapsed_s)
        if mvar is None:
            return {}
        low, high = _range_mvar(plant.settings)
        mvar = min(high, max(low, mvar))
        return {plant.name: mvar if mvar == self.orders.get("q_setpoint") else _calm(plant, mvar)}


class PpsRegulator(_ReactiveRegulator):
    def __init__(
        self, pps: Pps, fleet: Mapping[str, LivePlant], site: Site, alarms: Alarms, speed: float
    ) -> None:
        super().__init__(pps.name, [fleet[name] for name in pps.plants], alarms, speed)
        self._meter = fleet[pps.meter]
        self._rules = site.rules.voltage
        provider = reactive.provider_of(site, pps)
        self._reference = Reference(provider, pps.voltage.ramps, voltage.PPS_CONSTANT_S)
        self._release()

    def _release(self) -> None:
        self._reference.release()
        self._sharing = Sharing({p.name: _member(p.settings, self._rules) for p in self.plants})

    def _setpoints(self, elapsed_s: float) -> dict[str, float]:
        meter_mvar = self._meter.good("q")
        if meter_mvar is None:
            return {}
        asked_mvar = self._reference.step(self.orders, self._meter.good("u"), meter_mvar, elapsed_s)
        if asked_mvar is None:
            return {}
        given = {p.name: mvar for p in self.plants if (mvar := p.good("q")) is not None}
        shares = self._sharing.step(asked_mvar, meter_mvar, given, elapsed_s)
        return {p.name: _calm(p, shares[p.name]) for p in self.plants if p.name in shares}


def _range_mvar(plant: Plant) -> tuple[float, float]:
    return plant.voltage.q_range_mvar or (-plant.max_power_mw, plant.max_power_mw)


def _member(plant: Plant, rules: VoltageRules) -> Member:
    capacity_mvar = plant.voltage.obligatory_mvar or reactive.qmax_mvar(plant.max_power_mw, rules)
    return Member(capacity_mvar, *_range_mvar(plant))


def _calm(plant: LivePlant, mvar: float) -> float:
    steering, to = plant.courier.steering, plant.courier.to
    before = steering.values.get("q_setpoint") if steering else None
    least_mvar = _LEAST_CHANGE * reactive.qmax_mvar(to.plant.max_power_mw, to.rules.voltage)
    return before if before is not None and abs(mvar - before) < least_mvar else mvar


def _in_mode_q(plant: LivePlant, mvar: float) -> dict[str, float]:
    has_mode = "voltage_mode" in plant.courier.to.mapped
    return {"q_setpoint": mvar, "voltage_mode": Q_MODE} if has_mode else {"q_setpoint": mvar}


def _switched_off(plant: LivePlant) -> dict[str, float]:
    return {"voltage_mode": OFF} if "voltage_mode" in plant.courier.to.mapped else {"q_setpoint": 0}
