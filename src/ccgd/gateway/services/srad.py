"""The consigna of the demand response service (P.O. 7.5). The gateway never releases by itself."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

CONSIGNAS = (0.0, 1.0)
_MADRID = ZoneInfo("Europe/Madrid")


def is_second_of_the_day(previous_sent_us: int, sent_us: int) -> bool:
    """A unit is activated once a day at most. A second activation is obeyed, and flagged."""
    previous, sent = (
        datetime.fromtimestamp(time_us / 1e6, UTC).astimezone(_MADRID).date()
        for time_us in (previous_sent_us, sent_us)
    )
    return previous == sent
