"""Joins a session to a socket and to one timer. Each end of a link builds on it."""

import asyncio
import math
import time
from abc import ABC, abstractmethod
from typing import cast

from ccgd.adapters.access import Guest, why_lost
from ccgd.adapters.background import TIMER_S, Job
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci
from ccgd.adapters.iec104.apci import PeerError, Session, Splitter
from ccgd.adapters.reasons import InternalError
from ccgd.reason import Reason
from ccgd.utc import now_us

FRAMES_A_TURN = 64
"""A peer that sends more at once waits `_REST_S` for the remainder, while other links run."""
_REST_S = 0.001
_STALL_S = 0.25


class Connection(Guest, ABC):
    """One TCP connection. A frame is handled, and its answer written, in the call that read it."""

    def __init__(self, session: Session, frames: FrameLog) -> None:
        self.session = session
        self.closed = False
        self.arrived_us = 0
        self.arrived_s = 0.0
        self.allowance = 0
        """Frames that the peer may still have handled in this turn of the loop."""
        self._transport: asyncio.Transport | None = None
        self._frames = frames
        self._loop = asyncio.get_running_loop()
        self._splitter = Splitter()
        self._timer: asyncio.TimerHandle | Job | None = None
        self._timer_s = math.inf
        self._resting = False
        self._congested = False
        self._is_behind = False

    @abstractmethod
    def on_function(self, function: int) -> None:
        """A STARTDT or STOPDT frame came."""

    @abstractmethod
    def on_asdu(self, data: bytes) -> None:
        """An I-frame came. May raise PeerError."""

    @abstractmethod
    def on_closed(self, reason: Reason, at_fault: bool) -> None:
        """Called once. `at_fault` if the peer broke the protocol or fell silent."""

    @abstractmethod
    def pump(self) -> None:
        """Send whatever waits, as far as `room` allows."""

    def after_frames(self) -> None:
        """Those that came together have been handled."""
        self.pump()
        self._arm()

    @property
    def room(self) -> int:
        return 0 if self.closed or self._congested else self.session.room

    def send(self, asdu: bytes) -> None:
        self.write([self.session.information(asdu, time.monotonic())])

    def write(self, frames: list[bytes]) -> None:
        if not frames or self._transport is None or self._transport.is_closing():
            return
        self._transport.write(b"".join(frames))
        for frame in frames:
            self._frames.add(True, frame)
        self._arm()

    def close(self, reason: Reason, at_fault: bool = False) -> None:
        if self.closed:
            return
        self.closed = True
        if self._timer is not None:
            self._timer.cancel()
        if self._transport is not None:
            self._transport.abort()
        self.on_closed(reason, at_fault)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._arm()

    def connection_lost(self, exc: Exception | None) -> None:
        self.close(why_lost(exc))

    def data_received(self, data: bytes) -> None:
        self.take(data, now_us(), time.monotonic())

    def take(self, data: bytes, arrived_us: int, arrived_s: float) -> None:
        self._splitter.feed(data)
        if not self._resting:
            self.arrived_us, self.arrived_s = arrived_us, arrived_s
            self._take_turn()

    def pause_writing(self) -> None:
        # A peer that does not read is not read either, so its answers cannot pile up here.
        self._congested = True
        self._throttle()

    def resume_writing(self) -> None:
        self._congested = False
        self._throttle()
        self.pump()

    def _throttle(self) -> None:
        if self._transport is None or self._transport.is_closing():
            return
        if self._resting or self._congested or self._is_behind:
            self._transport.pause_reading()
        else:
            self._transport.resume_reading()

    def _take_turn(self) -> None:
        self.allowance = FRAMES_A_TURN
        try:
            while self.allowance > 0 and not self.closed:
                frame = self._splitter.next_frame()
                if frame is None:
                    break
                self.allowance -= 1
                self._handle(frame)
        except PeerError as error:
            self.close(error.why, at_fault=True)
        except Exception as error:
            self.close(InternalError(repr(error)))
            raise
        if self.closed:
            return
        self.after_frames()
        resting = self.allowance <= 0
        if resting:
            self._rest()
        if resting != self._resting:
            self._resting = resting
            self._throttle()

    def _rest(self) -> None:
        self._loop.call_later(_REST_S, self._take_turn)

    def _handle(self, frame: bytes) -> None:
        self._frames.add(False, frame)
        content = self.session.receive(frame, self.arrived_s)
        if isinstance(content, bytes):
            self.on_asdu(content)
            if self.session.must_confirm:
                self.write(self.session.supervisory())
        elif content == apci.TESTFR_ACT:
            self.write([apci.control_frame(apci.TESTFR_CON)])
        elif content not in (apci.SUPERVISORY, apci.TESTFR_CON):
            self.on_function(content)

    def _arm(self) -> None:
        """Deadlines mostly move later, so the timer is left to fire early rather than reset."""
        due_s = self.session.due_s
        if due_s < self._timer_s and not self.closed:
            self._set_timer(due_s, False)

    def _set_timer(self, due_s: float, excused: bool) -> None:
        if self._timer is not None:
            self._timer.cancel()
        self._timer, self._timer_s = self._tick_at(due_s, excused), due_s

    def _tick_at(self, due_s: float, excused: bool) -> asyncio.TimerHandle | Job:
        return self._loop.call_later(due_s - time.monotonic() + TIMER_S, self._tick, excused)

    def _tick(self, excused: bool) -> None:
        now_s = time.monotonic()
        if now_s - self._timer_s > _STALL_S and not excused:
            # This process was held up. The peer's answer may be waiting unread.
            self._set_timer(now_s + _STALL_S, True)
            return
        self._timer_s = math.inf
        if self._timer is not None:
            self._timer.cancel()
        try:
            self.write(self.session.tick(now_s))
        except PeerError as error:
            self.close(error.why, at_fault=True)
        self._arm()
