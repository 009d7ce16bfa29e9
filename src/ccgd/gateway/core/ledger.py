"""The tables of what stands, and how they are carried over to a site that has been loaded."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import TypeVar

from ccgd.gateway import events as ev
from ccgd.gateway.core.alarm_list import AlarmList
from ccgd.gateway.core.entries import (
    FixedSetpoint,
    PlantRecord,
    SetAside,
    StandingOrder,
)
from ccgd.gateway.core.register import Register, aside_key
from ccgd.gateway.events import Gap
from ccgd.signals import ACTIVATIONS, Signal

T = TypeVar("T")


@dataclass(slots=True)
class Ledger(AlarmList):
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
                    make_old(name, signal, order)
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


def make_old(owner: str, signal: Signal, order: StandingOrder) -> None:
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
