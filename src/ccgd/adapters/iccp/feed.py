"""The centre's points over all its lines, as one feed: which line is believed."""

from typing import TYPE_CHECKING

from ccgd.adapters.iccp.association import Arrival
from ccgd.adapters.iccp.handler import IccpHandler, Shown
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.iccp.table import Table
from ccgd.adapters.vocabulary import UNUSABLE

if TYPE_CHECKING:
    from ccgd.adapters.iccp.subscription import Subscription

SETTLED_S = 3.0
"""A younger line may have come in place of one whose loss was not yet noticed."""

Values = dict[str, Indication]


class Feed:
    """One line may lag behind another, and its old "off" must not pass for a release.

    So only the carrier's reports count. Another line that shows something else is read again, and
    becomes the carrier if that still holds and the carrier has had no news meanwhile.

    A line may also lead to a standby server, whose points rest at 0. So a 0 that a line has shown
    all along is disputed by any line that shows something else, for as long as that one answers.
    If it has outlasted the other, it is stale: the loss of a line is no release.
    """

    def __init__(self, table: Table, domain: str, handler: IccpHandler) -> None:
        self.table, self.domain = table, domain
        self.lines: list[Subscription] = []
        self.news = 0
        """Counts what the carrier has brought."""
        self._handler = handler
        self._carrier: Subscription | None = None
        self._shown: Values = {}

    def reported(self, line: "Subscription", changes: Values, arrived: Arrival) -> None:
        changes = self._undisputed(line, changes)
        if line is self._carrier:
            self._pass_on(line, changes, arrived)
        else:
            line.read_soon(self._differing(changes))

    def was_read(self, line: "Subscription", values: Values, arrived: Arrival, news: int) -> None:
        """`news` is as it was when the request left."""
        values = self._undisputed(line, values)
        if values and line is not self._carrier:
            differing = self._differing(values)
            if self._carrier and not (differing and news == self.news):
                line.read_soon(differing)
                return
            self._carrier = line
        self._pass_on(line, values, arrived)

    def leave(self, line: "Subscription") -> None:
        self.lines.remove(line)
        for other in self.lines:
            if other.link.loop.time() - other.began_s >= SETTLED_S:
                other.stale.update(name for name in other.resting if is_set(self._shown.get(name)))
        if line is self._carrier:
            self._carrier = None
            self.refresh()

    def refresh(self) -> None:
        """After a change of the carrier, or of the table."""
        self._shown = {}
        for line in self.lines:
            line.refresh()

    def _undisputed(self, line: "Subscription", values: Values) -> Values:
        """The others are read again on both lines, until they agree or one falls silent."""
        line.disputed.difference_update(values)
        resting = line.resting.intersection(values) - line.stale
        for other in self.lines:
            if other is not line and other.is_answering:
                names = [name for name in resting if is_set(other.values.get(name))]
                line.dispute(names)
                other.read_soon(names)
        return {
            name: value
            for name, value in values.items()
            if name not in line.disputed and name not in line.stale
        }

    def _differing(self, values: Values) -> list[str]:
        """A line with no valid value, as to a standby server, is no better than the carrier."""
        return [
            name
            for name, value in values.items()
            if not value.quality & UNUSABLE and not is_same(self._shown.get(name), value)
        ]

    def _pass_on(self, line: "Subscription", values: Values, arrived: Arrival) -> None:
        orders = self.table.orders
        points = [
            Shown(orders[name].address, f"{self.domain}/{name}", value)
            for name, value in values.items()
            if name in orders and not is_same(self._shown.get(name), value)
        ]
        if points:
            self.news += 1
            self._shown |= values
            self._handler.shown(points, arrived, line.link.peer)


def is_set(seen: Indication | None) -> bool:
    return seen is not None and bool(seen.value) and not seen.quality & UNUSABLE


def is_same(one: Indication | None, other: Indication) -> bool:
    """Whatever their time tags, which some servers set afresh in every report."""
    return one is not None and one[:2] == other[:2]
