"""The life of an order, and who may give one."""

from dataclasses import KW_ONLY

from ccgd.gateway.events.body import Body
from ccgd.reason import Reason
from ccgd.signals import Signal

LOCAL = "local"
"""The centre of an order that was given at the gateway."""


class OfOrder(Body):
    order: str
    centre: str
    signal: Signal
    value: float


class OrderReceived(OfOrder):
    """Timed at its arrival. The event's `plant` is the plant, group, unit or PPS addressed."""

    address: int | None = None
    peer: str | None = None
    tag_us: int | None = None
    flags: tuple[str, ...] = ()
    """What was amiss with an order that was obeyed all the same."""
    flag_causes: tuple[object, ...] = ()
    """The code and values of each flag."""
    plants: tuple[str, ...] | None = None
    """A group's, or a programming unit's."""
    by: str | None = None
    until_us: int | None = None
    """When test mode expires, or when a fixed setpoint must have been applied."""
    shares: tuple[float, ...] | None = None
    """Of a group's limit: the MW of each of `plants`."""
    point: str | None = None
    """The centre's point that showed it, where orders are points."""


class OrderRefused(Body):
    """The order as far as it is known."""

    order: str
    centre: str
    signal: Signal | None
    value: float | str | None
    """Text where it is not finite."""
    address: int | None
    peer: str
    reason: Reason
    tag_us: int | None = None
    tag_invalid: bool = False
    unrecorded: int = 0
    """How many like it were left out since the last, past the rate limit."""


class Progress(OfOrder):
    """Of an order at one plant."""

    _: KW_ONLY
    via: str | None = None
    """The group, programming unit or PPS that the order came through."""


class OrderSent(Progress):
    """Timed as its bytes left."""

    wrote: Signal
    written: float
    elapsed_ms: float


class OrderConfirmed(Progress):
    elapsed_ms: float
    late: bool = False
    held: bool = False
    """Nothing had to be written: the gateway itself keeps the value."""


class OrderFailed(Progress):
    """One attempt failed. The order stands."""

    reason: Reason


class OrderOverdue(Progress):
    """Unconfirmed at its deadline. The order stands."""

    reason: Reason


class OrderReplaced(Progress):
    """It was unconfirmed when a later order came, or when it ceased to stand."""

    successor: str | None


class OrderWithheld(Progress):
    """Not passed on, because of test mode."""


class RoleClaimed(Body):
    centre: str
    claim: bool
    following: str
    """The centre obeyed afterwards."""
    tag_us: int | None = None


class RoleChanged(Body):
    following: str
    position: int
    """From 1."""
    lapsed: str | None = None
    """A centre that lost its claim for having no connection."""


class ActivationShown(Body):
    """The role holder's point shows on for an activation that stands, and so may release it."""

    centre: str
    signal: Signal
    point: str


class TestModeBegan(Body):
    by: str | None
    until_us: int | None
    withheld: bool
    """Whether the gateway keeps any activation from the plant."""


class TestModeEnded(Body):
    by: str | None
    reason: Reason


class FixedSetpointEntered(Body):
    by: str
    mode: int
    setpoint: float
    notified_us: int
    effective_us: int
    deadline_us: int


class FixedSetpointClosed(Body):
    by: str
    reason: Reason
