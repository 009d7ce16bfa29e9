"""What the centres are told of their orders: terminations and echoes.

Invariant 6: an echo is good only while the link is up and nothing read contradicts it.
"""

import math

from ccgd.adapters.vocabulary import GOOD, INVALID, NOT_TOPICAL, SUBSTITUTED
from ccgd.gateway.core import demands
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.entries import SWITCHES
from ccgd.gateway.core.orders import Order, Owner, State
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Addressee, Link, Plant
from ccgd.gateway.core.sums import together
from ccgd.gateway.site.model import ProgrammingUnit
from ccgd.signals import ACTIVATIONS, Signal

_ECHOED_AT_REST = (*SWITCHES, Signal.TEST_MODE)
"""With no order, these are off. A setpoint has no echo until its first order."""


def terminations(owner: Addressee) -> list[fx.Terminate]:
    """Of the orders that have ended. One that reached all its plants is echoed from now on."""
    if not owner.unanswered:
        return []
    endings, waiting = [], []
    for order in owner.unanswered:
        if len(order.deliveries) > 1 and _is_on_its_way(order):
            waiting.append(order)
            continue
        states = {delivery.state for delivery in order.deliveries}
        is_over = State.OPEN not in states and State.OVERDUE not in states
        failed = not states or State.REPLACED in states or order.late
        if is_over and State.REPLACED not in states and states:
            owner.echoed[order.signal] = order
        if order.reply is not None and (is_over or failed):
            endings.append(fx.Terminate(order.reply, not failed))
            order.reply = None
        if not is_over:
            waiting.append(order)
    owner.unanswered = waiting
    return endings


def _is_on_its_way(order: Order) -> bool:
    """Without going through all its deliveries each time that one of many plants confirms."""
    if order.reply is not None and (order.late or order.replaced):
        return False
    deliveries = order.deliveries
    for position in range(order.first_open, len(deliveries)):
        if deliveries[position].open:
            order.first_open = position
            return True
    order.first_open = 0
    return False


def review(owner: Addressee) -> None:
    """An echo goes out before its order's termination."""
    endings = terminations(owner)
    if isinstance(owner, Plant):
        for signal in dict.fromkeys((*_ECHOED_AT_REST, *owner.echoed)):
            if owner.points.has((owner, signal)):
                owner.points.show((owner, signal), *_of_plant(owner, signal))
    elif isinstance(owner.entry, ProgrammingUnit):
        owner.points.show((owner, Signal.SRAD), *_of_unit(owner))
    else:
        for signal, order in owner.echoed.items():
            holds = any(quality(plant, order) == GOOD for plant in owner.members)
            owner.points.show((owner, signal), order.value, GOOD if holds else NOT_TOPICAL)
    owner.context.effects += endings


def acknowledge_consigna(unit: Addressee) -> None:
    """P.O. 7.5: each consigna is answered with its own value as soon as it is received."""
    if not isinstance(unit, Plant):
        unit.points.show((unit, Signal.SRAD), *_of_unit(unit), again=True)


def _of_unit(unit: Addressee) -> tuple[float, int]:
    order = unit.latest.get(Signal.SRAD)
    if order is None:
        return 0.0, together(evidence(p, unit, Signal.SRAD, 0.0) for p in unit.members)
    states = {delivery.state for delivery in order.deliveries}
    if State.OPEN in states and order.reply is not None:
        return order.value, SUBSTITUTED if State.WITHHELD in states else GOOD
    return order.value, together(quality(plant, order) for plant in unit.members)


def _of_plant(plant: Plant, signal: Signal) -> tuple[float, int]:
    order = plant.echoed.get(signal)
    if order is None or (order.releases and plant.carrier(signal) in plant.record.presumed):
        return _at_rest(plant, signal)
    return order.value, quality(plant, order)


def _at_rest(plant: Plant, signal: Signal) -> tuple[float, int]:
    """Of a switch that no order has turned on."""
    carrier, record = plant.carrier(signal), plant.record
    if carrier is signal and signal in record.presumed:
        return 1.0, evidence(plant, plant, signal, 1.0)
    if signal in plant.latest and plant.latest[signal].value and plant.latest[signal].restored:
        return 0.0, INVALID
    return 0.0, evidence(plant, plant, signal, 0.0)


