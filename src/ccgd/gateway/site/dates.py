"""Days and times in the site file."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from ccgd.adapters.settings import Settings
from ccgd.tables import times
from ccgd.words import Phrase


def _day_or_time(value: Any) -> date:
    """Pydantic alone would take midnight for a day, and a day includes its 24 hours."""
    text = value.isoformat() if isinstance(value, date) else str(value)
    written = times.parse_written(text)
    wall = times.from_us(times.midnight_us(written.day, month_first=False) + written.clock_us)
    if ":" not in text:
        return wall.date()
    if written.offset_us is None:
        return wall.replace(tzinfo=times.MADRID)
    return wall - timedelta(microseconds=written.offset_us)


DayOrTime = Annotated[datetime | date, BeforeValidator(_day_or_time)]


def instant_us(moment: date, days_on: int = 0) -> int:
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment + timedelta(days_on), time(), times.MADRID)
    return times.to_us(moment)


class Change(Settings):
    """Terms that apply from a date."""

    model_config = ConfigDict(populate_by_name=True)

    from_: DayOrTime = Field(alias="from", description="Its first day, or the hour it begins")

    @property
    def start_us(self) -> int:
        return instant_us(self.from_)


def check_changes(changes: Sequence[Change]) -> None:
    """Everything that they change is settled by the hour."""
    if any(change.start_us % times.HOUR_US for change in changes):
        raise ValueError(Phrase("terms.on_the_hour"))
    if any(first.start_us >= second.start_us for first, second in pairwise(changes)):
        raise ValueError(Phrase("terms.in_order"))
