"""Activation by rotating turns (P.O. 7.5 §4 and §8)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from ccgd.simulators.market.amounts import ZERO
from ccgd.simulators.market.blocks import Rule
from ccgd.simulators.market.hours import HOUR, day_of, next_whole_minute
from ccgd.simulators.market.srad.model import Auction, Parameters
from ccgd.words import Phrase


class Need(NamedTuple):
    """Upward tertiary reserve is short by this much."""

    sent: datetime
    mw: Decimal


@dataclass(frozen=True)
class Activation:
    need: Need
    start: datetime
    end: datetime
    units: tuple[str, ...]
    mw: Decimal
    rule: Rule | None
    """Why it falls short of the need."""


def activate(
    assigned_mw: Mapping[str, Decimal],
    needs: Iterable[Need],
    auction: Auction,
    parameters: Parameters,
) -> list[Activation]:
    """Call whole units from the head of a queue, which starts in the order of `assigned_mw`."""
    queue = list(assigned_mw)
    latest: dict[str, Activation] = {}
    activations = []
    for need in sorted(Need(each.sent.astimezone(UTC), each.mw) for each in needs):
        start = next_whole_minute(need.sent) + timedelta(seconds=parameters.response_s)
        end = start.replace(minute=0, second=0) + parameters.activation_hours * HOUR
        day = day_of(start)
        rule = Rule("P.O. 7.5 §4", Phrase("market.no_unit_left"))
        free = [unit for unit in queue if _is_free(latest.get(unit), need.sent, start)]
        if not (auction.first_day or day) <= day <= (auction.last_day or day):
            free, rule = [], Rule("P.O. 7.5 §4", Phrase("market.outside_delivery"))
        called = []
        called_mw = ZERO
        for unit in free:
            if called_mw < need.mw:
                called.append(unit)
                called_mw += assigned_mw[unit]
        short = rule if called_mw < need.mw else None
        activation = Activation(need, start, end, tuple(called), called_mw, short)
        activations.append(activation)
        latest |= dict.fromkeys(called, activation)
        queue = [unit for unit in queue if unit not in called] + called
    return activations


def _is_free(latest: Activation | None, sent: datetime, start: datetime) -> bool:
    return latest is None or (latest.end <= sent and day_of(latest.start) != day_of(start))
