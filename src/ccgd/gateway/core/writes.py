"""A write's progress: it is sent, and then the plant takes it or it fails."""

import math

from ccgd.adapters.vocabulary import Failure
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.dispatch import is_pressing
from ccgd.gateway.core.output import Evidence, Output, Write
from ccgd.gateway.core.plant import Link, Plant
from ccgd.gateway.reasons import delivery as why
from ccgd.signals import ACTIVATIONS, CAPACITIES, VOLTAGE_ORDERS, Signal


def sent(plant: Plant, signal: Signal) -> None:
    if write := plant.outputs[signal].write:
        write.sent = True
        for delivery in write.deliveries:
            delivery.note_sent(signal, write.value)


def written(plant: Plant, signal: Signal, failure: Failure | None) -> None:
    """Call `advance` after it."""
    output = plant.outputs[signal]
    write, output.write = output.write, None
    if write is None:
        return
    if failure is None and write.lost:
        failure = Failure(why.PlantRestarted())
    if failure is None and write.value and signal in ACTIVATIONS and plant.is_left_in_test:
        output.value = output.expected = write.value
        failure = Failure(why.StillInTestMode())
    if failure is None:
        _taken(plant, signal, output, write)
        return
    if write.sent and not failure.refused:
        output.lose_touch()
        output.may_be_on |= bool(write.value)
    if write.withdrawn:
        return
    output.failed(failure.reason, plant.context.now.s, is_pressing(plant, signal))
    for delivery in write.deliveries:
        delivery.acknowledged = False
        if delivery.open:
            delivery.note_failure(failure.reason)


def _taken(plant: Plant, signal: Signal, output: Output, write: Write) -> None:
    if output.evidence is Evidence.CONTRADICTED and signal not in plant.setup.readable:
        output.evidence = Evidence.NONE  # No reading will come, so its word is all there is.
    context, was_contradicted = plant.context, output.evidence is Evidence.CONTRADICTED
    was_in_test = signal is Signal.TEST_MODE and plant.is_left_in_test
    output.taken(write.value, context.now.s, is_pressing(plant, signal))
    for delivery in write.deliveries:
        delivery.acknowledged = True
    reason, output.why = output.why, None
    if not write.deliveries:
        steers = reason is None and plant.steering is not None and signal in VOLTAGE_ORDERS
        steers |= reason is None and signal in CAPACITIES
        limit = output.steps if steers else output.rewrites
        if limit.allows(context.now.s):
            reason = why.VoltageControl() if steers else reason or why.Implied()
            plant.note(ev.PlantRewritten(signal, write.value, reason, limit.take_skipped()))
    if was_contradicted:
        context.effects.append(fx.Check(plant.link_id))
    if signal is Signal.P_LIMIT:
        _limit_taken(plant, write)
    elif was_in_test:
        repeat_activations(plant)


def _limit_taken(plant: Plant, write: Write) -> None:
    record = plant.record
    plant.is_owed_limit = plant.release_unread = False
    plant.unread.pop(Signal.P_LIMIT, None)
    if record.own_limit_mw is not None and (write.deliveries or record.limit_unset):
        plant.note(ev.OwnLimit(None))
    is_free = not (plant.arriving or demands.is_cut(plant, demands.orders_in_force(plant)))
    if record.cut and write.ends_cut and write.deliveries and is_free:
        plant.note(ev.CutEnded())
        plant.release_unread = plant.link is Link.UP and not plant.setup.is_reduced(write.value)


def repeat_activations(plant: Plant) -> None:
    """A plant that has left its own test mode is told again, in case it acts on changes alone."""
    for signal in ACTIVATIONS:
        if output := plant.outputs.get(signal):
            output.why, output.ready_s = why.TestModeOver(), -math.inf
