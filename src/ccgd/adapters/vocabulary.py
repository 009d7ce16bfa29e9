"""What the gateway and its protocol adapters say to each other.

Everything runs on one event loop. The plain methods never block and never raise on a peer's
fault, so an order crosses the gateway without a task being made for it. Values are in MW, Mvar
and kV, and switches are 0.0 or 1.0.
"""

import math
from collections.abc import Callable, Mapping
from enum import Enum, IntEnum
from types import MappingProxyType
from typing import NamedTuple, Protocol

from ccgd.reason import Reason
from ccgd.signals import Signal

# Quality bits, as in IEC 60870-5-101 §7.2.6.3.
GOOD = 0x00
OVERFLOW = 0x01
BLOCKED = 0x10
SUBSTITUTED = 0x20
NOT_TOPICAL = 0x40
INVALID = 0x80
UNUSABLE = OVERFLOW | BLOCKED | NOT_TOPICAL | INVALID


class Reading(NamedTuple):
    """A value with its quality. The value is always finite: a NaN arrives as 0 and INVALID."""

    value: float
    quality: int
    time_us: int
    """The peer's time tag where `tagged`, else when the value arrived."""
    tagged: bool = False
    time_invalid: bool = False
    """The peer marked its time tag invalid, so `time_us` is the arrival and the mark goes on."""
    arrived_us: int = 0
    """Of a tagged one, which may have waited its turn since."""

    @property
    def good(self) -> bool:
        return not self.quality & UNUSABLE


# Towards the centres


class PointKind(Enum):
    MEASUREMENT = "measurement"
    """A float going out. Changes that are still unsent may collapse to the latest."""
    VALUE = "value"
    """A float going out, every change of which is an event."""
    STATE = "state"
    """A single point going out, every change of which is an event."""
    DOUBLE_STATE = "double_state"
    """As a state, with one of the four values of `Position`."""
    STEP = "step"
    """A whole number going out, such as a tap position, every change of which is an event."""
    COUNTER = "counter"
    """A whole number going out. Changes that are still unsent may collapse to the latest."""
    SWITCH = "switch"
    """A single or double command coming in."""
    SETPOINT = "setpoint"
    """A float setpoint coming in."""

    __hash__ = object.__hash__  # Enum's own is written in Python, and each point pays for it.


COMMAND_KINDS = (PointKind.SWITCH, PointKind.SETPOINT)
"""Every other kind goes out."""
STATE_KINDS = (PointKind.STATE, PointKind.DOUBLE_STATE)


class Position(IntEnum):
    """A double state, as IEC 60870-5-101 §7.2.6.2 codes it."""

    BETWEEN = 0
    OPEN = 1
    CLOSED = 2
    FAULTY = 3


class Form(NamedTuple):
    """How an IEC 104 centre sees a point."""

    type: str = ""
    """In the words of a profile's `type`; empty for the usual one of its kind."""
    scale: float = 1.0
    """The raw value times this is the point's value."""
    groups: tuple[int, ...] = ()
    """Its interrogation groups."""


USUAL_FORM = Form()
NO_FORMS: Mapping[int, Form] = MappingProxyType({})
NO_KINDS: Mapping[str, PointKind] = MappingProxyType({})


class Refusal(Enum):
    """Why a command was refused, as far as a protocol can say it."""

    UNKNOWN_ADDRESS = "unknown_address"
    UNKNOWN_STATION = "unknown_station"
    UNKNOWN_TYPE = "unknown_type"
    UNKNOWN_CAUSE = "unknown_cause"
    BAD_VALUE = "bad_value"
    NOT_ALLOWED = "not_allowed"


class Reply(Protocol):
    """A command's way back: `refuse`, or `accept` and later `finish`. Safe on a closed link."""

    def refuse(self, refusal: Refusal) -> None: ...

    def accept(self) -> None: ...

    def finish(self, delivered: bool) -> None: ...


class Command(NamedTuple):
    """A command for a known address, of that address's kind. Its value may be NaN or infinite."""

    address: int
    value: float
    arrived_us: int
    arrived_s: float
    """`time.monotonic()` as the frame arrived."""
    peer: str
    reply: Reply
    tag_us: int | None = None
    tag_invalid: bool = False
    """It had a time tag that was marked invalid, or that is no date. `tag_us` is then None."""


class CentreHandler(Protocol):
    """The gateway, as one centre's port sees it."""

    def select(self, command: Command) -> Refusal | None:
        """Judge a select, changing nothing. The port answers it, and matches the execute."""

    def execute(self, command: Command) -> None:
        """Take a command, and answer it through `command.reply`, perhaps later."""

    def refused(self, address: int | None, value: float | None, reason: Reason, peer: str) -> None:
        """The port itself refused a request, such as one with the test bit."""

    def link_changed(self, up: bool, detail: Reason) -> None:
        """The centre now has, or no longer has, a connection that carries data."""

    def turned_away(self, peer: str, reason: Reason) -> None:
        """A connection was refused. The gateway bounds how many of these it records."""

    def overflow(self, standing: bool) -> None:
        """The event buffer began to drop events, or has drained since."""


