"""A gateway as the publisher sees it: a real journal, and a status that the test writes."""

import asyncio
import json
from contextlib import asynccontextmanager

from ccgd.gateway import control
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.publisher.publisher import Publisher
from ccgd.gateway.site.mqtt import MqttSettings
from ccgd.gateway.site.storage import JournalSettings
from tests.support.tools import HOST


class PlayedGateway:
    def __init__(self, data):
        self.data = data
        self.journal = Journal(data, JournalSettings())
        self.reports = []
        self.answering = True
        self.site = None
        self.status = {
            "name": "Centro",
            "version": "1",
            "time_us": 1_000_000,
            "started_us": 0,
            "following": "CECOEL",
            "clock": {"source": "gps", "error_ms": 0.1, "locked": True, "detail": ""},
            "returned_alarms": [],
            **{
                key: []
                for key in ("centres", "alarms", "groups", "programming_units", "pps", "plants")
            },
        }

    async def __aenter__(self):
        with control.socket_path(self.data) as path:
            self._server = await asyncio.start_unix_server(self.answer, path)
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.journal.close()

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
            result = self.site if request.get("op") == "site" else self.status
            writer.write(json.dumps({"result": result}).encode() + b"\n")
        writer.close()

    def problem(self):
        return self.reports and self.reports[-1]

    @asynccontextmanager
    async def publishing(self, port, **settings):
        """A publisher on this loop, which stops in good order when the block ends."""
        settings = MqttSettings(**{"host": HOST, "port": port, "interval_s": 0.1} | settings)
        stopping = asyncio.Event()
        task = asyncio.create_task(Publisher(self.data, "Centro", settings).run(stopping))
        try:
            yield
        finally:
            stopping.set()
            await task
