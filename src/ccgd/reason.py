"""Why something happened: a code with values, which is worded only when it is shown or stored."""

import math
from collections.abc import Mapping
from typing import ClassVar

from ccgd.frozen import Frozen, snake_case
from ccgd.words import Language, Wording
from ccgd.words.stored import spanish_of


class Reason(Frozen):
    """A subclass is one code, its fields are the values, and `english` is a format over them.

    The code is the class's name in snake case. It is stored, so a released one is never renamed.
    The English is stored too, so it is here. The Spanish is `reason.CODE` in the catalogue.
    """

    english: ClassVar[str]

    @property
    def code(self) -> str:
        return snake_case(type(self).__name__)

    def __str__(self) -> str:
        return self.english.format_map(vars(self))

    def say(self, language: Language) -> str:
        return spanish_of(self.coded(), str(self)) if language == "es" else str(self)

    def coded(self) -> Mapping[str, object]:
        """The code and the values, as JSON can hold them."""
        return {"code": self.code} | {name: _plain(value) for name, value in vars(self).items()}


class Verbatim(Reason):
    """Words that are not ours to translate: the system's, a library's, or an older journal's."""

    text: str
    english = "{text}"


class Told(Reason):
    """An error or a phrase as a reason. Both languages are stored, as phrases may be renamed."""

    text: str
    spanish: str
    english = "{text}"

    @classmethod
    def of(cls, what: Wording) -> "Told":
        return cls(what.say("en"), what.say("es"))


class Recorded(Reason):
    """A reason as it is read back from the journal."""

    text: str
    stored: Mapping[str, object]
    english = "{text}"

    @property
    def code(self) -> str:
        return str(self.stored.get("code"))

    def coded(self) -> Mapping[str, object]:
        return self.stored


def _plain(value: object) -> object:
    if isinstance(value, Reason):
        return value.coded()
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
