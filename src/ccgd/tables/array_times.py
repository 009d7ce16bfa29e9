"""A column of millions of times, read by the position of each digit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo

import numpy as np
from numpy.typing import NDArray

from ccgd.tables import days, periods, time_parts, times, zones
from ccgd.tables.array_cells import Cells, Packed, packed, signs_of, unpacked
from ccgd.tables.columns import Cell, CellError, DateOrder, Options, quoted, text_of, texts_of
from ccgd.tables.headings import Found
from ccgd.tables.time_parts import each_cell
from ccgd.tables.times import DAY_US, HOUR_US, MADRID, MINUTE_US, QUARTER_US, SECOND_US
from ccgd.tables.wall_clock import LOCAL, Integers, WallClock
from ccgd.words import Phrase, phrase_of

_MOST_SHAPES = 32
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_NUMBERED = re.compile(r"\d{1,6}([.,]0)?|H\d\d?(Q[1-4])?", re.ASCII | re.IGNORECASE)
_AT_MIDNIGHT = re.compile(r"[T ]0?0:00(:00([.,]0+)?)?$")


@dataclass
class Timing:
    """How a column's times were understood."""

    zone: tzinfo | None = None
    """None where each has its own offset."""
    day_first_assumed: bool = False
    """Every date could also be read month first."""
    swapped_back: bool = False
    """A spreadsheet had exchanged the day and the month of some."""
    numbered_us: int = 0
    """The length of the periods, where they are numbered through the day."""
    moved_us: int = 0
    """The length of the periods, where they are stamped at their end."""


