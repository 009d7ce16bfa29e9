"""Runs a series of requests, each of which depends on the last reply, without a task."""

import asyncio
from collections.abc import Callable, Generator
from time import monotonic
from typing import Generic, NamedTuple, TypeVar

from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.unit import Rank, Request, Unit
from ccgd.adapters.reasons import Withdrawn
from ccgd.reason import Reason

T = TypeVar("T")

_BUSY_RETRIES = 3
_BUSY_DELAY_S = 0.05


class Step(NamedTuple):
    pdu: bytes
    writes: str | None = None
    sent: Callable[[], None] | None = None
    delay_s: float = 0.0


Steps = Generator[Step, Outcome, T]
"""Yields requests, is given the outcome of each, and returns a result."""


def again_while_busy(step: Step, outcome: Outcome) -> Steps[Outcome]:
    for attempt in range(_BUSY_RETRIES):
        if not (isinstance(outcome, RequestFailure) and outcome.busy):
            break
        outcome = yield step._replace(delay_s=_BUSY_DELAY_S * 2**attempt)
    return outcome


class Exchange(Generic[T]):
    """Calls `ended` with the result, or else `lost` if the unit is lost; never from `start`."""

    def __init__(
        self,
        bus: Bus,
        unit: Unit,
        rank: Rank,
        steps: Steps[T],
        ended: Callable[[T], None],
        lost: Callable[[Reason], None] = lambda why: None,
    ) -> None:
        self._bus, self._unit, self._rank = bus, unit, rank
        self._steps, self._ended, self._lost = steps, ended, lost
        self._request: Request | None = None

    def start(self, first: bool = False) -> None:
        try:
            step = next(self._steps)
        except StopIteration as end:
            asyncio.get_running_loop().call_soon(self._ended, end.value)
        else:
            self._ask(step, first)

    @property
    def waits(self) -> bool:
        """It has a request queued or out, and so has not ended."""
        return self._request is not None

    def cancel(self) -> None:
        """Ask nothing more, and call nobody."""
        request, self._request = self._request, None
        if request:
            self._bus.withdraw(request)

    def stop_waiting(self) -> None:
        """Have the request that is out fail as soon as its unit is past it.

        A value that waits to go a second time fails without going.
        """
        request = self._request
        if request is None or request.marker or request.withdrawn:
            return
        if request in self._unit.outstanding:
            self._bus.withdraw(request)
        elif request.sent and (request.sent_s or request.not_before_s):
            self._bus.withdraw(request)
            asyncio.get_running_loop().call_soon(self._resume, RequestFailure(Withdrawn()))

    def _ask(self, step: Step, first: bool) -> None:
        not_before_s = step.delay_s and monotonic() + step.delay_s
        self._request = Request(
            self._unit, step.pdu, self._rank, self._resume, step.writes, step.sent, not_before_s
        )
        self._bus.ask(self._request, first)

    def _resume(self, outcome: Outcome) -> None:
        if self._request is None:
            return
        self._request = None
        if not self._unit.answering:
            self._lost(self._unit.why_silent)
            return
        try:
            step = self._steps.send(outcome)
        except StopIteration as end:
            self._ended(end.value)
        else:
            self._ask(step, first=True)
