"""A site's own signals on their way up: to the centres, the history, the record and the alarms.

Invariant 9: a contact that chatters has its first changes recorded, and then one a minute.
"""

import math
from functools import partial

from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, STATE_KINDS, PointKind, Reading
from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.alarm_list import alarm_name
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.own import OwnPoint
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.core.rate_limit import PERIOD_S
from ccgd.gateway.reasons import own as why
from ccgd.gateway.site.units import in_a_megawatt
from ccgd.reason import Reason
from ccgd.signals import Signal

_RECORDED_KINDS = (*STATE_KINDS, PointKind.STEP)


def follow_site(plant: Plant, is_renamed: bool) -> None:
    """After the plant's own ranges are set. A signal keeps its value while it means the same."""
    before, plant.own.points = plant.own.points, {}
    for name, signal in plant.setup.own.items():
        point = before.get(name)
        if point is None or (point.kind, point.signal.unit) != (signal.point_kind, signal.unit):
            point = OwnPoint(signal, signal.point_kind)
        point.signal, plant.own.points[name] = signal, point
        _set_limits(plant, point)
        if point.reading is None or signal.is_command:
            continue
        now = point.reading._replace(time_us=plant.context.now.us, tagged=False)
        if is_renamed:
            plant.context.effects.append(fx.Sample(plant.name, name, now))
        observed(plant, name, now)
    _review_alarm(plant)


def _set_limits(plant: Plant, point: OwnPoint) -> None:
    """A measurement of power has those of P, unless it says otherwise."""
    signal, (low, high, deadband) = point.signal, (-math.inf, math.inf, 0.0)
    if point.kind is PointKind.MEASUREMENT and (size := in_a_megawatt(signal.unit)):
        low, high, deadband = (size * each for each in plant.ranges[Signal.P])
    point.bounds = signal.range or (low, high)
    point.deadband = deadband if signal.deadband is None else signal.deadband


def observed(plant: Plant, name: str, reading: Reading, past: bool = False) -> None:
    point = plant.own.points[name]
    if not point.bounds[0] <= reading.value <= point.bounds[1]:
        reading = reading._replace(quality=reading.quality | INVALID)
    if past:
        _pass_on(plant, name, point, reading)
        return
    before = point.reading
    same_quality = before is not None and before.quality == reading.quality
    if same_quality and before is not None and before.value == reading.value:
        return
    point.reading = reading
    if tell := not same_quality or abs(reading.value - point.reported) > point.deadband:
        point.reported = reading.value
    plant.points.publish((plant, name), reading, tell)
    plant.context.effects.append(fx.Sample(plant.name, name, reading))
    if point.kind in _RECORDED_KINDS and reading.good:
        is_change = point.state is None or point.state.value != reading.value
        point.state = reading
        if is_change:
            _record(plant, name, point)
            if point.signal.alarm_when:
                _review_alarm(plant)


def lose(plant: Plant) -> None:
    now_us = plant.context.now.us
    for name, point in plant.own.points.items():
        if point.reading and not point.signal.is_command:
            observed(plant, name, Reading(point.reading.value, INVALID | NOT_TOPICAL, now_us))


def close(plant: Plant) -> None:
    """It has left the site, and another may take its name."""
    if plant.own.record_timer:
        plant.own.record_timer.cancel()


def is_alarm(plant: Plant, name: str) -> bool:
    """By its last good value, of this run or on record: a lost link ends no alarm."""
    return _last_state(plant, name) in plant.own.points[name].signal.alarm_when


def _last_state(plant: Plant, name: str) -> float | None:
    state = plant.own.points[name].state
    return state.value if state else plant.record.states.get(name)


def _pass_on(plant: Plant, name: str, point: OwnPoint, reading: Reading) -> None:
    """A buffered event reaches the centres with its own time, and the present value after it."""
    if point.kind not in _RECORDED_KINDS or not reading.good:
        return
    now = plant.context.now
    present = point.reading or Reading(0.0, INVALID, now.us)
    plant.points.publish((plant, name), reading)
    plant.points.publish((plant, name), present)
    if point.changes.allows(now.s):
        skipped = point.changes.take_skipped()
        plant.note(ev.StateChanged(name, reading.value, reading.time_us, True, skipped))


def _record(plant: Plant, name: str, point: OwnPoint) -> None:
    """Of a change. One that the rate limit keeps out is owed until a later one is recorded."""
    state = point.state
    assert state is not None
    if not point.owed and plant.record.states.get(name) == state.value:
        return
    if point.changes.is_spent(plant.context.now.s):
        point.owed += 1
        _catch_up_later(plant)
        return
    point.changes.allows(plant.context.now.s)
    tag_us, left_out, point.owed = state.time_us if state.tagged else None, point.owed, 0
    plant.note(ev.StateChanged(name, state.value, tag_us, unrecorded=left_out))


def _catch_up_later(plant: Plant) -> None:
    own, context = plant.own, plant.context
    own.record_timer = own.record_timer or context.timer(partial(_catch_up, plant))
    own.record_timer.set_by(context.now.s + PERIOD_S)


def _catch_up(plant: Plant) -> None:
    """So that the record and the alarm end on the state in which the contact came to rest."""
    for name, point in plant.own.points.items():
        if point.state and point.owed:
            point.owed -= 1  # The last of them is the one to record.
            _record(plant, name, point)
    _review_alarm(plant)


def _review_alarm(plant: Plant) -> None:
    """One for the plant, which names each signal. It sounds again as they change."""
    context, points = plant.context, plant.own.points
    found = tuple(_reads(plant, name) for name in points if is_alarm(plant, name))
    message = why.SignalsInAlarm(found) if found else None

    def is_outdated() -> bool:
        alarm = context.standing.alarms.get(alarm_name(Code.SIGNAL_ALARM, plant.name))
        return bool(alarm and message and alarm.message != str(message))

    context.alarms.set(Code.SIGNAL_ALARM, plant.name, message, again=is_outdated())
    if is_outdated():
        _catch_up_later(plant)


def _reads(plant: Plant, name: str) -> Reason:
    value, description = _last_state(plant, name) or 0.0, plant.own.points[name].signal.description
    if description:
        return why.DescribedSignalReads(description, name, value)
    return why.SignalReads(name, value)
