"""A site's own commands. Each is recorded, handed to its link once, and then forgotten.

Invariant 1: one that was accepted is confirmed, or alarmed. Nothing of it stands.
Invariant 4: it waits while a reduction of its plant is under way.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL, Failure, Reading, Refusal
from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.centres import Centres
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.messages import Command, PortRefused
from ccgd.gateway.core.orders import State
from ccgd.gateway.core.own import OwnOrder
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.rate_limit import BURST_OF_REFUSALS, RateLimit
from ccgd.gateway.reasons import delivery, refusals
from ccgd.gateway.reasons import own as why
from ccgd.gateway.services import values
from ccgd.reason import Reason
from ccgd.signals import POWER_COMMANDS, Signal

_MOST_WAITING = 16
_UNCOUNTED = (Signal.P_LIMIT, Signal.SRAP_PREDISPOSITION)
"""The reductions that a plant's `arriving` leaves out."""
_LOOK_AGAIN_S = 0.02
"""While it waits for a reduction, whose own path is given nothing to do for it."""


class OwnCommands:
    def __init__(
        self, context: Context, points: Points, centres: Centres, new_id: Callable[[], str]
    ) -> None:
        self._context, self._points, self._centres, self._new_id = context, points, centres, new_id
        self._refusals: defaultdict[tuple[str, int], RateLimit] = defaultdict(
            lambda: RateLimit(BURST_OF_REFUSALS)
        )

    def take(self, command: Command, stopping: bool) -> None:
        context, value = self._context, values.as_typed(command.value)
        plant, name = self._target(command.address)
        self._centres.take_over(command.centre)
        if found := self._objection(command, plant, name, value, stopping):
            context.effects.append(fx.Refuse(command.reply, found[0]))
            self.refused(
                command, value, refusals.OfSelect(found[1]) if command.select else found[1]
            )
        elif command.select:
            context.effects.append(fx.Confirm(command.reply))
        else:
            centre, arrived = command.centre, command.arrived
            order = OwnOrder(self._new_id(), centre, name, value, arrived, command.reply)
            plant.own.orders.append(order)
            plant.own.points[name].latest = order
            told = (command.address, command.peer, command.tag_us)
            body = ev.OwnReceived(order.id, centre, name, value, *told)
            context.record(body, plant.name, arrived.us, partial(_recorded, plant, order))

    def refused(self, command: Command | PortRefused, value: float | None, reason: Reason) -> None:
        address, centre = command.address or 0, command.centre
        (plant, name), limit = self._target(address), self._refusals[centre, address]
        if limit.allows(self._context.now.s):
            shown = value if value is None or math.isfinite(value) else str(value)
            tag_us = command.tag_us if isinstance(command, Command) else None
            told = (address, command.peer, reason, tag_us, limit.take_skipped())
            plant.note(ev.OwnRefused(self._new_id(), centre, name, shown, *told))

    def _target(self, address: int) -> tuple[Plant, str]:
        plant, name = self._points.own_commands[address]
        assert isinstance(plant, Plant)
        return plant, name

    def _objection(
        self, command: Command, plant: Plant, name: str, value: float, stopping: bool
    ) -> tuple[Refusal, Reason] | None:
        context, point = self._context, plant.own.points[name]
        following, (low, high) = context.standing.following, point.bounds
        if command.centre != following:
            return Refusal.NOT_ALLOWED, refusals.NotRoleHolder(command.centre, following)
        if not math.isfinite(value):
            return Refusal.BAD_VALUE, refusals.NotFinite()
        if not low <= value <= high:
            return Refusal.BAD_VALUE, refusals.OutOfRange(value, low, high, point.signal.unit)
        if command.misfit:
            return Refusal.BAD_VALUE, command.misfit
        age_s = context.site.station.max_command_age_s
        if fault := values.tag_fault(
            command.arrived.us, command.tag_us, command.tag_invalid, age_s
        ):
            message = why.OwnCommandRefused(name, command.centre, fault)
            context.alarms.set(Code.TIME_TAG_REFUSED, plant.name, message)
            return Refusal.NOT_ALLOWED, fault
        if stopping:
            return Refusal.NOT_ALLOWED, refusals.Stopping()
        if not plant.answers:
            return Refusal.NOT_ALLOWED, delivery.LinkDown()
        if len(plant.own.orders) >= _MOST_WAITING:
            return Refusal.NOT_ALLOWED, why.TooManyOwnCommands()
        return None


def _recorded(plant: Plant, order: OwnOrder) -> None:
    order.durable = True
    plant.context.effects.append(fx.Confirm(order.reply))
    if order.delivered is not None:  # Its link was lost while it waited for the disk.
        plant.context.effects.append(fx.Terminate(order.reply, False))
    _advance(plant)


