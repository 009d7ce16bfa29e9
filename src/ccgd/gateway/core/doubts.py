"""Invariant 3: where the record may be incomplete, the plant is believed over it."""

from collections.abc import Iterator

from ccgd.adapters.vocabulary import ReadBack
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands
from ccgd.gateway.core.entries import UNREADABLE
from ccgd.gateway.core.orders import Delivery, Owner, State
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.events import Gap
from ccgd.gateway.reasons import record as why
from ccgd.gateway.services import srap
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, VOLTAGE_ORDERS, Signal


def verify(plant: Plant, values: ReadBack, survey: bool) -> None:
    """Call it with every reading, before anything else is made of that."""
    record, setup = plant.record, plant.setup
    gap = record.gap if survey else None
    if gap:
        plant.unread = dict.fromkeys(setup.mapped & {*ACTIVATIONS, Signal.P_LIMIT}, gap)
    gaps = {signal: plant.unread.pop(signal) for signal in values if signal in plant.unread}
    plant.unread = {
        signal: each
        for signal, each in plant.unread.items()
        if signal in setup.readable and plant.outputs[signal].write is None
    }
    held = [delivery for delivery in unverified(plant) if agrees(plant, delivery, values)]
    agreed = tuple((each.order.owner.name, each.order.signal) for each in held)
    read = [signal for signal in gaps if signal in ACTIVATIONS]
    presumed = [(s, 1.0) for s in read if values[s] and not _explains(plant, s, gaps[s])]
    if setup.can_be_cut and (gap or Signal.P_LIMIT in gaps):
        if Signal.P_LIMIT in gaps or shows_power(plant):
            read += setup.through_limit
        limit_gap = gap or gaps[Signal.P_LIMIT]
        found = _presumed_limit(plant, values.get(Signal.P_LIMIT), limit_gap)
        presumed += [] if found is None else [(Signal.P_LIMIT, found)]
    if gap or agreed or presumed or record.unknown.intersection(read):
        plant.note(ev.PlantVerified(tuple(sorted(read)), tuple(sorted(presumed)), agreed))
    for delivery in held:
        if delivery.open:
            plant.confirm_held(delivery)
    if gap and gap.rank >= Gap.UNCLEAN_STOP.rank:
        _doubt_test_mode(plant, values)


def unverified(plant: Plant) -> list[Delivery]:
    """Those of the old orders that nothing has followed."""
    on_record = plant.context.standing.order
    return [
        delivery
        for (owner, signal), delivery in plant.standing.items()
        if delivery.unverified and on_record(owner.name, signal) is delivery.order.restored
    ]


def agrees(plant: Plant, delivery: Delivery, values: ReadBack) -> bool:
    order = delivery.order
    if plant.steering and order.signal in VOLTAGE_ORDERS:
        return False
    carrier = plant.carrier(order.signal)
    if carrier is None or carrier not in values:
        return False
    if order.signal is Signal.P_LIMIT:
        # Of its own limit and its group's, it can show only the lower.
        limits = (each.value for (_, s), each in plant.standing.items() if s is Signal.P_LIMIT)
        shown = (each for each in limits if each <= delivery.value)
        return any(plant.setup.agrees(carrier, values[carrier], each) for each in shown)
    if carrier is order.signal:
        return plant.setup.agrees(carrier, values[carrier], order.value)
    return plant.setup.is_reduced(values[carrier]) == bool(order.value)


def _explains(plant: Plant, signal: Signal, gap: Gap, is_read: bool = True) -> bool:
    """Whether an activation is on record, or a release that is still to be delivered.

    An old activation holds nothing back, so it explains only what a reading bears out.
    """
    return any(
        delivery.state is not State.WITHHELD and (is_read or not delivery.unverified)
        if delivery.order.value
        else delivery.open and not (delivery.unverified or plant.is_release_in_doubt(delivery, gap))
        for (_, each), delivery in plant.standing.items()
        if each is signal
    )


