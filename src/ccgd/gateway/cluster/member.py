"""One node's dealings with etcd, on standby and while active."""

import math
from collections.abc import Awaitable, Callable
from contextlib import suppress
from itertools import count
from typing import NamedTuple, Protocol

from ccgd.errors import InputError
from ccgd.gateway.cluster import log, rules, shared, splits
from ccgd.gateway.cluster.ports import Delete, Etcd, Get, Machine, NoAnswer, Put, Record, Step
from ccgd.gateway.cluster.shared import Cause, Presence, State, Term, View
from ccgd.gateway.events import Gap
from ccgd.gateway.journal.chain import Damaged, Head
from ccgd.words import Phrase

STANDBY_LOOK_S, ACTIVE_LOOK_S = 0.1, 0.2
_BUSY_LOOK_S = 0.02
_TWIN_S = 6.0
"""Beyond the lease. Until then, a presence under this node's name may be its own last run's."""
_AT_A_CLAIM = (shared.STATE, Get(shared.REGULATION))
_FAULTS = (NoAnswer, Damaged, ValueError)


class Takeover(NamedTuple):
    before: Term | None
    gap: Gap | None = None
    is_alone: bool = False
    """It was active when it last ran, and there is no etcd to ask."""


class Work(Protocol):
    """The active gateway, as its member sees it."""

    @property
    def reach(self) -> rules.Reach: ...

    @property
    def writes_journal(self) -> bool: ...

    def regulation(self) -> bytes | None:
        """Now and then, for the next active node to go on from."""

    def keep(self, offer: splits.Offer) -> None:
        """Append it to the journal."""


class Departure(NamedTuple):
    cause: Cause
    successor: str | None = None
    by: str | None = None
    reached: int = 0
    tries: int = 0


