"""A gateway that is one node of a pair: on standby, then active, and back, until it is stopped."""

import asyncio
import secrets
import time
from contextlib import suppress
from pathlib import Path

import structlog

from ccgd.errors import InputError
from ccgd.gateway.cluster import memory
from ccgd.gateway.cluster.etcd import Client
from ccgd.gateway.cluster.lease import Lease
from ccgd.gateway.cluster.member import Departure, Member, Takeover
from ccgd.gateway.cluster.ports import Grant
from ccgd.gateway.cluster.record import NodeRecord
from ccgd.gateway.cluster.shared import Cause, Presence, State
from ccgd.gateway.core.codes import Code
from ccgd.gateway.runtime import pair_status, status, systemd
from ccgd.gateway.runtime.active import ActiveTerm
from ccgd.gateway.runtime.disk import watch_disk
from ccgd.gateway.runtime.node_operations import NodeOperations
from ccgd.gateway.runtime.senders import Senders
from ccgd.gateway.runtime.server import serve_control
from ccgd.gateway.runtime.service import TICK_S, first_of
from ccgd.gateway.runtime.sidecars import Sidecar, Sidecars
from ccgd.gateway.runtime.standby import Standby
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Told, Verbatim

_UNDECIDED_S = 10.0
"""With no word from etcd for this long, it calls itself a standby."""
_AFTER_FAILING_S = 5.0
_HOUSEKEEPING_S = 0.5
_COPIER_NICENESS = 2
"""It is also what tells etcd at once if this process dies."""

_log = structlog.get_logger()


