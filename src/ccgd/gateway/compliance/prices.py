"""Day-ahead prices as published: OMIE's `marginalpdbc` and daily report, and ESIOS's indicator."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import mean

from ccgd.errors import InputError
from ccgd.gateway.compliance.sample_columns import INSTANT
from ccgd.tables import Column, Kind, Options, units
from ccgd.tables.archives import File, Source, sources_in
from ccgd.tables.columns import fold, texts_of
from ccgd.tables.header import NoHeader, find_layout
from ccgd.tables.reader import table_of
from ccgd.tables.source import Sheet, open_sheets
from ccgd.tables.times import (
    HOUR_US,
    MADRID,
    QUARTER_US,
    from_us,
    midnight_us,
    parse_written,
    to_us,
)
from ccgd.words import Phrase

Prices = dict[int, Decimal]
"""Spain's €/MWh by the start of each hour: the mean of its quarters where it has them."""

_FILE_NAME = "marginalpdbc"
_QUARTERS_SINCE = date(2025, 10, 1)
_SHORTEST_DAY_H = 23
_SPAIN = 5  # the fields are year, month, day, period, Portugal's price and Spain's
_PRICE = re.compile(r"-?(\d{1,6}([.,]\d+)?|\d{1,3}\.\d{3},\d+)")
_IN_A_FOLDER = re.compile(rf"{_FILE_NAME}|int_pbc_ev_h|export_preciomercadospot", re.IGNORECASE)
_SPAINS_ROW = re.compile(r"preciomarginal(enelsistemaespa|eur|cent)|marginalpriceinthespanish")
_DAY_AHEAD = re.compile(r"spotdiario|mercadodiario|dailyspot|dayahead|spotmarket")
_INDICATOR = (
    INSTANT,
    Column("value", Kind.DECIMAL, ("valor", "precio", "price"), may_be_empty=True, unit="€/MWh"),
    Column("name", aliases=("nombre", "indicador"), required=False),
    Column("id", required=False),
    Column("geoname", required=False),
)


class NotPrices(InputError):
    pass


def read_prices(paths: Sequence[File], options: Options | None = None) -> Prices:
    """Files, archives or folders. Of a day's `.1` and `.2`, the later version counts."""
    prices: Prices = {}
    origins: dict[int, Source] = {}
    for source in sorted((each for path in paths for each in _sources(path)), key=_version):
        for hour_us, price in _read_file(source, options or Options()).items():
            earlier = origins.get(hour_us)
            if earlier and _version(earlier) == _version(source) and prices[hour_us] != price:
                raise InputError(Phrase("checks.other_prices", source=source, earlier=earlier))
            prices[hour_us], origins[hour_us] = price, source
    return prices


def _sources(path: File) -> list[Source]:
    if not (isinstance(path, Path) and path.is_dir()):
        sources = sources_in(path)
        return [each for each in sources if _IN_A_FOLDER.match(each.short_name)] or sources
    files = [file for file in sorted(path.rglob("*")) if _IN_A_FOLDER.match(file.name)]
    if sources := [source for file in files if file.is_file() for source in _sources(file)]:
        return sources
    raise InputError(Phrase("checks.no_price_file", path=path, file_name=_FILE_NAME))


def _version(source: Source) -> int:
    suffix = re.search(r"\.(\d{1,9})$", source.name, re.ASCII)
    return int(suffix[1]) if suffix else 0


def _read_file(source: Source, options: Options) -> Prices:
    for sheet in open_sheets(source):
        top = []
        with suppress(InputError):  # It is split at the wrong sign.
            top = [texts_of(row) for row in sheet.top()[:100] if len(row) > _SPAIN]
        if any(_SPAINS_ROW.match(fold(row[0])) for row in top):
            return _daily_report(sheet)
        if any(re.fullmatch(r"\d{4}", row[0]) and row[1].isdigit() for row in top):
            return _marginalpdbc(sheet)
    try:
        return _indicator(source, replace(options, decimal=options.decimal or ".", borrowed=True))
    except NoHeader:
        raise NotPrices(Phrase("checks.not_prices", source=source, file_name=_FILE_NAME)) from None


def _price(place: Phrase, text: str) -> Decimal:
    if not _PRICE.fullmatch(text):
        raise InputError(Phrase("checks.price_not_a_number", place=place, text=text[:40]))
    return Decimal(text.replace(".", "").replace(",", ".") if "," in text else text)


