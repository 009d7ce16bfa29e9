"""A centre and a plant on bare sockets. They share no code with the adapter that they test."""

import asyncio
import struct
from contextlib import suppress
from typing import NamedTuple

from tests.support.tools import HOST, free_port, until

STARTDT, STARTDT_CON, STOPDT, STOPDT_CON, TESTFR, TESTFR_CON = 0x07, 0x0B, 0x13, 0x23, 0x43, 0x83
SPONTANEOUS, REQUESTED, ACT, ACT_CON, DEACT, DEACT_CON, ACT_TERM = 3, 5, 6, 7, 8, 9, 10
INTERROGATED = 20
NEGATIVE, TEST = 0x40, 0x80
POINTS = (1, 13, 30, 36)
FLOATS = (13, 36, 50, 63)
COMMANDS = (45, 46, 48, 49, 50, 58, 59, 61, 62, 63)


def unit(type_id, cause, address, element=b"", station=1):
    """An ASDU with one object."""
    return struct.pack("<BBHH", type_id, 1, cause, station) + place(address) + element


def place(address):
    return address.to_bytes(3, "little")


def real(value, last_byte=0):
    return struct.pack("<fB", value, last_byte)


def tag(at, summer=False, invalid=False):
    """The CP56Time2a that shows a datetime's own clock face."""
    milliseconds = at.second * 1000 + at.microsecond // 1000
    face = [at.minute + 128 * invalid, at.hour + 128 * summer, at.day, at.month, at.year - 2000]
    return milliseconds.to_bytes(2, "little") + bytes(face)


def command(address, value, select=False, time_tag=b"", cause=ACT, station=1):
    """A single command for a bool, else a float setpoint."""
    if isinstance(value, bool):
        type_id, element = 58 if time_tag else 45, bytes([value + 128 * select])
    else:
        type_id, element = 63 if time_tag else 50, real(value, 128 * select)
    return unit(type_id, cause, address, element + time_tag, station)


def answer(data, cause):
    return data[:2] + bytes([cause]) + data[3:]


class Item(NamedTuple):
    """One information object, with the whole ASDU that it came in."""

    type_id: int
    cause: int
    negative: bool
    address: int
    element: bytes
    data: bytes

    @property
    def value(self):
        if self.type_id in FLOATS:
            return struct.unpack("<f", self.element[:4])[0]
        return self.element[0] & 1

    @property
    def quality(self):
        """A point's quality bits, or a command's qualifier."""
        return self.element[4] if self.type_id in FLOATS else self.element[0] & 0xFC

    @property
    def outcome(self):
        return self.cause, not self.negative


def unpack(data):
    size = (len(data) - 6) // max(data[1] & 0x7F, 1)
    objects = [data[start : start + size] for start in range(6, len(data), size)]
    head = data[0], data[2] & 0x3F, bool(data[2] & NEGATIVE)
    return [Item(*head, int.from_bytes(each[:3], "little"), each[3:], data) for each in objects]


class Wire(asyncio.Protocol):
    """Either end of a connection. It acknowledges each frame at once, while `acknowledging`."""

    def __init__(self, on_item):
        self.on_item = on_item
        self.acknowledging = True
        self.silent = False
        self.closed = False
        self.functions = []
        self.frames = 0
        self.acknowledged_by_peer = 0
        self.transport = None
        self.numbers_from = 0, 0
        """What it calls its own first frame, and the peer's."""
        self._sent = 0
        self._acknowledged = 0
        self._buffer = bytearray()

    def connection_made(self, transport):
        self.transport = transport

    def connection_lost(self, exc):
        self.closed = True

    def data_received(self, data):
        self._buffer += data
        while len(self._buffer) > 1 and len(self._buffer) >= (end := self._buffer[1] + 2):
            frame = bytes(self._buffer[:end])
            del self._buffer[:end]
            if not self.silent:
                self._take(frame)

    def raw(self, data):
        if not self.transport.is_closing():
            self.transport.write(data)

    def control(self, function):
        self.raw(bytes([0x68, 4, function, 0, 0, 0]))

    def send(self, data):
        numbers = self._number(self._sent, 0) + self._number(self._acknowledged, 1)
        self._sent += 1
        self.raw(bytes([0x68, len(data) + 4]) + numbers + data)

    def acknowledge(self):
        self._acknowledged = self.frames
        self.raw(b"\x68\x04\x01\x00" + self._number(self.frames, 1))

    def close(self):
        self.transport.abort()

    def _number(self, count, whose):
        return struct.pack("<H", (count + self.numbers_from[whose]) * 2 % 65536)

    def _take(self, frame):
        if frame[2] & 3 == 3:
            self.functions.append(frame[2])
            if reply := {STARTDT: STARTDT_CON, TESTFR: TESTFR_CON}.get(frame[2]):
                self.control(reply)
            return
        self.acknowledged_by_peer = int.from_bytes(frame[4:6], "little") // 2
        if frame[2] & 1 == 0:
            assert int.from_bytes(frame[2:4], "little") == self.frames * 2 % 65536
            self.frames += 1
            if self.acknowledging:
                self.acknowledge()
            for item in unpack(frame[6:]):
                self.on_item(item)


