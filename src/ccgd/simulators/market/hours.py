"""The operator's day: hourly periods from 1, in Madrid, so 23, 24 or 25 of them."""

from datetime import UTC, date, datetime, time, timedelta

from ccgd.tables import MADRID

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)


def midnight(day: date) -> datetime:
    """In UTC, where adding hours is safe across a change of clocks."""
    return datetime.combine(day, time(), MADRID).astimezone(UTC)


def hours_in(first: date, last: date) -> int:
    return (midnight(last + DAY) - midnight(first)) // HOUR


def periods_of(day: date) -> range:
    return range(1, hours_in(day, day) + 1)


def start_of(day: date, period: int) -> datetime:
    return midnight(day) + (period - 1) * HOUR


def next_whole_minute(moment: datetime) -> datetime:
    """Anything in second 00 counts as its own minute."""
    floor = moment.replace(second=0, microsecond=0)
    return floor + timedelta(minutes=1) if moment.second else floor


def day_of(moment: datetime) -> date:
    return moment.astimezone(MADRID).date()
