"""A frame as one readable line."""

from ccgd.adapters.modbus import pdu
from ccgd.adapters.modbus.framing import MBAP, crc_holds
from ccgd.adapters.modbus.settings import BIT_TABLES
from ccgd.adapters.modbus.span import Span

_SHOWN_BYTES = 32
_SHOWN_BITS = 64


def describe(frame: bytes, request: bool, rtu: bool) -> str:
    """Never raises: what cannot be decoded is shown in hexadecimal."""
    if rtu:
        if len(frame) < 4 or not crc_holds(frame):
            return f"bad CRC: {_hex(frame)}"
        head, body = f"unit {frame[0]}", frame[1:-2]
    else:
        if len(frame) <= MBAP.size:
            return f"malformed: {_hex(frame)}"
        transaction, protocol, length, unit_id = MBAP.unpack_from(frame)
        head, body = f"#{transaction} unit {unit_id}", frame[MBAP.size :]
        if protocol or length != len(body) + 1:
            return f"malformed: {_hex(frame)}"
    text = _request(body) if request else _reply(body)
    return f"{head} {text or f'function {body[0]}: {_hex(body[1:])}'}"


def _request(body: bytes) -> str | None:
    if len(body) < pdu.ADDRESS_AND_COUNT.size:
        return None
    if table := pdu.READ_TABLES.get(body[0]):
        return f"read {Span(table, *pdu.ADDRESS_AND_COUNT.unpack_from(body))}"
    written = _written(body)
    if written and body[0] == pdu.WRITE_COILS:
        return f"write {written} = {_bits(body[6:], pdu.ADDRESS_AND_COUNT.unpack_from(body)[1])}"
    if written and body[0] == pdu.WRITE_REGISTERS:
        return f"write {written} = {_hex(body[6:], 2)}"
    return written and f"write {written}"


def _reply(body: bytes) -> str | None:
    function = body[0]
    if function & pdu.EXCEPTION_BIT and len(body) == 2:
        return f"{pdu.fault_reason(body[1])} to function {function ^ pdu.EXCEPTION_BIT}"
    table = pdu.READ_TABLES.get(function)
    if table and len(body) > 2 and body[1] == len(body) - 2:
        data = body[2:]
        return f"{table} = {_bits(data, 8 * len(data)) if table in BIT_TABLES else _hex(data, 2)}"
    written = _written(body) if len(body) == pdu.ADDRESS_AND_COUNT.size else None
    return written and f"wrote {written}"


def _written(body: bytes) -> str | None:
    """What a write and its confirmation have in common."""
    table = pdu.WRITE_TABLES.get(body[0])
    if table is None:
        return None
    address, second = pdu.ADDRESS_AND_COUNT.unpack_from(body)
    if body[0] == pdu.WRITE_COIL:
        return f"coil {address} = {({0: '0', 0xFF00: '1'}).get(second, f'{second:04x}')}"
    if body[0] == pdu.WRITE_REGISTER:
        return f"holding {address} = {second:04x}"
    return str(Span(table, address, second))


def _hex(data: bytes, group: int = 1) -> str:
    return data[:_SHOWN_BYTES].hex(" ", -group) + " …" * (len(data) > _SHOWN_BYTES)


def _bits(data: bytes, count: int) -> str:
    words = pdu.bits_as_words(data, min(count, _SHOWN_BITS))
    return "".join(map(str, words[1::2])) + " …" * (count > _SHOWN_BITS)
