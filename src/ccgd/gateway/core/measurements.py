"""Invariant 7: an implausible measurement is bad, so nothing acts on it."""

import math

from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL, Reading
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import own_commands, own_readings
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.plant import Plant
from ccgd.gateway.reasons.alarms import Implausible
from ccgd.gateway.site.model import Pps
from ccgd.gateway.site.signals import SIGNALS
from ccgd.signals import MEASUREMENTS, Signal


def measured(plant: Plant, signal: Signal, reading: Reading) -> None:
    low, high, deadband = plant.ranges[signal]
    value, was_excessive = reading.value, signal in plant.excessive
    is_excessive = reading.good and abs(value) > high
    if not low <= value <= high:
        reading = reading._replace(quality=reading.quality | INVALID)
    if is_excessive != was_excessive:
        _note_excess(plant, signal, value if is_excessive else None)
    before = plant.readings.get(signal)
    same_quality = before is not None and before.quality == reading.quality
    if same_quality and before is not None and before.value == value:
        return
    plant.readings[signal] = reading
    if plant.on_power and signal is Signal.P:
        plant.on_power()
    tell = not same_quality or abs(value - plant.reported[signal]) > deadband
    if tell:
        plant.reported[signal] = value
    for owner in (plant, *plant.metered):
        plant.points.publish((owner, signal), reading, tell)
    plant.context.effects.append(fx.Sample(plant.name, signal, reading))
    for replace in plant.sums.get(signal, ()):
        replace(before, reading)


def _note_excess(plant: Plant, signal: Signal, value: float | None) -> None:
    """No voltage is no alarm: the busbars may be dead."""
    if value is None:
        del plant.excessive[signal]
    else:
        high = plant.ranges[signal][1]
        plant.excessive[signal] = Implausible(signal, value, high, SIGNALS[signal].unit)
    message = next(iter(plant.excessive.values()), None)
    plant.context.alarms.set(Code.MEASUREMENT_IMPLAUSIBLE, plant.name, message)


def lose(plant: Plant) -> None:
    own_readings.lose(plant)
    own_commands.lose(plant)
    for signal, last in list(plant.readings.items()):
        measured(plant, signal, Reading(last.value, INVALID | NOT_TOPICAL, plant.context.now.us))


def set_ranges(plant: Plant) -> None:
    """After a change of the site. A PPS's meter sees the power of all its plants."""
    site, settings = plant.context.site, plant.setup.settings
    rules, nominal_kv = site.rules.plausible, settings.nominal_kv
    percent = settings.deadband_percent
    share = (site.station.deadband_percent if percent is None else percent) / 100
    behind_mw = sum(
        each.setup.settings.max_power_mw for pps in plant.metered for each in pps.members
    )
    most_mw = rules.power_share * max(settings.max_power_mw, behind_mw)
    power = (-most_mw, most_mw, share * settings.max_power_mw)
    plant.ranges = dict.fromkeys(MEASUREMENTS, power)
    plant.ranges[Signal.U] = (0.0, math.inf, share * (nominal_kv or 0.0))
    metered_kv = (pps.entry.nominal_kv for pps in plant.metered if isinstance(pps.entry, Pps))
    nominal_kv = nominal_kv or next(metered_kv, None)
    if nominal_kv:
        controls = "voltage" in settings.services or bool(plant.metered)
        low_kv = rules.lowest_u_share * nominal_kv if controls else 0.0
        plant.ranges[Signal.U] = (low_kv, rules.highest_u_share * nominal_kv, share * nominal_kv)
    for signal, last in list(plant.readings.items()):
        measured(plant, signal, Reading(last.value, last.quality, plant.context.now.us))
