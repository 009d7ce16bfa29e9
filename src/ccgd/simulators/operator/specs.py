"""What the simulated operator is told, and what it tells."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import USUAL_FORM, Form, PointKind


class IccpSpec(NamedTuple):
    """The link as the gateway has it."""

    link: IccpCentre
    table: list[Entry]


class CentreSpec(NamedTuple):
    name: str
    host: str
    port: int
    time_zone: str = "UTC"
    needs_select: bool = False
    iccp: IccpSpec | None = None
    """Without it, the centre speaks IEC 104."""


class PointSpec(NamedTuple):
    address: int
    kind: PointKind
    form: Form = USUAL_FORM


@dataclass(frozen=True)
class OperatorSpec:
    centres: tuple[CentreSpec, ...]
    common_address: int
    points: Mapping[tuple[str | None, str], PointSpec]
    """By target and signal. The station's own, such as the role's, have None for a target."""
    deadline_s: float
    """How long the gateway may take to end an order."""


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    """Confirmed, and not yet terminated."""
    DELIVERED = "delivered"
    REFUSED = "refused"
    UNDELIVERED = "undelivered"
    """Accepted, then terminated negatively."""
    UNECHOED = "unechoed"
    """Over ICCP only an echo tells of an order's end, and a point is never seen to be refused."""
    UNANSWERED = "unanswered"
    """The link was down or broke, or no answer came in time."""


@dataclass
class Order:
    centre: str
    target: str | None
    signal: str
    value: float
    sent_us: int
    outcome: Outcome = Outcome.UNANSWERED
    accepted_us: int | None = None
    ended_us: int | None = None
