"""After a start or a reload, gives each plant exactly the orders that stand for it."""

from collections.abc import Mapping

from ccgd.gateway.core import dispatch
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.intake import new_order
from ccgd.gateway.core.messages import Now
from ccgd.gateway.core.orders import Delivery, Order, Owner, State
from ccgd.gateway.core.plant import Addressee, Plant
from ccgd.gateway.events import Kind
from ccgd.gateway.site.model import Pps
from ccgd.signals import Signal

_STATES: dict[Kind | None, State] = {
    Kind.ORDER_CONFIRMED: State.CONFIRMED,
    Kind.ORDER_WITHHELD: State.WITHHELD,
    Kind.ORDER_OVERDUE: State.OVERDUE,
}


def restore_orders(
    context: Context, owners: Mapping[str, Addressee], plants: Mapping[str, Plant]
) -> None:
    due: dict[Plant, dict[tuple[Owner, Signal], Delivery]] = {
        plant: {} for plant in plants.values()
    }
    for owner in owners.values():
        stored = context.standing.orders.get(owner.name, {})
        owner.latest = {signal: _order(owner, signal, each) for signal, each in stored.items()}
        owner.echoed = {signal: each for signal, each in owner.echoed.items() if signal in stored}
        for signal, order in owner.latest.items():
            reached = _reached(owner, stored[signal])
            order.deliveries = [_delivery(plant, order, stored[signal]) for plant in reached]
            for plant, delivery in zip(reached, order.deliveries, strict=True):
                due[plant][owner, signal] = delivery
            if order not in owner.unanswered:
                owner.unanswered.append(order)
    for plant, deliveries in due.items():
        for key in [key for key in plant.standing if key not in deliveries]:
            dispatch.drop(plant, *key)
        for key, delivery in deliveries.items():
            if plant.standing.get(key) is not delivery:
                dispatch.take(plant, delivery)
                if delivery.order.value and key[1] in plant.setup.through_limit:
                    # The plant may have come down every step already, and must not be raised.
                    plant.ceiling_mw = plant.setup.settings.srap.final_mw


def _order(owner: Addressee, signal: Signal, stored: StandingOrder) -> Order:
    live, now = owner.latest.get(signal), owner.context.now
    if live and live.id == stored.order:
        return live
    arrived = Now(now.s - max(0, now.us - stored.time_us) / 1e6, stored.time_us)
    order = new_order(
        owner.context, owner, stored.order, signal, stored.value, stored.centre, arrived
    )
    order.first, order.restored = True, stored
    return order


def _reached(owner: Addressee, stored: StandingOrder) -> list[Plant]:
    plants = [p for p in owner.members if stored.progress.get(p.name) is not Kind.ORDER_REPLACED]
    if isinstance(owner.entry, Pps):
        # The loop steers every member, but the order was owed only to those it could reach.
        key = next(key for key, order in owner.latest.items() if order.id == stored.order)
        owed = [p for p in plants if p.name in stored.progress or (owner, key) in p.standing]
        return owed or plants
    if stored.plants is not None and not stored.value:
        return [plant for plant in plants if plant.name in stored.plants]
    return plants


def _delivery(plant: Plant, order: Order, stored: StandingOrder) -> Delivery:
    live, progress = (
        plant.standing.get((order.owner, order.signal)),
        stored.progress.get(plant.name),
    )
    inherited, share_mw = plant.name in stored.inherited, None
    if stored.shares:
        share_mw = min(stored.shares[plant.name], plant.setup.settings.max_power_mw)
    if live and live.order is order and (live.open or progress or not inherited):
        if share_mw is not None:
            dispatch.reshare(plant, live, share_mw)
        return live
    has_joined = not order.restored or (stored.plants and plant.name not in stored.plants)
    # A centre that is waiting for the order's end gets it in time, whoever has joined.
    is_owed_anew = (has_joined or inherited) and order.reply is None
    owed_s = plant.context.now.s if is_owed_anew else order.arrived.s
    state = _STATES.get(progress, State.OPEN)
    return Delivery(plant.context, order, plant, owed_s, state, share_mw, inherited)
