"""One of a centre's own points, as the core remembers it."""

from dataclasses import dataclass

from ccgd.gateway.core import messages as m
from ccgd.gateway.core.centres import Centre
from ccgd.gateway.core.entries import SWITCHES, StandingOrder
from ccgd.gateway.core.plant import Addressee
from ccgd.signals import ACTIVATIONS, Signal, signal_named


@dataclass(slots=True, eq=False)
class ShownPoint:
    centre: Centre
    owner: Addressee | None
    signal: str
    shown: m.CentrePoint
    report: m.CentreShows
    value: float | None = None
    """The latest that was valid."""
    is_valid: bool = False
    is_linked: bool = False
    """The link has been up ever since it was last shown."""

    @property
    def activates(self) -> bool:
        return self.signal in ACTIVATIONS and bool(self.value)

    @property
    def releases(self) -> bool:
        return self.signal in ACTIVATIONS and not self.value

    @property
    def is_momentary(self) -> bool:
        """Only a change seen as it happens is an order: own commands, and the start of a test."""
        return not signal_named(self.signal) or (
            self.signal == Signal.TEST_MODE and bool(self.value)
        )


def rank(point: ShownPoint) -> tuple[int, int]:
    """Invariant 4: of values that come together, reductions go first and releases last."""
    if point.signal in SWITCHES:
        is_predisposition = point.signal == Signal.SRAP_PREDISPOSITION
        place = (1 - is_predisposition) if point.value else (4 + is_predisposition)
    else:
        place = 3 if point.signal == Signal.VOLTAGE_MODE else 2  # A mode needs its setpoint.
    return place, point.shown.address


def may_release(point: ShownPoint, order: StandingOrder | None) -> bool:
    """Invariant 3: after a loss of the record, another centre may have given it since."""
    return order is not None and order.point == point.shown.name and not order.old
