"""An accepted order's progress: its events, its deadline, its echo and its termination."""

import asyncio
import time
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import Any

from ccgd.adapters.vocabulary import GOOD, NOT_TOPICAL, SUBSTITUTED, Reply
from ccgd.gateway.journal.events import Kind
from ccgd.gateway.runtime.alarms import Alarms, Code
from ccgd.gateway.runtime.board import Board
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.site.signals import ECHO_SUFFIX

BUCKETS_S = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)


@dataclass(slots=True, eq=False)
class Order:
    id: str
    owner: str
    signal: str
    value: float
    centre: str
    arrived_us: int
    arrived_s: float
    deadline_s: float
    reply: Reply | None = None
    """None once it has been terminated, or if nobody waits for that."""
    parts: list["Part"] = field(default_factory=list)
    timer: asyncio.TimerHandle | None = None

    def fields(self) -> dict[str, Any]:
        return {"order": self.id, "centre": self.centre, "signal": self.signal, "value": self.value}


@dataclass(slots=True, eq=False)
class Part:
    """An order's way to one plant."""

    order: Order
    plant: str
    open: bool = True
    sent: bool = False
    overdue: bool = False
    withheld: bool = False
    successor: str | None = None
    obstacle: str | None = None
    """Why the latest attempt failed, or why none could be made."""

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

    def watch(self, order: Order) -> None:
        if order.timer is None and any(part.open and not part.overdue for part in order.parts):
            delay_s = max(0.0, order.deadline_s - time.monotonic())
            order.timer = asyncio.get_running_loop().call_later(delay_s, self._expire, order)

    def sent(self, part: Part, wrote: str, written: float) -> None:
        if part.sent:
            return
        part.sent = True
        elapsed_s = time.monotonic() - part.order.arrived_s
        self.to_sent.add(elapsed_s)
        fields = part.fields(wrote=wrote, written=written, elapsed_ms=round(elapsed_s * 1e3, 3))
        self._record(Kind.ORDER_SENT, part.plant, fields)

    def failed(self, part: Part, reason: str) -> None:
        if reason != part.obstacle:
            part.obstacle = reason
            self._record(Kind.ORDER_FAILED, part.plant, part.fields(reason=reason))

    def confirmed(self, part: Part, held: bool = False) -> None:
        """The plant holds the order, for the first time or again; or, if `held`, we do."""
        order = part.order
        if part.open:
            now_s = time.monotonic()
            if now_s > order.deadline_s:
                self._expire(order)
            part.open = False
            self.to_confirmed.add(now_s - order.arrived_s)
            fields = part.fields(elapsed_ms=round((now_s - order.arrived_s) * 1e3, 3))
            if part.overdue:
                fields["late"] = True
            if held:
                fields["held"] = True
            self._record(Kind.ORDER_CONFIRMED, part.plant, fields)
        self._complete(order, GOOD)

    def withheld(self, part: Part) -> None:
        if part.open:
            part.open, part.withheld = False, True
            self._record(Kind.ORDER_WITHHELD, part.plant, part.fields())
        self._complete(part.order, SUBSTITUTED)

    def replaced(self, part: Part) -> None:
        part.open = False
        self._record(Kind.ORDER_REPLACED, part.plant, part.fields(successor=part.successor))
        self._terminate(part.order, delivered=False)

    def restored(self, part: Part) -> None:
        """The plant confirmed this before the gateway started, and has yet to do so again."""
        order = part.order
        self._board.start_at((order.owner, order.signal + ECHO_SUFFIX), order.value, NOT_TOPICAL)

    def doubted(self, part: Part) -> None:
        """The plant has lost what it confirmed."""
        key = (part.order.owner, part.order.signal + ECHO_SUFFIX)
        if part.order.owner == part.plant and (echo := self._board.readings.get(key)):
            self._board.show(key, echo.value, echo.quality | NOT_TOPICAL)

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

    def _expire(self, order: Order) -> None:
        order.timer = None
        for part in order.parts:
            if part.open and not part.overdue:
                part.overdue = True
                reason = part.obstacle or "the plant has not confirmed it"
                self._record(Kind.ORDER_OVERDUE, part.plant, part.fields(reason=reason))
                message = f"{order.signal} = {order.value:g} is overdue: {reason}"
                self._alarms.set(Code.ORDER_OVERDUE, part.plant, message)
        self._terminate(order, delivered=False)

    @staticmethod
    def _terminate(order: Order, delivered: bool) -> None:
        reply, order.reply = order.reply, None
        if reply:
            reply.finish(delivered)
