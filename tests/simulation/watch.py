"""What the checks keep of each command and device, and how they fail."""

from dataclasses import dataclass, field

from ccgd.signals import SRAP_ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, PREDISPOSITION, Q_SETPOINT, SRAD

DEADLINE_S, RETRY_S, SLACK_S = 5.0, 0.25, 0.001
CONSIGNA_S = 3600.0
ROUNDING_MW = 0.61
OFFSETS = {
    Signal.P: 0,
    Signal.U: 2,
    PREDISPOSITION: 10,
    **dict(zip(SRAP_ACTIVATIONS, (11, 12, 13), strict=True)),
    LIMIT: 20,
    Signal.P_MIN: 22,
    Signal.VOLTAGE_MODE: 30,
    Signal.U_SETPOINT: 31,
    Q_SETPOINT: 32,
    SRAD: 40,
}
ECHO = 50


class Violation(AssertionError):
    pass


def require(holds, invariant, what, *values):
    """A check that runs at every step gives `values` for `what`, which are worded only if due."""
    if not holds:
        raise Violation(f"invariant {invariant}: {what.format(*values) if values else what}")


@dataclass(eq=False)
class Request:
    """A centre's command, and the `reply` that comes back in the effects."""

    centre: int
    entries: list
    signal: Signal
    value: float
    at_s: float
    unit: int | None = None
    stale: bool = False
    group: int | None = None
    must_pass: bool = False
    is_test: bool = False
    """Every plant that it is for was in test mode when it came."""
    id: str | None = None
    length: int = 0
    accepted: bool = False
    resited: bool = False
    settled: set = field(default_factory=set)
    failed: set = field(default_factory=set)
    """The devices at which it is on record as overdue or replaced."""

    def __repr__(self):
        return "reply"


@dataclass
class View:
    """What this run of the gateway has been told of a device, and has told it."""

    up: bool = False
    seen: dict = field(default_factory=dict)
    """By signal, the last value read or confirmed."""
    read: dict = field(default_factory=dict)
    """The last reading, until the plant confirms another value."""
    read_mw: float = 0.0
    """The last reading of its limit, whatever has happened since."""
    written: dict = field(default_factory=dict)
    void: set = field(default_factory=set)
    """The writes that were out when it restarted."""
    measured: dict = field(default_factory=dict)
    ended_s: dict = field(default_factory=dict)
    left_s: float = -1.0
    measured_s: float = -1.0
    surveyed: bool = False
    had_outage: bool = False
    upheld: bool = False
    """A person has said that its old limit stands, which may then be written once."""
    rebooted: bool = False
