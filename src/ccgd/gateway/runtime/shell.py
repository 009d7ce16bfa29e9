"""Gives the core its messages with the time, and carries out its effects."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, TypeVar

import structlog

from ccgd.adapters.background import TIMER_S, Background, Job
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.lifecycle import FREEZE_S
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.messages import Condition, Message, Now, Thaw, Tick
from ccgd.gateway.reasons.alarms import InternalFault
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Verbatim
from ccgd.signals import Signal
from ccgd.utc import now_us

_RESTART_S = 1.0
_PULSE_S = FREEZE_S / 5
_TICK, _ORDERS_TICK = Tick(), Tick(orders_only=True)
_REVIEWS_AT_ONCE = 32
"""Any more go to the background, as all do during a burst of orders."""
_REVIEWS_A_SLICE = 8

E = TypeVar("E", bound=fx.Effect)
_log = structlog.get_logger()


class Shell:
    def __init__(self, core: OrderCore) -> None:
        self.core = core
        self.background = Background(partial(self.fault, "the background"))
        self._is_reviewing = False
        self._watch: Job | None = None
        self._watch_s = math.inf
        self._performers: dict[type[fx.Effect], Callable[[Any], None]] = {}
        self._busy = self._closed = False
        self._alive = Now(time.monotonic(), now_us())
        self._timer: asyncio.TimerHandle | None = None
        self._timer_s = math.inf
        self.on(fx.LogFault, lambda it: _log.error("internal fault", job=it.job, exc_info=it.error))

    @property
    def site(self) -> Site:
        return self.core.context.site

    def on(self, effect: type[E], perform: Callable[[E], None]) -> None:
        self._performers[effect] = perform

    def send(self, message: Message) -> None:
        """Raises InputError where the message says so. An effect may itself send a message."""
        if self._closed:
            return
        now, since = Now(time.monotonic(), now_us()), self._alive
        self._alive = now
        try:
            if now.s - since.s > FREEZE_S and self._timer:
                self.core.receive(Thaw(since), now)
            self.core.receive(message, now)
        finally:
            if not self._busy:
                self._perform_all()

    def holding(self, work: Callable[[], None]) -> None:
        """The core takes its messages, and their effects wait until the work has returned."""
        self._busy = True
        try:
            work()
        finally:
            self._perform_all()

    def may_repeat(self, link: int, signal: Signal) -> bool:
        """Whether a link may write by itself. Only in a pair may it not."""
        return True

    def report(self, code: Code, problem: Reason | str | None, subject: str | None = None) -> None:
        """A condition that only the shell can see begins or, with None, ends."""
        self.send(
            Condition(code, subject, Verbatim(problem) if isinstance(problem, str) else problem)
        )

    async def supervise(self, job: str, work: Callable[[], Awaitable[None]]) -> None:
        """Keep a job running, so that a fault of ours in one link cannot end the others."""
        while True:
            try:
                await work()
            except Exception as error:
                self.fault(job, error)
            await asyncio.sleep(_RESTART_S)

    def close(self) -> None:
        self._closed = True
        if self._timer:
            self._timer.cancel()

    def _perform_all(self) -> None:
        context = self.core.context
        is_put_off = self._is_reviewing or self._alive.s < self.background.burst.until_s
        self._perform(0 if is_put_off else _REVIEWS_AT_ONCE)
        if context.reviews and not self._is_reviewing:
            self._is_reviewing = True
            self.background.promptly(self._review)
        if (
            context.watches.earliest_s < self._watch_s
            and (due_s := context.watches.due_s) < self._watch_s
        ):
            if self._watch:
                self._watch.cancel()
            self._watch, self._watch_s = self.background.at(due_s, self._supervise), due_s
        if context.timers.earliest_s >= self._timer_s and self._timer_s < math.inf:
            return
        due_s = min(context.timers.due_s, self._alive.s + _PULSE_S)
        if due_s < self._timer_s:
            if self._timer:
                self._timer.cancel()
            delay_s, self._timer_s = due_s - time.monotonic(), due_s
            delay_s = delay_s + TIMER_S if delay_s > 0 else 0
            self._timer = asyncio.get_running_loop().call_later(delay_s, self._ring)

    def _perform(self, reviews: float) -> None:
        self._busy, self.core.reviews_allowed = True, reviews
        try:
            while effects := self.core.effects():
                for effect in effects:
                    try:
                        self._performers[type(effect)](effect)
                    except Exception as error:
                        self.fault(type(effect).__name__, error)
        finally:
            self._busy = False

    def _review(self) -> None:
        self.send(_ORDERS_TICK)
        if not self._closed:
            self._perform(_REVIEWS_A_SLICE)
            if self.core.context.reviews:
                self.background.promptly(self._review)
            else:
                self._is_reviewing = False
            self._perform_all()

    def _supervise(self) -> None:
        self._watch_s = math.inf
        self.send(_TICK)

    def _ring(self) -> None:
        self._timer_s = math.inf
        self.send(_ORDERS_TICK)

    def fault(self, job: str, error: Exception) -> None:
        _log.error("internal fault", job=job, exc_info=error)
        self.report(Code.INTERNAL_FAULT, InternalFault(job, repr(error)))