class Member:
    """`presence` is its owner's to change, and is announced at the next look."""

    def __init__(
        self,
        node: str,
        presence: Presence,
        etcd: Etcd,
        record: Record,
        machine: Machine,
        log_etcd: Etcd | None = None,
    ) -> None:
        self.node, self.presence = node, presence
        self.view = View({})
        self.contact = rules.Contact(machine.now_s)
        self.logged: Head | None = None
        """While active: how far etcd is known to have the journal."""
        self.open_term: str | None = None
        """The term in which it last served, unless it knows that one to have ended."""
        self.rest_until_s = -math.inf
        """It failed to serve, and leaves the lease to the other node until then."""
        self.regulation: bytes | None = None
        """As the last active node left it."""
        self._log_etcd = log_etcd or etcd
        self.on_look: Callable[[], None] = lambda: None
        self._etcd, self._record, self._machine = etcd, record, machine
        self._follower = log.Follower(node, etcd, record)
        self._numbers = count(1)
        self._token = ""
        self._lease, self._until_s = 0, -math.inf
        self._twin_s = math.inf
        self._offered: object = None
        self._answered: dict[str, object] = {}

    @property
    def lease_until_s(self) -> float:
        """Until then, on the monotonic clock, no other node can have taken over."""
        grant = self._machine.grant
        if grant and grant.lease == self._lease:
            self._until_s = grant.until_s
        return self._until_s

    @property
    def unaccounted(self) -> tuple[str, ...]:
        """Those that may have taken orders which the record lacks. It may be one of them itself."""
        return (*self.view.unaccounted(self.node), *((self.node,) if self._record.splits else ()))

    @property
    def is_announced(self) -> bool:
        found = self.view.nodes.get(self.node)
        return found is not None and found.run == self.presence.run

    # On standby

    async def stand_by(self, lease_s: float) -> Takeover:
        """Until this node is to be active."""
        machine, free_s, left = self._machine, math.inf, self._token.encode()
        if self.presence.state is State.ACTIVE:
            self.update(state=State.STANDBY, in_step=False)
        self._token = f"{self.presence.run}-{next(self._numbers)}"
        self._lease, self._until_s, self.logged = 0, -math.inf, None
        self.regulation = None
        claimed: Takeover | None = None
        while True:
            try:
                view = await self._look()
                if view.term and view.term.version > shared.VERSION:
                    raise InputError(Phrase("pair.newer"))
                if self.open_term and rules.is_deposed(view, self.open_term):
                    self.open_term = None
                    await machine.remember(None)
                if view.found.get(shared.HOLDER) == left:  # It could not say so as it left.
                    await self._etcd.txn({shared.HOLDER: left}, Delete(shared.HOLDER))
                is_free = not self._has_twin(view, lease_s) and not view.is_held
                free_s = min(free_s, machine.now_s) if is_free else math.inf
                if claimed and view.term and view.term.token == self._token:
                    return claimed  # etcd did grant it, and its answer was lost.
                in_step = await self._follow(view)
                at_s = rules.claim_at_s(view, self.node, in_step, free_s, self.contact)
                if is_free and machine.now_s >= max(at_s, self.rest_until_s):
                    gap = rules.gap_at_takeover(view, in_step, not self._record.head.seq)
                    claimed = Takeover(view.term, gap)
                    if await self._claim(view, in_step and view.head is not None):
                        return claimed
                await self._announce(view)
            except _FAULTS as error:
                self.contact.problem = error
                is_rested = machine.now_s >= self.rest_until_s
                if self.open_term and is_rested and self.contact.is_lost(machine.now_s):
                    self._token = self.open_term
                    return Takeover(None, is_alone=True)
            self.on_look()
            is_busy = self.presence.wants or self.presence.has_split
            await machine.sleep(_BUSY_LOOK_S if is_busy and self.view.is_held else STANDBY_LOOK_S)

    async def _follow(self, view: View) -> bool:
        in_step = await self._follower.follow(view)
        copied = view.head.seq // log.TRIM_EVERY * log.TRIM_EVERY if in_step and view.head else 0
        self.update(in_step=in_step, copied=copied, wants=self._follower.wants)
        if in_step and self._twin_s == math.inf and view.active not in (None, self.node):
            await self._offer_split(is_logged=True)
            is_all_told = not self._record.splits and self._record.head == view.head
            if is_all_told and self.node in view.serving:
                await self._machine.remember(None)
                await self._etcd.txn({}, Delete(shared.SERVING + self.node))
        return in_step

    def _has_twin(self, view: View, lease_s: float) -> bool:
        found, now_s = view.nodes.get(self.node), self._machine.now_s
        is_other = found is not None and found.run != self.presence.run
        self._twin_s = min(self._twin_s, now_s) if is_other else math.inf
        if now_s - max(self._twin_s, self.contact.returned_s) > lease_s + _TWIN_S:
            raise InputError(Phrase("pair.twin", node=self.node))
        return is_other

    async def _claim(self, view: View, continues_log: bool) -> bool:
        grant = self._machine.grant
        if grant is None:
            return False
        term = Term(version=shared.VERSION, token=self._token, node=self.node)
        steps: list[Step] = [
            Put(shared.HOLDER, self._token.encode(), grant.lease),
            Put(shared.TERM, term.encoded()),
            Put(shared.SERVING + self.node, shared.SOUND),
        ]
        head = view.head if continues_log else self._record.head
        steps += [] if continues_log else log.beginning_at(self._record.head)
        is_renewal = view.term is not None and view.term.token == self._token
        keys = (shared.TERM,) if is_renewal else (shared.TERM, shared.HOLDER, shared.HEAD)
        found = await self._etcd.txn(view.unchanged(*keys), *steps, *_AT_A_CLAIM)
        if found is None:
            return False
        self.regulation = found.pop(shared.REGULATION, None)
        self.view, self._lease = View(found), grant.lease
        self.logged = self.logged if is_renewal else head
        return True

    # While active

    async def serve(self, work: Work, before: Term | None, patience_s: float | None) -> Departure:
        """Until this node is deposed, or should hand over. Run `replicate` beside it."""
        machine = self._machine
        self.update(state=State.ACTIVE, in_step=True, wants=(), asked_by=None, problem=None)
        self.open_term = self._token
        await machine.remember(self._token)
        watch = rules.PlantWatch(before, machine.now_s)
        while True:
            is_busy = False
            gives_up = watch.gives_up(work.reach, machine.now_s, patience_s)
            try:
                view = await self._look()
                if rules.is_deposed(view, self._token):
                    self._lease, self._until_s = 0, min(self._until_s, machine.now_s)
                    return Departure(Cause.LOST)
                await self._hold(view, work)
                await self._announce(view)
                if regulation := work.regulation():
                    put = Put(shared.REGULATION, regulation)
                    await self._etcd.txn(view.unchanged(shared.TERM), put)
                is_busy = await self._help_others(view, work)
                if heir := rules.successor(view, self.node):
                    if by := view.nodes[heir].asked_by:
                        return Departure(Cause.ASKED, heir, by)
                    if gives_up:
                        reached = work.reach.answering
                        return Departure(Cause.PLANTS, heir, None, reached, watch.tries + 1)
            except _FAULTS as error:
                self.contact.problem = error
            self.on_look()
            is_lapsed = machine.now_s >= self.lease_until_s
            await machine.sleep(_BUSY_LOOK_S if is_busy else ACTIVE_LOOK_S / (1 + is_lapsed))

    async def _hold(self, view: View, work: Work) -> None:
        grant = self._machine.grant
        if not view.is_held:
            self._lease, self._until_s = 0, min(self._until_s, self._machine.now_s)
        if grant and grant.lease != self._lease:
            await self._claim(view, continues_log=view.term is not None)
        elif view.serving.get(self.node) != (
            health := shared.SOUND if work.writes_journal else shared.UNWRITTEN
        ):
            put = Put(shared.SERVING + self.node, health)
            await self._etcd.txn(view.unchanged(shared.TERM), put)

    async def _help_others(self, view: View, work: Work) -> bool:
        """Answer those that are catching up, and keep what any node did apart. True if any."""
        is_busy = False
        await self._offer_split(is_logged=self.logged == self._record.head)
        for name, presence in view.nodes.items():
            is_busy |= bool(presence.wants or presence.has_split)
            asked = (presence.run, presence.wants, self._machine.now_s // _TWIN_S)
            if presence.wants and self.logged and self._answered.get(name) != asked:
                answer = await log.answer(self._record, presence.wants, self.logged)
                await self._etcd.txn({}, Put(shared.ANSWERS + name, answer))
                self._answered[name] = asked
            if presence.has_split:
                found = await self._etcd.txn({}, Get(shared.SPLITS + name)) or {}
                for offer in map(splits.Offer.read, found.values()):
                    if offer.is_next(self._record.standing):
                        work.keep(offer)
        return is_busy

    async def replicate(self) -> bool:
        """Put the next durable events in the log. False if that cannot be done now."""
        term = Term(version=shared.VERSION, token=self._token, node=self.node).encoded()
        try:
            if (after := self.logged) is None:
                found = await self._log_etcd.txn({shared.TERM: term}, Get(shared.HEAD))
                self.logged = View(found).head if found else None
                return self.logged is not None
            if rows := await self._record.rows(after.seq):
                copied = min((it.copied for it in self.view.others(self.node).values()), default=0)
                head, steps = log.appending(log.Chunk(after, rows), copied)
                expected = {shared.TERM: term, shared.HEAD: shared.encode_head(after)}
                is_done = await self._log_etcd.txn(expected, *steps) is not None
                self.logged = head if is_done else None
            return bool(rows)
        except _FAULTS:
            return False

    async def depart(self, departure: Departure, *also: Step) -> bool:
        """Once it serves no more: log the last events, and free the lease. False on failure."""
        self.update(state=State.LEAVING)
        while self.logged != self._record.head:
            if not await self.replicate():
                return False
        ours = Term(version=shared.VERSION, token=self._token, node=self.node)
        how = dict(zip(("ended", *departure._fields[1:]), departure, strict=True))
        ended = ours.model_copy(update=how).encoded()
        steps: list[Step] = [Delete(shared.HOLDER), Put(shared.TERM, ended), *also]
        if not self._record.splits and self.view.serving.get(self.node) != shared.UNWRITTEN:
            await self._machine.remember(None)
            steps.append(Delete(shared.SERVING + self.node))
        self._lease, self._until_s = 0, -math.inf
        with suppress(*_FAULTS):
            await self._announce(self.view)
        try:
            is_done = await self._etcd.txn({shared.TERM: ours.encoded()}, *steps) is not None
        except NoAnswer:
            return False
        self.open_term = None
        return is_done

    async def depart_for(self, token: str, first: Callable[[], Awaitable[None]]) -> bool:
        """On behalf of a gateway that has died in this term, whose journal is at hand."""
        self._token = token
        if rules.is_deposed(await self._look(), token):
            return False
        await first()
        gone = [Delete(shared.NODES + self.node)] if self.is_announced else []
        return await self.depart(Departure(Cause.LOST), *gone)

    async def write_off(self, node: str) -> None:
        """A person has seen that it is off. Raises NoAnswer."""
        await self._etcd.txn({}, Delete(shared.SERVING + node))
        await self._look()

    # Either way

    def update(self, **changes: object) -> None:
        if any(getattr(self.presence, name) != value for name, value in changes.items()):
            self.presence = self.presence.model_copy(update=changes)

    async def _look(self) -> View:
        view = View(await self._etcd.txn({}, shared.STATE) or {})
        self.view = view
        self.contact.answered(self._machine.now_s)
        return view

    async def _announce(self, view: View) -> None:
        found, grant = view.nodes.get(self.node), self._machine.grant
        key, value = shared.NODES + self.node, self.presence.encoded()
        if grant and view.found.get(key) != value and (not found or found.run == self.presence.run):
            await self._etcd.txn(view.unchanged(key), Put(key, value, grant.lease))

    async def _offer_split(self, is_logged: bool) -> None:
        """A split is closed only when the log shows that all of it is kept."""
        record, key = self._record, shared.SPLITS + self.node
        if split := next(iter(record.splits), None):
            after = splits.taken(record.standing, self.node, split)
            if after is None and is_logged:
                await self._etcd.txn({}, Delete(key))
                await record.close_split(split)
            elif after is not None and self._offered != (split, after, self.view.term):
                await self._etcd.txn(
                    {}, Put(key, await splits.offer(record, self.node, split, after))
                )
                self._offered = (split, after, self.view.term)
        self.update(has_split=bool(record.splits))
