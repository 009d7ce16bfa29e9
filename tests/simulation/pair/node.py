"""A machine, a run of the gateway on it, and a term of that run. They stand in for `runtime/`."""

import math
from dataclasses import replace

import orjson

from ccgd.adapters.clock import ClockState
from ccgd.gateway.cluster import rules
from ccgd.gateway.cluster.member import Departure, Member
from ccgd.gateway.cluster.ports import Grant, NoAnswer
from ccgd.gateway.cluster.shared import Cause, Presence, State
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core import paired
from ccgd.gateway.core.lifecycle import FREEZE_S
from ccgd.gateway.core.replaying import fold
from ccgd.gateway.journal.backlog import make_entry
from ccgd.gateway.reasons.pair import FirstOfPair
from tests.simulation.devices import Link
from tests.simulation.pair.etcd import LEASE_S, Line, Task, Wait
from tests.simulation.pair.record import Record

_CLOCK = ClockState("none", None, False)
_STALL_S = 0.05


class Node:
    def __init__(self, world, name, devices):
        self.world, self.name = world, name
        self.devices = [replace(device) for device in devices]
        """What each holds is shared, and the way to it is this node's own."""
        self.record, self.cut = Record(), ()
        self.skew_us = world.random.choice([0, 0, 0, -3 * 10**6, 3 * 10**6])
        self.is_slow = False
        self.process = None

    @property
    def term(self):
        """While it serves."""
        term = self.process and self.process.term
        return term if term and term.is_serving else None

    def delay_s(self):
        random = self.world.random
        return random.choice([0.001, 0.05, 0.3, 0.8]) if self.is_slow else 0.001

    def start(self):
        self.record.go_back(self.record.durable)
        self.process = Process(self)
        self.process.begin()

    def kill(self, is_noticed):
        """If the machine lives, the gateway's child tells etcd."""
        process, self.process = self.process, None
        process.end()
        if is_noticed and (token := self.record.term) and token.startswith(process.run):
            child = Process(self, process.run)
            Task(child.depart_for(token))
            self.world.later(0.5, child.end)


class Process:
    """It is its member's `Machine`."""

    def __init__(self, node, run=None):
        self.node, self.world = node, node.world
        self.run = run or f"{node.name}{next(self.world.numbers):04}"
        self.alive, self.frozen, self.grant, self.term = True, None, None, None
        self.line = Line(self)
        presence = Presence(run=self.run, state=State.STANDBY)
        self.member = Member(node.name, presence, self.line, node.record, self)

    def begin(self):
        self.member.open_term = self.node.record.term
        Task(self._renew())
        Task(self._take_turns())

    def end(self):
        self.alive, self.frozen = False, None
        if self.term:
            self.term.close()

    def thaw(self):
        waiting, self.frozen = self.frozen, None
        for action in waiting:
            action()

    def later(self, delay_s, action):
        def run():
            if self.frozen is not None:
                self.frozen.append(run)
            elif self.alive:
                action()

        self.world.later(delay_s, run)

    @property
    def now_s(self):
        return self.world.now.s

    def sleep(self, seconds):
        wait = Wait()
        self.later(seconds, wait.end)
        return wait

    async def remember(self, term):
        self.node.record.term = term

    async def depart_for(self, token):
        async def nothing():
            pass

        self.node.record.go_back(self.node.record.durable)
        try:
            await self.member.depart_for(token, nothing)
        except NoAnswer:
            return

    async def _renew(self):
        while True:
            asked_s = self.now_s
            if self.grant and asked_s > self.grant.until_s + 0.5:
                self.grant = None
            held = self.grant and self.grant.lease
            try:
                lease = await self.line.ask(lambda held=held: self.world.etcd.renew(held))
                self.grant = lease and Grant(lease, asked_s + LEASE_S)
            except NoAnswer:
                lease = None
            await self.sleep(LEASE_S / 5 if lease else 0.05)

    async def _take_turns(self):
        member = self.member
        while True:
            takeover = await member.stand_by(LEASE_S)
            term = self.term = Term(self, takeover)
            departure = await term.ended
            await term.see_out(departure)
            if departure.cause is not Cause.LOST:
                await member.depart(departure)
                member.update(state=State.STANDBY)
            self.term = None


