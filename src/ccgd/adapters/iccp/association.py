"""One association on one socket. Both ends send requests on it, whichever called."""

import asyncio
import time
from abc import ABC, abstractmethod
from functools import partial
from typing import Any, NamedTuple, cast

from ccgd.adapters.access import Guest, host_of, why_lost
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp import acse, mms, opening, presentation, reasons, session, transport
from ccgd.adapters.iccp.ber import Malformed
from ccgd.adapters.iccp.reasons import PeerError
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.reason import Reason
from ccgd.utc import now_us

REST_S = 0.001
"""Between turns of bulky work, so that orders pass."""
_OCTETS_A_TURN = 16_384
_LEAST_OCTETS = 256
"""What a small PDU counts for. A budget of time would shrink to one order on a busy machine."""
_STALL_S = 0.25
_CLOSING_S = 1.0
_MOST_UNSENT = 4 << 20
_LOWER_LAYERS = 512
"""More than session and presentation ever add to a PDU."""


class Arrival(NamedTuple):
    us: int
    s: float


class Answer(NamedTuple):
    body: bytes | None
    """None for an error or a reject."""
    arrived: Arrival


class Association(Guest, ABC):
    """A PDU is handled, and its answer written, in the call that read it."""

    agreed: opening.Agreement

    def __init__(self, settings: IccpCentre, peer: str, frames: FrameLog, calling: bool) -> None:
        self.settings, self.peer, self.calling = settings, peer, calling
        self.arrived = Arrival(0, 0.0)
        self.congested = False
        self.loop = asyncio.get_running_loop()
        self.ended: asyncio.Future[Reason] = self.loop.create_future()
        self._frames = frames
        self._transport: asyncio.Transport | None = None
        self._reader = transport.Reader(settings.max_pdu + _LOWER_LAYERS)
        self._opening: opening.Opening | None = (opening.call if calling else opening.answer)(
            settings
        )
        self._waiting: dict[int, asyncio.Future[Answer]] = {}
        self._invoke = 0
        self._has_answered = calling
        """A caller that is only a client may answer nothing at all, and is not hurried."""
        self._resting = False

    @property
    def host(self) -> str:
        return host_of(self.peer)

    @abstractmethod
    def on_open(self) -> None: ...

    @abstractmethod
    def on_request(self, request: mms.Request) -> None: ...

    @abstractmethod
    def on_report(self, report: mms.Report) -> None:
        """May raise Malformed."""

    @abstractmethod
    def on_drained(self) -> None:
        """It is no longer `congested`."""

    @abstractmethod
    def on_closed(self, reason: Reason, at_fault: bool) -> None:
        """Called once. `at_fault` if the peer was refused, broke the protocol or fell silent."""

    def send(self, pdu: bytes) -> None:
        data = presentation.wrap(self.agreed.contexts.mms, pdu)
        self._write(self._framed(session.DATA_HEADER + data))

    async def request(self, service: mms.Service, *parts: bytes) -> Answer:
        """One that the association's end leaves unanswered counts as refused."""
        async with self._outstanding:
            self._invoke = invoke = self._invoke % 0x7FFFFFFF + 1
            answer: asyncio.Future[Answer] = self.loop.create_future()
            self._waiting[invoke] = answer
            self.send(mms.request(invoke, service, b"".join(parts)))
            ends: list[asyncio.Future[Any]] = [answer, self.ended]
            wait = partial(asyncio.wait, ends, return_when=asyncio.FIRST_COMPLETED)
            try:
                while not (await wait(timeout=self.settings.timeout_s))[0]:
                    # If this process was held up, or is behind, the answer may be waiting unread.
                    has_ended, _ = await wait(timeout=_STALL_S)
                    if self._has_answered and not (has_ended or self._resting):
                        self.abort(reasons.RequestUnanswered(self.settings.timeout_s))
            finally:
                del self._waiting[invoke]
            return answer.result() if answer.done() else Answer(None, self.arrived)

    def abort(self, reason: Reason) -> None:
        last_frames = session.abort(presentation.abort(self.agreed.contexts, acse.ABORTED))
        self.close(reason, at_fault=True, last_frames=self._framed(last_frames))

    def close(self, reason: Reason, at_fault: bool = False, last_frames: bytes = b"") -> None:
        if self.ended.done():
            return
        self.ended.set_result(reason)
        self.in_use = False
        if self._transport is not None:
            self._write(last_frames)
            self._transport.close()
            self.loop.call_later(_CLOSING_S if last_frames else 0, self._transport.abort)
        self.on_closed(reason, at_fault)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert self._opening is not None
        self._transport = cast(asyncio.Transport, transport)
        self._write(next(self._opening))
        self.loop.call_later(self.settings.timeout_s, self._give_up_opening)

    def connection_lost(self, exc: Exception | None) -> None:
        self.close(why_lost(exc))

    def data_received(self, data: bytes) -> None:
        self._reader.feed(data)
        if not self._resting:
            self.arrived = Arrival(now_us(), time.monotonic())
            self._take_turn()

    def pause_writing(self) -> None:
        """Reading goes on, since an order must not wait for a centre that is slow with reports."""
        self.congested = True

    def resume_writing(self) -> None:
        self.congested = False
        self.on_drained()

    def _give_up_opening(self) -> None:
        if self._opening is not None:
            self.close(reasons.NoAssociation(self.settings.timeout_s), at_fault=True)

    def _take_turn(self) -> None:
        allowance, resting = _OCTETS_A_TURN, False
        try:
            while not (resting or self.ended.done()) and (unit := self._reader.next_unit()):
                self._frames.add(False, unit.frames)
                self._take(unit)
                allowance -= max(len(unit.frames), _LEAST_OCTETS)
                resting = allowance <= 0
        except PeerError as error:
            self.close(error.why, at_fault=True, last_frames=error.last_frames)
        except transport.TooLong:
            self.close(reasons.PduTooLong(self.settings.max_pdu), at_fault=True)
        except Malformed:
            self.close(reasons.NotIccp(), at_fault=True)
        except Exception as error:
            self.connection_lost(error)
            raise
        if self._transport is None or self._transport.is_closing():
            return
        if resting:
            self.loop.call_later(REST_S, self._take_turn)
        if resting != self._resting:
            self._resting = resting
            (self._transport.pause_reading if resting else self._transport.resume_reading)()

    def _take(self, unit: transport.Unit) -> None:
        if self._opening is not None:
            self._go_on_opening(self._opening, unit)
            return
        spdu = session.read(unit.body) if unit.code == transport.DATA else None
        if spdu and spdu.kind == session.DATA:
            for context, data in presentation.unwrap(spdu.data):
                if context == self.agreed.contexts.mms and not self.ended.done():
                    self._take_pdu(mms.read(data))
        elif spdu and spdu.kind == session.FINISH:
            released = presentation.wrap(self.agreed.contexts.acse, acse.RELEASED)
            last_frames = self._framed(session.disconnect(released))
            self.close(reasons.AssociationReleased(), last_frames=last_frames)
        else:
            self.close(reasons.AssociationAborted())

    def _go_on_opening(self, steps: opening.Opening, unit: transport.Unit) -> None:
        try:
            self._write(steps.send(unit))
        except StopIteration as end:
            self.agreed, self._opening = end.value, None
            self._outstanding = asyncio.Semaphore(self.agreed.outstanding)
            self._write(self.agreed.acceptance)
            self.on_open()

    def _take_pdu(self, pdu: mms.Pdu) -> None:
        match pdu:
            case mms.Request():
                self.on_request(pdu)
            case mms.Report():
                self.on_report(pdu)
            case mms.Response() | mms.Refused():
                # A reject need not say of what.
                invoke = next(iter(self._waiting), 0) if pdu.invoke is None else pdu.invoke
                if (answer := self._waiting.get(invoke)) and not answer.done():
                    self._has_answered = True
                    body = pdu.body if isinstance(pdu, mms.Response) else None
                    answer.set_result(Answer(body, self.arrived))
            case mms.Unconfirmed() if pdu.concludes:
                self.send(mms.CONCLUDED)
            case mms.Unconfirmed() if not pdu.needs_no_answer:
                self.send(mms.reject(None, mms.Rejection.UNKNOWN_PDU_TYPE))

    def _framed(self, message: bytes) -> bytes:
        return transport.segments(message, self.agreed.tpdu_size)

    def _write(self, frames: bytes) -> None:
        if not frames or self._transport is None or self._transport.is_closing():
            return
        self._transport.write(frames)
        self._frames.add(True, frames)
        if self.congested and self._transport.get_write_buffer_size() > _MOST_UNSENT:
            self.close(reasons.NotReading(), at_fault=True)
