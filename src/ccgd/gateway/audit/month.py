"""A calendar month in Madrid."""

import re
from datetime import datetime
from typing import NamedTuple

from ccgd.errors import InputError
from ccgd.gateway.services.availability import local
from ccgd.tables import MADRID, to_us
from ccgd.words import Phrase

_FORMS = (r"(?P<year>2\d{3})[-/](?P<month>\d\d?)", r"(?P<month>\d\d?)[-/](?P<year>2\d{3})")


class Month(NamedTuple):
    year: int
    number: int

    @classmethod
    def parse(cls, text: str) -> "Month":
        for form in _FORMS:
            found = re.fullmatch(form, text.strip(), re.ASCII)
            if found and 1 <= int(found["month"]) <= 12:
                return cls(int(found["year"]), int(found["month"]))
        raise InputError(Phrase("checks.month_form", text=text))

    @classmethod
    def before(cls, time_us: int) -> "Month":
        """The last that had ended by then."""
        today = local(time_us)
        return cls(today.year - (today.month == 1), (today.month - 2) % 12 + 1)

    def __str__(self) -> str:
        return f"{self.year}-{self.number:02}"

    @property
    def span(self) -> tuple[int, int]:
        first = datetime(self.year, self.number, 1, tzinfo=MADRID)
        following = first.replace(self.year + self.number // 12, self.number % 12 + 1)
        return to_us(first), to_us(following)
