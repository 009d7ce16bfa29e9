import asyncio
from contextlib import AsyncExitStack, suppress

import pytest

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp.endpoint import Endpoint
from ccgd.adapters.iccp.settings import IccpCentre
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import PointKind, Reading
from tests.support.iccp import LINK, Centre
from tests.support.tools import free_port

NOW_US = 1_780_000_000_250_000
TABLE = [
    Entry(1, "P", "RealQ", PointKind.MEASUREMENT),
    Entry(2, "ECHO", "StateQ", PointKind.STATE),
    Entry(11, "FAST", "StateQ", PointKind.SWITCH),
    Entry(20, "LIMIT", "RealQ", PointKind.SETPOINT),
]


class Gateway:
    """An endpoint, and all that it tells its handler."""

    def __init__(self, stack):
        self.stack, self.frames = stack, FrameLog()
        self.commands, self.refusals, self.links, self.strangers, self.values = [], [], [], [], []
        self.overflows, self.refusal = [], None
        self.frames.resize(1000)

    async def start(self, table=TABLE, **keys):
        self.port = free_port()
        self.end = Endpoint(IccpCentre(**{**LINK, "port": self.port, **keys}), self, self.frames)
        self.end.name_points(table)
        await self.end.listen()
        self.stack.push_async_callback(self._stop, asyncio.create_task(self.end.run()))
        return self

    @staticmethod
    async def _stop(task):
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task

    async def centre(self, *served, options=None, **keys):
        centre = await Centre(*served, **keys).connect(self.port, **(options or {}))
        self.stack.push_async_callback(centre.close)
        return centre

    def publish(self, address, value, quality=0, **keys):
        self.end.publish(address, Reading(value, quality, NOW_US), **keys)

    def execute(self, command):
        self.commands.append((command.address, command.value))
        command.reply.refuse(self.refusal) if self.refusal else command.reply.accept()

    def reserve(self, address, arrived, peer):
        return self.refusal

    def shown(self, points, arrived, peer):
        self.values += [(each.address, *each.indication[:2]) for each in points]

    def refused(self, address, value, reason, peer):
        self.refusals.append((address, reason.code))

    def link_changed(self, up, detail):
        self.links.append((up, str(detail)))

    def turned_away(self, peer, reason):
        self.strangers.append(str(reason))

    def overflow(self, standing):
        self.overflows.append(standing)


@pytest.fixture
async def gateway():
    async with AsyncExitStack() as stack:
        yield Gateway(stack)
