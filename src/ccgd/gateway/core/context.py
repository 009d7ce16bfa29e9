"""What every part of the core shares: the time, the record, the alarms and the effects so far."""

import math
from collections import OrderedDict, deque
from collections.abc import Callable
from itertools import count
from typing import Any, Protocol

from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.alarms import Alarms
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.messages import Now
from ccgd.gateway.core.rate_limit import PERIOD_S, RateLimit
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.core.timers import Timer, Timers
from ccgd.gateway.reasons.alarms import InternalFault
from ccgd.gateway.services.routes import Routes
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason


class OtherNode(Protocol):
    """`pairing.Pairing`, as the rules that it adds to see it."""

    @property
    def is_contested(self) -> bool: ...

    def bar(self, plant: Any, demand: Any) -> Reason | None: ...


class Context:
    site: Site
    routes: Routes
    forwarding_s: float
    """The site's, at hand for every deadline."""

    def __init__(self, standing: Standing, speed: float) -> None:
        self.standing = standing
        self.speed = speed
        """How much faster than real time ramps and voltage loops run, in a rehearsal."""
        self.now = Now(0.0, 0)
        self.effects: list[fx.Effect] = []
        self.timers, self.watches = Timers(), Timers()
        self.lag_s = 0.0
        """How much older than usual a reading may be."""
        self.frozen_s = (-math.inf, -math.inf)
        """When the process last stood still, and when it went on."""
        self.alarms = Alarms(self)
        self.clock_locked = True
        self.clock_is_gps = False
        self.pairing: OtherNode | None = None
        self.reviews: OrderedDict[Callable[[], None], None] = OrderedDict()
        self.pressing: OrderedDict[Callable[[], None], None] = OrderedDict()
        """The reviews that are never put off, nor are those that they call for."""
        self._is_pressed = False
        self._after_disk: deque[tuple[int, Callable[[], None]]] = deque()
        self._tickets = count(1)

    def timer(self, action: Callable[[], None]) -> Timer:
        return Timer(self.timers, action)

    def watch(self, action: Callable[[], None]) -> Timer:
        """A timer that no order waits for. On a busy machine it runs as late as the readings."""
        return Timer(self.watches, action)

    def record(
        self,
        body: ev.Body,
        plant: str | None = None,
        time_us: int | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        """The event stands at once; `then` runs when it is durable or the disk has had its time."""
        time_us, ticket = time_us or self.now.us, None
        if then:
            ticket = next(self._tickets)
            self._after_disk.append((ticket, then))
        self.effects.append(fx.Record(body, plant, time_us, ticket))
        self.standing.apply(body, plant, time_us)

    @property
    def awaits_disk(self) -> bool:
        return bool(self._after_disk)

    def durable(self, ticket: float = math.inf) -> None:
        """Go on from that event and all before it, in the order of the record."""
        while self._after_disk and self._after_disk[0][0] <= ticket:
            self.guard("an order", self._after_disk.popleft()[1])

    def review_later(self, review: Callable[[], None], may_wait: bool = False) -> None:
        """Once, after the effects so far. One that `may_wait` is put off in a burst of orders."""
        if self._is_pressed or not may_wait:
            self.reviews.pop(review, None)
            self.pressing[review] = None
        elif review not in self.pressing:
            self.reviews[review] = None

    def review(self, most: float = math.inf) -> float:
        """Those that are pressing, and so many more. Returns what is left of that number."""
        while self.pressing or (self.reviews and most > 0):
            self._is_pressed = bool(self.pressing)
            most -= not self._is_pressed
            self.guard("a review", (self.pressing or self.reviews).popitem(last=False)[0])
        self._is_pressed = False
        return most

    def guard(self, job: str, work: Callable[[], None]) -> None:
        """Invariant 9: a fault of ours with one plant does not reach the others."""
        try:
            work()
        except Exception as error:
            self.fault(job, error)

    def fault(self, job: str, error: Exception) -> None:
        self.effects.append(fx.LogFault(job, error))
        self.alarms.set(Code.INTERNAL_FAULT, None, InternalFault(job, repr(error)))


class LinkRecord:
    """Records a link's changes. One that keeps flapping stays down on record until it is steady."""

    def __init__(self, context: Context, record: Callable[[bool, Reason], None]) -> None:
        self._context, self._record = context, record
        self._recorded: bool | None = None
        self._losses = RateLimit()
        self._detail: Reason | None = None
        self._steady = context.timer(lambda: self._note(True))

    def changed(self, up: bool, detail: Reason) -> None:
        now_s, self._detail = self._context.now.s, detail
        self._steady.cancel()
        if up and self._losses.is_spent(now_s):
            self._steady.set(now_s + PERIOD_S / 2)
        elif up != self._recorded:
            self._note(up)

    def close(self) -> None:
        self._steady.cancel()

    def _note(self, up: bool) -> None:
        assert self._detail is not None
        self._recorded = up
        if not up:
            self._losses.allows(self._context.now.s)
        self._record(up, self._detail)
