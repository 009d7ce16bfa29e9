"""One seed: orders to whichever node the operator reaches, through faults, and then calm."""

import heapq
from collections import Counter, deque
from contextlib import suppress
from itertools import count
from random import Random
from unittest.mock import patch

from ccgd.errors import InputError
from ccgd.gateway.cluster import log
from ccgd.gateway.core import messages as m
from ccgd.gateway.events import Resolution
from ccgd.reason import Verbatim
from tests.simulation import sites
from tests.simulation.devices import FAST, FULL_MW, LIMIT, PREDISPOSITION, Device
from tests.simulation.pair.etcd import Etcd
from tests.simulation.pair.node import Node
from tests.simulation.pair.oracle import Given, Oracle
from tests.simulation.pair.record import Record
from tests.simulation.running import Failed
from tests.simulation.watch import OFFSETS, require
from tests.simulation.world import EPOCH_US

FIRST_SEED = 0
_PROFILES = ("ppc", "logger", "logger", "fast-only", "blind-logger")
_ALARMS = ("plant_differs", "plant_in_doubt", "order_overdue", "pair_split")
_SWITCH_S = 0.3
_CALM_S = 14.0
_LAST_LIMIT_MW = 41.0


class World:
    def __init__(self, seed, traced):
        self.random = random = Random(seed)
        self.now, self.log = m.Now(0.0, EPOCH_US), deque(maxlen=traced)
        self.numbers, self._queue = count(1), []
        profiles = random.choices(_PROFILES, k=random.randint(2, 3))
        self.layout = sites.Layout(
            tuple(
                sites.Entry(n, f"P{n}", profile, ("srap", "limit"), 1000 + 100 * n)
                for n, profile in enumerate(profiles)
            )
        )
        self.devices = [Device(n, {LIMIT: FULL_MW}) for n in range(len(profiles))]
        self.etcd, self.oracle, self.is_etcd_new = Etcd(self), Oracle(self), False
        self.nodes = [Node(self, name, self.devices) for name in "AB"]
        self.called, self._called_s = None, 0.0
        """The term to which the centre is connected."""
        self.faults = Counter()
        self._mends = []

    def trace(self, what):
        self.log.append((self.now.s, what))

    def later(self, delay_s, action):
        heapq.heappush(self._queue, (self.now.s + delay_s, next(self.numbers), action))

    def run_for(self, seconds):
        end_s, queue = self.now.s + seconds, self._queue
        while True:
            now_s = min(queue[0][0], end_s) if queue else end_s
            self.now = m.Now(now_s, EPOCH_US + int(now_s * 1e6))
            if now_s >= end_s:
                return
            heapq.heappop(queue)[2]()

    def every_moment(self):
        self.oracle.check_leases()
        for node in self.nodes:
            for link in node.term.links.values() if node.term else ():
                node.term.later(0, link.measure)
        if not (self.called and self.called.is_serving):
            self.call()
        self.later(0.2, self.every_moment)

    # The operator

    def call(self):
        """It hangs up, and tries the other node first."""
        former = self.called
        awake = [n.term for n in self.nodes if n.term and n.process.frozen is None]
        self.called = next((term for term in awake if term is not former), next(iter(awake), None))
        self._called_s = self.now.s
        for term, is_up in ((former, False), (self.called, True)):
            if term:
                link = m.CentreLinkChanged("MAIN", is_up, Verbatim("-"))
                term.later(0, lambda term=term, link=link: term.send(link))

    def order(self, entry, signal, value):
        term = self.called
        if term is None or self.now.s - self._called_s < _SWITCH_S:
            return None
        tag_us = self.now.us // 1000 * 1000 + len(self.oracle.given) % 1000
        order = Given(term, entry.device, signal, value, self.now.s, tag_us)
        self.oracle.given.append(order)
        address = entry.base + OFFSETS[signal]
        term.later(
            0, lambda: term.send(m.Command("MAIN", order, address, value, term.now, "-", tag_us))
        )
        return order

    def give_orders(self, seconds):
        random, end_s = self.random, self.now.s + seconds
        while self.now.s < end_s:
            entry = random.choice(self.layout.plants)
            if random.random() < 0.55:
                self.order(entry, FAST, float(random.random() < 0.5))
            else:
                self.order(entry, LIMIT, random.choice([12.0, 20.0, 35.0, 44.0]))
            if random.random() < 0.08:
                self.call()
            self.run_for(random.expovariate(1 / 0.35))

    # Faults. Each returns what mends it.

    def kill(self, node, is_noticed=True):
        if node.process:
            node.kill(is_noticed)
            return lambda: node.process or node.start()

    def power_cut(self, node):
        return self.kill(node, is_noticed=False)

    def replace_the_standby(self, node):
        """With a new machine, once it has nothing of its own left."""
        term = self.other(node).term
        is_spare = term and node.process and node.process.member.presence.in_step and not node.term
        is_spare = is_spare and not (node.record.splits or node.record.term or self._mends)
        if is_spare and term.record.chain[: len(node.record.chain)] == node.record.chain:
            mend, node.record = self.power_cut(node), Record()
            return mend

    def freeze(self, node):
        if (process := node.process) and process.frozen is None:
            process.frozen = []
            return lambda: process.alive and process.thaw()

    def partition(self, node, ways=("requests", "answers")):
        node.cut = ways
        return lambda: setattr(node, "cut", ())

    def one_way_partition(self, node):
        return self.partition(node, (self.random.choice(["requests", "answers"]),))

    def slow_network(self, node):
        node.is_slow = True
        return lambda: setattr(node, "is_slow", False)

    def no_quorum(self, _):
        self.etcd.set_quorum(False)
        return lambda: self.etcd.has_quorum or self.etcd.set_quorum(True)

    def etcd_made_anew(self, _):
        self.etcd.wipe()
        self.is_etcd_new = True

    def handover(self, node):
        if node.term:
            node.term.later(0, node.term.hand_over)

    def lose_the_plants(self, node):
        return self._reach(node.devices)

    def plant_outage(self, _):
        number = self.random.randrange(len(self.devices))
        return self._reach([node.devices[number] for node in self.nodes])

    @staticmethod
    def _reach(devices):
        def reach(is_reachable):
            for device in devices:
                device.reachable = is_reachable
                if device.link:
                    device.link.follow()

        reach(False)
        return lambda: reach(True)

    def other(self, node):
        return self.nodes[node is self.nodes[0]]

    def cause(self, fault):
        active = [node for node in self.nodes if node.term]
        node = self.random.choice(active if active and self.random.random() < 0.7 else self.nodes)
        self.trace(f"fault: {fault.__name__} of {node.name}")
        self.faults[fault.__name__] += 1
        if mend := fault(self, node):
            self._mends.append(mend)
            self.later(self.random.choice([0.6, 1.2, 3, 5, 9]), lambda: self._mend(mend, fault))

    def _mend(self, mend, fault):
        self.trace(f"mended: {fault.__name__}")
        self._mends.remove(mend)
        mend()


