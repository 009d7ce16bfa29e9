"""A copy of a site that can reach no real plant, broker or data folder."""

from collections import Counter
from collections.abc import Collection, Hashable
from pathlib import Path
from typing import Any, Literal, get_origin

import yaml

from ccgd.adapters.iccp.settings import NAMING_KEYS
from ccgd.adapters.modbus.settings import Register
from ccgd.errors import InputError
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.mistakes import unknown
from ccgd.gateway.site.model import Centre, Plant, Profile, Site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import plant_profile
from ccgd.signals import Signal
from ccgd.simulators.loopback import HOST, free_ports
from ccgd.words import Phrase

# Only these are copied, so that a key added later cannot lead outside by being forgotten.
_KEPT = {"signals", "name", "station", "rules", "history"}
_KEPT_OF_ICCP = {
    "table",
    "domain",
    "remote_domain",
    "local",
    "remote",
    "orders",
    "require_select",
    *NAMING_KEYS,
}
_QUICKEST_POLL_S = 0.05

Document = dict[str, Any]


def private_copy(
    site: Site,
    folder: Path,
    plants: Collection[str] | None = None,
    *,
    speed: float = 1,
    console: bool = False,
) -> Site:
    """Write FOLDER/site.yaml with every link on a free loopback port, and its data beside it.

    `plants` names the plants, units or PPSs to keep; whatever they belong to is kept whole.
    Polling is `speed` times more frequent, for a run in accelerated time.
    """
    names = _with_their_groups(site, plants)
    kept = [plant for plant in site.plants if plant.name in names]
    connections = _connections(kept)
    ports = iter(free_ports(len(site.centres) + len(set(connections)) + 1))
    port_of = {connection: next(ports) for connection in dict.fromkeys(connections)}
    document = {
        **_dump(site, include=_KEPT),
        "data": "data",
        "centres": [_centre(site, centre, next(ports), names) for centre in site.centres],
        "profiles": {plant.link.profile: _simulable(plant_profile(site, plant)) for plant in kept},
        "plants": [
            _moved(plant, port_of[connection], speed)
            for plant, connection in zip(kept, connections, strict=True)
        ],
        "groups": [_dump(group) for group in site.groups if group.name in names],
        "programming_units": [_dump(unit) for unit in site.programming_units if unit.name in names],
        "pps": [_dump(pps) for pps in site.pps if pps.name in names],
    }
    if console:
        document["console"] = {"host": HOST, "port": next(ports)}
    return load_site(_write(document, folder))


def _centre(site: Site, centre: Centre, port: int, owners: Collection[str]) -> Document:
    """An ICCP centre keeps its bilateral table. Any other is served over IEC 104."""
    place = {"host": HOST, "port": port}
    if centre.iccp is None:
        return {"name": centre.name, "iec104": place}
    link = _dump(centre.iccp, include=_KEPT_OF_ICCP)
    points = [point for point in site_points(site) if point.owner is None or point.owner in owners]
    named = {str(point.address): link.get("points", {}).get(str(point.address)) for point in points}
    if centre.iccp.names is None:  # The simulated operator waits for each plant's link and power.
        needed = (str(point.address) for point in points if point.signal in (Signal.LINK, Signal.P))
        named |= {at: f"REHEARSAL_{at}" for at in needed if not (named[at] or {}).get("name")}
    link["points"] = {address: given for address, given in named.items() if given}
    return {"name": centre.name, "iccp": link | place}


def _write(document: Document, folder: Path) -> Path:
    path = folder / "site.yaml"
    for taken in (path, folder / "data"):
        if taken.exists() or taken.is_symlink():
            raise InputError(Phrase("sandbox.exists", taken=taken))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write("# A private copy of a site. Every link leads to a simulator.\n")
            yaml.dump(document, file, yaml.CSafeDumper, sort_keys=False, allow_unicode=True)
    except OSError as error:
        raise InputError(Phrase("common.cannot_write", path=path, cause=error.strerror)) from None
    return path


def _dump(settings: Any, **options: Any) -> Document:
    document: Document = settings.model_dump(mode="json", exclude_defaults=True, **options)
    return document


def _with_their_groups(site: Site, chosen: Collection[str] | None) -> set[str]:
    groups = [{unit.name, *unit.plants} for unit in site.programming_units]
    groups += [{group.name, *group.plants} for group in site.groups]
    groups += [{pps.name, pps.meter, *pps.plants} for pps in site.pps]
    everything = set(site.plants_by_name).union(*groups)
    if chosen is None:
        return everything
    names = set(chosen)
    if strangers := sorted(names - everything):
        raise InputError(unknown("plant", strangers[0], everything))
    while more := [group for group in groups if group & names and group - names]:
        names.update(*more)
    return names


def _connections(plants: list[Plant]) -> list[Hashable]:
    """Plants go on sharing a port, unless they also share a device and so perhaps a point."""
    earlier: Counter[Hashable] = Counter()
    connections: list[Hashable] = []
    for plant in plants:
        if plant.iec104:
            place, unit = f"{plant.iec104.host}:{plant.iec104.port}", plant.iec104.common_address
        else:
            assert plant.modbus
            place, unit = plant.modbus.place, plant.modbus.unit_id
        connections.append((place, earlier[place, unit]))
        earlier[place, unit] += 1
    return connections


def _moved(plant: Plant, port: int, speed: float) -> Document:
    # Numbers, switches and fixed choices cannot name a host, a device or a file.
    fields = type(plant.link).model_fields
    link = {
        key: value
        for key, value in _dump(plant.link).items()
        if isinstance(value, int | float) or get_origin(fields[key].annotation) is Literal
    }
    link |= {"host": HOST, "port": port, "profile": plant.link.profile}
    if modbus := plant.modbus:
        link["framing"] = "rtu" if modbus.rtu else "tcp"
        link["poll_s"] = min(modbus.poll_s, max(_QUICKEST_POLL_S, modbus.poll_s / speed))
    else:
        if link.get("confirmation") == "act_term":
            link["confirmation"] = "act_con"  # c104 sends no ACT_TERM after a direct command.
        link.pop("second_port", None)
    return {**_dump(plant), plant.protocol: link}


def _simulable(profile: Profile) -> Document:
    """The profile itself, or the same signals at plain addresses where simulators need that."""
    registers = any(isinstance(each, Register) for each in profile.values())
    signals = {name: _dump(signal) for name, signal in profile.items()}
    slots = [(each, key) for each in signals.values() for key in ("address", "echo") if key in each]
    if not registers and len({each[key] for each, key in slots}) < len(slots):
        # IEC 104 lets a command share its address with a monitored point; c104 does not.
        for address, (each, key) in enumerate(slots, start=1):
            each[key] = address
    return signals
