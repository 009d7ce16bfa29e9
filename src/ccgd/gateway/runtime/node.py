"""A gateway that is one node of a pair: on standby, then active, and back, until it is stopped."""

import asyncio
import math
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import structlog

from ccgd.errors import InputError
from ccgd.gateway.cluster import memory, rules, shared
from ccgd.gateway.cluster.etcd import Client
from ccgd.gateway.cluster.lease import Lease
from ccgd.gateway.cluster.member import Departure, Member, Takeover
from ccgd.gateway.cluster.ports import Grant, NoAnswer
from ccgd.gateway.cluster.record import NodeRecord
from ccgd.gateway.cluster.shared import Cause, Presence, State
from ccgd.gateway.core.codes import Code
from ccgd.gateway.runtime import pair_status, status, systemd
from ccgd.gateway.runtime.active import ActiveTerm
from ccgd.gateway.runtime.node_operations import NodeOperations
from ccgd.gateway.runtime.server import serve_control
from ccgd.gateway.runtime.sidecars import Sidecar, Sidecars
from ccgd.gateway.runtime.standby import Standby
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason, Told, Verbatim

_TICK_S = 0.1
_TICKS_A_WATCHDOG = 10
_UNDECIDED_S = 10.0
"""With no word from etcd for this long, it calls itself a standby."""
_SENDERS_S = 5.0
"""For the other node's last messages to go out."""
_AFTER_FAILING_S = 5.0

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
        self._term: ActiveTerm | None = None
        self._sends = False
        self._sidecars = Sidecars(self)
        self._copier = Sidecar(self, "ccgd.gateway.cluster", Code.PAIR_HISTORY)

    async def run(self) -> None:
        """Run until cancelled. Raises InputError if it cannot start."""
        settings, site = self._settings, self._site
        self._record = NodeRecord(site.data, site.journal, settings.node)
        self._lease, clients = Lease(settings), [Client(settings) for _ in range(3)]
        try:
            presence = Presence(run=secrets.token_hex(4), state=State.STANDBY, release=status.VERSION)
            self._member = Member(settings.node, presence, clients[0], self._record, self, clients[1])
            self._member.on_look = self._looked
            self._sent = memory.Sent(site.data, clients[2])
            self._standby = Standby(site, self._path, self._fault, self._record, self._member)
            await self._run_with_tasks()
        finally:
            self._lease.close()
            for client in clients:
                client.close()
            self.all_recorded = self._record.close()

    async def _run_with_tasks(self) -> None:
        try:
            async with asyncio.TaskGroup() as self._tasks:
                self._tasks.create_task(self._keep_house())
                self._tasks.create_task(self._be_ready())
                try:
                    await self._take_turns()
                finally:
                    systemd.notify("STOPPING=1")
                    await self._stop_sending()
                    await asyncio.gather(self._sidecars.close(), self._copier.close())
        except* InputError as errors:
            problem: BaseException = errors
        while isinstance(problem, BaseExceptionGroup):
            problem = problem.exceptions[0]
        raise problem

    async def _take_turns(self) -> None:
        member, record = self._member, self._record
        resumable = memory.open_term(self._data)
        while True:
            takeover = await member.stand_by(self._settings.lease_s, resumable)
            try:
                await self._serve(takeover)
            except* InputError as errors:
                if not self.ready.is_set():
                    raise
                self._standby.report(Code.CENTRE_PORT, Told.of(_first(errors)))
                member.rest_until_s = time.monotonic() + _AFTER_FAILING_S
            resumable = member.open_term
            self._tasks.create_task(self._stop_sending())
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
            self._term, departure = None, term.departure or Departure(Cause.STOPPED)
            record.site_changes += 1
            if departure.cause is not Cause.LOST:
                await member.depart(departure)
            else:
                self._shares = False
            await asyncio.to_thread(term.history.close)

    def _serving(self) -> None:
        assert self._term is not None
        _log.info("now active", node=self._member.node)
        self._standby.report(Code.CENTRE_PORT, None)
        self._running_site = self._term.shell.site
        self._tasks.create_task(self._start_sending(self._term))
        self._decided.set()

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
        return self._term.shell.site if self._term and self._term.is_serving else self._standby.site

    def report(self, code: Code, problem: Reason | None) -> None:
        if self._term and self._term.is_serving:
            self._term.shell.report(code, problem)
        if problem is None or self._term is None:
            self._standby.report(code, problem)

    # What lasts from one role to the next

    def _looked(self) -> None:
        member = self._member
        if self._term:
            self._term.looked()
            return
        self._standby.report(Code.PAIR_ETCD, pair_status.etcd_fault(member, self.now_s))
        problem = self._record.journal.problem
        self._standby.report(Code.JOURNAL_DISK, None if problem is None else Verbatim(problem))
        if member.view.active not in (None, member.node) and member.node in member.view.nodes:
            self._decided.set()

    async def _be_ready(self) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._decided.wait(), _UNDECIDED_S)
        operations = NodeOperations(self._settings, self._member, self._standby, self._current, self)
        await serve_control(self._tasks, self._data, operations.run)
        self._keep_children()
        systemd.notify("READY=1")
        state = State.ACTIVE if self._term else State.STANDBY
        site = self.site
        _log.info("gateway ready", site=site.name, plants=len(site.plants), state=state.value)
        self.ready.set()

    def _current(self) -> ActiveTerm | None:
        return self._term if self._term and self._term.is_serving else None

    async def _keep_house(self) -> None:
        while True:
            for _ in range(_TICKS_A_WATCHDOG):
                await asyncio.sleep(_TICK_S)
                self._lease.turned_s = time.monotonic()
            self._keep_children()
            systemd.notify("WATCHDOG=1")
