"""What follows from a plant's link, and from what the plant says that it holds.

Invariant 6: a reading outranks a confirmation.
"""

import math

from ccgd.adapters.vocabulary import GOOD, Failure, ReadBack, Reading
from ccgd.gateway import events as ev
from ccgd.gateway.core import demands, dispatch, doubts, measurements, writes
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.output import Evidence, Output
from ccgd.gateway.core.plant import Link, Plant
from ccgd.gateway.reasons import delivery as why
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, CAPACITIES, POWER_COMMANDS, POWER_LIMITS, Signal

_SWITCHES = tuple(signal for signal in POWER_COMMANDS if signal not in POWER_LIMITS)


def link_changed(plant: Plant, up: bool, detail: Reason) -> None:
    plant.detail = detail
    is_first = plant.link is Link.UNTRIED
    if not is_first and up == plant.answers:
        return
    plant.link = Link.SURVEYING if up else Link.DOWN
    plant.link_record.changed(up, detail)
    plant.points.show((plant, Signal.LINK), float(up), GOOD)
    plant.context.alarms.set(Code.PLANT_LINK, plant.name, None if up else detail, is_first)
    _lose_touch(plant, why.LinkCameUp())
    if not up:
        measurements.lose(plant)


def close_link(plant: Plant, reason: Reason) -> None:
    """Nothing more will be heard from it, not even the end of its writes."""
    for signal in plant.outputs:
        writes.written(plant, signal, Failure(reason))
    if plant.answers:
        link_changed(plant, False, why.SettingsChanged())


def restarted(plant: Plant) -> None:
    if plant.answers:
        plant.link, plant.is_owed_limit = Link.SURVEYING, True
        _lose_touch(plant, why.PlantRestarted())
        for output in plant.outputs.values():
            if output.write:
                output.write.lost = output.write.sent


def _lose_touch(plant: Plant, reason: Reason) -> None:
    plant.release_unread = False
    for output in plant.outputs.values():
        output.lose_touch()
        output.why = reason
    for delivery in plant.open:
        delivery.acknowledged = False


def is_news(plant: Plant, values: ReadBack) -> bool:
    outputs = plant.outputs
    is_awaited = plant.release_unread or plant.unread or plant.open or doubts.unverified(plant)
    return bool(is_awaited) or any(
        outputs[signal].value != value or outputs[signal].evidence is not Evidence.HOLDS
        for signal, value in values.items()
        if signal in outputs
    )


def read(plant: Plant, found: ReadBack, survey: bool) -> None:
    if not plant.answers or (plant.link is Link.SURVEYING and not survey):
        return
    values = {
        signal: value
        for signal, value in found.items()
        if signal in plant.outputs and plant.outputs[signal].write is None
        if not (signal is Signal.P_LIMIT and value < 0)
    }
    plant.link = Link.UP
    plant.is_owed_limit |= _shows_a_restart(plant, values, survey)
    doubts.verify(plant, values, survey)
    orders = demands.orders_in_force(plant)
    wanted, asked = demands.wanted(plant, orders), demands.asked(plant)
    for signal, output in plant.outputs.items():
        is_asked = signal in asked
        expected = output.expected if is_asked else _expected(plant, signal, wanted)
        if signal in values and (signal in POWER_COMMANDS or signal in CAPACITIES or not survey):
            _compare(plant, signal, output, values[signal], expected, survey)
        elif survey and output.write is None and output.evidence is not Evidence.HOLDS:
            _assume(plant, signal, output, wanted, is_asked)
    if Signal.P_LIMIT in values:
        _follow_limit(plant, values[Signal.P_LIMIT], orders, Signal.P_LIMIT in asked)


def _expected(plant: Plant, signal: Signal, wanted: demands.Values) -> float | None:
    if signal in wanted or signal not in _SWITCHES:
        return wanted.get(signal)
    # An activation that is on record, and is not being enforced, may be found either way.
    on_record = any(each.order.signal is signal for each in plant.activations())
    return None if on_record or signal in plant.record.presumed else 0.0


def _shows_a_restart(plant: Plant, values: ReadBack, after_outage: bool) -> bool:
    """Modbus has no word for it. All that the plant was seen to hold in this run is back at 0.

    One value alone may be the work of the plant's staff, unless its link was lost as well.
    """
    held = [s for s in values if plant.outputs[s].expected and plant.outputs[s].value]
    return len(held) >= (1 if after_outage else 2) and not any(values.values())


