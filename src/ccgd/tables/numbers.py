"""Numbers with either decimal mark. `1.234` is settled by the file's other numbers, or refused."""

import re
from collections.abc import Set
from decimal import Decimal
from typing import NamedTuple
from unicodedata import normalize

from ccgd.tables.columns import Cell, Options, Percent, fold, text_of
from ccgd.tables.headings import Found
from ccgd.words import Phrase

_EMPTY = frozenset(("", "-", "--", "---", "nan", "null", "none", "na", "n/a"))
_NOT_KNOWN = frozenset(("?", "n/d", "s/d"))
YES_NO_WORDS = (
    *((word, 1) for word in ("yes", "y", "sí", "s", "true", "verdadero", "on", "x")),
    *((word, 0) for word in ("no", "n", "false", "falso", "off")),
)
YES_NO = {fold(word): bool(value) for word, value in (*YES_NO_WORDS, ("1", 1), ("0", 0))}
"""By the folded word."""
LARGEST = 1e15

_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"[+-]?(?:\d+|\d*([.,])\d+|\d+[.,])(?:[eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_ACCOUNTING_MINUS = re.compile(r"^(?:\(([\d., ]+)\)|([\d., ]+)-)$")
_SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[A-ZÉÚ/0_]+[!?]?|#{3,}|Err:\d{3}", re.IGNORECASE)
_STATE = re.compile(
    r"(\[-?\d+\] ?)?[^\d]*[^\W\d]{2}[^\d]*|[*?]+|-?1\.#\w+|-?[\d.,]+[eE]\+?(3\d|30\d)"
)
_USUAL_STATE = re.compile(
    r"bad|timeout|fail|fallo|error|nodata|sindato|nogood|shut|scanoff|ptcreated|configure|notconn"
    r"|offline|comm|invalid|unknown|desconocid|indetermin"
)
_NO_LIMIT = ("sinlimite", "sinlimitacion", "nolimit", "unlimited", "libre", "ninguno", "ninguna")
_OTHER_MARK = {".": ",", ",": "."}


class Number(NamedTuple):
    value: Decimal
    """If `doubtful`, the value with the mark taken as decimal: a thousandth of the other one."""
    mark: str | None = None
    doubtful: bool = False


class NotKnown(ValueError):
    """The cell says that its value was lost, which is not the same as having none."""


def is_spreadsheet_error(text: str) -> bool:
    return bool(_SPREADSHEET_ERROR.fullmatch(text)) and (
        text[-1] in "!?#" or "/" in text or text[0] == "E"
    )


def parse_number(cell: Cell, found: Found) -> Number | None:
    """None for a cell with no value. Raises ValueError for one that is not a number."""
    text = " ".join(normalize("NFC", text_of(cell)).split()).replace("−", "-").lstrip("'")
    if found.column.recorded and text.casefold() == "nan":
        raise NotKnown(Phrase("tables.state", text=text))
    if text.casefold() in _EMPTY:
        return None
    if text.casefold() in _NOT_KNOWN or is_spreadsheet_error(text):
        raise NotKnown(Phrase("tables.not_known", text=text))
    for word, value in found.column.words:
        if fold(text) == fold(word):
            return Number(Decimal(value))
    if found.column.recorded and _STATE.fullmatch(text[:200]):
        if fold(text) in _NO_LIMIT:
            return None
        # Among words, one that is not known may be a state of the signal itself.
        if not found.column.words or _USUAL_STATE.search(fold(text)):
            raise NotKnown(Phrase("tables.state", text=text[:60]))
    unit = found.remark or found.column.unit or ""
    for sign in (unit, "€") if "€" in unit else (unit,):
        text = re.sub(rf"(?i)^€ ?| ?{re.escape(sign)}$", "", text) if sign else text
    number = parse_text(_ACCOUNTING_MINUS.sub(r"-\1\2", text))
    if number is None or abs(number.value) > LARGEST:
        if text.endswith("%"):
            raise ValueError(Phrase("tables.percentage", text=text[:60]))
        words = tuple(Phrase("tables.or_word", word=word) for word, _ in found.column.words[:3])
        raise ValueError(Phrase("tables.not_a_number", text=text_of(cell)[:60], words=words))
    return Number(number.value) if isinstance(cell, float | Percent) else number


def parse_text(text: str) -> Number | None:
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
    if options.decimal and not options.borrowed:
        return mark != options.decimal
    for seen in (in_column, in_file):
        if len(seen) == 1:
            return mark not in seen
    if not in_column and (delimiter, mark) in ((",", "."), (";", ",")):
        return False
    if options.decimal:
        return mark != options.decimal
    raise ValueError(Phrase("tables.decimals_or_thousands", mark=mark))