class Node:
    """It is its member's `Machine`, and its child processes' `Parent`."""

    sleep = staticmethod(asyncio.sleep)

    def __init__(self, site: Site, path: Path, fault: InputError | None = None) -> None:
        assert site.cluster is not None
        self.ready = asyncio.Event()
        self.reload_asked = asyncio.Event()
        self.all_recorded = True
        self._site, self._path, self._fault = site, path, fault
        self._settings, self._data = site.cluster, site.data
        self._decided = asyncio.Event()
        self._term: ActiveTerm | None = None
        self._sidecars = Sidecars(self)
        self._copier = Sidecar(self, "ccgd.gateway.cluster", Code.PAIR_HISTORY, _COPIER_NICENESS)

    async def run(self) -> None:
        """Run until cancelled. Raises InputError if it cannot start."""
        settings, site = self._settings, self._site
        record = self._record = NodeRecord(site.data, site.journal, settings.node)
        self._lease = Lease(settings)
        # The log has a connection of its own, since orders wait for it.
        state, log, sent = clients = [Client(settings) for _ in range(3)]
        try:
            run = Presence(run=secrets.token_hex(4), state=State.STANDBY, release=status.VERSION)
            member = self._member = Member(settings.node, run, state, record, self, log)
            member.on_look = self._looked
            self._standby = Standby(site, self._path, self._fault, record, member)
            self._senders = Senders(self._sidecars, member, record, memory.Sent(site.data, sent))
            try:
                async with asyncio.TaskGroup() as tasks:
                    await self._run_with(tasks)
            except* InputError as errors:
                problem = first_of(errors)
            raise problem
        finally:
            self._lease.close()
            for client in clients:
                client.close()
            self.all_recorded = record.close()

    async def _run_with(self, tasks: asyncio.TaskGroup) -> None:
        tasks.create_task(self._show_life())
        tasks.create_task(self._standby.watch_clock())
        tasks.create_task(watch_disk(self._standby))
        keeping = tasks.create_task(self._keep_house(tasks))
        sending = tasks.create_task(self._senders.follow(lambda: self._term))
        try:
            await self._take_turns()
        finally:
            systemd.notify("STOPPING=1")
            keeping.cancel()
            sending.cancel()
            await asyncio.gather(self._senders.end(), self._copier.close())
            await self._sidecars.close()

    async def _take_turns(self) -> None:
        member, record, task = self._member, self._record, asyncio.current_task()
        member.open_term = memory.open_term(self._data)
        while True:
            takeover = await member.stand_by(self._settings.lease_s)
            try:
                await self._serve(takeover)
            except* InputError as errors:
                if not self.ready.is_set():
                    raise
                self._standby.report(Code.CENTRE_PORT, Told.of(first_of(errors)))
                member.rest_until_s = time.monotonic() + _AFTER_FAILING_S
            if task and task.cancelling():  # The stop came while it was seeing orders out.
                raise asyncio.CancelledError
            while not await record.deactivate():
                self._standby.report(Code.JOURNAL_DISK, Verbatim(record.journal.problem or ""))
            _log.info("now on standby", node=member.node)

    async def _serve(self, takeover: Takeover) -> None:
        member, record, standby = self._member, self._record, self._standby
        last = await standby.last_site()
        await record.activate()
        term = self._term = ActiveTerm(standby, last, record, member, self._path, self.reload_asked)
        try:
            await term.run(takeover, self._serving)
        finally:
            departure = term.departure or Departure(Cause.STOPPED)
            if departure.cause is not Cause.LOST:
                await member.depart(departure)
            self._term = None
            record.site_changes += 1
            await asyncio.to_thread(term.history.close)
            await self._follow_reload(term)

    def _serving(self) -> None:
        _log.info("now active", node=self._member.node)
        self._standby.report(Code.CENTRE_PORT, None)
        self._decided.set()

    def _current(self) -> ActiveTerm | None:
        return self._term if self._term and self._term.is_serving else None

    # Machine

    @property
    def now_s(self) -> float:
        return time.monotonic()

    @property
    def grant(self) -> Grant | None:
        return self._lease.grant

    async def remember(self, term: str | None) -> None:
        await asyncio.to_thread(memory.note_term, self._data, term)

    # Parent

    @property
    def site(self) -> Site:
        term = self._current()
        return term.shell.site if term else self._standby.site

    def report(self, code: Code, problem: Reason | None) -> None:
        if term := self._current():
            term.shell.report(code, problem)
        if problem is None or term is None:
            self._standby.report(code, problem)

    # What lasts from one role to the next

    def _looked(self) -> None:
        member, standby = self._member, self._standby
        if self._term:
            self._term.looked()
            return
        standby.report(Code.PAIR_ETCD, pair_status.etcd_fault(member, self.now_s))
        problem = self._record.journal.problem if self._record.journal.is_failing else None
        standby.report(Code.JOURNAL_DISK, None if problem is None else Verbatim(problem))
        if member.view.active not in (None, member.node) and member.is_announced:
            self._decided.set()

    async def _show_life(self) -> None:
        while True:
            self._lease.turned_s = time.monotonic()
            systemd.notify("WATCHDOG=1")
            await asyncio.sleep(10 * TICK_S)

    async def _keep_house(self, tasks: asyncio.TaskGroup) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._decided.wait(), _UNDECIDED_S)
        standby = self._standby
        operations = NodeOperations(self._settings, self._member, standby, self._current, self)
        await serve_control(tasks, self._data, operations.run)
        self._keep_children()
        systemd.notify("READY=1")
        state, site = State.ACTIVE if self._current() else State.STANDBY, self.site
        _log.info("gateway ready", site=site.name, plants=len(site.plants), state=state.value)
        self.ready.set()
        while True:
            await asyncio.sleep(_HOUSEKEEPING_S)
            self._keep_children()
            if self._term:
                await self._follow_reload(self._term)
                continue
            await standby.last_site()
            if self.reload_asked.is_set():
                self.reload_asked.clear()
                await standby.reload()

    def _keep_children(self) -> None:
        self._sidecars.keep()
        self._copier.keep(self._settings)

    async def _follow_reload(self, term: ActiveTerm) -> None:
        if site := term.reloaded_site():
            await self._standby.take(site)
