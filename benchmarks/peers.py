"""Centres and plants that are light enough to load a gateway from the same small machine."""

import asyncio
import random
import struct
import time
from collections import deque
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from tests.support.iec104 import (
    ACT,
    ACT_CON,
    ACT_TERM,
    INTERROGATED,
    SPONTANEOUS,
    STARTDT,
    STARTDT_CON,
    TESTFR,
    TESTFR_CON,
    answer,
    command,
    place,
    real,
    tag,
    unit,
)
from tests.support.tools import HOST, until

WINDOW = 12
_FOR_ANSWERS = 2
OnWrite = Callable[[float], None]
"""Takes the value that reached a plant. A switch is 0 or 1, and a setpoint is above that."""

MODBUS_PROFILE = {
    "p": {"table": "input", "address": 0, "type": "float32"},
    "q": {"table": "input", "address": 2, "type": "float32"},
    "u": {"table": "input", "address": 4, "type": "float32"},
    "srap_fast": {"table": "coil", "address": 0, "type": "bool"},
    "p_limit": {"table": "holding", "address": 0, "type": "float32"},
    "q_setpoint": {"table": "holding", "address": 2, "type": "float32"},
}
IEC104_PROFILE = {
    **{name: {"address": at, "type": "float"} for at, name in enumerate("pqu", 1)},
    "srap_fast": {"address": 11, "type": "single"},
    "p_limit": {"address": 20, "type": "float"},
    "q_setpoint": {"address": 32, "type": "float"},
}


def measurements() -> tuple[float, float, float]:
    return random.uniform(20, 40), random.uniform(-5, 5), random.uniform(218, 226)


class Peer(asyncio.Protocol):
    silent = False
    transport: Any = None
    buffer = b""

    def connection_made(self, transport: Any) -> None:
        self.transport = transport

    def connection_lost(self, exc: Exception | None) -> None:
        self.transport = None

    def write(self, data: bytes) -> None:
        if self.transport:
            self.transport.write(data)


class ModbusPlant(Peer):
    def __init__(self, on_write: OnWrite) -> None:
        self.on_write = on_write
        self.coil, self.holding = 0, bytearray(8)

    def data_received(self, data: bytes) -> None:
        self.buffer += data
        while len(self.buffer) > 6 and len(self.buffer) >= (end := 6 + self.buffer[5]):
            frame, self.buffer = self.buffer[:end], self.buffer[end:]
            if not self.silent:
                reply = frame[6:7] + self.carry_out(frame[7:])
                self.write(frame[:5] + bytes([len(reply)]) + reply)

    def carry_out(self, request: bytes) -> bytes:
        function, address, number = struct.unpack_from(">BHH", request)
        span = slice(2 * address, 2 * (address + number))
        if function == 16:
            self.on_write(struct.unpack(">f", request[6:])[0])
            self.holding[span] = request[6:]
        elif function == 5:
            self.coil = number >> 15
            self.on_write(self.coil)
        elif function == 1:
            return bytes([1, 1, self.coil])
        else:
            table = self.holding if function == 3 else struct.pack(">3f", *measurements())
            return bytes([function, 2 * number]) + table[span]
        return request[:5]


class Iec104Peer(Peer):
    sent = received = acknowledged = 0
    started = False

    def connection_made(self, transport: Any) -> None:
        self.transport, self.buffer, self.started = transport, b"", False
        self.sent = self.received = self.acknowledged = 0

    def framed(self, asdu: bytes) -> bytes:
        numbers = struct.pack("<HH", self.sent * 2 % 65536, self.received * 2 % 65536)
        self.sent += 1
        return bytes([0x68, len(asdu) + 4]) + numbers + asdu

    def control(self, function: int) -> None:
        self.write(bytes([0x68, 4, function, 0, 0, 0]))

    def data_received(self, data: bytes) -> None:
        data, at = self.buffer + data, 0
        while len(data) - at > 1 and len(data) >= (end := at + 2 + data[at + 1]):
            if not self.silent:
                self.take(data[at:end])
            at = end
        self.buffer = data[at:]

    def take(self, frame: bytes) -> None:
        if frame[2] & 3 == 3:
            self.started |= frame[2] in (STARTDT, STARTDT_CON)
            if reply := {STARTDT: STARTDT_CON, TESTFR: TESTFR_CON}.get(frame[2]):
                self.control(reply)
            return
        self.acknowledged = int.from_bytes(frame[4:6], "little") // 2
        if not frame[2] & 1:
            self.received += 1
            self.on_asdu(frame[6:])

    def on_asdu(self, data: bytes) -> None:
        raise NotImplementedError


class Iec104Plant(Iec104Peer):
    def __init__(self, on_write: OnWrite) -> None:
        self.on_write = on_write

    def on_asdu(self, data: bytes) -> None:
        if data[0] in (45, 50):
            self.on_write(data[9] if data[0] == 45 else struct.unpack_from("<f", data, 9)[0])
        self.write(self.framed(answer(data, ACT_CON)) + self.framed(answer(data, ACT_TERM)))

    def report(self) -> None:
        has_room = (self.sent - self.acknowledged) % 32768 < WINDOW - _FOR_ANSWERS
        if self.started and has_room and not self.silent:
            now = tag(datetime.now(UTC))
            objects = (place(at) + real(value) + now for at, value in enumerate(measurements(), 1))
            self.write(self.framed(struct.pack("<BBHH", 36, 3, SPONTANEOUS, 1) + b"".join(objects)))


class Centre(Iec104Peer):
    """Keeps to the standard's window, and counts what it is sent."""

    def __init__(self) -> None:
        self.waiting: deque[bytes] = deque()
        self.terminated = self.refused = self.changes = 0
        self.interrogated: set[bytes] = set()
        self.interrogation_ended_s = 0.0

    @classmethod
    async def connect(cls, port: int) -> "Centre":
        _, centre = await asyncio.get_running_loop().create_connection(cls, HOST, port)
        centre.control(STARTDT)
        await until(lambda: centre.started)
        return centre

    def order(self, address: int, value: float) -> float:
        """Returns the time at which it was given."""
        self.waiting.append(command(address, value))
        now_s = time.monotonic()
        self.pump()
        return now_s

    async def interrogate(self) -> tuple[float, int]:
        """How long it took, and how many points came."""
        self.interrogated.clear()
        self.interrogation_ended_s, began_s = 0.0, time.monotonic()
        self.waiting.append(unit(100, ACT, 0, bytes([INTERROGATED])))
        self.pump()
        await until(lambda: self.interrogation_ended_s, 60)
        return self.interrogation_ended_s - began_s, len(self.interrogated)

    def pump(self) -> None:
        room = min(len(self.waiting), WINDOW - (self.sent - self.acknowledged) % 32768)
        if room:
            self.write(b"".join(self.framed(self.waiting.popleft()) for _ in range(room)))

    def data_received(self, data: bytes) -> None:
        before = self.received
        super().data_received(data)
        if self.received // 4 != before // 4:
            self.write(b"\x68\x04\x01\x00" + struct.pack("<H", self.received * 2 % 65536))
        self.pump()

    def on_asdu(self, data: bytes) -> None:
        cause, count = data[2], data[1] & 0x7F
        if cause == SPONTANEOUS:
            self.changes += count
        elif cause == INTERROGATED:
            size = (len(data) - 6) // count
            self.interrogated.update(data[at : at + 3] for at in range(6, len(data), size))
        elif cause == ACT_TERM and data[0] == 100:
            self.interrogation_ended_s = time.monotonic()
        elif cause & 0x3F == ACT_TERM:
            self.terminated += 1
        elif cause & 0x40:
            self.refused += 1