class CentrePort(Protocol):
    """The listener of one centre."""

    def define(self, points: Mapping[int, PointKind], forms: Mapping[int, Form] = NO_FORMS) -> None:
        """Set the address space. Addresses that stay keep their values; new ones are INVALID.

        `forms` has only those that are not the usual one.
        """

    def publish(self, address: int, reading: Reading, spontaneous: bool = True) -> None:
        """Update an outgoing point. Unless `spontaneous`, it is only kept for who asks."""

    async def listen(self) -> None:
        """Bind the port. Raises OSError."""

    async def run(self) -> None:
        """Serve until cancelled, then close the listener and every connection."""


# Towards the plants


class Failure(NamedTuple):
    """Why a write was not confirmed."""

    reason: Reason
    refused: bool = False
    """The plant said no to all of it, so it holds what it held. Otherwise it may hold either."""


Done = Callable[[Failure | None], None]
"""A write's outcome: None once the plant has confirmed it."""

NOT_IN_FORCE = math.inf
"""What a setpoint reads as while the device does not apply it, as with its enable off."""
ReadBack = Mapping[Signal, float]
"""What the plant itself says that it holds, for commands that can be read or are echoed.

A value that reads exactly as it was last written is given as it was written, whatever the
register's resolution. Left out are commands that cannot be read now, those with a write
outstanding, and readings that may be older than the latest write.
"""


class PlantHandler(Protocol):
    """The gateway, as one plant's link sees it."""

    def measured(self, signal: Signal, reading: Reading) -> None:
        """A reading of P, Q or U, changed or not."""

    def observed(self, name: str, reading: Reading, past: bool = False) -> None:
        """A reading of one of the site's own signals, changed or not.

        One that is `past` is a buffered event, older than the present value.
        """

    def link_changed(self, up: bool, detail: Reason) -> None:
        """The plant began or ceased to answer. Also called when the very first attempt fails."""

    def restarted(self) -> None:
        """The plant says that it has started afresh, on a link that stayed up."""

    def surveyed(self, values: ReadBack) -> None:
        """Every command of the profile, written or not, once after each link-up and restart.

        It comes after the first measurements, as soon as it can and within a bounded time.
        """

    def read_back(self, values: ReadBack) -> None:
        """Later readings, changed or not, of the `POWER_COMMANDS` and whatever has been written.

        An echo that differs from the latest write comes only once it has had time to follow.
        """

    def may_repeat(self, signal: Signal) -> bool:
        """Whether the link may now refresh this value's revert timer, or feed the watchdog."""

    def forgot(self, signal: Signal, reason: Reason) -> None:
        """Something other than a reading shows that the last confirmed value no longer holds."""

    def echoed(self, signal: Signal, reading: Reading) -> None:
        """The plant's own echo point for a command changed."""


class PlantLink(Protocol):
    """One plant, however it is reached. It never repeats a failed write by itself."""

    def misfit(self, signal: str, value: float) -> Reason | None:
        """Why the plant's register or point cannot hold this value, or None if it can."""

    def write(
        self,
        signal: Signal,
        value: float,
        done: Done,
        urgent: bool = False,
        sent: Callable[[], None] | None = None,
    ) -> None:
        """Send a value, ahead of any polling and in the order asked, `urgent` ones first.

        An urgent write waits at most half a second for the plant's unanswered request about
        another signal. `sent` is called once, as the bytes that carry the value leave: the execute,
        where there is a select. It may be called before `write` returns. `done` is called exactly
        once, within a bounded time, and never before `write` returns. At most one write a signal is
        outstanding. Writes still waiting when the link goes down fail, and are never sent later.
        """

    def operate(self, name: str, value: float, done: Done, sent: Callable[[], None]) -> None:
        """As `write`, for one of the site's own commands.

        It goes behind every write of the connection, and at most once. It fails without going if
        it would touch what a service of any plant on that device uses.
        """

    def withdraw(self, signal: str) -> None:
        """Another value waits for this signal's outstanding write, and the old one is unwanted.

        If it has not left, it never does, and fails at once. If it has, it ends either way as soon
        as the next write cannot overtake it.
        """

    def check(self) -> None:
        """Give a `read_back` now, without waiting for its period or for a change."""

    def poll(self) -> None:
        """Read the measurements now, if they are polled at all."""

    def hurry(self) -> None:
        """An order waits: if the plant is down, try it now rather than after the back-off."""

    def open(self) -> None:
        """Connect, read and reconnect from now on. The handler may be called before it returns."""

    def close(self) -> None:
        """Its writes fail, and nothing more is told of the plant."""
