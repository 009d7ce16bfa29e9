"""Telemetry against the meter, hour by hour (P.O. 9 §8)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from ccgd.errors import InputError
from ccgd.gateway.audit.results import Audited, Hourly, MeteredHour
from ccgd.gateway.compliance.meters import Meters
from ccgd.gateway.compliance.signals import Waveform, known
from ccgd.gateway.site.model import Plant
from ccgd.tables.times import HOUR_US, SECOND_US
from ccgd.words import Phrase


def hourly(plant: Plant, power: Waveform, start_us: int, end_us: int) -> Hourly:
    """The last good value is held over gaps. A load's is negative, whichever sign it reports."""
    good, edges_us = power.good(), np.arange(start_us, end_us + 1, HOUR_US)
    if not len(good.value):
        return Hourly(np.full(len(edges_us) - 1, np.nan), np.diff(edges_us) / SECOND_US)
    value = -np.abs(good.value) if plant.consumes else good.value
    last = np.maximum(good.start_us.searchsorted(edges_us, "right") - 1, 0)
    since_us = edges_us - good.start_us[last]
    energy = np.append(0, np.cumsum(value[:-1] * np.diff(good.start_us)))[last]
    energy = np.where(since_us < 0, np.nan, energy + value[last] * since_us)
    lengths_us = good.end_us - good.start_us
    seen_us = np.append(0, np.cumsum(lengths_us))[last] + np.clip(since_us, 0, lengths_us[last])
    return Hourly(np.diff(energy) / HOUR_US, (HOUR_US - np.diff(seen_us)) / SECOND_US)


def compare(
    subjects: Sequence[Audited], start_us: int, meters: Meters, tolerance_percent: float
) -> list[str]:
    """Plants behind one meter are summed, under the first. Returns the CUPS that are nobody's."""
    behind: dict[int, list[tuple[Audited, Plant]]] = defaultdict(list)
    for subject in subjects:
        if isinstance(plant := subject.entry, Plant):
            try:
                curve = meters.of(plant.cups) if plant.cups else None
            except InputError as error:
                raise InputError(Phrase("common.at", place=plant.name, cause=error)) from None
            if curve is None:
                subject.meter_remark = Phrase("meter_lacking" if plant.cups else "meter_no_cups")
            else:
                behind[id(curve)].append((subject, plant))
    for curve in meters.curves.values():
        if not (sharing := behind.get(id(curve))):
            continue
        names = tuple(plant.name for _, plant in sharing)
        if len(names) > 1:
            for subject, _ in sharing:
                subject.meter_remark = Phrase("meter_shared", plants=names)
                subject.meter_shared = names
        most_mwh = tolerance_percent / 100 * sum(plant.max_power_mw for _, plant in sharing)
        telemetry = [subject.telemetry for subject, _ in sharing if subject.telemetry]
        energies = np.sum([each.energy_mwh for each in telemetry], axis=0).tolist()
        held = np.max([each.held_s for each in telemetry], axis=0).tolist()
        for hour_us, mwh, held_s in zip(count(start_us, HOUR_US), energies, held):
            if meter := curve.get(hour_us):
                differs = round(abs(mwh - meter.net_mwh), 6) > most_mwh
                hour = hour_us, known(mwh), meter.net_mwh, held_s, meter.estimated, differs
                sharing[0][0].metered.append(MeteredHour(*hour))
        if not sharing[0][0].metered:
            sharing[0][0].meter_remark = Phrase("meter_lacking")
    return [cups for cups, curve in meters.curves.items() if id(curve) not in behind]
