"""The keys of a check's rows and their coded values, as phrases."""

from collections.abc import Sequence
from typing import Any

from ccgd.gateway.compliance.notes import Note
from ccgd.verdict import Verdict
from ccgd.words import Language, Phrase, formats, joined, phrase_of
from ccgd.words.phrase import shown
from ccgd.words.topics import entries


def label(key: str, /, **values: Any) -> Phrase:
    return Phrase(f"label.{key}", **values)


def unitless(key: str) -> Phrase:
    return Phrase("common.without_unit", label=label(key))


def is_coded(key: str) -> bool:
    return any(name.startswith(f"{key}.") for name in entries("code"))


def coded(key: str, value: str | Sequence[str]) -> Phrase:
    """What a code, or each of a list of them, means under that key."""
    codes = [value] if isinstance(value, str) else value
    return joined(Phrase(f"code.{key}.{code}") for code in codes)


def note_of(note: Note) -> Phrase:
    values = {name: tuple(v) if isinstance(v, list) else v for name, v in note.values.items()}
    return Phrase(f"code.note.{note.code}", **values)


def value_text(key: str, value: Any, language: Language) -> str:
    """A row's value as a reader sees it. Users' text is left alone."""
    if value is None or value == []:
        return shown(None, language)
    if key == "verdict":
        return Verdict(value).say(language)
    if key == "reason":
        return phrase_of(value).say(language)
    if key.endswith("_us"):
        return formats.time(value, language)
    if isinstance(value, str | list) and is_coded(key):
        return coded(key, value).say(language)
    if isinstance(value, list):
        return shown(tuple(value), language)
    return formats.number(value, language) if type(value) is int else shown(value, language)
