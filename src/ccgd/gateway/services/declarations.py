"""What has been declared of a plant, a PPS or a programming unit, and what follows at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ccgd.gateway.events import Declared
from ccgd.signals import CAPACITIES, Signal

DIRECTIONS: dict[str, Signal] = dict(zip(("generation", "absorption"), CAPACITIES, strict=True))


@dataclass(slots=True)
class Declaration:
    """As `events.DeclarationEntered` has it. Its fields are those of the snapshot."""

    number: int
    by: str
    what: Declared
    start_us: int
    end_us: int
    quantity: float | None = None
    direction: str = ""
    price: float | None = None
    fixed_eur: float = 0
    reference: str = ""
    entered_us: int = 0

    def covers(self, time_us: int) -> bool:
        return self.start_us <= time_us < self.end_us

    def overlaps(self, start_us: int, end_us: int) -> bool:
        return self.start_us < end_us and start_us < self.end_us


Declarations = Mapping[str, Sequence[Declaration]]
"""By the name of what each is about."""


def direction_of(q_mvar: float) -> str:
    return "generation" if q_mvar > 0 else "absorption"


def of_kind(declared: Iterable[Declaration], what: Declared) -> list[Declaration]:
    return [each for each in declared if each.what is what]


def applies(declared: Iterable[Declaration], what: Declared, time_us: int) -> bool:
    return any(each.what is what and each.covers(time_us) for each in declared)


def waived(declared: Declarations, time_us: int) -> frozenset[str]:
    """§6.2: those that owe no reactive capacity at zero production then."""
    what = Declared.NO_EVACUATION
    return frozenset(name for name, rows in declared.items() if applies(rows, what, time_us))


def assigned(declared: Iterable[Declaration], direction: str, time_us: int) -> list[Declaration]:
    """§7.7: a later entry updates an earlier one. The rows of one entry, its blocks, add up."""
    rows = _rows(declared, Declared.ASSIGNED, direction, time_us)
    latest = max((each.number for each in rows), default=0)
    return [each for each in rows if each.number == latest]


def deassigned_mvar(declared: Iterable[Declaration], direction: str, time_us: int) -> float:
    return total_mvar(_rows(declared, Declared.DEASSIGNED, direction, time_us))


def additional_mvar(
    declared: Sequence[Declaration], direction: str, time_us: int, ordered_mvar: float = 0
) -> float:
    """Of one plant: what is assigned, or a centre's order if more, less what was taken back."""
    mvar = max(total_mvar(assigned(declared, direction, time_us)), ordered_mvar)
    return max(0.0, round(mvar - deassigned_mvar(declared, direction, time_us), 6))


def total_mvar(rows: Iterable[Declaration]) -> float:
    return sum(each.quantity or 0 for each in rows)


def stretches(declared: Iterable[Declaration]) -> Iterator[tuple[int, int]]:
    """Those in which none of them begins or ends."""
    return pairwise(sorted({edge for each in declared for edge in (each.start_us, each.end_us)}))


def entries_of(declared: Iterable[Declaration]) -> list[Declaration]:
    """Each entry as one, over all its periods, with only the amounts that those share."""
    entries: dict[int, Declaration] = {}
    for row in declared:
        if (entry := entries.get(row.number)) is None:
            entries[row.number] = replace(row)
            continue
        is_more = row.start_us >= entry.end_us and row.direction == entry.direction
        entry.quantity = entry.quantity if is_more and row.quantity == entry.quantity else None
        entry.price = entry.price if row.price == entry.price else None
        entry.direction = entry.direction if row.direction == entry.direction else ""
        entry.start_us, entry.end_us = (
            min(entry.start_us, row.start_us),
            max(entry.end_us, row.end_us),
        )
        entry.fixed_eur += row.fixed_eur
    return list(entries.values())


def _rows(
    declared: Iterable[Declaration], what: Declared, direction: str, time_us: int
) -> list[Declaration]:
    return [
        d for d in declared if d.what is what and d.direction == direction and d.covers(time_us)
    ]
