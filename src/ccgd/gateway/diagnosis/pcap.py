"""Writes a link's frames as a capture that Wireshark and tshark dissect with no options.

Only the frames and their times are real. They are wrapped in one made-up TCP stream on the
protocol's standard port, since that is how a dissector is chosen.
"""

import struct
from collections import Counter
from ipaddress import IPv4Address
from typing import BinaryIO

from ccgd.adapters.frames import Frame
from ccgd.adapters.iccp.opening import specimen
from ccgd.adapters.modbus.framing import TCP, crc_holds

GATEWAY = IPv4Address("192.0.2.1")
PEER = IPv4Address("192.0.2.2")
_CLIENT_PORT = 49152
_SERVER_PORTS = {"iec104": 2404, "modbus": 502, "modbus-rtu": 502, "iccp": 102}
_NOISE_PORT = 9  # discard
_RAW_IP = 101
_LONGEST_PACKET = 65535
_FILE_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, _LONGEST_PACKET, _RAW_IP)
_IP = struct.Struct("!BxH2xHBBH4s4s")
_TCP = struct.Struct("!HHIIBBHH2x")
_PROTOCOL_TCP = 6
_PUSH_ACK = 0x18
_SHORTEST_RTU_FRAME = 5
_LONGEST_SEGMENT = 60_000


class Capture:
    def __init__(self, file: BinaryIO, protocol: str, we_serve: bool) -> None:
        self._file = file
        self._protocol = protocol
        self._we_serve = we_serve
        self._bytes: Counter[tuple[int, int]] = Counter()
        self._transaction = 0
        self._owes_opening = protocol == "iccp"
        file.write(_FILE_HEADER)

    def add(self, frame: Frame) -> None:
        if self._owes_opening:
            # MMS is dissected only after an association's opening, which a trace seldom sees.
            self._owes_opening = False
            for place, data in enumerate(specimen()):
                self._add(frame._replace(sent=bool(place % 2), data=data))
        for at in range(0, len(frame.data), _LONGEST_SEGMENT):
            self._add(frame._replace(data=frame.data[at : at + _LONGEST_SEGMENT]))

    def _add(self, frame: Frame) -> None:
        from_client = frame.sent != self._we_serve
        port, data = _SERVER_PORTS[self._protocol], frame.data
        if self._protocol == "modbus-rtu":
            port, data = self._from_rtu(data, from_client)
        ports = (_CLIENT_PORT, port) if from_client else (port, _CLIENT_PORT)
        packet = self._packet((GATEWAY, PEER) if frame.sent else (PEER, GATEWAY), ports, data)
        seconds, micros = divmod(frame.time_us, 1_000_000)
        self._file.write(struct.pack("<4I", seconds, micros, len(packet), len(packet)) + packet)

    def _from_rtu(self, data: bytes, request: bool) -> tuple[int, bytes]:
        """Reframed as Modbus TCP: without options the RTU dissector cannot tell a write's way."""
        if len(data) < _SHORTEST_RTU_FRAME or not crc_holds(data):
            return _NOISE_PORT, data
        self._transaction = (self._transaction + request) % 0x10000
        return _SERVER_PORTS["modbus"], TCP.encode(data[1:-2], data[0], self._transaction)

    def _packet(
        self, hosts: tuple[IPv4Address, IPv4Address], ports: tuple[int, int], data: bytes
    ) -> bytes:
        source, target = (host.packed for host in hosts)
        numbers = [(1 + self._bytes[way]) % 2**32 for way in (ports, (ports[1], ports[0]))]
        self._bytes[ports] += len(data)
        size = _TCP.size + len(data)
        tcp = (*ports, *numbers, _TCP.size // 4 << 4, _PUSH_ACK, 0xFFFF)
        pseudo_header = source + target + struct.pack("!HH", _PROTOCOL_TCP, size)
        segment = _TCP.pack(*tcp, _checksum(pseudo_header + _TCP.pack(*tcp, 0) + data)) + data
        ip = (0x45, _IP.size + size, 0x4000, 64, _PROTOCOL_TCP)  # IPv4, unfragmented, time to live
        return _IP.pack(*ip, _checksum(_IP.pack(*ip, 0, source, target)), source, target) + segment


def _checksum(data: bytes) -> int:
    """RFC 1071. A one's complement sum of words is the whole number modulo 65535."""
    return -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF
