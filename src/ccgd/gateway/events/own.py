"""A site's own signals: changes of state, and the life of an own command.

That life is stored under the kinds of any order, marked `own`. It has classes of its own since it
never stands, and no procedure judges it.
"""

from ccgd.gateway.events.body import OWN, OWN_BODIES, Body, Kind
from ccgd.reason import Reason


class StateChanged(Body):
    """A good reading of a state, a double state or a step that differs from the last on record."""

    signal: str
    value: float
    tag_us: int | None = None
    past: bool = False
    """The plant had kept it while the link was down. It is not the present value."""
    unrecorded: int = 0


class OfOwnOrder(Body):
    order: str
    centre: str
    signal: str
    value: float

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.kind = Kind[f"ORDER_{cls.__name__.removeprefix('Own').upper()}"]
        OWN_BODIES[cls.kind] = cls

    def stored(self) -> dict[str, object]:
        return super().stored() | {OWN: True}


class OwnReceived(OfOwnOrder):
    address: int
    peer: str
    tag_us: int | None = None


class OwnRefused(OfOwnOrder):
    value: float | str | None  # type: ignore[assignment]
    address: int
    peer: str
    reason: Reason
    tag_us: int | None = None
    unrecorded: int = 0


class OwnSent(OfOwnOrder):
    elapsed_ms: float


class OwnConfirmed(OfOwnOrder):
    elapsed_ms: float
    late: bool = False


class OwnFailed(OfOwnOrder):
    """Its one attempt has failed."""

    reason: Reason


class OwnOverdue(OfOwnOrder):
    """Unconfirmed at its deadline, or when the gateway stopped. It is sent no more."""

    reason: Reason
