"""What is known of one plant's own signals. `own_readings` and `own_commands` change it."""

import math
from collections import deque
from dataclasses import dataclass, field

from ccgd.adapters.vocabulary import PointKind, Reading
from ccgd.gateway.core.messages import Now
from ccgd.gateway.core.rate_limit import RateLimit
from ccgd.gateway.core.timers import Timer
from ccgd.gateway.site.own_signals import OwnSignal

CHANGES_IN_A_BURST = 30


@dataclass(slots=True)
class OwnPoint:
    signal: OwnSignal
    kind: PointKind
    reading: Reading | None = None
    """For a command, its echo."""
    reported: float = 0.0
    """As the centres were last told of it."""
    bounds: tuple[float, float] = (-math.inf, math.inf)
    deadband: float = 0.0
    state: Reading | None = None
    """The last good reading, whether it is on record or not."""
    changes: RateLimit = field(default_factory=lambda: RateLimit(CHANGES_IN_A_BURST))
    owed: int = 0
    """Changes since the last one on record."""
    latest: "OwnOrder | None" = None


@dataclass(slots=True, eq=False)
class OwnOrder:
    id: str
    centre: str
    name: str
    value: float
    arrived: Now
    reply: object
    durable: bool = False
    handed: bool = False
    """The link has it. That happens once."""
    sent: bool = False
    delivered: bool | None = None
    """None until the centre has been told of its end."""


@dataclass(slots=True)
class Own:
    points: dict[str, OwnPoint] = field(default_factory=dict)
    orders: deque[OwnOrder] = field(default_factory=deque)
    """They go one at a time, as they came."""
    order_timer: Timer | None = None
    record_timer: Timer | None = None
    """For the changes that the rate limit has kept off the record."""
