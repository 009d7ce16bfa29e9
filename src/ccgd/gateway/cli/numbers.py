"""Numbers typed on the command line, with a decimal point or a decimal comma."""

import math
import re
from decimal import Decimal

from ccgd.errors import InputError
from ccgd.words import Phrase

_THOUSANDS_OR_DECIMALS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
_GROUPED = r"[-+]?\d{1,3}(\.\d{3})+,\d+"


def parse_number(text: str, whole: bool, least: float | None, most: float | None) -> float:
    """A point alone is always decimal."""
    if "," in text:
        _refuse_if_unclear(text)
    try:
        plain = _ungrouped(text)
        value = float(plain.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(Phrase("cli.not_a_number", text=text))
    if whole and not value.is_integer():
        raise InputError(Phrase("cli.not_whole", text=text))
    if least is not None and value < least:
        raise InputError(Phrase("cli.too_small", text=text, least=least))
    if most is not None and value > most:
        raise InputError(Phrase("cli.too_large", text=text, most=most))
    return int(Decimal(plain.replace(",", "."))) if whole else value


def parse_amount(text: str) -> Decimal:
    """Money or power in a market, where 1.725 may well be thousands."""
    _refuse_if_unclear(text)
    plain = _ungrouped(text)
    if not re.fullmatch(r"\d{1,12}([.,]\d{1,6})?", plain, re.ASCII):
        raise InputError(Phrase("cli.not_a_number", text=text))
    return Decimal(plain.replace(",", "."))


def _ungrouped(text: str) -> str:
    return text.replace(".", "") if re.fullmatch(_GROUPED, text) else text


def _refuse_if_unclear(text: str) -> None:
    if re.fullmatch(_THOUSANDS_OR_DECIMALS, text):
        whole = re.sub(r"[.,]", "", text)
        raise InputError(Phrase("cli.thousands_or_decimals", text=text, whole=whole))
