"""A Modbus device on a bare socket or a pseudo-terminal, with faults to order.

    async with Device() as device:          # device.port; unit 1 is device.unit
        device.unit.set_float("input", 0, 42.5)
        device.unit.silent = True

It shares no code with the product.
"""

import asyncio
import itertools
import math
import os
import struct
import time
import tty
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from tests.support.tools import HOST, free_port

TABLES = {1: "coil", 2: "discrete", 3: "holding", 4: "input"}
TABLES |= {5: "coil", 6: "holding", 15: "coil", 16: "holding"}


class Asked(NamedTuple):
    at_s: float
    function: int
    address: int
    count: int
    written: tuple
    """Empty for a read."""


class Unit:
    """The memory of one unit. Whatever was never set reads as 0."""

    def __init__(self):
        self.coil, self.discrete, self.holding, self.input = {}, {}, {}, {}
        self.asked = []
        self.silent = False
        self.delay_s = 0.0
        self.next_delays_s = deque()
        """Used up one a request, in place of `delay_s`. None loses that request."""
        self.exceptions = {}
        """(table, address): the exception code for any request that touches it."""
        self.wait_s = lambda function, address, count: 0
        """How long its reply takes, while it serves others. With inf it ignores the request."""
        self.on_write = lambda: None

    @property
    def writes(self):
        """(table, address, words) of each write that was carried out."""
        return [(TABLES[a.function], a.address, a.written) for a in self.asked if a.written]

    def set_words(self, table, address, *words):
        getattr(self, table).update(enumerate(words, address))

    def set_float(self, table, address, value):
        self.set_words(table, address, *struct.unpack(">2H", struct.pack(">f", value)))

    def get_float(self, address):
        words = (self.holding.get(at, 0) for at in (address, address + 1))
        return struct.unpack(">f", struct.pack(">2H", *words))[0]

    def forget(self):
        self.coil.clear()
        self.holding.clear()

    def carry_out(self, request):
        function, address, number = struct.unpack(">BHH", request[:5])
        table = TABLES[function]
        count = 1 if function in (5, 6) else number
        addresses = range(address, address + count)
        code = next(filter(None, (self.exceptions.get((table, at)) for at in addresses)), None)
        written = () if code else _written(function, number, request[6:])
        self.asked.append(Asked(time.monotonic(), function, address, count, written))
        if code:
            return bytes([function + 0x80, code])
        if written:
            self.set_words(table, address, *written)
            self.on_write()
            return request[:5]
        held = [getattr(self, table).get(at, 0) for at in addresses]
        if function > 2:
            data = b"".join(word.to_bytes(2, "big") for word in held)
        else:
            data = int("".join(map(str, reversed(held))), 2).to_bytes(-(-count // 8), "little")
        return bytes([function, len(data)]) + data


def _written(function, number, data):
    match function:
        case 5:
            return (number >> 15,)
        case 6:
            return (number,)
        case 15:
            return tuple(data[at // 8] >> at % 8 & 1 for at in range(number))
        case 16:
            return struct.unpack(f">{number}H", data)
    return ()


def _send_if_open(send, frame):
    with suppress(OSError, RuntimeError):
        send(frame)


def with_crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return data + crc.to_bytes(2, "little")


class Device:
    """Units behind one port, served one request at a time on each connection.

    A request for a silent or absent unit holds the connection for `stall_s`, as a serial converter
    does, and is then dropped or answered with the exception `absent_code`.
    """

    def __init__(
        self, units=(1,), rtu=False, stall_s=0.0, absent_code=None, ssl=None, local_echo=False
    ):
        self.units = {unit_id: Unit() for unit_id in units}
        self.unit = self.units[units[0]]
        self.port = free_port()
        self.rtu, self.stall_s, self.absent_code, self.ssl = rtu, stall_s, absent_code, ssl
        self.local_echo = local_echo
        self.connections = 0
        """How many were ever accepted."""
        self.open = {}
        self.tamper = lambda frame: frame
        self.hangs_up = lambda replies, address: False
        """Whether a request, after so many on its connection, closes that unanswered."""
        self._frozen = set()
        self._server = None

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        await self.stop()

    async def start(self):
        self._server = await asyncio.start_server(self._accepted, HOST, self.port, ssl=self.ssl)

    async def stop(self):
        """Refuse connections and end the open ones. `start` undoes it."""
        if self._server:
            self._server.close()
        tasks = list(self.open)
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    def freeze(self):
        """Leave today's connections half-open: they stay, and answer nothing. New ones work."""
        self._frozen.update(self.open)

    async def start_serial(self):
        """Serve a pseudo-terminal too, and return the path of the gateway's end."""
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        reader = asyncio.StreamReader()
        loop = asyncio.get_running_loop()
        loop.add_reader(ours, lambda: reader.feed_data(os.read(ours, 512)))

        def close():
            loop.remove_reader(ours)
            os.close(ours)
            os.close(theirs)

        self._spawn(reader, lambda frame: os.write(ours, frame), close)
        return os.ttyname(theirs)

    def _accepted(self, reader, writer):
        self.connections += 1
        self._spawn(reader, writer.write, writer.transport.abort)

    def _spawn(self, reader, send, close):
        task = asyncio.create_task(self._serve(reader, send))
        self.open[task] = close
        task.add_done_callback(lambda _: self.open.pop(task)())

    async def _serve(self, reader, send):
        with suppress(asyncio.IncompleteReadError, OSError, RuntimeError):
            for replies in itertools.count():
                if self.rtu:
                    frame = await reader.readexactly(8)
                    if frame[1] in (15, 16):
                        frame += await reader.readexactly(frame[6] + 1)
                    assert frame == with_crc(frame[:-2])
                    if self.local_echo:
                        send(frame)
                    transaction, body = b"", frame[:-2]
                else:
                    transaction, length = struct.unpack(">4sH", await reader.readexactly(6))
                    body = await reader.readexactly(length)
                if asyncio.current_task() in self._frozen:
                    continue
                if self.hangs_up(replies, int.from_bytes(body[2:4], "big")):
                    return
                unit = self.units.get(body[0])
                wait_s = unit.wait_s(*struct.unpack(">BHH", body[1:6])) if unit else 0
                if wait_s < math.inf and (reply := await self._reply(unit, body[1:])):
                    body = body[:1] + reply
                    tcp = transaction + len(body).to_bytes(2, "big") + body
                    frame = self.tamper(with_crc(body) if self.rtu else tcp)
                    if wait_s:
                        asyncio.get_running_loop().call_later(wait_s, _send_if_open, send, frame)
                    else:
                        send(frame)

    async def _reply(self, unit, request):
        if unit is None or unit.silent:
            await asyncio.sleep(self.stall_s)
            return self.absent_code and bytes([request[0] + 0x80, self.absent_code])
        delay_s = unit.next_delays_s.popleft() if unit.next_delays_s else unit.delay_s
        if delay_s is None:
            return None
        reply = unit.carry_out(request)
        if delay_s:
            await asyncio.sleep(delay_s)
        return reply
