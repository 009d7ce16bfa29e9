"""Keeps one connection to an RTU, by either of its addresses, for all the plants behind it."""

import time

from ccgd.adapters.backoff import LONGEST_WAIT_S, Backoff, attach
from ccgd.adapters.iec104 import apci, reasons
from ccgd.adapters.iec104.link import Link
from ccgd.adapters.iec104.master import Master
from ccgd.adapters.iec104.settings import Iec104Plant, Path, shared_settings
from ccgd.adapters.reasons import Connected, HandshakeUnanswered, LinkError
from ccgd.adapters.tls import reason_of
from ccgd.reason import Reason

FIRST_TRY_S = 1.0
"""How long one of two addresses is tried before the other. It doubles while both fail."""


class Outstation:
    def __init__(self) -> None:
        self.links: list[Link] = []
        self._backoff = Backoff()
        self._master: Master | None = None
        self._why_down: Reason | None = None
        self._turn = 0
        """Which address is next. After a loss it is the other one."""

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

    async def run(self) -> None:
        try_s = FIRST_TRY_S
        while self.links:
            settings = shared_settings([link.settings for link in self.links])
            paths = settings.paths
            limit_s = min(try_s, settings.t0) if len(paths) > 1 else settings.t0
            failures = []
            for _ in paths:
                self._turn %= len(paths)
                failure = await self._try(settings, paths[self._turn], limit_s)
                self._turn += 1
                if failure is None:
                    try_s = FIRST_TRY_S
                    break
                failures.append(failure)
            else:
                try_s = 2 * try_s if try_s < settings.t0 else FIRST_TRY_S
                self._why_down = failures[0]
                for link in list(self.links):
                    link.went_down(self._why_down)
            await self._backoff.wait()

    async def _try(self, settings: Iec104Plant, path: Path, limit_s: float) -> Reason | None:
        """Why there was no connection, or None once one has started and ended."""
        second = path != settings.paths[0]
        detail = reasons.ConnectedBySecondPath(*path) if second else Connected()
        master = self._master = Master(settings, self.links, detail)
        try:
            await self._start(master, settings, path, limit_s)
            self._why_down = None
            began_s = time.monotonic()
            await master.ended.wait()
            # A plant that answers and then hangs up must not be called ten times a second.
            if time.monotonic() - began_s > LONGEST_WAIT_S:
                self._backoff.reset()
        except OSError as error:
            return reason_of(error)
        finally:
            self._master = None
            master.abandon()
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
