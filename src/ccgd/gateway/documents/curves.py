"""From readings to the corners of a chart's line."""

import numpy as np

from ccgd.gateway.compliance.signals import Waveform
from ccgd.gateway.documents.model import Curve
from ccgd.words import Phrase

_STEPS = 600
"""Across a chart. Finer detail could not be seen."""


def curve(
    label: Phrase | str, signal: Waveform, span: tuple[int, int], reference: bool = False
) -> Curve:
    """Steps, broken at gaps. Crowded readings give way to their extremes, so no peak is lost."""
    signal = signal.between(*span).good()
    if not len(signal.value):
        return Curve(label, np.empty(0), np.empty(0), reference)
    start_us, end_us, low, high = signal.start_us, signal.end_us, signal.value, signal.value
    last, step_us = signal.value, 0
    if len(start_us) > _STEPS:
        step_us = (span[1] - span[0]) // _STEPS + 1
        is_first = np.diff(start_us // step_us, prepend=-1) > 0
        first = np.flatnonzero(is_first)
        final = np.append(first[1:], len(start_us)) - 1
        low, high = np.minimum.reduceat(low, first), np.maximum.reduceat(high, first)
        start_us, end_us, last = start_us[first], end_us[final], last[final]
    joined = np.append(start_us[1:] - end_us[:-1] <= step_us, False)
    times_us = np.column_stack([start_us, start_us, start_us, end_us, end_us]).ravel()
    values = np.column_stack([low, high, last, last, np.where(joined, last, np.nan)]).ravel()
    is_new = np.append(True, (np.diff(times_us) != 0) | (values[1:] != values[:-1]))
    return Curve(label, times_us[is_new].astype(float), values[is_new], reference)
