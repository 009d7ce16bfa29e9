"""Times typed on the command line."""

from contextlib import suppress

from ccgd.errors import InputError
from ccgd.gateway.audit.month import Month
from ccgd.tables.times import MADRID, iso, midnight_us, parse_written, zone_offsets_us
from ccgd.words import Phrase, formats, language


def local_time(time_us: int) -> str:
    return formats.zoned_time(time_us, language())


def parse_time(text: str) -> int:
    """UTC microseconds of an ISO or day-first time, which is Madrid's unless it has an offset.

    A day or a month stands for its beginning.
    """
    with suppress(InputError):
        return Month.parse(text).span[0]
    try:
        written = parse_written(text)
        wall_us = midnight_us(written.day, month_first=False) + written.clock_us
    except ValueError as error:
        raise InputError(Phrase("cli.bad_time", text=text, cause=error)) from None
    if written.offset_us is not None:
        return wall_us - written.offset_us
    before_us, after_us = zone_offsets_us(wall_us, MADRID)
    if before_us < after_us:
        raise InputError(Phrase("cli.skipped_time", text=text))
    if before_us > after_us:
        raise InputError(Phrase("cli.repeated_time", text=text))
    return wall_us - before_us


def month_as_period(text: str) -> tuple[str, str]:
    start_us, end_us = Month.parse(text).span
    return iso(start_us), iso(end_us)


def parse_period(start: str | None, end: str | None) -> tuple[int | None, int | None]:
    """The values of --from and --to, either of which may be left out."""
    start_us, end_us = (None if text is None else parse_time(text) for text in (start, end))
    if start_us is not None and end_us is not None and end_us <= start_us:
        raise InputError(Phrase("cli.empty_period", start=start, end=end))
    return start_us, end_us
