"""etcd members on loopback ports, and proxies through which to partition whoever uses them."""

import asyncio
import subprocess
from contextlib import suppress

from ccgd.gateway.cluster.etcd import Connection
from ccgd.gateway.cluster.ports import NoAnswer
from ccgd.gateway.site.cluster import ClusterSettings
from tests.support.tools import HOST, free_port, need


class Etcd:
    """With `tls`, the members demand a client's certificate, and use that one themselves."""

    def __init__(self, folder, members=3, tls=None):
        self.folder, self.tls = folder, tls
        self.ports = [free_port() for _ in range(members)]
        self.urls = [f"http{'s' if tls else ''}://{HOST}:{port}" for port in self.ports]
        self._peers = [f"http://{HOST}:{free_port()}" for _ in range(members)]
        self.processes = [None] * members

    async def __aenter__(self):
        for number in range(len(self.ports)):
            self.start(number)
        try:
            async with asyncio.timeout(60):
                while await self.leader() is None:
                    await asyncio.sleep(0.05)
        except BaseException:
            await self.__aexit__()
            raise
        return self

    async def __aexit__(self, *_):
        for number in range(len(self.ports)):
            self.kill(number)

    def start(self, number):
        options = {
            "name": f"m{number}",
            "data-dir": self.folder / f"etcd-{number}",
            **dict.fromkeys(("listen-client-urls", "advertise-client-urls"), self.urls[number]),
            **dict.fromkeys(
                ("listen-peer-urls", "initial-advertise-peer-urls"), self._peers[number]
            ),
            "initial-cluster": ",".join(f"m{n}={url}" for n, url in enumerate(self._peers)),
            "heartbeat-interval": 50,
            "election-timeout": 500,
        }
        if tls := self.tls:
            options |= {"cert-file": tls.certificate, "key-file": tls.key}
            options |= {"trusted-ca-file": tls.ca, "client-cert-auth": "true"}
        command = [need("etcd"), *(f"--{name}={value}" for name, value in options.items())]
        with (self.folder / f"etcd-{number}.log").open("ab") as log:
            self.processes[number] = subprocess.Popen(command, stdout=log, stderr=log)

    def kill(self, number):
        if process := self.processes[number]:
            process.kill()
            process.wait()
            self.processes[number] = None

    async def leader(self):
        for number in range(len(self.ports)):
            with suppress(NoAnswer):
                status = await self.status(number)
                if status.get("leader") == status["header"]["member_id"]:
                    return number
        return None

    async def status(self, number):
        settings = ClusterSettings(name="-", node="-", etcd=[self.urls[number]], tls=self.tls)
        connection = Connection(settings)
        try:
            return await asyncio.to_thread(connection.ask, "/v3/maintenance/status", {})
        finally:
            connection.close()


class Proxy:
    """What is sent in a direction that is cut vanishes, and the connection stays open."""

    def __init__(self, target):
        self.port, self._target = free_port(), target
        self._cut, self._writers, self._spoilt = set(), set(), set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._accepted, HOST, self.port)
        return self

    async def __aexit__(self, *_):
        self._server.close()
        for writer in self._writers:
            writer.transport.abort()

    def cut(self, ways=("requests", "answers")):
        self._cut = set(ways)

    def heal(self):
        self._cut = set()
        while self._spoilt:
            self._spoilt.pop().transport.abort()

    async def _accepted(self, reader, writer):
        try:
            far_reader, far_writer = await asyncio.open_connection(HOST, self._target)
        except OSError:
            writer.transport.abort()
            return
        self._writers |= {writer, far_writer}
        with suppress(asyncio.CancelledError):
            await asyncio.gather(
                self._carry("requests", reader, far_writer),
                self._carry("answers", far_reader, writer),
            )
        self._writers -= {writer, far_writer}
        self._spoilt -= {writer, far_writer}

    async def _carry(self, way, reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                if way in self._cut or writer in self._spoilt:
                    self._spoilt.add(writer)
                else:
                    writer.write(data)
        writer.close()
