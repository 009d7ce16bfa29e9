"""One run of the gateway: the real core, with a shell and a disk that the simulation owns."""

import math

import orjson

from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.gateway.core.gate import SiteRefusal
from ccgd.gateway.core.lifecycle import FREEZE_S
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import SiteLoaded, read_body
from ccgd.reason import Verbatim
from ccgd.to_json import to_json
from tests.simulation.devices import Link

_COMMIT_S, _STALL_S = 0.001, 0.05


class Disk:
    def __init__(self):
        self.events = []
        self.durable = 0
        self.snapshots = {0: Standing().dump()}
        self.state = "sound"
        """Or `stalled`, or `full`, which leaves a mark."""
        self.marked = False

    def commit(self):
        if self.state == "sound":
            self.durable, self.marked = len(self.events), False
        self.marked |= self.state == "full"

    def cut(self, length):
        del self.events[length:]
        self.durable = length
        self.snapshots = {at: state for at, state in self.snapshots.items() if at <= length}

    def standing(self):
        """Through the stored formats, as a real start reads them."""
        at = max(self.snapshots)
        standing = Standing.load(self.snapshots[at])
        for record in self.events[at:]:
            fields = orjson.loads(to_json(record.body.stored()))
            standing.apply(read_body(record.body.kind, fields), record.plant, record.time_us)
        return standing

    def last_site(self):
        loads = (r.body for r in reversed(self.events) if isinstance(r.body, SiteLoaded))
        return next((load.sha256 for load in loads), None)


class Process:
    def __init__(self, world):
        self.world, self.disk, self.oracle = world, world.disk, world.oracle
        self.layout = world.layouts.get(self.disk.last_site())
        self.core = OrderCore(self.disk.standing(), self.layout and self.layout.site)
        self.links = {}
        self.alive = True
        self.frozen = None
        """While it is: since when, and what waits."""
        self.in_burst = False
        """As while the shell takes a burst of orders: whatever may wait, waits."""
        self._busy = False

    def burst(self, is_on):
        self.in_burst = is_on
        self.core.reviews_allowed = 0 if is_on else math.inf
        self.world.reviewed_s = min(self.world.reviewed_s, self.world.now.s)
        self.send(m.Tick(orders_only=True))
        if not is_on:
            self.world.reviewed_s = math.inf

    def load(self, layout):
        """False if the site is refused."""
        sha256 = str(len(self.world.layouts))
        self.world.layouts[sha256], before, self.layout = layout, self.layout, layout
        if self.in_burst:
            self.burst(False)
        self.oracle.loading = layout
        try:
            self.send(m.LoadSite(layout.site, layout.points, sha256, None))
        except SiteRefusal as refusal:
            self.layout = before
            self.world.trace(f"refused: {refusal}")
            return False
        finally:
            self.oracle.loading = None
        return True

    def refuse_site(self):
        self.send(m.RefuseSite(Verbatim("the gate refused it")))

    def send(self, message):
        if type(message) is not m.Tick:
            self.world.trace(message)
        self.core.receive(message, self.world.now)
        if self._busy:
            return
        self._busy = True
        while effects := self.core.effects():
            for effect in effects:
                self._perform(effect)
        self._busy = False
        self.oracle.step()
        self.world.own.step()

    def later(self, delay_s, action):
        """Unless the process has ended by then. If it is frozen, as soon as it thaws."""

        def run():
            if self.frozen:
                self.frozen[1].append(action)
            elif self.alive:
                action()

        self.world.later(delay_s, run)

    def thaw(self):
        (since, waiting), self.frozen = self.frozen, None
        self.oracle.thawing(since.s)
        if self.world.now.s - since.s > FREEZE_S:
            self.send(m.Thaw(since))
        for action in waiting:
            action()

    def end(self):
        self.alive, self.frozen = False, None
        for link in self.links.values():
            link.close()

    def _perform(self, effect):
        kind = type(effect)
        if kind not in (fx.Sample, fx.Hurry):
            self.world.trace(effect)
        if self.world.own.perform(effect):
            return
        if kind is fx.Record:
            self._record(effect)
        elif kind is fx.Write:
            link = self.links[effect.link]
            self.oracle.writing(link.device, effect.signal, effect.value)
            link.write(effect.signal, effect.value)
        elif kind is fx.Withdraw:
            self.links[effect.link].withdraw(effect.signal)
        elif kind is fx.Check:
            self.links[effect.link].check()
        elif kind is fx.Poll:
            self.links[effect.link].poll()
        elif kind is fx.Connect:
            device = self.world.devices[effect.plant.modbus.port - 5000]
            self.links[effect.link] = Link(
                self.world, effect.link, device, effect.plant.link.profile
            )
        elif kind is fx.Disconnect:
            link = self.links.pop(effect.link)
            link.close()
            self.oracle.disconnected(link.device)
        else:
            self.oracle.effect(effect)

    def _record(self, record):
        disk = self.disk
        disk.events.append(record)
        self.oracle.recorded(record, len(disk.events))
        if record.ticket:
            self.later(
                _COMMIT_S if disk.state == "sound" else _STALL_S, lambda: self._durable(record)
            )
        elif len(disk.events) == disk.durable + 1:
            self.later(_STALL_S, disk.commit)

    def _durable(self, record):
        self.disk.commit()
        self.send(m.Durable(record.ticket))
