"""What happens between the two nodes of a pair."""

from ccgd.gateway.events.body import Body
from ccgd.gateway.events.orders import OrderReceived
from ccgd.reason import Reason
from ccgd.signals import Signal

NODE = "node"
"""The field that says which node made an event."""
SPLIT = "split"
"""The field of an event that a node made apart: that `node`, the split's `name`, and its `seq`."""


class NodeTookOver(Body):
    former: str | None
    reason: Reason
    by: str | None = None


class SplitEvent(Body):
    """An event about the run of a node that was apart, with that event's own fields."""

    was: str


class SplitKept(Body):
    """All that a node recorded apart is now in the journal."""

    of: str
    name: str
    events: int
    adopted: int
    """How many of its last orders stand,"""
    superseded: int
    """and how many do not."""


class OrderAdopted(Body):
    """An order that a node took apart stands from now on."""

    order: str
    centre: str
    signal: Signal
    value: float
    of: str
    received_us: int
    plants: tuple[str, ...] | None = None
    shares: tuple[float, ...] | None = None
    confirmed: tuple[str, ...] = ()
    """The plants that had confirmed it."""

    def as_received(self) -> OrderReceived:
        order = (self.order, self.centre, self.signal, self.value)
        return OrderReceived(*order, plants=self.plants, shares=self.shares)
