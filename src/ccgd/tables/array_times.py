"""A column of millions of times, read by the position of each digit."""

import numpy as np
from numpy.typing import NDArray

from ccgd.tables import times
from ccgd.tables.array_cells import Cells, Packed, packed, signs_of, unpacked
from ccgd.tables.columns import CellError, Options, text_of
from ccgd.tables.times import DAY_US, HOUR_US, MINUTE_US, SECOND_US, Day

Integers = NDArray[np.int64]

_LOCAL = np.iinfo(np.int64).min  # in place of an offset
_MOST_SHAPES = 32
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


def _code(year: Integers | int, month: Integers | int, day: Integers | int) -> Integers | int:
    """A date as one number, which is made negative where day and month may be swapped."""
    return year * 10_000 + month * 100 + day


def _day(code: int) -> Day:
    return Day(abs(code) // 10_000, abs(code) // 100 % 100, abs(code) % 100, certain=code >= 0)


class TimeColumn:
    """Collects chunks; the order of day and month and the changes of clock are settled last."""

    def __init__(self, in_utc: bool) -> None:
        self._no_offset = 0 if in_utc else _LOCAL
        self._chunks = [np.empty((3, 0), np.int64)]  # date code, time of day, offset
        self._twelve_hour = False
        self.day_first_assumed = False

    def add(self, cells: Cells) -> None:
        parts = np.zeros((3, len(cells)), np.int64)
        done = np.zeros(len(cells), bool)
        if (short := packed(cells)) is not None:
            self._by_shape(short, parts, done)
        texts = () if done.all() else unpacked(cells)
        for index in np.flatnonzero(~done).tolist():
            try:
                written = times.parse_written(text_of(texts[index]))
            except ValueError as error:
                raise CellError(index, str(error)) from error
            self._twelve_hour |= written.twelve_hour
            parts[:, index] = (
                _code(*written.day[:3]) * (1 if written.day.certain else -1),
                written.clock_us,
                self._no_offset if written.offset_us is None else written.offset_us,
            )
        self._chunks.append(parts)

    def _by_shape(self, texts: Packed, parts: Integers, done: NDArray[np.bool]) -> None:
        """Times that differ only in their digits have their fields in the same places."""
        signs = signs_of(texts)
        shapes = np.frombuffer(texts.tobytes().translate(_DIGITS_TO_ZERO), texts.dtype)
        left = np.ones(len(texts), bool)
        for _ in range(_MOST_SHAPES):
            if not left.any():
                return
            first = int(left.argmax())
            alike = shapes == shapes[first]
            left &= ~alike
            rows = slice(None) if alike.all() else alike
            if read := self._fields(texts[first].decode(), signs[rows]):
                parts[:, rows], done[rows] = read

    def _fields(
        self, example: str, signs: NDArray[np.uint8]
    ) -> tuple[Integers, NDArray[np.bool]] | None:
        match = times.match_time(example)
        named = {name for name, text in match.groupdict().items() if text} if match else set()
        if match is None or "name" in named:
            return None

        def number(name: str, most_digits: int = 4) -> Integers:
            value = np.zeros(len(signs), np.int64)
            for position in range(*match.span(name))[:most_digits]:
                value = value * 10 + (signs[:, position] - ord("0"))
            return value

        year = number("year") + (2000 if len(match["year"]) == 2 else 0)
        if "first" in named:
            code = -_code(year, number("next"), number("first"))
        else:
            code = _code(year, number("month"), number("day"))
        hour, minute, second = number("hour"), number("minute"), number("second")
        if "half" in named:
            self._twelve_hour = True
            hour = np.where(hour > 12, hour, hour % 12 + (12 if match["half"] in "pP" else 0))
        clock_us = hour * HOUR_US + minute * MINUTE_US + second * SECOND_US
        clock_us += number("fraction", 6) * 10 ** max(0, 6 - len(match["fraction"] or ""))
        if "sign" in named:
            offset_us = number("zone_hour") * HOUR_US + number("zone_minute") * MINUTE_US
            offset_us *= -1 if match["sign"] == "-" else 1
        elif "zone" in named:
            offset_us = np.full(len(signs), times.ZONE_HOURS[match["zone"].lower()] * HOUR_US)
        else:
            offset_us = np.full(len(signs), self._no_offset)
        valid = (minute < 60) & (second < 60) & (clock_us <= DAY_US)
        return np.stack([code, clock_us, offset_us]), valid

    def finish(self, options: Options) -> Integers:
        codes, wall_us, offset_us = np.concatenate(self._chunks, axis=1)
        self._chunks.clear()
        wall_us += self._midnights_us(codes, options)
        local = np.flatnonzero(offset_us == _LOCAL)
        try:
            offset_us[local] = _madrid_offsets_us(wall_us[local])
        except CellError as error:
            raise CellError(int(local[error.index]), str(error)) from error
        result: Integers = wall_us - offset_us
        return result

    def _midnights_us(self, codes: Integers, options: Options) -> Integers:
        starts, lengths = _runs(codes)
        days = [_day(code) for code in codes[starts].tolist()]
        midnights_us: dict[Day, int] = {}
        index = 0
        try:
            month_first = times.is_month_first(set(days), self._twelve_hour, options)
            if not options.dates and not month_first:
                _refuse_monthly_leaps(set(days))
                unsure = [day.day for day in days if not day.certain and day.day != day.month]
                self.day_first_assumed = bool(unsure) and max(unsure) <= 12
            for run, day in enumerate(days):
                index = int(starts[run])
                if day not in midnights_us:
                    midnights_us[day] = times.midnight_us(day, month_first)
        except ValueError as error:
            raise CellError(index, str(error)) from error
        return np.repeat(np.array([midnights_us[day] for day in days], np.int64), lengths)


def _refuse_monthly_leaps(days: set[Day]) -> None:
    """Samples of 03/04, 03/05 and 03/06 are more likely three days of March than three months."""
    unsure = sorted(day for day in days if not day.certain)
    if len(unsure) > 1 and len({(day.year, day.day) for day in unsure}) == 1 and unsure[0].day < 13:
        shown = " and ".join(f"{day.day:02}/{day.month:02}/{day.year}" for day in unsure[:2])
        raise ValueError(f"{shown} may be day first or month first; write dates as 2026-03-31")


def _runs(values: Integers) -> tuple[Integers, Integers]:
    """Where each run of equal values starts, and its length."""
    starts = np.flatnonzero(np.diff(values, prepend=values[:1] - 1))
    return starts, np.diff(starts, append=len(values))


def _madrid_offsets_us(wall_us: Integers) -> Integers:
    starts, lengths = _runs(wall_us // HOUR_US)
    hours, which = np.unique(wall_us[starts] // HOUR_US, return_inverse=True)
    pairs = [times.madrid_offsets_us(hour * HOUR_US) for hour in hours.tolist()]
    before_us, after_us = np.array(pairs, np.int64).reshape(-1, 2)[which].T
    offsets_us = np.repeat(before_us, lengths)
    for run in np.flatnonzero(before_us != after_us):
        rows = slice(int(starts[run]), int(starts[run] + lengths[run]))
        newest_first = bool(np.sign(np.diff(wall_us)).sum() < 0)
        walls = wall_us[rows].tolist()
        offsets_us[rows] = times.changeover_offsets_us(walls, rows.start, newest_first)
    return offsets_us
