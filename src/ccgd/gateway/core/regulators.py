"""The voltage control that the gateway does for a plant or a PPS."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from ccgd.gateway.core import dispatch
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.plant import Addressee, Plant, Steering
from ccgd.gateway.reasons.alarms import RegulatorHolding
from ccgd.gateway.services import reactive, voltage
from ccgd.gateway.services.pps import Member, Sharing
from ccgd.gateway.services.voltage import OFF, Q_MODE, SETPOINTS, Ramps, Reference
from ccgd.gateway.site import model
from ccgd.signals import VOLTAGE_ORDERS, Signal

PERIOD_S = 1.0
_LEAST_CHANGE = 0.002
"""Of Qmax. Noise smaller than this is not written to a plant."""
_HOLDING_ALARM_S = 10.0

Told = dict[Plant, dict[Signal, float]]
"""A plant that is left out is left as it is."""


class Regulator(ABC):
    def __init__(self, owner: Addressee, entry: model.Plant | model.Pps) -> None:
        self._owner, self._context = owner, owner.context
        self._provider = reactive.provider_of(self._context.site, entry)
        self._stepped_s = self._acted_s = self._context.now.s
        self._timer = self._context.timer(self._turn)

    @property
    def orders(self) -> dict[Signal, float]:
        """One from an old record counts once any of its plants is known to have it."""
        return {
            signal: order.value
            for signal in VOLTAGE_ORDERS
            if (order := self._owner.latest.get(signal))
            if order.restored is None or order.restored.verified or not order.restored.old
        }

    def steer(self) -> None:
        """Take a step. Each plant acts on it at its next `advance`."""
        context, orders = self._context, self.orders
        elapsed_s = min((context.now.s - self._stepped_s) * context.speed, 5 * PERIOD_S)
        self._stepped_s = context.now.s
        told = self._step(orders, elapsed_s)
        for plant in self._owner.members:
            plant.steering = Steering(told.get(plant, {}), self._carriers(orders, plant))
        if told or not orders.get(Signal.VOLTAGE_MODE):
            self._acted_s = context.now.s
            context.alarms.set(Code.VOLTAGE_HOLDING, self._owner.name, None)
        elif context.now.s - self._acted_s > _HOLDING_ALARM_S:
            context.alarms.set(Code.VOLTAGE_HOLDING, self._owner.name, RegulatorHolding())
        if orders:
            self._timer.set_by(context.now.s + PERIOD_S / context.speed)

    def resume(self, age_s: float) -> None:  # noqa: B027
        """The orders are not new: the latest came this long ago."""

    @abstractmethod
    def state(self) -> list[float]:
        """Where it is; nothing while it rests."""

    @abstractmethod
    def go_on_from(self, state: list[float], elapsed_s: float) -> None: ...

    def reachable(self) -> list[Plant]:
        """The plants that an order has to reach: those that can be steered, or else all."""
        plants = self._owner.members
        return [plant for plant in plants if plant.good(Signal.Q) is not None] or plants

    def close(self) -> None:
        self._timer.cancel()

    def _turn(self) -> None:
        self._timer.set(self._context.now.s + PERIOD_S / self._context.speed)
        self.steer()
        for plant in self._owner.members:
            dispatch.advance(plant)

    @abstractmethod
    def _step(self, orders: Mapping[Signal, float], elapsed_s: float) -> Told: ...

    @abstractmethod
    def _carriers(self, orders: Mapping[Signal, float], plant: Plant) -> dict[Signal, Signal]: ...


class RampRegulator(Regulator):
    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, plant.setup.settings)
        self._plant, self._ramps = plant, Ramps(self._provider)

    def resume(self, age_s: float) -> None:
        self._ramps.resume(self.orders, age_s)

    def state(self) -> list[float]:
        return self._ramps.state()

    def go_on_from(self, state: list[float], elapsed_s: float) -> None:
        self._ramps.go_on_from(state, self.orders, elapsed_s)

    def _step(self, orders: Mapping[Signal, float], elapsed_s: float) -> Told:
        plant = self._plant
        if not plant.answers:
            return {}
        told = self._ramps.step(orders, plant.good(Signal.U), plant.good(Signal.Q), elapsed_s)
        if told is None:
            return {}
        return {plant: {signal: told[signal] for signal in told if signal in plant.setup.mapped}}

    def _carriers(self, orders: Mapping[Signal, float], plant: Plant) -> dict[Signal, Signal]:
        signals = [Signal.VOLTAGE_MODE, *(SETPOINTS[mode] for mode in Ramps.followed(orders))]
        return {signal: signal for signal in signals if signal in plant.setup.mapped}


class _ReactiveRegulator(Regulator):
    """Carries out either mode through its plants' reactive setpoints."""

    _reference: Reference

    def state(self) -> list[float]:
        return self._reference.state()

    def go_on_from(self, state: list[float], elapsed_s: float) -> None:
        self._reference.go_on_from(state, self.orders, elapsed_s)

    def _step(self, orders: Mapping[Signal, float], elapsed_s: float) -> Told:
        mode = orders.get(Signal.VOLTAGE_MODE)
        if not mode:
            self._release()
            return {} if mode is None else {p: _switched_off(p) for p in self._owner.members}
        setpoints = self._setpoints(orders, elapsed_s)
        return {plant: _in_mode_q(plant, mvar) for plant, mvar in setpoints.items()}

    def _carriers(self, orders: Mapping[Signal, float], plant: Plant) -> dict[Signal, Signal]:
        mode = Signal.VOLTAGE_MODE
        carriers = {mode: mode if mode in plant.setup.mapped else Signal.Q_SETPOINT}
        if followed := SETPOINTS.get(orders.get(mode, OFF)):
            carriers[followed] = Signal.Q_SETPOINT
        return carriers

    @abstractmethod
    def _release(self) -> None: ...

    @abstractmethod
    def _setpoints(
        self, orders: Mapping[Signal, float], elapsed_s: float
    ) -> dict[Plant, float]: ...


