"""An accepted order's progress: its events, its deadline, its echo and its termination."""

import asyncio
import time
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL, SUBSTITUTED, Reply
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Alarms, Code
from ccgd.gateway.runtime.board import Board
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import ACTIVATIONS

BUCKETS_S = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)
_TIMER_S = 0.001


@dataclass(slots=True, eq=False)
class Order:
    id: str
    owner: str
    signal: str
    value: float
    centre: str
    arrived_us: int
    arrived_s: float
    reply: Reply | None = None
    """None once it has been terminated, or if nobody waits for that."""
    parts: list["Part"] = field(default_factory=list)
    timer: asyncio.TimerHandle | None = None

    def fields(self) -> dict[str, Any]:
        return {"order": self.id, "centre": self.centre, "signal": self.signal, "value": self.value}


class State(Enum):
    OPEN = auto()
    CONFIRMED = auto()
    DOUBTED = auto()
    """Confirmed once, but the plant may not hold it now."""
    WITHHELD = auto()
    REPLACED = auto()


@dataclass(slots=True, eq=False)
class Part:
    """An order's way to one plant."""

    order: Order
    plant: str
    owed_s: float
    """The order's arrival, unless the plant came to be owed it later."""
    deadline_s: float
    state: State = State.OPEN
    sent: bool = False
    overdue: bool = False
    successor: str | None = None
    obstacle: str | None = None
    """Why the latest attempt failed, or why none could be made."""

    @property
    def open(self) -> bool:
        return self.state is State.OPEN

    def reopen(self, allowed_s: float) -> None:
        self.state, self.owed_s = State.OPEN, time.monotonic()
        self.deadline_s = self.owed_s + allowed_s

    def fields(self, **more: Any) -> dict[str, Any]:
        if self.order.owner != self.plant:
            more["via"] = self.order.owner
        return self.order.fields() | more


@dataclass(slots=True)
class Histogram:
    counts: list[int] = field(default_factory=lambda: [0] * (len(BUCKETS_S) + 1))
    sum_s: float = 0.0

    def add(self, seconds: float) -> None:
        self.counts[bisect_left(BUCKETS_S, seconds)] += 1
        self.sum_s += seconds


class Tracker:
    """Couriers tell it what happened to each part; it tells the journal and the centres."""

    def __init__(self, recorder: Recorder, alarms: Alarms, board: Board) -> None:
        self._record = recorder.record
        self._alarms = alarms
        self._board = board
        self.to_sent = Histogram()
        self.to_confirmed = Histogram()
        self.on_test_mode: Callable[[Part], None] = lambda part: None
        """Told when an order of test mode is first confirmed, or overdue."""

    def watch(self, order: Order) -> None:
        deadlines_s = [part.deadline_s for part in order.parts if part.open and not part.overdue]
        if deadlines_s and order.timer is None:
            delay_s = max(min(deadlines_s) - time.monotonic(), _TIMER_S)
            order.timer = asyncio.get_running_loop().call_later(delay_s, self._ring, order)

    def sent(self, part: Part, wrote: str, written: float) -> None:
        if part.open and not part.sent:
            part.sent = True
            elapsed_ms = _elapsed_ms(part, self.to_sent)
            fields = part.fields(wrote=wrote, written=written, elapsed_ms=elapsed_ms)
            self._record(Kind.ORDER_SENT, part.plant, fields)

    def failed(self, part: Part, reason: str) -> None:
        if reason != part.obstacle:
            part.obstacle = reason
            self._record(Kind.ORDER_FAILED, part.plant, part.fields(reason=reason))

    def confirmed(self, part: Part, held: bool = False) -> None:
        """The plant holds the order, for the first time or again; or, if `held`, we do."""
        first = part.open
        if first:
            self._check_deadline(part)
            fields = part.fields(elapsed_ms=_elapsed_ms(part, self.to_confirmed))
            if part.overdue:
                fields["late"] = True
            if held:
                fields["held"] = True
            self._record(Kind.ORDER_CONFIRMED, part.plant, fields)
        part.state = State.CONFIRMED
        self._complete(part.order, GOOD)
        if first and part.order.signal == "test_mode":
            self.on_test_mode(part)

    def withheld(self, part: Part) -> None:
        if part.open:
            self._record(Kind.ORDER_WITHHELD, part.plant, part.fields())
        part.state = State.WITHHELD
        self._complete(part.order, SUBSTITUTED)

    def replaced(self, part: Part) -> None:
        part.state = State.REPLACED
        self._record(Kind.ORDER_REPLACED, part.plant, part.fields(successor=part.successor))
        self._terminate(part.order, delivered=False)

    def doubted(self, part: Part) -> None:
        """One plant's doubt does not spoil the echo of a group, once that has been shown."""
        part.state, order = State.DOUBTED, part.order
        key = (order.owner, order.signal + ECHO_SUFFIX)
        self._board.start_at(key, order.value, NOT_TOPICAL)
        if order.owner == part.plant:
            self._board.show(key, order.value, NOT_TOPICAL)

    def _complete(self, order: Order, quality: int) -> None:
        if any(part.open for part in order.parts):
            return
        if order.timer:
            order.timer.cancel()
            order.timer = None
        # The echo of a consigna acknowledges its receipt, and has gone out already.
        if order.signal != "srad":
            self._board.show((order.owner, order.signal + ECHO_SUFFIX), order.value, quality)
        self._terminate(order, delivered=True)

    def _ring(self, order: Order) -> None:
        order.timer = None
        for part in order.parts:
            self._check_deadline(part)
        self.watch(order)

    def _check_deadline(self, part: Part) -> None:
        if not part.open or part.overdue or time.monotonic() < part.deadline_s:
            return
        order, part.overdue = part.order, True
        reason = part.obstacle or "the plant has not confirmed it"
        self._record(Kind.ORDER_OVERDUE, part.plant, part.fields(reason=reason))
        message = f"{order.signal} = {order.value:g} is overdue: {reason}"
        # An acknowledged alarm about some setpoint must not hide a missed activation.
        grave = order.signal in ACTIVATIONS and bool(order.value)
        self._alarms.set(Code.ORDER_OVERDUE, part.plant, message, again=grave)
        self._terminate(order, delivered=False)
        if order.signal == "test_mode":
            self.on_test_mode(part)

    @staticmethod
    def _terminate(order: Order, delivered: bool) -> None:
        reply, order.reply = order.reply, None
        if reply:
            reply.finish(delivered)


def _elapsed_ms(part: Part, histogram: Histogram) -> float:
    elapsed_s = time.monotonic() - part.owed_s
    histogram.add(elapsed_s)
    return round(elapsed_s * 1000, 3)
