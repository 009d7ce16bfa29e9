"""The mistakes of a list, each told once however many rows have it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from ccgd.errors import InputError
from ccgd.words import Language, Phrase, Wording, joined

_FEWEST_ALIKE = 4
"""So many mistakes that differ only in their value are one mistake too."""
_MOST_RUNS = 8
_VALUE = re.compile(r"'[^']*'|\d[\w.,]*")


class Sheet(Protocol):
    position: int

    def place(self, row: int, column: str | None) -> Phrase: ...


class Spot(NamedTuple):
    """A row, or one cell of it."""

    sheet: Sheet
    row: int
    column: str | None = None

    def __str__(self) -> str:
        return self.say("en")

    def say(self, language: Language) -> str:
        return self.sheet.place(self.row, self.column).say(language)


Told = tuple[Spot, Wording]


class Findings:
    def __init__(self) -> None:
        self.sheets_read = 0
        self._remarks: list[Wording] = []
        self._warnings: list[Told] = []
        self._errors: list[Told] = []
        self._elsewhere: list[Wording] = []

    def blame(self, spot: Spot | None, cause: Wording) -> None:
        """Without a spot, the cause says where it is."""
        if spot:
            self._errors.append((spot, cause))
        else:
            self._elsewhere.append(cause)

    def warn(self, where: Spot | Phrase, cause: Wording) -> None:
        if isinstance(where, Spot):
            self._warnings.append((where, Phrase("lists.warning", cause=cause)))
        else:
            self._remarks.append(Phrase("lists.warning_at", where=where, cause=cause))

    @property
    def warnings(self) -> list[Wording]:
        return [*self._remarks, *_once_each(self._warnings)]

    def raise_any(self) -> None:
        if lines := list(dict.fromkeys([*_once_each(self._errors), *self._elsewhere])):
            count = Phrase("lists.mistakes" if lines[1:] else "lists.mistake", count=len(lines))
            raise InputError(joined([*self.warnings, *lines, count], "lines"))


def _once_each(told: Sequence[Told]) -> Iterator[Phrase]:
    alike: dict[object, dict[Wording, list[Spot]]] = {}
    for spot, cause in dict.fromkeys(told):
        kind = spot.sheet.position, spot.column, _VALUE.sub("", str(cause))
        alike.setdefault(kind, {}).setdefault(cause, []).append(spot)
    groups: list[tuple[list[Spot], Wording, str]] = []
    for causes in alike.values():
        if len(causes) < _FEWEST_ALIKE:
            groups += [(spots, cause, "lists.same") for cause, spots in causes.items()]
        else:
            spots = [spot for each in causes.values() for spot in each]
            groups.append((spots, next(iter(causes)), "lists.likewise"))
    for (first, *rest), cause, key in sorted(
        groups, key=lambda g: (g[0][0].sheet.position, g[0][0].row)
    ):
        rows = sorted({spot.row for spot in rest} - {first.row})
        line = Phrase("common.at", place=first, cause=cause)
        yield Phrase(key, told=line, rows=_rows(rows)) if rows else line


def _rows(numbers: Sequence[int]) -> Phrase:
    """Such as `rows 3-20, 25`."""
    present = set(numbers)
    firsts = [number for number in numbers if number - 1 not in present]
    lasts = [number for number in numbers if number + 1 not in present]
    runs = [f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    if len(runs) > _MOST_RUNS:
        return Phrase("lists.many_rows", runs=tuple(runs[:_MOST_RUNS]), count=len(numbers))
    return Phrase("lists.rows" if len(numbers) > 1 else "lists.row", runs=tuple(runs))
