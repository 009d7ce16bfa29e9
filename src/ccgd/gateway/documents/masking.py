"""Takes other plants' names and addresses out of a whole document."""

from collections.abc import Callable
from copy import copy
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ccgd.gateway.documents.model import Column, Document, Moment, Table
from ccgd.reason import Reason
from ccgd.words import Phrase, Worded
from ccgd.words.phrase import shown


def masked(document: Document, hide: Callable[[str], str]) -> Document:
    """Every string goes through `hide`, however deep it lies. The catalogues' own words do not."""

    def within(value: Any) -> Any:
        if type(value) is str:
            return hide(value)
        if isinstance(value, Reason | Exception):
            return Worded(hide(shown(value, "en")), hide(shown(value, "es")))
        if isinstance(value, Moment | Column):
            return value
        if isinstance(value, Phrase):
            phrase = copy(value)
            phrase.values = {name: within(each) for name, each in value.values.items()}
            return phrase if value.values else value
        if isinstance(value, list | tuple):
            build = getattr(value, "_make", type(value))
            return build(map(within, value))
        if is_dataclass(value) and not isinstance(value, type):
            own = ("name", "site") if isinstance(value, Table | Document) else ()
            names = (each.name for each in fields(value) if each.name not in (*own, "unit"))
            return replace(value, **{name: within(getattr(value, name)) for name in names})
        return value

    result: Document = within(document)
    return result
