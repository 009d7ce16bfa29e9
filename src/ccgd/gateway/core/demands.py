"""What a plant must be told now, given what stands and what is known of it.

Invariant 2: a value that raises the plant is written only for an order that is still open.
Invariant 4: reductions go first, and wait for nothing but the predisposition or a running test.
"""

import math
from operator import itemgetter

from ccgd.gateway.core import minimum
from ccgd.gateway.core.entries import UNREADABLE
from ccgd.gateway.core.orders import Delivery
from ccgd.gateway.core.output import Evidence, Output
from ccgd.gateway.core.plant import Link, Plant
from ccgd.gateway.core.sequence import Demand, Rank, sequenced
from ccgd.gateway.events import Gap
from ccgd.gateway.reasons import delivery as why
from ccgd.gateway.reasons.procedures import BehindLimit, MinimumGivesWay, MinimumOverPlantLimit
from ccgd.gateway.services import srap
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, CAPACITIES, POWER_LIMITS, VOLTAGE_ORDERS, Signal

Values = dict[Signal, float]


def orders_in_force(plant: Plant) -> Values:
    """Of several for one signal, the one that allows the least."""
    orders: Values = {}
    for (_, signal), delivery in plant.standing.items():
        if plant.is_in_force(delivery):
            value = delivery.value
            if signal in orders:
                value = (min if signal is Signal.P_LIMIT else max)(value, orders[signal])
            orders[signal] = value
    return orders


def is_cut(plant: Plant, orders: Values) -> bool:
    """Whether an activation, ordered or presumed, holds it through `p_limit`."""
    return _is_cut_by_order(plant, orders) or Signal.P_LIMIT in plant.record.presumed


def _is_cut_by_order(plant: Plant, orders: Values) -> bool:
    return any(map(orders.get, plant.setup.through_limit))


def wanted(plant: Plant, orders: Values) -> Values:
    """What the plant is to be kept at. A switch that is off is not here: it is told only once."""
    mapped, presumed = plant.setup.mapped, plant.record.presumed
    values = {}
    for signal, value in orders.items():
        if signal in mapped and (value or signal in POWER_LIMITS or signal in VOLTAGE_ORDERS):
            values[signal] = value
    if plant.steering:
        values = {signal: value for signal, value in values.items() if signal not in VOLTAGE_ORDERS}
        values.update(plant.steering.values)
    # SRAP outranks the limit of P.O. 3.2: the plant gets the lower of the two.
    limit_mw = min(values.get(Signal.P_LIMIT, math.inf), _ceiling_mw(plant, orders))
    for signal, found in presumed.items():
        if signal is Signal.P_LIMIT:
            limit_mw = limit_mw if found == UNREADABLE else min(limit_mw, found)
        elif signal in mapped and signal is not Signal.SRAD:  # A consigna's time is unknown.
            values[signal] = found
    if limit_mw < math.inf:
        values[Signal.P_LIMIT] = min(limit_mw, plant.setup.highest_limit_mw)
    if Signal.P_MIN in mapped and (minimum_mw := minimum.wanted_mw(plant, values)) is not None:
        values[Signal.P_MIN] = minimum_mw
    for signal in plant.setup.capacities:
        values.pop(signal, None)
        if signal in plant.capacities:
            values[signal] = plant.capacities[signal][0]
    return values


def _ceiling_mw(plant: Plant, orders: Values) -> float:
    """Only ever lowered: ending one of two activations must not raise the plant a step."""
    if not _is_cut_by_order(plant, orders):
        plant.ceiling_mw = math.inf
        return math.inf
    rules, settings = plant.context.site.rules.srap, plant.setup.settings.srap
    for signal in filter(orders.get, plant.setup.through_limit):
        elapsed_s = plant.context.now.s - plant.activated_s[signal]
        step_mw = srap.ceiling_mw(settings, rules.response_s(signal), elapsed_s)
        plant.ceiling_mw = min(plant.ceiling_mw, step_mw)
    return plant.ceiling_mw


def asked(plant: Plant) -> dict[Signal, list[Delivery]]:
    """The open deliveries, by the signal that carries them."""
    found: dict[Signal, list[Delivery]] = {}
    for delivery in plant.open:
        carrier = plant.carrier(delivery.order.signal)
        if carrier and delivery.successor is None and plant.is_in_force(delivery):
            found.setdefault(carrier, []).append(delivery)
    return found