def quality(plant: Plant, order: Order) -> int:
    """Of the evidence that this plant holds this order."""
    delivery = plant.standing.get((order.owner, order.signal))
    if delivery and delivery.order is order:
        if delivery.open or delivery.unverified:
            return NOT_TOPICAL
        if delivery.state is State.WITHHELD:
            return SUBSTITUTED | (GOOD if plant.answers else NOT_TOPICAL)
    elif delivery is None and order.owner is not plant and not order.is_off:
        return NOT_TOPICAL
    return evidence(plant, order.owner, order.signal, order.value)


def evidence(plant: Plant, owner: Owner, signal: Signal, value: float) -> int:
    record, carrier = plant.record, plant.carrier(signal)
    is_off = signal in _ECHOED_AT_REST and not value
    is_unknown = signal in record.unknown
    if signal is Signal.SRAP_PREDISPOSITION and owner is not plant:
        is_unknown = owner.name in plant.context.standing.unsure_groups
    if is_off and (is_unknown or carrier in record.presumed):
        return INVALID
    if not plant.answers or (value and signal in ACTIVATIONS and plant.is_left_in_test):
        return NOT_TOPICAL
    if carrier is None:
        return GOOD
    output = plant.outputs[carrier]
    if is_off and carrier is Signal.P_LIMIT:
        is_unseen = record.gap is not None and plant.link is not Link.UP
        return NOT_TOPICAL if is_unseen or is_not_released(plant) or limit_at_zero(plant) else GOOD
    if not output.trusted or (signal is Signal.P_LIMIT and below_limit(plant) is not None):
        return NOT_TOPICAL
    if signal is Signal.P_MIN and output.expected != value:
        return NOT_TOPICAL  # It has given way.
    if signal in _ECHOED_AT_REST and carrier is signal and output.value is not None:
        fits = output.value == value or (is_off and _is_on_for_another(plant, owner, signal))
        return GOOD if fits else NOT_TOPICAL
    return GOOD


def _is_on_for_another(plant: Plant, owner: Owner, signal: Signal) -> bool:
    """A member's switch is on for its own order or its group's, and the other is not belied."""
    return signal is not Signal.SRAD and any(
        plant.is_in_force(delivery) and (delivery.order.value or delivery.open)
        for (other, each), delivery in plant.standing.items()
        if each is signal and other is not owner
    )


# What is read of a plant's limit, and is left as it is


def below_limit(plant: Plant) -> float | None:
    """The limit that stands, if the plant is lower and nothing explains that."""
    output, setup = plant.outputs.get(Signal.P_LIMIT), plant.setup
    if output is None or output.value is None or output.evidence is not Evidence.HOLDS:
        return None
    if not setup.is_above(math.inf, output.value):
        return None
    orders, expected = demands.orders_in_force(plant), output.expected
    if not plant.open:
        expected = demands.wanted(plant, orders).get(Signal.P_LIMIT)
    if expected is None or not setup.is_above(expected, output.value):
        return None
    return None if demands.is_cut(plant, orders) else orders.get(Signal.P_LIMIT)


def is_not_released(plant: Plant) -> bool:
    if not plant.record.cut or plant.arriving or plant.link is not Link.UP:
        return False
    carried = (d for (_, s), d in plant.standing.items() if s in plant.setup.through_limit)
    is_explained = any(d.open or (d.order.value and d.state is not State.WITHHELD) for d in carried)
    return not is_explained and Signal.P_LIMIT not in plant.record.presumed


def limit_at_zero(plant: Plant) -> bool:
    """A new plant's limit may only be unset, but not if its power has stopped too."""
    if not plant.record.limit_unset or plant.record.cut or not plant.setup.can_be_cut:
        return False
    p_mw = plant.good(Signal.P)
    return p_mw is None or not plant.setup.is_above(abs(p_mw), 0.0)
