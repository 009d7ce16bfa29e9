"""Gives a merged cell's value to every cell that it covers, as the person who merged them meant."""

from collections.abc import Iterable
from typing import NamedTuple

from ccgd.tables.columns import Banner, Cell, Spread

_NARROWEST_BANNER = 3


class Merge(NamedTuple):
    """Rows and columns from 0, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int


def fill_merged(rows: list[list[Cell]], merges: Iterable[Merge]) -> None:
    """A row that has nothing of its own stays empty: it only makes the one above taller."""
    merges = [each for each in merges if each.top < len(rows) and each.left < len(rows[each.top])]
    own = [len(row) - row.count("") for row in rows] if merges else []
    for top, left, bottom, right in merges:
        value = rows[top][left]
        if value == "":
            continue
        if own[top] == 1 and isinstance(value, str) and right - left + 1 >= _NARROWEST_BANNER:
            rows[top][left] = Banner(value)
            continue
        beside = Spread(value) if type(value) is str else value
        for number in range(top, min(bottom + 1, len(rows))):
            if own[number]:
                width = len(rows[number][left : right + 1])
                rows[number][left : right + 1] = [value, *[beside] * (width - 1)][:width]
