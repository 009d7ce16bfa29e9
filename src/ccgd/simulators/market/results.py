"""What every procedure hands back, in one shape for tables, JSON, commitments and scripts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from ccgd.signals import Signal
from ccgd.simulators.market.amounts import plain
from ccgd.simulators.market.blocks import AnyBlock, Award, Rule
from ccgd.tables.writer import Value
from ccgd.words import Phrase

Record = dict[str, Value | Phrase]


class Commitment(NamedTuple):
    """A row of the file that `ccgd check` reads."""

    service: Literal["srad", "reserve", "reactive", "limit"]
    unit: str
    start: datetime
    end: datetime
    direction: str | None
    quantity: Decimal
    price: Decimal | None = None
    fixed_eur: Decimal | None = None


class Order(NamedTuple):
    """A row of the file that `ccgd simulate operator` plays."""

    time: datetime
    target: str
    signal: Signal
    value: Decimal | int


@dataclass
class Result:
    summary: dict[str, Value | dict[str, Decimal]]
    tables: dict[str, list[Record]]
    warnings: list[Rule] = field(default_factory=list)
    not_applied: list[Rule] = field(default_factory=list)
    """The rules whose input was not given, each with what it needs."""
    commitments: list[Commitment] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)


def tidy(quantity: Decimal) -> Decimal:
    """Power without the trailing zeros that arithmetic leaves."""
    return Decimal(plain(quantity + 0))


def because(rule: Rule | None) -> Record:
    return {"section": rule.section if rule else None, "rule": rule.text if rule else None}


def block_record(award: Award[AnyBlock], measure: str, **terms: Value) -> Record:
    """`measure` is mw, mwh or mvar, and `terms` are what else sets this market's blocks apart."""
    block = award.block
    return {
        "row": block.row,
        "unit": block.unit,
        **terms,
        measure: tidy(block.quantity),
        "price": block.price,
        f"assigned_{measure}": tidy(award.assigned),
        "outcome": award.outcome,
        **because(award.rule),
    }


def lacking(rules: Iterable[tuple[object, str, Phrase]]) -> list[Rule]:
    """Of (was it applied, section, what it needs), the ones that were not."""
    return [Rule(section, text) for applied, section, text in rules if not applied]


def only_changes(orders: Sequence[Order]) -> list[Order]:
    """In time order. Of several values for one instant the last counts, and none is repeated."""
    last = {order[:3]: order for order in orders}
    standing: dict[tuple[str, str], Decimal | int] = {}
    changes = []
    for order in sorted((o for o in orders if last[o[:3]] is o), key=lambda order: order.time):
        if standing.get((order.target, order.signal)) != order.value:
            standing[order.target, order.signal] = order.value
            changes.append(order)
    return changes
