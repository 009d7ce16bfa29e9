"""The control socket's side of standings and declarations: what is asked, and what is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ccgd.errors import InputError
from ccgd.gateway.core import registering
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.events import Declared, Participation
from ccgd.gateway.services.declarations import Declaration, entries_of
from ccgd.gateway.services.participation import joint_units
from ccgd.words import Phrase, in_both

_YEAR_2200_US = 7_258_118_400_000_000
_MOST_NAMED = 20
_MOST_PERIODS = 400
"""An entry is recorded in one turn of the event loop."""

Time = Annotated[int, Field(gt=0, lt=_YEAR_2200_US)]
Asked = TypeVar("Asked", bound=BaseModel)


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", str_strip_whitespace=True)

    reference: str = Field("", max_length=300)


class AskStanding(_Request):
    state: Participation
    since_us: Time | None = None
    until_us: Time | None = None


class _Period(BaseModel):
    model_config = ConfigDict(extra="forbid")

    start_us: Time
    end_us: Time
    quantity: float | None = None
    direction: str | None = None
    price: float | None = None
    fixed_eur: float = 0


class AskDeclaration(_Request):
    what: Declared
    periods: list[_Period] = Field(min_length=1, max_length=_MOST_PERIODS)
    dry_run: bool = False

    def plain_periods(self) -> tuple[registering.Period, ...]:
        return tuple(
            registering.Period(
                p.start_us, p.end_us, p.quantity, p.direction or "", p.price, p.fixed_eur
            )
            for p in self.periods
        )


class AskWithdrawal(_Request):
    number: int


def checked(request: type[Asked], arguments: dict[str, Any]) -> Asked:
    try:
        return request.model_validate(arguments)
    except ValidationError as failure:
        error = failure.errors()[0]
        field = ".".join(map(str, error["loc"]))
        raise InputError(Phrase("declarations.bad_field", field=field, why=error["msg"])) from None


def answer(notes: Sequence[Phrase], **result: object) -> dict[str, object]:
    return {**result, "notes": [in_both(note) for note in notes]}


def shown(core: OrderCore, now_us: int) -> dict[str, Any]:
    """For the status, of those that are in the site."""
    register, owners = core.standing.register, core.fleet.owners
    units = joint_units(core.context.site) if register.breaches else {}
    return {
        "standings": [
            each.shown(name) for name, each in register.participants.items() if name in owners
        ],
        "proposed_standings": [
            {"name": name, "breach_us": time_us, "with": _others(units, name)}
            for name, time_us in register.breaches.items()
            if name in owners
        ],
        "declarations": [
            {"name": name, **asdict(each)}
            for name, declared in register.declarations.items()
            if name in owners
            for each in _not_over(declared, now_us)
        ],
    }


def _others(units: Mapping[str, tuple[str, ...]], name: str) -> list[str]:
    """A whole unit may be in breach at once, and each need not list a thousand others."""
    return [each for each in units.get(name, ())[: _MOST_NAMED + 1] if each != name]


def _not_over(declared: Sequence[Declaration], now_us: int) -> list[Declaration]:
    numbers = {each.number for each in declared if each.end_us > now_us}
    return entries_of(each for each in declared if each.number in numbers)
