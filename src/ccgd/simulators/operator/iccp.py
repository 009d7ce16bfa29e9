"""One of the operator's centres on ICCP. It calls the gateway, with the gateway's own layers."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, NamedTuple

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp import client, layouts, mms, objects
from ccgd.adapters.iccp.association import REST_S, Arrival
from ccgd.adapters.iccp.data import Failure
from ccgd.adapters.iccp.endpoint import Endpoint, Link
from ccgd.adapters.iccp.handler import Shown
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.iccp.mms import Name
from ccgd.adapters.iccp.settings import IccpCentre, Line
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import (
    COMMAND_KINDS,
    GOOD,
    INVALID,
    Command,
    PointKind,
    Reading,
    Refusal,
)
from ccgd.reason import Reason
from ccgd.utc import now_us

_OWN_DOMAIN = "OPERATOR"
_LOOK_S = 0.01
_POINTS_A_READ = 200
_TURNED = {PointKind.SWITCH: PointKind.STATE, PointKind.SETPOINT: PointKind.VALUE}


class Listeners(NamedTuple):
    link: Callable[[bool], None]
    """It is up once both ends have subscribed, and every point has been read."""
    reading: Callable[[int, Reading], None]


class IccpCentreSimulator:
    """`gateway` and `table` are the link as the gateway has it."""

    def __init__(
        self, gateway: IccpCentre, table: Sequence[Entry], line: Line, tell: Listeners
    ) -> None:
        self.gives_points = gateway.orders == "points"
        self._gateway, self._tell = gateway, tell
        self._entries = {entry.address: entry for entry in table}
        self._heard: dict[int, Indication] = {}
        self._task: asyncio.Task[None] | None = None
        ours = IccpCentre(
            call=(line,),
            local=gateway.remote,
            remote=gateway.local,
            table=gateway.table,
            domain=gateway.remote_domain or _OWN_DOMAIN,
            remote_domain=gateway.domain,
        )
        self._end = Endpoint(ours, self, FrameLog())
        # The gateway's telemetry is what this end subscribes to, and its orders what it serves.
        self._end.name_points(
            [
                entry._replace(kind=_TURNED.get(entry.kind, PointKind.SETPOINT))
                for entry in table
                if self.gives_points or entry.kind not in COMMAND_KINDS
            ]
        )
        self.values: dict[int, Reading] = {}
        for entry in table:
            if entry.kind in COMMAND_KINDS:
                self.show(entry.address, 0.0, entry.kind is PointKind.SWITCH)

    def start(self, tasks: asyncio.TaskGroup) -> None:
        self._task = tasks.create_task(self._run())

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
        self.link_changed(False, None)

    def has(self, address: int) -> bool:
        return address in self._entries

    def show(self, address: int, value: float, is_valid: bool = True) -> None:
        self.values[address] = Reading(value, GOOD if is_valid else INVALID, now_us())
        self._end.publish(address, self.values[address])

    async def until_seen(self) -> bool:
        """Wait until the gateway has handled all that was shown. False if the link is lost."""

        async def ask(link: Link) -> bool:
            while not link.server.transfers.is_idle:
                await asyncio.sleep(REST_S)
            await link.request(mms.Service.IDENTIFY)
            return True

        return bool(await self._on_link(ask))

    async def operate(self, address: int, value: float, select: bool) -> bool | None:
        """Whether the gateway accepted it. None if the link is lost."""
        entry, domain = self._entries[address], self._gateway.domain

        async def ask(link: Link) -> bool:
            if select:
                answer, _ = await client.read(
                    link, [Name(domain, entry.name + objects.SELECT_SUFFIX)]
                )
                if not answer or isinstance(answer[0], Failure):
                    return False
            given = int(value) if entry.kind is PointKind.SWITCH else value
            return await client.write(link, Name(domain, entry.name), given)

        return await self._on_link(ask)

    async def read_all(self) -> bool:
        entries = [each for each in self._entries.values() if each.kind not in COMMAND_KINDS]

        async def ask(link: Link) -> bool:
            for first in range(0, len(entries), _POINTS_A_READ):
                some, before = entries[first : first + _POINTS_A_READ], dict(self._heard)
                names = [Name(self._gateway.domain, each.name) for each in some]
                values, arrived = await client.read(link, names)
                for entry, value in zip(some, values or (), strict=False):
                    if self._heard.get(entry.address) is before.get(entry.address):
                        self._hear(entry.address, layouts.from_value(entry.layout, value), arrived)
            return True

        return bool(await self._on_link(ask))

    async def _on_link(self, ask: Callable[[Link], Awaitable[bool]]) -> bool | None:
        if not self._end.links:
            return None
        link = self._end.links[0]
        task = asyncio.ensure_future(ask(link))
        ends: list[asyncio.Future[Any]] = [task, link.ended]
        try:
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            return task.result() if task.done() else None
        finally:
            task.cancel()

    async def _run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._end.serve(listening=False))
            while True:
                await asyncio.sleep(_LOOK_S)
                for link in self._end.links[:1]:
                    if self._is_set_up(link):
                        self._tell.link(True)
                        await asyncio.shield(link.ended)

    def _is_set_up(self, link: Link) -> bool:
        is_followed = link.server.transfers.running or not (self.gives_points and self.values)
        return bool(is_followed and link.subscription and link.subscription.is_complete)

    def _hear(self, address: int, heard: Indication, arrived: Arrival) -> None:
        self._heard[address] = heard
        # As on IEC 104, a double state is 1 when open and 2 when closed.
        value = heard.value + (self._entries[address].kind is PointKind.DOUBLE_STATE)
        self._tell.reading(address, Reading(value, heard.quality, arrived.us))

    # As its endpoint's handler

    def shown(self, points: list[Shown], arrived: Arrival, peer: str) -> None:
        for point in points:
            self._hear(point.address, point.indication, arrived)

    def link_changed(self, up: bool, detail: Reason | None) -> None:
        if not up:
            self._tell.link(False)

    def select(self, command: Command) -> Refusal | None:
        return Refusal.NOT_ALLOWED

    def reserve(self, address: int, arrived: Arrival, peer: str) -> Refusal | None:
        return Refusal.NOT_ALLOWED

    def execute(self, command: Command) -> None:
        command.reply.refuse(Refusal.NOT_ALLOWED)

    def refused(self, address: int | None, value: float | None, reason: Reason, peer: str) -> None:
        pass

    def turned_away(self, peer: str, reason: Reason) -> None:
        pass

    def overflow(self, standing: bool) -> None:
        pass
