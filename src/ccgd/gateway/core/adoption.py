"""Which of the orders that a node took apart stand when the pair is whole again.

Nothing is raised for it. The two machines' clocks may differ, so where both took an order for one
signal, the clock can only choose the one that allows less.
"""

from dataclasses import dataclass, field
from typing import Any

from ccgd.gateway import events as ev
from ccgd.gateway.core import dispatch, doubts
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.fleet import Fleet
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Addressee
from ccgd.gateway.core.restoring import restore_orders
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind
from ccgd.gateway.events.pair import OrderAdopted, SplitKept
from ccgd.gateway.reasons.pair import LaterOrderApart, OrdersTakenApart
from ccgd.gateway.services import values
from ccgd.signals import ACTIVATIONS, Signal


@dataclass
class Parted:
    """What a node's events since the two records parted come to."""

    node: str
    name: str
    events: int = 0
    since_us: int = 0
    standing: Standing = field(default_factory=Standing)
    """Of those events alone."""
    confirmed: dict[str, str] = field(default_factory=dict)
    """By plant and signal, the last order that it confirmed, which may be from before."""
    before_cut_mw: dict[str, float | None] = field(default_factory=dict)

    def note(self, body: ev.Body | None, plant: str | None, time_us: int) -> None:
        self.events, self.since_us = self.events + 1, self.since_us or time_us
        if isinstance(body, ev.CutBegan) and plant:
            self.before_cut_mw[plant] = body.limit_mw
        elif body:
            self.standing.apply(body, plant, time_us)
        if isinstance(body, ev.OrderConfirmed):
            self.confirmed[f"{plant} {body.signal}"] = body.order

    def plain(self) -> dict[str, Any]:
        return vars(self) | {"standing": self.standing.dump().decode()}

    @classmethod
    def of_plain(cls, plain: dict[str, Any]) -> "Parted":
        known = {name: plain[name] for name in cls.__dataclass_fields__}
        known["standing"] = Standing.load(plain["standing"].encode())
        return cls(**known)


def adopt(context: Context, fleet: Fleet, parted: Parted, run: str) -> None:
    """`run` begins the ids of this run's orders. No order may be waiting for the disk."""
    adopted: dict[Addressee, None] = {}
    counts = {True: 0, False: 0}
    for name, orders in parted.standing.orders.items():
        for signal, order in orders.items():
            owner = fleet.owners.get(name)
            stands = owner is not None and _prevails(owner, signal, order, parted, run)
            counts[stands] += 1
            if owner and stands:
                _take(owner, signal, order, parted)
                adopted[owner] = None
            elif owner and _is_passed_over(context.standing.order(name, signal), order):
                reason = LaterOrderApart(parted.node, signal, order.value)
                context.alarms.set(Code.PAIR_SPLIT, name, reason, again=True)
    if adopted:
        restore_orders(context, fleet.owners, fleet.plants)
    for plant in fleet.plants.values():
        for delivery in list(plant.open):
            if parted.confirmed.get(f"{plant.name} {delivery.order.signal}") == delivery.order.id:
                plant.confirm_held(delivery)
                adopted[plant] = None
    for owner in adopted:
        if owner.regulator:
            owner.regulator.steer()
        context.review_later(owner.review)
        for plant in owner.members:
            context.effects.append(fx.Check(plant.link_id))
            dispatch.advance(plant)
    context.record(SplitKept(parted.node, parted.name, parted.events, counts[True], counts[False]))
    if parted.standing.orders:
        message = OrdersTakenApart(parted.node, counts[True], counts[False])
        context.alarms.set(Code.PAIR_SPLIT, None, message, again=True)


def _prevails(
    owner: Addressee, signal: Signal, theirs: StandingOrder, parted: Parted, run: str
) -> bool:
    context = owner.context
    if signal is Signal.TEST_MODE or context.routes.obstacle(owner.name, signal):
        return False
    if values.out_of_range(context.site, owner.entry, signal, theirs.value):
        return False
    if theirs.plants is not None and set(theirs.plants) != {each.name for each in owner.members}:
        return False
    ours = context.standing.order(owner.name, signal)
    if ours and ours.order == theirs.order:
        return False
    is_rival = ours is not None and (ours.order.startswith(run) or ours.time_us >= parted.since_us)
    if ours and is_rival and ours.time_us >= theirs.time_us:
        return False
    if signal is Signal.P_LIMIT:
        raises = ours is not None and theirs.value > ours.value
    elif signal is Signal.P_MIN:
        raises = theirs.value > (ours.value if ours else 0)
    else:
        raises = signal in (*ACTIVATIONS, Signal.SRAP_PREDISPOSITION) and not theirs.value
    is_done = len(_confirmed(theirs)) >= len(owner.members)
    return not raises or (is_done and not is_rival)


def _is_passed_over(ours: StandingOrder | None, theirs: StandingOrder) -> bool:
    """Invariant 1: it seems to be the operator's last word, and it does not stand."""
    if ours is None:
        return bool(theirs.value)
    return ours.value != theirs.value and ours.time_us < theirs.time_us


def _confirmed(order: StandingOrder) -> tuple[str, ...]:
    return tuple(plant for plant, kind in order.progress.items() if kind is Kind.ORDER_CONFIRMED)


def _take(owner: Addressee, signal: Signal, order: StandingOrder, parted: Parted) -> None:
    plants = None if order.plants is None else tuple(order.plants)
    said = (order.order, order.centre, signal, order.value, parted.node, order.time_us)
    shares = tuple(order.shares[name] for name in plants) if plants and order.shares else None
    owner.context.record(OrderAdopted(*said, plants, shares, _confirmed(order)), owner.name)
    for plant in owner.members if signal in ACTIVATIONS else ():
        doubts.end_by_order(plant, owner, signal)
        if not order.value and (output := plant.outputs.get(signal)) and output.value:
            # This node may have cut it again since, which must come to light as an alarm.
            is_readable = signal in plant.setup.readable
            output.evidence = Evidence.NONE if is_readable else Evidence.CONTRADICTED
            output.expected = 0.0
        is_cut = order.value and signal in plant.setup.through_limit
        if is_cut and plant.name in parted.before_cut_mw:
            plant.note(ev.CutBegan(parted.before_cut_mw[plant.name]))
