"""One of the operator's centres on ICCP. It calls the gateway, with the gateway's own layers."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp import client, layouts, mms, objects
from ccgd.adapters.iccp.association import REST_S, Arrival
from ccgd.adapters.iccp.data import Failure
from ccgd.adapters.iccp.endpoint import Endpoint, Link
from ccgd.adapters.iccp.handler import IdleHandler, Shown
from ccgd.adapters.iccp.layouts import Indication
from ccgd.adapters.iccp.mms import Name
from ccgd.adapters.iccp.settings import IccpCentre, Line
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import COMMAND_KINDS, GOOD, INVALID, PointKind, Reading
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


class IccpCentreSimulator(IdleHandler):
    """`gateway` and `table` are the link as the gateway has it."""

    def __init__(
        self, gateway: IccpCentre, table: Sequence[Entry], line: Line, tell: Listeners
    ) -> None:
        self.gives_points = gateway.orders == "points"
        self.wanted = asyncio.Event()
        self._gateway, self._tell = gateway, tell
        self._entries = {entry.address: entry for entry in table}
        self._heard: dict[int, Indication] = {}
        self._calls: list[asyncio.Task[None]] = []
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
        self._values: dict[int, Reading] = {}
        self._before: dict[int, Reading] = {}
        for entry in table:
            if entry.kind in COMMAND_KINDS:
                # A setpoint that nobody has given is not valid: a valid 0 would be an order.
                self.show(entry.address, 0.0, entry.kind is PointKind.SWITCH)

    async def run(self) -> None:
        """Until cancelled. It calls whenever it is `wanted`."""
        while True:
            await self.wanted.wait()
            async with asyncio.TaskGroup() as tasks:
                self._calls = [
                    tasks.create_task(self._end.serve(listening=False)),
                    tasks.create_task(self._watch()),
                ]

    def hang_up(self) -> None:
        self.wanted.clear()
        for task in self._calls:
            task.cancel()
        self._tell.link(False)

    def show(self, address: int, value: float, is_valid: bool = True) -> None:
        reading = Reading(value, GOOD if is_valid else INVALID, now_us())
        self._before[address], self._values[address] = self._values.get(address, reading), reading
        self._end.publish(address, reading)

    def take_back(self, address: int) -> None:
        before = self._before[address]
        self.show(address, before.value, before.good)

    async def give(self, address: int, value: float, select: bool, is_valid: bool) -> bool | None:
        """Whether the gateway has taken it in, or None if the link is lost."""
        entry, domain = self._entries.get(address), self._gateway.domain
        if entry is None:
            return False

        async def show(link: Link) -> bool:
            self.show(address, value, is_valid)
            while not link.server.transfers.is_idle:
                await asyncio.sleep(REST_S)
            await link.request(mms.Service.IDENTIFY)  # It is answered after the report is handled.
            return is_valid

        async def operate(link: Link) -> bool:
            if select:
                selecting = Name(domain, entry.name + objects.SELECT_SUFFIX)
                answer, _ = await client.read(link, [selecting])
                if not answer or isinstance(answer[0], Failure):
                    return False
            given = int(value) if entry.kind is PointKind.SWITCH else value
            return await client.write(link, Name(domain, entry.name), given if is_valid else "")

        return await self._on_link(show if self.gives_points else operate)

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
        result = await ask(link)
        return None if link.ended.done() else result

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(_LOOK_S)
            for link in self._end.links[:1]:
                if self._is_set_up(link):
                    self._tell.link(True)
                    await asyncio.shield(link.ended)

    def _is_set_up(self, link: Link) -> bool:
        is_followed = link.server.transfers.running or not (self.gives_points and self._values)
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

    def link_changed(self, up: bool, detail: Reason) -> None:
        if not up:
            self._tell.link(False)
