"""Plain tables for the terminal. No markup is involved, so users' text stays text."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import zip_longest

from rich.cells import cell_len

from ccgd.tables.times import MADRID
from ccgd.tables.writer import Value
from ccgd.words import language, say
from ccgd.words.formats import number


def printable(text: str) -> str:
    """Blank out line breaks and the control characters that a terminal would obey."""
    return "".join(sign if sign.isprintable() else " " for sign in text)


def format_table(
    headers: Sequence[str], rows: Iterable[Sequence[Value]], right: Sequence[bool] | None = None
) -> str:
    """Aligned columns, never cut or wrapped. Print it with `print`.

    Numbers go to the right, unless `right` says which columns do. A header may have several lines.
    """
    body = list(rows)
    tops = list(zip_longest(*(header.split("\n") for header in headers), fillvalue=""))
    lines = [[_shown(value) for value in row] for row in (*tops, *body)]
    widths = [max(cell_len(line[i]) for line in lines) for i in range(len(headers))]
    right = right or [any(_is_number(row[i]) for row in body) for i in range(len(headers))]
    lines.insert(len(tops), ["-" * width for width in widths])
    return "\n".join("  ".join(map(_padded, line, widths, right)).rstrip() for line in lines)


def _is_number(value: Value) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _padded(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if to_the_right else text + padding


def _shown(value: Value) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return say("common.yes" if value else "common.no")
    if isinstance(value, datetime):
        return value.astimezone(MADRID).isoformat(sep=" ")
    if isinstance(value, float):
        return number(value, language(), ".10g")
    return number(value, language(), "f") if isinstance(value, Decimal) else printable(str(value))
