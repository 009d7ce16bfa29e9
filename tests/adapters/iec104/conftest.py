"""A station and a client, each with a handler that only remembers what it was told."""

import asyncio
from contextlib import suppress

import pytest
import uvloop

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.client import Stations
from ccgd.adapters.iec104.settings import Iec104Centre, Iec104Plant, Iec104Signal
from ccgd.adapters.iec104.station import Station
from ccgd.adapters.vocabulary import PointKind, Reading
from ccgd.signals import Signal
from ccgd.utc import now_us
from tests.support.iec104 import Centre, Plant
from tests.support.tools import HOST, free_port, kept_open, until

POINTS = {
    1: PointKind.MEASUREMENT,
    2: PointKind.VALUE,
    3: PointKind.STATE,
    10: PointKind.SWITCH,
    20: PointKind.SETPOINT,
}
SIGNALS = {
    "p": {"address": 1, "type": "float"},
    "srap_fast": {"address": 10, "type": "single"},
    "p_limit": {"address": 20, "type": "float"},
}


def pytest_asyncio_loop_factories(config, item):
    return {"asyncio": asyncio.new_event_loop, "uvloop": uvloop.new_event_loop}


class StationRig:
    def __init__(self, points, settings):
        self.port = free_port()
        self.frames = FrameLog()
        self.station = Station(Iec104Centre(port=self.port, **settings), 1, self, self.frames)
        self.station.define(points)
        self.centres = []
        self.executed = []
        self.refusals = []
        self.links = []
        self.details = []
        self.strangers = []
        self.overflows = []
        self.select_refusal = None
        self.answering = True

    async def centre(self, **options):
        self.centres.append(await Centre.connect(self.port, **options))
        return self.centres[-1]

    def publish(self, address, value, quality=0):
        self.station.publish(address, Reading(value, quality, now_us()))

    def select(self, command):
        return self.select_refusal

    def execute(self, command):
        self.executed.append(command)
        if self.answering:
            command.reply.accept()
            command.reply.finish(True)

    def refused(self, address, value, reason, peer):
        self.refusals.append((address, value, str(reason)))

    def link_changed(self, up, detail):
        self.links.append(up)
        self.details.append(str(detail))

    def turned_away(self, peer, reason):
        self.strangers.append((peer, str(reason)))

    def overflow(self, standing):
        self.overflows.append(standing)


class ClientRig:
    def __init__(self, stations, port, signals, settings):
        link = Iec104Plant(host=HOST, port=port, profile="rtu", **settings)
        profile = {Signal(name): Iec104Signal(**signal) for name, signal in signals.items()}
        self.frames = FrameLog()
        self.client = stations.link(link, profile, self, self.frames)
        self.task = asyncio.create_task(kept_open(self.client))
        self.readings = {}
        self.history = []
        self.links = []
        self.details = []
        self.restarts = 0
        self.forgotten = []
        self.echoes = []
        self.surveys = []
        self.read = []
        self.sent = []
        self.failures = []

    def write(self, signal, value, urgent=False):
        """A future of None, or of the failure's words. A second outcome is an error in the loop."""
        outcome = asyncio.get_running_loop().create_future()

        def done(failure):
            self.failures += [failure] if failure else []
            outcome.set_result(failure and str(failure.reason))

        self.client.write(Signal(signal), value, done, urgent, lambda: self.sent.append(signal))
        assert not outcome.done()
        return outcome

    async def reads(self, signal, value, quality=0):
        expected = (pytest.approx(value), quality)
        await until(lambda: self.readings.get(signal, ())[:2] == expected)
        return self.readings[signal]

    def measured(self, signal, reading):
        self.readings[signal] = reading
        self.history.append(reading.value)

    def link_changed(self, up, detail):
        self.links.append(up)
        self.details.append(str(detail))

    def restarted(self):
        self.restarts += 1

    def surveyed(self, values):
        self.surveys.append(values)

    def read_back(self, values):
        self.read.append(values)

    def forgot(self, signal, detail):
        self.forgotten.append((signal, str(detail)))

    def echoed(self, signal, reading):
        self.echoes.append((signal, reading.value))


@pytest.fixture
async def tasks():
    """Tasks that end with the test, which fails if one of them or any callback has raised."""
    errors = []
    asyncio.get_running_loop().set_exception_handler(lambda _, context: errors.append(context))
    running = []
    yield running
    for task in running:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
    await asyncio.sleep(0)
    assert not errors


@pytest.fixture
async def serve(tasks):
    rigs = []

    async def start(points=POINTS, **settings):
        rig = StationRig(points, settings)
        await rig.station.listen()
        rig.task = asyncio.create_task(rig.station.run())
        tasks.append(rig.task)
        rigs.append(rig)
        return rig

    yield start
    for rig in rigs:
        for centre in rig.centres:
            centre.close()


@pytest.fixture
async def plant():
    async with Plant({1: 30.0}) as plant:
        yield plant


@pytest.fixture
async def call(tasks):
    stations = Stations()
    tasks.append(asyncio.create_task(stations.tasks.run()))

    async def start(peer, signals=SIGNALS, up=True, **settings):
        rig = ClientRig(stations, peer.port, signals, settings)
        tasks.append(rig.task)
        if up:
            await until(lambda: True in rig.links)
        return rig

    return start
