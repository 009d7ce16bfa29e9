"""CP56Time2a, IEC 60870-5-101 §7.2.6.18, in a link's own zone and never the process's."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

TAG_BYTES = 7
INVALID_BIT = 0x80
SUMMER_BIT = 0x80
_MINUTE_US = 60_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def write_tag(time_us: int, zone: str, invalid: bool = False) -> bytes:
    minute, within_us = divmod(time_us, _MINUTE_US)
    return (within_us // 1000).to_bytes(2, "little") + _write_minute(minute, zone, invalid)


def read_tag(element: bytes, zone: str) -> int | None:
    """UTC microseconds of the tag that ends an element. None if it is invalid or no date."""
    tag = element[-TAG_BYTES:]
    within_us = (tag[0] | tag[1] << 8) * 1000
    minute_us = _read_minute(tag[2:], zone)
    return None if minute_us is None or within_us >= _MINUTE_US else minute_us + within_us


def calendar_fields(minute: bytes) -> tuple[int, int, int, int, int]:
    """Year, month, day, hour and minute, from a tag's last five bytes."""
    year = 2000 + (minute[4] & 0x7F)
    return year, minute[3] & 0x0F, minute[2] & 0x1F, minute[1] & 0x1F, minute[0] & 0x3F


# Nearly every tag falls in the present minute, so the calendar is consulted once for it.
@lru_cache(maxsize=256)
def _write_minute(minute: int, zone: str, invalid: bool) -> bytes:
    at = (_EPOCH + timedelta(minutes=minute)).astimezone(ZoneInfo(zone))
    standard, summer = _offsets(zone, at.year)
    # A clock that was never set reads 1970, which two digits would turn into 2070.
    invalid = invalid or not 2000 <= at.year <= 2099
    return bytes(
        [
            at.minute | INVALID_BIT * invalid,
            at.hour | SUMMER_BIT * (at.utcoffset() == summer != standard),
            at.day | at.isoweekday() << 5,
            at.month,
            at.year % 100,
        ]
    )


@lru_cache(maxsize=256)
def _read_minute(minute: bytes, zone: str) -> int | None:
    try:
        at = datetime(*calendar_fields(minute), tzinfo=UTC)
    except ValueError:
        return None
    if minute[0] & INVALID_BIT or at.year > 2099:
        return None
    standard, summer = _offsets(zone, at.year)
    offset = summer if minute[1] & SUMMER_BIT else standard
    return (at - offset - _EPOCH) // timedelta(microseconds=1)


def _offsets(zone: str, year: int) -> tuple[timedelta, timedelta]:
    """The zone's standard and summer offsets from UTC, which are equal if it has no summer time."""
    offsets = [datetime(year, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7)]
    standard, summer = sorted(offset or timedelta() for offset in offsets)
    return standard, summer
