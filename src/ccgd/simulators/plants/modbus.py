"""Serves plants over Modbus TCP, or RTU over TCP. pymodbus decodes, carries out and encodes.

The connection is handled here, since that is where most habits of real devices show.
"""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, suppress
from typing import Any, cast

from pymodbus.constants import ExcCodes
from pymodbus.exceptions import ModbusIOException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU

from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.simulators.loopback import port_taken
from ccgd.simulators.plants.grid import Plant
from ccgd.simulators.plants.modbus_unit import Ignored, ModbusUnit
from ccgd.simulators.plants.specs import Arrival

_SERVED_FUNCTIONS = (1, 2, 3, 4, 5, 6, 15, 16)
_PIECE_BYTES = 4
_BETWEEN_PIECES_S = 0.016
_MOST_BYTES = 4096

# Without a handler, what it logs of faults that we report ourselves would reach the terminal.
logging.getLogger("pymodbus").addHandler(logging.NullHandler())


class _Port:
    """A habit of the connection holds for all its units, whichever of their plants gives it."""

    def __init__(self, plants: Sequence[Plant], receive: Callable[[Arrival], None]) -> None:
        links = [cast(ModbusPlant, plant.spec.link) for plant in plants]
        self.units: dict[int, ModbusUnit] = {}
        for link, plant in zip(links, plants, strict=True):
            if link.unit_id not in self.units:
                self.units[link.unit_id] = ModbusUnit(link, plant.spec.habits.modbus, receive)
            self.units[link.unit_id].add(plant)
        self._rtu = links[0].rtu
        self._framer = (FramerRTU if self._rtu else FramerSocket)(DecodePDU(is_server=True))
        habits = [plant.spec.habits.modbus for plant in plants]
        self._deaf_s = max(each.deaf_s for each in habits)
        self._closes = any(each.closes for each in habits)
        self._in_pieces = any(each.in_pieces for each in habits)
        timeouts_s = (each.converter_timeout_s for each in habits)
        self._converter_s = max((each for each in timeouts_s if each is not None), default=None)
        self._line = asyncio.Lock()
        self.connections: set[asyncio.Task[None]] = set()

    def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(self._serve(reader, writer))
        self.connections.add(task)
        task.add_done_callback(self.connections.discard)
        task.add_done_callback(lambda _: writer.close())

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        hears_s, heard = time.monotonic() + self._deaf_s, b""
        with suppress(OSError, RuntimeError):
            while data := await reader.read(_MOST_BYTES):
                if time.monotonic() < hears_s:
                    continue
                heard = (heard + data)[-_MOST_BYTES:]
                while True:
                    size, unit_id, transaction, request = self._framer.decode(heard)
                    heard = heard[size:]
                    if not (size and request):
                        break
                    async with self._line:
                        frame = await self._answer(unit_id, transaction, request)
                    await self._send(writer, frame)
                    if frame and self._closes:
                        return

    async def _answer(self, unit_id: int, transaction: int, request: bytes) -> bytes:
        unit = self.units.get(unit_id)
        reply = await self._carry_out(unit, request) if unit and not unit.silent else None
        if unit and reply:
            await asyncio.sleep(unit.habits.reply_s)
            unit_id = unit.replies_as
        elif self._converter_s is None:
            return b""
        else:
            await asyncio.sleep(self._converter_s)
            reply = ExceptionResponse(request[0], ExcCodes.GATEWAY_NO_RESPONSE)
        reply.dev_id, reply.transaction_id = unit_id, transaction
        frame = self._framer.buildFrame(reply)
        if unit and reply.isError() and not self._rtu:
            return frame[:4] + unit.habits.exception_length.to_bytes(2, "big") + frame[6:]
        return frame

    async def _carry_out(self, unit: ModbusUnit, request: bytes) -> ModbusPDU | None:
        if request[0] not in _SERVED_FUNCTIONS:
            return ExceptionResponse(request[0] & 0x7F, ExcCodes.ILLEGAL_FUNCTION)
        if refusal := unit.refusal(request[0]):
            return ExceptionResponse(request[0], refusal)
        try:
            return await self._framer.decoder.decode(request).datastore_update(cast(Any, unit), 0)
        except ModbusIOException:
            return ExceptionResponse(request[0], ExcCodes.ILLEGAL_VALUE)
        except Ignored:
            return None

    async def _send(self, writer: asyncio.StreamWriter, frame: bytes) -> None:
        while self._in_pieces and len(frame) > _PIECE_BYTES:
            writer.write(frame[:_PIECE_BYTES])
            frame = frame[_PIECE_BYTES:]
            await asyncio.sleep(_BETWEEN_PIECES_S)
        writer.write(frame)
        await writer.drain()


@asynccontextmanager
async def serve_modbus(
    host: str, port: int, plants: Sequence[Plant], receive: Callable[[Arrival], None]
) -> AsyncIterator[None]:
    """Serve the plants that share one port."""
    served = _Port(plants, receive)
    try:
        server = await asyncio.start_server(served.accept, host, port)
    except OSError:
        raise port_taken(host, port, plants[0].spec.name) from None
    try:
        yield
    finally:
        server.close()
        for task in served.connections:
            task.cancel()
        for unit in served.units.values():
            unit.stop()
        await asyncio.gather(*served.connections, return_exceptions=True)