def _advance(plant: Plant) -> None:
    """End what is past its deadline, hand the next one over if it may go, and set the timer."""
    own, context = plant.own, plant.context
    now_s, limit_s = context.now.s, context.site.rules.forwarding_s
    for order in list(own.orders):
        if order.delivered is None and now_s >= order.arrived.s + limit_s:
            is_barred = not order.sent and _is_reducing(plant)
            reason = why.ReductionGoesFirst() if is_barred else delivery.Unconfirmed()
            _fail(plant, order, ev.OwnOverdue, reason)
            if not order.handed:
                own.orders.remove(order)
            elif not order.sent:
                context.effects.append(fx.Withdraw(plant.link_id, order.name))
    open_ones = (order for order in own.orders if order.delivered is None)
    due_s = min((order.arrived.s + limit_s for order in open_ones), default=math.inf)
    if own.orders and (first := own.orders[0]).durable and not first.handed:
        if _is_reducing(plant):
            due_s = min(due_s, now_s + _LOOK_AGAIN_S)
        else:
            first.handed = True
            context.effects.append(fx.Operate(plant.link_id, first.name, first.value))
    own.order_timer = own.order_timer or context.timer(partial(_advance, plant))
    own.order_timer.set(due_s)


def _is_reducing(plant: Plant) -> bool:
    """Whether a reduction waits for the disk, is within its deadline, or is being written.

    Between the attempts at one that is overdue, an own command may go: it may be the remedy.
    """
    if plant.arriving or any(_is_unforwarded(plant, signal) for signal in _UNCOUNTED):
        return True
    orders = (each.order for each in plant.open if each.state is State.OPEN)
    if any(o.signal is Signal.P_LIMIT or (o.value and o.signal in POWER_COMMANDS) for o in orders):
        return True
    writes = (output.write for s, output in plant.outputs.items() if s in POWER_COMMANDS)
    return any(write and not write.raises for write in writes)


def _is_unforwarded(plant: Plant, signal: Signal) -> bool:
    for owner in (plant, *plant.groups):
        stored, latest = plant.context.standing.order(owner.name, signal), owner.latest.get(signal)
        if stored and (latest is None or latest.id != stored.order):
            return True
    return False


def sent(plant: Plant) -> None:
    if not plant.own.orders:  # The gateway is stopping, and has abandoned it.
        return
    order = plant.own.orders[0]
    order.sent = True
    plant.note(ev.OwnSent(*_facts(order), _elapsed_ms(plant, order)))


def operated(plant: Plant, failure: Failure | None) -> None:
    if not plant.own.orders:
        return
    order = plant.own.orders.popleft()
    if failure is None:
        is_late = order.delivered is not None
        plant.note(ev.OwnConfirmed(*_facts(order), _elapsed_ms(plant, order), is_late))
        _echo(plant, order.name, order.value, GOOD if plant.answers else NOT_TOPICAL)
        if not is_late:
            plant.context.effects.append(fx.Terminate(order.reply, True))
        order.delivered = True
    else:
        if order.sent and not failure.refused:
            doubt_echoes(plant, order.name)
        _fail(plant, order, ev.OwnFailed, failure.reason)
    _advance(plant)


def lose(plant: Plant) -> None:
    """The link is down. Nothing waits for its return."""
    doubt_echoes(plant)
    for order in [each for each in plant.own.orders if not each.handed]:
        plant.own.orders.remove(order)
        _fail(plant, order, ev.OwnFailed, delivery.LinkDown())


def abandon(plant: Plant, reason: Reason) -> None:
    """Nothing more will be heard from this link."""
    own = plant.own
    while own.orders:
        _fail(plant, own.orders.popleft(), ev.OwnOverdue, reason)
    if own.order_timer:
        own.order_timer.cancel()


def close_last_run(context: Context) -> None:
    """Those that an unclean stop left open may or may not have reached their plants."""
    for name, record in context.standing.plants.items():
        for order, (centre, signal, value) in list(record.own_open.items()):
            reason = delivery.GatewayStopped()
            context.record(ev.OwnOverdue(order, centre, signal, value, reason), name)
            message = why.OwnCommandFailed(signal, value, reason)
            context.alarms.set(Code.OWN_COMMAND_FAILED, name, message, again=True)


def doubt_echoes(plant: Plant, only: str | None = None) -> None:
    """Invariant 6. Nothing is read back or written again, so only a new command ends the doubt."""
    for name, point in plant.own.points.items():
        if point.signal.is_command and point.reading and only in (None, name):
            _echo(plant, name, point.reading.value, NOT_TOPICAL)


def _echo(plant: Plant, name: str, value: float, quality: int) -> None:
    plant.own.points[name].reading = Reading(value, quality, plant.context.now.us)
    plant.points.show((plant, name), value, quality, again=quality == GOOD)


def _fail(
    plant: Plant, order: OwnOrder, kind: type[ev.OwnFailed | ev.OwnOverdue], reason: Reason
) -> None:
    if order.delivered is not None:
        return
    order.delivered = False
    plant.note(kind(*_facts(order), reason))
    message = why.OwnCommandFailed(order.name, order.value, reason)
    plant.context.alarms.set(Code.OWN_COMMAND_FAILED, plant.name, message, again=True)
    if order.durable:
        plant.context.effects.append(fx.Terminate(order.reply, False))


def _facts(order: OwnOrder) -> tuple[str, str, str, float]:
    return order.id, order.centre, order.name, order.value


def _elapsed_ms(plant: Plant, order: OwnOrder) -> float:
    return round((plant.context.now.s - order.arrived.s) * 1000, 3)
