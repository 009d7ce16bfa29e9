"""One term as a pair's active node."""

import asyncio
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import orjson
import structlog

from ccgd.gateway.cluster import rules, splits
from ccgd.gateway.cluster.log import pack, unpack
from ccgd.gateway.cluster.member import Departure, Member, Takeover
from ccgd.gateway.cluster.record import NodeRecord
from ccgd.gateway.cluster.shared import Cause
from ccgd.gateway.core import messages as m
from ccgd.gateway.core import paired
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.replaying import fold
from ccgd.gateway.journal.history import History
from ccgd.gateway.journal.origin import has_run_before
from ccgd.gateway.reasons import pair as why
from ccgd.gateway.runtime.gateway import start_of
from ccgd.gateway.runtime.pair_status import Conditions
from ccgd.gateway.runtime.recorder import Recorder
from ccgd.gateway.runtime.replica import Replica
from ccgd.gateway.runtime.service import LONGEST_STOP_S, Service
from ccgd.gateway.runtime.shell import Shell
from ccgd.gateway.runtime.standby import Standby
from ccgd.gateway.site.model import Site
from ccgd.reason import Reason
from ccgd.signals import Signal
from ccgd.utc import now_us

_HANDOVER_S = 0.3
"""For writes under way to end. The other node delivers whatever is left."""
_HISTORY_EVERY_S = 2.0
_REGULATION_EVERY_S = 0.5

_log = structlog.get_logger()


class LeasedShell(Shell):
    """The lease is renewed on a thread, so the core is told of it ahead of each message."""

    core: paired.PairedCore

    def __init__(self, core: paired.PairedCore, member: Member) -> None:
        super().__init__(core)
        self._member, self._told = member, paired.LeaseKnown(0, ())

    def send(self, message: m.Message) -> None:
        member = self._member
        known = paired.LeaseKnown(member.lease_until_s, member.unaccounted)
        if known != self._told and not self._closed:
            self._told = known
            self.core.receive(known, m.Now(time.monotonic(), now_us()))
        super().send(message)

    def may_repeat(self, link: int, signal: Signal) -> bool:
        if time.monotonic() < self._member.lease_until_s:
            return True
        self.send(m.Tick(orders_only=True))  # It may only just have thawed.
        return self.core.may_repeat(link, signal)