def _marginalpdbc(sheet: Sheet) -> Prices:
    days: dict[date, dict[int, Decimal]] = {}
    closed = False
    for row_number, row in sheet.rows():
        place, cells = sheet.place(row_number), [text.lstrip("\ufeff") for text in texts_of(row)]
        first = cells[0] if cells else ""
        if first.upper().startswith("MARGINALPIBC"):
            raise InputError(Phrase("checks.intraday_file", place=place, file_name=_FILE_NAME))
        closed |= first == "*"
        if not first[:1].isdigit():
            continue
        try:
            year, month, number, period = map(int, cells[:4])
            day, value = date(year, month, number), _price(place, cells[_SPAIN])
        except (ValueError, IndexError, OverflowError):
            raise InputError(Phrase("checks.price_row", place=place)) from None
        if days.setdefault(day, {}).setdefault(period, value) != value:
            raise InputError(Phrase("checks.period_priced", place=place, period=period, day=day))
    prices: Prices = {}
    for day, periods in days.items():
        prices |= _hours_of_day(sheet.source, day, periods, closed)
    return prices


def _daily_report(sheet: Sheet) -> Prices:
    """A title with the day, a row that names the periods, and a row of prices for each country."""
    prices: Prices = {}
    day, count = None, 0
    for number, row in sheet.rows():
        place, (first, *cells) = sheet.place(number), texts_of(row) or [""]
        filled = list(filter(None, cells))
        if "omie" in fold(first) or "omel" in fold(first):
            if re.search("intradiario|intraday", fold("".join(cells))):
                raise InputError(Phrase("checks.intraday_report", place=place))
            day = _day_in(cells)
        elif not first and filled:
            count = len(filled)
        elif _SPAINS_ROW.match(fold(first)):
            if day is None or not 0 < len(filled) == count:
                cause = (
                    Phrase("checks.prices_for_periods", prices=len(filled), periods=count)
                    if day
                    else Phrase("checks.no_day")
                )
                raise InputError(Phrase("checks.omie_report", place=place, cause=cause))
            factor = units.factor("cent/kWh", "€/MWh") if "centkwh" in fold(first) else 1
            periods = {n: _price(place, text) * factor for n, text in enumerate(filled, 1)}
            prices |= _hours_of_day(sheet.source, day, periods, closed=True)
    return prices


def _day_in(title: Sequence[str]) -> date | None:
    """The cell that holds nothing but a date. The day of issue, before it, has words too."""
    for text in reversed(title):
        with suppress(ValueError):
            return from_us(midnight_us(parse_written(text).day, month_first=False)).date()
    return None


def _indicator(source: Source, options: Options) -> Prices:
    layout = find_layout(source, _INDICATOR, options=options, any_of=("geoname", "id"))
    table = table_of(layout, layout.lines(), _INDICATOR, options)
    rows = [
        row
        for row in table.rows
        if _DAY_AHEAD.search(fold(row["name"] or ""))
        or row["id"] == "600"
        or not (row["name"] or row["id"])
    ]
    rows = [row for row in rows if fold(row["geoname"] or "Spain") in ("espana", "spain")]
    if not rows:
        raise NotPrices(Phrase("checks.no_spanish_price", place=table.place))
    given: Prices = {}
    for row in (row for row in rows if row["value"] is not None):
        if given.setdefault(to_us(row["time"]), row["value"]) != row["value"]:
            raise row.error("value", Phrase("checks.time_priced"))
    days = {_day_of(time_us) for time_us in given if time_us % HOUR_US}
    prices: Prices = {}
    for hour_us in (time_us for time_us in given if not time_us % HOUR_US):
        step_us = QUARTER_US if _day_of(hour_us) in days else HOUR_US
        starts_us = range(hour_us, hour_us + HOUR_US, step_us)
        if all(start_us in given for start_us in starts_us):
            prices[hour_us] = mean(given[start_us] for start_us in starts_us)
    return prices


def _day_of(time_us: int) -> date:
    return from_us(time_us).astimezone(MADRID).date()


def _hours_of_day(path: Source, day: date, periods: dict[int, Decimal], closed: bool) -> Prices:
    """Periods count from midnight, so the days of 23 and 25 hours need nothing special."""
    if not 1970 < day.year < 2200:
        raise InputError(Phrase("checks.price_year", path=path, year=day.year))
    start_us, end_us = (to_us(datetime.combine(day + timedelta(n), time(), MADRID)) for n in (0, 1))
    hours, last = (end_us - start_us) // HOUR_US, max(periods)
    per_hour = 1 if last <= 25 else 4
    cut_short = per_hour == 1 and day >= _QUARTERS_SINCE and not closed
    # An extract keeps the closing line. One that ends as a day of another length would is none.
    is_extract = closed and per_hour == 4 and last < 4 * _SHORTEST_DAY_H
    if (last != hours * per_hour and not is_extract) or min(periods) < 1 or cut_short:
        raise InputError(
            Phrase(
                "checks.periods_of_day",
                path=path,
                day=day,
                hours=hours,
                quarters=4 * hours,
                first=min(periods),
                last=last,
            )
        )
    prices: Prices = {}
    for hour in range(hours):
        numbers = range(hour * per_hour + 1, (hour + 1) * per_hour + 1)
        if all(number in periods for number in numbers):
            prices[start_us + hour * HOUR_US] = mean(periods[number] for number in numbers)
    return prices