class Centre(Wire):
    """`await Centre.connect(port)`. `items` is all that came; `points` the latest by address."""

    def __init__(self):
        super().__init__(self._note)
        self.items = []
        self.points = {}

    @classmethod
    async def connect(cls, port, start=True, acknowledging=True, **options):
        loop = asyncio.get_running_loop()
        _, centre = await loop.create_connection(cls, HOST, port, **options)
        centre.acknowledging = acknowledging
        if start:
            await centre.start()
        return centre

    async def start(self):
        before = self.functions.count(STARTDT_CON)
        self.control(STARTDT)
        await until(lambda: self.functions.count(STARTDT_CON) > before)

    async def ask(self, data):
        """Send an ASDU, and return the first reply of its type that is not a termination."""
        since = len(self.items)
        self.send(data)
        return await self._next(since, lambda i: i.type_id == data[0] and i.cause != ACT_TERM)

    async def accepts(self, address, value, **options):
        return (await self.ask(command(address, value, **options))).outcome == (ACT_CON, True)

    async def order(self, address, value, **options):
        """Send a command that must be accepted. True if its ACT_TERM is positive."""
        since = len(self.items)
        assert await self.accepts(address, value, **options), f"{value} at {address} was refused"
        mirrored = command(address, value, **options)[3:]
        ended = await self._next(since, lambda i: i.cause == ACT_TERM and i.data[3:] == mirrored)
        return not ended.negative

    async def interrogate(self, station=1):
        """The points that a general interrogation returns."""
        since = len(self.items)
        self.send(unit(100, ACT, 0, bytes([INTERROGATED]), station))
        await self._next(since, lambda i: i.type_id == 100 and i.cause == ACT_TERM)
        return [item for item in self.items[since:] if item.cause == INTERROGATED]

    async def sees(self, address, value, quality=0):
        def matches():
            item = self.points.get(address)
            return item and item.quality == quality and abs(item.value - value) < 1e-3

        await until(matches)

    def values(self, address):
        """Every value that came for a point, in order."""
        return [i.value for i in self.items if i.address == address and i.type_id in POINTS]

    async def _next(self, since, wanted):
        return await until(lambda: next(filter(wanted, self.items[since:]), None))

    def _note(self, item):
        self.items.append(item)
        if item.type_id in POINTS:
            self.points[item.address] = item


class Plant:
    """`async with Plant() as plant`. It confirms each command, unless `on_command` is replaced."""

    def __init__(self, points=None, ssl=None):
        self.port = free_port()
        self.points = dict(points or {})
        """What an interrogation returns: a float or a bool by address."""
        self.commands = []
        self.interrogations = 0
        self.wires = []
        self.silent = False
        """New connections are accepted and never answered. See also `wire.silent`."""
        self.acknowledging = True
        self.numbers_from = 0, 0
        self.on_command = self.confirm
        self.on_interrogation = self.report_all
        self._ssl = ssl
        self._server = self._asking = None

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        self.stop()

    @property
    def wire(self):
        """The connection whose request is being answered, or else the latest."""
        return self._asking or self.wires[-1]

    async def start(self):
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(self._accept, HOST, self.port, ssl=self._ssl)

    def stop(self):
        self._server.close()
        for wire in self.wires:
            with suppress(AttributeError):  # Its TLS handshake never ended.
                wire.close()

    def reply(self, item, cause):
        self.wire.send(answer(item.data, cause))

    def confirm(self, item):
        self.reply(item, item.cause + 1)
        if item.cause == ACT and not (item.type_id in COMMANDS and is_select(item)):
            self.reply(item, ACT_TERM)

    def report(self, address, value, quality=0, cause=SPONTANEOUS):
        self.points[address] = value
        if isinstance(value, bool):
            self.wire.send(unit(1, cause, address, bytes([value | quality])))
        else:
            self.wire.send(unit(13, cause, address, real(value, quality)))

    def report_all(self, item):
        self.reply(item, ACT_CON)
        for address, value in self.points.items():
            self.report(address, value, cause=INTERROGATED)
        self.reply(item, ACT_TERM)

    def last(self, address):
        """The value of the latest command to an address."""
        return next((c.value for c in reversed(self.commands) if c.address == address), None)

    def _accept(self):
        wire = Wire(lambda item: self._take_from(wire, item))
        self.wires.append(wire)
        self.wire.silent, self.wire.acknowledging = self.silent, self.acknowledging
        self.wire.numbers_from = self.numbers_from
        return self.wire

    def _take_from(self, wire, item):
        self._asking = wire
        try:
            self._take(item)
        finally:
            self._asking = None

    def _take(self, item):
        if item.type_id == 100:
            self.interrogations += 1
            self.on_interrogation(item)
        elif item.type_id in COMMANDS:
            self.commands.append(item)
            self.on_command(item)


def is_select(item):
    return item.element[-8 if item.type_id >= 58 else -1] >= 128
