"""Brings one plant to what is demanded of it, and follows each write to its end.

No value is ever queued. What is wanted is compared with what the plant holds, with at most one
write a signal under way, so a replaced order cannot follow its successor.
"""

import math

from ccgd.gateway import events as ev
from ccgd.gateway.core import capacity_ramps, demands, minimum
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.orders import Delivery, Order, Owner, State
from ccgd.gateway.core.output import Evidence, Output, Write
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.core.sequence import Demand, Rank
from ccgd.gateway.reasons import delivery as why
from ccgd.gateway.reasons.alarms import RegulatorHolding
from ccgd.gateway.services import routes
from ccgd.signals import VOLTAGE_ORDERS, Signal

_HURRY_S = 0.1
_STEP_S = 0.1


# Orders come and go. Call `advance` after these.


def take(plant: Plant, delivery: Delivery) -> None:
    order = delivery.order
    key = (order.owner, order.signal)
    for old in _open_for(plant, *key) if plant.open else ():
        # A repeat of an order that is still in time shares the repeat's fate.
        if old.value != delivery.value or old.state is State.OVERDUE:
            old.successor = order.id
    if order.activates and not any(d.order.signal is order.signal for d in plant.activations()):
        plant.activated_s[order.signal] = order.arrived.s
    elif (earlier := plant.standing.get(key)) and earlier.order.value == order.value:
        delivery.repeats_s = earlier.began_s
    plant.standing[key] = delivery
    if delivery.open:
        plant.open.append(delivery)
        if carrier := plant.carrier(order.signal):
            plant.outputs[carrier].ready_s = -math.inf
            plant.outputs[carrier].echoes.refund()
        if Signal.P_MIN in plant.outputs and (order.activates or carrier is Signal.P_LIMIT):
            plant.outputs[Signal.P_MIN].ready_s = -math.inf


def drop(plant: Plant, owner: Owner, signal: Signal, successor: str | None = None) -> None:
    """No order of this owner for this signal is the plant's any longer."""
    for old in _open_for(plant, owner, signal):
        old.successor = successor
        old.replace()
        plant.open.remove(old)
    plant.standing.pop((owner, signal), None)


def reshare(plant: Plant, delivery: Delivery, share_mw: float) -> None:
    """A write of its former share no longer carries it out."""
    output = plant.outputs[Signal.P_LIMIT]
    if share_mw < delivery.value and delivery.open:
        delivery.acknowledged, output.ready_s = False, -math.inf
        if output.write and delivery in output.write.deliveries:
            output.write.deliveries.remove(delivery)
    delivery.share_mw = share_mw


def _open_for(plant: Plant, owner: Owner, signal: Signal) -> list[Delivery]:
    return [d for d in plant.open if d.order.owner is owner and d.order.signal is signal]


def limit_before_mw(plant: Plant) -> float | None:
    value = plant.outputs[Signal.P_LIMIT].value
    is_none = value is None or value >= plant.setup.highest_limit_mw  # Whatever its rating becomes.
    return None if plant.record.limit_unset or is_none else value


def _withholds(plant: Plant, order: Order) -> bool:
    """Test mode writes nothing that it need not, but lets a real reduction end."""
    if not routes.withheld_in_test(order.signal, plant.setup.mapped):
        return False
    if order.value:
        return True
    carrier = plant.carrier(order.signal)
    if carrier is Signal.P_LIMIT:
        return not plant.record.cut
    return carrier is None or not plant.outputs[carrier].value


# What is owed


