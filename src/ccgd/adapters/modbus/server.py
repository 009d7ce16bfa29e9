"""The Modbus TCP server of one centre."""

import asyncio
from collections.abc import Callable, Mapping
from time import monotonic
from typing import cast

from ccgd.adapters.access import Acceptor, Guest, host_of
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.modbus import diagnostics, pdu, reasons
from ccgd.adapters.modbus.framing import MBAP, TCP, FramingError, tcp_frame_size
from ccgd.adapters.modbus.image import Image, Rejected, Write
from ccgd.adapters.modbus.pdu import Fault
from ccgd.adapters.modbus.settings import ModbusCentre
from ccgd.adapters.vocabulary import (
    NO_FORMS,
    CentreHandler,
    Command,
    Form,
    PointKind,
    Reading,
    Refusal,
)
from ccgd.reason import Reason
from ccgd.utc import now_us

_FAULTS = {
    Refusal.UNKNOWN_ADDRESS: Fault.ILLEGAL_ADDRESS,
    Refusal.UNKNOWN_STATION: Fault.GATEWAY_PATH_UNAVAILABLE,
    Refusal.UNKNOWN_TYPE: Fault.ILLEGAL_FUNCTION,
    Refusal.UNKNOWN_CAUSE: Fault.ILLEGAL_FUNCTION,
    Refusal.BAD_VALUE: Fault.ILLEGAL_VALUE,
    Refusal.NOT_ALLOWED: Fault.DEVICE_FAILURE,
}
_WRITE_FUNCTIONS = (*pdu.WRITE_TABLES, 21, 22, 23)
_REQUESTS_A_TURN = 8
"""How many of one client's requests are served before the loop turns to others."""
_BACKLOG_BYTES = 4096


class Server:
    def __init__(self, settings: ModbusCentre, handler: CentreHandler, frames: FrameLog) -> None:
        self.settings = settings
        self.handler = handler
        self.frames = frames
        self.image = Image(settings.word_order)
        self._acceptor = Acceptor(settings, lambda peer: _Client(self, peer), handler.turned_away)
        self._in_use = 0
        self._stopped = False

    def define(self, points: Mapping[int, PointKind], forms: Mapping[int, Form] = NO_FORMS) -> None:
        self.image.define(points)

    def publish(self, address: int, reading: Reading, spontaneous: bool = True) -> None:
        self.image.publish(address, reading)

    async def listen(self) -> None:
        await self._acceptor.listen()

    async def run(self) -> None:
        try:
            await self._acceptor.run()
        finally:
            self._stopped = True

    def client_came(self, peer: str) -> None:
        self._in_use += 1
        if self._in_use == 1:
            self.handler.link_changed(True, reasons.ModbusClientCame(peer))

    def client_left(self, detail: Reason) -> None:
        self._in_use -= 1
        if not self._in_use and not self._stopped:
            self.handler.link_changed(False, detail)


class _Client(Guest):
    """Serves one connection's requests in turn, and reads no more than it can answer."""

    _transport: asyncio.Transport

    def __init__(self, server: Server, peer: str) -> None:
        self._server = server
        self._peer = peer
        self._buffer = bytearray()
        self._arrived_us = 0
        self._arrived_s = 0.0
        self._awaiting_verdict = False
        self._congested = False
        self._paused = False
        self._next_turn: asyncio.Handle | None = None
        self._why_closed: Reason = reasons.ModbusClientLeft(peer)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        if self.in_use:
            self._server.client_left(self._why_closed)

    def data_received(self, data: bytes) -> None:
        self._arrived_us, self._arrived_s = now_us(), monotonic()
        self._buffer += data
        self._serve()

    def pause_writing(self) -> None:
        self._congested = True

    def resume_writing(self) -> None:
        self._congested = False
        self._serve_soon()

    def _serve_soon(self) -> None:
        if self._buffer and not self._next_turn:
            self._next_turn = asyncio.get_running_loop().call_soon(self._take_turn)

    def _take_turn(self) -> None:
        self._next_turn = None
        self._serve()

    def _serve(self) -> None:
        for _ in range(_REQUESTS_A_TURN):
            if self._awaiting_verdict or self._congested or self._transport.is_closing():
                break
            try:
                size = tcp_frame_size(self._buffer)
            except FramingError as error:
                self._why_closed = reasons.ModbusClientDisconnected(self._peer, error.reason)
                self._server.handler.turned_away(host_of(self._peer), error.reason)
                self._transport.abort()
                return
            if not size:
                break
            frame = bytes(self._buffer[:size])
            del self._buffer[:size]
            self._handle(frame)
        else:
            self._serve_soon()
        backlogged = len(self._buffer) > _BACKLOG_BYTES
        if backlogged != self._paused and not self._transport.is_closing():
            self._paused = backlogged
            (self._transport.pause_reading if backlogged else self._transport.resume_reading)()

    def _handle(self, frame: bytes) -> None:
        server = self._server
        server.frames.add(False, frame)
        if not self.in_use:
            self.in_use = True
            server.client_came(self._peer)
        unit_id, request = frame[MBAP.size - 1], frame[MBAP.size :]
        writes = request[0] in _WRITE_FUNCTIONS
        try:
            if server.settings.unit_id not in (None, unit_id):
                raise Rejected(Fault.GATEWAY_PATH_UNAVAILABLE, reasons.UnknownUnitId(unit_id))
            if not writes:
                read = server.image.read if request[0] in pdu.READ_TABLES else diagnostics.answer
                self._answer(frame, read(request))
                return
            write = server.image.write(request)
        except Rejected as rejected:
            # A mistaken read is no order, and a poller would repeat it for ever.
            if writes and rejected.reason:
                server.handler.refused(rejected.address, None, rejected.reason, self._peer)
            self._answer(frame, _exception(request, rejected.fault))
            return
        self._awaiting_verdict = True
        reply = _Reply(lambda refusal: self._judged(frame, write, refusal))
        server.handler.execute(
            Command(*write, self._arrived_us, self._arrived_s, self._peer, reply)
        )

    def _judged(self, frame: bytes, write: Write, refusal: Refusal | None) -> None:
        request = frame[MBAP.size :]
        if refusal:
            self._answer(frame, _exception(request, _FAULTS[refusal]))
        else:
            self._answer(frame, pdu.reply_start(request))
            self._server.image.accepted(write)
        self._awaiting_verdict = False
        self._serve_soon()

    def _answer(self, request_frame: bytes, reply: bytes) -> None:
        if not self._transport.is_closing():
            transaction, _, _, unit_id = MBAP.unpack_from(request_frame)
            frame = TCP.encode(reply, unit_id, transaction)
            self._transport.write(frame)
            self._server.frames.add(True, frame)


def _exception(request: bytes, fault: Fault) -> bytes:
    return bytes([request[0] | pdu.EXCEPTION_BIT, fault])


class _Reply:
    def __init__(self, judged: Callable[[Refusal | None], None]) -> None:
        self._judged: Callable[[Refusal | None], None] | None = judged

    def refuse(self, refusal: Refusal) -> None:
        self._once(refusal)

    def accept(self) -> None:
        self._once(None)

    def finish(self, delivered: bool) -> None:
        """Modbus has no termination: the centre learns of delivery from the echo."""

    def _once(self, refusal: Refusal | None) -> None:
        judged, self._judged = self._judged, None
        if judged:
            judged(refusal)
