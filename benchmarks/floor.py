"""The least that a durable relay can do in Python: `python -m benchmarks.floor IN OUT FILE`.

It reads a float setpoint, syncs it to a file, writes it over Modbus and answers. It checks nothing.
"""

import os
import socket
import struct
import sys

HOST = "127.0.0.1"
RING_BYTES = 2**20


def relay(centre: socket.socket, plant: socket.socket, record: int) -> None:
    frames, orders = centre.makefile("rb"), 0
    while head := frames.read(2):
        frame = frames.read(head[1])
        if frame[0] == 0x07:
            centre.sendall(b"\x68\x04\x0b\x00\x00\x00")
        elif not frame[0] & 1:
            os.pwrite(record, frame, orders * len(frame) % RING_BYTES)
            os.fdatasync(record)
            plant.sendall(struct.pack(">3H2B2HB", 0, 0, 11, 1, 16, 0, 2, 4) + frame[16:12:-1])
            plant.recv(12)
            numbers = struct.pack("<2H", orders * 2 % 65536, (orders + 1) * 2 % 65536)
            centre.sendall(head + numbers + frame[4:6] + b"\x0a" + frame[7:])
            orders += 1


def main(centre_port: int, plant_port: int, path: str) -> None:
    record = os.open(path, os.O_CREAT | os.O_WRONLY)
    os.write(record, bytes(2 * RING_BYTES))
    os.fsync(record)
    plant = socket.create_connection((HOST, plant_port))
    centre, _ = socket.create_server((HOST, centre_port)).accept()
    for link in (plant, centre):
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    relay(centre, plant, record)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
