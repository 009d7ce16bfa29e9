"""The centres' listeners: what they receive becomes messages, and they show the core's points."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any, cast

from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iccp.association import Arrival
from ccgd.adapters.iccp.endpoint import Endpoint
from ccgd.adapters.iccp.handler import Shown
from ccgd.adapters.iccp.settings import NAMING_KEYS, IccpCentre
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.iec104.station import Station
from ccgd.adapters.modbus.server import Server
from ccgd.adapters.reasons import LinkError
from ccgd.adapters.vocabulary import CentrePort, Command, Refusal, Reply
from ccgd.errors import InputError
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import Code
from ccgd.gateway.reasons.alarms import BufferFull, CannotListen
from ccgd.gateway.reasons.delivery import SettingsChanged
from ccgd.gateway.runtime.iccp_port import bilateral_tables, centre_shows
from ccgd.gateway.runtime.plant_links import PlantLinks
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.services.values import as_typed
from ccgd.gateway.site.model import Centre, Site
from ccgd.reason import Reason, Verbatim
from ccgd.words import joined

_RETRY_S = 2.0


class _Selection:
    """The `Reply` to a select, which its port answers itself."""

    refusal: Refusal | None = Refusal.NOT_ALLOWED

    def refuse(self, refusal: Refusal) -> None:
        self.refusal = refusal

    def accept(self) -> None:
        self.refusal = None


class Listener:
    """It is its port's `CentreHandler`."""

    def __init__(self, ports: "CentrePorts", site: Site, centre: Centre) -> None:
        self.settings, self.frames = centre, FrameLog()
        self.wiring = _wiring(site, centre)
        self.problem: Reason | None = None
        self.bound = False
        self.task: asyncio.Task[None] | None = None
        self._ports, self._send = ports, ports.shell.send
        self._burst = ports.shell.background.burst
        self.table: list[Entry] = []
        """Of an ICCP centre."""
        link = centre.link
        self.port: CentrePort
        if isinstance(link, Iec104Centre):
            self.port = Station(link, site.station.common_address, self, self.frames)
        elif isinstance(link, IccpCentre):
            self.port = Endpoint(link, self, self.frames)
        else:
            self.port = Server(link, self, self.frames)

    @property
    def name(self) -> str:
        return self.settings.name

    def select(self, command: Command) -> Refusal | None:
        selection = _Selection()
        self._command(command, selection, select=True)
        self._burst.note(time.monotonic())
        return selection.refusal

    def execute(self, command: Command) -> None:
        self._command(command, command.reply, select=False)
        self._burst.note(time.monotonic())

    def reserve(self, address: int, arrived: Arrival, peer: str) -> Refusal | None:
        selection = _Selection()
        self._send(m.Reserve(self.name, selection, address, peer))
        return selection.refusal

    def shown(self, points: list[Shown], arrived: Arrival, peer: str) -> None:
        if self.task:
            self._send(centre_shows(self.name, points, arrived, peer, self._ports.links.misfit))

    def name_points(self, table: list[Entry]) -> None:
        self.table = table
        if isinstance(self.port, Endpoint):
            self.port.name_points(table)

    def refused(self, address: int | None, value: float | None, reason: Reason, peer: str) -> None:
        self._send(m.PortRefused(self.name, address, value, reason, peer))

    def link_changed(self, up: bool, detail: Reason) -> None:
        if self.task:
            self._send(m.CentreLinkChanged(self.name, up, detail))

    def turned_away(self, peer: str, reason: Reason) -> None:
        if self.task:
            self._send(m.TurnedAway(self.name, peer, reason))

    def overflow(self, standing: bool) -> None:
        self._ports.shell.report(
            Code.CENTRE_OVERFLOW, BufferFull() if standing else None, self.name
        )

    async def bind(self) -> None:
        try:
            await self.port.listen()
        except OSError as error:
            link = self.settings.link
            cause = error.why if isinstance(error, LinkError) else Verbatim(str(error))
            self.problem = CannotListen(self.name, f"{link.host}:{link.port}", cause)
        else:
            self.problem, self.bound = None, True

    async def serve(self) -> None:
        """Invariant 9: a port that cannot be opened is an alarm, and is tried until it can."""
        while True:
            self._ports.shell.report(Code.CENTRE_PORT, self.problem, self.name)
            if self.bound:
                self.bound = False
                await self.port.run()
            await asyncio.sleep(_RETRY_S if self.problem else 0)
            await self.bind()

    def _command(self, command: Command, reply: object, select: bool) -> None:
        address, value = command.address, command.value
        arrived = m.Now(command.arrived_s, command.arrived_us)
        misfit = self._ports.links.misfit(address, as_typed(value))
        self._send(
            m.Command(
                self.settings.name,
                reply,
                address,
                value,
                arrived,
                command.peer,
                command.tag_us,
                command.tag_invalid,
                select,
                misfit,
            )
        )


