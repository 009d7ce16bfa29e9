"""Judges each command, records it, and hands it to the fleet."""

import math
import secrets
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from ccgd.adapters.vocabulary import Command, Refusal
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.fleet import Fleet
from ccgd.gateway.runtime.orders import Order
from ccgd.gateway.services import judging, role, srad, srap
from ccgd.gateway.site.model import Plant, Pps
from ccgd.gateway.site.points import ROLE_FOLLOWING, Point
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import ACTIVATIONS
from ccgd.utc import now_us

LOCAL = "local"
"""The centre of an order that a person gave at the gateway."""


class Objection(NamedTuple):
    refusal: Refusal
    reason: str


class Desk:
    def __init__(self, core: Core, fleet: Fleet) -> None:
        self.before_activation: Callable[[str], None] = lambda plant: None
        self._core, self._fleet = core, fleet
        self._run = secrets.token_hex(4)
        self._numbers = count(1)

    # Commands from the centres

    def select(self, centre: str, command: Command) -> Refusal | None:
        point, value = self._core.board.points[command.address], judging.as_typed(command.value)
        objection = self._judge(centre, command, point, value, [])
        if objection is None:
            return None
        self.refused(centre, command.address, value, f"select: {objection.reason}", command.peer)
        return objection.refusal

    def execute(self, centre: str, command: Command, **more: Any) -> None:
        point, value = self._core.board.points[command.address], judging.as_typed(command.value)
        flags: list[str] = []
        if objection := self._judge(centre, command, point, value, flags):
            self.refuse(centre, command, objection)
            return
        if command.tag_us is not None:
            more["tag_us"] = command.tag_us
        if point.owner is None:
            self._claim(centre, command, more)
            return
        if flags:
            more["flags"] = flags
        order = self._order(
            point.owner, point.signal, value, centre, command.arrived_us, command.arrived_s
        )
        order.reply = command.reply
        self._accept(order, address=command.address, peer=command.peer, **more)
        if flags:
            message = f"{point.signal} was obeyed, although {' and '.join(flags)}"
            self._core.alarms.set(Code.ACTIVATION_FLAGGED, point.owner, message)

    def refuse(self, centre: str, command: Command, objection: Objection) -> None:
        command.reply.refuse(objection.refusal)
        value = judging.as_typed(command.value)
        self.refused(centre, command.address, value, objection.reason, command.peer)

    def refused(
        self, centre: str, address: int | None, value: float | None, reason: str, peer: str
    ) -> None:
        """Record a refusal, ours or a port's."""
        point = None if address is None else self._core.board.points.get(address)
        fields = {
            "order": self._new_id(),
            "centre": centre,
            "signal": point and point.signal,
            "value": value if value is None or math.isfinite(value) else str(value),
            "address": address,
            "peer": peer,
            "reason": reason,
        }
        self._core.recorder.record(Kind.ORDER_REFUSED, point.owner if point else None, fields)
        if point and point.signal in ACTIVATIONS and value:
            message = f"{point.signal} from {centre} was refused: {reason}"
            self._core.alarms.set(Code.ACTIVATION_REFUSED, point.owner, message)

    # Orders given at the gateway

    def give(self, owner: str, signal: str, value: float, **more: Any) -> Order:
        order = self._order(owner, signal, value, LOCAL, now_us(), time.monotonic())
        self._accept(order, **more)
        return order

    def objection(self, owner: str, signal: str, value: float) -> Objection | None:
        """What stands against this value for this signal, whoever gives it."""
        if reason := judging.senseless(signal, value):
            return Objection(Refusal.BAD_VALUE, reason)
        routes = self._fleet.routes
        if reason := routes.obstacle(owner, signal):
            return Objection(Refusal.NOT_ALLOWED, reason)
        entry = routes.owners[owner]
        couriers = [self._fleet.plants[name].courier for name in routes.plants(owner)]
        if isinstance(entry, Plant | Pps) and entry.nominal_kv:
            power_mw = sum(courier.to.plant.max_power_mw for courier in couriers)
            reason = judging.out_of_range(signal, value, entry.voltage, entry.nominal_kv, power_mw)
        if not reason and isinstance(entry, Plant) and signal in couriers[0].to.mapped:
            reason = couriers[0].to.link.misfit(signal, value)
        return Objection(Refusal.BAD_VALUE, reason) if reason else None

    # The role

    def settle_role(self) -> None:
        """Record and show whom the gateway follows in the site as it now is."""
        standing, centres = self._core.standing, self._centres()
        following = role.following(centres, standing.claims, standing.following)
        if following != standing.following:
            self._record_role(following)
        self._core.board.start_at((None, ROLE_FOLLOWING), centres.index(following) + 1)
        self._show_role()

    def _claim(self, centre: str, command: Command, more: dict[str, Any]) -> None:
        standing = self._core.standing
        before, claim = standing.following, bool(command.value)
        following = role.following(self._centres(), {**standing.claims, centre: claim}, before)

        def answer() -> None:
            command.reply.accept()
            self._show_role()
            command.reply.finish(True)

        fields = {"centre": centre, "claim": claim, "following": following, **more}
        self._core.recorder.record(Kind.ROLE_CLAIMED, None, fields, command.arrived_us, answer)
        if following != before:
            self._record_role(following)

    def _record_role(self, following: str) -> None:
        fields = {"following": following, "position": self._centres().index(following) + 1}
        self._core.recorder.record(Kind.ROLE_CHANGED, None, fields)

    def _show_role(self) -> None:
        centres, following = self._centres(), self._core.standing.following
        if following is not None:
            self._core.board.show((None, ROLE_FOLLOWING), centres.index(following) + 1)

    def _centres(self) -> list[str]:
        return [centre.name for centre in self._core.site.centres]

    # The life of an order

    def _judge(
        self, centre: str, command: Command, point: Point, value: float, flags: list[str]
    ) -> Objection | None:
        """Adds to `flags` what is amiss with an activation that is obeyed all the same."""
        site, standing = self._core.site, self._core.standing
        owner, signal = point.owner, point.signal
        stale = judging.stale(
            command.arrived_us, command.tag_us, command.tag_invalid, site.station.max_command_age_s
        )
        if owner is not None:
            if centre != standing.following:
                reason = f"{centre} does not hold the role; {standing.following} does"
                return Objection(Refusal.NOT_ALLOWED, reason)
            if objection := self.objection(owner, signal, value):
                return objection
        if owner is not None and srap.is_activation(signal, value):
            orders = standing.values(owner)
            if not srap.may_activate(site.rules.srap, orders, signal):
                if "srap_predisposition" in orders or not standing.forgotten:
                    return Objection(Refusal.NOT_ALLOWED, "the plant is not predisposed")
                flags.append("its predisposition was lost with a damaged journal")
            if stale and site.rules.srap.obey_stale_activation:
                flags.append(stale)
                return None
        if owner is not None and signal == "srad" and value:
            sent_us, ended_us = standing.last_srad_us.get(owner, (0, None))
            if ended_us is not None and srad.is_second_of_the_day(sent_us, command.arrived_us):
                flags.append("it is the second activation of the day")
        return Objection(Refusal.NOT_ALLOWED, stale) if stale else None

    def _new_id(self) -> str:
        return f"{self._run}-{next(self._numbers)}"

    def _order(
        self, owner: str, signal: str, value: float, centre: str, arrived_us: int, arrived_s: float
    ) -> Order:
        return Order(self._new_id(), owner, signal, value, centre, arrived_us, arrived_s)

    def _accept(self, order: Order, **more: Any) -> None:
        if order.signal in ACTIVATIONS and order.value:
            for plant in self._fleet.routes.plants(order.owner):
                self.before_activation(plant)
        if order.signal == "srad":
            more["plants"] = list(self._fleet.routes.plants(order.owner))
        self._fleet.expected.add(order.id)
        self._core.recorder.record(
            Kind.ORDER_RECEIVED,
            order.owner,
            {**order.fields(), **more},
            order.arrived_us,
            partial(self._forward, order),
        )
        self._core.rush.note(order.arrived_s)

    def _forward(self, order: Order) -> None:
        # The plant is served before the centre is answered. An order that the gateway itself
        # holds is complete by then, and its termination must not overtake its confirmation.
        reply, order.reply = order.reply, None
        try:
            self._fleet.deliver(order)
        except Exception as error:
            # The centre is still answered, and the deadline still watched.
            self._core.fault(f"the delivery of order {order.id}", error)
        if reply:
            reply.accept()
        if order.signal == "srad":
            self._core.board.acknowledge((order.owner, order.signal + ECHO_SUFFIX), order.value)
        if any(part.open for part in order.parts):
            order.reply = reply
            self._core.tracker.watch(order)
        elif reply:
            reply.finish(bool(order.parts))
