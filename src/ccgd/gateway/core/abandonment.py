"""Invariant 5: whether a new site would still reach a plant that is activated or under test."""

from collections.abc import Iterator, Mapping

from ccgd.gateway.core import identity
from ccgd.gateway.core.entries import StandingOrder
from ccgd.gateway.core.regrouping import Regrouping
from ccgd.gateway.reasons import record as why
from ccgd.gateway.reasons.refusals import NotInSite
from ccgd.gateway.services.routes import Routes, carrier
from ccgd.gateway.site.model import Addressed, Group, Plant, Site
from ccgd.gateway.site.points import owner_points
from ccgd.gateway.site.profiles import plant_profile
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, Signal


class Abandonment:
    def __init__(
        self, old: Routes, new: Routes, owners: Mapping[str, str], regrouping: Regrouping
    ) -> None:
        self._old, self._new, self._owners, self._regrouping = old, new, owners, regrouping
        self._addresses: dict[int, str] = {}

    def carried_by(self, name: str, plant_signal: Signal) -> Signal | None:
        """The order that would end what is presumed, if the old site itself takes one."""
        if plant_signal is Signal.SRAD:
            return plant_signal
        profile = plant_profile(self._old.site, self._old.site.plants_by_name[name])
        carried = (each for each in SRAP_ACTIVATIONS if carrier(each, profile) is plant_signal)
        return next((each for each in carried if self._old.obstacle(name, each) is None), None)

    def reason(self, name: str, signal: Signal, order: StandingOrder | None) -> Reason | None:
        """How the new site would leave a plant that nobody could release, or would release it."""
        owners, old, new = self._owners, self._old, self._new
        if name not in owners:
            return NotInSite()
        is_presumed_consigna = signal is Signal.SRAD and isinstance(old.owners[name], Plant)
        if not is_presumed_consigna and (reason := new.obstacle(owners[name], signal)):
            return reason
        for plant in old.plants(name):
            if owners.get(plant) not in new.plants(owners[name]):
                return why.LosesMember(plant)
            if reason := self.rewired(plant, signal, not order or order.is_settled(plant)):
                return reason
        entry = old.owners[name]
        if isinstance(entry, Group) and (reason := self._regrouping.joins_in_test(entry)):
            return reason
        return next(self.handed_over(name, signal), None) if signal in ACTIVATIONS else None

    def rewired(self, name: str, signal: Signal, confirmed: bool) -> Reason | None:
        """An order that the plant has not taken may be mended by correcting its register."""
        sites = (self._old.site, self._new.site)
        plants = (sites[0].plants_by_name[name], sites[1].plants_by_name[self._owners[name]])
        profiles = [plant_profile(site, plant) for site, plant in zip(sites, plants, strict=True)]
        signals = (signal, *ACTIVATIONS) if signal is Signal.TEST_MODE else (signal,)
        carriers = [[carrier(each, profile) for each in signals] for profile in profiles]
        fault = why.TestModeChanges() if signal is Signal.TEST_MODE else why.CarriedOtherwise()
        used = carriers[0][0]
        if carriers[0] != carriers[1]:
            return fault
        is_same_device = identity.device(plants[0]) == identity.device(plants[1])
        if used and confirmed and is_same_device:
            before, after = (
                identity.places(*each, used) for each in zip(sites, plants, strict=True)
            )
            if before != after:
                return fault
        if used is Signal.P_LIMIT and plants[1].srap.final_mw > plants[0].srap.final_mw:
            return why.TargetRises()
        return None

    def handed_over(self, name: str, signal: Signal) -> Iterator[why.AddressChangesHands]:
        """If the centres' address for this order now leads to another installation."""
        old, new_name = self._old.owners[name], self._owners.get(name)
        address = _address(self._old.site, old, signal)
        if address is None:
            return
        if new_name and _address(self._new.site, self._new.owners[new_name], signal) == address:
            return
        if not self._addresses:
            for owner in self._new.owners.values():
                points = owner_points(self._new.site, owner)
                self._addresses.update({point.address: owner.name for point in points})
        if self._addresses.get(address, new_name) != new_name:
            yield why.AddressChangesHands(address, self._addresses[address])


def _address(site: Site, owner: Addressed, signal: Signal) -> int | None:
    return next((p.address for p in owner_points(site, owner) if p.signal == signal), None)
