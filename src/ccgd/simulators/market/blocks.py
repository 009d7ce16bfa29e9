"""Offers made of blocks, what becomes of each block, and the rule that decided it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from enum import IntEnum
from typing import Generic, NamedTuple, TypeVar

from ccgd.simulators.market.amounts import ZERO
from ccgd.words import Phrase

_LONG_AGO = datetime.min.replace(tzinfo=UTC)


class Rule(NamedTuple):
    section: str
    text: Phrase


class Technology(IntEnum):
    """Dispatch priority, the first to be curtailed first (P.O. 3.2 §6.1.3 b)."""

    CONVENTIONAL = 1
    COGENERATION = 2
    MANAGEABLE_RENEWABLE = 3
    RENEWABLE = 4

    @property
    def merit(self) -> int:
        """Ties on price go to the lowest: renewables of either kind, then cogeneration."""
        return -min(self.value, Technology.MANAGEABLE_RENEWABLE.value)


@dataclass(frozen=True, kw_only=True)
class Block:
    unit: str
    quantity: Decimal
    """MW or Mvar."""
    price: Decimal
    """€ for each MW or Mvar in each period."""
    row: int
    divisible: bool = True
    period: int = 0
    received: datetime | None = None
    participant: str = ""

    @property
    def arrival(self) -> tuple[datetime, int]:
        return self.received or _LONG_AGO, self.row


AnyBlock = TypeVar("AnyBlock", bound=Block)


@dataclass(frozen=True)
class Award(Generic[AnyBlock]):
    block: AnyBlock
    assigned: Decimal = ZERO
    rule: Rule | None = None
    """Why it got less than it offered."""
    valid: bool = True

    @property
    def outcome(self) -> str:
        if not self.valid:
            return "rejected"
        if self.assigned == self.block.quantity:
            return "assigned"
        return "cut" if self.assigned else "not assigned"


def screen(
    blocks: Iterable[AnyBlock], fault: Callable[[Sequence[AnyBlock]], Rule | None], section: str
) -> tuple[list[AnyBlock], list[Award[AnyBlock]]]:
    """Keep each unit's last valid offer. An offer is the blocks that were received together.

    Offers are validated as they arrive, so one that is rejected replaces nothing.
    """
    offers: dict[tuple[str, datetime], list[AnyBlock]] = defaultdict(list)
    for block in blocks:
        offers[block.unit, block.arrival[0]].append(block)
    standing: dict[str, list[AnyBlock]] = {}
    rejected = []
    for (unit, _), offer in sorted(offers.items(), reverse=True):
        rule = fault(offer)
        if rule is None and unit in standing:
            rule = Rule(section, Phrase("market.replaced"))
        if rule is None:
            standing[unit] = offer
        else:
            rejected += [Award(block, rule=rule, valid=False) for block in offer]
    return [block for unit in sorted(standing) for block in standing[unit]], rejected


def wrong_sender(offer: Sequence[Block], participant: str, section: str) -> Rule | None:
    if participant and any(block.participant not in ("", participant) for block in offer):
        return Rule(section, Phrase("market.wrong_sender", participant=participant))
    return None
