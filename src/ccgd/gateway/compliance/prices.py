"""Day-ahead prices from OMIE's `marginalpdbc` files, as published."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import mean

from ccgd.errors import InputError
from ccgd.tables.columns import text_of
from ccgd.tables.source import open_sheets
from ccgd.tables.times import HOUR_US, MADRID, to_us

Prices = dict[int, Decimal]
"""Spain's €/MWh by the start of each hour: the mean of its quarters where it has them."""

_FILE_NAME = "marginalpdbc"
_QUARTERS_SINCE = date(2025, 10, 1)
_SHORTEST_DAY_H = 23
_SPAIN = 5  # the fields are year, month, day, period, Portugal's price and Spain's
_PRICE = re.compile(r"-?\d{1,6}([.,]\d+)?")


def read_prices(paths: Sequence[Path]) -> Prices:
    """Files, or folders of them. Of a day's `.1` and `.2`, the later version counts."""
    prices: Prices = {}
    origins: dict[int, Path] = {}
    for path in sorted((file for given in paths for file in _files(given)), key=_version):
        for hour_us, price in _read_file(path).items():
            earlier = origins.get(hour_us)
            if earlier and _version(earlier) == _version(path) and prices[hour_us] != price:
                raise InputError(f"{path}: gives other prices than {earlier} for the same day")
            prices[hour_us], origins[hour_us] = price, path
    return prices


def _files(path: Path) -> list[Path]:
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path}: unpack the archive and give its folder")
    if not path.is_dir():
        return [path]
    files = [
        file
        for file in sorted(path.rglob("*"))
        if file.name.lower().startswith(_FILE_NAME) and file.is_file() and file.suffix != ".zip"
    ]
    if not files:
        raise InputError(f"{path}: no file here is named like {_FILE_NAME}_20260131.1")
    return files


def _version(path: Path) -> int:
    return int(path.suffix[1:]) if path.suffix[1:].isdecimal() else 0


def _lines(path: Path) -> Iterator[tuple[str, list[str]]]:
    """The place and cells of each row, split in the first way that shows a row of prices."""
    for sheet in open_sheets(path):
        top = next(sheet.chunks(None), [])
        if any(len(row) > _SPAIN and re.fullmatch(r"\d{4}", text_of(row[0])) for row in top):
            rows = (row for chunk in sheet.chunks(None) for row in chunk)
            for number, row in enumerate(rows, 1):
                yield sheet.place(number), [text_of(cell).lstrip("\ufeff") for cell in row]
            return
    raise InputError(
        f"{path}: not an OMIE price file; {_FILE_NAME} files have rows like 2026;01;31;1;80.5;80.5;"
    )


def _read_file(path: Path) -> Prices:
    days: dict[date, dict[int, Decimal]] = {}
    closed = False
    for place, cells in _lines(path):
        first = cells[0] if cells else ""
        if first.upper().startswith("MARGINALPIBC"):
            raise InputError(f"{place}: these are intraday prices; the check needs {_FILE_NAME}")
        closed |= first == "*"
        if not first[:1].isdigit():
            continue
        try:
            year, month, number, period = map(int, cells[:4])
            day, price = date(year, month, number), cells[_SPAIN]
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"{place}: expected year;month;day;period;price;price") from None
        if not _PRICE.fullmatch(price):
            raise InputError(f"{place}: Spain's price, {price[:40]!r}, is not a number")
        value = Decimal(price.replace(",", "."))
        if days.setdefault(day, {}).setdefault(period, value) != value:
            raise InputError(f"{place}: period {period} of {day} already has another price")
    prices: Prices = {}
    for day, periods in days.items():
        prices |= _hours_of_day(path, day, periods, closed)
    return prices


def _hours_of_day(path: Path, day: date, periods: dict[int, Decimal], closed: bool) -> Prices:
    """Periods count from midnight, so the days of 23 and 25 hours need nothing special."""
    start_us, end_us = (to_us(datetime.combine(day + timedelta(n), time(), MADRID)) for n in (0, 1))
    hours, last = (end_us - start_us) // HOUR_US, max(periods)
    per_hour = 1 if last <= 25 else 4
    cut_short = per_hour == 1 and day >= _QUARTERS_SINCE and not closed
    # An extract keeps the closing line. One that ends as a day of another length would is none.
    is_extract = closed and per_hour == 4 and last < 4 * _SHORTEST_DAY_H
    if (last != hours * per_hour and not is_extract) or min(periods) < 1 or cut_short:
        raise InputError(
            f"{path}: {day} has {hours} hours or {4 * hours} quarters, then a line with *, but "
            f"the file has periods {min(periods)} to {last}; download it again"
        )
    prices: Prices = {}
    for hour in range(hours):
        numbers = range(hour * per_hour + 1, (hour + 1) * per_hour + 1)
        if all(number in periods for number in numbers):
            prices[start_us + hour * HOUR_US] = mean(periods[number] for number in numbers)
    return prices