class CentrePorts:
    def __init__(self, shell: Shell, links: PlantLinks, tasks: asyncio.TaskGroup) -> None:
        self.shell, self.links = shell, links
        self.listeners: list[Listener] = []
        self._tasks = tasks
        shell.on(fx.Confirm, lambda it: cast(Reply, it.reply).accept())
        shell.on(fx.Refuse, lambda it: cast(Reply, it.reply).refuse(it.refusal))
        shell.on(fx.Terminate, lambda it: cast(Reply, it.reply).finish(it.delivered))
        shell.on(fx.DefinePoints, self._define)
        shell.on(fx.Publish, self._publish)

    @asynccontextmanager
    async def following(self, site: Site, at_start: bool) -> AsyncIterator[None]:
        """Open the site's ports, for a block that ends by giving the core that site.

        Unchanged listeners are left alone. If the block fails, or a reload's new port or all of a
        start's cannot be opened (InputError), things are left as they were.
        """
        tables = await bilateral_tables(site)
        before = {listener.wiring: listener for listener in self.listeners}
        wanted = [before.get(_wiring(site, c)) or Listener(self, site, c) for c in site.centres]
        fresh = [listener for listener in wanted if listener not in self.listeners]
        leaving = [listener for listener in self.listeners if listener not in wanted]
        ports = {listener.settings.link.port for listener in fresh}
        in_the_way = [listener for listener in leaving if listener.settings.link.port in ports]
        held = {listener.settings.link.port for listener in in_the_way}
        try:
            # New ports first: if one cannot be opened, no centre has been disconnected for nothing.
            await self._bind(
                [each for each in fresh if each.settings.link.port not in held], at_start
            )
            for listener in in_the_way:
                await self._stop(listener)
            await self._bind([each for each in fresh if each.settings.link.port in held], at_start)
            yield
        except BaseException:
            for listener in fresh:
                await self._stop(listener)
            for listener in in_the_way:
                self._restart(listener)
            raise
        self.listeners = wanted
        for listener, centre in zip(wanted, site.centres, strict=True):
            listener.settings = centre
            listener.name_points(tables.get(centre.name, []))
        for listener in leaving:
            if listener.task:
                listener.task.cancel()
                listener.task = None
        for listener in fresh:
            self._start(listener)

    @property
    def owe_replies(self) -> bool:
        ports = (listener.port for listener in self.listeners)
        return any(isinstance(port, Station) and port.owes_replies for port in ports)

    def add_lines(self, centres: list[dict[str, Any]]) -> None:
        """To the status of each ICCP centre."""
        ports = {listener.name: listener.port for listener in self.listeners}
        for centre in centres:
            if isinstance(port := ports.get(centre["name"]), Endpoint):
                centre["iccp"] = port.status()

    @staticmethod
    async def _bind(listeners: list[Listener], at_start: bool) -> None:
        for listener in listeners:
            await listener.bind()
        problems = [listener.problem for listener in listeners if listener.problem]
        if problems and (len(problems) == len(listeners) or not at_start):
            raise InputError(joined(problems, "lines"))

    def _start(self, listener: Listener) -> None:
        core, job = self.shell.core, f"the listener of {listener.name}"
        listener.port.define(core.points.kinds, core.points.forms)
        for address, reading in core.points.readings.items():
            listener.port.publish(address, reading, spontaneous=False)
        if core.centres.by_name[listener.name].up:
            self.shell.send(m.CentreLinkChanged(listener.name, False, SettingsChanged()))
        listener.task = self._tasks.create_task(self.shell.supervise(job, listener.serve))

    def _restart(self, listener: Listener) -> None:
        if listener.task is None:
            again = Listener(self, self.shell.site, listener.settings)
            again.name_points(listener.table)
            self.listeners[self.listeners.index(listener)] = again
            with suppress(RuntimeError):  # The gateway is stopping.
                self._start(again)

    @staticmethod
    async def _stop(listener: Listener) -> None:
        task, listener.task = listener.task, None
        if task is None and listener.bound:
            task = asyncio.ensure_future(listener.port.run())
        if task:
            await asyncio.sleep(0)  # A task that is cancelled before it begins closes nothing.
            task.cancel()
            await asyncio.wait([task])

    def _define(self, define: fx.DefinePoints) -> None:
        for listener in self.listeners:
            with suppress(ValueError):  # A Modbus port that is leaving need not reach them all.
                listener.port.define(define.kinds, define.forms)

    def _publish(self, publish: fx.Publish) -> None:
        for listener in self.listeners:
            listener.port.publish(publish.address, publish.reading, publish.spontaneous)


def _wiring(site: Site, centre: Centre) -> object:
    """Everything that a listener is built from."""
    if centre.iccp:
        return centre.iccp.model_dump_json(exclude=NAMING_KEYS)
    return centre.link, centre.iec104 and site.station.common_address
