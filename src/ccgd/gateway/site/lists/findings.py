"""The mistakes of a list, each told once however many rows have it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from ccgd.errors import InputError

_FEWEST_ALIKE = 4
"""So many mistakes that differ only in their value are one mistake too."""
_MOST_RUNS = 8
_VALUE = re.compile(r"'[^']*'|\d[\w.,]*")


class Sheet(Protocol):
    position: int

    def place(self, row: int, column: str | None) -> str: ...


class Spot(NamedTuple):
    """A row, or one cell of it."""

    sheet: Sheet
    row: int
    column: str | None = None

    def __str__(self) -> str:
        return self.sheet.place(self.row, self.column)


Told = tuple[Spot, str]


class Findings:
    def __init__(self) -> None:
        self.sheets_read = 0
        self._remarks: list[str] = []
        self._warnings: list[Told] = []
        self._errors: list[Told] = []
        self._elsewhere: list[str] = []

    def blame(self, spot: Spot | None, cause: str) -> None:
        """Without a spot, the cause says where it is."""
        if spot:
            self._errors.append((spot, cause))
        else:
            self._elsewhere.append(cause)

    def warn(self, where: Spot | str, cause: str) -> None:
        if isinstance(where, Spot):
            self._warnings.append((where, f"warning: {cause}"))
        else:
            self._remarks.append(f"{where}: warning: {cause}")

    @property
    def warnings(self) -> list[str]:
        return [*self._remarks, *_once_each(self._warnings)]

    def raise_any(self) -> None:
        if lines := list(dict.fromkeys([*_once_each(self._errors), *self._elsewhere])):
            count = f"{len(lines)} mistake{'s' * (len(lines) > 1)}; nothing was written"
            raise InputError("\n".join([*self.warnings, *lines, count]))


def _once_each(told: Sequence[Told]) -> Iterator[str]:
    alike: dict[object, dict[str, list[Spot]]] = {}
    for spot, cause in dict.fromkeys(told):
        kind = spot.sheet.position, spot.column, _VALUE.sub("", cause)
        alike.setdefault(kind, {}).setdefault(cause, []).append(spot)
    groups: list[tuple[list[Spot], str, str]] = []
    for causes in alike.values():
        if len(causes) < _FEWEST_ALIKE:
            groups += [(spots, cause, "the same") for cause, spots in causes.items()]
        else:
            spots = [spot for each in causes.values() for spot in each]
            groups.append((spots, next(iter(causes)), "likewise"))
    for (first, *rest), cause, word in sorted(
        groups, key=lambda g: (g[0][0].sheet.position, g[0][0].row)
    ):
        rows = sorted({spot.row for spot in rest} - {first.row})
        yield f"{first}: {cause}" + (f" ({word} in {_rows(rows)})" if rows else "")


def _rows(numbers: Sequence[int]) -> str:
    """Such as `rows 3-20, 25`."""
    present = set(numbers)
    firsts = [number for number in numbers if number - 1 not in present]
    lasts = [number for number in numbers if number + 1 not in present]
    runs = [f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    more = f" and others, {len(numbers):,} in all" if len(runs) > _MOST_RUNS else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(runs[:_MOST_RUNS])}{more}"
