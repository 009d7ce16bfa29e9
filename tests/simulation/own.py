"""A site's own signals in the simulation: their commands and contacts, and the checks on them.

Every command has a value of its own, so one that reaches a device twice is seen.
"""

from collections import Counter
from dataclasses import dataclass

from ccgd.adapters.vocabulary import GOOD, Failure, Reading
from ccgd.gateway import events as ev
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core import messages as m
from ccgd.reason import Verbatim
from ccgd.signals import ACTIVATIONS
from tests.simulation.devices import LIMIT, TIMEOUT_S
from tests.simulation.watch import DEADLINE_S, SLACK_S, require

TAP, BREAKER = "tap", "breaker"
SIGNALS = {
    TAP: {"offset": 41, "kind": "setpoint", "echo": True},
    BREAKER: {"offset": 5, "kind": "state", "alarm_when": 0},
}
REGISTERS = {
    TAP: {"table": "holding", "address": 100, "type": "float32"},
    BREAKER: {"table": "discrete", "address": 0, "type": "bool"},
}
_OUTCOMES = (ev.OwnConfirmed, ev.OwnFailed, ev.OwnOverdue)


@dataclass(eq=False)
class OwnRequest:
    centre: int
    device: int
    value: float
    at_s: float
    spell: tuple
    """The link, and its unbroken time up, in which it came."""
    length: int = 0
    accepted: bool = False
    handed: bool = False
    withdrawn: bool = False
    confirmed: bool = False


class Own:
    def __init__(self, world):
        self.world = world
        self.requests = {}
        self.counts = Counter()
        self.begin_run()

    def begin_run(self):
        self._open, self._under_way, self._changes = [], {}, Counter()

    # What centres and devices do

    def command(self, entry, centre):
        world, value = self.world, float(len(self.requests) + 1)
        if not world.connected[centre]:
            world.connect(centre, True)
        spell = _spell(world.devices[entry.device].link)
        request = self.requests[value] = OwnRequest(centre, entry.device, value, world.now.s, spell)
        address, name = entry.base + SIGNALS[TAP]["offset"], world.layout.centres[centre]
        world.process.send(m.Command(name, request, address, value, world.now, "peer"))

    def contact(self, device, value):
        if (link := device.link) and link.up:
            self.world.process.send(
                m.Observed(link.id, BREAKER, Reading(value, GOOD, self.world.now.us))
            )

    def _operate(self, link, request):
        """As an adapter does: behind the link's writes, and ended by the loss of the link."""
        world, device, spell = self.world, link.device, _spell(link)

        def end(failure):
            if self._under_way.get(link.id) is request:
                del self._under_way[link.id]
                request.confirmed = failure is None
                world.process.send(m.Operated(link.id, failure and Failure(Verbatim(failure))))

        def send():
            if request.withdrawn or spell != _spell(link) or not link.up:
                end("it did not leave")
                return
            self.counts["sent"] += 1
            world.process.send(m.OwnSent(link.id))
            habit = device.habits.get(TAP) if device.reachable else "silent"
            world.process.later(
                TIMEOUT_S if habit == "silent" else device.latency_s, lambda: end(habit)
            )

        require(link.id not in self._under_way, 4, "two own commands are under way at one plant")
        self._under_way[link.id] = request
        world.process.later(device.latency_s * (1 + len(link.writes)), send)

    # What the gateway does

    def perform(self, effect):
        """Whether the effect concerned only an own command."""
        kind, request = type(effect), getattr(effect, "reply", None)
        if kind is fx.Operate:
            request, link = self.requests[effect.value], self.world.process.links[effect.link]
            self._check_handing(request, link)
            self._operate(link, request)
        elif kind is fx.Withdraw and effect.signal == TAP:
            self._under_way[effect.link].withdrawn = True
        elif not isinstance(request, OwnRequest):
            if kind is fx.Record:
                self._recorded(effect)
            return False
        elif kind is fx.Confirm:
            require(self._is_on_record(request), 1, "ACT_CON came before the record")
            request.accepted = True
        elif kind is fx.Terminate:
            self._check_ending(request, effect.delivered)
        return True

    def _recorded(self, record):
        world, body = self.world, record.body
        if type(body) is ev.OwnReceived:
            request = self.requests[body.value]
            is_holder = request.centre == world.oracle.truth.holder
            require(is_holder, 2, "an own command was obeyed without the role")
            request.length = len(world.disk.events) + 1
            self._open.append(request)
        elif type(body) is ev.StateChanged:
            key = world.process.core.fleet.plants[record.plant].link_id
            self._changes[key] += 1
            allowed = 31 + (world.now.s - world.oracle.began_s) / 60
            require(self._changes[key] <= allowed, 9, f"{self._changes[key]} changes of state")

    def _is_on_record(self, request):
        world, disk = self.world, self.world.disk
        is_excused = disk.state != "sound" or world.oracle.loading or world.halting
        return disk.durable >= request.length or is_excused or world.now.s >= request.at_s + 0.049

    def _check_handing(self, request, link):
        oracle, now_s = self.world.oracle, self.world.now.s
        require(not request.handed, 2, "an own command was sent again")
        require(request in self._open, 2, "an own command was sent after its end")
        require(link.device.number == request.device, 5, "an own command went to another device")
        require(request.spell == _spell(link), 2, "an own command was sent after a reconnection")
        require(self._is_on_record(request), 1, "an own command was sent before its record")
        request.handed = True
        for order in oracle.open:
            reduces = order.signal is LIMIT or (order.value and order.signal in ACTIVATIONS)
            is_owed = any(entry.device == request.device for entry in order.entries)
            is_over = request.device in order.settled or order.failed or order.resited
            if reduces and is_owed and not is_over and now_s < order.at_s + DEADLINE_S:
                require(False, 4, f"an own command went before {order.signal}")

    def _check_ending(self, request, delivered):
        require(request.accepted and request in self._open, 1, "an own command ended out of turn")
        self._open.remove(request)
        self.counts["delivered" if delivered else "failed"] += 1
        require(
            delivered == request.confirmed, 6, "an own command's end is not what the plant said"
        )
        is_alarmed = any(name.startswith("own_command_failed") for name in self.world.oracle.alarms)
        require(delivered or is_alarmed, 1, "an own command failed with no alarm")

    def step(self):
        world, oracle = self.world, self.world.oracle
        for request in self._open if world.now.s > oracle.excused_s + SLACK_S else ():
            is_in_time = world.now.s <= request.at_s + DEADLINE_S + SLACK_S
            require(is_in_time, 1, "an own command was never answered")

    def check_calm(self):
        """Whatever became of the runs that took them, the record says how each command ended."""
        bodies = [record.body for record in self.world.disk.events]
        ended = {body.value for body in bodies if isinstance(body, _OUTCOMES)}
        for body in bodies:
            is_lost = type(body) is ev.OwnReceived and body.value not in ended
            require(not is_lost, 1, "an own command has no outcome on record")

    def check_shown(self, entry):
        oracle = self.world.oracle
        for offset in (SIGNALS[BREAKER]["offset"], SIGNALS[TAP]["offset"] + 50):
            shown = oracle.points.get(entry.base + offset)
            is_up = oracle.views[entry.device].up
            require(is_up or not (shown and shown.good), 6, "an own signal is good with no link")


def _spell(link):
    return link and (link, link.spell)
