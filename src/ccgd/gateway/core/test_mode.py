"""Test mode: a plant takes activations without its production being cut (P.O. 3.11 annex I §2.2).

Beginning and ending it are orders like any other, so they are recorded, delivered and restored in
the same way. A test lasts from the plant's confirmation of the one to that of the other.
"""

import math

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands, dispatch, writes
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.intake import Intake
from ccgd.gateway.core.orders import State
from ccgd.gateway.core.output import Evidence
from ccgd.gateway.core.plant import Addressee, Group, Plant
from ccgd.gateway.reasons import people as why
from ccgd.gateway.reasons.delivery import InDoubt
from ccgd.gateway.reasons.groups import GroupActivated
from ccgd.gateway.reasons.record import TestUncertain
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.tables.times import iso
from ccgd.words import Phrase

LONGEST_MIN = 480
_WARNING_S = 300.0
_WARNING_SHARE = 0.5
_WAITING_SHARE = 0.4
"""Of its deadline: how long an activation waits for a plant to take test mode again."""


def on_record(plant: Plant) -> StandingOrder | None:
    """The order to begin, from its acceptance until that of the order to end."""
    order = plant.context.standing.order(plant.name, Signal.TEST_MODE)
    return order if order and order.value else None


def obstacle(plant: Plant) -> Reason | None:
    """A test must not hide a real reduction."""
    for owner in (plant, *plant.groups):
        values = plant.context.standing.values(owner.name)
        if signal := next((signal for signal in ACTIVATIONS if values.get(signal)), None):
            return why.OrderStands(signal)
    if release := next((each for each in plant.open if each.order.releases), None):
        return why.ReleaseUnderWay(release.order.signal)
    return InDoubt() if plant.record.presumed else None


def begin(intake: Intake, owner: Addressee, by: str, minutes: float, reply: object) -> None:
    """Of a plant, or of all a group's or none. Beginning again moves the expiry."""
    if not 0 < minutes <= LONGEST_MIN:
        raise InputError(Phrase("gateway.test_length", most=LONGEST_MIN))
    for plant in owner.members:
        if reason := obstacle(plant):
            raise InputError(Phrase("gateway.cannot_begin_test", name=plant.name, reason=reason))
    until_us = owner.context.now.us + int(minutes * 60e6)
    for plant in owner.members:
        intake.give(plant, Signal.TEST_MODE, 1.0, by, until_us, reply)
        set_term(plant)


def under_test(owner: Addressee) -> list[Plant]:
    """Those of its plants that are, or may be, in test mode."""
    outputs = ((plant, plant.outputs.get(Signal.TEST_MODE)) for plant in owner.members)
    return [
        p for p, output in outputs if p.test_begun or on_record(p) or (output and output.may_be_on)
    ]


def end(intake: Intake, owner: Addressee, by: str, unless_activated: bool, reply: object) -> None:
    if not (plants := under_test(owner)):
        raise InputError(Phrase("gateway.not_in_test", name=owner.name))
    for plant in plants if unless_activated else ():
        if reason := obstacle(plant):
            raise InputError(Phrase("gateway.stays_in_test", name=owner.name, reason=reason))
    for plant in plants:
        _end(intake, plant, by, why.Ended(), reply)


def before_activation(intake: Intake, owner: Addressee) -> None:
    """An activation that comes before the plant, or all of a group, is ready is no test."""
    for plant in owner.members:
        order = on_record(plant)
        if order and not (plant.test_begun and plant.test_ordered):
            _end(intake, plant, None, why.ActivationFirst())
        elif order and plant.context.now.s >= plant.test_expires_s:
            _end(intake, plant, None, plant.test_end or why.Expired())
    if isinstance(owner, Group):
        end_if_partial(intake, owner)


def end_if_partial(intake: Intake, group: Group) -> None:
    """Under its activation a group is in test mode as a whole, or not at all."""
    if not all(map(on_record, group.members)):
        for plant in filter(on_record, group.members):
            _end(intake, plant, None, GroupActivated(group.name))


def set_term(plant: Plant) -> None:
    """On the monotonic clock, so that a step of the real one moves nothing."""
    order, now = on_record(plant), plant.context.now
    plant.test_expires_s = plant.test_warns_s = math.inf
    if order and order.until_us is not None:
        length_s = (order.until_us - order.time_us) / 1e6
        plant.test_end = None
        plant.test_expires_s = now.s + min(length_s, (order.until_us - now.us) / 1e6)
        plant.test_warns_s = plant.test_expires_s - min(_WARNING_S, _WARNING_SHARE * length_s)


