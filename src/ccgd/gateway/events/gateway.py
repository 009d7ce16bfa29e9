"""The gateway's own life: starts, sites, alarms, its clock and its journal."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from ccgd.gateway.events.body import Body
from ccgd.reason import Reason
from ccgd.signals import Signal


class AlarmRaised(Body):
    alarm: str
    code: str
    message: Reason


class AlarmAcknowledged(Body):
    alarm: str
    by: str


class AlarmCleared(Body):
    alarm: str
    unacknowledged: bool = False
    """It no longer stands, and stays in view until it is acknowledged."""


class AlarmShelved(Body):
    alarm: str
    code: str
    by: str
    until_us: int
    reason: str = ""


class AlarmUnshelved(Body):
    alarm: str
    by: str | None
    """None if its time ran out, or its subject left the site."""


class ClockChanged(Body):
    source: str
    locked: bool
    detail: Reason
    gps_server: str | None = None
    """Where the source is gps only on the site's word: the NTP server that it declares."""


class ClockStepped(Body):
    step_ms: float


class Gap(StrEnum):
    """Why the record may lack something, from the least to the most."""

    NEW = "new"
    """The plant is new to a record that is otherwise whole."""
    RETURNED = "returned"
    """The plant was out of the site for a time."""
    UNCLEAN_STOP = "unclean_stop"
    UNWRITTEN = "unwritten"
    """The last run ended while its journal could not be written."""
    RESTORED = "restored"
    EMPTY = "empty"
    DAMAGED = "damaged"

    @property
    def rank(self) -> int:
        return list(Gap).index(self)

    @property
    def lost_orders(self) -> bool:
        """Whether orders are likely to be missing, and not just possibly."""
        return self.rank > Gap.UNCLEAN_STOP.rank


class GatewayStarted(Body):
    version: str
    restored: int
    """How many orders stand."""
    clean: bool
    """Whether the last run ended in good order."""
    gap: Gap | None = None
    folder: str | None = None
    """Tells this data folder from any copy of it."""


class GatewayStopped(Body):
    pass


class GatewayFrozen(Body):
    """The process stood still until this event, so orders may have waited unread since then."""

    from_us: int
    duration_ms: float


class SiteLoaded(Body):
    sha256: str
    by: str | None
    dropped: tuple[tuple[str, Signal], ...]
    """The orders that no longer stand, by owner (under its former name) and signal."""
    site: object = None
    """The settings, if they changed."""
    renamed: tuple[tuple[str, str], ...] = ()
    """Plants, programming units and PPSs, each from and to. What stands goes along."""
    returned: tuple[tuple[str, Signal, float], ...] = ()
    """Orders that had been dropped and stand again, by owner, signal and value."""
    added: tuple[str, ...] = ()
    """Plants of which there was no record."""
    moved: tuple[str, ...] = ()
    """Plants that are now reached at another device."""
    removed: tuple[str, ...] = ()
    """Plants, programming units and PPSs, under their former names."""
    set_aside: tuple[tuple[str, str, int], ...] = ()
    """Whose dropped orders are kept for its return: its name, device and base address."""
    taken_back: tuple[tuple[str, str], ...] = ()
    """Which of those entries returned, and to whom."""
    left_unit: tuple[tuple[str, str], ...] = ()
    """Each programming unit and plant that parted, under their former names."""
    reassigned: tuple[str, ...] = ()
    """Plants that took addresses at which the centres had predisposed another."""
    centres: tuple[tuple[str, str], ...] | None = None
    """If any was renamed or removed: each centre that stays, from and to."""
    left_group: tuple[tuple[str, Signal, str], ...] = ()
    """Each group's order and a plant that it no longer reaches, under their former names."""
    inherited: tuple[tuple[str, Signal, str, float], ...] = ()
    """Each group's order, a member that is new to it or has a lower share, and what it is owed."""
    unsure_groups: tuple[str, ...] = ()
    """Groups that the centres may have predisposed, with nothing on record."""


class SiteRefused(Body):
    reason: Reason
    by: str | None


class Note(Body):
    """Something that a person did: a login, a phone call, a step of a test."""

    topic: str
    by: str
    details: Mapping[str, Any]
    """The topic's own fields."""

    def stored(self) -> dict[str, object]:
        return {**self.details, "topic": self.topic, "by": self.by}

    @classmethod
    def read(cls, stored: Mapping[str, Any]) -> "Note":
        return cls(stored.get("topic", ""), stored.get("by", ""), stored)


class JournalGap(Body):
    """Events that could not be kept."""

    lost: int
    from_us: int
    to_us: int


class JournalDamaged(Body):
    """The first event of a journal that replaces a damaged one."""

    kept_as: str
    reason: Reason
