"""Numbers with either decimal mark. `1.234` is settled by the file's other numbers, or refused."""

import re
from collections.abc import Set
from decimal import Decimal
from typing import NamedTuple
from unicodedata import normalize

from ccgd.tables.columns import Cell, Options, fold, text_of
from ccgd.tables.header import Found

NO_VALUE = frozenset(
    ("", "-", "--", "---", "?", "nan", "null", "none", "na", "n/a", "n/d", "#n/a", "#n/d", "s/d")
)
YES_NO_WORDS = (
    *((word, 1) for word in ("yes", "y", "sí", "s", "true", "verdadero", "on", "x")),
    *((word, 0) for word in ("no", "n", "false", "falso", "off")),
)
LARGEST = 1e15

_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[+-]?(?:\d+|\d*([.,])\d+|\d+[.,])(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_ACCOUNTING_MINUS = re.compile(r"^(?:\(([\d., ]+)\)|([\d., ]+)-)$")
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-Z/0]+[!?]")  # which a workbook gives as an empty cell
_OTHER_MARK = {".": ",", ",": "."}


class Number(NamedTuple):
    value: Decimal
    """If `doubtful`, the value with the mark taken as decimal: a thousandth of the other one."""
    mark: str | None = None
    doubtful: bool = False


def parse_number(cell: Cell, found: Found) -> Number | None:
    """None for a cell with no value. Raises ValueError for one that is not a number."""
    text = " ".join(normalize("NFC", text_of(cell)).split()).replace("−", "-").lstrip("'")
    if text.casefold() in NO_VALUE or _SPREADSHEET_ERROR.fullmatch(text):
        return None
    for word, value in found.column.words:
        if fold(text) == fold(word):
            return Number(Decimal(value))
    unit = found.remark or found.column.unit or ""
    for sign in (unit, "€") if "€" in unit else (unit,):
        text = re.sub(rf"(?i)^€ ?| ?{re.escape(sign)}$", "", text) if sign else text
    number = _parse_text(_ACCOUNTING_MINUS.sub(r"-\1\2", text))
    if number is None or abs(number.value) > LARGEST:
        words = "".join(f" or {word!r}" for word, _ in found.column.words[:3])
        raise ValueError(f"{text_of(cell)[:60]!r} is not a number{words}")
    return number if isinstance(cell, str) else Number(number.value)


def _parse_text(text: str) -> Number | None:
    if plain := _PLAIN.fullmatch(text):
        return Number(Decimal(text.replace(",", ".")), plain[1], bool(_DOUBTFUL.fullmatch(text)))
    if grouped := _GROUPED.fullmatch(text):
        digits = text.replace(grouped[1], "").replace(",", ".")
        return Number(Decimal(digits), grouped[2] or _OTHER_MARK.get(grouped[1]))
    return None


def groups_thousands(
    mark: str, in_column: Set[str], in_file: Set[str], delimiter: str | None, options: Options
) -> bool:
    """Whether the mark in a doubtful number separates thousands.

    `in_column` and `in_file` are the decimal marks seen in numbers that leave no doubt.
    Raises ValueError when nothing settles it.
    """
    if options.decimal:
        return mark != options.decimal
    for seen in (in_column, in_file):
        if len(seen) == 1:
            return mark not in seen
    if not in_column and (delimiter, mark) in ((",", "."), (";", ",")):
        return False
    raise ValueError(
        f"{mark!r} before three digits may mark decimals or thousands, and no other number in the "
        f"file settles it; write 1234 for thousands or 1{mark}2340 for decimals"
    )
