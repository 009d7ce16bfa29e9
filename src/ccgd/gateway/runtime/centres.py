"""The centres at run time: their listeners, and what those report."""

import asyncio
import time

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.station import Station
from ccgd.adapters.modbus.server import Server
from ccgd.adapters.vocabulary import CentrePort, Command, Refusal
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.desk import Desk
from ccgd.gateway.runtime.testing import Testing
from ccgd.gateway.site.model import Centre, Site

_ABSENT_ALARM_S = 10.0
_STRANGERS_A_PERIOD = 10
_STRANGER_PERIOD_S = 60.0


class LiveCentre:
    """It is its port's `CentreHandler`."""

    def __init__(
        self, core: Core, desk: Desk, testing: Testing, site: Site, centre: Centre
    ) -> None:
        self.name, self.settings = centre.name, centre
        self.common_address = site.station.common_address
        self.frames = FrameLog()
        self.up = False
        self.detail = "it has not connected"
        self._core, self._desk, self._testing = core, desk, testing
        self._changed_s = self._period_s = time.monotonic()
        self._strangers = 0
        link = centre.link
        self.port: CentrePort = (
            Station(link, self.common_address, self, self.frames)
            if isinstance(link, Iec104Centre)
            else Server(link, self, self.frames)
        )

    def select(self, command: Command) -> Refusal | None:
        return self._desk.select(self.name, command)

    def execute(self, command: Command) -> None:
        point = self._core.board.points[command.address]
        if point.signal == "test_mode" and point.owner is not None:
            self._testing.execute(self.name, command, point.owner)
        else:
            self._desk.execute(self.name, command)

    def refused(self, address: int | None, value: float | None, reason: str, peer: str) -> None:
        self._desk.refused(self.name, address, value, reason, peer)

    def link_changed(self, up: bool, detail: str) -> None:
        self.up, self.detail, self._changed_s = up, detail, time.monotonic()
        fields = {"centre": self.name, "up": up, "detail": detail}
        self._core.recorder.record(Kind.CENTRE_LINK, None, fields)
        if up:
            self._core.alarms.set(Code.CENTRE_LINK, self.name, None)

    def turned_away(self, peer: str, reason: str) -> None:
        self._strangers += 1
        if self._strangers <= _STRANGERS_A_PERIOD:
            fields = {"centre": self.name, "peer": peer, "reason": reason}
            self._core.recorder.record(Kind.PEER_TURNED_AWAY, None, fields)

    def overflow(self, standing: bool) -> None:
        message = "its event buffer is full, and the oldest events are being dropped"
        self._core.alarms.set(Code.CENTRE_OVERFLOW, self.name, message if standing else None)

    def tick(self) -> None:
        now_s = time.monotonic()
        if not self.up and now_s - self._changed_s > _ABSENT_ALARM_S:
            self._core.alarms.set(Code.CENTRE_LINK, self.name, self.detail)
        if now_s - self._period_s > _STRANGER_PERIOD_S:
            if (unrecorded := self._strangers - _STRANGERS_A_PERIOD) > 0:
                fields = {"centre": self.name, "unrecorded": unrecorded}
                self._core.recorder.record(Kind.PEER_TURNED_AWAY, None, fields)
            self._period_s, self._strangers = now_s, 0


class Centres:
    def __init__(self, core: Core, desk: Desk, testing: Testing, tasks: asyncio.TaskGroup) -> None:
        self.live: dict[str, LiveCentre] = {}
        self._core, self._desk, self._testing, self._tasks = core, desk, testing, tasks
        self._serving: dict[LiveCentre, asyncio.Task[None]] = {}

    async def follow(self, site: Site) -> None:
        """Listen as the site says, leaving unchanged listeners alone. Raises InputError."""
        wanted = {centre.name: centre for centre in site.centres}
        kept = {
            name: live
            for name, live in self.live.items()
            if wanted.get(name) == live.settings
            and (live.settings.modbus or live.common_address == site.station.common_address)
        }
        leaving = [live for live in self._serving if live not in kept.values()]
        held_ports = {live.settings.link.port for live in leaving}
        fresh = [
            LiveCentre(self._core, self._desk, self._testing, site, centre)
            for name, centre in wanted.items()
            if name not in kept
        ]
        # New ports first: if one cannot be opened, no centre has been disconnected for nothing.
        for centre in fresh:
            if centre.settings.link.port not in held_ports:
                await self._start(centre)
        self.live = kept
        for centre in leaving:
            await self._stop(centre)
        for centre in fresh:
            if centre not in self._serving:
                await self._start(centre)
        serving = {centre.name: centre for centre in self._serving}
        self.live = {name: serving[name] for name in wanted}

    async def _start(self, centre: LiveCentre) -> None:
        self._core.board.attach(centre.port)
        try:
            await centre.port.listen()
        except OSError as error:
            self._core.board.detach(centre.port)
            link = centre.settings.link
            place = f"{link.host}:{link.port}"
            cause = error.strerror or error
            raise InputError(f"{centre.name}: cannot listen on {place}: {cause}") from None
        self._serving[centre] = self._tasks.create_task(self._serve(centre))

    async def _serve(self, centre: LiveCentre) -> None:
        listening = True

        async def serve() -> None:
            nonlocal listening
            if not listening:
                await centre.port.listen()
            listening = False
            await centre.port.run()

        await self._core.supervise(f"the listener of {centre.name}", serve)

    async def _stop(self, centre: LiveCentre) -> None:
        task = self._serving.pop(centre)
        await asyncio.sleep(0)  # A task that is cancelled before it begins closes nothing.
        task.cancel()
        await asyncio.wait([task])
        self._core.board.detach(centre.port)