def advance(plant: Plant) -> None:
    """Settle what needs no write, write whatever is owed and may go, and set the plant's timer."""
    context = plant.context
    context.review_later(plant.review, may_wait=not plant.may_be_in_test)
    _follow_test(plant)
    orders = demands.orders_in_force(plant)
    if not plant.record.cut and demands.is_cut(plant, orders):
        plant.note(ev.CutBegan(limit_before_mw(plant)))
    if plant.open:
        _settle(plant)
    ramp_s = capacity_ramps.step(plant, orders) if plant.setup.capacities else math.inf
    values = demands.wanted(plant, orders)
    owed = demands.demands(plant, orders, values)
    _withdraw_unwanted(plant, owed)
    answers = plant.answers
    due_s = _write_owed(plant, owed) if owed and answers else math.inf
    for delivery in plant.open:
        if not answers:
            delivery.obstacle = why.LinkDown()
        elif not plant.is_in_force(delivery):
            delivery.obstacle = why.InDoubt() if delivery.unverified else why.ConsignaExpired()
        elif delivery.order.signal in VOLTAGE_ORDERS and plant.is_holding:
            delivery.obstacle = RegulatorHolding()
        if context.now.s >= (deadline_s := delivery.deadline_s):
            delivery.check_deadline()
        elif delivery.state is State.OPEN:
            due_s = min(due_s, deadline_s)
    if due_s < math.inf and not answers:
        context.effects.append(fx.Hurry(plant.link_id))
        due_s = min(due_s, context.now.s + _HURRY_S)
    if math.inf > plant.ceiling_mw > plant.setup.settings.srap.final_mw:
        due_s = min(due_s, context.now.s + _STEP_S)
    plant.timer.set(min(due_s, ramp_s, _rest_outputs(plant, values, owed)))


def on_timer(plant: Plant) -> None:
    """Deadlines first: they are alarmed even if a fault of ours stops all the rest."""
    for delivery in plant.open:
        delivery.check_deadline()
        if delivery.state is State.OPEN:
            plant.timer.set_by(delivery.deadline_s)
    advance(plant)


def _follow_test(plant: Plant) -> None:
    """An activation that still stands when test mode ends is carried out."""
    if plant.test_ordered:
        for delivery in plant.open:
            if _withholds(plant, delivery.order) and not (delivery.sent or delivery.successor):
                delivery.withhold()
        plant.open = [delivery for delivery in plant.open if delivery.open]
        return
    for delivery in plant.standing.values():
        order = delivery.order
        if delivery.state is not State.WITHHELD:
            continue
        if not order.value:
            delivery.confirm(held=True)
        elif plant.context.now.s < order.expires_s:
            delivery.reopen()
            plant.open.append(delivery)
            plant.activated_s[order.signal] = delivery.owed_s


def _settle(plant: Plant) -> None:
    for delivery in plant.open:
        carrier = plant.carrier(delivery.order.signal)
        output = plant.outputs[carrier] if carrier else None
        if output and output.write and delivery in output.write.deliveries:
            continue
        if delivery.acknowledged and output and output.evidence is Evidence.HOLDS:
            delivery.confirm()
        elif delivery.successor:
            delivery.replace()
        elif delivery.unverified:
            continue
        elif output is None or _needs_no_write(plant, delivery, output):
            delivery.confirm(held=True)
        elif _releases_limit(plant, delivery.order) and not demands.must_read_first(plant):
            plant.note(ev.CutBegan(None))
    plant.open = [delivery for delivery in plant.open if delivery.open]


def _releases_limit(plant: Plant, order: Order) -> bool:
    """Whether it is a deactivation through `p_limit` of a plant with no cut on record."""
    return order.releases and order.signal in plant.setup.through_limit and not plant.record.cut


def _needs_no_write(plant: Plant, delivery: Delivery, output: Output) -> bool:
    order, record = delivery.order, plant.record
    if order.signal is Signal.TEST_MODE:
        return output.holds(1.0) if order.value else not (output.may_be_on or output.write)
    if order.releases and plant.groups and plant.carrier(order.signal) in record.presumed:
        return order.signal is not Signal.SRAD  # Its group's activation seems to hold it.
    if delivery.inherited and order.signal is Signal.P_LIMIT:
        return demands.is_under(plant, output, delivery.value)
    if not _releases_limit(plant, order) or demands.must_read_first(plant) or record.limit_unset:
        return False
    pairing, is_readable = plant.context.pairing, Signal.P_LIMIT in plant.setup.readable
    if pairing and pairing.is_contested and is_readable and record.own_limit_mw is None:
        return False  # The other node may have cut it, which a reading will show.
    # With nothing on record and nothing to read, the role holder may know better.
    return not (order.first and output.value is None)


