"""Orders that the gateway refused. The operator may have meant them, so they prove nothing."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ccgd.gateway.compliance.notes import Row
from ccgd.gateway.events import OrderReceived, OrderRefused
from ccgd.gateway.journal.events import Event
from ccgd.signals import ACTIVATIONS
from ccgd.tables.times import SECOND_US
from ccgd.verdict import Verdict


def not_made_good(
    refusals: Sequence[Event[OrderRefused]],
    accepted: Iterable[Event[OrderReceived]],
    limit_s: float,
) -> list[Event[OrderRefused]]:
    """One owner's, less those that another centre had accepted within the time to forward them.

    A refused activation is always for a person to look at.
    """
    alike: dict[tuple[object, object], list[Event[OrderReceived]]] = defaultdict(list)
    for order in accepted:
        if order.body.signal not in ACTIVATIONS:
            alike[order.body.signal, order.body.value].append(order)
    limit_us = round(limit_s * SECOND_US)

    def is_made_good(refusal: Event[OrderRefused]) -> bool:
        orders = alike[refusal.body.signal, refusal.body.value]
        first, after = (
            bisect_left(orders, refusal.time_us + offset_us, key=lambda order: order.time_us)
            for offset_us in (-limit_us, limit_us + 1)
        )
        return any(order.body.centre != refusal.body.centre for order in orders[first:after])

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
