"""Cuts a byte stream into frames, and says which request each reply belongs to."""

import struct
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pymodbus.framer import FramerRTU, FramerSocket

from ccgd.adapters.modbus import pdu, reasons
from ccgd.adapters.modbus.settings import BIT_TABLES
from ccgd.adapters.modbus.span import Span

MBAP = struct.Struct(">HHHB")
TCP = FramerSocket(pdu.CODEC)
RTU = FramerRTU(pdu.CODEC)
_MAX_PDU = 253
_MAX_RTU_FRAME = 256
_MAX_OWED_MARKERS = 32
_EXCEPTION_SIZE = MBAP.size + 2
_RECENT_TRANSACTIONS = 64


class FramingError(Exception):
    """The peer sent something that is not Modbus TCP, so the rest of the stream is lost too."""

    def __init__(self, header: bytes | bytearray) -> None:
        self.reason = reasons.NotModbusTcp(header.hex(" "))
        super().__init__(self.reason)


def tcp_frame_size(data: bytes | bytearray) -> int:
    """The size of the first frame, or 0 while it is incomplete. Raises FramingError."""
    if len(data) < MBAP.size:
        return 0
    _, protocol, length, _ = MBAP.unpack_from(data)
    if protocol or not 2 <= length <= _MAX_PDU + 1:
        raise FramingError(data[: MBAP.size])
    size = MBAP.size - 1 + length
    return size if len(data) >= size else 0


def crc_holds(frame: bytes) -> bool:
    return FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:], "big"))


class Arrival(NamedTuple):
    frame: bytes
    unit_id: int | None
    """None for noise."""
    reply: bytes
    tickets: tuple[int, ...]
    """The requests that it settles, if they are still awaited."""


class TcpFraming:
    """The transaction identifier tells a late reply from the awaited one."""

    mid_frame = False
    """Both ends of a TCP connection may talk at once."""

    def __init__(self) -> None:
        self._buffer = b""
        self._transaction = 0
        self._padding = 0
        """Bytes that the last exception claimed to have, and that may or may not follow."""

    def restart(self) -> None:
        self._buffer, self._padding = b"", 0

    def marker(self, unit_id: int, request: bytes) -> bytes | None:
        return None

    def wrap(
        self, unit_id: int, request: bytes, marker: bool, replies_as: int | None = None
    ) -> tuple[int, bytes]:
        self._transaction = TCP.next_transaction_id(self._transaction)
        return self._transaction, TCP.encode(request, unit_id, self._transaction)

    def feed(self, data: bytes) -> Iterator[Arrival]:
        self._buffer += data
        while size := self._reply_size():
            frame, self._buffer = self._buffer[:size], self._buffer[size:]
            transaction, _, _, unit_id = MBAP.unpack_from(frame)
            reply = frame[MBAP.size :].ljust(2, b"\0")
            yield Arrival(frame, unit_id, reply, (transaction,))

    def _reply_size(self) -> int:
        """An exception is a function and a code, whatever length its header gives."""
        while self._padding and len(self._buffer) > MBAP.size and not self._at_header():
            self._buffer, self._padding = self._buffer[1:], self._padding - 1
        data = self._buffer
        if len(data) <= MBAP.size:
            return 0
        _, protocol, length, _ = MBAP.unpack_from(data)
        self._padding = 0
        if protocol or not data[MBAP.size] & pdu.EXCEPTION_BIT:
            return tcp_frame_size(data)
        claimed = MBAP.size - 1 + length
        size = min(len(data), _EXCEPTION_SIZE)
        if size < min(claimed, _EXCEPTION_SIZE):
            return 0
        self._padding = min(max(claimed, _EXCEPTION_SIZE) - size, _MAX_PDU)
        return size

    def _at_header(self) -> bool:
        transaction, protocol, length, _ = MBAP.unpack_from(self._buffer)
        recent = (self._transaction - transaction) % 0x10000 < _RECENT_TRANSACTIONS
        return bool(recent and transaction and not protocol and length)


class _Owed(NamedTuple):
    ticket: int
    request: bytes
    start: bytes
    marker: bool


class RtuFraming:
    """RTU numbers nothing, but a unit answers in order.

    So each unit's unanswered requests are remembered, even across connections, and a reply goes to
    the oldest that it fits. A request that looks like an unanswered one must wait for a *marker*:
    a read whose reply looks different, and proves that the old reply will never come.
    """

    def __init__(self) -> None:
        self._buffer = b""
        self._ticket = 0
        self._owed: defaultdict[int, list[_Owed]] = defaultdict(list)

    def restart(self) -> None:
        self._buffer = b""

    @property
    def mid_frame(self) -> bool:
        """Whether a reply seems to be arriving. A stray byte or two is a driver switching off."""
        return len(self._buffer) > 2 or any(self._owed.get(byte) for byte in self._buffer)

    def marker(self, unit_id: int, request: bytes) -> bytes | None:
        """The read that must be answered before this request may go, if any."""
        start = pdu.reply_start(request)
        if all(owed.start != start for owed in self._owed[unit_id]):
            return None
        table, address, _ = pdu.span_asked(request)
        marker = pdu.read_request(Span(table, address, 1))
        if pdu.reply_start(marker) != start:
            return marker
        return pdu.read_request(Span(table, address, 9 if table in BIT_TABLES else 2))

    def wrap(
        self, unit_id: int, request: bytes, marker: bool, replies_as: int | None = None
    ) -> tuple[int, bytes]:
        self._ticket += 1
        owed = self._owed[unit_id if replies_as is None else replies_as]
        if marker and sum(each.request == request for each in owed) >= _MAX_OWED_MARKERS:
            owed.remove(next(each for each in reversed(owed) if each.request == request))
        owed.append(_Owed(self._ticket, request, pdu.reply_start(request), marker))
        return self._ticket, RTU.encode(request, unit_id, 0)

    def feed(self, data: bytes) -> Iterator[Arrival]:
        self._buffer += data
        while found := _find_reply(self._buffer):
            start, end = found
            noise, frame = self._buffer[:start], self._buffer[start:end]
            self._buffer = self._buffer[end:]
            if noise:
                yield Arrival(noise[-_MAX_RTU_FRAME:], None, b"", ())
            yield Arrival(frame, frame[0], frame[1:-2], self._settle(frame[0], frame[1:-2]))
        self._buffer = self._buffer[-_MAX_RTU_FRAME:]

    def _settle(self, unit_id: int, reply: bytes) -> tuple[int, ...]:
        owed = self._owed[unit_id]
        fitting = [
            each
            for each in owed
            if reply.startswith(each.start) or pdu.is_exception(each.request, reply)
        ]
        if not fitting:
            return ()
        del owed[: owed.index(fitting[0]) + 1]
        # An exception carries no value and a marker's value is not used, so neither can mislead.
        harmless = reply[0] & pdu.EXCEPTION_BIT
        later = (each.ticket for each in fitting[1:] if harmless or each.marker)
        return fitting[0].ticket, *later


def _find_reply(data: bytes) -> tuple[int, int] | None:
    """Where the first whole reply with a good CRC lies. Noise may come before it."""
    for start in range(len(data) - 4):
        function = data[start + 1]
        if function in pdu.READ_TABLES:
            end = start + 5 + data[start + 2]
        elif function in pdu.WRITE_TABLES:
            end = start + 8
        elif function & pdu.EXCEPTION_BIT:
            end = start + 5
        else:
            continue
        if end <= len(data) and crc_holds(data[start:end]):
            return start, end
    return None
