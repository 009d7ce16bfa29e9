"""What an event says in each language, for those who read the journal or search it."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from ccgd.gateway.events import read_body
from ccgd.reason import Reason
from ccgd.words import Language
from ccgd.words.foreign import known, literals_of
from ccgd.words.stored import spanish_of
from ccgd.words.topics import entries

_TITLED = {
    "kind": "kind",
    "alarm": "alarm",
    "signal": "signal",
    "wrote": "signal",
    "echo": "signal",
}
"""Fields that hold a code, with the topic that words it."""


def worded(kind: str, fields: Mapping[str, Any], language: Language) -> dict[str, Any]:
    """Those of an event's stored fields that are the gateway's sentences. Users' text is not."""
    body = vars(read_body(kind, fields))
    found: dict[str, Any] = {n: v.say(language) for n, v in body.items() if isinstance(v, Reason)}
    if flags := fields.get("flags"):
        causes = fields.get("flag_causes") or [None] * len(flags)
        found["flags"] = list(map(spanish_of, causes, flags)) if language == "es" else flags
    return found


def folded(text: str) -> str:
    """Without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def says(kind: str, fields: Mapping[str, Any], text: str) -> bool:
    """Whether a reader of either language would see `text`, which is folded, in that event."""
    if any(text in title for title in _titles({**fields, "kind": kind})):
        return True
    sentences = worded(kind, fields, "es")
    return any(text in folded(each) for each in (*sentences.pop("flags", ()), *sentences.values()))


def traces(text: str) -> list[str]:
    """Stored text, of which an event that `says` this has some.

    It is that of the rarest word. A word that no phrase has can only be a value, such as a name.
    """
    found = [
        {trace for words, trace in _vocabulary() if word in words}
        for word in re.findall(r"[^\W\d_]+", text)
    ]
    # A site's refusal is stored in Spanish too.
    return [*min(filter(None, found), key=len, default=()), '"spanish"']


def _titles(fields: Mapping[str, Any]) -> Iterator[str]:
    for name, topic in _TITLED.items():
        yield from _folded_entry(topic, str(fields.get(name)).partition(":")[0])
    yield from _folded_entry("console", f"topic.{fields.get('topic')}")


@cache
def _folded_entry(topic: str, name: str) -> list[str]:
    return list(map(folded, entries(topic).get(name, ())))


@cache
def _vocabulary() -> list[tuple[str, str]]:
    """The words of each phrase, with what an event that uses it has in its kind or its fields."""
    pairs = [
        (" ".join(entry), name.removeprefix("topic."))
        for topic in (*set(_TITLED.values()), "console")
        for name, entry in entries(topic).items()
        if topic != "console" or name.startswith("topic.")
    ]
    pairs += [(" ".join(literals_of(k.spanish)), max(k.literals, key=len)) for k in known()]
    pairs += [(" ".join(literals_of(es)), f'"{code}"') for code, (es,) in entries("reason").items()]
    return [(folded(words), trace) for words, trace in pairs]
