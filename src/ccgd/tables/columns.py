"""What a caller declares about a table."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import Literal

Cell = str | float
"""A cell as the file holds it. Only spreadsheets hold floats; their dates arrive as ISO text."""

Progress = Callable[[float], None]
"""Told, now and then, the share of the file read so far, from 0 to 1."""


class Kind(Enum):
    TEXT = auto()  # str, trimmed
    NUMBER = auto()  # float, finite
    DECIMAL = auto()  # Decimal, exact
    YES_NO = auto()  # bool
    TIME = auto()  # datetime in UTC, to the microsecond


@dataclass(frozen=True)
class Column:
    """One column to look for. Headers match whatever their case, accents and punctuation."""

    name: str
    kind: Kind = Kind.TEXT
    aliases: tuple[str, ...] = ()
    required: bool = True
    """The header must be there, and so must every cell unless `may_be_empty`."""
    may_be_empty: bool = False
    unit: str | None = None
    """The unit that values are returned in: with "MW", a column `P (kW)` is divided by 1000."""
    words: tuple[tuple[str, int], ...] = ()
    """Words that stand for a number in a numeric column, such as ("off", 0)."""


@dataclass(frozen=True)
class Options:
    """What the user may say about a file that does not say it itself."""

    decimal: Literal[".", ","] | None = None
    dates: Literal["day-first", "month-first"] | None = None


class CellError(ValueError):
    """A fault in the cell at `index` of a column. The reader adds the place."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


@lru_cache(4096)
def fold(text: str) -> str:
    """Reduce a header or a keyword to lower-case letters and digits, for comparing."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text).casefold())


def unescaped(cell: Cell) -> str:
    """Text without the apostrophe by which the writer keeps Excel from running it as a formula."""
    return re.sub(r"^'(?='*[=+\-@])", "", unicodedata.normalize("NFC", text_of(cell)))


def text_of(cell: Cell) -> str:
    """A cell as the user sees it: a spreadsheet's 12.0 is 12."""
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def texts_of(cells: Sequence[Cell]) -> list[str]:
    """`text_of` each cell, without a Python call for each where all are text."""
    try:
        return list(map(str.strip, cells))  # type: ignore[arg-type]
    except TypeError:
        return list(map(text_of, cells))
