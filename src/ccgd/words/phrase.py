"""A phrase of the catalogue, and how its values are put into it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from string import Formatter
from typing import Any, Protocol

from ccgd.words import formats
from ccgd.words.languages import Language
from ccgd.words.languages import language as process_language
from ccgd.words.topics import template

_SEPARATORS = {"commas": ", ", "semicolons": "; ", "lines": "\n", "spaces": " ", "run": ""}
_CONJUNCTIONS = {"and": ("y", "e", r"h?[ií](?![aeou])"), "or": ("o", "u", r"h?[oó]|8")}
"""In Spanish, with the form that each takes before its own sound."""


class Wording(Protocol):
    """A phrase, a reason, a verdict or an error. `str` of one is its English."""

    def say(self, language: Language) -> str: ...


class Phrase:
    """A key of the catalogue, with the values that go in it."""

    __slots__ = ("key", "values")

    def __init__(self, key: str, /, **values: Any) -> None:
        self.key, self.values = key, values

    def __str__(self) -> str:
        return self.say("en")

    def __repr__(self) -> str:
        return self.say("en")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def say(self, language: Language) -> str:
        text = template(self.key, language)
        if text is None:
            return self._unworded()
        return filled(text, self.values, language)

    def in_both(self) -> dict[str, str]:
        return in_both(self)

    def _unworded(self) -> str:
        """A site's own signal, a code of a later release, or a catalogue that cannot be read."""
        if "." not in self.key:
            return self.key.partition("_")[2]
        values = ", ".join(map(str, self.values.values()))
        return self.key.rpartition(".")[2] + (f" ({values})" if values else "")


@dataclass(frozen=True)
class Worded:
    """What was worded elsewhere, as by the gateway at the other end of the control socket."""

    en: str
    es: str

    def __str__(self) -> str:
        return self.en

    def say(self, language: Language) -> str:
        return self.es if language == "es" else self.en


def say(what: Wording | str, /, **values: Any) -> str:
    """In the language of this process. A string is a key of the catalogue."""
    wording = what if hasattr(what, "say") else Phrase(what, **values)  # A verdict is a string too.
    return wording.say(process_language())


def in_both(what: Wording) -> dict[str, str]:
    return {"es": what.say("es"), "en": what.say("en")}


def joined(parts: Iterable[object], by: str = "commas") -> Phrase:
    """`by` is `commas`, `semicolons`, `lines`, `spaces`, `run` (nothing between), `and` or `or`."""
    return Phrase(f"common.{by}", parts=tuple(parts))


def phrase_of(what: BaseException | str) -> Phrase:
    """An error's own phrase; or a library's English, which is translated where it is known."""
    return Phrase("common.foreign", what=what)


def sentences(*parts: Wording | None) -> Phrase:
    return joined(parts, "spaces")


def filled(text: str, values: Mapping[str, Any], language: Language) -> str:
    said = []
    for literal, name, spec, conversion in Formatter().parse(text):
        said.append(literal)
        if name is None:
            continue
        value = values[name]
        if conversion:
            said.append(repr(value) if conversion == "r" else str(value))
        elif name.endswith("_us") and value is not None:
            said.append(formats.time(value - value % 1000, language, zoned=True))
        else:
            said.append(shown(value, language, spec or ""))
    return "".join(said)


def shown(value: Any, language: Language, spec: str = "") -> str:
    """Users' text is left as it is. A list is a run of sentences, and a tuple an enumeration."""
    if value is None:
        return "–"
    if hasattr(value, "say"):
        text: str = value.say(language)
        return text.partition(" (")[0] if spec == "unitless" else text
    if isinstance(value, list | tuple):
        return _listed(value, language, spec)
    if isinstance(value, BaseException):
        return _of_exception(value, language)
    if spec.startswith("@"):
        return template(f"{spec[1:]}.{value}", language) or str(value)
    if spec == "iso":
        return formats.iso_time(str(value), language)
    if spec == "more":
        return Phrase("common.more", count=value).say(language) if value else ""
    if spec == "decimal":  # a number that is written already
        return str(value).replace(".", ",") if language == "es" else str(value)
    if spec == "foreign":
        return _translated(str(value), language)
    if isinstance(value, bool):
        return Phrase("common.yes" if value else "common.no").say(language)
    if isinstance(value, float | Decimal) or (isinstance(value, int) and spec):
        return formats.number(value, language, spec or ",")
    return str(value)


def _listed(values: list[Any] | tuple[Any, ...], language: Language, spec: str) -> str:
    by = spec if spec in _SEPARATORS or spec in _CONJUNCTIONS else ""
    parts = [shown(each, language, "" if by else spec) for each in values if each is not None]
    if by not in _CONJUNCTIONS or len(parts) < 2:
        return _SEPARATORS.get(by, " " if isinstance(values, list) else ", ").join(parts)
    if language == "en":
        return f" {by} ".join(parts)
    usual, before_its_sound, sound = _CONJUNCTIONS[by]
    word = before_its_sound if re.match(sound, parts[-1], re.IGNORECASE) else usual
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}"


def _translated(text: str, language: Language) -> str:
    from ccgd.words.foreign import translated  # which fills in its values as a phrase does

    return translated(text, language)


def _of_exception(error: BaseException, language: Language) -> str:
    if len(error.args) == 1 and hasattr(error.args[0], "say"):
        return shown(error.args[0], language)
    return _translated(str(error), language)
