"""How near an SRAD unit is to each measurable ground for disqualification (P.O. 7.5 §10 b)."""

from collections.abc import Collection, Sequence
from itertools import groupby
from math import ceil

import numpy as np

from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.compliance.signals import Record, Waveform
from ccgd.gateway.compliance.srad_terms import Calendar
from ccgd.gateway.services.availability import local
from ccgd.gateway.site.srad import SradRules
from ccgd.signals import Signal
from ccgd.tables.times import DAY_US, HOUR_US
from ccgd.verdict import Verdict


def grounds(
    record: Record,
    calendar: Calendar,
    short_hours_us: Collection[int],
    failed_us: Sequence[int],
    rules: SradRules,
    excused: Waveform,
) -> list[Row]:
    """A ground is met when its value passes its limit. Only the period checked is counted.

    `excused` is the time of force majeure, which must cover an hour for it to be left out.
    """
    short_hours_us = {h for h in short_hours_us if excused.missing_s(h, h + HOUR_US)}
    streaks = _streaks([t for t in failed_us if not excused.between(t, t + 1).duration_us])
    stretches = [_worst_stretch(period, short_hours_us, rules) for period in calendar.periods]
    short, allowed = max(stretches, key=lambda pair: pair[0] / pair[1], default=(0, 0.0))
    measures = {
        "outage": (_longest_outage_us(record, calendar, excused) / DAY_US, rules.outage_days),
        "unavailability": (short, allowed),
        "successive_failures": (max(streaks, default=0), rules.successive_failures),
        "separate_failures": (len(streaks), rules.separate_failures),
    }
    return [
        {
            "ground": ground,
            "verdict": Verdict.BREACH if value > limit else None,
            "value": value,
            "limit": limit,
            "used_percent": 100 * value / limit if limit else None,
        }
        for ground, (value, limit) in measures.items()
    ]


def _longest_outage_us(record: Record, calendar: Calendar, excused: Waveform) -> int:
    """Readings of bad quality throughout, or no centre connected. A gap proves no outage."""
    outages = []
    for span in calendar.spans.between(record.start_us, record.end_us).without(excused).runs():
        p, link = (record[name].between(*span) for name in (Signal.P, Signal.LINK))
        outages += [*p.where(np.isnan(p.value)).runs(), *link.where(link.value == 0).runs()]
    return max((end_us - start_us for start_us, end_us in outages), default=0)


def _worst_stretch(
    period: Collection[int], short_hours_us: Collection[int], rules: SradRules
) -> tuple[int, float]:
    """The most hours that fell short in any stretch of the period, and how many may."""
    length = ceil(round(rules.unavailable_span_share * len(period), 9))
    counts = np.cumsum([0, *(hour_us in short_hours_us for hour_us in period)])
    return int((counts[length:] - counts[:-length]).max()), rules.unavailable_hours_share * length


def _streaks(failed_us: Sequence[int]) -> list[int]:
    """The lengths of the runs of successive days with a failed activation."""
    days = sorted({local(time_us).toordinal() for time_us in failed_us})
    runs = groupby(enumerate(days), key=lambda pair: pair[1] - pair[0])
    return [len(list(run)) for _, run in runs]
