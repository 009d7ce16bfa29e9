"""Times typed on the command line."""

from ccgd.errors import InputError
from ccgd.tables.times import madrid_offsets_us, midnight_us, parse_written


def parse_time(text: str) -> int:
    """UTC microseconds of an ISO or day-first time, which is Madrid's unless it has an offset."""
    try:
        written = parse_written(text)
        wall_us = midnight_us(written.day, month_first=False) + written.clock_us
    except ValueError as error:
        raise InputError(f"cannot use the time {text!r}: {error}") from None
    if written.offset_us is not None:
        return wall_us - written.offset_us
    before_us, after_us = madrid_offsets_us(wall_us)
    if before_us < after_us:
        raise InputError(f"{text!r} does not exist in Madrid, whose clocks skip that hour")
    if before_us > after_us:
        raise InputError(
            f"{text!r} happens twice in Madrid; add +02:00 (summer time) or +01:00 (winter time)"
        )
    return wall_us - before_us


def parse_period(start: str | None, end: str | None) -> tuple[int | None, int | None]:
    """The values of --from and --to, either of which may be left out."""
    start_us, end_us = (None if text is None else parse_time(text) for text in (start, end))
    if start_us is not None and end_us is not None and end_us <= start_us:
        raise InputError(
            f"--to {end} is not after --from {start}; a date alone means the start of that day"
        )
    return start_us, end_us