class TimeColumn:
    """Collects chunks; the order of day and month and the changes of clock are settled last."""

    def __init__(self, found: Found, is_series: bool) -> None:
        self.timing = Timing()
        self._found = found
        self._is_series = is_series
        self._chunks = [np.empty((3, 0), np.int64)]  # date code, time of day, offset
        self._numbers: list[Integers] = []
        self._digits = 0
        self._length_us: int | None = None
        self._twelve_hour = self._has_spans = self._dates_have_times = False

    def add(self, columns: Sequence[Cells] | Mapping[int, Cells]) -> None:
        dates = columns[self._found.index]
        beside = {part: unpacked(columns[index]) for part, index in self._found.parts}
        if "clock" in beside:
            clocks = time_parts.whole_clocks(beside)
            dates = time_parts.whole_dates(unpacked(dates), beside)
            parts = self._with_clocks(dates, clocks, beside.get("quarter"))
        else:
            parts = self._parse(dates if isinstance(dates, np.ndarray) else texts_of(dates))
        if "ms" in beside:
            has_none = parts[1] % SECOND_US == 0
            parts[1] += has_none * each_cell(beside["ms"], time_parts.milliseconds_us)
        offsets = {
            "zone": self._offset_us,
            "offset_min": time_parts.offset_us,
            "season": time_parts.season,
        }
        for part, convert in offsets.items():
            if part in beside:
                parts[2] = np.where(parts[2] == LOCAL, each_cell(beside[part], convert), parts[2])
        self._chunks.append(parts)

    @property
    def order_shown(self) -> DateOrder | None:
        return next(filter(None, (days.order_shown(chunk[0]) for chunk in self._chunks)), None)

    def _offset_us(self, text: str) -> int:
        if not text:
            return LOCAL
        zone = zones.parse_zone(text)
        if (offset := zone.utcoffset(None)) is not None:
            return round(offset.total_seconds()) * SECOND_US
        if self.timing.zone not in (None, zone):
            raise ValueError(Phrase("tables.other_zone", above=self.timing.zone, zone=zone))
        self.timing.zone = zone
        return LOCAL

    def _with_clocks(
        self, dates: Sequence[Cell], clocks: Sequence[Cell], quarters: Sequence[Cell] | None
    ) -> Integers:
        texts = texts_of(clocks)
        if ":" in text_of(dates[0]):  # A database writes a bare date with 00:00:00.
            bare = {day: _AT_MIDNIGHT.sub("", text_of(day)) for day in set(dates)}
            self._dates_have_times |= any(":" in day for day in bare.values())
            if not self._dates_have_times:
                dates = [bare[day] for day in dates]
            elif ":" not in texts[0]:
                return self._parse(texts_of(dates))  # The other column is only a label.
        # A spreadsheet's fraction of a day is whole only at midnight.
        is_first, first = len(self._chunks) == 1, texts[:2]
        if self._numbers or (is_first and all(map(_NUMBERED.fullmatch, first))):
            numbers = each_cell(texts, self._number)
            if quarters is not None:
                numbers = 4 * (numbers - 1) + each_cell(quarters, time_parts.quarter)
                self._length_us = QUARTER_US
            self._numbers.append(numbers)
            return self._parse(texts_of(dates))
        joined = list(map(" ".join, zip(texts_of(dates), texts, strict=True)))
        # Where the first row needs no more than that and the others look like it, none does.
        is_plain = joined[0] == times.join_date_and_clock(dates[0], clocks[0])
        if not is_plain or len(set(map(len, joined))) > 1:
            joined = list(map(times.join_date_and_clock, dates, clocks))
        if "25:00" not in texts:
            return self._parse(joined)
        parts = self._parse([text.replace(" 25:00", " 24:00") for text in joined])
        parts[1] += HOUR_US * (np.array(texts) == "25:00")
        return parts

    def _number(self, text: str) -> int:
        if not _NUMBERED.fullmatch(text):
            raise ValueError(Phrase("tables.not_an_hour", text=quoted(text)))
        hour, _, quarter = re.sub("^H|[.,]0$", "", text.upper()).partition("Q")
        self._digits = max(self._digits, len(hour))
        if quarter:
            self._length_us = QUARTER_US
        return 4 * (int(hour) - 1) + int(quarter) if quarter else int(hour)

    def _parse(self, cells: Cells) -> Integers:
        parts = np.zeros((3, len(cells)), np.int64)
        done = np.zeros(len(cells), bool)
        if (short := packed(cells)) is not None:
            self._by_shape(short, parts, done)
        texts = () if done.all() else unpacked(cells)
        for index in np.flatnonzero(~done).tolist():
            try:
                written = times.parse_written(text_of(texts[index]))
            except ValueError as error:
                raise CellError(index, phrase_of(error)) from error
            self._twelve_hour |= written.twelve_hour
            self._has_spans |= written.is_span
            parts[:, index] = (
                days.code(*written.day[:3]) * (1 if written.day.certain else -1),
                written.clock_us,
                LOCAL if written.offset_us is None else written.offset_us,
            )
        return parts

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
        if match["sign"] == "-" and "second" not in named:  # It may be a span: 00:00-01:00.
            return None

        def number(name: str, most_digits: int = 4) -> Integers:
            value = np.zeros(len(signs), np.int64)
            for position in range(*match.span(name))[:most_digits]:
                value = value * 10 + (signs[:, position] - ord("0"))
            return value

        year = number("year") + (2000 if len(match["year"]) == 2 else 0)
        if "first" in named:
            code = -days.code(year, number("next"), number("first"))
        else:
            code = days.code(year, number("month"), number("day"))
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
            offset_us = np.full(len(signs), LOCAL)
        valid = (minute < 60) & (second < 60) & (clock_us <= DAY_US)
        return np.stack([code, clock_us, offset_us]), valid

    def finish(self, options: Options) -> Integers:
        codes, clock_us, offset_us = np.concatenate(self._chunks, axis=1)
        self._chunks.clear()
        if not len(codes):
            return np.empty(0, np.int64)
        stated, is_told = self._found.dates, options.dates and not options.borrowed
        if stated == "year-first":
            codes = days.year_first(codes)
        elif stated and not is_told and (codes < 0).any():
            options = replace(options, dates=stated, borrowed=True)
        if "season" in dict(self._found.parts):
            stated_zone = self.timing.zone or self._found.zone
            time_parts.settle_seasons(offset_us, stated_zone, options.zone)
        if self._found.column.stamps and not self._numbers:
            clock_us[periods.closing_rows(codes, clock_us)] = DAY_US
        read = days.read_days(codes, self._twelve_hour, self._is_series, options)
        midnights_us, self.timing.day_first_assumed, self.timing.swapped_back = read
        clock = WallClock(self._zone(options, needed=bool((offset_us == LOCAL).any())), offset_us)
        numbers = np.concatenate(self._numbers) if self._numbers else None
        if (clock_us > DAY_US + SECOND_US).any() and not (clock_us % HOUR_US).any():
            numbers, self._digits = clock_us // HOUR_US, 2
        if numbers is not None:
            length_us = self._length_us
            if not length_us and self._digits < 4:
                length_us = periods.period_length_us(numbers, self._found.header)
            if length_us and numbers.min() > 0:
                self.timing.numbered_us = length_us
                return periods.numbered_starts_us(midnights_us, numbers, length_us, clock.of_days)
            clock_us += (
                numbers * length_us if length_us else periods.clocks_us(numbers, self._digits)
            )
        walls_us = np.add(midnights_us, clock_us, out=midnights_us)
        if not self._ends_periods(walls_us, clock_us, options):
            return clock.to_utc(walls_us)
        step_us = self.timing.moved_us = periods.usual_step_us(walls_us)
        try:
            return clock.to_utc(walls_us) - step_us
        except CellError:  # At a change of clock, some end a period by the time that it began in.
            return clock.to_utc(walls_us - step_us)

    def _zone(self, options: Options, needed: bool) -> tzinfo:
        zone = self.timing.zone or self._found.zone or options.zone
        if needed and zone is None and self._found.zone_doubt:
            raise CellError(0, Phrase("tables.give_zone", zone_doubt=self._found.zone_doubt))
        self.timing.zone = (zone or MADRID) if needed else None
        return zone or MADRID

    def _ends_periods(self, walls_us: Integers, clock_us: Integers, options: Options) -> bool:
        usual = self._found.column.stamps
        if usual is None or self._has_spans:
            return False
        if self._found.at_end or options.stamps:
            return self._found.at_end or options.stamps == "end"
        return not self._numbers and periods.ends_periods(walls_us, clock_us, usual)
