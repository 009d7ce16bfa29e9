"""A connection to a plant, whose frames wait in the background unless an answer is awaited."""

import asyncio
import math
import time
from abc import abstractmethod
from functools import partial

from ccgd.adapters.background import Background, Job
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.apci import Session
from ccgd.adapters.iec104.connection import FRAMES_A_TURN, Connection
from ccgd.utc import now_us

_MOST_READS = 12
_LONGEST_READ_BYTES = 4096
"""Beyond either, the socket is left unread until the background has caught up."""
_FLOOD_BYTES = 32_768
"""In one read. No RTU that keeps to a usual window can send this much."""
_CATCH_UP_S = 0.05


class Deferring(Connection):
    """Each frame keeps the time of its arrival, and no timer judges the peer ahead of it."""

    def __init__(
        self, session: Session, frames: FrameLog, background: Background, peer: str
    ) -> None:
        super().__init__(session, frames)
        self._background, self._peer = background, peer
        self._unread: list[tuple[bytes, int, float]] = []

    @property
    @abstractmethod
    def awaits_answer(self) -> bool: ...

    @property
    def _has_backlog(self) -> bool:
        """More waits than a usual window allows, so it cannot all be taken at once."""
        return self._resting or sum(len(each[0]) for each in self._unread) > _LONGEST_READ_BYTES

    def expect_answer(self) -> None:
        """The peer's window may be full of frames that we have yet to acknowledge, or ours."""
        if isinstance(self._timer, Job):
            self._timer_s = math.inf  # The next frame sets one that is on time.
        if not (self._unread or self._resting):
            return
        if self._has_backlog:
            self._background.pressingly(self._catch_up)
        else:
            self._loop.call_later(_CATCH_UP_S if self.room else 0, self._catch_up)

    def data_received(self, data: bytes) -> None:
        arrived_s = time.monotonic()
        self._unread.append((data, now_us(), arrived_s))
        is_long = len(data) > _LONGEST_READ_BYTES
        if self.awaits_answer:
            if not is_long:
                self._catch_up()
                return
            self._background.pressingly(self._catch_up)
        elif len(self._unread) == 1:
            self._background.at(arrived_s, self._catch_up)
        if is_long or len(self._unread) >= _MOST_READS:
            self._is_behind = True
            self._throttle()

    def connection_lost(self, exc: Exception | None) -> None:
        self._catch_up()
        while self._unread and not (self._resting or self.closed):
            self._catch_up()
        super().connection_lost(exc)

    def take_waiting(self) -> bool:
        """Whether anything was waiting. The peer may then have more, which it could not send."""
        was_waiting = bool(self._unread) or self._resting
        self._catch_up()
        return was_waiting

    def _catch_up(self) -> None:
        if self._resting and not self.closed:
            self._take_turn()
        frames = 0
        while self._unread and not (self._resting or self.closed):
            if frames >= FRAMES_A_TURN:
                self._rest()
                return
            self.take(*self._unread.pop(0))
            frames += FRAMES_A_TURN - self.allowance
        if self._is_behind:
            self._is_behind = False
            self._throttle()

    def after_frames(self) -> None:
        if not (isinstance(self._timer, Job) or self.awaits_answer):
            self._timer_s = math.inf  # It goes back to the background.
        super().after_frames()

    def _rest(self) -> None:
        if self._splitter.fed_bytes >= _FLOOD_BYTES:
            self._background.note_flood(self._peer)
        if self.awaits_answer:
            self._background.pressingly(self._catch_up)
        else:
            self._background.at(time.monotonic(), self._catch_up)

    def _tick_at(self, due_s: float, excused: bool) -> asyncio.TimerHandle | Job:
        if self.awaits_answer:
            return super()._tick_at(due_s, excused)
        return self._background.at(due_s, partial(self._tick, excused))

    def _tick(self, excused: bool) -> None:
        self._catch_up()
        if not self.closed:
            super()._tick(excused)
