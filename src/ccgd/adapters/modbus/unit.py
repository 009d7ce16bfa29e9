"""One device on a connection, and the requests made of it."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus.pdu import Outcome, Span, read_request
from ccgd.adapters.modbus.settings import ModbusPlant

_TCP_PATIENCE_S = 0.1
_RTU_PATIENCE_S = 0.3
_BITS_A_BYTE = 11
# Any answer to this will do, an exception included.
_PING = read_request(Span("input", 0, 1))


class Rank(IntEnum):
    URGENT = 0
    ORDER = 1
    UPKEEP = 2
    """Writes that no order waits for."""
    READ = 3


class Silent(Exception):
    """The unit has stopped answering, or its connection is gone."""


class Unit:
    def __init__(
        self, settings: ModbusPlant, frames: FrameLog, changed: Callable[[bool, str], None]
    ) -> None:
        self.settings = settings
        self.frames = frames
        self.changed = changed
        """Called when the unit begins to answer, and at every failure to reach it."""
        self.ping = _PING
        self.answering = False
        self.why_silent = "not yet reached"
        self.misses = 0
        self.blamed_s = 0.0
        """When it last left a whole connection silent. Such units are asked last on the next."""
        self.heard_s = 0.0
        self.usual_reply_s = 0.0
        self.outstanding: list[Request] = []
        self.waiter: asyncio.Future[Outcome] | None = None
        default_s = _RTU_PATIENCE_S if settings.rtu else _TCP_PATIENCE_S
        self._patience_s = settings.patience_s or default_s
        self.byte_s = _BITS_A_BYTE / settings.serial.baud if settings.serial else 0.0
        """Time that a byte takes on a serial line."""

    @property
    def patience_s(self) -> float:
        """How long a reply may take before it looks as if none will come."""
        return self._patience_s + 2 * self.usual_reply_s * self.answering

    def timed(self, reply_s: float) -> None:
        """Believe a slower reply at once, and quicker ones by degrees."""
        self.usual_reply_s = max(reply_s, 0.75 * self.usual_reply_s + 0.25 * reply_s)

    def wake(self, outcome: Outcome = b"") -> None:
        if self.waiter and not self.waiter.done():
            self.waiter.set_result(outcome)

    async def wait(self) -> Outcome:
        """Wait for `wake`. Only the task that reads the unit may. Raises Silent."""
        self.waiter = asyncio.get_running_loop().create_future()
        outcome = await self.waiter
        if not self.answering:
            raise Silent(self.why_silent)
        return outcome

    async def rest(self, seconds: float) -> None:
        """Sleep, unless the unit is lost meanwhile. Raises Silent."""
        timer = asyncio.get_running_loop().call_later(seconds, self.wake)
        try:
            await self.wait()
        finally:
            timer.cancel()


@dataclass(slots=True, eq=False)
class Request:
    unit: Unit
    pdu: bytes
    rank: Rank
    ended: Callable[[Outcome], None]
    """Called once, and never from within `Bus.ask`."""
    marker: bytes | None = None
    """What went in its place, while an old RTU reply could still be mistaken for its own."""
    sent_s: float = 0.0
    begun_s: float = 0.0
    """When the unit could start on it: once it was all sent, and those ahead were answered."""
    passed: bool = False
    """A later request has been answered, so this one is holding nothing up."""

    @property
    def deadline_s(self) -> float:
        return self.begun_s + self.unit.settings.timeout_s
