"""One device on a connection, and the requests made of it."""

import asyncio
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.pdu import READ_TABLES, Outcome, read_request, span_asked
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.adapters.modbus.span import Span
from ccgd.reason import Reason

_TCP_PATIENCE_S = 0.1
_RTU_PATIENCE_S = 0.3
_OVERDUE_S = 1.0
_BITS_A_BYTE = 11
_RTU_SILENCE_BYTES = 3.5
_LEAST_RTU_SILENCE_S = 0.00175  # Modbus over serial line §2.5.1.1, for more than 19200 baud
_ANY_READ = Span("input", 0, 1)


class Rank(IntEnum):
    URGENT = 0
    ORDER = 1
    UPKEEP = 2
    """Writes that no order waits for, own commands, and test reads."""
    READ = 3


class Silent(Exception):
    """The unit has stopped answering, or its connection is gone."""


class Unit:
    def __init__(
        self,
        settings: ModbusPlant,
        frames: FrameLog,
        changed: Callable[[bool, Reason], None],
        readable: Iterable[Span] = (),
    ) -> None:
        self.settings = settings
        self.frames = frames
        self.changed = changed
        """Called when the unit begins to answer, and at every failure to reach it."""
        self.answering = False
        self.why_silent: Reason = reasons.UnitNotYetReached()
        self.misses = 0
        """Requests in a row that it has not answered."""
        self.blamed_s = 0.0
        """When it last left a whole connection silent. Such units are asked last on the next."""
        self.heard_s = 0.0
        self.usual_reply_s = 0.0
        self.outstanding: list[Request] = []
        self.reserved: list[Span] | None = []
        """What its plant's services use, or None while some of that is yet to be found."""
        self.waiter: asyncio.Future[Outcome] | None = None
        self.lone_function: int = settings.write_function
        self.single_writes = False
        """It has refused function 16."""
        default_s = _RTU_PATIENCE_S if settings.rtu else _TCP_PATIENCE_S
        self._patience_s = settings.patience_s or default_s
        self.byte_s = _BITS_A_BYTE / settings.serial.baud if settings.serial else 0.0
        """Time that a byte takes on a serial line."""
        silence_s = max(_RTU_SILENCE_BYTES * self.byte_s, _LEAST_RTU_SILENCE_S)
        self.gap_s = max(settings.min_gap_s, silence_s if settings.serial else 0.0)
        self._reads = {read_request(span): 0.0 for span in list(readable) or [_ANY_READ]}
        """When each read was last answered; negative for when it last went unanswered."""
        self._ignored_writes: set[str] = set()
        self._last_missed: list[bytes] = []

    @property
    def patience_s(self) -> float:
        """How long a reply may take before it looks as if none will come."""
        return self._patience_s + 2 * self.usual_reply_s * self.answering

    @property
    def overdue_s(self) -> float:
        """How long a reply may take before even what is not pressing ceases to wait for it."""
        return max(self.patience_s, min(_OVERDUE_S, self.settings.timeout_s / 3))

    @property
    def in_doubt(self) -> bool:
        return bool(self.misses or self.outstanding)

    def timed(self, reply_s: float) -> None:
        """Believe a slower reply at once, and quicker ones by degrees."""
        self.usual_reply_s = max(reply_s, 0.75 * self.usual_reply_s + 0.25 * reply_s)

    def note(self, request: "Request", answered: bool, now_s: float) -> None:
        if not answered:
            self._last_missed = [request.pdu]
        if request.writes is None:
            self._reads[request.pdu] = now_s if answered else -now_s
        elif answered:
            self._ignored_writes.discard(request.writes)
        else:
            self._ignored_writes.add(request.writes)

    def ignored(self, request: "Request") -> bool:
        """Whether the last such request went unanswered."""
        return request.writes in self._ignored_writes or self._reads.get(request.pdu, 0) < 0

    def any_read(self, is_test: bool = False) -> "Request":
        """The read likeliest to be answered. Any answer, even an exception, shows it is there."""
        awaited = [request.pdu for request in self.outstanding]
        doubted = [span_asked(each) for each in awaited + self._last_missed * is_test]

        def promise(read: bytes) -> tuple[bool, bool, float]:
            when_s = self._reads[read]
            clear = when_s >= 0 and not any(map(span_asked(read).overlaps, doubted))
            return read not in awaited, clear, when_s

        pdu = max(self._reads, key=promise)
        rank = Rank.UPKEEP if is_test else Rank.READ
        return Request(self, pdu, rank, lambda outcome: None, is_test=is_test)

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


@dataclass(slots=True, eq=False)
class Request:
    unit: Unit
    pdu: bytes
    rank: Rank
    ended: Callable[[Outcome], None]
    """Called once, and never from within `Bus.ask`; not at all if withdrawn before it went."""
    writes: str | None = None
    sent: Callable[[], None] | None = None
    not_before_s: float = 0.0
    is_test: bool = False
    """It follows an unanswered request, and the unit is lost if this goes unanswered too."""
    marker: bytes | None = None
    """What went in its place, while an old RTU reply could still be mistaken for its own."""
    sent_s: float = 0.0
    begun_s: float = 0.0
    """When the unit could start on it: once it was all sent, and those ahead were answered."""
    passed: bool = False
    """A later request has been answered, so this one is not holding the connection up."""
    skipped: bool = False
    """Its own unit has answered a later request."""
    withdrawn: bool = False

    @property
    def deadline_s(self) -> float:
        unit = self.unit
        words = self.pdu[4] if unit.byte_s and self.pdu[0] in READ_TABLES else 0
        return self.begun_s + unit.settings.timeout_s + 2 * words * unit.byte_s
