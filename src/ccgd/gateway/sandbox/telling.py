"""Lines for the terminal. They are printed as plain text, so users' names stay text."""

from ccgd.gateway.site.signals import SIGNALS
from ccgd.tables import MADRID, from_us
from ccgd.tables.terminal import printable


def say(text: str = "") -> None:
    print(printable(text), flush=True)


def tell(time_us: int, text: str) -> None:
    """A line with its time of day in Madrid, to the millisecond."""
    say(f"{from_us(time_us).astimezone(MADRID):%H:%M:%S.%f}"[:-3] + f"  {text}")


def order_text(signal: str, value: float) -> str:
    unit = SIGNALS[signal].unit if signal in SIGNALS else ""
    return f"{signal} = {value:g} {unit}".rstrip()
