"""Numbers and times as each language writes them."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from ccgd.words.languages import Language

DECIMALS = 3

_SECOND_US = 10**6
_MINUTE_US = 60 * _SECOND_US
_SPANISH_MARKS = str.maketrans(",.", ".,")


def number(value: float | Decimal, language: Language, spec: str = ",") -> str:
    """By default in groups of thousands, and a float to three decimals at most."""
    if isinstance(value, float) and spec == ",":
        text = f"{round(value, DECIMALS) + 0:,.{DECIMALS}f}".rstrip("0").rstrip(".")
    else:
        text = format(value, spec)
    return text.translate(_SPANISH_MARKS) if language == "es" else text


def time(
    time_us: int,
    language: Language,
    step_us: int | None = None,
    dated: bool = True,
    zoned: bool = False,
) -> str:
    """Madrid's, with the zone named if `zoned`, and always in October's repeated hour.

    It is shown down to `step_us`: a minute, a second or less. By default, as far as it needs.
    """
    seconds, microseconds = divmod(time_us, _SECOND_US)
    moment = datetime.fromtimestamp(seconds, ZoneInfo("Europe/Madrid"))
    step_us = step_us or finest_step_us([time_us])
    text = f"{moment:%d/%m/%Y} " if language == "es" else f"{moment:%Y-%m-%d} "
    text = f"{text if dated else ''}{moment:%H:%M}"
    if step_us < _MINUTE_US:
        text += f":{moment:%S}"
    if step_us < _SECOND_US:
        text += f"{',' if language == 'es' else '.'}{int(microseconds) // 1000:03}"
    if zoned or moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset():
        text += f" {moment:%Z}"
    return text


def zoned_time(time_us: int, language: Language) -> str:
    """To the second and always with its zone, for a time that stands alone."""
    return time(time_us, language, _SECOND_US, zoned=True)


def iso_time(text: str, language: Language) -> str:
    """An instant that is stored in ISO 8601."""
    try:
        seconds = int(datetime.fromisoformat(text).timestamp())
    except ValueError:
        return text
    return time(seconds * _SECOND_US, language, zoned=True)


def finest_step_us(times_us: Sequence[int]) -> int:
    steps_us = (_MINUTE_US, _SECOND_US, 1)
    return next(step for step in steps_us if not any(time_us % step for time_us in times_us))
