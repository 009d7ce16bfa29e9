"""A mistake in a site, and pydantic's findings in plain words."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ccgd.adapters.settings import Secret
from ccgd.gateway.site.shape import Shape
from ccgd.words import Phrase, Wording, phrase_of

Place = tuple[str | int, ...]
"""The keys and list positions that lead to a value. A list's item may also go by its text."""

_LONGEST_QUOTE = 60
_MOST_LISTED = 16
_MOST_LOOKED_UP = 20
_WANTED = {
    **{kind: kind for kind in ("int", "float", "finite", "bool", "string", "path", "ip")},
    "date": "date",
    "datetime": "datetime",
    "tuple": "list",
    "list": "list",
    "dict": "dict",
    "model": "dict",
}
_LIMITS = (
    *("greater_than", "greater_than_equal", "less_than", "less_than_equal"),
    *("string_too_short", "string_too_long", "too_short", "too_long"),
)


class Mistake(NamedTuple):
    place: Place
    cause: Wording
    other: Place | None = None
    """What it clashes with."""
    given: tuple[Place, ...] = ()
    """What else it was judged from. It is not reported while one of these is itself wrong."""
    line: int | None = None
    """Where the place alone would not find it, as for a duplicate key."""


def quote(value: object) -> str:
    """A user's text, short and safe for a terminal. A URL may hold a secret, so it is cut."""
    text = re.sub("(?s)://.+", "://…", str(value))
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def nearest(word: str, known: Collection[str]) -> str | None:
    """What a misspelt word was meant to be."""
    folded = {each.casefold(): each for each in known}
    word = word.casefold().strip()
    longer = [each for each in folded if each.startswith(word + "_")]
    found = longer if len(longer) == 1 else get_close_matches(word, folded, 1, 0.7)
    return folded[found[0]] if found else None


def unknown(what: str, word: str, known: Collection[str]) -> Phrase:
    cause = Phrase("site.unknown", what=what, word=quote(word))
    if meant := nearest(word, known):
        return Phrase("site.did_you_mean", cause=cause, meant=quote(meant))
    return (
        Phrase("site.choose_from", cause=cause, known=tuple(known))
        if 0 < len(known) <= _MOST_LISTED
        else cause
    )


class Speller:
    """`unknown` against a long list. Only the first few are looked up, as each reads it all."""

    def __init__(self, what: str, known: Collection[str]) -> None:
        self._what = what
        self._known = known
        self._causes: dict[str, Phrase] = {}

    def unknown(self, word: str) -> Phrase:
        if word not in self._causes:
            known = self._known if len(self._causes) < _MOST_LOOKED_UP else ()
            self._causes[word] = unknown(self._what, word, known)
        return self._causes[word]


def place_of(document: Any, error: ErrorDetails) -> Place:
    """An error's location as far as the document has it, without the labels of unions."""
    place = []
    for step in error["loc"]:
        in_list = isinstance(document, list) and isinstance(step, int) and step < len(document)
        if in_list or (isinstance(document, dict) and step in document):
            document = document[step]
            place.append(step)
    return tuple(place)


def explain(failure: ValidationError, document: Any, shape: Shape) -> Iterator[Mistake]:
    errors = [(place_of(document, error), error) for error in failure.errors(include_url=False)]
    above_an_error = {place[:depth] for place, _ in errors for depth in range(len(place))}
    told = set()
    for place, error in errors:
        if error["type"] == "missing":
            place = (*place, error["loc"][-1])
        elif place in above_an_error and error["type"] != "value_error":
            continue  # Such as a list that is too short only because its items were refused.
        if place not in told:
            told.add(place)
            yield Mistake(place, _cause(error, place, shape))


def _cause(error: ErrorDetails, place: Place, root: Shape) -> Phrase:
    kind, value, shape = error["type"], error["input"], root.at(place)
    if kind == "missing":
        return (
            Phrase("site.too_few_items") if isinstance(place[-1], int) else Phrase("site.missing")
        )
    if kind == "extra_forbidden":
        return Phrase("site.foreign_key")
    if kind == "value_error":
        return phrase_of(error["ctx"]["error"])
    if shape.takes(Secret):
        return Phrase("site.secret_in_site")
    is_plain = not isinstance(value, dict | list) and value is not None
    if kind == "literal_error" and is_plain:
        choices = re.findall(r"[^\s,']+", error["ctx"]["expected"].replace(" or ", ", "))
        return unknown("service" if "services" in place else "value", str(value), choices)
    if kind in _LIMITS:
        limits = {key: f"{limit:.10g}" for key, limit in _numbers(error).items()}
        cause = Phrase(f"site.limit.{kind}", **limits)
    elif kind.endswith(("_type", "_parsing", "_from_float", "_number", "_network")):
        wanted = _WANTED.get(kind.partition("_")[0])
        cause = Phrase(f"site.wanted.{wanted}") if wanted else phrase_of(error["msg"])
    else:
        cause = phrase_of(re.sub("(Input|String) should", "must", error["msg"]))
    # Text where keys belong may be a URL with a password in it, and a hash is nobody's business.
    is_private = shape.models or any("password" in str(step) for step in place)
    if not is_plain or is_private or value == "":
        return cause
    return Phrase(
        "site.not_value", cause=cause, value=quote(value) if isinstance(value, str) else str(value)
    )


def _numbers(error: ErrorDetails) -> dict[str, float]:
    return {key: each for key, each in error["ctx"].items() if isinstance(each, int | float)}
