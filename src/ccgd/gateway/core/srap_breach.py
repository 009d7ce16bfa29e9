"""Judges each SRAP activation as it happens, by the rule of the reports (P.O. 3.11 §5.1, §6).

Times are monotonic, so the verdict does not wait for a good clock. Whatever the readings cannot
show is alarmed too, under a code of its own.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.orders import Order
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.reasons import annunciation as why
from ccgd.gateway.services import srap
from ccgd.gateway.site import model
from ccgd.reason import Reason
from ccgd.signals import Signal

_JUST_AFTER_S = 0.001
_POLL_SHARES = (0.4, 0.65, 0.9)
"""Of the response time. A slowly polled plant is asked then, so that its verdict is not luck."""
_SLOW_POLL_SHARE = 0.2


@dataclass(slots=True)
class _Activation:
    order: Order
    origin_s: float
    polled_s: float = -math.inf
    was_reduced: bool = False
    doubt: Reason | None = None
    alarmed: Code | None = None


class SrapWatch:
    """Of a plant, or a group's sum. It hears readings only while an activation stands."""

    def __init__(self, plant: Addressee) -> None:
        self._plant, self._context = plant, plant.context
        self._timer = self._context.watch(self._on_timer)
        self._watched: dict[Signal, _Activation] = {}
        self._was_in_test = False
        self._changed_s = -math.inf

    def wake(self, orders: Mapping[Signal, Order]) -> None:
        plant = self._plant
        if not (orders or self._watched or self._was_in_test):
            return
        was_in_test, self._was_in_test = self._was_in_test, bool(orders) and plant.test_ordered
        for signal in [s for s in self._watched if s not in orders or plant.test_ordered]:
            self._judge(self._watched.pop(signal), has_ended=True)
        for signal, order in () if plant.test_ordered else orders.items():
            if signal not in self._watched:
                self._watched[signal] = self._begin(order, was_in_test)
        plant.on_power = self._power_changed if self._watched else None
        self._look()

    @property
    def reading_age_s(self) -> float:
        """How old P may be. A change in a sum does not say that every member was read."""
        plant = self._plant
        changed_s = self._changed_s if isinstance(plant, Plant) else -math.inf
        since_s = self._context.now.s - changed_s
        return min(_poll_s(plant.installation), since_s) + self._context.lag_s

    def close(self) -> None:
        self._timer.cancel()
        self._plant.on_power = None

    def _begin(self, order: Order, after_test: bool) -> _Activation:
        plant, context = self._plant, self._context
        if after_test:
            return _Activation(order, context.now.s)
        begun = _Activation(order, order.began_s - self._travel_s(order))
        if stored := order.restored:
            since_us = stored.since_us or stored.time_us
            begun.origin_s -= max(0, stored.time_us - since_us) / 1e6
            for code in (Code.SRAP_NOT_SHOWN, Code.SRAP_BREACH):
                if context.alarms.raised_since(code, plant.name, since_us):
                    begun.alarmed = code
        return begun

    def _travel_s(self, order: Order) -> float:
        """Time runs from the command's time tag, if our clock is fit to be compared with it."""
        context = self._context
        stored = context.standing.order(order.owner.name, order.signal)
        is_fit = context.clock_is_gps and not context.alarms.stands(Code.CLOCK_ERROR, None)
        if not (is_fit and stored and stored.order == order.id and stored.tag_us):
            return 0.0
        travel_s = (stored.time_us - stored.tag_us) / 1e6
        return travel_s if 0 < travel_s <= context.site.station.max_command_age_s else 0.0

    def _power_changed(self) -> None:
        self._changed_s = self._context.now.s
        self._look()

    def _look(self) -> None:
        self._timer.cancel()
        for activation in self._watched.values():
            self._judge(activation, has_ended=False)
            self._timer.set_by(self._next_poll_s(activation) + _JUST_AFTER_S)

    def _on_timer(self) -> None:
        for activation in self._watched.values():
            if self._next_poll_s(activation) <= self._context.now.s:
                members, slow_s = self._plant.members, _SLOW_POLL_SHARE * self._due_s(activation)
                slow = (plant for plant in members if _poll_s(plant.setup.settings) > slow_s)
                self._context.effects += [fx.Poll(plant.link_id) for plant in slow]
                activation.polled_s = self._context.now.s
        self._look()

    def _due_s(self, activation: _Activation) -> float:
        return self._context.site.rules.srap.response_s(activation.order.signal)

    def _next_poll_s(self, activation: _Activation) -> float:
        due_s = self._due_s(activation)
        if activation.was_reduced or _poll_s(self._plant.installation) <= _SLOW_POLL_SHARE * due_s:
            return math.inf
        times_s = (activation.origin_s + share * due_s for share in _POLL_SHARES)
        return next((time_s for time_s in times_s if time_s > activation.polled_s), math.inf)

    def _judge(self, activation: _Activation, has_ended: bool) -> None:
        settings, rules = self._plant.installation, self._context.site.rules.srap
        signal, p_mw = activation.order.signal, self._plant.good(Signal.P)
        due_s, elapsed_s = self._due_s(activation), self._context.now.s - activation.origin_s
        # A polled plant may have come down since it was last asked.
        poll_s, read_s = _poll_s(settings), elapsed_s - self.reading_age_s
        if p_mw is None:
            activation.doubt = activation.doubt or why.PowerMissing(signal)
        else:
            reduced = srap.is_reduced(settings, rules, p_mw)
            if srap.is_breach(reduced, activation.was_reduced, read_s, due_s):
                mw, target_mw = abs(p_mw), srap.reduced_mw(settings, rules)
                rose, late = why.RoseAgain(signal, mw, target_mw), why.NotReducedInTime
                found = rose if activation.was_reduced else late(signal, mw, target_mw, due_s)
                self._alarm(activation, Code.SRAP_BREACH, found)
            elif elapsed_s > due_s and not activation.was_reduced and (reduced or has_ended):
                activation.doubt = activation.doubt or why.DueBetweenReadings(signal, due_s)
            activation.was_reduced |= reduced
        if activation.doubt and (has_ended or elapsed_s > due_s):
            self._alarm(activation, Code.SRAP_NOT_SHOWN, activation.doubt)
        for look_s in () if has_ended else (due_s, due_s + poll_s + self._context.lag_s):
            if elapsed_s <= look_s:
                self._timer.set_by(activation.origin_s + look_s + _JUST_AFTER_S)

    def _alarm(self, activation: _Activation, code: Code, message: Reason) -> None:
        if activation.alarmed not in (code, Code.SRAP_BREACH):
            activation.alarmed = code
            self._context.alarms.set(code, self._plant.name, message, again=True)


def _poll_s(settings: model.Plant) -> float:
    return settings.modbus.poll_s if settings.modbus else 0.0