def _write_owed(plant: Plant, owed: list[Demand]) -> float:
    """Returns when the next may go."""
    now_s, due_s = plant.context.now.s, math.inf
    for demand in owed:
        output = plant.outputs[demand.signal]
        if demand.bar:
            for delivery in demand.deliveries:
                delivery.obstacle = demand.bar
        elif output.write or (output.setbacks and not demand.urgent and _is_pressed(plant, owed)):
            continue
        elif output.ready_s > now_s:
            due_s = min(due_s, output.ready_s)
        elif (pairing := plant.context.pairing) and (bar := pairing.bar(plant, demand)):
            for delivery in demand.deliveries:
                delivery.obstacle = bar
        else:
            if demand.signal is Signal.P_LIMIT:
                _distrust_if_not_kept(plant, output, demand)
            raises = demand.rank is Rank.RAISE
            output.write = Write(demand.value, demand.deliveries, raises, demand.ends_cut)
            write = fx.Write(plant.link_id, demand.signal, demand.value, demand.urgent)
            plant.context.effects.append(write)
    return due_s


def _is_pressed(plant: Plant, owed: list[Demand]) -> bool:
    return any(each.rank is Rank.ACTIVATION and is_pressing(plant, each.signal) for each in owed)


def _distrust_if_not_kept(plant: Plant, output: Output, demand: Demand) -> None:
    """Invariant 6: it confirmed this limit before, and read higher while it was unverified."""
    limit_mw = demand.value
    if output.value is None or output.value <= limit_mw:
        return
    echoed = plant.echoed.get(Signal.P_LIMIT)
    was_confirmed = echoed is not None and echoed.value == limit_mw
    for each in demand.deliveries:
        was_confirmed |= bool(
            each.share_mw == limit_mw and each.repeats_s and _is_echoed(each.order)
        )
    if was_confirmed and plant.setup.is_above(output.value, limit_mw):
        output.evidence, output.expected = Evidence.CONTRADICTED, limit_mw


def _is_echoed(order: Order) -> bool:
    echoed = order.owner.echoed.get(order.signal)
    return echoed is not None and echoed is not order and echoed.value == order.value


def _withdraw_unwanted(plant: Plant, owed: list[Demand]) -> None:
    """A write that waits its turn must not hold up an activation, nor raise a plant after one."""
    for signal, output in plant.outputs.items():
        write = output.write
        if write is None or write.withdrawn:
            continue
        activating = any(demand.rank is Rank.ACTIVATION for demand in owed)
        demand = next((each for each in owed if each.signal is signal), None)
        differs = demand is None or demand.value != write.value
        in_the_way = differs and demand is not None and demand.rank is Rank.ACTIVATION
        is_abandoned = differs and signal is Signal.TEST_MODE and bool(write.value)
        if signal is Signal.P_MIN:
            is_abandoned = demand.value < write.value if demand else not write.sent
        if in_the_way or is_abandoned or (activating and write.raises and not write.sent):
            write.withdrawn = True
            plant.context.effects.append(fx.Withdraw(plant.link_id, signal))


def _rest_outputs(plant: Plant, values: demands.Values, owed: list[Demand]) -> float:
    """Ends the troubles that are over. Returns when the next may be."""
    due_s, now_s = math.inf, plant.context.now.s
    for signal, output in plant.outputs.items():
        if output.setbacks or output.why:
            if all(demand.signal is not signal for demand in owed):
                output.recover(now_s)
                output.why = None
                if signal not in values:
                    output.rest()
            if output.trouble and output.steady_s > now_s:
                due_s = min(due_s, output.steady_s)
    return due_s


def is_pressing(plant: Plant, signal: Signal) -> bool:
    """Whether this signal carries an order that is still in time."""
    if signal is Signal.P_MIN and minimum.is_in_the_way(plant):
        return True
    for delivery in plant.open:
        if delivery.state is State.OPEN and plant.carrier(delivery.order.signal) is signal:
            return True
    return False
