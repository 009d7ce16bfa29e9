"""When an SRAD unit must be available, and with how much (P.O. 7.5, P.O. 14.4 §18).

Times are microseconds since 1970. Madrid's offset is whole hours, so its hours begin with UTC's.
"""

from datetime import datetime
from typing import TYPE_CHECKING, TypeVar

from ccgd.gateway.site.srad import LOSSES_PERCENT, SradRules, SradSettings
from ccgd.tables.times import HOUR_US, MADRID, MINUTE_US, SECOND_US, from_us

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Power = TypeVar("Power", float, "NDArray[np.float64]")
"""One reading, or many at once."""
_NOISE_MW = 5e-13

# CNMC Circular 3/2020, article 7. The shoulder hours take the period after the month's peak one.
_PEAK_PERIOD_BY_MONTH = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 3, 7: 1, 8: 3, 9: 3, 10: 4, 11: 2, 12: 1}
_PEAK_HOURS = (*range(9, 14), *range(18, 22))
_NIGHT_HOURS = range(8)
_VALLEY_PERIOD = 6

REFRESH_S = 12
"""P.O. 9 §8. A reading that was held through a longer freeze is no reading."""


def hour_of(time_us: int) -> int:
    return time_us - time_us % HOUR_US


def local(time_us: int) -> datetime:
    return from_us(time_us).astimezone(MADRID)


def _is_working_day(moment: datetime, rules: SradRules) -> bool:
    return moment.isoweekday() <= 5 and f"{moment:%m-%d}" not in rules.holidays


def tariff_period(time_us: int, rules: SradRules) -> int:
    """From 1 for P1 to 6 for P6."""
    moment = local(time_us)
    if moment.hour in _NIGHT_HOURS or not _is_working_day(moment, rules):
        return _VALLEY_PERIOD
    return _PEAK_PERIOD_BY_MONTH[moment.month] + (moment.hour not in _PEAK_HOURS)


def loss_share(time_us: int, unit: SradSettings, rules: SradRules) -> float:
    """What raises metered power to the busbars: 0.067 for 6.7 %."""
    losses_percent = (LOSSES_PERCENT | rules.losses_percent)[unit.tariff]
    return losses_percent[tariff_period(time_us, rules) - 1] / 100


def is_service_hour(time_us: int, unit: SradSettings, rules: SradRules) -> bool:
    """Whether the operator requires the service in the hour that holds this time (§6)."""
    hour_us, start_us, end_us = hour_of(time_us), unit.start_us, unit.end_us
    if (start_us is not None and hour_us < start_us) or (end_us is not None and hour_us >= end_us):
        return False
    moment = local(hour_us)
    if moment.date() in unit.excluded_days:
        return False
    day = "working" if _is_working_day(moment, rules) else "non_working"
    return not unit.service_hours or any(
        (not span.months or moment.month in span.months)
        and span.days in ("all", day)
        and span.hours[0] <= moment.hour < span.hours[1]
        for span in unit.service_hours
    )


def busbars_mw(p_mw: Power, loss: "Power | float") -> Power:
    """The consumption that a reading of P stands for (§18.2)."""
    return abs(p_mw) * (1 + loss)


def shortfall_mw(assigned_mw: float, consumption_mw: Power) -> Power:
    """PNODISP of a reading at the busbars (§18.2). One of bad quality counts as no consumption."""
    lacking_mw = assigned_mw - consumption_mw
    return lacking_mw * (lacking_mw > _NOISE_MW) + 0.0  # The sum leaves no -0.


def settled_start_us(sent_us: int, rules: SradRules) -> int:
    """§8: from the next whole minute, unless the consigna was sent in second 00."""
    second_us = sent_us - sent_us % SECOND_US
    return second_us + -second_us % MINUTE_US + round(rules.response_s * SECOND_US)


def calling_hours_us(sent_us: int, rules: SradRules) -> tuple[int, int]:
    """§4: a consigna is an activation only if one of these is a service hour."""
    return hour_of(sent_us), hour_of(settled_start_us(sent_us, rules))


def settled_end_us(start_us: int, released_us: int | None, rules: SradRules) -> int:
    """§4: through the hour of its start and the next, unless the operator releases it sooner."""
    end_us = min(
        hour_of(start_us) + 2 * HOUR_US, start_us + round(rules.max_duration_s * SECOND_US)
    )
    return end_us if released_us is None else max(start_us, min(end_us, released_us))


def is_repeat(previous_us: int, sent_us: int, rules: SradRules) -> bool:
    """Of a consigna 1 with no 0 since the last. One that comes after the time of that is new."""
    return sent_us < settled_end_us(settled_start_us(previous_us, rules), None, rules)


def excused_hours_us(start_us: int, end_us: int, rules: SradRules) -> range:
    """§18.2: the hours whose availability a settled activation takes out of the check.

    One that was released before it started takes out none.
    """
    if end_us <= start_us:
        return range(0)
    first_us = hour_of(start_us)
    if start_us - first_us < rules.early_start_s * SECOND_US:
        first_us -= HOUR_US
    last_us = hour_of(end_us - 1) + rules.recovery_hours * HOUR_US
    return range(first_us, last_us + 1, HOUR_US)
