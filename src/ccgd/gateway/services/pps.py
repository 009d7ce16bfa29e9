"""Shares a PPS's reactive power among its plants (P.O. 7.4 §5 c, §6.2.2).

The loop closes on the meter without integrating its error. What the meter reads beyond the
plants that follow us (losses, and plants that have dropped out) is measured and taken off the
request, so a slow or saturated plant has nothing to wind up.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ccgd.gateway.services.voltage import lag

_REST_CONSTANT_S = 6.0
"""Smooths the meter's excess over the plants, which are not all read at one instant."""
_STALL_S = 12.0
"""A plant that comes no nearer to its setpoint for this long is saturated."""
# Shares of a plant's capacity:
_FOLLOWING = 0.02
_PROGRESS = 0.01
_LEAD = 0.15
"""How far a setpoint runs ahead of a plant that is saturated or beyond its known capacity."""


@dataclass(slots=True)
class Member:
    capacity_mvar: float
    lowest_mvar: float
    highest_mvar: float
    setpoint_mvar: float | None = None
    saturated: int = 0
    """The direction, +1 or −1, in which it has stopped following."""
    offset_mvar: float = 0.0
    """Its steady error while it follows."""
    _anchor_mvar: float = 0.0
    _stalled_s: float = 0.0

    def observe(self, q_mvar: float, elapsed_s: float) -> None:
        gap_mvar = 0.0 if self.setpoint_mvar is None else self.setpoint_mvar - q_mvar
        direction = 1 if gap_mvar > 0 else -1
        follows = abs(gap_mvar) <= _FOLLOWING * self.capacity_mvar
        gained = (q_mvar - self._anchor_mvar) * direction > _PROGRESS * self.capacity_mvar
        if follows:
            self.offset_mvar = lag(self.offset_mvar, -gap_mvar, elapsed_s, _STALL_S)
        if follows or gained or self.saturated == -direction:
            self.saturated, self._anchor_mvar, self._stalled_s = 0, q_mvar, 0.0
            return
        self._stalled_s += elapsed_s
        if self._stalled_s >= _STALL_S:
            self.saturated, self._anchor_mvar, self._stalled_s = direction, q_mvar, 0.0

    def reach(self, q_mvar: float) -> tuple[float, float]:
        """The least and the most that it can be counted on to give."""
        lead_mvar = _LEAD * self.capacity_mvar
        low = max(self.lowest_mvar, min(-self.capacity_mvar, q_mvar - lead_mvar))
        high = min(self.highest_mvar, max(self.capacity_mvar, q_mvar + lead_mvar))
        stuck_mvar = min(high, max(low, q_mvar))
        return stuck_mvar if self.saturated < 0 else low, stuck_mvar if self.saturated > 0 else high

    def ask(self, fair_mvar: float, q_mvar: float) -> float:
        """A saturated plant is still asked for a little more, so that its recovery shows."""
        low, high = self.reach(q_mvar)
        lead_mvar = _LEAD * self.capacity_mvar
        low -= lead_mvar if self.saturated < 0 else 0
        high += lead_mvar if self.saturated > 0 else 0
        self.setpoint_mvar = min(high, self.highest_mvar, max(low, self.lowest_mvar, fair_mvar))
        return self.setpoint_mvar


class Sharing:
    def __init__(self, members: Mapping[str, Member]) -> None:
        self._members = members
        self._live: frozenset[str] = frozenset()
        self._rest_mvar = 0.0

    def step(
        self, asked_mvar: float, meter_mvar: float, given: Mapping[str, float], elapsed_s: float
    ) -> dict[str, float]:
        """A setpoint for each plant in `given`, which holds the Q of those that can be steered."""
        rest_mvar = meter_mvar - sum(given.values())
        if given.keys() != self._live:
            self._live, self._rest_mvar = frozenset(given), rest_mvar
        self._rest_mvar = lag(self._rest_mvar, rest_mvar, elapsed_s, _REST_CONSTANT_S)
        live = [(self._members[name], q_mvar) for name, q_mvar in given.items()]
        for member, q_mvar in live:
            member.observe(q_mvar, elapsed_s)
        offsets_mvar = sum(member.offset_mvar for member, _ in live if not member.saturated)
        level = _level(
            asked_mvar - self._rest_mvar - offsets_mvar,
            [(member.capacity_mvar, *member.reach(q_mvar)) for member, q_mvar in live],
        )
        return {
            name: member.ask(level * member.capacity_mvar, q_mvar)
            for name, (member, q_mvar) in zip(given, live, strict=True)
        }


def _level(total_mvar: float, plants: list[tuple[float, float, float]]) -> float:
    """The share of its capacity that each plant gives, within its reach, to make up the total."""

    def total_at(level: float) -> float:
        return sum(min(high, max(low, level * capacity)) for capacity, low, high in plants)

    corners = sorted(bound / capacity for capacity, *bounds in plants for bound in bounds)
    if not corners or total_mvar <= total_at(corners[0]):
        return -math.inf
    below = corners[0]
    for above in corners[1:]:
        if total_mvar <= total_at(above):
            share = (total_mvar - total_at(below)) / (total_at(above) - total_at(below))
            return below + share * (above - below)
        below = above
    return math.inf
