"""Dates and times as people write them. With no offset they are Madrid's."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ccgd.tables.columns import Cell, CellError, Options, text_of
from ccgd.words import Phrase

MADRID = ZoneInfo("Europe/Madrid")
SECOND_US = 1_000_000
MINUTE_US = 60 * SECOND_US
QUARTER_US = 15 * MINUTE_US
HOUR_US = 60 * MINUTE_US
DAY_US = 24 * HOUR_US

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_EXCEL_DAYS_TO_1970 = 25569
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "wet": 0, "west": 1}
_MONTHS = ("jan ene", "feb", "mar", "apr abr", "may", "jun", "jul", "aug ago", "sep", "oct", "nov",
           "dec dic")  # fmt: skip

_ZONE = (
    r" ?\(?(?P<zone>Z|UTC|GMT|[CW]ES?T)?"
    r"(?: ?(?P<sign>[+-])(?P<zone_hour>[01]?\d)(?::?(?P<zone_minute>[0-5]\d))?)?\)?"
)
_CLOCK = (
    r"(?:(?:T| - |,? |_|-(?=\d\d[:.]\d\d[:.]))(?P<hour>\d\d?)[:.h]?(?P<minute>\d\d)"
    r"(?:[:.]?(?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,9}))?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?h)?)?"
)
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<first>\d\d?)[-/.](?P<next>\d\d?)[-/.](?P<year>\d{4}|\d\d)",
    r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)(?: de |[-/ ]?)(?P<name>[a-z]{3,10})\.?(?: de |[-/ ]?)(?P<year>\d{4}|\d\d)",
    r"(?P<name>[a-z]{3,10})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
)
# As Unix seconds, ten such digits would be a time in 2033 or later.
_COMPACT = (
    r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)-?(?P<hour>\d\d)"
    r"(?:(?P<minute>\d\d)(?:(?P<second>\d\d)(?:[.,]?(?P<fraction>\d{1,9}))?)?)?"
)
_FORMS = [
    re.compile(form + _ZONE, re.IGNORECASE | re.ASCII)
    for form in (_COMPACT, *(day + _CLOCK for day in _DATES))
]
_WEEKDAY = re.compile(
    r"(?i)^(lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo|lun|mi[eé]|jue|vie|s[aá]b|dom"
    r"|mar(?=\.?,? \d\d?[-/.])|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)\.?,? "
)
_SPAN = re.compile(r"(.* (\d\d?):(\d\d))(?: ?- ?| a )(?:\S{8,10} )?(\d\d?):(\d\d)", re.ASCII)


class Day(NamedTuple):
    """A date as written. Unless `certain`, the day and month may be the other way round."""

    year: int
    month: int
    day: int
    certain: bool


class Written(NamedTuple):
    day: Day
    clock_us: int
    offset_us: int | None
    twelve_hour: bool = False
    is_span: bool = False
    """It was written with its end, as in `10:00-11:00`."""


def to_us(moment: datetime) -> int:
    """Microseconds since 1970 of an aware datetime."""
    return (moment - _EPOCH) // _MICROSECOND


def from_us(time_us: int) -> datetime:
    """The datetime, in UTC, of microseconds since 1970."""
    return _EPOCH + timedelta(microseconds=time_us)


def match_time(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)


def join_date_and_clock(day: Cell, clock: Cell) -> str:
    if isinstance(clock, float) and 0 <= clock < 1:  # a spreadsheet's fraction of a day
        clock = from_us(round(clock * DAY_US / 1000) * 1000).time().isoformat()
    is_whole_day = clock == 1.0
    day, clock = text_of(day), text_of(clock)
    if is_whole_day or re.fullmatch(r"(1899-12-31|1900-01-01)(T00:00:00)?", clock):
        clock = "24:00"
    if len(clock) > len("00:00:00.000000") and match_time(clock):
        return clock
    if hours := re.fullmatch(r"(\d\d?) ?h? ?(?:-|a) ?(\d\d?) ?h?", clock):
        clock = f"{hours[1]}:00 - {hours[2]}:00"
    # A date with no time of day beside it is missing data, not midnight.
    return f"{day.removesuffix('T00:00:00')} {clock or '?'}" if day or clock else ""


def parse_written(cell: Cell) -> Written:
    """Raises ValueError for what is not a time."""
    text = " ".join(text_of(cell).split()).lstrip("'")
    text = _WEEKDAY.sub("", text)
    if span := _SPAN.fullmatch(text):
        minutes = (int(span[4]) - int(span[2])) * 60 + int(span[5]) - int(span[3])
        if minutes % (24 * 60) in (5, 10, 15, 30, 60) or " - " in text:  # Else it is an offset.
            return parse_written(span[1])._replace(is_span=True)
    match = match_time(text)
    written = _from_match(match) if match else _from_count(text)
    if written is None:
        raise ValueError(Phrase("tables.not_a_time", text=text[:60]))
    return written


def _from_match(match: re.Match[str]) -> Written | None:
    part = {name: text.lower() for name, text in match.groupdict().items() if text}
    number = {name: int(text) for name, text in part.items() if text.isdigit()}
    if "name" in part:
        months = (i for i, names in enumerate(_MONTHS, 1) if part["name"][:3] in names.split())
        number["month"] = next(months, 0)
    year = number["year"] + (2000 if len(part["year"]) == 2 else 0)
    if "first" in part:
        day = Day(year, number["next"], number["first"], certain=False)
    else:
        day = Day(year, number["month"], number["day"], certain=True)
    hour, minute, second = (number.get(name, 0) for name in ("hour", "minute", "second"))
    if "half" in part and hour <= 12:
        hour = hour % 12 + (12 if part["half"] == "p" else 0)
    clock_us = hour * HOUR_US + minute * MINUTE_US + second * SECOND_US
    clock_us += int(part.get("fraction", "").ljust(6, "0")[:6])
    if minute > 59 or second > 59 or clock_us > DAY_US:
        return None
    offset_us = ZONE_HOURS[part["zone"]] * HOUR_US if "zone" in part else None
    if "sign" in part:
        offset_us = number["zone_hour"] * HOUR_US + number.get("zone_minute", 0) * MINUTE_US
        offset_us *= -1 if part["sign"] == "-" else 1
    return Written(day, clock_us, offset_us, "half" in part)


def _from_count(text: str) -> Written | None:
    """Excel's days, or Unix seconds down to nanoseconds: in this century they are far apart."""
    if not re.fullmatch(r"\d{5,19}([.,]\d+)?", text, re.ASCII):
        return None
    count = float(text.replace(",", "."))
    offset_us: int | None = 0
    if 36526 <= count < 73051:
        time_us, offset_us = round((count - _EXCEL_DAYS_TO_1970) * DAY_US / 1000) * 1000, None
    elif per_s := next((n for n in (1, 10**3, 10**6, 10**9) if 1e9 <= count / n < 4e9), 0):
        time_us = round(count * (SECOND_US / per_s))
    else:
        return None
    moment = from_us(time_us)
    return Written(Day(moment.year, moment.month, moment.day, True), time_us % DAY_US, offset_us)


