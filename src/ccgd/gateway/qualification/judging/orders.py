"""Each order, with everything that the journal says became of it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.qualification.wording import Text
from ccgd.gateway.site.signals import SIGNALS


@dataclass
class Order:
    event: Event[Body]
    """Its `order_received` or `order_refused`."""
    trail: list[Event[Body]] = field(default_factory=list)

    @property
    def id(self) -> str:
        return str(self.event.fields["order"])

    @property
    def owner(self) -> str | None:
        return self.event.plant

    @property
    def centre(self) -> str:
        return str(self.event.fields["centre"])

    @property
    def signal(self) -> str:
        return str(self.event.fields["signal"])

    @property
    def value(self) -> float | None:
        """None for a refused order whose value was no number."""
        value = self.event.fields["value"]
        return float(value) if isinstance(value, int | float) else None

    @property
    def refusal(self) -> str | None:
        return self.event.fields["reason"] if self.event.kind == Kind.ORDER_REFUSED else None

    @property
    def flags(self) -> tuple[str, ...]:
        return tuple(self.event.fields.get("flags", ()))

    @property
    def arrived_us(self) -> int:
        return self.event.time_us

    @property
    def tag_us(self) -> int | None:
        return self.event.fields.get("tag_us")

    @property
    def origin_us(self) -> int:
        """A tag later than the arrival is wrong, and would flatter every time."""
        return min(self.arrived_us, self.tag_us or self.arrived_us)

    @property
    def origin(self) -> Text:
        if self.tag_us is None:
            return Text("from_arrival")
        return Text("from_tag" if self.tag_us == self.origin_us else "from_arrival_tag_ahead")

    @property
    def text(self) -> Text:
        name = Text(f"signal_{self.signal}")
        unit = SIGNALS[self.signal].unit if self.signal in SIGNALS else ""
        return Text("order_text", signal=name, value=[self.value, unit or None])

    def first(self, kind: Kind, plant: str) -> Event[Body] | None:
        return next((e for e in self.trail if e.kind == kind and e.plant == plant), None)


def orders_in(events: Iterable[Event[Body]]) -> list[Order]:
    """In order of arrival. Test mode is an order too, but no signal of the operator's."""
    orders: dict[str, Order] = {}
    for event in events:
        name = event.fields.get("order")
        if event.kind in (Kind.ORDER_RECEIVED, Kind.ORDER_REFUSED):
            if event.fields["signal"] not in (None, "test_mode"):
                orders[str(name)] = Order(event)
        elif name in orders:
            orders[name].trail.append(event)
    return list(orders.values())
