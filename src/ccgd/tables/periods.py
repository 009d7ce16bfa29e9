"""Times that stand for periods: numbered through the day, or stamped at their end."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ccgd.tables.columns import CellError, Stamps
from ccgd.tables.times import DAY_US, HOUR_US, MINUTE_US, QUARTER_US, SECOND_US, from_us
from ccgd.tables.wall_clock import Integers
from ccgd.words import Phrase

_LONGEST_DAY_H = 25
_SHORTEST_MEAN_US = 10 * MINUTE_US


def period_length_us(numbers: Integers, header: str) -> int | None:
    """Of the periods that a column `Hora` counts. None if it holds times, such as 930 for 09:30."""
    highest = int(numbers.max())
    if highest <= _LONGEST_DAY_H:
        is_quarterly = any(word in header.lower() for word in ("cuarto", "qh"))
        if "period" in header.lower() and not is_quarterly and highest < _LONGEST_DAY_H - 2:
            raise CellError(0, Phrase("tables.hours_or_quarters"))
        return QUARTER_US if is_quarterly else HOUR_US
    is_counted = (np.diff(np.unique(numbers)) == 1).any() and numbers.min() > 0
    return QUARTER_US if highest <= 4 * _LONGEST_DAY_H and is_counted else None


def clocks_us(numbers: Integers, digits: int) -> Integers:
    """Times of day with no colons, from which a spreadsheet has dropped the leading zeros."""
    numbers = numbers if digits > 4 else numbers * 100
    hours, minutes, seconds = numbers // 10_000, numbers // 100 % 100, numbers % 100
    clock_us: Integers = hours * HOUR_US + minutes * MINUTE_US + seconds * SECOND_US
    if (wrong := (minutes > 59) | (seconds > 59) | (clock_us > DAY_US)).any():
        raise CellError(int(wrong.argmax()), Phrase("tables.not_a_clock"))
    return clock_us


def numbered_starts_us(
    midnights_us: Integers,
    numbers: Integers,
    length_us: int,
    to_utc: Callable[[Integers], Integers],
) -> Integers:
    """Period 1 begins at midnight, and the count runs on through a change of clock."""
    starts_us = to_utc(midnights_us)
    counts = (to_utc(midnights_us + DAY_US) - starts_us) // length_us
    numbers, usual, per_hour = numbers.copy(), DAY_US // length_us, HOUR_US // length_us
    for midnight_us in np.unique(midnights_us[counts != usual]).tolist():
        rows = np.flatnonzero(midnights_us == midnight_us)
        # A day that ends at 24 all the same is numbered by the clock: it skips or repeats one.
        if numbers[rows].max() == usual and counts[rows[0]] < usual:
            numbers[rows] -= per_hour * (numbers[rows] > 2 * per_hour)
        elif numbers[rows].max() == usual:
            rows = rows[np.argsort(numbers[rows], kind="stable")]
            repeats = np.flatnonzero(np.diff(numbers[rows]) == 0)
            if per_hour > 1 or len(repeats) != 1:
                day = f"{from_us(midnight_us):%Y-%m-%d}"
                raise CellError(int(rows[-1]), Phrase("tables.long_day", day=day))
            numbers[rows[repeats[0] + 1 :]] += 1
        elif per_hour == 1 and numbers[rows][2:5].tolist() == [3, _LONGEST_DAY_H, 4]:
            # Others call the repeated hour 25, and leave it in its place.
            numbers[rows[3]] = 3
            numbers[rows[3:]] += 1
    if (wrong := (numbers < 1) | (numbers > counts)).any():
        row = int(wrong.argmax())
        raise CellError(
            row, Phrase("tables.no_such_period", count=counts[row], number=numbers[row])
        )
    return starts_us + (numbers - 1) * length_us


def usual_step_us(walls_us: Integers) -> int:
    steps_us, counts = np.unique(np.diff(np.unique(walls_us)), return_counts=True)
    return min(int(steps_us[counts.argmax()]), HOUR_US) if len(counts) else HOUR_US


def closing_rows(codes: Integers, clock_us: Integers) -> NDArray[np.bool]:
    """Those that stand for 24:00, which Excel shows as 00:00 of the same date, or 23:59."""
    is_midnight = clock_us == 0
    if not is_midnight.any():
        is_last: NDArray[np.bool] = (clock_us >= DAY_US - MINUTE_US) & (clock_us < DAY_US)
        # An export up to 23:59:59 has such a row too, so the whole day must be there.
        steps_us = np.diff([0, *np.unique(clock_us[~is_last]), DAY_US]) if is_last.any() else ()
        is_whole_day = set(steps_us) in ({QUARTER_US}, {HOUR_US})
        return is_last & is_whole_day
    rows = np.flatnonzero(is_midnight)
    is_closing = rows[0] > 1 and all(
        (codes[rows - back] == codes[rows]).all()
        and (clock_us[rows - back] >= DAY_US - back * HOUR_US).all()
        for back in (1, 2)
    )
    closing: NDArray[np.bool] = is_midnight & is_closing
    return closing


def ends_periods(walls_us: Integers, clock_us: Integers, usual: Stamps) -> bool:
    """A meter's day runs from 01:00 to 24:00, which some write as 00:00 of the next day."""
    first_us, last_us = int(walls_us.min() % DAY_US), int(walls_us.max() % DAY_US)
    has_24 = bool((clock_us == DAY_US).any()) and not (clock_us == 0).any()
    if usual == "end":
        return has_24 or first_us > 0
    if not has_24 and (last_us or not first_us):
        return False
    step_us = usual_step_us(walls_us)
    if has_24:
        return first_us == step_us or step_us >= _SHORTEST_MEAN_US
    return first_us == step_us >= _SHORTEST_MEAN_US
