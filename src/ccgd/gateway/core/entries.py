"""The entries of `Standing`. Their fields are those of the snapshot."""

from dataclasses import dataclass, field

from ccgd.gateway.events import Gap, Kind
from ccgd.signals import ACTIVATIONS, Signal

SWITCHES = (Signal.SRAP_PREDISPOSITION, *ACTIVATIONS)
UNREADABLE = -1.0
"""In `presumed`, for a limit that cannot be read."""


@dataclass(slots=True)
class StandingOrder:
    order: str
    centre: str
    value: float
    time_us: int
    by: str | None = None
    until_us: int | None = None
    """When test mode expires, or when a fixed setpoint must have been applied."""
    plants: list[str] | None = None
    """A programming unit's plants when the order came, or the members that a group's reaches."""
    progress: dict[str, Kind] = field(default_factory=dict)
    """By plant, the latest event that settled the order, found it overdue or dismissed it."""
    old: bool = False
    """Later orders may be missing from the record, so it is written to no plant until verified."""
    verified: list[str] = field(default_factory=list)
    shares: dict[str, float] | None = None
    """Of a group's limit, by member."""
    inherited: list[str] = field(default_factory=list)
    """The members to which a change of the site brought it, or a lower share of it."""
    tag_us: int | None = None
    since_us: int | None = None
    """When the SRAP activation that it repeats arrived."""
    point: str | None = None
    """The role holder's point that has shown it, since the role last moved."""

    def is_unverified(self, plant: str) -> bool:
        return self.old and plant not in self.verified

    def is_settled(self, plant: str) -> bool:
        return self.progress.get(plant, Kind.ORDER_OVERDUE) is not Kind.ORDER_OVERDUE

    def matters(self, signal: Signal, plants: tuple[str, ...]) -> bool:
        """Whether anything is lost with it. A switch that is off everywhere is as no order."""
        if signal is Signal.TEST_MODE or signal in SWITCHES:
            reached = plants if self.plants is None else self.plants
            return bool(self.value) or not all(map(self.is_settled, reached))
        return True

    def lose_member(self, plant: str) -> None:
        for names in (self.plants or [], self.verified, self.inherited):
            if plant in names:
                names.remove(plant)
        self.progress.pop(plant, None)
        if self.shares:
            self.shares.pop(plant, None)

    def hand_down(self, plant: str, value: float) -> None:
        """A member that is still owed the order itself keeps its deadline."""
        assert self.plants is not None
        is_new = plant not in self.plants
        self.plants += [plant] if is_new else []
        if is_new or self.is_settled(plant):
            self.progress.pop(plant, None)
            self.inherited += [] if plant in self.inherited else [plant]
        if self.shares is not None:
            self.shares[plant] = value


@dataclass(slots=True)
class PlantRecord:
    """What is known of a plant besides its orders."""

    gap: Gap | None = None
    """Until the plant has been read."""
    presumed: dict[Signal, float] = field(default_factory=dict)
    """Activations that count for how the plant was found: by its signal, the value found."""
    presumption_upheld: bool = False
    """A person has said that they do stand."""
    unknown: set[Signal] = field(default_factory=set)
    """Switches whose last order may be missing."""
    cut: bool = False
    """It was reduced through `p_limit`, and has not been released since."""
    limit_before_mw: float | None = None
    own_limit_mw: float | None = None
    limit_unset: bool = False
    states: dict[str, float] = field(default_factory=dict)
    """Of the site's own signals, as last recorded."""
    own_open: dict[str, tuple[str, str, float]] = field(default_factory=dict)
    """Own commands with no outcome yet, by id: centre, signal and value. They are never resumed."""

    def lose_track(self, gap: Gap) -> None:
        self.gap = worse(self.gap, gap)
        if gap.lost_orders:
            self.unknown = set(SWITCHES)


@dataclass(slots=True)
class SetAside:
    """Orders that a site could not take, kept for the day that one can."""

    name: str
    device: str
    base_address: int
    orders: dict[Signal, StandingOrder] = field(default_factory=dict)
    plant: PlantRecord | None = None


@dataclass(slots=True)
class FixedSetpoint:
    by: str
    mode: int
    setpoint: float
    effective_us: int
    deadline_us: int


def worse(gap: Gap | None, other: Gap) -> Gap:
    return gap if gap and gap.rank > other.rank else other