class DroopRegulator(_ReactiveRegulator):
    def __init__(self, plant: Plant) -> None:
        super().__init__(plant, plant.setup.settings)
        ramps = plant.setup.settings.voltage.ramps
        self._plant = plant
        self._reference = Reference(self._provider, ramps, voltage.PLANT_CONSTANT_S)

    def _release(self) -> None:
        self._reference.release()

    def _setpoints(self, orders: Mapping[Signal, float], elapsed_s: float) -> dict[Plant, float]:
        plant = self._plant
        if not plant.answers:
            return {}
        mvar = self._reference.step(orders, plant.good(Signal.U), plant.good(Signal.Q), elapsed_s)
        if mvar is None:
            return {}
        low, high = _range_mvar(plant)
        mvar = min(high, max(low, mvar))
        return {plant: mvar if mvar == orders.get(Signal.Q_SETPOINT) else _calm(plant, mvar)}


class PpsRegulator(_ReactiveRegulator):
    def __init__(self, pps: Addressee, entry: model.Pps, meter: Plant) -> None:
        super().__init__(pps, entry)
        self._meter = meter
        self._reference = Reference(self._provider, entry.voltage.ramps, voltage.PPS_CONSTANT_S)
        self._release()

    def _release(self) -> None:
        self._reference.release()
        self._plants = {str(number): plant for number, plant in enumerate(self._owner.members)}
        self._sharing = Sharing({key: _member(plant) for key, plant in self._plants.items()})

    def _setpoints(self, orders: Mapping[Signal, float], elapsed_s: float) -> dict[Plant, float]:
        meter_mvar = self._meter.good(Signal.Q)
        if meter_mvar is None:
            return {}
        asked_mvar = self._reference.step(orders, self._meter.good(Signal.U), meter_mvar, elapsed_s)
        if asked_mvar is None:
            return {}
        plants = self._plants
        given = {key: q for key, plant in plants.items() if (q := plant.good(Signal.Q)) is not None}
        shares = self._sharing.step(asked_mvar, meter_mvar, given, elapsed_s)
        return {plants[key]: _calm(plants[key], mvar) for key, mvar in shares.items()}


def _range_mvar(plant: Plant) -> tuple[float, float]:
    settings = plant.setup.settings
    return settings.voltage.q_range_mvar or (-settings.max_power_mw, settings.max_power_mw)


def _qmax_mvar(plant: Plant) -> float:
    power_mw = reactive.modules_mw(plant.setup.settings)
    return reactive.qmax_mvar(power_mw, plant.context.site.rules.voltage)


def _member(plant: Plant) -> Member:
    provider = reactive.provider_of(plant.context.site, plant.setup.settings)
    return Member(provider.obligatory_mvar or provider.qmax_mvar, *_range_mvar(plant))


def _calm(plant: Plant, mvar: float) -> float:
    before = plant.steering.values.get(Signal.Q_SETPOINT) if plant.steering else None
    is_noise = before is not None and abs(mvar - before) < _LEAST_CHANGE * _qmax_mvar(plant)
    return before if before is not None and is_noise else mvar


def _in_mode_q(plant: Plant, mvar: float) -> dict[Signal, float]:
    mode = {Signal.VOLTAGE_MODE: Q_MODE} if Signal.VOLTAGE_MODE in plant.setup.mapped else {}
    return {Signal.Q_SETPOINT: mvar, **mode}


def _switched_off(plant: Plant) -> dict[Signal, float]:
    has_mode = Signal.VOLTAGE_MODE in plant.setup.mapped
    return {Signal.VOLTAGE_MODE: OFF} if has_mode else {Signal.Q_SETPOINT: 0.0}