def demands(plant: Plant, orders: Values, values: Values) -> list[Demand]:
    """Every write that is owed or under way, in the order in which they are to go."""
    open_by_carrier, found = asked(plant), []
    for signal in {**values, **open_by_carrier}:
        output, deliveries = plant.outputs[signal], open_by_carrier.get(signal, [])
        if signal is Signal.P_LIMIT:
            demand = _limit(plant, output, orders, values.get(signal), deliveries)
        elif signal is Signal.P_MIN:
            demand = _minimum(plant, output, orders.get(signal), values, deliveries)
        else:
            demand = _command(plant, output, signal, values.get(signal), deliveries)
        if demand:
            found.append(demand)
    found = sequenced(plant, found) if found else found
    return sorted(found, key=itemgetter(0, 1)) if len(found) > 1 else found


def _command(
    plant: Plant, output: Output, signal: Signal, value: float | None, deliveries: list[Delivery]
) -> Demand | None:
    if value is None and (signal in VOLTAGE_ORDERS or signal in CAPACITIES):
        return None  # Its regulator is holding still, or its ramp has yet to start.
    value = value or 0.0
    if (
        signal is Signal.TEST_MODE
        and value
        and not plant.context.standing.values(plant.name)[signal]
    ):
        return None  # Its end is on the way to the disk.
    if not deliveries and output.holds(value) and output.why is None:
        return None
    if signal in ACTIVATIONS:
        rank = Rank.ACTIVATION if value else Rank.RAISE
    elif signal is Signal.SRAP_PREDISPOSITION:
        rank = Rank.PREDISPOSITION if value else Rank.WITHDRAWAL
    elif signal is Signal.TEST_MODE:
        rank = Rank.TEST if value else Rank.TEST_END
    else:
        rank = Rank.MODE if signal is Signal.VOLTAGE_MODE else Rank.SETPOINT
    waits = rank is Rank.RAISE and _awaits_survey(plant, signal)
    return Demand(rank, signal, value, deliveries, why.NotYetRead() if waits else None)


def _limit(
    plant: Plant, output: Output, orders: Values, limit_mw: float | None, deliveries: list[Delivery]
) -> Demand | None:
    setup, record, is_activated = plant.setup, plant.record, _is_cut_by_order(plant, orders)
    cut = is_activated or Signal.P_LIMIT in record.presumed
    known_mw = None if record.limit_unset and not output.value else output.value
    releases = is_ordered = False
    for each in deliveries:
        releases |= each.order.releases and not cut
        is_ordered |= releases or (each.order.signal is Signal.P_LIMIT and not each.inherited)
    if releases:
        limit_mw = min(released_mw(plant), setup.settings.max_power_mw)
    if limit_mw is None:
        return None
    if cut and not is_activated and known_mw is not None:
        # Invariant 3: a lost activation may have gone on to its last step since.
        limit_mw = min(limit_mw, max(known_mw, setup.settings.srap.final_mw))
    if not (deliveries or _needs_upkeep(plant, output, limit_mw)):
        return None
    is_unsure = output.evidence is not Evidence.HOLDS
    is_reducing = is_activated and (is_unsure or any(each.order.activates for each in deliveries))
    may_raise = (is_ordered or (plant.is_owed_limit and not cut)) and not is_reducing
    if known_mw is not None and limit_mw > known_mw and not may_raise:
        if not (deliveries or cut):
            return None  # That level is the plant's own, and it may have changed it since.
        limit_mw = known_mw
        deliveries = [d for d in deliveries if d.order.signal is not Signal.P_LIMIT or d.inherited]

    # It read higher, and may since have taken the lower limit that it was told again.
    told_mw = output.expected if output.evidence is Evidence.CONTRADICTED and may_raise else None
    raises = releases or (known_mw is not None and limit_mw > known_mw)
    raises = raises or (told_mw is not None and limit_mw > told_mw)
    rank = Rank.RAISE if raises else Rank.ACTIVATION if is_activated else Rank.LOWER_LIMIT
    bar: Reason | None = None
    if (
        record.gap
        and not is_activated
        and (must_read_first(plant) or _awaits_survey(plant, Signal.P_LIMIT))
    ):
        bar = why.NotYetRead()
    elif not is_activated and record.presumed.get(Signal.P_LIMIT) == UNREADABLE:
        bar = None if setup.is_reduced(limit_mw) and deliveries else why.InDoubt()
    elif plant.link is not Link.UP and limit_mw and not plant.is_owed_limit:
        is_unasked = all(each.inherited and not each.order.activates for each in deliveries)
        bar = why.NotYetRead() if is_unasked and Signal.P_LIMIT in setup.readable else None
    return Demand(rank, Signal.P_LIMIT, limit_mw, deliveries, bar, ends_cut=not cut)


