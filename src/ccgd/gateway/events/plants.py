"""What is seen of plants and centres."""

from ccgd.gateway.events.body import Body
from ccgd.reason import Reason
from ccgd.signals import Signal


class PlantRewritten(Body):
    """A standing value was written again, or moved on by a step."""

    wrote: Signal
    written: float
    reason: Reason


class PlantEcho(Body):
    echo: Signal
    reading: float
    quality: int
    tag_us: int | None = None


class PlantLink(Body):
    up: bool
    detail: Reason


class CentreLink(Body):
    centre: str
    up: bool
    detail: Reason


class PeerTurnedAway(Body):
    """One peer and its reason; or, past the rate limit, how many were left out."""

    centre: str
    peer: str | None = None
    reason: Reason | None = None
    unrecorded: int = 0