def resume(plant: Plant) -> None:
    """At a start. A test that had not begun, or may have been ended off the record, is over."""
    order, gap = plant.context.standing.order(plant.name, Signal.TEST_MODE), plant.record.gap
    if order is None:
        return
    set_term(plant)
    if output := plant.outputs.get(Signal.TEST_MODE):
        output.may_be_on = plant.test_begun or bool(order.value) or not order.is_settled(plant.name)
    if order.value and (not plant.test_begun or (gap and gap.lost_orders)):
        plant.test_expires_s, plant.test_end = plant.context.now.s, TestUncertain()
    elif order.value and order.is_settled(plant.name):
        plant.test_announced = order.order


def review(intake: Intake, plant: Plant) -> float:
    """Moves the test on from what has become of its orders. Returns when to look again."""
    context, output = plant.context, plant.outputs.get(Signal.TEST_MODE)
    order = context.standing.order(plant.name, Signal.TEST_MODE)
    delivery = plant.standing.get((plant, Signal.TEST_MODE))
    if order and (delivery is None or delivery.order.id != order.order):
        return math.inf  # It waits for the disk.
    if order and delivery and order.value:
        if context.now.s >= plant.test_expires_s:
            _end(intake, plant, None, plant.test_end or why.Expired())
        elif delivery.state is State.OVERDUE:
            _end(intake, plant, order.by, why.TestUnconfirmed())
        elif not delivery.open and _is_not_kept(plant):
            _end(intake, plant, None, why.TestNotKept())
        elif not delivery.open:
            return _run(plant, order)
        return math.inf
    is_leaving = delivery is not None and delivery.open
    if plant.test_begun and not is_leaving:
        plant.note(ev.TestModeEnded(order.by if order else None, plant.test_end or why.Ended()))
        writes.repeat_activations(plant)
        dispatch.advance(plant)
    is_in = output is not None and output.may_be_on
    if not plant.test_begun:
        context.alarms.set(Code.TEST_MODE, plant.name, why.MayBeInTestMode() if is_in else None)
    context.alarms.set(Code.TEST_MODE_EXPIRING, plant.name, None)
    if is_in and not is_leaving:
        return _take_out(intake, plant)
    return math.inf


def _is_not_kept(plant: Plant) -> bool:
    """The plant has lost test mode, and telling it again fails. No activation is left waiting."""
    output, context = plant.outputs.get(Signal.TEST_MODE), plant.context
    if output is None or output.evidence is Evidence.HOLDS or not output.setbacks:
        return False
    since_s = context.now.s - _WAITING_SHARE * context.forwarding_s
    waits = any(each.order.activates and each.owed_s <= since_s for each in plant.open)
    return plant.answers and (waits or output.trouble is not None)


def _run(plant: Plant, order: StandingOrder) -> float:
    alarms = plant.context.alarms
    if plant.test_announced != order.order:
        plant.test_announced = order.order
        plant.note(ev.TestModeBegan(order.by, order.until_us, plant.setup.withholds_in_test))
        message = why.InTestMode(order.by, iso(order.until_us or 0))
        alarms.set(Code.TEST_MODE, plant.name, message, again=True)
    is_expiring = plant.context.now.s >= plant.test_warns_s
    alarms.set(Code.TEST_MODE_EXPIRING, plant.name, why.TestExpiring() if is_expiring else None)
    return plant.test_expires_s if is_expiring else plant.test_warns_s


def _take_out(intake: Intake, plant: Plant) -> float:
    """Invariant 3. A plant that keeps going back into it is told at a bounded rate, if at rest."""
    now_s = plant.context.now.s
    if plant.outputs[Signal.TEST_MODE].value:
        plant.context.alarms.set(Code.TEST_MODE_FOUND, plant.name, why.FoundInTestMode())
    orders = demands.orders_in_force(plant)
    is_activated = plant.record.presumed or any(orders.get(signal) for signal in ACTIVATIONS)
    if not (plant.findings.allows(now_s) or is_activated):
        return now_s + _WARNING_SHARE * 60
    intake.give(plant, Signal.TEST_MODE, 0.0, None)
    return math.inf


def _end(
    intake: Intake, plant: Plant, by: str | None, reason: Reason, reply: object = None
) -> None:
    plant.test_end, plant.test_expires_s = reason, math.inf
    if not plant.test_begun and on_record(plant):
        plant.note(ev.TestModeEnded(by, reason))
    intake.give(plant, Signal.TEST_MODE, 0.0, by, reply=reply)
