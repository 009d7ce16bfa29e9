"""What stands after a run of events. A restart rebuilds it with the code that keeps it live."""

from dataclasses import dataclass
from functools import cache

import orjson
from pydantic import TypeAdapter

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core.entries import FixedSetpoint, PlantRecord, StandingOrder, worse
from ccgd.gateway.core.ledger import Ledger, make_old
from ccgd.gateway.events import Gap, Kind, Resolution
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal
from ccgd.to_json import to_json
from ccgd.words import Phrase

VERSION = 2
"""Of the snapshot. Version 1 is the same without what has a default here."""
_SETTLING = (ev.OrderConfirmed, ev.OrderOverdue, ev.OrderWithheld)


@dataclass(slots=True)
class Standing(Ledger):
    def apply(self, body: ev.Body, plant: str | None, time_us: int) -> None:
        if plant is None:
            self._apply_to_gateway(body, time_us)
        elif isinstance(body, ev.OrderReceived):
            self._receive(plant, body, time_us)
        elif isinstance(body, _SETTLING):
            self._note_progress(plant, body)
        elif not isinstance(body, ev.OrderSent):
            self._apply_to_plant(body, plant, time_us)

    # Orders

    def _receive(self, owner: str, body: ev.OrderReceived, time_us: int) -> None:
        plants = None if body.plants is None else list(body.plants)
        orders = self.orders.setdefault(owner, {})
        before = orders.get(body.signal)
        order = orders[body.signal] = StandingOrder(
            body.order, body.centre, body.value, time_us, body.by, body.until_us, plants
        )
        if plants and body.shares:
            order.shares = dict(zip(plants, body.shares, strict=True))
        if before and before.value and body.value and body.signal in SRAP_ACTIVATIONS:
            order.since_us = before.since_us or before.time_us
        order.tag_us = body.tag_us
        order.point = body.point if body.centre == self.following else None
        if body.signal is Signal.SRAD:
            sent_us, ended_us = self.last_srad_us.get(owner, (0, 0))
            if body.value and ended_us is not None:
                self.last_srad_us[owner] = (time_us, None)
            elif not body.value and ended_us is None:
                self.last_srad_us[owner] = (sent_us, time_us)
        if plants and body.signal is Signal.SRAP_PREDISPOSITION:
            self.unsure_groups.discard(owner)
            plants = None  # It says nothing of their own.
        for name in plants or (owner,):
            if name in self.plants:
                self.plants[name].unknown.discard(body.signal)
        if body.centre == self.following:
            self.role_unknown = False

    def _note_progress(self, plant: str, body: ev.Progress) -> None:
        # A release goes along with a plant that leaves its unit.
        for owner in (body.via, plant):
            order = self.order(owner, body.signal) if owner else None
            if order and order.order == body.order:
                order.progress[plant] = body.kind

    # Plants

    def _apply_to_plant(self, body: ev.Body, name: str, time_us: int) -> None:
        plant = self.plants.get(name) or PlantRecord()
        self.register.apply(body, name, time_us)
        match body:
            case ev.DeclarationEntered():
                self.register.forget(name, time_us)
            case ev.PlantVerified():
                plant.gap = None
                plant.unknown.difference_update(body.known)
                if body.presumed:
                    plant.presumed.update(body.presumed)
                    plant.presumption_upheld = False
                self._verify(name, body.agreed)
            case ev.OrderAdopted():
                self._receive(name, body.as_received(), body.received_us)
                confirmed = dict.fromkeys(body.confirmed, Kind.ORDER_CONFIRMED)
                self.orders[name][body.signal].progress = confirmed
            case ev.PresumptionEnded():
                plant.presumed.pop(body.found, None)
            case ev.DoubtResolved():
                self._resolve(name, plant, body)
            case ev.ActivationShown() if order := self.order(name, body.signal):
                order.point = body.point
            case ev.CutBegan():
                plant.cut, plant.limit_before_mw = True, body.limit_mw
            case ev.CutEnded():
                plant.cut = False
            case ev.OwnLimit():
                plant.own_limit_mw, plant.limit_unset = body.limit_mw, body.unset
            case ev.StateChanged(past=False):
                plant.states[body.signal] = body.value
            case ev.OwnReceived():
                plant.own_open[body.order] = (body.centre, body.signal, body.value)
            case ev.OwnConfirmed() | ev.OwnFailed() | ev.OwnOverdue():
                plant.own_open.pop(body.order, None)
            case ev.TestModeBegan():
                self.tests.setdefault(name, time_us)
            case ev.TestModeEnded():
                self.tests.pop(name, None)
            case ev.FixedSetpointEntered():
                self.fixed[name] = FixedSetpoint(
                    body.by, body.mode, body.setpoint, body.effective_us, body.deadline_us
                )
            case ev.FixedSetpointClosed():
                self.fixed.pop(name, None)
            case _:
                self._apply_to_alarm(body, name, time_us)

    def _verify(self, plant: str, orders: tuple[tuple[str, Signal], ...]) -> None:
        for owner, signal in orders:
            if order := self.order(owner, signal):
                order.verified.append(plant)

    def _resolve(self, name: str, plant: PlantRecord, body: ev.DoubtResolved) -> None:
        if body.resolution is Resolution.STANDS:
            plant.presumption_upheld = True
            self._verify(name, body.orders)
            return
        plant.presumed.clear()
        plant.unknown.difference_update(ACTIVATIONS)
        for owner, signal in body.orders:
            if owner == name:
                self.orders[owner].pop(signal, None)
            elif order := self.order(owner, signal):
                order.progress[name] = Kind.ORDER_REPLACED
                states = {order.progress.get(each) for each in order.plants or ()}
                if signal is not Signal.SRAD and states == {Kind.ORDER_REPLACED}:
                    del self.orders[owner][signal]

    # The gateway

    def _apply_to_gateway(self, body: ev.Body, time_us: int) -> None:
        self.register.apply(body, None, time_us)
        match body:
            case ev.RoleClaimed():
                self.claims[body.centre], self.following = body.claim, body.following
                self.role_unknown, self.role_us = False, time_us
            case ev.SplitKept():
                self.splits[body.of] = (body.name, None)
            case ev.RoleChanged():
                self.following, self.role_us = body.following, time_us
                for orders in self.orders.values():
                    for order in orders.values():
                        order.point = None
                if body.lapsed:
                    self.claims[body.lapsed] = False
            case ev.SiteLoaded():
                self._follow_site(body)
            case ev.GatewayStarted():
                self.running, self.folder = True, body.folder
                if body.gap:
                    self._lose_track(body.gap)
            case ev.GatewayStopped():
                self.running = False
            case ev.JournalDamaged():
                self._lose_track(Gap.DAMAGED)
            case _:
                self._apply_to_alarm(body, None, time_us)

    def _lose_track(self, gap: Gap) -> None:
        """Invariant 3. After a short loss, an activation that was still undelivered goes on."""
        self.gap = worse(self.gap, gap)
        self.role_unknown |= gap.lost_orders
        for plant in self.plants.values():
            plant.lose_track(gap)
        for owner, orders in self.orders.items() if gap.lost_orders else ():
            for signal, order in orders.items():
                is_kept = gap is Gap.UNWRITTEN and signal in ACTIVATIONS and order.value
                if not is_kept or all(map(order.is_settled, order.plants or (owner,))):
                    make_old(owner, signal, order)

    # Snapshots

    def dump(self) -> bytes:
        return to_json({"version": VERSION, "standing": self}, default=sorted)

    @classmethod
    def load(cls, snapshot: bytes) -> "Standing":
        stored = orjson.loads(snapshot)
        if stored["version"] > VERSION:
            raise InputError(Phrase("gateway.newer_journal"))
        if stored["standing"].pop("forgotten", False):
            stored["standing"]["gap"] = Gap.DAMAGED
        return _reader().validate_python(stored["standing"])


@cache
def _reader() -> TypeAdapter[Standing]:
    return TypeAdapter(Standing)
