"""What stands after a run of events. A restart rebuilds it with the code that keeps it live."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

import orjson
from pydantic import TypeAdapter

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core.alarm_list import AlarmList
from ccgd.gateway.core.entries import (
    FixedSetpoint,
    PlantRecord,
    SetAside,
    StandingOrder,
    worse,
)
from ccgd.gateway.core.register import Register, aside_key
from ccgd.gateway.events import Gap, Kind, Resolution
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal
from ccgd.to_json import to_json
from ccgd.words import Phrase

VERSION = 2
"""Of the snapshot. Version 1 is the same without what has a default here."""

T = TypeVar("T")


@dataclass(slots=True)
class Standing(AlarmList):
    orders: dict[str, dict[Signal, StandingOrder]] = field(default_factory=dict)
    """By plant, group, unit or PPS, then by signal."""
    plants: dict[str, PlantRecord] = field(default_factory=dict)
    set_aside: dict[str, SetAside] = field(default_factory=dict)
    claims: dict[str, bool] = field(default_factory=dict)
    following: str | None = None
    role_unknown: bool = False
    tests: dict[str, int] = field(default_factory=dict)
    """The plants that are in test mode, and since when."""
    fixed: dict[str, FixedSetpoint] = field(default_factory=dict)
    """Entered, and not yet in effect."""
    last_srad_us: dict[str, tuple[int, int | None]] = field(default_factory=dict)
    """By unit, when its latest activation was sent and when it was ended."""
    register: Register = field(default_factory=Register)
    site_sha256: str | None = None
    role_us: int = 0
    """When a centre last claimed the role, or it moved."""
    splits: dict[str, tuple[str, int | None]] = field(default_factory=dict)
    """By node of a pair, its latest split and the last of those events here; None for all."""
    running: bool = False
    folder: str | None = None
    gap: Gap | None = None
    """For the plants of the next site that have no record."""
    unsure_groups: set[str] = field(default_factory=set)
    """Those whose last predisposition may be missing."""

    def values(self, owner: str) -> dict[Signal, float]:
        return {signal: order.value for signal, order in self.orders.get(owner, {}).items()}

    def order(self, owner: str, signal: Signal) -> StandingOrder | None:
        return self.orders.get(owner, {}).get(signal)

    def apply(self, body: ev.Body, plant: str | None, time_us: int) -> None:
        if plant is None:
            self._apply_to_gateway(body, time_us)
        elif isinstance(body, ev.OrderReceived):
            self._receive(plant, body, time_us)
        elif isinstance(body, ev.OrderConfirmed | ev.OrderOverdue | ev.OrderWithheld):
            self._note_progress(plant, body)
        elif not isinstance(body, ev.OrderSent):
            self._apply_to_plant(body, plant, time_us)

    # Orders

    def _receive(self, owner: str, body: ev.OrderReceived, time_us: int) -> None:
        plants = None if body.plants is None else list(body.plants)
        before = self.order(owner, body.signal)
        order = self.orders.setdefault(owner, {})[body.signal] = StandingOrder(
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
                    _make_old(owner, signal, order)

    def _follow_site(self, body: ev.SiteLoaded) -> None:
        self.site_sha256 = body.sha256
        for unit, plant in body.left_unit:
            self._leave(unit, Signal.SRAD, plant)
        for group, signal, plant in body.left_group:
            self._leave(group, signal, plant)
        self._set_aside(body)
        for name in body.removed:
            for table in (self.orders, self.plants, self.last_srad_us):
                table.pop(name, None)
            self.unsure_groups.discard(name)
        if body.renamed:
            self._rename(dict(body.renamed))
        if body.centres is not None:
            self._rename_centres(dict(body.centres))
        self._take_back(body)
        for group, signal, plant, value in body.inherited:
            if order := self.order(group, signal):
                order.hand_down(plant, value)
        self.unsure_groups.update(body.unsure_groups)
        for name in (*body.added, *body.moved):
            self.plants.setdefault(name, PlantRecord()).lose_track(self.gap or Gap.NEW)
        for name in body.reassigned:
            self.plants[name].unknown.add(Signal.SRAP_PREDISPOSITION)
        if self.plants:
            self.gap = None

    def _leave(self, owner: str, signal: Signal, plant: str) -> None:
        """A release that the plant is still owed becomes its own, unless it has an activation."""
        order, own = self.order(owner, signal), self.order(plant, signal)
        if order is None:
            return  # These events are only the end of a record.
        is_owed = plant in (order.plants or ()) and not order.is_settled(plant)
        if is_owed and signal in ACTIVATIONS and not (own and own.value):
            own = self.orders.setdefault(plant, {})[signal] = deepcopy(order)
            own.plants = None
        order.lose_member(plant)

    def _set_aside(self, body: ev.SiteLoaded) -> None:
        entries = {}
        for name, device, base_address in body.set_aside:
            key = aside_key(name, device)
            entry = self.set_aside.setdefault(key, SetAside(name, device, base_address))
            entry.plant = self.plants.get(name) if name in body.removed else None
            entries[name] = entry
        for owner, signal in body.dropped:
            order = self.orders.get(owner, {}).pop(signal, None)
            if order and owner in entries and order.matters(signal, (owner,)):
                entries[owner].orders[signal] = order

    def _take_back(self, body: ev.SiteLoaded) -> None:
        returned = set(body.returned)
        for key, name in body.taken_back:
            entry = self.set_aside[key]
            for signal, order in list(entry.orders.items()):
                if (name, signal, order.value) in returned:
                    _rename_plants(order, {entry.name: name})
                    _make_old(name, signal, order)
                    self.orders.setdefault(name, {})[signal] = entry.orders.pop(signal)
            if entry.plant and name not in self.plants:
                self.plants[name], entry.plant = entry.plant, None
                self.plants[name].lose_track(Gap.RETURNED)
            if not entry.orders:
                del self.set_aside[key]

    def _rename(self, names: Mapping[str, str]) -> None:
        self.orders, self.plants = _renamed(self.orders, names), _renamed(self.plants, names)
        self.tests, self.fixed = _renamed(self.tests, names), _renamed(self.fixed, names)
        self.last_srad_us = _renamed(self.last_srad_us, names)
        self.unsure_groups = {names.get(name, name) for name in self.unsure_groups}
        for orders in self.orders.values():
            for order in orders.values():
                _rename_plants(order, names)
        self._rename_alarms(names, of_centres=False)

    def _rename_centres(self, names: Mapping[str, str]) -> None:
        self.claims = {names[name]: claim for name, claim in self.claims.items() if name in names}
        self.following = names.get(self.following or "")
        self._rename_alarms(names, of_centres=True)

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


def _make_old(owner: str, signal: Signal, order: StandingOrder) -> None:
    """A predisposition does no harm, and a test is ended rather than verified."""
    is_harmless = signal in (Signal.SRAP_PREDISPOSITION, Signal.TEST_MODE, Signal.P_LIMIT_MOTIVE)
    if not is_harmless and order.matters(signal, (owner,)):
        order.old, order.verified = True, []


def _renamed(table: dict[str, T], names: Mapping[str, str]) -> dict[str, T]:
    return {names.get(name, name): value for name, value in table.items()}


def _rename_plants(order: StandingOrder, names: Mapping[str, str]) -> None:
    order.progress = _renamed(order.progress, names)
    order.verified = [names.get(name, name) for name in order.verified]
    order.inherited = [names.get(name, name) for name in order.inherited]
    order.shares = order.shares and _renamed(order.shares, names)
    if order.plants:
        order.plants = [names.get(name, name) for name in order.plants]
