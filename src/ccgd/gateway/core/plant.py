"""A plant's state, and that of a group of plants. The rules that change them are beside this."""

import math
from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple, Protocol

from ccgd.adapters.vocabulary import Reading
from ccgd.gateway import events as ev
from ccgd.gateway.core.context import Context, LinkRecord
from ccgd.gateway.core.entries import PlantRecord
from ccgd.gateway.core.orders import Delivery, Order, Owner, State
from ccgd.gateway.core.output import Output
from ccgd.gateway.core.own import Own
from ccgd.gateway.core.points import Points
from ccgd.gateway.core.rate_limit import RateLimit
from ccgd.gateway.core.setup import Setup
from ccgd.gateway.core.timers import Timer
from ccgd.gateway.site import model
from ccgd.gateway.site.model import Addressed
from ccgd.reason import Reason
from ccgd.signals import SRAP_ACTIVATIONS, VOLTAGE_ORDERS, Signal


class Link(Enum):
    UNTRIED = auto()
    DOWN = auto()
    SURVEYING = auto()
    """It answers, and what it holds is being read."""
    UP = auto()


class Steering(NamedTuple):
    """A regulator's say over the plant's voltage signals, in place of the orders themselves."""

    values: Mapping[Signal, float]
    carriers: Mapping[Signal, Signal]
    """By order signal, the plant's signal that carries it. The gateway holds any other."""


class Regulating(Protocol):
    def steer(self) -> None: ...

    def reachable(self) -> list["Plant"]: ...


class Addressee(Owner):
    """An owner of orders, with the plants that they reach."""

    def __init__(self, context: Context, points: Points, entry: Addressed) -> None:
        super().__init__(entry, entry.name)
        self.context, self.points = context, points
        self.members: list[Plant] = []
        self.regulator: Regulating | None = None
        self.readings: dict[Signal, Reading] = {}
        """A plant's measurements, or the sums of its members'."""
        self.reported: dict[Signal, float] = {}
        """The measurements as the centres were last told of them."""
        self.on_power: Callable[[], None] | None = None
        """Called at each change of P while an activation is being judged."""

    def good(self, signal: Signal) -> float | None:
        reading = self.readings.get(signal)
        return reading.value if reading and reading.good else None

    @property
    def installation(self) -> model.Plant:
        """Of a plant or a group: what its P is judged against."""
        return self.context.site.installations[self.name]

    @property
    def test_ordered(self) -> bool:
        return bool(self.context.standing.tests) and any(p.test_ordered for p in self.members)

    def srap_orders(self) -> dict[Signal, Order]:
        """Its own activations, leaving out those of its members or its group."""
        found = {}
        for signal in SRAP_ACTIVATIONS:
            order = self.latest.get(signal)
            if order and order.value and order.binds:
                found[signal] = order
        return found


class Group(Addressee):
    """Plants that take SRAP and limits as one installation."""

    def __init__(self, context: Context, points: Points, entry: Addressed) -> None:
        super().__init__(context, points, entry)
        self.changed: dict[Plant, None] = {}
        """The members whose part in its echoes is to be looked at again."""
        self.split: set[Signal] = set()
        """An order that reached only some members has left them with different values."""


