"""Orders that the gateway refused. The operator may have meant them, so they prove nothing."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.events import OrderReceived, OrderRefused
from ccgd.gateway.journal.events import Event
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict


def not_made_good(
    refusals: Sequence[Event[OrderRefused]],
    accepted: Iterable[Event[OrderReceived]],
    limit_s: float,
) -> list[Event[OrderRefused]]:
    """One owner's, less those whose very order was accepted within the time to forward it."""
    times_us: dict[tuple[object, object], list[int]] = defaultdict(list)
    for order in accepted:
        times_us[order.body.signal, order.body.value].append(order.time_us)
    limit_us = round(limit_s * SECOND_US)

    def is_made_good(refusal: Event[OrderRefused]) -> bool:
        alike_us = times_us[refusal.body.signal, refusal.body.value]
        first = bisect_left(alike_us, refusal.time_us - limit_us)
        return first < len(alike_us) and alike_us[first] <= refusal.time_us + limit_us

    return [refusal for refusal in refusals if not is_made_good(refusal)]


def refusal_row(refusal: Event[OrderRefused], owner: str | None) -> Row:
    order = refusal.body
    return {
        "received_us": refusal.time_us,
        "verdict": Verdict.NOT_SHOWN,
        "plant": owner,
        "signal": order.signal,
        "value": order.value,
        "order": order.order,
        "reason": str(order.reason),
    }