def _presumed_limit(plant: Plant, limit_mw: float | None, gap: Gap) -> float | None:
    """The limit at which the plant counts as activated, if it does."""
    record, setup = plant.record, plant.setup
    if limit_mw is not None and record.presumed.get(Signal.P_LIMIT) == UNREADABLE:
        plant.note(ev.PresumptionEnded(Signal.P_LIMIT, why.EndedByReading()))
    if Signal.P_LIMIT in record.presumed or (limit_mw and not setup.is_reduced(limit_mw)):
        return None
    own_mw = None if gap.lost_orders else record.own_limit_mw
    if limit_mw is not None and own_mw is not None and abs(limit_mw - own_mw) <= setup.rounding_mw:
        return None
    if any(_explains(plant, signal, gap, limit_mw is not None) for signal in setup.through_limit):
        if limit_mw is not None and not record.cut:
            plant.note(ev.CutBegan(None))
        return None
    ordered = demands.orders_in_force(plant).get(Signal.P_LIMIT)
    confirmed = all(delivery.order.signal is not Signal.P_LIMIT for delivery in plant.open)
    level_mw = setup.settings.srap.final_mw if limit_mw is None else limit_mw
    if ordered is not None and confirmed and not setup.is_above(ordered, level_mw):
        return None
    if limit_mw is None:
        is_unseen = plant.good(Signal.P) is None
        may_be = gap.lost_orders if is_unseen else not shows_power(plant)
        return UNREADABLE if may_be and gap.rank >= Gap.UNCLEAN_STOP.rank else None
    if gap is Gap.NEW and not limit_mw:
        plant.note(ev.OwnLimit(0.0, unset=True))
        return None
    return limit_mw


def presume_unread(plant: Plant) -> bool:
    """Whether it counts as activated from now on, for a limit that cannot be read and no power."""
    before = plant.outputs[Signal.P_LIMIT].value
    if not plant.setup.can_be_cut or (before is not None and plant.setup.is_reduced(before)):
        return False
    if (found := _presumed_limit(plant, None, Gap.UNCLEAN_STOP)) is not None:
        plant.note(ev.PlantVerified((), ((Signal.P_LIMIT, found),)))
    return found is not None


def shows_power(plant: Plant) -> bool:
    """More than any step of an activation allows."""
    p_mw, settings = plant.good(Signal.P), plant.setup.settings
    highest_mw = max((step.mw for step in settings.srap.steps), default=settings.srap.final_mw)
    rules = plant.context.site.rules.srap
    margin_mw = srap.reduced_mw(settings, rules) - settings.srap.final_mw
    return p_mw is not None and srap.counted_mw(settings, rules, p_mw) > highest_mw + margin_mw


def power_seen(plant: Plant) -> bool:
    """A limit that cannot be read is shown by the plant's power. True if that ended a doubt."""
    if plant.record.presumed.get(Signal.P_LIMIT) != UNREADABLE or not shows_power(plant):
        return False
    plant.note(ev.PresumptionEnded(Signal.P_LIMIT, why.EndedByPower()))
    plant.note(ev.PlantVerified(plant.setup.through_limit))
    if not demands.is_cut(plant, demands.orders_in_force(plant)) and not plant.arriving:
        plant.note(ev.CutEnded())
    return True


def _doubt_test_mode(plant: Plant, values: ReadBack) -> None:
    output = plant.outputs.get(Signal.TEST_MODE)
    if output is None:
        return
    if Signal.TEST_MODE not in values:
        output.may_be_on |= output.write is None
    elif plant.test_ordered and not values[Signal.TEST_MODE]:
        plant.test_expires_s, plant.test_end = plant.context.now.s, why.TestUncertain()


def end_by_order(plant: Plant, owner: Owner, signal: Signal) -> None:
    """Any of the activations that `p_limit` carries says what stands there."""
    carrier = plant.carrier(signal)
    if carrier and carrier in plant.record.presumed:
        if owner is plant and plant.may_be_held_by_group:
            return
        plant.note(ev.PresumptionEnded(carrier, why.EndedByOrder()))
    if carrier:
        plant.unread.pop(carrier, None)


def in_doubt(plant: Plant) -> Iterator[Reason]:
    """What a person has to settle."""
    record = plant.record
    for signal, found in () if record.presumption_upheld else record.presumed.items():
        if signal is not Signal.P_LIMIT:
            yield why.FoundActivated(signal)
        else:
            yield why.MayBeReduced() if found == UNREADABLE else why.FoundReduced(found)
    for delivery in unverified(plant) if record.gap is None else ():
        yield why.OrderUnverified(delivery.order.signal, delivery.value)