class Plant(Addressee):
    timer: Timer
    """For its next deadline, retry or step."""
    record: PlantRecord
    """Its entry in what stands."""

    def __init__(self, context: Context, points: Points, setup: Setup) -> None:
        super().__init__(context, points, setup.settings)
        self.members = [self]
        self.setup = setup
        self.groups: list[Addressee] = []
        self.metered: list[Addressee] = []
        """The PPSs whose meter it is."""
        self.steering: Steering | None = None

        self.link_id = 0
        self.link = Link.UNTRIED
        self.detail: Reason | None = None
        self.link_record = LinkRecord(context, self._record_link)
        self.sums: dict[Signal, list[Callable[[Reading | None, Reading], None]]] = {}
        """Each is told of a reading, with the one that it replaces."""
        self.ranges: dict[Signal, tuple[float, float, float]] = {}
        """The lowest and the highest plausible value, and the deadband."""
        self.excessive: dict[Signal, Reason] = {}
        self.own = Own()
        self.detailed = False

        self.outputs: dict[Signal, Output] = {}
        self.standing: dict[tuple[Owner, Signal], Delivery] = {}
        """It obeys the lowest of what its own and its groups' orders allow."""
        self.open: list[Delivery] = []
        self.arriving = 0
        """Activations that are accepted, and wait for the disk."""
        self.activated_s: dict[Signal, float] = {}
        """When each activation began; repeating one does not move that."""
        self.ceiling_mw = math.inf
        """The SRAP step that it has come down to."""
        self.capacities: dict[Signal, tuple[float, float]] = {}
        """How far each ramp of additional capacity has come, and when."""

        self.is_owed_limit = False
        """It was seen to restart, or a person upheld its old limit, and it has not had it since."""
        self.release_unread = False
        self.unread: dict[Signal, ev.Gap] = {}
        """What should have been read to verify it, and could not be yet."""
        self.findings = RateLimit()

        self.test_expires_s = math.inf
        self.test_warns_s = math.inf
        self.test_end: Reason | None = None
        self.test_announced: str | None = None
        """The order whose test is on record as begun."""

    @property
    def installation(self) -> model.Plant:
        return self.setup.settings

    @property
    def answers(self) -> bool:
        return self.link is Link.UP or self.link is Link.SURVEYING

    @property
    def is_holding(self) -> bool:
        """Whether its regulator has nothing to tell it."""
        return self.steering is not None and not self.steering.values

    def note(self, body: ev.Body) -> None:
        self.context.record(body, self.name)

    def carrier(self, signal: Signal) -> Signal | None:
        if self.steering and signal in VOLTAGE_ORDERS:
            return self.steering.carriers.get(signal)
        return self.setup.carriers[signal]

    def is_in_force(self, delivery: Delivery) -> bool:
        """Whether the plant is to be brought to this order and kept there."""
        order = delivery.order
        if delivery.state is State.WITHHELD or (order.restored and delivery.unverified):
            return False
        return self.context.now.s < order.expires_s

    def confirm_held(self, delivery: Delivery) -> None:
        """An open one, which it turns out to hold with no write."""
        delivery.confirm(held=True)
        self.open.remove(delivery)

    def activations(self) -> Iterator[Delivery]:
        return (each for each in self.standing.values() if each.order.activates)

    @property
    def may_be_held_by_group(self) -> bool:
        """Invariant 3: whether no other member shows that its group is not activated."""
        obstacle = self.context.routes.obstacle
        return any(
            all(
                p is self or p.record.presumed or p.record.gap or any(p.activations())
                for p in group.members
            )
            for group in self.groups
            if obstacle(group.name, Signal.SRAP_PREDISPOSITION) is None
        )

    def is_release_in_doubt(self, delivery: Delivery, gap: ev.Gap | None) -> bool:
        """A centre's release of a member says nothing of a group's activation that was lost."""
        order = delivery.order
        is_own = order.owner is self and order.centre != ev.LOCAL and order.releases
        return is_own and gap is not None and gap.lost_orders and self.may_be_held_by_group

    # Test mode

    @property
    def test_ordered(self) -> bool:
        delivery = self.standing.get((self, Signal.TEST_MODE))
        return delivery is not None and bool(delivery.order.value)

    @property
    def test_begun(self) -> bool:
        return self.name in self.context.standing.tests

    @property
    def may_be_in_test(self) -> bool:
        """Its review may then have to end the test, for an activation to act."""
        if Signal.TEST_MODE in self.latest and (self.test_ordered or self.test_begun):
            return True
        return Signal.TEST_MODE in self.outputs and self.outputs[Signal.TEST_MODE].may_be_on

    @property
    def is_left_in_test(self) -> bool:
        """It is known to be ignoring activations, and should not be."""
        output = self.outputs.get(Signal.TEST_MODE)
        if output is None or not output.may_be_on or self.test_ordered:
            return False
        return self.test_begun or bool(output.value)

    def _record_link(self, up: bool, detail: Reason) -> None:
        self.note(ev.PlantLink(up, detail))
