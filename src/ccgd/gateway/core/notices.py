"""A notice for every activation, of the plant, unit or group that the operator addressed."""

from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.orders import Order
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.reasons import annunciation as why
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal

_DELAY_S = 0.25
"""The plant has its order by then."""


class ActivationNotice:
    def __init__(self, owner: Addressee) -> None:
        self._owner, self._context = owner, owner.context
        self._timer = self._context.watch(self._announce)
        self._active: dict[Signal, Order] = {}
        self._waiting: list[Reason] = []

    def wake(self, after_load: bool) -> None:
        owner, before = self._owner, self._active
        if not (before or after_load or any(order.activates for order in owner.unanswered)):
            return
        # One that was released before this review is only among the unanswered.
        orders = [*owner.unanswered, *(owner.latest[s] for s in ACTIVATIONS if s in owner.latest)]
        for signal, order in {each.signal: each for each in orders if each.activates}.items():
            earlier, is_latest = before.get(signal), owner.latest.get(signal) is order
            if earlier is None and (is_latest or not order.noticed):
                is_told = order.restored and self._context.alarms.stands(
                    Code.ACTIVATION, owner.name
                )
                self._waiting += [] if is_told else [self._message(order)]
            elif earlier and order is not earlier and order.arrived.s >= earlier.expires_s:
                self._waiting.append(self._message(order))
        for order in orders:
            order.noticed = True
        self._active = {s: order for s, order in owner.latest.items() if order.activates}
        if self._waiting or not self._active:
            self._timer.set_by(self._context.now.s + _DELAY_S)

    def close(self) -> None:
        self._timer.cancel()

    def _message(self, order: Order) -> Reason:
        if self._owner.test_ordered:
            return why.ActivatedInTest(order.signal, order.centre)
        if (p_mw := self._owner.good(Signal.P)) is None or order.restored:
            return why.Activated(order.signal, order.centre)
        return why.ActivatedAt(order.signal, order.centre, abs(p_mw))

    def _announce(self) -> None:
        alarms, name = self._context.alarms, self._owner.name
        for message in self._waiting:
            alarms.announce(Code.ACTIVATION, name, message)
        self._waiting.clear()
        if not self._active:
            alarms.set(Code.ACTIVATION, name, None)
