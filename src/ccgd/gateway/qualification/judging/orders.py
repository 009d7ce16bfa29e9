"""Each order, with everything that the journal says became of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from ccgd.gateway.compliance.sending import freezes_in, unread_since_us
from ccgd.gateway.events import Body, OrderReceived, OrderRefused, Progress
from ccgd.gateway.journal.events import Event, is_a, only
from ccgd.gateway.site.signals import SIGNALS
from ccgd.signals import Signal
from ccgd.words import Phrase

P = TypeVar("P", bound=Progress)

_INVALID_TAG = "time tag is invalid"
"""An order that was obeyed has no other record of it than these words among its flags."""


@dataclass
class Order:
    event: Event[OrderReceived | OrderRefused]
    signal: Signal
    trail: list[Event[Body]] = field(default_factory=list)
    unread_us: int = 0
    """How long it may have waited in a frozen gateway before its arrival."""
    test_ended_us: int | None = None
    """Where it came in a test and outlasted it: it was owed only from then."""

    @property
    def id(self) -> str:
        return self.event.body.order

    @property
    def owner(self) -> str | None:
        return self.event.plant

    @property
    def centre(self) -> str:
        return self.event.body.centre

    @property
    def value(self) -> float | None:
        """None for a refused order whose value was no number."""
        value = self.event.body.value
        return float(value) if isinstance(value, int | float) else None

    @property
    def refusal(self) -> str | None:
        body = self.event.body
        return str(body.reason) if isinstance(body, OrderRefused) else None

    @property
    def flags(self) -> tuple[str, ...]:
        body = self.event.body
        return body.flags if isinstance(body, OrderReceived) else ()

    @property
    def arrived_us(self) -> int:
        return self.event.time_us

    @property
    def owed_us(self) -> int:
        return self.test_ended_us or self.arrived_us

    @property
    def has_invalid_tag(self) -> bool:
        if isinstance(self.event.body, OrderRefused):
            return self.event.body.tag_invalid
        return any(_INVALID_TAG in flag for flag in self.flags)

    @property
    def tag_us(self) -> int | None:
        return self.event.body.tag_us

    @property
    def origin_us(self) -> int:
        """A tag later than the arrival is wrong, and would flatter every time."""
        if self.tag_us is None or self.has_invalid_tag or self.test_ended_us:
            return self.owed_us
        return min(self.arrived_us, self.tag_us)

    @property
    def origin(self) -> Phrase:
        if self.test_ended_us:
            return Phrase("from_end_of_test")
        if self.has_invalid_tag:
            return Phrase("from_arrival_tag_invalid")
        if self.tag_us is None:
            # Earlier releases kept no refused order's tag.
            return Phrase("from_arrival_tag_unknown" if self.refusal else "from_arrival")
        return Phrase("from_tag" if self.tag_us == self.origin_us else "from_arrival_tag_ahead")

    @property
    def text(self) -> Phrase:
        name = Phrase(f"signal_{self.signal}")
        unit = SIGNALS[self.signal].unit if self.signal in SIGNALS else ""
        return Phrase("order_text", signal=name, value=[self.value, unit or None])

    def first(self, body: type[P], plant: str) -> Event[P] | None:
        return next((event for event in only(self.trail, body) if event.plant == plant), None)


def orders_in(events: Sequence[Event[Body]]) -> list[Order]:
    """In order of arrival. Test mode is an order too, but no signal of the operator's."""
    orders: dict[str, Order] = {}
    freezes = freezes_in(events)
    for event in events:
        if is_a(event, OrderReceived) or is_a(event, OrderRefused):
            if (signal := event.body.signal) and signal != Signal.TEST_MODE:
                unread_us = event.time_us - unread_since_us(event.time_us, None, freezes)
                orders[event.body.order] = Order(event, signal, unread_us=unread_us)
        elif is_a(event, Progress) and event.body.order in orders:
            orders[event.body.order].trail.append(event)
    return list(orders.values())
