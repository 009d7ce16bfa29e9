"""A real chronyd that never touches the system clock, with a pretended receiver and gpsd."""

import asyncio
import getpass
import json
import socket
import struct
import subprocess
import tempfile
import time
from contextlib import asynccontextmanager, suppress
from pathlib import Path

from tests.support.tools import HOST, free_port, need

SOCK_MAGIC = 0x534F434B


class Receiver:
    """Feeds a SOCK reference clock. True time is the system's plus `offset_s`."""

    def __init__(self, port, process, offset_s):
        self.port = port
        self.process = process
        self.offset_s = offset_s
        self.sending = True

    async def feed(self, path):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            while True:
                if self.sending:
                    seconds, micros = divmod(time.time_ns() // 1000, 10**6)
                    sample = struct.pack(
                        "lldiiii", seconds, micros, self.offset_s, 0, 0, 0, SOCK_MAGIC
                    )
                    with suppress(OSError):
                        link.sendto(sample, str(path))
                await asyncio.sleep(0.02)


@asynccontextmanager
async def chronyd(refclock="refid GPS", offset_s=0.0, extra=""):
    """Yields the Receiver, whose `port` is the site's `clock.chrony_port`."""
    port = free_port()
    # Not tmp_path: a Unix socket's path must be short.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "chrony.conf").write_text(
            f"refclock SOCK {folder}/gps.sock poll -3 filter 1 {refclock}\n"
            f"port 0\ncmdport {port}\nbindcmdaddress {HOST}\nbindcmdaddress /\n"
            f"pidfile {folder}/pid\n{extra}\n"
        )
        command = [need("chronyd"), "-x", "-d", "-4", "-U", "-u", getpass.getuser()]
        process = subprocess.Popen([*command, "-f", folder / "chrony.conf"])
        receiver = Receiver(port, process, offset_s)
        feeding = asyncio.create_task(receiver.feed(folder / "gps.sock"))
        try:
            yield receiver
        finally:
            feeding.cancel()
            process.kill()
            process.wait()


class FakeGpsd:
    """Sends `report` to whoever watches, or nothing while it is None."""

    def __init__(self):
        self.port = free_port()
        self.report = {"mode": 3}

    async def serve(self, reader, writer):
        writer.write(b'{"class":"VERSION","release":"3.22"}\r\n')
        with suppress(OSError):
            watching = (await reader.readline()).startswith(b"?WATCH=")
            while watching and not reader.at_eof():
                if self.report is not None:
                    report = {"class": "TPV", "device": "/dev/ttyS0", **self.report}
                    writer.write(json.dumps(report).encode() + b"\r\n")
                await writer.drain()
                await asyncio.sleep(0.02)
        writer.close()


@asynccontextmanager
async def gpsd():
    fake = FakeGpsd()
    server = await asyncio.start_server(fake.serve, HOST, fake.port)
    try:
        yield fake
    finally:
        server.close()
