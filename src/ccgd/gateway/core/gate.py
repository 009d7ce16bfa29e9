"""Invariant 5: the one gate that a site passes, at a start and at a reload alike.

It changes nothing. What stands is carried across, or dropped and said so, or the site is refused.
"""

from dataclasses import dataclass, field

from ccgd.errors import InputError
from ccgd.gateway.core import identity
from ccgd.gateway.core.abandonment import Abandonment
from ccgd.gateway.core.entries import SetAside, StandingOrder
from ccgd.gateway.core.regrouping import Regrouping
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.reasons import record as why
from ccgd.gateway.reasons.refusals import NotInSite
from ccgd.gateway.services import values
from ccgd.gateway.services.routes import Routes, carrier
from ccgd.gateway.site.model import Addressed, Group, Plant, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import misfit, plant_profile
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, Signal
from ccgd.words import joined


class SiteRefusal(InputError):
    def __init__(self, reasons: list[Reason]) -> None:
        super().__init__(joined(reasons, "lines"))
        self.reasons = reasons


@dataclass
class Change:
    """From the site that ran last to another. Names are the old ones unless it says otherwise."""

    routes: Routes
    owners: dict[str, str]
    """Each plant, group, unit and PPS that stays, from and to."""
    centres: dict[str, str]
    removed: list[str] = field(default_factory=list)
    refusals: list[Reason] = field(default_factory=list)
    dropped: list[tuple[str, Signal]] = field(default_factory=list)
    losses: list[Reason] = field(default_factory=list)
    """What people must be told of."""
    orphans: list[tuple[str, Reason]] = field(default_factory=list)
    """Activations that an older release let a site abandon."""
    set_aside: dict[str, tuple[str, int]] = field(default_factory=dict)
    left_unit: list[tuple[str, str]] = field(default_factory=list)
    left_group: list[tuple[str, Signal, str]] = field(default_factory=list)
    # Under the new names:
    inherited: list[tuple[str, Signal, str, float]] = field(default_factory=list)
    unsure_groups: list[str] = field(default_factory=list)
    taken_back: list[tuple[str, str]] = field(default_factory=list)
    returned: list[tuple[str, Signal, float]] = field(default_factory=list)
    reassigned: list[str] = field(default_factory=list)
    moved: list[str] = field(default_factory=list)
    """Plants at another device, which is read as a new one is."""

    @property
    def renamed(self) -> list[tuple[str, str]]:
        return [(old, new) for old, new in self.owners.items() if old != new]


def judge(standing: Standing, old: Site | None, new: Site) -> Change:
    """With no `old` site on record, names are all that there is to go by."""
    return _Gate(standing, old, new).judge()