def is_month_first(days: Collection[Day], twelve_hour: bool, options: Options) -> bool:
    """Day first, as in Spain, unless the file shows otherwise. Raises ValueError if in doubt."""
    unsure = [day for day in days if not day.certain and day.day != day.month]
    if options.dates and not (options.borrowed and any(max(day[1:3]) > 12 for day in unsure)):
        return options.dates == "month-first"
    if not unsure or any(day.day > 12 for day in unsure):
        return False
    if any(day.month > 12 for day in unsure):
        return True
    if twelve_hour:
        raise ValueError(
            Phrase(
                "tables.twelve_hours", day=unsure[0].day, month=unsure[0].month, year=unsure[0].year
            )
        )
    return False


def midnight_us(day: Day, month_first: bool) -> int:
    """The day's start on a clock that knows no zone. Raises ValueError for no such day."""
    month, number = (day.day, day.month) if month_first and not day.certain else day[1:3]
    if not 1970 <= day.year < 2200:
        raise ValueError(Phrase("tables.year", year=day.year))
    try:
        return (date(day.year, month, number) - _EPOCH.date()).days * DAY_US
    except ValueError:
        raise ValueError(
            Phrase("tables.no_such_day", number=number, month=month, year=day.year)
        ) from None


def zone_offsets_us(wall_us: int, zone: tzinfo) -> tuple[int, int]:
    """The zone's offset before and after any change of clock at this wall time.

    The first is larger in October's repeated hour, and smaller in the hour that March skips.
    """
    wall = from_us(wall_us).replace(tzinfo=zone)
    before, after = (wall.replace(fold=fold).utcoffset() or timedelta() for fold in (0, 1))
    return before // _MICROSECOND, after // _MICROSECOND


def changeover_offsets_us(
    walls_us: Sequence[int], start: int, newest_first: bool, zone: tzinfo
) -> list[int]:
    """Offsets for consecutive rows, from index `start`, that all lie in one change of clock."""
    summer_us, winter_us = zone_offsets_us(walls_us[0], zone)
    shown = f"{from_us(walls_us[0]):%Y-%m-%d %H:%M:%S}"
    if summer_us < winter_us:
        raise CellError(
            start, Phrase("tables.skipped_hour", time=shown, zone=str(zone).rpartition("/")[2])
        )
    ordered = walls_us[::-1] if newest_first else walls_us
    turns = [i for i, (a, b) in enumerate(pairwise(ordered), 1) if b < a]
    if len(ordered) == 2 and ordered[0] == ordered[1]:
        turns = [1]
    if len(turns) != 1:
        raise CellError(start, Phrase("tables.repeated_hour", time=shown))
    offsets = [summer_us] * turns[0] + [winter_us] * (len(ordered) - turns[0])
    return offsets[::-1] if newest_first else offsets


def iso(time_us: int) -> str:
    return from_us(time_us).isoformat(timespec="microseconds")
