"""What an event says, and how that becomes the fields of a row and back."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from enum import Enum, StrEnum, auto
from functools import cache
from itertools import compress
from operator import ne
from types import UnionType
from typing import Any, ClassVar, get_args, get_origin, get_type_hints

from ccgd.frozen import Frozen, snake_case
from ccgd.reason import Reason, Recorded, Verbatim

CAUSE = "cause"
"""The field that holds the code and values of an event's reason, beside its English text."""


class Kind(StrEnum):
    """Each has the `Body` of the same name."""

    ORDER_RECEIVED = auto()
    ORDER_REFUSED = auto()
    ORDER_SENT = auto()
    ORDER_CONFIRMED = auto()
    ORDER_FAILED = auto()
    ORDER_OVERDUE = auto()
    ORDER_REPLACED = auto()
    ORDER_WITHHELD = auto()
    PLANT_REWRITTEN = auto()
    PLANT_ECHO = auto()
    PLANT_LINK = auto()
    STATE_CHANGED = auto()
    PLANT_VERIFIED = auto()
    PRESUMPTION_ENDED = auto()
    DOUBT_RESOLVED = auto()
    CUT_BEGAN = auto()
    CUT_ENDED = auto()
    OWN_LIMIT = auto()
    CENTRE_LINK = auto()
    PEER_TURNED_AWAY = auto()
    ROLE_CLAIMED = auto()
    ROLE_CHANGED = auto()
    ACTIVATION_SHOWN = auto()
    TEST_MODE_BEGAN = auto()
    TEST_MODE_ENDED = auto()
    FIXED_SETPOINT_ENTERED = auto()
    FIXED_SETPOINT_CLOSED = auto()
    PARTICIPATION_ENTERED = auto()
    DECLARATION_ENTERED = auto()
    DECLARATION_WITHDRAWN = auto()
    ALARM_RAISED = auto()
    ALARM_ACKNOWLEDGED = auto()
    ALARM_CLEARED = auto()
    ALARM_SHELVED = auto()
    ALARM_UNSHELVED = auto()
    CLOCK_CHANGED = auto()
    CLOCK_STEPPED = auto()
    GATEWAY_STARTED = auto()
    GATEWAY_STOPPED = auto()
    GATEWAY_FROZEN = auto()
    SITE_LOADED = auto()
    SITE_REFUSED = auto()
    NOTE = auto()
    JOURNAL_GAP = auto()
    JOURNAL_DAMAGED = auto()
    NODE_TOOK_OVER = auto()
    SPLIT_EVENT = auto()
    SPLIT_KEPT = auto()
    ORDER_ADOPTED = auto()


_BODIES: dict[str, type["Body"]] = {}
OWN = "own"
"""The field that marks the events of an own command."""
OWN_BODIES: dict[str, type["Body"]] = {}


class Body(Frozen):
    """Fields whose names end in `_us` are times. A field at its default is not stored."""

    kind: ClassVar[Kind]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        name = snake_case(cls.__name__)
        if name.upper() in Kind.__members__:
            cls.kind, _BODIES[name] = Kind(name), cls

    def stored(self) -> dict[str, object]:
        defaults, reasons = _layout(type(self))  # type: ignore[arg-type]
        values = vars(self)
        found = dict(compress(values.items(), map(ne, values.values(), defaults)))
        for name in reasons:
            if isinstance(reason := found.get(name), Reason):
                found[name], found[CAUSE] = str(reason), reason.coded()
        return found

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> "Body":
        body: Any = cls
        values: dict[str, Any] = {}
        for name, convert in _converters(body).items():
            if name in stored:
                values[name] = None if stored[name] is None else convert(stored[name], stored)
            elif name not in _defaults(body):
                values[name] = None  # Older journals lack it.
        return cls(**values)


class Unknown(Body):
    """Of a kind that a later release added."""


def read_body(kind: str, stored: Mapping[str, Any]) -> Body:
    is_own = OWN in stored and kind in OWN_BODIES
    return (OWN_BODIES if is_own else _BODIES).get(kind, Unknown).read(stored)


_Converter = Callable[[Any, Mapping[str, Any]], Any]


@cache
def _defaults(body: Any) -> dict[str, object]:
    return {each.name: each.default for each in fields(body) if each.default is not MISSING}


@cache
def _layout(body: Any) -> tuple[list[object], list[str]]:
    """Each field's default, and the fields that may hold a reason."""
    hints = get_type_hints(body)
    reasons = [
        each.name
        for each in fields(body)
        for hint in (hints[each.name], *get_args(hints[each.name]))
        if hint is Any or hint is object or (isinstance(hint, type) and issubclass(hint, Reason))
    ]
    return [each.default for each in fields(body)], reasons


@cache
def _converters(body: Any) -> dict[str, _Converter]:
    hints = get_type_hints(body)
    return {each.name: _converter(hints[each.name]) for each in fields(body)}


def _converter(hint: Any) -> _Converter:
    if isinstance(hint, UnionType):
        return _converter(get_args(hint)[0])
    if get_origin(hint) is tuple:
        parts = [_converter(part) for part in get_args(hint) if part is not Ellipsis]
        return lambda values, stored: tuple(
            parts[place % len(parts)](value, stored) for place, value in enumerate(values)
        )
    if hint is Reason:
        return lambda text, stored: (
            Recorded(text, stored[CAUSE]) if CAUSE in stored else Verbatim(text)
        )
    if isinstance(hint, type) and issubclass(hint, Enum):
        members = {member.value: member for member in hint}
        return lambda value, stored: members.get(value, value)
    return lambda value, stored: value
