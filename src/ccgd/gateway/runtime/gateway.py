"""Starts, reloads and stops the whole gateway."""

import asyncio
import hashlib
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import orjson
import structlog

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.writer import Journal
from ccgd.gateway.runtime import status, systemd
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.operations import Operations
from ccgd.gateway.runtime.parts import Parts
from ccgd.gateway.runtime.reloading import Loaded, load_apart
from ccgd.gateway.runtime.routes import Routes
from ccgd.gateway.runtime.server import serve_control
from ccgd.gateway.runtime.sidecars import Sidecar
from ccgd.gateway.runtime.timekeeping import Timekeeper
from ccgd.gateway.runtime.watch import Watch
from ccgd.gateway.site.model import Site

TICK_S = 0.1
_TICKS_A_WATCHDOG = 10
_NEED_A_RESTART = ("data", "journal", "history")

_log = structlog.get_logger()


class Gateway:
    """`speed` hastens ramps and voltage loops, and `clock` pins the clock's state: rehearsals."""

    def __init__(
        self,
        site: Site,
        path: Path | None = None,
        *,
        speed: float = 1,
        clock: ClockState | None = None,
    ) -> None:
        self.ready = asyncio.Event()
        self.reload_asked = asyncio.Event()
        self._site, self._path, self._speed, self._clock = site, path, speed, clock

    async def run(self) -> None:
        """Run until cancelled. Raises InputError if it cannot start."""
        with ExitStack() as stores:
            journal = Journal(self._site.data, self._site.journal)
            stores.callback(journal.close)
            history = History(self._site.data, self._site.history)
            stores.callback(history.close)
            core = Core(self._site, journal, history)
            try:
                async with asyncio.TaskGroup() as tasks:
                    await self._run_with_stores(core, tasks)
            except* InputError as errors:
                problem = errors.exceptions[0]
            while isinstance(problem, ExceptionGroup):
                problem = problem.exceptions[0]
            raise problem

    async def _run_with_stores(self, core: Core, tasks: asyncio.TaskGroup) -> None:
        """The stores' tasks outlive the links', so that the last events are written too."""
        timekeeper = Timekeeper(core, self._clock)
        tasks.create_task(core.journal.run(partial(_journal_health, core)))
        on_health = partial(core.alarms.set, Code.HISTORY_DISK, None)
        tasks.create_task(core.supervise("the history", partial(core.history.run, on_health)))
        console = Sidecar(core, "ccgd.gateway.console", Code.CONSOLE)
        publisher = Sidecar(core, "ccgd.gateway.publisher", Code.MQTT)
        _record_start(core)
        try:
            async with asyncio.TaskGroup() as links:
                parts = Parts.build(core, links, self._speed)
                run = _Run(parts, self._path, timekeeper, console, publisher)
                await run.start(links, self.reload_asked)
                self.ready.set()
                await asyncio.Future()
        finally:
            systemd.notify("STOPPING=1")
            core.recorder.record(Kind.GATEWAY_STOPPED, None, {})
            core.recorder.snapshot()
            core.recorder.tick()
            await core.journal.flush()
            await asyncio.gather(console.close(), publisher.close())


