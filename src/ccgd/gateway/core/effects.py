"""Everything that the core can ask for. Effects are carried out in the order given."""

from collections.abc import Mapping

from ccgd.adapters.vocabulary import Form, PointKind, Reading, Refusal
from ccgd.frozen import Frozen
from ccgd.gateway.events import Body
from ccgd.gateway.site.model import Plant, Site
from ccgd.reason import Reason
from ccgd.signals import Signal


class Effect(Frozen):
    pass


# The record


class Record(Effect):
    body: Body
    plant: str | None
    time_us: int
    ticket: int | None = None
    """If given, a `Durable` is owed."""


class Sample(Effect):
    plant: str
    signal: str
    reading: Reading


class KeepDetail(Effect):
    """The plant's samples are evidence of an activation or a test, or have ceased to be."""

    plant: str
    on: bool


class EndHistory(Effect):
    """No plant has this name any longer."""

    plant: str


class LogFault(Effect):
    job: str
    error: Exception


# Centres and people


class Confirm(Effect):
    reply: object


class Refuse(Effect):
    reply: object
    refusal: Refusal


class Terminate(Effect):
    reply: object
    delivered: bool


class Advise(Effect):
    """What the person who asked should know."""

    reply: object
    notes: tuple[Reason, ...]


class DefinePoints(Effect):
    kinds: Mapping[int, PointKind]
    forms: Mapping[int, Form]


class Publish(Effect):
    address: int
    reading: Reading
    spontaneous: bool


# Plants


class Connect(Effect):
    link: int
    site: Site
    plant: Plant


class Disconnect(Effect):
    link: int


class Write(Effect):
    """A `Sent` follows if it leaves, and a `Written` in any case."""

    link: int
    signal: Signal
    value: float
    urgent: bool


class Operate(Effect):
    """An own command. An `OwnSent` follows if it leaves, and an `Operated` in any case."""

    link: int
    name: str
    value: float


class Withdraw(Effect):
    link: int
    signal: str


class Check(Effect):
    link: int


class Poll(Effect):
    link: int


class Hurry(Effect):
    link: int
