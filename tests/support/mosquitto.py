"""A real Mosquitto, a subscriber, and a relay that can fail between a client and the broker."""

import asyncio
import getpass
import json
import socket
import subprocess
from contextlib import asynccontextmanager, suppress

import aiomqtt

from tests.support.tools import HOST, free_port, need, until


class Mosquitto:
    """`port` is open to anyone. `guarded_port` also has the lines of `guard`."""

    def __init__(self, folder, guard=None):
        self.port, self.guarded_port = free_port(), free_port()
        self._config = folder / "mosquitto.conf"
        self._config.write_text(
            f"user {getpass.getuser()}\nper_listener_settings true\nmax_queued_messages 100000\n"
            + "log_type error\n"
            + (f"listener {self.guarded_port} {HOST}\n{guard}\n" if guard else "")
            + f"listener {self.port} {HOST}\nallow_anonymous true\n"
        )
        self.process = None

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_):
        self.kill()

    async def start(self):
        self.process = subprocess.Popen([need("mosquitto"), "-c", self._config])
        await until(self._listening)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def _listening(self):
        assert self.process.poll() is None, "mosquitto did not start"
        with socket.socket() as probe:
            return probe.connect_ex((HOST, self.port)) == 0


class Heard:
    def __init__(self):
        self.messages = []

    def payloads(self, ending):
        return [m.payload for m in self.messages if m.topic.value.endswith(ending)]

    def json(self, ending):
        return [json.loads(payload) for payload in self.payloads(ending) if payload]

    def seqs(self):
        return [event["seq"] for event in self.json("/events")]

    def presence(self):
        return next(reversed(self.payloads("/status")), None)


@asynccontextmanager
async def subscribed(broker):
    heard = Heard()

    async def listen(client):
        with suppress(aiomqtt.MqttError):
            async for message in client.messages:
                heard.messages.append(message)

    async with aiomqtt.Client(HOST, broker.port) as client:
        await client.subscribe("#", qos=1)
        listening = asyncio.create_task(listen(client))
        try:
            yield heard
        finally:
            listening.cancel()


async def retained(broker):
    """What a newcomer is given, by topic."""
    kept = {}
    async with aiomqtt.Client(HOST, broker.port) as client:
        await client.subscribe("#")
        await client.publish("end")
        async for message in client.messages:
            if message.topic.value == "end":
                return kept
            if message.retain:
                kept[message.topic.value] = message.payload


class Relay:
    """While `swallowing`, connections stay open and whatever they carry is lost."""

    def __init__(self, broker):
        self.port = free_port()
        self.swallowing = False
        self.swallowed = b""
        self._target = broker.port
        self._writers = []

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._join, HOST, self.port)
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.cut()

    def cut(self):
        while self._writers:
            self._writers.pop().transport.abort()

    async def _join(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection(HOST, self._target)
        self._writers += [writer, far_writer]
        await asyncio.gather(self._pump(reader, far_writer), self._pump(far_reader, writer))

    async def _pump(self, reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                if self.swallowing:
                    self.swallowed += data
                else:
                    writer.write(data)
        writer.close()
