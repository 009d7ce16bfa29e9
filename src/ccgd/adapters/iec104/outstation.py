"""Keeps one connection to an RTU, by either of its addresses, for all the plants behind it."""

import time

from ccgd.adapters.backoff import LONGEST_WAIT_S, Backoff, attach
from ccgd.adapters.iec104 import apci, reasons
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.master import Master
from ccgd.adapters.iec104.settings import Iec104Plant, Path, shared_settings
from ccgd.adapters.link_tasks import LinkTasks
from ccgd.adapters.reasons import Connected, HandshakeUnanswered, LinkError
from ccgd.adapters.tls import reason_of
from ccgd.reason import Reason

FIRST_TRY_S = 1.0
"""How long one of two addresses is tried before the other. It doubles while both fail."""


class Outstation:
    def __init__(self, tasks: LinkTasks) -> None:
        self._tasks = tasks
        self.links: list[Link] = []
        self._backoff = Backoff()
        self._master: Master | None = None
        self._why_down: Reason | None = None
        self._turn = 0
        """Which address is next. After a loss it is the other one."""
        tasks.start_in_turn(self, self._connect)

    def join(self, link: Link) -> None:
        self.links.append(link)
        if self._master is not None and self._master.in_use:
            self._master.join(link)
        elif self._why_down is not None:
            link.went_down(self._why_down)

    def leave(self, link: Link) -> None:
        self.links.remove(link)
        if self._master is not None:
            self._master.leave(link)

    def hurry(self) -> None:
        self._backoff.hurry()
        self._tasks.hurry(self)

    def close(self) -> None:
        self._tasks.cancel(self)
        if self._master is not None:
            self._master.abandon()

    async def _connect(self) -> None:
        try_s = FIRST_TRY_S
        while True:
            settings = shared_settings([link.settings for link in self.links])
            paths = settings.paths
            limit_s = min(try_s, settings.t0) if len(paths) > 1 else settings.t0
            failures = []
            for _ in paths:
                path, self._turn = paths[self._turn % len(paths)], self._turn % len(paths) + 1
                if (failure := await self._try(settings, path, limit_s)) is None:
                    return
                failures.append(failure)
            try_s = 2 * try_s if try_s < settings.t0 else FIRST_TRY_S
            self._why_down = failures[0]
            for link in list(self.links):
                link.went_down(self._why_down)
            await self._backoff.wait()

    def _lost(self, master: Master) -> None:
        self._master = self._why_down = None
        # A plant that answers and then hangs up must not be called ten times a second.
        if time.monotonic() - master.started_s > LONGEST_WAIT_S:
            self._backoff.reset()
        self._tasks.start(self, self._reconnect)

    async def _reconnect(self) -> None:
        await self._backoff.wait()
        await self._connect()

    async def _try(self, settings: Iec104Plant, path: Path, limit_s: float) -> Reason | None:
        """Why there was no connection, or None once one has started."""
        second = path != settings.paths[0]
        detail = reasons.ConnectedBySecondPath(*path) if second else Connected()
        background = self._tasks.background
        master = self._master = Master(settings, self.links, detail, background, self._lost)
        try:
            await self._start(master, settings, path, limit_s)
        except OSError as error:
            if not master.in_use:
                return reason_of(error)
        finally:
            if not master.in_use:
                master.abandon()
        self._why_down = None
        return None

    async def _start(
        self, master: Master, settings: Iec104Plant, path: Path, limit_s: float
    ) -> None:
        socket = await self._backoff.dial(path.host, path.port, limit_s)
        unanswered: Reason = HandshakeUnanswered()
        try:
            async with self._backoff.handshake(limit_s):
                await attach(lambda: master, socket, path.host, settings.tls, master.close)
                unanswered = reasons.StartdtUnanswered()
                master.write([apci.control_frame(apci.STARTDT_ACT)])
                await master.greeted.wait()
        except TimeoutError:
            raise LinkError(unanswered) from None
        if master.why_unstarted is not None:
            closed = reasons.ClosedAtStartdtInTls if settings.tls else reasons.ClosedAtStartdt
            raise LinkError(closed(master.why_unstarted))