class _Gate:
    def __init__(self, standing: Standing, old: Site | None, new: Site) -> None:
        self._standing, self._old, self._new = standing, Routes(old or new), Routes(new)
        owners = (
            identity.same_owners(old, new) if old else {name: name for name in self._new.owners}
        )
        centres = identity.same_centres(old or new, new)
        self._change = Change(self._new, owners, centres)
        self._regrouping = Regrouping(standing, new, owners, self._change.losses.append)
        self._abandonment = Abandonment(self._old, self._new, owners, self._regrouping)
        self._stayers = set(owners.values())
        self._by_device: dict[str, list[Addressed]] = {}

    def judge(self) -> Change:
        standing, change = self._standing, self._change
        for name in dict.fromkeys([*self._old.owners, *standing.orders, *standing.plants]):
            if (
                name not in self._old.owners
                and name in self._new.owners
                and name not in self._stayers
            ):
                change.owners[name] = name  # An older release kept its orders while it was away.
                self._stayers.add(name)
            if name not in change.owners:
                change.removed.append(name)
            elif isinstance(was := self._old.owners.get(name), Plant):
                now = self._new.owners[change.owners[name]]
                change.moved += [now.name] if identity.device(now) != identity.device(was) else []
            self._judge_owner(name)
        for key, entry in standing.set_aside.items():
            self._take_back(key, entry)
        change.left_group, change.inherited = self._regrouping.left, self._regrouping.inherited
        if standing.gap and standing.gap.lost_orders:
            change.unsure_groups = [group.name for group in self._new.site.groups]
        following = standing.following
        if following is not None and following not in change.centres:
            change.losses.append(why.RoleHolderRemoved(following))
        return change

    # What stands

    def _judge_owner(self, name: str) -> None:
        change, record = self._change, self._standing.plants.get(name)
        entry, plants = self._old.owners.get(name), self._old.plants(name)
        for signal, order in self._standing.orders.get(name, {}).items():
            self._judge_order(name, signal, order, plants)
        for signal in record.presumed if record and isinstance(entry, Plant) else ():
            activation = self._abandonment.carried_by(name, signal)
            if activation and (reason := self._abandonment.reason(name, activation, None)):
                change.refusals.append(why.ActivationStands(name, activation, reason))
        if entry and record and name in change.removed and record.gap is None:
            change.set_aside[name] = (identity.device(entry), entry.base_address)
        if name in change.removed and (fixed := self._standing.fixed.get(name)):
            change.losses.append(why.FixedSetpointDropped(name, fixed.setpoint))

    def _judge_order(
        self, name: str, signal: Signal, order: StandingOrder, plants: tuple[str, ...]
    ) -> None:
        change, entry = self._change, self._old.owners.get(name)
        was_carried = self._old.obstacle(name, signal) is None
        is_on = bool(order.value) and (signal in ACTIVATIONS or signal is Signal.TEST_MODE)
        is_owed = signal in ACTIVATIONS and order.matters(signal, plants)
        binds = is_on or (is_owed and isinstance(entry, Plant) and name in change.owners)
        reason = (
            self._abandonment.reason(name, signal, order if is_on else None)
            if was_carried and binds
            else None
        )
        if reason:
            change.refusals.append(why.ActivationStands(name, signal, reason))
            return
        if isinstance(entry, ProgrammingUnit):
            self._part(name, order, plants)
        reason = self._obstacle(name, signal, order.value)
        if isinstance(entry, Group):
            self._regrouping.carry(name, signal, order, is_kept=reason is None)
            if signal in ACTIVATIONS and not order.value:
                self._hand_release_over(signal, order)
                change.dropped += [(name, signal)] if reason else []
                return
        if reason is None:
            if order.value and signal is Signal.SRAP_PREDISPOSITION:
                self._note_reassignment(name)
            return
        if signal in ACTIVATIONS and self._is_still_kept(name, signal, order):
            if order.value:
                change.orphans.append((name, why.Orphaned(signal, reason)))
            return
        change.dropped.append((name, signal))
        if is_on and signal in ACTIVATIONS:
            change.orphans.append((name, why.Orphaned(signal, reason)))
        if order.matters(signal, plants or (name,)) and not isinstance(entry, ProgrammingUnit):
            change.losses.append(why.OrderDropped(name, signal, order.value, reason))
            if signal is not Signal.TEST_MODE:
                place = (identity.device(entry), entry.base_address) if entry else ("", 0)
                change.set_aside[name] = place

    def _obstacle(self, name: str, signal: Signal, value: float) -> Reason | None:
        """Why the new site would refuse this order of an old owner."""
        new_name = self._change.owners.get(name)
        return NotInSite() if new_name is None else self._refusal(new_name, signal, value)

    def _refusal(self, name: str, signal: Signal, value: float) -> Reason | None:
        site, entry = self._new.site, self._new.owners[name]
        if reason := self._new.obstacle(name, signal):
            return reason
        if signal is Signal.P_LIMIT and isinstance(entry, Plant):
            value = min(value, entry.max_power_mw)
        return values.out_of_range(site, entry, signal, value) or misfit(site, entry, signal, value)

    def _is_still_kept(self, name: str, signal: Signal, order: StandingOrder) -> bool:
        """With no service behind it, an activation or an owed release still reaches its plant."""
        plant = self._new.owners.get(self._change.owners.get(name, ""))
        if not isinstance(plant, Plant) or not order.matters(signal, (name,)):
            return False
        return carrier(signal, plant_profile(self._new.site, plant)) is not None

    def _part(self, unit: str, order: StandingOrder, plants: tuple[str, ...]) -> None:
        change = self._change
        staying = self._new.plants(change.owners.get(unit, ""))
        for name in plants:
            if change.owners.get(name) not in staying:
                change.left_unit.append((unit, name))
                is_owed = name in (order.plants or ()) and not order.is_settled(name)
                if is_owed and not self._is_still_kept(name, Signal.SRAD, _owed(order, name)):
                    self._set_release_aside(name, Signal.SRAD)

    def _hand_release_over(self, signal: Signal, order: StandingOrder) -> None:
        """A member that is still owed it must be able to take it, in the group or out of it."""
        owners = self._change.owners
        for name in order.plants or ():
            if order.is_settled(name):
                continue
            if name not in owners:
                self._set_release_aside(name, signal)
            elif reason := self._new.obstacle(owners[name], signal) or self._abandonment.rewired(
                name, signal, confirmed=True
            ):
                self._change.refusals.append(why.ActivationStands(name, signal, reason))

    def _set_release_aside(self, plant: str, signal: Signal) -> None:
        change, entry = self._change, self._old.owners[plant]
        change.losses.append(why.OrderDropped(plant, signal, 0.0, NotInSite()))
        change.dropped.append((plant, signal))
        change.set_aside[plant] = (identity.device(entry), entry.base_address)

    def _note_reassignment(self, name: str) -> None:
        if name in self._old.owners:
            for found in self._abandonment.handed_over(name, Signal.SRAP_PREDISPOSITION):
                if found.other in self._new.site.plants_by_name:
                    self._change.reassigned.append(found.other)
                elif found.other in self._new.site.groups_by_name:
                    self._change.unsure_groups.append(found.other)
                else:
                    continue
                self._change.losses.append(why.AddressesReassigned(name, found.other))

    # What was set aside

    def _take_back(self, key: str, entry: SetAside) -> None:
        change = self._change
        name = self._claimant(entry)
        if name is None:
            return
        former = next((old for old, new in change.owners.items() if new == name), "")
        taken = {signal for owner, signal, _ in change.returned if owner == name}
        taken.update(self._standing.orders.get(former, ()))
        returned = [
            (name, signal, order.value)
            for signal, order in entry.orders.items()
            if signal not in taken and self._can_return(name, signal, order)
        ]
        for _, signal, value in returned if name in self._new.site.groups_by_name else ():
            self._regrouping.share_out(name, signal, value, had={})
        is_back = entry.plant is not None and name not in self._stayers
        if returned or is_back:
            change.returned += returned
            change.taken_back.append((key, name))

    def _can_return(self, name: str, signal: Signal, order: StandingOrder) -> bool:
        entry = self._new.owners[name]
        if isinstance(entry, Group) != (order.plants is not None):
            return False
        if signal is Signal.SRAD and isinstance(entry, Plant):
            return signal in plant_profile(self._new.site, entry)
        return self._refusal(name, signal, order.value) is None

    def _claimant(self, entry: SetAside) -> str | None:
        """The same device under the same name or addresses; else a newcomer of the same name."""
        if not self._by_device:
            for owner in self._new.owners.values():
                self._by_device.setdefault(identity.device(owner), []).append(owner)
        for owner in self._by_device.get(entry.device, ()):
            if owner.name == entry.name or owner.base_address == entry.base_address:
                return owner.name
        named = self._new.owners.get(entry.name)
        is_alike = isinstance(named, Plant) == (entry.plant is not None) or not entry.device
        return entry.name if named and is_alike and entry.name not in self._stayers else None


def _owed(order: StandingOrder, plant: str) -> StandingOrder:
    return StandingOrder(order.order, order.centre, order.value, order.time_us, plants=[plant])
