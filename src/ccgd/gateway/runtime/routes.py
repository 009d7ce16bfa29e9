"""Which orders a site can take, and which plants each reaches."""

from collections.abc import Iterable, Iterator

from ccgd.gateway.journal.standing import Standing
from ccgd.gateway.services import demands
from ccgd.gateway.site.model import Addressed, Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.gateway.site.signals import SIGNALS
from ccgd.signals import ACTIVATIONS, SRAP_ACTIVATIONS, VOLTAGE_ORDERS


class Routes:
    def __init__(self, site: Site) -> None:
        self._site = site
        owners: Iterable[Addressed] = (*site.plants, *site.programming_units, *site.pps)
        self.owners = {owner.name: owner for owner in owners}
        self.pps_of = {name: pps for pps in site.pps for name in pps.plants}
        self._obstacles: dict[tuple[str, str], str | None] = {}

    def plants(self, owner: str) -> tuple[str, ...]:
        entry = self.owners.get(owner)
        if isinstance(entry, ProgrammingUnit | Pps):
            return entry.plants
        return (owner,) if entry else ()

    def obstacle(self, owner: str, signal: str) -> str | None:
        """Why this site cannot carry out such an order, or None if it can."""
        key = (owner, signal)
        if key not in self._obstacles:
            self._obstacles[key] = self._find_obstacle(owner, signal)
        return self._obstacles[key]

    def _find_obstacle(self, owner: str, signal: str) -> str | None:
        entry = self.owners.get(owner)
        if isinstance(entry, Plant):
            return self._plant_obstacle(entry, signal)
        if entry is None:
            return "it is not in the site"
        signals = VOLTAGE_ORDERS if isinstance(entry, Pps) else ("srad",)
        return None if signal in signals else f"it takes no {signal}"

    def _plant_obstacle(self, plant: Plant, signal: str) -> str | None:
        if signal != "test_mode" and SIGNALS[signal].service not in plant.services:
            return f"it has no service that takes {signal}"
        if signal in VOLTAGE_ORDERS and plant.name in self.pps_of:
            return f"it follows the PPS {self.pps_of[plant.name].name}"
        if signal in VOLTAGE_ORDERS and plant.voltage.droop:
            return None
        if demands.can_carry(signal, plant_profile(self._site, plant)):
            return None
        return f"its profile {plant.link.profile} has no way to carry out {signal}"

    def dropped(self, standing: Standing) -> list[tuple[str, str]]:
        """The standing orders that end with this site. An activation never does."""
        return [
            (owner, signal)
            for owner, orders in standing.orders.items()
            for signal, order in orders.items()
            if self.obstacle(owner, signal) and not (signal in ACTIVATIONS and order.value)
        ]

    def orphans(self, standing: Standing) -> Iterator[tuple[str, str]]:
        """The activations that no centre could end under this site, each with a message."""
        for owner, orders in standing.orders.items():
            for signal, order in orders.items():
                if signal in ACTIVATIONS and order.value:
                    left = [name for name in order.plants or () if name not in self.plants(owner)]
                    if reason := self.obstacle(owner, signal) or (left and f"it lost {left[0]}"):
                        yield owner, f"{signal} stands, but {reason}"

    def keeps(self, owner: str, signal: str) -> bool:
        """Whether a standing order is still held in force. An orphan is, where it can be."""
        plant = self.owners.get(owner)
        if isinstance(plant, Plant) and signal in SRAP_ACTIVATIONS:
            return demands.can_carry(signal, plant_profile(self._site, plant))
        return self.obstacle(owner, signal) is None

    def abandoned(self, standing: Standing, before: "Routes") -> list[str]:
        """What a move from `before` to this site would do to activations that stand."""
        problems = []
        for owner in standing.orders:
            for signal in ACTIVATIONS:
                if not standing.values(owner).get(signal) or before.obstacle(owner, signal):
                    continue
                left = [name for name in before.plants(owner) if name not in self.plants(owner)]
                if reason := self.obstacle(owner, signal) or (left and f"it loses {left[0]}"):
                    problems.append(f"{owner} has {signal} standing, and in the new site {reason}")
        return problems