class _Run:
    def __init__(
        self,
        parts: Parts,
        path: Path | None,
        timekeeper: Timekeeper,
        console: Sidecar,
        publisher: Sidecar,
    ) -> None:
        self._parts, self._core, self._path = parts, parts.core, path
        self._timekeeper, self._console, self._publisher = timekeeper, console, publisher
        self._reloading = asyncio.Lock()

    async def start(self, tasks: asyncio.TaskGroup, reload_asked: asyncio.Event) -> None:
        core, parts = self._core, self._parts
        tasks.create_task(core.supervise("Modbus", parts.fleet.buses.run))
        tasks.create_task(core.supervise("the clock", self._timekeeper.run))
        self._apply(Loaded.of(core.site), Routes(core.site))
        await parts.centres.follow(core.site)
        await serve_control(tasks, core.site.data, Operations(parts, self.reload).run)
        self._keep_sidecars()
        tasks.create_task(core.supervise("the tick", self._tick))
        tasks.create_task(core.supervise("voltage control", parts.fleet.regulate))
        tasks.create_task(core.supervise("the watch", Watch(parts).run))
        tasks.create_task(core.supervise("reloading", partial(self._reload_on, reload_asked)))
        core.recorder.tick()
        systemd.notify("READY=1")
        _log.info("gateway ready", site=core.site.name, plants=len(core.site.plants))

    async def reload(self, by: str | None = None, meant: str | None = None) -> None:
        """Apply the site file as it now is. On InputError the old site goes on."""
        core = self._core
        if meant and self._path and Path(meant).resolve() != self._path.resolve():
            raise InputError(f"{meant}: the gateway on this data folder runs {self._path}")
        async with self._reloading:
            systemd.notify("RELOADING=1")
            try:
                await self._reload(by)
            except InputError as error:
                core.recorder.record(Kind.SITE_REFUSED, None, {"reason": str(error), "by": by})
                core.alarms.set(Code.SITE_REFUSED, None, f"the old site still runs: {error}")
                raise
            finally:
                systemd.notify("READY=1")
            core.alarms.set(Code.SITE_REFUSED, None, None)

    async def _reload(self, by: str | None) -> None:
        core, parts = self._core, self._parts
        if self._path is None:
            raise InputError("this gateway was not started from a site file")
        loaded = await load_apart(self._path)
        site, routes = loaded.site, Routes(loaded.site)
        self._check(site, routes)
        try:
            await parts.centres.follow(site)
            self._check(site, routes)
        except InputError:
            await parts.centres.follow(core.site)
            raise
        self._apply(loaded, routes, by)

    def _check(self, site: Site, routes: Routes) -> None:
        problems = routes.abandoned(self._core.standing, self._parts.fleet.routes)
        for key in _NEED_A_RESTART:
            if getattr(site, key) != getattr(self._core.site, key):
                problems.append(f"a change of `{key}` needs a restart")
        if problems:
            raise InputError("\n".join(f"{self._path}: {problem}" for problem in problems))

    def _apply(self, loaded: Loaded, routes: Routes, by: str | None = None) -> None:
        core, parts = self._core, self._parts
        site, settings, points = loaded
        core.site = site
        # Only a start finds any. They stay on record, for when the site is put right.
        for owner, message in routes.orphans(core.standing):
            core.alarms.set(Code.ACTIVATION_ORPHANED, owner, message)
        dropped = routes.dropped(core.standing)
        sha256 = hashlib.sha256(settings).hexdigest()
        fields: dict[str, object] = {"sha256": sha256, "by": by, "dropped": dropped}
        if sha256 != core.standing.site_sha256:
            fields["site"] = orjson.Fragment(settings)
        core.recorder.record(Kind.SITE_LOADED, None, fields)
        core.board.define(points)
        parts.desk.settle_role()
        parts.fleet.follow_site(routes)
        parts.testing.follow_site()
        core.alarms.keep_only({*routes.owners, *(centre.name for centre in site.centres)})

    async def _reload_on(self, asked: asyncio.Event) -> None:
        while await asked.wait():
            asked.clear()
            try:
                await self.reload()
            except InputError:
                continue  # It is in the journal, the log and the alarms.

    async def _tick(self) -> None:
        parts = self._parts
        while True:
            for _ in range(_TICKS_A_WATCHDOG):
                await asyncio.sleep(TICK_S)
                parts.fleet.tick()
                parts.testing.tick()
                parts.fixed.tick()
                self._core.recorder.tick()
            for centre in parts.centres.live.values():
                centre.tick()
            self._keep_sidecars()
            systemd.notify("WATCHDOG=1")

    def _keep_sidecars(self) -> None:
        self._console.keep(self._core.site.console)
        self._publisher.keep(self._core.site.mqtt)
        if self._core.site.mqtt is None:
            self._core.alarms.set(Code.MQTT_BROKER, None, None)


def _record_start(core: Core) -> None:
    standing, damage = core.standing, core.journal.recovered.damage
    if damage:
        fields = {"kept_as": damage.kept_as, "reason": damage.reason}
        core.recorder.record(Kind.JOURNAL_DAMAGED, None, fields)
        message = (
            f"the journal was damaged ({damage.reason}) and is kept as {damage.kept_as}. The role,"
            " predispositions, activations, limits and setpoints could not be restored, and plants"
            " are left as they are: ask the operator to send them again"
        )
        core.alarms.set(Code.JOURNAL_DAMAGED, None, message)
    started = {
        "version": status.VERSION,
        "restored": sum(map(len, standing.orders.values())),
        "clean": not (standing.running or damage),
    }
    core.recorder.record(Kind.GATEWAY_STARTED, None, started)
    core.alarms.clear_last_run()


def _journal_health(core: Core, problem: str | None) -> None:
    core.alarms.set(Code.JOURNAL_DISK, None, problem)
    if problem is None:
        # Events may have been dropped, and a later start must not depend on them.
        core.recorder.snapshot()
