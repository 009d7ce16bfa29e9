"""A publisher on the test's own loop, with a real journal and a gateway that the test plays."""

import asyncio
import json
from contextlib import asynccontextmanager

import pytest

from ccgd.adapters import backoff
from ccgd.gateway import control
from ccgd.gateway.journal.events import Kind
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.publisher.publisher import Publisher
from ccgd.gateway.site.mqtt import MqttSettings
from ccgd.gateway.site.storage import JournalSettings
from tests.support.mosquitto import Mosquitto
from tests.support.tools import HOST


class PlayedGateway:
    def __init__(self, data):
        self.data = data
        self.journal = Journal(data, JournalSettings())
        self.reports = []
        self.answering = True
        self.status = {
            "name": "Centro",
            "version": "1",
            "time_us": 1_000_000,
            "started_us": 0,
            "following": "CECOEL",
            "clock": {"source": "gps", "error_ms": 0.1, "locked": True, "detail": ""},
            **{key: [] for key in ("centres", "alarms", "programming_units", "pps", "plants")},
        }

    def add_plant(self, name):
        p = {"value": 1.5, "good": True, "quality": 0, "time_us": 0}
        plant = {"name": name, "up": True, "detail": "", "p": p, "q": None, "u": None}
        self.status["plants"].append(plant | {"orders": {}, "activations": [], "test_mode": None})
        return self.status["plants"][-1]

    async def record(self, count, topic="test"):
        for _ in range(count):
            self.journal.append(Kind.NOTE, None, {"topic": topic})
        while not await self.journal.flush():
            pass

    async def answer(self, reader, writer):
        request = json.loads(await reader.readline() or "{}")
        if request.get("op") == "report":
            self.reports.append(request["problem"])
        if self.answering:
            writer.write(json.dumps({"result": self.status}).encode() + b"\n")
        writer.close()

    def problem(self):
        return self.reports and self.reports[-1]

    @asynccontextmanager
    async def publishing(self, port, **settings):
        """Stops in good order when the block ends."""
        settings = MqttSettings(**{"host": HOST, "port": port, "interval_s": 0.1} | settings)
        stopping = asyncio.Event()
        task = asyncio.create_task(Publisher(self.data, "Centro", settings).run(stopping))
        try:
            yield
        finally:
            stopping.set()
            await task


@pytest.fixture
async def played(tmp_path, monkeypatch):
    monkeypatch.setattr(backoff, "LONGEST_WAIT_S", 0.2)
    gateway = PlayedGateway(tmp_path / "data")
    with control.socket_path(gateway.data) as path:
        server = await asyncio.start_unix_server(gateway.answer, path)
    yield gateway
    server.close()
    gateway.journal.close()


@pytest.fixture
async def broker(tmp_path):
    async with Mosquitto(tmp_path) as mosquitto:
        yield mosquitto
