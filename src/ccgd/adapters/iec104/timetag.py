"""CP56Time2a, IEC 60870-5-101 §7.2.6.18, in a link's own zone and never the process's."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

TAG_BYTES = 7
INVALID_BIT = 0x80
SUMMER_BIT = 0x80
_MINUTE_US = 60_000_000
_FRESH_US = 5 * _MINUTE_US
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def write_tag(time_us: int, zone: str, invalid: bool = False) -> bytes:
    minute, within_us = divmod(time_us, _MINUTE_US)
    return (within_us // 1000).to_bytes(2, "little") + _write_minute(minute, zone, invalid)


def read_tag(element: bytes, zone: str, arrived_us: int = 0) -> int | None:
    """UTC microseconds of the tag that ends an element. None if it is invalid or no date.

    Without the summer bit, a tag in summer is from a clock that never sets the bit, or from one
    that stays on standard time. Where one reading makes it fresh, that one is taken.
    """
    tag = element[-TAG_BYTES:]
    within_us = (tag[0] | tag[1] << 8) * 1000
    readings = _read_minute(tag[2:], zone)
    if not readings or within_us >= _MINUTE_US:
        return None
    if abs(readings[-1] - arrived_us) < _FRESH_US:
        return readings[-1] + within_us
    return readings[0] + within_us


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
def _read_minute(minute: bytes, zone: str) -> tuple[int, ...]:
    """What the minute may mean, the likelier first."""
    try:
        at = datetime(*calendar_fields(minute), tzinfo=UTC)
    except ValueError:
        return ()
    if minute[0] & INVALID_BIT or at.year > 2099:
        return ()
    standard, summer = _offsets(zone, at.year)
    # In the hour that comes twice, fold 1 is standard time.
    offsets = [at.replace(tzinfo=ZoneInfo(zone), fold=fold).utcoffset() for fold in (0, 1)]
    if minute[1] & SUMMER_BIT:
        meant = [summer]
    elif summer not in offsets:
        meant = [standard]
    else:
        meant = [standard, summer] if standard in offsets else [summer, standard]
    return tuple((at - offset - _EPOCH) // timedelta(microseconds=1) for offset in meant)


def _offsets(zone: str, year: int) -> tuple[timedelta, timedelta]:
    """The zone's standard and summer offsets from UTC, which are equal if it has no summer time."""
    offsets = [datetime(year, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7)]
    standard, summer = sorted(offset or timedelta() for offset in offsets)
    return standard, summer
