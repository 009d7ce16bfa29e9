"""Calls an IEC 104 station with the least that proves it speaks the protocol.

It gets a test frame and no STARTDT, so it keeps its buffered events, and another master keeps its
place.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import NamedTuple

from ccgd.adapters.iec104.settings import Iec104Plant, Path
from ccgd.adapters.tls import client_context
from ccgd.words import Phrase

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
        raise ConnectionError(Phrase("doctor.closed"))


@asynccontextmanager
async def open_line(link: Iec104Plant, path: Path) -> AsyncIterator[Line]:
    """Raises OSError."""
    context = client_context(link.tls) if link.tls else None
    name = (link.tls.peer_name or path.host) if link.tls else None
    try:
        async with asyncio.timeout(CONNECT_S):
            reader, writer = await asyncio.open_connection(
                path.host, path.port, ssl=context, server_hostname=name
            )
    except TimeoutError:
        raise TimeoutError(Phrase("doctor.no_connection", s=CONNECT_S)) from None
    except UnicodeError:
        raise OSError(Phrase("doctor.bad_host", host=path.host)) from None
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
            raise ConnectionError(Phrase("doctor.not_iec104"))
