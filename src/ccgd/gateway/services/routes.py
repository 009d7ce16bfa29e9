"""Which orders a site can take, which plants each reaches, and through which of their signals."""

from collections.abc import Container

from ccgd.gateway.reasons import refusals
from ccgd.gateway.site.model import Addressed, Group, Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.gateway.site.signals import SIGNALS
from ccgd.reason import Reason
from ccgd.signals import ACTIVATIONS, GROUP_ORDERS, SRAP_ACTIVATIONS, VOLTAGE_ORDERS, Signal

_HELD_WHEN_UNMAPPED = (Signal.SRAP_PREDISPOSITION, Signal.P_LIMIT_MOTIVE, Signal.TEST_MODE)


def carrier(signal: Signal, mapped: Container[str]) -> Signal | None:
    """The signal of the plant's profile that carries an order."""
    if signal in mapped:
        return signal
    return Signal.P_LIMIT if signal in SRAP_ACTIVATIONS and Signal.P_LIMIT in mapped else None


def withheld_in_test(signal: Signal, mapped: Container[str]) -> bool:
    """P.O. 3.11 annex I §2.2: a test must not affect production.

    A plant can ignore an activation only if it has a test mode, and can tell one from a limit.
    """
    return signal in ACTIVATIONS and not (Signal.TEST_MODE in mapped and signal in mapped)


class Routes:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.owners: dict[str, Addressed] = {owner.name: owner for owner in site.owners}
        self.pps_of = {name: pps for pps in site.pps for name in pps.plants}
        self._obstacles: dict[tuple[str, Signal], Reason | None] = {}

    def plants(self, owner: str) -> tuple[str, ...]:
        entry = self.owners.get(owner)
        if isinstance(entry, Group | ProgrammingUnit | Pps):
            return entry.plants
        return (owner,) if entry else ()

    def obstacle(self, owner: str, signal: Signal) -> Reason | None:
        """Why this site cannot carry out such an order, or None if it can."""
        if (key := (owner, signal)) not in self._obstacles:
            self._obstacles[key] = self._obstacle(owner, signal)
        return self._obstacles[key]

    def _obstacle(self, owner: str, signal: Signal) -> Reason | None:
        entry = self.owners.get(owner)
        if isinstance(entry, Plant):
            return self._plant_obstacle(entry, signal)
        if entry is None:
            return refusals.NotInSite()
        if isinstance(entry, Group):
            return self._group_obstacle(entry, signal)
        signals = VOLTAGE_ORDERS if isinstance(entry, Pps) else (Signal.SRAD,)
        return None if signal in signals else refusals.TakesNoSuchOrder(signal)

    def _group_obstacle(self, group: Group, signal: Signal) -> Reason | None:
        if signal not in GROUP_ORDERS or SIGNALS[signal].service not in group.services:
            return refusals.LacksService(signal)
        return next(filter(None, (self.obstacle(name, signal) for name in group.plants)), None)

    def _plant_obstacle(self, plant: Plant, signal: Signal) -> Reason | None:
        if signal != Signal.TEST_MODE and SIGNALS[signal].service not in plant.services:
            return refusals.LacksService(signal)
        if signal in VOLTAGE_ORDERS and plant.name in self.pps_of:
            return refusals.FollowsPps(self.pps_of[plant.name].name)
        if signal in _HELD_WHEN_UNMAPPED or (signal in VOLTAGE_ORDERS and plant.voltage.droop):
            return None
        if carrier(signal, plant_profile(self.site, plant)):
            return None
        return refusals.ProfileCannotCarry(plant.link.profile, signal)
