"""A plant's measurements and orders as steps, few enough to draw."""

from collections.abc import Sequence
from itertools import pairwise
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ccgd.gateway.compliance.recording import Recording
from ccgd.signals import MEASUREMENTS, SRAP_ACTIVATIONS, VOLTAGE_ORDERS, Signal
from ccgd.tables.times import iso

COLUMNS = 600
_KEPT_A_COLUMN = 4

Steps = list[tuple[str, float | None]]
"""Each value holds until the next. None is a bad reading, no record, or no order."""


def read(
    data: Path,
    owner: str,
    meter: str,
    unit: str | None,
    start_us: int,
    end_us: int,
    now_us: int,
    own: Sequence[str] = (),
) -> dict[str, Any]:
    recording = Recording(data, start_us, end_us, now_us, running=True)
    signals = {name: _readings(recording, meter, name) for name in (*MEASUREMENTS, *own)}
    owners = dict.fromkeys(
        (Signal.P_LIMIT, Signal.P_MIN, *VOLTAGE_ORDERS, *SRAP_ACTIVATIONS), owner
    )
    for name, whose in (owners | ({Signal.SRAD: unit} if unit else {})).items():
        orders = recording.ordered(whose, name).between(start_us, end_us)
        # An order that a reload dropped leaves a gap, which the next one's start overrides.
        changes = dict.fromkeys([start_us, *orders.end_us[orders.end_us < end_us].tolist()], np.nan)
        changes |= dict(zip(orders.start_us.tolist(), orders.value.tolist(), strict=True))
        times_us = sorted(changes)
        signals[name] = thinned(np.array(times_us), np.array([changes[t] for t in times_us]))
    return {"from": iso(start_us), "to": iso(end_us), "signals": signals}


def read_one(
    data: Path, meter: str, signal: str, start_us: int, end_us: int, now_us: int
) -> dict[str, Any]:
    """Also of a signal that the plant no longer has."""
    steps = _readings(Recording(data, start_us, end_us, now_us, running=True), meter, signal)
    return {"from": iso(start_us), "to": iso(end_us), "signals": {signal: steps}}


def _readings(recording: Recording, plant: str, signal: str) -> Steps:
    """Under whatever name the plant had at the time, as its orders are."""
    start_us = recording.start_us
    found = recording.timeline.readings(plant, signal, start_us, recording.end_us, thinned=True)
    if start_us in found.start_us[:1]:
        return thinned(found.start_us, found.value)
    return thinned(np.append(start_us, found.start_us), np.append(np.nan, found.value))


def thinned(time_us: NDArray[np.int64], values: NDArray[np.float64]) -> Steps:
    """Of each column of the plot, the lowest, the highest, the last, and a bad one if any."""
    kept = set(range(len(values)) if len(values) <= COLUMNS * _KEPT_A_COLUMN else [0])
    if len(kept) < len(values):
        edges = np.searchsorted(time_us, np.linspace(time_us[0], time_us[-1] + 1, COLUMNS + 1))
        for first, after in pairwise(np.unique(edges).tolist()):
            column = values[first:after]
            kept.add(after - 1)
            if (bad := np.isnan(column)).any():
                kept.add(first + int(bad.argmax()))
            if not bad.all():
                kept |= {first + int(np.nanargmin(column)), first + int(np.nanargmax(column))}
    return [
        (iso(int(time_us[at])), None if isnan(values[at]) else float(values[at]))
        for at in sorted(kept)
    ]
