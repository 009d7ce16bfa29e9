"""Everything that the core can be told."""

from typing import NamedTuple

from ccgd.adapters.vocabulary import Failure, ReadBack, Reading
from ccgd.frozen import Frozen
from ccgd.gateway.core.codes import Code
from ccgd.gateway.events import Gap, JournalDamaged, Note, Resolution
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point
from ccgd.reason import Reason
from ccgd.signals import Signal


class Now(NamedTuple):
    s: float
    """Monotonic: every deadline is on this."""
    us: int
    """UTC, for the record. It may be wrong, and it may jump."""


class Message(Frozen):
    pass


# The gateway's own life


class Start(Message):
    run: str
    """Begins the id of each order of this run."""
    version: str
    folder: str | None
    gap: Gap | None = None
    """What the data folder shows, besides what the record itself does."""
    damage: JournalDamaged | None = None


class LoadSite(Message):
    """Raises SiteRefusal, having changed nothing, if the site would abandon what stands."""

    site: Site
    points: list[Point]
    sha256: str
    settings: object
    """For the record."""
    by: str | None = None


class RefuseSite(Message):
    reason: Reason
    by: str | None = None


class Stop(Message):
    """Only reductions are accepted from now on."""


class Halt(Message):
    """The last message."""


class Tick(Message):
    """`due_s` has come."""

    orders_only: bool = False
    """What merely watches the plants is left for a later one."""


class Lag(Message):
    """How late polls and the plants' reports are being taken."""

    late_s: float
    flooding: str | None = None
    """The address of an RTU that sends faster than it can be read."""


class Thaw(Message):
    """The process has stood still."""

    since: Now


class Durable(Message):
    """The event with this ticket is on disk, or the disk has had its time."""

    ticket: int


class Condition(Message):
    """Something that only the shell can see has begun or, with no reason, ended."""

    code: Code
    subject: str | None
    reason: Reason | None


class ClockRead(Message):
    source: str
    error_ms: float | None
    locked: bool
    detail: Reason
    gps_server: str | None = None


class ClockStep(Message):
    step_ms: float


# Centres, whatever their protocol


class Command(Message):
    centre: str
    reply: object
    """Comes back in the effects that answer it."""
    address: int
    value: float
    arrived: Now
    peer: str
    tag_us: int | None = None
    tag_invalid: bool = False
    select: bool = False
    misfit: Reason | None = None
    """What the plant's link has against the value."""
    point: str | None = None
    """The centre's own point that shows the value, where orders are points."""


class Reserve(Message):
    """A select that does not say its value."""

    centre: str
    reply: object
    address: int
    peer: str


class CentrePoint(NamedTuple):
    address: int
    name: str
    value: float
    is_valid: bool
    tag_us: int | None = None
    misfit: Reason | None = None
    is_state: bool = False
    """It is on or off, and no number."""


class CentreShows(Message):
    """Some of the centre's own points, each once, changed or not."""

    centre: str
    reply: object
    points: list[CentrePoint]
    arrived: Now
    peer: str


class PortRefused(Message):
    centre: str
    address: int | None
    value: float | None
    reason: Reason
    peer: str


class CentreLinkChanged(Message):
    centre: str
    up: bool
    detail: Reason


class TurnedAway(Message):
    centre: str
    peer: str
    reason: Reason


# Plants


class OfPlant(Message):
    link: int
    """As `Connect` gave it. Whatever a closed link still says is ignored."""


class Measured(OfPlant):
    signal: Signal
    reading: Reading


class Observed(OfPlant):
    """Of one of the site's own signals."""

    name: str
    reading: Reading
    past: bool = False


class OwnSent(OfPlant):
    """A plant has one own command under way at most."""


class Operated(OfPlant):
    failure: Failure | None


class LinkChanged(OfPlant):
    up: bool
    detail: Reason


class Restarted(OfPlant):
    pass


class Read(OfPlant):
    values: ReadBack
    survey: bool = False
    """It is the first since the link came up or the plant restarted."""


class Forgot(OfPlant):
    signal: Signal
    reason: Reason


class Echoed(OfPlant):
    signal: Signal
    reading: Reading


class Sent(OfPlant):
    signal: Signal


class Written(OfPlant):
    signal: Signal
    failure: Failure | None


# People. Each raises InputError, having changed nothing, if it cannot be done.


class Acknowledge(Message):
    alarm: str
    by: str


class Shelve(Message):
    alarms: tuple[str, ...]
    by: str
    minutes: float
    reason: str = ""


class Unshelve(Message):
    alarms: tuple[str, ...]
    by: str


class BeginTest(Message):
    plant: str
    by: str
    minutes: float
    reply: object


class EndTest(Message):
    plant: str
    by: str
    unless_activated: bool
    reply: object


class EnterFixedSetpoint(Message):
    owner: str
    by: str
    mode: int
    setpoint: float
    effective_us: int
    notified_us: int
    reply: object


class CancelFixedSetpoint(Message):
    owner: str
    by: str


class Resolve(Message):
    plant: str
    by: str
    resolution: Resolution


class TakeNote(Message):
    plant: str | None
    note: Note
