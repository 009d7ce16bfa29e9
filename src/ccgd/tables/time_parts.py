"""The columns that complete a time: years, minutes, milliseconds, quarters, offsets and seasons."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta, tzinfo

import numpy as np

from ccgd.tables.columns import Cell, CellError, fold, quoted, text_of, texts_of
from ccgd.tables.times import HOUR_US, MADRID, MINUTE_US
from ccgd.tables.wall_clock import LOCAL, Integers
from ccgd.words import Phrase, phrase_of

_WINTER, _SUMMER = LOCAL + 1, LOCAL + 2
"""In place of an offset, until the zone is known."""
_SEASONS = {
    "": LOCAL,
    **dict.fromkeys(("0", "i", "inv", "invierno", "w", "winter", "false", "no"), _WINTER),
    **dict.fromkeys(("1", "v", "ver", "verano", "s", "summer", "true", "si", "yes"), _SUMMER),
}


def each_cell(cells: Sequence[Cell], convert: Callable[[str], int]) -> Integers:
    values = {}
    for cell in dict.fromkeys(cells):
        try:
            values[cell] = convert(text_of(cell))
        except ValueError as error:
            raise CellError(cells.index(cell), phrase_of(error)) from None
    return np.fromiter(map(values.__getitem__, cells), np.int64, len(cells))


def whole_clocks(beside: Mapping[str, Sequence[Cell]]) -> Sequence[Cell]:
    """`10:05` where the hour and the minute have a column each."""
    if "minute" not in beside or not text_of(beside["clock"][0]).isdigit():
        return beside["clock"]
    columns = (texts_of(beside[part]) for part in ("clock", "minute", "second") if part in beside)
    return [
        ":".join(text.zfill(2) if text else "?" for text in row)
        for row in zip(*columns, strict=True)
    ]


def whole_dates(dates: Sequence[Cell], beside: Mapping[str, Sequence[Cell]]) -> Sequence[Cell]:
    """`2026-6-17` where the year, the month and the day have a column each."""
    if not ({"year", "month"} <= beside.keys() and re.fullmatch(r"\d\d?", text_of(dates[0]))):
        return dates
    rows = zip(texts_of(beside["year"]), texts_of(beside["month"]), texts_of(dates), strict=True)
    return [f"{y}-{m}-{d}" if m.isdigit() and len(y) == 4 else f"{d} {m} {y}" for y, m, d in rows]


def milliseconds_us(text: str) -> int:
    if not re.fullmatch(r"\d{1,3}([.,]\d{1,3})?", text, re.ASCII):
        raise ValueError(Phrase("tables.not_milliseconds", text=quoted(text)))
    return round(float(text.replace(",", ".")) * 1000)


def quarter(text: str) -> int:
    if not re.fullmatch(r"[Qq]?[1-4]", text):
        raise ValueError(Phrase("tables.not_a_quarter", text=quoted(text)))
    return int(text[-1])


def offset_us(minutes: str) -> int:
    """Some systems count it the other way, so a negative one is not believed."""
    if not re.fullmatch(r"\+?(0|60|120)", minutes):
        raise ValueError(Phrase("tables.not_an_offset", text=quoted(minutes)))
    return int(minutes) * MINUTE_US


def season(text: str) -> int:
    if fold(text) not in _SEASONS or (text and not fold(text)):
        raise ValueError(Phrase("tables.not_a_season", text=quoted(text)))
    return _SEASONS[fold(text)]


def settle_seasons(offsets_us: Integers, stated: tzinfo | None, given: tzinfo | None) -> None:
    """Summer adds an hour to the zone's winter time. Beside times in UTC, the flag says nothing."""
    zone = stated or (given if given and given.utcoffset(None) is None else MADRID)
    winter = datetime(2026, 1, 1, tzinfo=zone).utcoffset() or timedelta()
    winter_us = winter // timedelta(microseconds=1)
    is_fixed = zone.utcoffset(None) is not None and winter_us != HOUR_US
    offsets_us[offsets_us == _WINTER] = winter_us
    offsets_us[offsets_us == _SUMMER] = winter_us + (0 if is_fixed else HOUR_US)
