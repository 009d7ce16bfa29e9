"""Starts and stops a gateway that has no standby."""

import asyncio
import secrets
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import structlog

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.replaying import replay
from ccgd.gateway.events import JournalDamaged
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.origin import has_run_before
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime import status, systemd
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.runtime.server import serve_control
from ccgd.gateway.runtime.service import LONGEST_STOP_S, Service
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.runtime.sidecars import Sidecars
from ccgd.gateway.runtime.sites import Loaded, last_site
from ccgd.gateway.site.model import Site
from ccgd.reason import Verbatim

_WATCHDOG_S = 1.0

_log = structlog.get_logger()


class Gateway:
    """`speed` hastens ramps and voltage loops, and `clock` pins the clock's state: rehearsals.

    With a `fault` in the file at `path`, `site` is the last one that ran.
    """

    def __init__(
        self,
        site: Site,
        path: Path | None = None,
        *,
        speed: float = 1,
        clock: ClockState | None = None,
        fault: InputError | None = None,
    ) -> None:
        self.ready = asyncio.Event()
        self.reload_asked = asyncio.Event()
        self.all_recorded = True
        """False after a stop that could not write the journal's last events."""
        self._site, self._path, self._fault = site, path, fault
        self._speed, self._clock = speed, clock

    async def run(self) -> None:
        """Run until cancelled. Raises InputError if it cannot start."""
        with ExitStack() as stores:
            journal = Journal(self._site.data, self._site.journal)
            stores.callback(self._close, journal)
            history = History(self._site.data, self._site.history)
            stores.callback(history.close)
            standing, replayed = replay(journal.recovered.snapshot, journal.recovered.events)
            shell = Shell(OrderCore(standing, last_site(self._site.data), self._speed))
            stores.callback(shell.close)
            recorder = Recorder(shell, journal, history, replayed)
            service = Service(shell, recorder, self._path, self.reload_asked, self._clock)
            has_run = self._path is not None and has_run_before(self._path)
            shell.send(start_of(journal, standing.folder, has_run))
            sidecars = Sidecars(shell)
            try:
                work = partial(self._serve, service, sidecars)
                await service.run(partial(Loaded.of, self._site), self._fault, work)
            finally:
                await sidecars.close()

    def _close(self, journal: Journal) -> None:
        self.all_recorded = journal.close()

    async def _serve(self, service: Service, sidecars: Sidecars, tasks: asyncio.TaskGroup) -> None:
        shell = service.shell
        await serve_control(tasks, self._site.data, service.operations.run)
        sidecars.keep()
        tasks.create_task(shell.supervise("the child processes", partial(_keep, sidecars)))
        systemd.notify("READY=1")
        _log.info("gateway ready", site=shell.site.name, plants=len(shell.site.plants))
        self.ready.set()
        try:
            await asyncio.Future()
        finally:
            systemd.notify("STOPPING=1")
            await service.see_out(LONGEST_STOP_S, m.Halt())


def start_of(journal: Journal, last_folder: str | None, has_run: bool) -> m.Start:
    found, origin = journal.recovered.damage, journal.origin
    damage = JournalDamaged(found.kept_as, Verbatim(found.reason)) if found else None
    gap = origin.gap(last_folder, has_run)
    return m.Start(secrets.token_hex(4), status.VERSION, origin.folder, gap, damage)


async def _keep(sidecars: Sidecars) -> None:
    while True:
        await asyncio.sleep(_WATCHDOG_S)
        sidecars.keep()
        systemd.notify("WATCHDOG=1")
