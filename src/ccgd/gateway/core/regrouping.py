"""What becomes of a group's standing orders when its members, or their ratings, change.

Invariant 2: no change of the site raises a plant, so a member's share of a limit only ever falls
until the operator gives the limit again.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ccgd.gateway.core.entries import SWITCHES, StandingOrder
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind
from ccgd.gateway.reasons import groups as why
from ccgd.gateway.services.groups import shares_mw
from ccgd.gateway.site.model import Group, Site
from ccgd.reason import Reason
from ccgd.signals import Signal


@dataclass
class Regrouping:
    standing: Standing
    site: Site
    names: Mapping[str, str]
    """Of whatever stays, from and to."""
    tell: Callable[[Reason], None]
    left: list[tuple[str, Signal, str]] = field(default_factory=list)
    """Under the old names: the group, its order and the plant that it no longer reaches."""
    inherited: list[tuple[str, Signal, str, float]] = field(default_factory=list)
    """Under the new names: the group, its order, a plant that is owed it anew, and the value."""

    def joins_in_test(self, group: Group) -> Reason | None:
        """A test's activation would cut a newcomer, and a newcomer's test would hide a real one."""
        members, values = self.site.members(self.names[group.name]), self.standing.values
        tested = (new for old, new in self.names.items() if values(old).get(Signal.TEST_MODE))
        if set(members).isdisjoint(tested):
            return None
        had = set(map(self.names.get, group.plants))
        return next((why.GainsMemberInTest(name) for name in members if name not in had), None)

    def carry(self, name: str, signal: Signal, order: StandingOrder, is_kept: bool) -> None:
        """Of a group of the old site. Its order `is_kept` if the new site takes it too."""
        members = set(self.site.members(self.names[name])) if is_kept else set()
        had = {}
        for plant in order.plants or ():
            value = order.shares[plant] if order.shares else order.value
            is_dismissed = order.progress.get(plant) is Kind.ORDER_REPLACED
            if self.names.get(plant) in members:
                had[self.names[plant]] = -math.inf if is_dismissed else value
                continue
            self.left.append((name, signal, plant))
            if is_kept and not is_dismissed and (value or signal not in SWITCHES):
                self.tell(why.MemberLosesOrder(plant, name, signal, value))
        if is_kept:
            self.share_out(self.names[name], signal, order.value, had)

    def share_out(self, name: str, signal: Signal, value: float, had: Mapping[str, float]) -> None:
        """Of a group of the new site. A switch that is off is owed to no newcomer."""
        members = [self.site.plants_by_name[plant] for plant in self.site.members(name)]
        is_limit = signal is Signal.P_LIMIT
        values = shares_mw(value, members) if is_limit else [value] * len(members)
        unused_mw = 0.0
        for plant, due in zip(members, values, strict=True):
            before = had.get(plant.name, math.inf)
            if math.isclose(due, before) or before == -math.inf:
                continue
            if due > before:
                unused_mw += max(0.0, min(due, plant.max_power_mw) - before)
            elif value or signal not in SWITCHES:
                self.inherited.append((name, signal, plant.name, due))
        if unused_mw:
            self.tell(why.SharesKept(name, value, round(unused_mw, 6)))
