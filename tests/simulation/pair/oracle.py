"""What the operator and the plants can see of a pair. It knows none of the nodes' rules."""

import math
from collections import Counter
from dataclasses import dataclass

import orjson

from ccgd.gateway.cluster.shared import HOLDER
from ccgd.gateway.events import OrderConfirmed
from ccgd.signals import Signal
from tests.simulation.devices import FAST, FULL_MW, LIMIT, PREDISPOSITION, PROFILES
from tests.simulation.watch import DEADLINE_S, ROUNDING_MW, require

_RACE_S = 1.0
"""Between one node's reading and its write, or a plant's cut and its power showing it."""
_TOGETHER_S = 0.01
"""Both nodes read a plant that has returned, and then both write."""


@dataclass(eq=False)
class Given:
    """An order, and the `reply` that comes back in the effects."""

    term: object
    device: int
    signal: Signal
    value: float
    at_s: float
    tag_us: int
    accepted: bool = False
    reached_s: float = math.inf
    """When the plant came to hold it."""

    def __repr__(self):
        return "reply"


class Oracle:
    def __init__(self, world):
        self.given, self._world = [], world
        self.is_left = False
        """A person has said to leave the plants as they are."""
        self._before, self._written_s = {}, {}

    def accepted(self, order):
        order.accepted = True

    def recorded(self, term, name, body):
        """A release is not called done at a plant that can be seen to be cut."""
        if (
            isinstance(body, OrderConfirmed)
            and body.held
            and body.signal is FAST
            and not body.value
        ):
            entry = self._world.layout.by_name[name]
            is_cut = entry.profile == "logger" and not self._world.devices[entry.device].held[LIMIT]
            is_fresh = body.order.startswith(term.run) and not self.is_left
            is_settled = self._world.now.s - self._written_s.get(entry.device, 0) > _RACE_S
            require(not (is_cut and is_fresh and is_settled), 1, f"{name} was not released")

    def latest(self, device, signal, accepted=True):
        found = (o for o in reversed(self.given) if (o.device, o.signal) == (device, signal))
        return next((order for order in found if order.accepted or not accepted), None)

    def writing(self, term, device, signal, value):
        """No fight: once another node may be active, a node writes only for its own orders."""
        holder = self._world.etcd.values.get(HOLDER, (b"",))[0].decode()
        if holder and not holder.startswith(term.node.name):
            ours = [o for o in self.given if o.term is term and o.device == device.number]
            carried = (signal, FAST) if signal in (LIMIT, PREDISPOSITION) else (signal,)
            is_ordered = any(
                order.signal in carried and order.at_s + DEADLINE_S >= term.thawed_s - 10
                for order in ours
            )
            require(is_ordered, "no fight", f"{term.node.name} wrote {signal} = {value} unasked")
        self._before.setdefault((device.number, LIMIT), FULL_MW)

    def taken(self, term, device, signal, value):
        number, now_s = device.number, self._world.now.s
        before, self._before[number, signal] = self._before.get((number, signal), 0.0), value
        written_s, self._written_s[number] = self._written_s.get(number, 0.0), now_s
        through_limit = FAST not in PROFILES[self._world.layout.by_device[number].profile]
        cut = self.latest(number, FAST)
        if (signal, bool(value)) == ((LIMIT, False) if through_limit else (FAST, True)):
            for order in self.given:
                if (order.device, order.signal, order.value) == (number, FAST, 1.0):
                    order.reached_s = min(order.reached_s, now_s)
        if not (value < before if signal is FAST else signal is LIMIT and value > before + 1):
            return
        recent = [
            (order.signal, order.value)
            for order in self.given
            if order.term is term and order.device == number and now_s - order.at_s <= DEADLINE_S
        ]
        last = self.latest(number, FAST, accepted=False)
        is_released = (FAST, 0.0) in recent or (last and not last.value)
        is_cut = cut and cut.value and now_s - cut.reached_s > _RACE_S and not is_released
        what = f"{term.node.name} raised device {number} from {before} to {value} ({signal})"
        require(not is_cut or (signal is LIMIT) != through_limit, 2, f"{what} under an activation")
        # A limit that cannot be read does not show that the other node has released the plant.
        is_blind = self._world.layout.by_device[number].profile.startswith("blind")
        is_release = before <= ROUNDING_MW or (is_blind and (FAST, 0.0) in recent)
        if signal is LIMIT and not (through_limit and is_release):
            limit = self.latest(number, LIMIT, accepted=False)
            is_ordered = limit and (value <= limit.value or not limit.accepted)
            is_racing = limit and (now_s - limit.at_s < _RACE_S or now_s - written_s < _TOGETHER_S)
            require(is_ordered or is_racing or (LIMIT, value) in recent, 2, f"{what} unasked")

    def check_leases(self):
        terms = filter(None, (node.term for node in self._world.nodes))
        leased = [term for term in terms if self._world.now.s < term.member.lease_until_s]
        require(len(leased) < 2 or self._world.is_etcd_new, "no fight", "both nodes have the lease")

    def check_record(self, chain):
        """Every confirmed order is there, and once."""
        rows = (orjson.loads(row[6]) for row in chain if row[2] == "order_received")
        tags = Counter(fields.get("tag_us") for fields in rows)
        for order in self.given:
            count = tags[order.tag_us]
            require(
                count == 1 or (count, order.accepted) == (0, False), 1, f"{vars(order)} × {count}"
            )
