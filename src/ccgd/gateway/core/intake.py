"""An order that is accepted: it is recorded, then sent on its way, and then confirmed."""

from dataclasses import replace
from functools import partial
from itertools import count

from ccgd.gateway import events as ev
from ccgd.gateway.core import dispatch, doubts, echoes
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.messages import Now
from ccgd.gateway.core.orders import Delivery, Order
from ccgd.gateway.core.plant import Addressee, Group, Plant
from ccgd.gateway.services import availability
from ccgd.gateway.services.groups import shares_mw
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, VOLTAGE_ORDERS, Signal


class Intake:
    def __init__(self, context: Context) -> None:
        self.run = ""
        self._context = context
        self._numbers = count(1)

    def new_id(self) -> str:
        return f"{self.run}-{next(self._numbers)}"

    def give(
        self,
        owner: Addressee,
        signal: Signal,
        value: float,
        by: str | None,
        until_us: int | None = None,
        reply: object = None,
    ) -> None:
        """An order that comes from no centre."""
        body = ev.OrderReceived(self.new_id(), ev.LOCAL, signal, value, by=by, until_us=until_us)
        self.accept(owner, body, self._context.now, reply)

    def accept(self, owner: Addressee, body: ev.OrderReceived, arrived: Now, reply: object) -> None:
        context, signal = self._context, body.signal
        order = new_order(context, owner, body.order, signal, body.value, body.centre, arrived)
        order.reply = reply
        if signal in ACTIVATIONS:
            on_record = context.standing.orders.get(owner.name, {})
            order.first = not any(each in on_record for each in SRAP_ACTIVATIONS)
            for plant in owner.members:
                self._prepare(plant, order)
        if not isinstance(owner, Plant) and (isinstance(owner, Group) or signal is Signal.SRAD):
            body = replace(body, plants=tuple(plant.name for plant in owner.members))
            if signal is Signal.P_LIMIT:
                members = [plant.setup.settings for plant in owner.members]
                order.shares_mw = tuple(shares_mw(order.value, members))
                body = replace(body, shares=order.shares_mw)
        context.record(body, owner.name, arrived.us, partial(self._forward, owner, order))

    def _prepare(self, plant: Plant, order: Order) -> None:
        """What a restart would need goes to the disk with the order."""
        if order.value:
            plant.arriving += 1
        on_record = self._context.standing.order(plant.name, Signal.TEST_MODE)
        if on_record and on_record.value and order.value:
            return
        doubts.end_by_order(plant, order.owner, order.signal)
        if order.value and order.signal in plant.setup.through_limit and not plant.record.cut:
            plant.note(ev.CutBegan(dispatch.limit_before_mw(plant)))

    def _forward(self, owner: Addressee, order: Order) -> None:
        """The plant is served before the centre is answered."""
        context, signal = self._context, order.signal
        needed = owner.members
        owner.latest[signal] = order
        owner.unanswered.append(order)
        if not isinstance(owner, Plant):  # A plant's follows from its delivery.
            context.review_later(owner.review, may_wait=True)
        if signal in VOLTAGE_ORDERS and owner.regulator:
            context.guard("voltage control", owner.regulator.steer)
            needed = owner.regulator.reachable()
        deliveries = {plant: Delivery(context, order, plant, order.arrived.s) for plant in needed}
        order.deliveries = list(deliveries.values())
        for plant, share_mw in (
            zip(needed, order.shares_mw, strict=False) if order.shares_mw else ()
        ):
            deliveries[plant].share_mw = min(share_mw, plant.setup.settings.max_power_mw)
        for plant in owner.members:
            try:
                _serve(plant, order, deliveries.get(plant))
            except Exception as error:
                context.fault(f"the delivery of order {order.id}", error)
        if order.reply is not None:
            context.effects.append(fx.Confirm(order.reply))
        if signal is Signal.SRAD:
            echoes.acknowledge_consigna(owner)


def new_order(
    context: Context,
    owner: Addressee,
    name: str,
    signal: Signal,
    value: float,
    centre: str,
    arrived: Now,
) -> Order:
    order = Order(name, owner, signal, value, centre, arrived)
    if signal is Signal.SRAD and value:
        rules = context.site.rules.srad
        start_us = availability.settled_start_us(arrived.us, rules)
        length_us = availability.settled_end_us(start_us, None, rules) - arrived.us
        order.expires_s = arrived.s + length_us / 1e6
    return order


def _serve(plant: Plant, order: Order, delivery: Delivery | None) -> None:
    plant.arriving -= order.activates
    if order.releases:
        # The plant may have been read meanwhile.
        doubts.end_by_order(plant, order.owner, order.signal)
    if delivery is None:
        dispatch.drop(plant, order.owner, order.signal, order.id)
    else:
        plant.timer.set_by(delivery.deadline_s)
        dispatch.take(plant, delivery)
    dispatch.advance(plant)