def _minimum(
    plant: Plant,
    output: Output,
    ordered_mw: float | None,
    values: Values,
    deliveries: list[Delivery],
) -> Demand | None:
    """An order for more than it may have now stays open, and is delivered when that ends."""
    mw, allowed_mw = values[Signal.P_MIN], minimum.allowed_mw(plant, values)
    gives_way = mw != ordered_mw
    for delivery in deliveries:
        delivery.outranked(delivery.value > allowed_mw)
    is_held = output.holds(mw) and output.why is None
    if is_held and not deliveries:
        return None
    if is_held and gives_way:
        reason = MinimumOverPlantLimit(mw) if mw < allowed_mw else MinimumGivesWay(mw)
        return Demand(Rank.RAISE, Signal.P_MIN, mw, deliveries, reason)
    is_urgent = gives_way or (output.value or 0) > allowed_mw
    rank, bar = Rank.LOWER_LIMIT if is_urgent else Rank.SETPOINT, None
    if mw and mw >= (output.value or 0):
        rank, bar = Rank.RAISE, _against_raising(plant)
    return Demand(rank, Signal.P_MIN, mw, [] if gives_way else deliveries, bar)


def _against_raising(plant: Plant) -> Reason | None:
    if plant.link is not Link.UP:
        return why.NotYetRead()
    is_behind = any(d.order.releases or d.order.signal is Signal.P_LIMIT for d in plant.open)
    return BehindLimit() if is_behind else None


def must_read_first(plant: Plant) -> bool:
    """Invariant 3: whether an activation that is not on record could be holding its limit down."""
    gap, setup = plant.record.gap, plant.setup
    if gap is None or not setup.can_be_cut:
        return False
    return gap is not Gap.NEW or Signal.P_LIMIT in setup.readable


def _awaits_survey(plant: Plant, carrier: Signal) -> bool:
    """Invariant 3: a member may be held by its own old order, or by its group's, old or lost."""
    gap = plant.record.gap
    return gap is not None and any(
        (each.unverified and (each.order.activates or signal is Signal.P_LIMIT))
        or (each.open and plant.is_release_in_doubt(each, gap))
        for (_, signal), each in plant.standing.items()
        if signal is carrier
    )


def is_under(plant: Plant, output: Output, limit_mw: float) -> bool:
    """Whether it is known to be at this limit or lower."""
    is_known = output.evidence is Evidence.HOLDS and not (output.write or plant.record.limit_unset)
    return is_known and output.value is not None and output.value <= limit_mw


def _needs_upkeep(plant: Plant, output: Output, limit_mw: float) -> bool:
    """With no order open. A plant that is lower than it need be is left so, unless it restarted."""
    setup = plant.setup
    if output.evidence is not Evidence.HOLDS or output.write or output.value is None:
        return plant.is_owed_limit or setup.is_above(math.inf, limit_mw) or output.write is not None
    if setup.is_above(limit_mw, output.value):
        return plant.is_owed_limit
    has_fallen = output.expected is not None and limit_mw < min(output.expected, output.value)
    return has_fallen or output.why is not None or setup.is_above(output.value, limit_mw)


def released_mw(plant: Plant) -> float:
    """Its standing limit, even an unverified one; else the one it had before; else none."""
    limits = [d.value for (_, s), d in plant.standing.items() if s is Signal.P_LIMIT]
    before_mw, setup = plant.record.limit_before_mw, plant.setup
    if plant.record.cut and not limits and before_mw is not None:
        return before_mw if setup.is_above(before_mw, setup.settings.srap.final_mw) else math.inf
    return min(limits, default=math.inf)
