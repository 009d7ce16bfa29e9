"""The requests that the gateway makes, and what counts as an answer to each."""

import struct
from enum import IntEnum
from typing import NamedTuple

from pymodbus.pdu import DecodePDU

from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.settings import BIT_TABLES, Table
from ccgd.adapters.modbus.span import OFF, ON, Span
from ccgd.reason import Reason

READ_TABLES: dict[int, Table] = {1: "coil", 2: "discrete", 3: "holding", 4: "input"}
WRITE_TABLES: dict[int, Table] = {5: "coil", 6: "holding", 15: "coil", 16: "holding"}
WRITE_COIL, WRITE_REGISTER, WRITE_COILS, WRITE_REGISTERS = WRITE_TABLES
EXCEPTION_BIT = 0x80
MAX_REGISTERS = 125
MAX_BITS = 2000

ADDRESS_AND_COUNT = struct.Struct(">xHH")

_READ_FUNCTIONS = {table: function for function, table in READ_TABLES.items()}
CODEC = DecodePDU(is_server=False)


class Fault(IntEnum):
    """Exception codes."""

    ILLEGAL_FUNCTION = 1
    ILLEGAL_ADDRESS = 2
    ILLEGAL_VALUE = 3
    DEVICE_FAILURE = 4
    ACKNOWLEDGE = 5
    DEVICE_BUSY = 6
    MEMORY_PARITY_ERROR = 8
    GATEWAY_PATH_UNAVAILABLE = 10
    GATEWAY_TARGET_SILENT = 11


_FAULT_NAMES = {fault.value: fault.name.lower().replace("_", " ") for fault in Fault}


class RequestFailure(NamedTuple):
    reason: Reason
    answered: bool = False
    """The unit itself replied, with an exception or with nonsense."""
    code: int | None = None

    @property
    def lasting(self) -> bool:
        """The device has no such thing. Any other failure may pass."""
        return self.code in (Fault.ILLEGAL_FUNCTION, Fault.ILLEGAL_ADDRESS, Fault.ILLEGAL_VALUE)

    @property
    def busy(self) -> bool:
        return self.code in (Fault.ACKNOWLEDGE, Fault.DEVICE_BUSY)

    @property
    def refusal(self) -> bool:
        """The unit did not carry the request out, and will not."""
        return self.answered and self.code not in (None, Fault.ACKNOWLEDGE)


Outcome = bytes | RequestFailure
"""The words that a read returned, nothing for a confirmed write, or what went wrong."""


def fault_reason(code: int) -> Reason:
    return reasons.ModbusException(code, _FAULT_NAMES.get(code, "unknown"))


def read_request(span: Span) -> bytes:
    return struct.pack(">BHH", _READ_FUNCTIONS[span.table], span.address, span.size)


def write_request(table: Table, address: int, words: bytes, lone_function: int) -> bytes:
    if table == "coil":
        return struct.pack(">BHH", WRITE_COIL, address, 0 if words == OFF else 0xFF00)
    if len(words) == 2 and lone_function == WRITE_REGISTER:
        return struct.pack(">BH", WRITE_REGISTER, address) + words
    return struct.pack(">BHHB", WRITE_REGISTERS, address, len(words) // 2, len(words)) + words


def span_asked(request: bytes) -> Span:
    address, count = ADDRESS_AND_COUNT.unpack_from(request)
    table = READ_TABLES.get(request[0]) or WRITE_TABLES[request[0]]
    return Span(table, address, 1 if request[0] in (WRITE_COIL, WRITE_REGISTER) else count)


def reply_start(request: bytes) -> bytes:
    """How a normal reply must begin: a write's echo, or a read's function and byte count."""
    table = READ_TABLES.get(request[0])
    if table is None:
        return request[:5]
    count = request[4] | request[3] << 8
    return bytes([request[0], (count + 7) // 8 if table in BIT_TABLES else 2 * count])


def is_exception(request: bytes, reply: bytes) -> bool:
    return len(reply) == 2 and reply[0] == request[0] | EXCEPTION_BIT


def outcome(request: bytes, reply: bytes) -> Outcome:
    if is_exception(request, reply):
        # These two come from a gateway on the way, and mean that the unit did not answer.
        silent = reply[1] in (Fault.GATEWAY_PATH_UNAVAILABLE, Fault.GATEWAY_TARGET_SILENT)
        return RequestFailure(fault_reason(reply[1]), not silent, reply[1])
    start = reply_start(request)
    table = READ_TABLES.get(request[0])
    if table is None and reply == start:
        return b""
    if table is None or not reply.startswith(start) or len(reply) != 2 + start[1]:
        return RequestFailure(reasons.UnfittingReply(reply[:12].hex(" ")), True)
    if table not in BIT_TABLES:
        return reply[2:]
    return bits_as_words(reply[2:], ADDRESS_AND_COUNT.unpack(request)[1])


def bits_as_words(packed: bytes, count: int) -> bytes:
    bits = int.from_bytes(packed, "little")
    return b"".join(ON if bits >> index & 1 else OFF for index in range(count))
