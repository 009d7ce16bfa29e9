"""One spell of serving the centres: a single gateway's whole run, or a term of a pair's node."""

import asyncio
import gc
import math
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ccgd.adapters.clock import ClockState
from ccgd.errors import InputError
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.codes import Code
from ccgd.gateway.runtime.centre_ports import CentrePorts
from ccgd.gateway.runtime.certificates import watch_certificates
from ccgd.gateway.runtime.disk import watch_disk
from ccgd.gateway.runtime.loader import Loader
from ccgd.gateway.runtime.operations import Operations
from ccgd.gateway.runtime.plant_links import PlantLinks
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.runtime.sites import Loaded
from ccgd.gateway.runtime.timekeeping import Timekeeper

TICK_S = 0.1
LONGEST_STOP_S = 6.0
_LONGEST_REPLYING_S = 1.0
_STOP_POLL_S = 0.01


class _Over(Exception):
    """Ends the task groups."""


class Service:
    """`clock` pins the clock's state, for a rehearsal."""

    operations: Operations
    links: PlantLinks
    _ports: CentrePorts

    def __init__(
        self,
        shell: Shell,
        recorder: Recorder,
        path: Path | None,
        reload_asked: asyncio.Event,
        clock: ClockState | None = None,
    ) -> None:
        self.shell, self.recorder = shell, recorder
        self._path, self._reload_asked = path, reload_asked
        self._timekeeper = Timekeeper(shell, recorder.journal, clock)

    async def run(
        self,
        load: Callable[[], Loaded],
        fault: InputError | None,
        work: Callable[[asyncio.TaskGroup], Awaitable[None]],
    ) -> None:
        """After `Start`: open the links, and serve until `work` ends. Raises InputError."""
        # A start or a burst of orders makes many objects, which collections would scan in vain.
        problem, self.shell.background.burst.on_begin = None, gc.disable
        try:
            async with asyncio.TaskGroup() as tasks:
                await self._run_with_stores(load, fault, work, tasks)
        except* InputError as errors:
            problem = first_of(errors)
        except* _Over:
            pass
        finally:
            gc.enable()
        if problem:
            raise problem

    async def see_out(self, longest_s: float, last: m.Message) -> None:
        """Invariant 1: a stop first sees accepted orders out, for a bounded time."""
        shell, loop = self.shell, asyncio.get_running_loop()
        shell.send(m.Stop())
        limit_s, replied_by_s = loop.time() + longest_s, math.inf
        with suppress(asyncio.CancelledError):
            while loop.time() < limit_s:
                if shell.core.owes_nothing:
                    # After a burst, most of its terminations have yet to be made or sent.
                    replied_by_s = min(replied_by_s, loop.time() + _LONGEST_REPLYING_S)
                    is_replying = shell.core.context.reviews or self._ports.owe_replies
                    if not is_replying or loop.time() >= replied_by_s:
                        break
                await asyncio.sleep(_STOP_POLL_S)
        shell.send(last)
        shell.close()

    async def _run_with_stores(
        self,
        load: Callable[[], Loaded],
        fault: InputError | None,
        work: Callable[[asyncio.TaskGroup], Awaitable[None]],
        tasks: asyncio.TaskGroup,
    ) -> None:
        """The stores' tasks outlive the links', so that the last events are written too."""
        shell, recorder, journal = self.shell, self.recorder, self.recorder.journal
        tasks.create_task(journal.run(recorder.journal_health))
        history = partial(recorder.history.run, partial(shell.report, Code.HISTORY_DISK))
        tasks.create_task(shell.supervise("the history", history))
        try:
            async with asyncio.TaskGroup() as links:
                self.links = PlantLinks(shell, links)
                ports = self._ports = CentrePorts(shell, self.links, links)
                loader = Loader(shell, ports, self._path)
                gc.disable()
                await loader.start(load(), fault)
                self._timekeeper.start(links)
                self.operations = Operations(shell, recorder, ports, loader)
                links.create_task(shell.supervise("the tick", self._tick))
                reloading = partial(loader.reload_on, self._reload_asked)
                links.create_task(shell.supervise("reloading", reloading))
                certificates = partial(watch_certificates, shell)
                links.create_task(shell.supervise("the certificates", certificates))
                links.create_task(shell.supervise("the disk", partial(watch_disk, shell)))
                recorder.tick()
                await work(links)
                raise _Over
        finally:
            shell.send(m.Halt())
            shell.close()
            recorder.snapshot()
            recorder.tick()
            await journal.flush()

    async def _tick(self) -> None:
        background = self.shell.background
        while True:
            await asyncio.sleep(TICK_S)
            self.shell.send(m.Lag(background.late_s, background.flooding))
            if not background.is_held:
                gc.enable()
                self.recorder.tick()


def first_of(errors: ExceptionGroup[InputError]) -> InputError:
    first = errors.exceptions[0]
    return first_of(first) if isinstance(first, ExceptionGroup) else first