class Term:
    """It is its member's `Work`, and the world and the process to each `Link`."""

    writes_journal = True

    def __init__(self, process, takeover):
        self.node, self.world, self.member = process.node, process.world, process.member
        self.process = self.oracle = self
        self.run, self.record = f"{process.run}t{next(self.world.numbers):04}", self.node.record
        self.is_serving, self.ended, self.links = True, Wait(), {}
        self.thawed_s = -math.inf
        self._process, self._busy, self._told = process, False, None
        self._alive, self._timer_s, self._waiting = self.now, math.inf, []
        self._grown = Wait()
        layout, standing = self.world.layout, self.record.standing
        self.core = paired.PairedCore(standing, layout.site if standing.site_sha256 else None)
        self.world.trace(f"{self.node.name} takes over: {takeover}")
        self.send(m.Start(self.run, "0", None, takeover.gap))
        self.send(paired.TakeOver(self.node.name, None, FirstOfPair()))
        self.send(m.LoadSite(layout.site, layout.points, "sha256", None))
        self._tasks = [Task(self._serve(takeover)), Task(self._replicate())]

    @property
    def now(self):
        return m.Now(self.world.now.s, self.world.now.us + self.node.skew_us)

    def later(self, delay_s, action):
        self._process.later(delay_s, lambda: self.is_serving and action())

    def close(self):
        self.is_serving = False
        for link in self.links.values():
            link.close()
        for task in self._tasks:
            task.cancelled = True

    async def see_out(self, departure):
        self.world.trace(f"{self.node.name} leaves: {departure}")
        self.send(m.Stop())
        limit_s = self.now.s + (0.3 if departure.successor else 0)
        while not self.core.owes_nothing and self.now.s < limit_s:
            await self._process.sleep(0.01)
        self.send(paired.HandOver() if departure.successor else m.Halt())
        self.close()
        self.record.commit()

    def hand_over(self):
        if heir := rules.successor(self.member.view, self.node.name):
            self.ended.end(Departure(Cause.ASKED, heir, "Shift"))

    def send(self, message):
        if not self.is_serving:
            return
        member, now, since = self.member, self.now, self._alive
        known = paired.LeaseKnown(member.lease_until_s, member.unaccounted)
        if known != self._told:
            self._told = known
            self.core.receive(known, now)
        self._alive = now
        if now.s - since.s > FREEZE_S:
            self.thawed_s = now.s
            self.core.receive(m.Thaw(since), now)
        if not isinstance(message, m.Tick | m.Measured):
            self.world.trace(f"{self.node.name} {message}")
        self.core.receive(message, now)
        if not self._busy:
            self._perform_all()

    def _perform_all(self):
        self._busy = True
        while effects := self.core.effects():
            for effect in effects:
                self._perform(effect)
        self._busy = False
        due_s = min(self.core.due_s, self.now.s + 0.2)
        if due_s < self._timer_s:
            self._timer_s = due_s
            self.later(max(due_s - self.now.s, 0) + 1e-6, lambda: self._ring(due_s))

    def _ring(self, due_s):
        if due_s == self._timer_s:
            self._timer_s = math.inf
            self.send(m.Tick())

    def _perform(self, effect):
        kind = type(effect)
        if kind is fx.Record:
            self.world.oracle.recorded(self, effect.plant, effect.body)
            self.world.trace(f"{self.node.name} {effect.plant} {effect.body}")
            self._append(effect)
        elif kind is fx.Write:
            self.world.trace(f"{self.node.name} {effect}")
            link = self.links[effect.link]
            self.world.oracle.writing(self, link.device, effect.signal, effect.value)
            link.write(effect.signal, effect.value)
        elif kind is fx.Withdraw:
            self.links[effect.link].withdraw(effect.signal)
        elif kind is fx.Check:
            self.links[effect.link].check()
        elif kind is fx.Connect:
            device = self.node.devices[effect.plant.modbus.port - 5000]
            self.links[effect.link] = Link(self, effect.link, device, effect.plant.link.profile)
        elif kind is fx.LogFault:
            raise effect.error
        elif kind is fx.Confirm:
            self.world.oracle.accepted(effect.reply)

    # The journal and the log

    def _append(self, record):
        fields = record.body.stored() | {"node": self.node.name}
        self.record.add(make_entry(record.time_us, record.body.kind, record.plant, _CLOCK, fields))
        if record.ticket:
            self._waiting.append((len(self.record.chain), self.now.s + _STALL_S, record.ticket))
            self.later(_STALL_S + 1e-6, self._release)
        self.later(0.001 if record.ticket else _STALL_S, self._commit)

    def _commit(self):
        self.record.commit()
        grown, self._grown = self._grown, Wait()
        grown.end()

    def _release(self):
        logged = self.member.logged
        while self._waiting:
            seq, due_s, ticket = self._waiting[0]
            if self.now.s < due_s and not (logged and logged.seq >= seq):
                return
            self._waiting.pop(0)
            self.record.commit()
            self.send(m.Durable(ticket))

    async def _replicate(self):
        while True:
            if self.member.logged == self.record.head:
                await self._grown
            elif not await self.member.replicate():
                await self._process.sleep(0.05)
            self._release()

    # Work

    async def _serve(self, takeover):
        self.ended.end(await self.member.serve(self, takeover.before, 5.0))

    @property
    def reach(self):
        return rules.Reach(sum(bool(link.up) for link in self.links.values()), len(self.links))

    def regulation(self):
        return None

    def keep(self, offer):
        for entry in offer.entries:
            self.record.add(entry)
            fold(self.record.standing, entry[1], entry[2], entry[0], orjson.loads(entry[5]))
        if offer.parted:
            self.send(paired.KeepSplit(offer.parted))
        self.later(0.001, self._commit)

    # What a `Link` tells its oracle

    def told(self, *_):
        pass

    def left(self, device, signal, value, taken):
        if taken:
            self.world.oracle.taken(self, device, signal, value)
