"""Why something happened: a code with values, which is worded only when it is shown or stored."""

import math
from collections.abc import Mapping
from typing import ClassVar

from ccgd.frozen import Frozen, snake_case


class Reason(Frozen):
    """A subclass is one code, its fields are the values, and `english` is a format over them.

    The code is the class's name in snake case. It is stored, so a released one is never renamed.
    """

    english: ClassVar[str]

    @property
    def code(self) -> str:
        return snake_case(type(self).__name__)

    def __str__(self) -> str:
        return self.english.format_map(vars(self))

    def coded(self) -> Mapping[str, object]:
        """The code and the values, as JSON can hold them."""
        return {"code": self.code} | {name: _plain(value) for name, value in vars(self).items()}


class Verbatim(Reason):
    """Words that are not ours to translate: the system's, a library's, or an older journal's."""

    text: str
    english = "{text}"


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
