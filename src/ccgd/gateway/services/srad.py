"""The consigna of the demand response service (P.O. 7.5). The gateway never releases by itself."""

from ccgd.gateway.services.availability import local

CONSIGNAS = (0.0, 1.0)


def is_second_of_the_day(previous_sent_us: int, sent_us: int) -> bool:
    """A unit is activated once a day at most. A second activation is obeyed, and flagged."""
    return local(previous_sent_us).date() == local(sent_us).date()
