"""Invariant 1: an accepted order is delivered, replaced, or alarmed as overdue.

Invariant 8: each step is recorded with the time since the order's arrival, as it happens.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Any

from ccgd.gateway import events as ev
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.messages import Now
from ccgd.gateway.reasons import delivery as why
from ccgd.gateway.site.model import Addressed
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal

_MOST_FAILURES_RECORDED = 3


@dataclass(slots=True, eq=False)
class Owner:
    """A plant, group, unit or PPS, as the centres address it. It outlasts a rename."""

    entry: Addressed
    name: str
    review: Callable[[], None] = lambda: None
    """Brings its echoes and terminations up to date."""
    latest: dict[Signal, "Order"] = field(default_factory=dict)
    echoed: dict[Signal, "Order"] = field(default_factory=dict)
    """The latest order that has reached all its plants."""
    unanswered: list["Order"] = field(default_factory=list)
    """Those whose termination or echo is still owed."""


@dataclass(slots=True, eq=False)
class Order:
    id: str
    owner: Owner
    signal: Signal
    value: float
    centre: str
    arrived: Now
    reply: object = None
    """None once it has been terminated, or if nobody waits for that."""
    expires_s: float = math.inf
    """From then on a consigna sheds no load anew."""
    first: bool = False
    """No activation or deactivation of its plant was on record before it."""
    restored: StandingOrder | None = None
    """Its entry, if it comes from the record. That may have a successor waiting for the disk."""
    late: bool = False
    """It has been overdue at some plant."""
    replaced: bool = False
    """Likewise."""
    first_open: int = 0
    """Where in `deliveries` an open one was last found."""
    shares_mw: tuple[float, ...] = ()
    """Of a group's limit, for each member as it arrived."""
    noticed: bool = False
    """The notice of activations has taken it into account."""
    deliveries: list["Delivery"] = field(default_factory=list)
    activates: bool = field(init=False)
    releases: bool = field(init=False)

    def __post_init__(self) -> None:
        is_activation = self.signal in ACTIVATIONS
        self.activates = is_activation and bool(self.value)
        self.releases = is_activation and not self.value

    @property
    def began_s(self) -> float:
        """Of an activation. Repeating it does not move that."""
        return min(delivery.began_s for delivery in self.deliveries)

    @property
    def binds(self) -> bool:
        """Whether it is for some plant, and not only by an old record that none has borne out."""
        if self.restored is None:
            return bool(self.deliveries)
        return not all(each.unverified for each in self.deliveries)

    @property
    def is_off(self) -> bool:
        """A limit of 0 is no switch that is off."""
        return not self.value and self.signal is not Signal.P_LIMIT


class State(IntEnum):
    OPEN = auto()
    OVERDUE = auto()
    CONFIRMED = auto()
    WITHHELD = auto()
    REPLACED = auto()


_OPEN = (State.OPEN, State.OVERDUE)
TRANSITIONS = {
    State.OPEN: (State.OVERDUE, State.CONFIRMED, State.WITHHELD, State.REPLACED),
    State.OVERDUE: (State.OPEN, State.CONFIRMED, State.WITHHELD, State.REPLACED),
    State.WITHHELD: (State.OPEN, State.CONFIRMED),
    State.CONFIRMED: (),
    State.REPLACED: (),
}


@dataclass(slots=True, eq=False)
class Delivery:
    """An order's way to one plant."""

    context: Context
    order: Order
    plant: Owner
    owed_s: float
    """The order's arrival, unless the plant came to be owed it later."""
    state: State = State.OPEN
    share_mw: float | None = None
    """The plant's part of a group's limit."""
    inherited: bool = False
    """A change of the site brought it to this member, so it raises nothing."""
    repeats_s: float | None = None
    """When the order that it only repeats began."""
    sent: bool = False
    acknowledged: bool = False
    """The plant took the write, and a reading has yet to bear that out."""
    successor: str | None = None
    obstacle: Reason | None = None
    """Why the latest attempt failed, or why none could be made."""
    _was_outranked: bool = False
    _failures: tuple[Reason, ...] = ()

    @property
    def open(self) -> bool:
        return self.state in _OPEN

    @property
    def value(self) -> float:
        return self.order.value if self.share_mw is None else self.share_mw

    @property
    def began_s(self) -> float:
        return self.owed_s if self.repeats_s is None else self.repeats_s

    @property
    def deadline_s(self) -> float:
        return self.owed_s + self.context.forwarding_s

    @property
    def unverified(self) -> bool:
        """Whether it comes from an old record that the plant has not borne out."""
        restored = self.order.restored
        return restored is not None and restored.is_unverified(self.plant.name)

    def note_sent(self, wrote: Signal, written: float) -> None:
        if self.open and not self.sent:
            self.sent = True
            self._record(ev.OrderSent, wrote=wrote, written=written, elapsed_ms=self._elapsed_ms())

    def note_failure(self, reason: Reason) -> None:
        self.obstacle = reason
        if reason not in self._failures and len(self._failures) < _MOST_FAILURES_RECORDED:
            self._failures += (reason,)
            self._record(ev.OrderFailed, reason=reason)

    def check_deadline(self) -> None:
        if self.state is State.OPEN and self.context.now.s >= self.deadline_s:
            self.miss(self.obstacle or why.Unconfirmed())

    def miss(self, reason: Reason) -> None:
        order = self.order
        self._become(State.OVERDUE)
        order.late = True
        self._record(ev.OrderOverdue, reason=reason)
        # An acknowledged alarm about some setpoint must not hide a missed activation.
        message = why.Overdue(order.signal, self.value, reason)
        self.context.alarms.set(Code.ORDER_OVERDUE, self.plant.name, message, order.activates)

    def confirm(self, held: bool = False) -> None:
        """The plant has it; or, if `held`, nothing had to be written."""
        self.check_deadline()
        late, recorded = self.state is State.OVERDUE, self.state is State.WITHHELD
        self._become(State.CONFIRMED)
        if not recorded:
            self._record(ev.OrderConfirmed, elapsed_ms=self._elapsed_ms(), late=late, held=held)

    def withhold(self) -> None:
        self._become(State.WITHHELD)
        self._record(ev.OrderWithheld)

    def reopen(self) -> None:
        self._become(State.OPEN)
        self.owed_s, self.repeats_s = self.context.now.s, None

    def outranked(self, is_so: bool) -> None:
        """An overdue minimum gets its time anew when the order that kept it back ends."""
        if self._was_outranked and not is_so and self.state is State.OVERDUE:
            self.reopen()
        self._was_outranked = is_so

    def replace(self) -> None:
        self._become(State.REPLACED)
        self.order.replaced = True
        self._record(ev.OrderReplaced, successor=self.successor)

    def _become(self, state: State) -> None:
        assert state in TRANSITIONS[self.state], (self.state, state)
        self.state = state
        self.context.review_later(self.order.owner.review, may_wait=state is not State.OVERDUE)

    def _elapsed_ms(self) -> float:
        return round((self.context.now.s - self.owed_s) * 1000, 3)

    def _record(self, kind: Callable[..., ev.Progress], **fields: Any) -> None:
        order = self.order
        via = None if order.owner is self.plant else order.owner.name
        body = kind(order.id, order.centre, order.signal, order.value, via=via, **fields)
        self.context.record(body, self.plant.name)
