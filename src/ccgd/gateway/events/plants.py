"""What is seen of plants and centres."""

from enum import StrEnum

from ccgd.gateway.events.body import Body
from ccgd.reason import Reason
from ccgd.signals import Signal


class PlantRewritten(Body):
    """A standing value was written again, or moved on by a step."""

    wrote: Signal
    written: float
    reason: Reason
    unrecorded: int = 0


class PlantEcho(Body):
    echo: Signal
    reading: float
    quality: int
    tag_us: int | None = None
    unrecorded: int = 0


class PlantLink(Body):
    up: bool
    detail: Reason


class PlantVerified(Body):
    """The plant was read, where the record might have been incomplete."""

    known: tuple[Signal, ...]
    """The activations whose state that showed."""
    presumed: tuple[tuple[Signal, float], ...] = ()
    """What was found reduced with no order to explain it, by the plant's signal."""
    agreed: tuple[tuple[str, Signal], ...] = ()
    """The orders of an old record that it was found to hold, by owner and signal."""


class PresumptionEnded(Body):
    """A plant that counted as activated for how it was found does so no longer."""

    found: Signal
    reason: Reason


class Resolution(StrEnum):
    STANDS = "stands"
    """What is in doubt does stand."""
    RELEASE = "release"
    """It does not, and the plant is to be released."""
    LEAVE = "leave"
    """It does not, and the plant is to be left as it is."""


class DoubtResolved(Body):
    by: str
    resolution: Resolution
    orders: tuple[tuple[str, Signal], ...]
    """Those of an old record that it settles, by owner and signal."""


class CutBegan(Body):
    """An activation goes through `p_limit`, and a release is owed."""

    limit_mw: float | None
    """The limit that the plant had before, if it was read."""


class CutEnded(Body):
    pass


class OwnLimit(Body):
    """With no order, the plant's limit is as low as an activation's; or, for None, no longer."""

    limit_mw: float | None
    unset: bool = False
    """It has read 0 ever since the plant was connected, as a register does until it is written."""


class CentreLink(Body):
    centre: str
    up: bool
    detail: Reason
    since_us: int | None = None
    """When it left, if that is recorded only once it has stayed away."""


class PeerTurnedAway(Body):
    """One peer and its reason; or, past the rate limit, how many were left out."""

    centre: str
    peer: str | None = None
    reason: Reason | None = None
    unrecorded: int = 0
