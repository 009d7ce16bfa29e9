"""Invariant 5: which entry of one site is which entry of the next, whatever each is called."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TypeVar

from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.gateway.site.checks.profiles import cells
from ccgd.gateway.site.model import Addressed, Centre, Group, Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.signals import PLANT_COMMANDS

Entry = TypeVar("Entry", bound=Addressed | Centre)
Trait = Callable[[Site, Entry], Hashable]


def device(entry: Addressed) -> str:
    """Where an installation is reached. A group has only its addresses."""
    if not isinstance(entry, Plant):
        kind = "PPS" if isinstance(entry, Pps) else "group" if isinstance(entry, Group) else "unit"
        return f"{kind} {entry.base_address}"
    link = entry.link
    if isinstance(link, ModbusPlant):
        place = link.serial.device if link.serial else f"{_host(link.host)}:{link.port}"
        return f"modbus {place} unit {link.unit_id}"
    return f"iec104 {_host(link.host)}:{link.port} address {link.common_address}"


def _host(host: str | None) -> str:
    return "127.0.0.1" if (host or "").lower() == "localhost" else (host or "").lower()


def places(site: Site, plant: Plant, *signals: str) -> frozenset[str]:
    """The registers or points of its device that these signals take up."""
    profile = plant_profile(site, plant)
    return frozenset(
        cell
        for signal in signals
        if signal in profile
        for cell, key in cells(signal, profile[signal])
        if key != "echo"
    )


def same_owners(old: Site, new: Site) -> dict[str, str]:
    """Each plant, group, programming unit and PPS that stays, from its old name to its new one."""
    plants = _match(
        old,
        old.plants,
        new,
        new.plants,
        lambda _, plant: device(plant),
        # Several plants may share a device, each with registers of its own.
        lambda site, plant: (device(plant), places(site, plant, *PLANT_COMMANDS)),
        lambda _, plant: (device(plant), plant.name),
        lambda _, plant: (device(plant), plant.base_address),
        lambda _, plant: device(plant),
        lambda _, plant: plant.name,
    )

    def members(site: Site, group: Group | ProgrammingUnit | Pps) -> frozenset[str | None]:
        return frozenset(plants.get(name) if site is old else name for name in group.plants)

    def in_place(_: Site, group: Group | ProgrammingUnit | Pps) -> Hashable:
        """Its name and address, if it keeps a member. Another may now have just its former ones."""
        was, now = (each.groups_by_name.get(group.name) for each in (old, new))
        keeps_one = was and now and members(old, was) & members(new, now)
        return (group.name, group.base_address) if keeps_one else object()

    traits: tuple[Trait[Group | ProgrammingUnit | Pps], ...] = (
        lambda site, group: (members(site, group), group.name),
        lambda _, group: group.base_address,
        lambda _, group: group.name,
    )
    units = _match(old, old.programming_units, new, new.programming_units, *traits)
    # A group is its members, as a plant is its device.
    groups = _match(old, old.groups, new, new.groups, traits[0], in_place, members, *traits[1:])
    return plants | groups | units | _match(old, old.pps, new, new.pps, *traits)


def same_centres(old: Site, new: Site) -> dict[str, str]:
    """A centre is whoever may connect to its port."""

    def admits(_: Site, centre: Centre) -> Hashable:
        return centre.link.allow, centre.link.tls and centre.link.tls.peer_name

    def position(site: Site, centre: Centre) -> Hashable:
        return len(site.centres), site.centres.index(centre)

    return _match(
        old,
        old.centres,
        new,
        new.centres,
        lambda site, centre: (centre.link.host, centre.link.port, admits(site, centre)),
        lambda _, centre: centre.name,
        lambda _, centre: centre.link.port,
        position,
    )


def _match(
    old: Site, before: Sequence[Entry], new: Site, after: Sequence[Entry], *traits: Trait[Entry]
) -> dict[str, str]:
    """Pairs those that alone on each side share the first trait, then the rest by the next."""
    pairs: dict[str, str] = {}
    for trait in traits:
        earlier, later = _unique(old, before, trait), _unique(new, after, trait)
        pairs |= {entry.name: later[key].name for key, entry in earlier.items() if key in later}
        taken = set(pairs.values())
        before = [entry for entry in before if entry.name not in pairs]
        after = [entry for entry in after if entry.name not in taken]
    return pairs


def _unique(site: Site, entries: Sequence[Entry], trait: Trait[Entry]) -> Mapping[Hashable, Entry]:
    found: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        found.setdefault(trait(site, entry), []).append(entry)
    return {key: sharing[0] for key, sharing in found.items() if len(sharing) == 1}