FAULTS = {
    World.kill: 3,
    World.power_cut: 3,
    World.freeze: 4,
    World.partition: 5,
    World.one_way_partition: 4,
    World.slow_network: 2,
    World.no_quorum: 2,
    World.handover: 2,
    World.replace_the_standby: 2,
    World.lose_the_plants: 1,
    World.plant_outage: 3,
}


@patch.multiple(log, KEPT_EVENTS=150, TRIM_EVERY=10)
def faults_of(_seed):
    return 12


def run_seed(seed, traced=150):
    """Returns how many of each fault it caused. Raises Failed."""
    world = World(seed, traced)
    try:
        _begin(world)
        for fault in world.random.choices(list(FAULTS), FAULTS.values(), k=faults_of(seed)):
            world.cause(fault)
            world.give_orders(world.random.choice([0.3, 2, 4]))
        _calm(world)
    except Exception as error:
        raise Failed(seed, error, world.log) from error
    return world.faults


def _begin(world):
    world.every_moment()
    for node in world.nodes:
        node.start()
        world.run_for(0.6)
    require(world.nodes[0].term, "no fight", "the first node is not active")
    for entry in world.layout.plants:
        world.order(entry, PREDISPOSITION, 1.0)
    world.run_for(0.2)


def _calm(world):
    world.trace("the faults stop")
    world.run_for(9 + _CALM_S)
    terms = [node.term for node in world.nodes if node.term]
    require(len(terms) == 1, "no fight", f"{len(terms)} nodes remain")
    (term,), (a, b) = terms, (node.record for node in world.nodes)
    require(a.chain[:-3] == b.chain[: len(a.chain) - 3], "one record", "the journals differ")
    require(not (a.splits or b.splits), "one record", "a split was not brought in")
    require(not term.core.pairing.is_contested, "one record", "a node is still unaccounted for")
    world.oracle.check_record(term.record.chain)
    for entry in world.layout.plants:
        last = world.oracle.latest(entry.device, FAST, accepted=False)
        is_alarmed = any(name.startswith("pair_split") for name in term.core.standing.alarms)
        is_free = world.devices[entry.device].power_mw() > 0
        has_skew = len({node.skew_us for node in world.nodes}) > 1
        is_owed = last and last.value and last.accepted and not (has_skew and is_alarmed)
        require(not (is_owed and is_free), 1, f"{entry.name} is free under its last activation")
        is_released = last and not last.value and last.accepted and not has_skew
        is_told = any(f"{code}:{entry.name}" in term.core.standing.alarms for code in _ALARMS)
        is_unseen = entry.profile.startswith("blind")
        is_cut = is_released and not (is_free or is_told or is_unseen)
        require(not is_cut, 1, f"{entry.name} is still cut after its release, with no alarm")
        limit = term.core.standing.values(entry.name).get(LIMIT, FULL_MW)
        is_over = world.devices[entry.device].held[LIMIT] > limit
        ordered = world.oracle.latest(entry.device, LIMIT)
        if ordered and f"plant_in_doubt:{entry.name}" in term.core.standing.alarms:
            is_over &= world.devices[entry.device].held[LIMIT] > ordered.value  # An old record.
        require(is_unseen or not is_over, 1, f"{entry.name} is over its limit of {limit} MW")
    world.trace("a person settles what is in doubt, and the operator frees every plant")
    world.oracle.is_left = True
    for entry in world.layout.plants:
        with suppress(InputError):
            term.send(m.Resolve(entry.name, "Shift", Resolution.LEAVE))
        world.order(entry, FAST, 0.0)
        world.order(entry, LIMIT, _LAST_LIMIT_MW)
    world.run_for(1.5)
    for entry in world.layout.plants:
        power_mw = world.devices[entry.device].power_mw()
        require(
            power_mw == _LAST_LIMIT_MW, 1, f"{entry.name} has {power_mw} MW after its last limit"
        )
