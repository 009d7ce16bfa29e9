"""A group's echoes: the latest order that every member has confirmed.

Invariant 6: one is good only while it is good for every member. Only the members that have changed
are looked at again, or an order to a large group would take time by the square of its size.
"""

from ccgd.adapters.vocabulary import INVALID, NOT_TOPICAL
from ccgd.gateway.core import echoes
from ccgd.gateway.core.orders import Order, State
from ccgd.gateway.core.plant import Group, Plant
from ccgd.gateway.core.sums import Qualities
from ccgd.signals import SRAP_ACTIVATIONS, Signal

_SWITCHES = (Signal.SRAP_PREDISPOSITION, *SRAP_ACTIVATIONS)


class GroupEchoes:
    """It serves until the site changes."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._echoes: dict[Signal, _Echo] = {}

    def review(self) -> None:
        """An echo goes out before its order's termination."""
        group = self._group
        changed, group.changed = group.changed, {}
        _note_splits(group)
        before = dict(group.echoed)
        endings = echoes.terminations(group)
        if group.echoed != before:
            group.split -= {s for s, order in group.echoed.items() if order is not before.get(s)}
            _note_splits(group)  # Some members may hold a later order already.
        for signal in dict.fromkeys((*_SWITCHES, *group.echoed)):
            if group.points.has((group, signal)):
                echo = self._echoes.get(signal)
                if echo is None or not echo.is_current:
                    echo = self._echoes[signal] = _Echo(group, signal)
                else:
                    echo.follow(changed)
                group.points.show((group, signal), *echo.shown)
        group.context.effects += endings


def _note_splits(group: Group) -> None:
    for order in group.unanswered:
        if order.signal not in group.split and _splits(group, order):
            group.split.add(order.signal)


def _splits(group: Group, order: Order) -> bool:
    """Whether some members hold this order in place of the echoed one, and the rest will not."""
    echoed = group.echoed.get(order.signal)
    if not (order.late or order.replaced) or order.value == (echoed.value if echoed else 0.0):
        return False
    return any(delivery.state is State.CONFIRMED for delivery in order.deliveries)


class _Echo:
    def __init__(self, group: Group, signal: Signal) -> None:
        self._group, self._signal = group, signal
        self._order, self._latest = group.echoed.get(signal), group.latest.get(signal)
        self._of_member = {plant: self._quality(plant) for plant in group.members}
        self._qualities = Qualities(self._of_member.values())

    @property
    def is_current(self) -> bool:
        group, signal = self._group, self._signal
        return self._order is group.echoed.get(signal) and self._latest is group.latest.get(signal)

    def follow(self, changed: dict[Plant, None]) -> None:
        for plant in changed:
            self._qualities[self._of_member[plant]] -= 1
            self._of_member[plant] = self._quality(plant)
            self._qualities[self._of_member[plant]] += 1

    @property
    def shown(self) -> tuple[float, int]:
        group, signal, order, latest = self._group, self._signal, self._order, self._latest
        value, quality = order.value if order else 0.0, self._qualities.together
        if signal in group.split:
            quality |= NOT_TOPICAL
        if order is None and latest and latest.restored and latest.deliveries:
            quality |= INVALID if latest.value else NOT_TOPICAL
        return value, quality

    def _quality(self, plant: Plant) -> int:
        """A member that is ahead of the rest answers for the order that it holds."""
        group, signal = self._group, self._signal
        delivery = plant.standing.get((group, signal))
        if delivery and delivery.state is State.CONFIRMED:
            return echoes.quality(plant, delivery.order)
        if self._order:
            return echoes.quality(plant, self._order)
        return echoes.evidence(plant, group, signal, 0.0)
