"""Lines for the terminal. They are printed as plain text, so users' names stay text."""

from ccgd.gateway.site.signals import SIGNALS
from ccgd.tables import MADRID, from_us
from ccgd.tables.terminal import printable
from ccgd.words import Phrase, Wording, language
from ccgd.words.phrase import shown


def print_line(text: Wording | str = "") -> None:
    print(printable(shown(text, language())), flush=True)


def print_timed(time_us: int, text: Wording) -> None:
    """A line with its time of day in Madrid, to the millisecond."""
    print_line(
        f"{from_us(time_us).astimezone(MADRID):%H:%M:%S.%f}"[:-3] + f"  {text.say(language())}"
    )


def order_text(signal: str, value: float) -> Phrase:
    unit = SIGNALS[signal].unit if signal in SIGNALS else ""
    return Phrase("sandbox.order", signal=signal, value=value, unit=f" {unit}".rstrip())
