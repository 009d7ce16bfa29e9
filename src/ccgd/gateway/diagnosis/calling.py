"""Calls plants with the least that proves they speak the protocol.

A Modbus unit is asked for one signal. An IEC 104 station gets a test frame and no STARTDT, so it
keeps its buffered events, and another master keeps its place.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from typing import NamedTuple

from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.adapters.modbus import pdu
from ccgd.adapters.modbus.framing import FramingError, RtuFraming, TcpFraming
from ccgd.adapters.modbus.serial_port import SerialPort
from ccgd.adapters.modbus.settings import ModbusPlant, Register, width
from ccgd.adapters.tls import client_context

CONNECT_S = 3.0
_TEST_FRAME = bytes.fromhex("680443000000")
_TEST_CONFIRMATION = bytes.fromhex("680483000000")
_MOST_BYTES = 4096


class Line(NamedTuple):
    reader: asyncio.StreamReader
    write: Callable[[bytes], None]

    async def read(self) -> bytes:
        if data := await self.reader.read(_MOST_BYTES):
            return data
        raise ConnectionError("it closed the connection")


@asynccontextmanager
async def open_line(link: Iec104Plant | ModbusPlant) -> AsyncIterator[Line]:
    """Raises OSError."""
    if isinstance(link, ModbusPlant) and link.serial:
        reader = asyncio.StreamReader()
        with closing(
            SerialPort(link.serial, reader.feed_data, lambda _: reader.feed_eof())
        ) as port:
            yield Line(reader, port.write)
        return
    context = client_context(link.tls) if link.tls else None
    name = (link.tls.peer_name or link.host) if link.tls else None
    try:
        async with asyncio.timeout(CONNECT_S):
            reader, writer = await asyncio.open_connection(
                link.host, link.port, ssl=context, server_hostname=name
            )
    except TimeoutError:
        raise TimeoutError(f"no connection within {CONNECT_S:g} s") from None
    except UnicodeError:
        raise OSError(f"{link.host!r} is not a host name") from None
    try:
        yield Line(reader, writer.write)
    finally:
        writer.transport.abort()


async def greet_station(line: Line) -> None:
    """Raises OSError."""
    line.write(_TEST_FRAME)
    heard = b""
    while _TEST_CONFIRMATION not in heard:
        heard += await line.read()
        if not heard.startswith(_TEST_FRAME[:1]) or len(heard) > _MOST_BYTES:
            raise ConnectionError("its answer is not IEC 104")


async def read_unit(
    line: Line, framing: RtuFraming | TcpFraming, unit_id: int, register: Register
) -> pdu.Outcome:
    """Raises OSError."""
    request = pdu.read_request(pdu.Span(register.table, register.address, width(register.type)))
    ticket, frame = framing.wrap(unit_id, request, marker=False)
    line.write(frame)
    try:
        while True:
            for arrival in framing.feed(await line.read()):
                if ticket in arrival.tickets:
                    return pdu.outcome(request, arrival.reply)
    except FramingError:
        raise ConnectionError("its answer is not Modbus TCP") from None
