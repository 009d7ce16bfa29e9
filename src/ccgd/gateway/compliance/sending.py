"""When the operator sent an order, as far as the journal can tell."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ccgd.gateway.events import Body, GatewayFrozen
from ccgd.gateway.journal.events import Event, only
from ccgd.gateway.services.srap_response import CATCH_UP_S
from ccgd.tables.times import SECOND_US

Freezes = Sequence[tuple[int, int]]
"""The spans in which the gateway stood still, in rising time."""


class Sending(NamedTuple):
    sent_us: int
    earliest_us: int
    """It may have been sent as early as this."""


def freezes_in(events: Iterable[Event[Body]]) -> Freezes:
    return sorted((event.body.from_us, event.time_us) for event in only(events, GatewayFrozen))


def unread_since_us(arrived_us: int, tag_us: int | None, freezes: Freezes) -> int:
    """Since when an order may have lain unread: its arrival, unless the gateway was frozen."""
    since_us = arrived_us
    for index in reversed(range(bisect_right(freezes, (arrived_us, arrived_us)))):
        from_us, to_us = freezes[index]
        if since_us > to_us + CATCH_UP_S * SECOND_US:
            break
        since_us = from_us
    return max(since_us, tag_us) if tag_us is not None and tag_us <= arrived_us else since_us


def sending_of(arrived_us: int, tag_us: int | None, freezes: Freezes, max_age_s: float) -> Sending:
    """By its time tag. One that is later than the arrival is wrong, and a stale one may be."""
    if tag_us is None or tag_us > arrived_us:
        return Sending(arrived_us, unread_since_us(arrived_us, None, freezes))
    is_stale = arrived_us - tag_us > max_age_s * SECOND_US
    return Sending(arrived_us if is_stale else tag_us, tag_us)
