"""What a centre reads from the server, and what its writes mean."""

import math
import struct
from collections.abc import Mapping
from typing import NamedTuple

from ccgd.adapters.modbus import pdu, reasons, values
from ccgd.adapters.modbus.layout import locate
from ccgd.adapters.modbus.pdu import Fault
from ccgd.adapters.modbus.settings import ADDRESSES, BIT_TABLES, RegisterType, Table, WordOrder
from ccgd.adapters.modbus.span import OFF, ON
from ccgd.adapters.vocabulary import PointKind, Reading
from ccgd.reason import Reason

_COIL_VALUES = {0x0000: 0.0, 0xFF00: 1.0}


class Rejected(Exception):
    """A request to be answered with an exception."""

    def __init__(
        self, fault: Fault, reason: Reason | None = None, address: int | None = None
    ) -> None:
        """A mistaken read is no order, and has no reason to record."""
        super().__init__(reason)
        self.reason = reason
        self.fault = fault
        self.address = address


class Write(NamedTuple):
    address: int
    """The point's, not the wire's."""
    value: float


class Image:
    def __init__(self, word_order: WordOrder) -> None:
        self._word_order = word_order
        self._points: Mapping[int, PointKind] = {}
        self._words: dict[Table, dict[int, bytes]] = {t: {} for t in pdu.READ_TABLES.values()}

    def define(self, points: Mapping[int, PointKind]) -> None:
        """Raises ValueError, and changes nothing, if an address is beyond Modbus's reach."""
        for address, kind in points.items():
            locate(address, kind)
        before, self._points = self._points, dict(points)
        for address, kind in before.items():
            if points.get(address) is not kind:
                for table, words in self._words.items():
                    for at in (address,) if table in BIT_TABLES else (2 * address, 2 * address + 1):
                        words.pop(at, None)
        for address, kind in points.items():
            if before.get(address) is not kind:
                self._store(address, 0.0, good=False)

    def publish(self, address: int, reading: Reading) -> None:
        self._store(address, reading.value, reading.good)

    def accepted(self, write: Write) -> None:
        self._store(write.address, write.value, good=True)

    def _store(self, address: int, value: float, good: bool) -> None:
        kind = self._points.get(address)
        if kind is None:
            return
        place = locate(address, kind)
        words = self._words[place.table]
        if place.type == "bool":
            words[place.address] = ON if value else OFF
        else:
            try:
                packed = values.pack(_raw(place.type, value, good), place.type, self._word_order)
            except (OverflowError, struct.error):
                self._store(address, 0.0, good=False)
                return
            words[place.address], words[place.address + 1] = packed[:2], packed[2:] or OFF
        if place.quality_table and place.quality_address is not None:
            self._words[place.quality_table][place.quality_address] = ON if good else OFF

    def read(self, request: bytes) -> bytes:
        """The reply. Holes read as 0, so that one request can cover a plant. Raises Rejected."""
        table = pdu.READ_TABLES[request[0]]
        if len(request) != pdu.ADDRESS_AND_COUNT.size:
            raise Rejected(Fault.ILLEGAL_VALUE)
        start, count = pdu.ADDRESS_AND_COUNT.unpack(request)
        if not 1 <= count <= (pdu.MAX_BITS if table in BIT_TABLES else pdu.MAX_REGISTERS):
            raise Rejected(Fault.ILLEGAL_VALUE)
        words = self._words[table]
        span = range(start, start + count)
        if span.stop > ADDRESSES or words.keys().isdisjoint(span):
            raise Rejected(Fault.ILLEGAL_ADDRESS)
        head = pdu.reply_start(request)
        if table not in BIT_TABLES:
            return head + b"".join(words.get(at, OFF) for at in span)
        bits = sum(1 << at - start for at in span if words.get(at) == ON)
        return head + bits.to_bytes(head[1], "little")

    def write(self, request: bytes) -> Write:
        """The one command that a request stands for. Raises Rejected."""
        function = request[0]
        if function not in pdu.WRITE_TABLES:
            raise Rejected(Fault.ILLEGAL_FUNCTION, reasons.FunctionNotServed(function))
        start, count, data = _take_apart(request)
        if pdu.WRITE_TABLES[function] == "coil":
            self._require(start, PointKind.SWITCH, reasons.NoSwitchAtCoil(start))
            if count > 1:
                raise Rejected(Fault.ILLEGAL_VALUE, reasons.SeveralCommandsInWrite(), start)
            if function == pdu.WRITE_COILS:
                return Write(start, float(data[0] & 1))
            if (value := _COIL_VALUES.get(int.from_bytes(data, "big"))) is None:
                raise Rejected(Fault.ILLEGAL_VALUE, reasons.BadCoilValue(data.hex()), start)
            return Write(start, value)
        address = start // 2
        self._require(address, PointKind.SETPOINT, reasons.NoSetpointAtRegister(start))
        if start % 2 or count == 1:
            raise Rejected(Fault.ILLEGAL_ADDRESS, reasons.HalfFloatWritten(), address)
        if count > 2:
            raise Rejected(Fault.ILLEGAL_VALUE, reasons.SeveralCommandsInWrite(), address)
        return Write(address, values.unpack(data, "float32", self._word_order))

    def _require(self, address: int, kind: PointKind, otherwise: Reason) -> None:
        if self._points.get(address) is not kind:
            raise Rejected(Fault.ILLEGAL_ADDRESS, otherwise, address)


def _raw(kind: RegisterType, value: float, good: bool) -> float:
    """Only a float can show by itself that it is bad. A counter rolls over."""
    if kind == "float32":
        return value if good else math.nan
    return int(value) % 2**32 if kind == "uint32" else int(value)


def _take_apart(request: bytes) -> tuple[int, int, bytes]:
    """A write's address, count and data."""
    head = pdu.ADDRESS_AND_COUNT.size
    if len(request) >= head:
        start, count = pdu.ADDRESS_AND_COUNT.unpack_from(request)
        if request[0] in (pdu.WRITE_COIL, pdu.WRITE_REGISTER):
            if len(request) == head:
                return start, 1, request[3:]
        else:
            size = (count + 7) // 8 if request[0] == pdu.WRITE_COILS else 2 * count
            data = request[head + 1 :]
            if count and len(data) == size and request[head] == size:
                return start, count, data
    raise Rejected(Fault.ILLEGAL_VALUE, reasons.MalformedWrite())
