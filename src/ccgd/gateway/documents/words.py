"""The keys of a check's rows and their coded values, as phrases."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from ccgd.gateway.compliance.notes import Note
from ccgd.words import Phrase, joined
from ccgd.words.topics import entries


def label(key: str, /, **values: Any) -> Phrase:
    return Phrase(f"label.{key}", **values)


def unitless(key: str) -> Phrase:
    return Phrase("common.without_unit", label=label(key))


@cache
def is_coded(key: str) -> bool:
    return any(name.startswith(f"{key}.") for name in entries("code"))


def coded(key: str, value: str | Sequence[str]) -> Phrase:
    """What a code, or each of a list of them, means under that key."""
    codes = [value] if isinstance(value, str) else value
    return joined(Phrase(f"code.{key}.{code}") for code in codes)


def note_of(note: Note) -> Phrase:
    values = {name: tuple(v) if isinstance(v, list) else v for name, v in note.values.items()}
    return Phrase(f"code.note.{note.code}", **values)
