"""The gateway's own life: starts, sites, alarms, its clock and its journal."""

from collections.abc import Mapping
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


class ClockChanged(Body):
    source: str
    locked: bool
    detail: Reason
    gps_server: str | None = None
    """Where the source is gps only on the site's word: the NTP server that it declares."""


class ClockStepped(Body):
    step_ms: float


class GatewayStarted(Body):
    version: str
    restored: int
    """How many orders stand."""
    clean: bool
    """Whether the last run ended in good order."""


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
        return cls(stored["topic"], stored["by"], stored)


class JournalGap(Body):
    """Events that could not be kept."""

    lost: int
    from_us: int
    to_us: int


class JournalDamaged(Body):
    """The first event of a journal that replaces a damaged one."""

    kept_as: str
    reason: Reason
