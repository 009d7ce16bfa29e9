"""After a start or a reload, gives each courier exactly the orders that stand for its plant."""

import time
from collections.abc import Container, Mapping

from ccgd.gateway.events import Kind
from ccgd.gateway.journal.standing import StandingOrder
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.courier import Courier
from ccgd.gateway.runtime.orders import Order, Part, State
from ccgd.gateway.runtime.routes import Routes
from ccgd.gateway.site.model import Pps
from ccgd.utc import now_us

_STATES: dict[str | None, State] = {
    Kind.ORDER_CONFIRMED: State.DOUBTED,
    Kind.ORDER_WITHHELD: State.WITHHELD,
}


def restore_orders(
    core: Core, routes: Routes, couriers: Mapping[str, Courier], expected: Container[str]
) -> None:
    """An order that is `expected` is not durable yet, so the one before it is left in force."""
    due: dict[str, dict[str, Part]] = {name: {} for name in couriers}
    for owner, orders in core.standing.orders.items():
        for signal, stored in orders.items():
            if not routes.keeps(owner, signal):
                continue
            taken = [couriers[name].standing.get(signal) for name in routes.plants(owner)]
            parts = [part for part in taken if part and part.order.owner == owner]
            if stored.order not in expected:
                parts = _parts(core, routes, owner, signal, stored, parts)
            for part in parts:
                due[part.plant][signal] = part
    for name, courier in couriers.items():
        for signal in courier.standing.keys() - due[name].keys():
            courier.drop(signal, None)
        for signal, part in due[name].items():
            if courier.standing.get(signal) is not part:
                courier.take(part, restored=True)
    for name, courier in couriers.items():
        courier.resume()
        for part in due[name].values():
            core.tracker.watch(part.order)


def _parts(
    core: Core, routes: Routes, owner: str, signal: str, stored: StandingOrder, taken: list[Part]
) -> list[Part]:
    """Those that are under way, and the rest as the journal left them."""
    live = {part.plant: part for part in taken if part.order.id == stored.order}
    if live:
        order = next(iter(live.values())).order
    else:
        arrived_s = time.monotonic() - max(0, now_us() - stored.time_us) / 1e6
        order = Order(
            stored.order, owner, signal, stored.value, stored.centre, stored.time_us, arrived_s
        )
    names = routes.plants(owner)
    if isinstance(routes.owners[owner], Pps):
        # The loop steers every member, but the order was owed only to those it could reach.
        names = tuple(name for name in names if name in live or name in stored.progress) or names
    allowed_s = core.site.rules.forwarding_s
    order.parts = [live.get(name) or _part(order, name, stored, allowed_s) for name in names]
    return order.parts


def _part(order: Order, plant: str, stored: StandingOrder, allowed_s: float) -> Part:
    progress = stored.progress.get(plant)
    part = Part(order, plant, order.arrived_s, order.arrived_s + allowed_s)
    part.state, part.overdue = _STATES.get(progress, State.OPEN), progress == Kind.ORDER_OVERDUE
    if progress is None and stored.plants is not None and plant not in stored.plants:
        part.reopen(allowed_s)  # It has joined its unit since.
    return part
