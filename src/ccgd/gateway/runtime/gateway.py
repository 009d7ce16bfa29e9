"""Starts, reloads and stops the whole gateway."""

import asyncio
import secrets
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import structlog

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.events import JournalDamaged
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.origin import has_run_before
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime import status, systemd
from ccgd.gateway.runtime.centre_ports import CentrePorts
from ccgd.gateway.runtime.certificates import watch_certificates
from ccgd.gateway.runtime.loader import Loader
from ccgd.gateway.runtime.operations import Operations
from ccgd.gateway.runtime.plant_links import PlantLinks
from ccgd.gateway.runtime.recorder import Recorder, replay
from ccgd.gateway.runtime.server import serve_control
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.runtime.sidecars import Sidecar
from ccgd.gateway.runtime.sites import last_site
from ccgd.gateway.runtime.timekeeping import Timekeeper
from ccgd.gateway.site.model import Site
from ccgd.reason import Verbatim

TICK_S = 0.1
_TICKS_A_WATCHDOG = 10
_LONGEST_STOP_S = 6.0
_STOP_POLL_S = 0.01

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
            standing, replayed = replay(journal.recovered)
            shell = Shell(OrderCore(standing, last_site(self._site.data), self._speed))
            stores.callback(shell.close)
            recorder = Recorder(shell, journal, history, replayed)
            try:
                async with asyncio.TaskGroup() as tasks:
                    await self._run_with_stores(shell, recorder, tasks)
            except* InputError as errors:
                problem = errors.exceptions[0]
            while isinstance(problem, ExceptionGroup):
                problem = problem.exceptions[0]
            raise problem

    def _close(self, journal: Journal) -> None:
        self.all_recorded = journal.close()

    async def _run_with_stores(
        self, shell: Shell, recorder: Recorder, tasks: asyncio.TaskGroup
    ) -> None:
        """The stores' tasks outlive the links', so that the last events are written too."""
        journal = recorder.journal
        timekeeper = Timekeeper(shell, journal, self._clock)
        shell.send(self._start(journal, shell.core.standing.folder))
        tasks.create_task(journal.run(recorder.journal_health))
        history = partial(recorder.history.run, partial(shell.report, Code.HISTORY_DISK))
        tasks.create_task(shell.supervise("the history", history))
        sidecars = (
            Sidecar(shell, "ccgd.gateway.console", Code.CONSOLE),
            Sidecar(shell, "ccgd.gateway.publisher", Code.MQTT),
            Sidecar(shell, "ccgd.gateway.notifier", Code.NOTIFIER),
        )
        try:
            async with asyncio.TaskGroup() as links:
                ports = CentrePorts(shell, PlantLinks(shell, links), links)
                loader = Loader(shell, ports, self._path)
                await loader.start(self._site, self._fault)
                timekeeper.start(links)
                operations = Operations(shell, recorder, ports, loader)
                await serve_control(links, self._site.data, operations.run)
                _keep(shell, *sidecars)
                links.create_task(
                    shell.supervise("the tick", partial(_tick, shell, recorder, sidecars))
                )
                reloading = partial(loader.reload_on, self.reload_asked)
                links.create_task(shell.supervise("reloading", reloading))
                certificates = partial(watch_certificates, shell)
                links.create_task(shell.supervise("the certificates", certificates))
                recorder.tick()
                systemd.notify("READY=1")
                _log.info("gateway ready", site=shell.site.name, plants=len(shell.site.plants))
                self.ready.set()
                await _until_stopped(shell)
        finally:
            shell.send(m.Halt())
            shell.close()
            recorder.snapshot()
            recorder.tick()
            await journal.flush()
            await asyncio.gather(*(sidecar.close() for sidecar in sidecars))

    def _start(self, journal: Journal, last_folder: str | None) -> m.Start:
        found, origin = journal.recovered.damage, journal.origin
        damage = JournalDamaged(found.kept_as, Verbatim(found.reason)) if found else None
        has_run = self._path is not None and has_run_before(self._path)
        gap = origin.gap(last_folder, has_run)
        return m.Start(secrets.token_hex(4), status.VERSION, origin.folder, gap, damage)


async def _until_stopped(shell: Shell) -> None:
    """Invariant 1: a stop first sees accepted orders out, for a bounded time."""
    try:
        await asyncio.Future()
    finally:
        systemd.notify("STOPPING=1")
        shell.send(m.Stop())
        loop = asyncio.get_running_loop()
        limit_s = loop.time() + _LONGEST_STOP_S
        with suppress(asyncio.CancelledError):
            while not shell.core.owes_nothing and loop.time() < limit_s:
                await asyncio.sleep(_STOP_POLL_S)
        shell.send(m.Halt())
        shell.close()


async def _tick(shell: Shell, recorder: Recorder, sidecars: tuple[Sidecar, ...]) -> None:
    while True:
        for _ in range(_TICKS_A_WATCHDOG):
            await asyncio.sleep(TICK_S)
            recorder.tick()
        _keep(shell, *sidecars)
        systemd.notify("WATCHDOG=1")


def _keep(shell: Shell, console: Sidecar, publisher: Sidecar, notifier: Sidecar) -> None:
    console.keep(shell.site.console)
    publisher.keep(shell.site.mqtt)
    if shell.site.mqtt is None:
        shell.report(Code.MQTT_BROKER, None)
    notifier.keep(shell.site.notify or None)
    if not shell.site.notify:
        shell.report(Code.NOTIFY_TARGET, None)
