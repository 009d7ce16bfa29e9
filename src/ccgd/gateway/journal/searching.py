"""Finds text in events: as it is stored, and as a reader of either language sees it.

Case and accents are ignored. Wording every event would be slow, so SQL first rules most out.
"""

import re
import sqlite3
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

import orjson

from ccgd.gateway.journal.wording import worded
from ccgd.to_json import to_json
from ccgd.words.foreign import known, literals_of
from ccgd.words.topics import entries

_ACCENTED = ("aáà", "eéè", "iíï", "oóò", "uúü", "nñ", "cç")
# LIKE is the faster, but knows the case of ASCII letters only. GLOB has the last word.
_AS_STORED = (
    "(kind LIKE :rough OR plant LIKE :rough OR fields LIKE :rough)"
    " AND (kind GLOB :text OR plant GLOB :text OR fields GLOB :json_text)"
)
_MAY_HAVE_SENTENCES = (
    "CASE WHEN kind IN ('order_sent', 'order_confirmed') THEN 0"
    " WHEN kind = 'order_received' THEN instr(fields, '\"flags\":[\"') ELSE 1 END"
)
"""Those three are most of a journal."""
_MOST_TRACES = 200
"""SQLite limits the depth of a condition, and so many would rule nothing out."""
_CODED = {"signal": "signal", "wrote": "signal", "echo": "signal", "alarm": "alarm"}
"""Fields that hold a code, with the topic that has its title."""


def add_functions(db: sqlite3.Connection) -> None:
    db.create_function("says", 3, _says)


def text_condition(text: str) -> tuple[str, dict[str, str]]:
    """With its parameters, for a connection that has had `add_functions`."""
    sought = _folded(text)
    values = {
        "folded": sought,
        "text": _glob(text),
        "rough": f"%{''.join(map(_roughly, text))}%",
        "json_text": _glob(to_json(text).decode()[1:-1]),
    }

    def any_of(test: str, wanted: Iterable[str]) -> str:
        named = {f"sought{n}": each for n, each in enumerate(wanted, len(values))}
        values.update(named)
        return " OR ".join(test.format(f":{name}") for name in named) or "0"

    ways = (
        _AS_STORED,
        any_of("kind = {}", _titled("kind", sought)),
        any_of("instr(fields, {})", _coded_fields(sought)),
        f"{_MAY_HAVE_SENTENCES} AND ({any_of('fields LIKE {}', _traces(sought))})"
        " AND says(kind, fields, :folded)",
    )
    return f"({' OR '.join(f'({way})' for way in ways)})", values


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _titled(topic: str, sought: str) -> list[str]:
    found = entries(topic).items()
    return [name for name, titles in found if any(sought in _folded(each) for each in titles)]


def _coded_fields(sought: str) -> Iterator[str]:
    """As they are stored, for each code whose title has the text."""
    for field, topic in _CODED.items():
        ends = '":' if field == "alarm" else '"'  # An alarm's name may go on with its subject.
        yield from (f'"{field}":"{code}{end}' for code in _titled(topic, sought) for end in ends)
    notes = (name for name in _titled("console", sought) if name.startswith("topic."))
    yield from (f'"topic":"{name.removeprefix("topic.")}"' for name in notes)


def _says(kind: str, fields: str, sought: str) -> bool:
    try:
        sentences = worded(kind, orjson.loads(fields), "es")
    except (ValueError, TypeError, AttributeError, LookupError):
        return False  # An edited event is for `verify` to name.
    return any(
        sought in _folded(each) for each in (*sentences.pop("flags", ()), *sentences.values())
    )


def _traces(sought: str) -> list[str]:
    """Patterns, one of which fits any event whose Spanish has the rarest word of the text.

    A word that no phrase has can only be a value, such as a name.
    """
    found = [
        {trace for words, trace in _vocabulary() if word in words}
        for word in re.findall(r"[^\W\d_]+", sought)
    ]
    # A site's refusal is stored in Spanish too.
    traces = [*min(filter(None, found), key=len, default=()), '"spanish"']
    return [f"%{each}%" for each in traces] if len(traces) <= _MOST_TRACES else ["%"]


@cache
def _vocabulary() -> list[tuple[str, str]]:
    """The Spanish words of each sentence, with what an event that has it stores."""
    pairs = [(each.spanish, max(each.literals, key=len)) for each in known()]
    pairs += [(spanish, f'"{code}"') for code, (spanish,) in entries("reason").items()]
    words = [(" ".join(literals_of(spanish)), trace) for spanish, trace in pairs]
    words += [(titles[-1], signal) for signal, titles in entries("signal").items()]
    return [(_folded(spanish), trace) for spanish, trace in words]


def _alike(letter: str) -> str:
    return next((letters for letters in _ACCENTED if letter.lower() in letters), letter.lower())


def _roughly(letter: str) -> str:
    if len(_alike(letter)) > 1:
        return "_"
    return letter if re.match("[A-Za-z0-9_ .:-]", letter) else "%"


def _glob(text: str) -> str:
    """A pattern that matches Ñ with ñ, and í with i."""

    def either_case(letter: str) -> str:
        alike = {letter, *_alike(letter)}
        cases = {case for each in alike for case in (each, each.upper()) if len(case) == 1}
        return f"[{''.join(cases)}]" if len(cases) > 1 or letter in "*?[" else letter

    return f"*{''.join(map(either_case, text))}*"