def _compare(
    plant: Plant,
    signal: Signal,
    output: Output,
    value: float,
    expected: float | None,
    survey: bool,
) -> None:
    setup = plant.setup
    output.may_be_on = bool(value)
    if signal is Signal.P_LIMIT and expected is not None:
        agrees = not setup.is_above(value, expected)
    else:
        agrees = expected is None or setup.agrees(signal, value, expected)
    if agrees:
        if signal not in setup.reverting and not isinstance(output.why, why.TestModeOver):
            output.why = None
        output.agreed(value, expected)
        return
    assert expected is not None
    reason = why.ReadsNotInForce() if value == math.inf else why.ReadsOtherwise(value, expected)
    if not survey:
        _lost(plant, signal, output, reason, is_rewritten=bool(expected) or signal not in _SWITCHES)
    output.evidence, output.value, output.expected = Evidence.CONTRADICTED, value, expected


def _assume(
    plant: Plant, signal: Signal, output: Output, wanted: demands.Values, is_asked: bool
) -> None:
    """It cannot be read. What must be in force is written again, and the rest taken to be so."""
    limits_nothing = signal is Signal.P_LIMIT and not plant.setup.is_above(
        math.inf, wanted.get(signal, 0.0)
    )
    if is_asked or (signal in wanted and not limits_nothing):
        output.evidence = Evidence.NONE
    else:
        output.evidence, output.expected = Evidence.HOLDS, wanted.get(signal)
        output.why = None


def _lost(plant: Plant, signal: Signal, output: Output, reason: Reason, is_rewritten: bool) -> None:
    context, deliveries = plant.context, demands.asked(plant).get(signal, [])
    for delivery in deliveries:
        if delivery.acknowledged:
            delivery.acknowledged = False
            delivery.note_failure(reason)
    if is_rewritten and output.evidence is Evidence.HOLDS:
        context.alarms.set(Code.ORDER_FORGOTTEN, plant.name, why.Forgotten(signal, reason))
    output.why = why.PlantForgot(reason)
    output.lost(output.why, context.now.s, dispatch.is_pressing(plant, signal))


def forgot(plant: Plant, signal: Signal, reason: Reason) -> None:
    output = plant.outputs.get(signal)
    if output is None or output.evidence is not Evidence.HOLDS or output.write:
        return
    _lost(plant, signal, output, reason, is_rewritten=True)
    output.setbacks += 1
    output.evidence, output.value = Evidence.NONE, None
    if signal in (*ACTIVATIONS, Signal.TEST_MODE) and not output.expected:
        output.evidence, output.value, output.may_be_on = Evidence.CONTRADICTED, 1.0, True
    elif signal is Signal.P_LIMIT and plant.release_unread:
        plant.release_unread = False
        plant.note(ev.CutBegan(plant.record.limit_before_mw))


def _follow_limit(plant: Plant, limit_mw: float, orders: demands.Values, is_asked: bool) -> None:
    """Keeps on record what a later start would need to tell a cut from the plant's own doing."""
    record, setup = plant.record, plant.setup
    was_released, plant.release_unread = plant.release_unread, False
    standing_mw = orders.get(Signal.P_LIMIT, math.inf)
    if Signal.P_LIMIT not in orders or not setup.is_above(standing_mw, limit_mw):
        plant.is_owed_limit = False
    if not setup.can_be_cut or is_asked or plant.arriving or demands.is_cut(plant, orders):
        return
    is_low = setup.is_reduced(limit_mw) and setup.is_above(standing_mw, limit_mw)
    if record.cut:
        if not is_low:
            plant.note(ev.CutEnded())
    elif is_low and was_released:
        plant.note(ev.CutBegan(record.limit_before_mw))
    elif not is_low:
        if record.own_limit_mw is not None:
            plant.note(ev.OwnLimit(None))
    elif record.own_limit_mw != limit_mw and plant.findings.allows(plant.context.now.s):
        plant.note(ev.OwnLimit(limit_mw))


def echoed(plant: Plant, signal: Signal, reading: Reading) -> None:
    output = plant.outputs.get(signal)
    if output and output.echoes.allows(plant.context.now.s):
        tag_us, skipped = reading.time_us if reading.tagged else None, output.echoes.take_skipped()
        plant.note(ev.PlantEcho(signal, reading.value, reading.quality, tag_us, skipped))
