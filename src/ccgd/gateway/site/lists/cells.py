"""A key's value as one cell, and back.

Text that a cell would not keep, such as a name with a space at its end, goes in quotation marks.
A value with keys of its own is written as in the site file: `{device: /dev/ttyS0, baud: 19200}`.
"""

import json
import re
from typing import Any
from unicodedata import normalize

from ccgd.errors import InputError
from ccgd.gateway.site.document import Document
from ccgd.gateway.site.editing import one_line
from ccgd.gateway.site.lists.vendor_words import own_word, own_words
from ccgd.gateway.site.shape import Shape
from ccgd.gateway.site.syntax import compose
from ccgd.tables.columns import fold
from ccgd.tables.numbers import LARGEST, YES_NO_WORDS
from ccgd.tables.writer import Value
from ccgd.words import LANGUAGES, Worded, joined

BLANKS = ("", "-")
_YES_NO = {fold(word): bool(value) for word, value in YES_NO_WORDS}


def to_cell(value: Any) -> Value:
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        is_exact = abs(value) < LARGEST and float(f"{value:.15g}") == value
        return value if is_exact else f'"{value!r}"'
    if isinstance(value, str):
        return value if _is_plain(value) else json.dumps(value)
    is_simple = isinstance(value, list) and all(
        isinstance(item, str) and re.fullmatch(r"\w[\w .\-]*\w", item) and _is_plain(item)
        for item in value
    )
    return ", ".join(value) if value and is_simple else one_line(value)


def _tidy(text: str) -> str:
    """Without the wrapped lines and no-break spaces that nobody sees in a cell."""
    return normalize("NFC", " ".join(text.split()))


def _is_plain(text: str) -> bool:
    # Excel has escapes of its own, such as _x000D_.
    is_kept = text.isprintable() and text == _tidy(text) and "_x" not in text
    return is_kept and text not in BLANKS and text[0] not in "\"'"


def from_text(text: str, shape: Shape) -> Any:
    """Any cell but a number's. What does not fit is left for the model to name."""
    if re.fullmatch(r'".*"', text):
        try:
            return json.loads(text).encode().decode()  # which half of a surrogate pair fails
        except ValueError:
            return text
    if shape.takes_bool:
        return _YES_NO.get(fold(text), text)
    if shape.takes_text:
        return own_word(_tidy(text), shape.choices)
    if text.startswith(("[", "{")):
        return _nested(text, shape)
    # A list of numbers needs its brackets: its commas could be decimal ones.
    if shape.takes_list and not (shape.item.models or shape.item.takes_number):
        if shape.item.choices:
            return list(own_words(text, shape.item.choices))
        return [_tidy(item) for item in re.split(r"[,;\n]", text) if item.strip()]
    return text


def _nested(text: str, shape: Shape) -> Any:
    try:
        node = compose(text, "")
    except InputError as error:
        causes = {language: error.say(language).partition(" ")[2] for language in LANGUAGES}
        raise ValueError(Worded(causes["en"], causes["es"])) from None
    assert node is not None
    document = Document(node, shape)
    if document.mistakes:
        raise ValueError(joined((mistake.cause for mistake in document.mistakes), "semicolons"))
    return document.values
