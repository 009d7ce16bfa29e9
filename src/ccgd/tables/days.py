"""Settles, for a whole column of dates, which number is the day and which the month."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ccgd.tables import times
from ccgd.tables.columns import CellError, DateOrder, Options
from ccgd.tables.times import Day
from ccgd.tables.wall_clock import Integers, runs
from ccgd.words import Phrase, joined, phrase_of

_MONTHS = 12


class Days(NamedTuple):
    midnights_us: Integers
    day_first_assumed: bool
    swapped_back: bool


def code(year: Integers | int, month: Integers | int, day: Integers | int) -> Integers | int:
    """A date as one number, which is made negative where day and month may be swapped."""
    return year * 10_000 + month * 100 + day


def _day(code: int) -> Day:
    return Day(abs(code) // 10_000, abs(code) // 100 % 100, abs(code) % 100, certain=code >= 0)


def year_first(codes: Integers) -> Integers:
    """26-06-17 as 17 June 2026."""
    return np.where(
        codes < 0, code(2000 + -codes % 100, -codes // 100 % 100, -codes // 10_000 % 100), codes
    )


def order_shown(codes: Integers) -> DateOrder | None:
    unsure = -codes[codes < 0]
    if (unsure % 100 > _MONTHS).any():
        return "day-first"
    return "month-first" if (unsure // 100 % 100 > _MONTHS).any() else None


def read_days(codes: Integers, twelve_hour: bool, is_series: bool, options: Options) -> Days:
    """The days of a series follow one another, which shows more than those of a list can."""
    starts, lengths = runs(codes)
    days = [_day(code) for code in codes[starts].tolist()]
    midnights_us: dict[Day, int] = {}
    index = 0
    try:
        month_first = times.is_month_first(set(days), twelve_hour, options)
        for run, day in enumerate(days):
            index = int(starts[run])
            if day not in midnights_us:
                midnights_us[day] = times.midnight_us(day, month_first)
        index, mended = 0, _swapped_back(midnights_us)
        if mended and not is_series:
            raise ValueError(Phrase("tables.mixed_dates"))
        if is_series and not (options.dates or month_first or mended):
            _refuse_monthly_leaps(midnights_us)
            _refuse_yearly_leaps(midnights_us)
    except ValueError as error:
        raise CellError(index, phrase_of(error)) from error
    unsure = [day.day for day in days if not day.certain and day.day != day.month]
    is_assumed = not (options.dates or month_first) and 0 < max(unsure, default=0) <= _MONTHS
    each_us = np.array([(mended or midnights_us)[day] for day in days], np.int64)
    return Days(np.repeat(each_us, lengths), is_assumed, bool(mended))


def _swapped_back(midnights_us: dict[Day, int]) -> dict[Day, int] | None:
    """Excel in another language turns 11/02 into 2 November, and leaves 13/02 as text."""
    turned = [day for day in midnights_us if day.certain]
    left = [day for day in midnights_us if not day.certain]
    if not (turned and left) or any(day.day > _MONTHS for day in turned):
        return None
    if any(max(day.day, day.month) <= _MONTHS for day in left):
        return None
    mended = midnights_us | {
        day: times.midnight_us(day._replace(certain=False), month_first=True) for day in turned
    }
    before_us, after_us = (max(us.values()) - min(us.values()) for us in (midnights_us, mended))
    return mended if after_us < before_us else None


def _refuse_yearly_leaps(days: Collection[Day]) -> None:
    first, *others = sorted(days)
    if (
        others
        and not first.certain
        and (others[0].year - first.year, *others[0][1:3]) == (1, *first[1:3])
    ):
        raise ValueError(Phrase("tables.yearly_leaps"))


def _refuse_monthly_leaps(days: Collection[Day]) -> None:
    """Samples of 03/04, 03/05 and 03/06 are more likely three days of March than three months."""
    first, *others = sorted(days)
    if not others or first.day > _MONTHS or any(day[::2] != first[::2] for day in others):
        return
    shown = joined((f"{d.day:02}/{d.month:02}/{d.year}" for d in (first, others[0])), "and")
    if not first.certain:
        raise ValueError(Phrase("tables.day_or_month", dates=shown))
    if all(day.month == first.month + n for n, day in enumerate(others, 1)):
        raise ValueError(Phrase("tables.monthly_leaps", dates=shown))
