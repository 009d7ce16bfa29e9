"""What a caller declares about a table."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from enum import Enum, auto
from functools import lru_cache
from typing import Literal

from ccgd.words import Wording

Cell = str | float
"""A cell as the file holds it. Only spreadsheets hold floats; their dates arrive as ISO text."""

Progress = Callable[[float], None]
"""Told, now and then, the share of the file read so far, from 0 to 1."""

DateOrder = Literal["day-first", "month-first"]

Stamps = Literal["start", "end"]
"""Which end of its period a row's time marks."""


class Percent(str):
    """A workbook's number with the format of a percentage, as it is shown: 0.005 is `0.5%`."""


class Spread(str):
    """The text of a merged cell, in the columns to the right of its first."""


class Banner(str):
    """A merged cell that is alone in its row: a title, or the heading of a group of rows."""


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
    other_units: tuple[str, ...] = ()
    """Units of another kind, which the caller converts. `Found.unit` tells which was met."""
    words: tuple[tuple[str, int], ...] = ()
    """Words that stand for a number in a numeric column, such as ("off", 0)."""
    recorded: bool = False
    """A historian may have put a state, such as `I/O Timeout`, in place of a number."""
    repeats: bool = False
    """Several headers may be it. The first is found, and the caller sees to the others."""
    stamps: Stamps | None = None
    """For the times of a series of periods: what to take them for unless the file shows it."""


@dataclass(frozen=True)
class Options:
    """What the user may say about a file that does not say it itself."""

    decimal: Literal[".", ","] | None = None
    dates: DateOrder | None = None
    zone: tzinfo | None = None
    stamps: Stamps | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """A column's name, and the header or tag that it has in the file."""
    borrowed: bool = False
    """They were given for another file, so they yield to whatever this one shows."""


class CellError(ValueError):
    """A fault in the cell at `index` of a column. The reader adds the place."""

    def __init__(self, index: int, cause: Wording) -> None:
        super().__init__(cause)
        self.index = index


def quoted(cell: Cell) -> str:
    """A cell for a message: short, and safe for a terminal."""
    return repr(text_of(cell)[:60])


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
