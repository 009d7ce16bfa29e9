"""Sentences that are put into Spanish or English only when they are shown."""

from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from ccgd.gateway.documents.words import Language, Phrase, Words
from ccgd.verdict import Verdict


@cache
def phrases() -> dict[str, list[str]]:
    """By key, the English and then the Spanish."""
    found: dict[str, list[str]] = {}
    for file in (files(__package__) / "phrases").iterdir():
        found |= yaml.load(file.read_bytes(), yaml.CSafeLoader)
    return found


class Text(Phrase):
    """A phrase with its values. A value whose name ends in `_us` is a time."""

    def __init__(self, key: str, /, **values: Any) -> None:
        self.key, self.values = key, values

    def __repr__(self) -> str:
        return self.say("en")

    def say(self, language: Language) -> str:
        shown = {
            name: Words(language).time(value - value % 1000)
            if name.endswith("_us")
            else worded(value, language)
            for name, value in self.values.items()
        }
        if self.key not in phrases():  # a site's own signal, or a code of a later release
            return self.key.partition("_")[2]
        return phrases()[self.key][language == "es"].format(**shown)


def worded(value: Any, language: Language) -> str:
    """Users' text is left as it is. A list is a run of sentences, and a tuple an enumeration."""
    if isinstance(value, Phrase):
        return value.say(language)
    if isinstance(value, Verdict):
        return value.word(language)
    if isinstance(value, list | tuple):
        parts = (worded(each, language) for each in value if each is not None)
        return (" " if isinstance(value, list) else ", ").join(parts)
    if value is None:
        return "–"
    return value if isinstance(value, str) else Words(language).number(value)


def sentences(*parts: Text | None) -> Text:
    return Text("as_is", text=list(parts))
