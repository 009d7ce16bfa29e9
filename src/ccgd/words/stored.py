"""Spanish for a reason as it is stored: a code with values, beside its English."""

from collections.abc import Mapping
from typing import Any

from ccgd.words.phrase import Worded, filled, phrase_of
from ccgd.words.topics import template


def spanish_of(cause: object, english: str) -> str:
    """An older release stored no `cause`, and a later one may store what this one cannot word."""
    if isinstance(cause, Mapping):
        try:
            return _worded(cause)
        except (LookupError, TypeError, ValueError):
            pass
    return phrase_of(english).say("es")


def _worded(cause: Mapping[str, Any]) -> str:
    text = template(f"reason.{cause['code']}", "es")
    if text is None:
        raise LookupError(cause["code"])
    return filled(text, {name: _value(value) for name, value in cause.items()}, "es")


def _value(stored: Any) -> Any:
    if isinstance(stored, Mapping):
        return Worded("", _worded(stored))
    return tuple(map(_value, stored)) if isinstance(stored, list | tuple) else stored