class ActiveTerm:
    """It is its member's `Work`."""

    def __init__(
        self,
        standby: Standby,
        last: Site | None,
        record: NodeRecord,
        member: Member,
        path: Path,
        reload_asked: asyncio.Event,
    ) -> None:
        self.departure: Departure | None = None
        """Set once it has ceased to serve."""
        self.is_serving = False
        self.first_seq = record.head.seq + 1
        self._standby, self._record, self._member, self._path = standby, record, member, path
        self._asked: asyncio.Future[Departure] = asyncio.get_running_loop().create_future()
        self._site: Site | None = None
        self._regulated_s, self._has_regulation = -math.inf, True
        self._had_lease = True
        self._reported: dict[Code, Reason | None] = {}
        self._conditions = Conditions(member)
        self.shell = LeasedShell(paired.PairedCore(record.standing, last), member)
        self.history = History(record.data, standby.site.history, _HISTORY_EVERY_S)
        recorder = Recorder(self.shell, record.journal, self.history, record.replayed)
        self._replica = Replica(member, record.journal)
        recorder.gate, record.journal.holding = self._replica.gate, None
        self.service = Service(self.shell, recorder, path, reload_asked)

    async def run(self, takeover: Takeover, on_serving: Callable[[], None]) -> None:
        """Until it is deposed, hands over or is cancelled. Raises InputError if it cannot start."""
        standby = self._standby
        self._start(takeover)
        async with asyncio.TaskGroup() as tasks:
            # Outside the service, since a stop or a start must not keep the log waiting.
            replicating = tasks.create_task(self.shell.supervise("the log", self._replica.run))
            watching = tasks.create_task(
                self.shell.supervise("the lease", partial(self._watch, takeover))
            )
            try:
                await self.service.run(
                    lambda: standby.loaded, standby.fault, partial(self._serve, on_serving)
                )
            finally:
                replicating.cancel()
                watching.cancel()

    def leave(self, departure: Departure) -> None:
        if not self._asked.done():
            self._asked.set_result(departure)

    def reloaded_site(self) -> Site | None:
        """Once for each reload."""
        if self._site is None or self._site is self.shell.site:
            return None
        self._site = self.shell.site
        return self._site

    def looked(self) -> None:
        if self.is_serving:
            has_lease = time.monotonic() < self._member.lease_until_s
            if has_lease != self._had_lease:
                (_log.info if has_lease else _log.warning)("lease", held=has_lease)
            self._had_lease = has_lease
            for code, reason in self._conditions.at(time.monotonic()).items():
                # A standing alarm keeps its first message. etcd's changes with each member tried.
                before, self._reported[code] = self._reported.get(code), reason
                if before and before != reason and code is not Code.PAIR_ETCD:
                    self.shell.report(code, None)
                self.shell.report(code, reason)

    # Work

    @property
    def reach(self) -> rules.Reach:
        if not self.is_serving:
            return rules.Reach(0, 0)
        links = self.service.links
        return rules.Reach(len(links.answering), len(links.handlers))

    @property
    def writes_journal(self) -> bool:
        return not self._record.journal.is_failing

    def regulation(self) -> bytes | None:
        now_s = time.monotonic()
        if not self.is_serving or now_s - self._regulated_s < _REGULATION_EVERY_S:
            return None
        self._regulated_s, states = now_s, self.shell.core.regulation()
        had_any, self._has_regulation = self._has_regulation, bool(states)
        return pack([states, now_us()]) if states or had_any else None

    def keep(self, offer: splits.Offer) -> None:
        if not self.is_serving:
            return
        self._record.journal.copy(offer.entries)
        for time_us, kind, plant, _, _, fields in offer.entries[-1:]:
            fold(self._record.standing, kind, plant, time_us, orjson.loads(fields))
        if offer.parted:
            self.shell.send(paired.KeepSplit(offer.parted))

    def _start(self, takeover: Takeover) -> None:
        record, node, before = self._record, self._member.node, takeover.before
        start = start_of(record.journal, record.standing.folder, has_run_before(self._path))
        if takeover.gap or record.has_changed or (before and before.node != node):
            # What the folder showed at the start has been made good, or is on record already.
            start = replace(start, gap=takeover.gap, damage=None)
        record.has_changed = True
        self.shell.send(start)
        former, by = (before.node, before.by) if before else (None, None)
        self.shell.send(paired.TakeOver(node, former, _reason(takeover), by))

    async def _watch(self, takeover: Takeover) -> None:
        cluster = self._standby.site.cluster
        assert cluster is not None
        self.leave(await self._member.serve(self, takeover.before, cluster.unreachable_s))
        await asyncio.Future()

    async def _serve(self, on_serving: Callable[[], None], _: asyncio.TaskGroup) -> None:
        member, departure = self._member, Departure(Cause.STOPPED)
        self.is_serving, self._site = True, self.shell.site
        if member.regulation:
            self.shell.send(paired.ResumeRegulators(*unpack(member.regulation)))
        on_serving()
        try:
            await self._record.journal.flush(sign=True)  # A run's first events are always signed.
            departure = await asyncio.shield(self._asked)
        finally:
            if departure.cause is Cause.STOPPED and not member.contact.problem:
                departure = departure._replace(successor=rules.successor(member.view, member.node))
            _log.info("leaving the work", cause=departure.cause.value, to=departure.successor)
            if departure.successor:
                await self.service.see_out(_HANDOVER_S, paired.HandOver())
            else:
                is_deposed = departure.cause is Cause.LOST
                await self.service.see_out(0 if is_deposed else LONGEST_STOP_S, m.Halt())
            self.is_serving, self.departure = False, departure


def _reason(takeover: Takeover) -> Reason:
    before = takeover.before
    if before is None:
        return why.ResumedAlone() if takeover.is_alone else why.FirstOfPair()
    if before.ended is Cause.PLANTS:
        return why.PlantsUnreached(before.node, before.reached)
    reasons = {
        Cause.LOST: why.NodeLost,
        Cause.STOPPED: why.NodeStopped,
        Cause.ASKED: why.HandedOver,
    }
    reason: Reason = reasons[before.ended](before.node)
    return reason
