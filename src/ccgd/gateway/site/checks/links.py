"""Listeners, and plants that share a connection or a device."""

from collections.abc import Hashable, Iterator

from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.adapters.settings import is_loopback
from ccgd.gateway.site.checks.profiles import built_in_part, cells
from ccgd.gateway.site.mistakes import Mistake, Place, quote
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import find_profile
from ccgd.gateway.site.signals import WRITTEN_SIGNALS
from ccgd.words import Phrase

_EVERY_INTERFACE = ("", "0.0.0.0", "::")
# What belongs to a Modbus connection rather than to one unit behind it.
_CONNECTION_KEYS = ("serial", "framing", "tls")


def check_listeners(site: Site) -> Iterator[Mistake]:
    if len(site.centres) > 1 and site.station.role is None:
        cause = Phrase("site.role_missing")
        yield Mistake(("station", "role"), cause)
    listeners: list[tuple[Place, Phrase, str, int]] = []
    for position, centre in enumerate(site.centres):
        link = centre.link
        at: Place = ("centres", position, centre.protocol)
        listeners.append(
            (at, Phrase("site.centre_named", name=quote(centre.name)), _host(link.host), link.port)
        )
        if not (is_loopback(link.host) or link.allow or link.tls):
            cause = Phrase("site.beyond_loopback", host=quote(link.host))
            advice = Phrase("site.allow_or_tls")
            yield Mistake(
                (*at, "host"),
                Phrase("site.with_advice", cause=cause, advice=advice),
                given=((*at, "allow"), (*at, "tls")),
            )
    if console := site.console:
        listeners.append(
            (("console",), Phrase("site.the_console"), _host(console.host), console.port)
        )
    on_port: dict[int, list[tuple[Place, Phrase, str]]] = {}
    for at, title, host, port in listeners:
        for there, other, other_host in on_port.setdefault(port, []):
            if host == other_host or host in _EVERY_INTERFACE or other_host in _EVERY_INTERFACE:
                cause = Phrase("site.port_in_use", port=port, other=other)
                yield Mistake((*at, "port"), cause, (*there, "port"), ((*there, "port"),))
                break
        on_port[port].append((at, title, host))


def _host(host: str) -> str:
    return "127.0.0.1" if host.lower() == "localhost" else host.lower()


def check_devices(site: Site) -> Iterator[Mistake]:
    first_on: dict[Hashable, tuple[Place, Plant]] = {}
    on_device: dict[Hashable, list[tuple[Place, Plant]]] = {}
    for position, plant in enumerate(site.plants):
        at = ("plants", position, plant.protocol)
        connection = connection_of(plant.link)
        there, first = first_on.setdefault(connection, (at, plant))
        if first is not plant:
            yield from _disagreements(at, plant, there, first)
        unit = getattr(plant.link, _unit_key(plant))
        on_device.setdefault((connection, plant.protocol, unit), []).append((at, plant))
    for position, plant in enumerate(site.plants):
        for host, port in plant.iec104.paths[1:] if plant.iec104 else ():
            there, other = first_on.get((_host(host), port), ((), plant))
            if other is not plant and connection_of(other.link) != connection_of(plant.link):
                cause = Phrase("site.first_address_of", name=quote(other.name))
                yield Mistake(("plants", position, "iec104", "second_host"), cause, there)
    for plants in on_device.values():
        if len(plants) > 1:
            yield from _clashes(site, plants)


def connection_of(link: ModbusPlant | Iec104Plant) -> Hashable:
    if isinstance(link, ModbusPlant) and link.serial:
        return link.serial.device
    return _host(link.host or ""), link.port


def _unit_key(plant: Plant) -> str:
    return "unit_id" if plant.modbus else "common_address"


def _disagreements(at: Place, plant: Plant, there: Place, first: Plant) -> Iterator[Mistake]:
    ports = ((*at, "port"), (*there, "port"))
    if plant.protocol != first.protocol:
        cause = Phrase("site.other_protocol", name=quote(first.name))
        yield Mistake(at, cause, there, ports)
        return
    if plant.iec104 and first.iec104:
        seconds = {path for link in (plant.iec104, first.iec104) for path in link.paths[1:]}
        if len(seconds) > 1:
            cause = Phrase("site.differs_on_connection", name=quote(first.name))
            yield Mistake((*at, "second_host"), cause, (*there, "second_host"), ports)
    for key in _CONNECTION_KEYS if plant.modbus else ():
        if getattr(plant.link, key) != getattr(first.link, key):
            cause = Phrase("site.differs_on_connection", name=quote(first.name))
            yield Mistake((*at, key), cause, (*there, key), (*ports, (*at, key), (*there, key)))


def _clashes(site: Site, plants: list[tuple[Place, Plant]]) -> Iterator[Mistake]:
    """Two plants may read the same register, but what one writes is its own."""
    taken: dict[str, tuple[Place, Plant, str]] = {}
    for at, plant in plants:
        clash = None
        for name, signal in built_in_part(find_profile(site, plant.link.profile) or {}).items():
            for cell, _ in cells(name, signal):
                there, other, theirs = taken.setdefault(cell, (at, plant, name))
                is_written = name in WRITTEN_SIGNALS or theirs in WRITTEN_SIGNALS
                if other is not plant and is_written and not clash:
                    key = _unit_key(plant)
                    cause = Phrase(
                        "site.clashes_on_device",
                        key=key,
                        other=quote(other.name),
                        name=name,
                        theirs=theirs,
                        cell=cell,
                    )
                    given = tuple((*link, each) for link in (at, there) for each in ("port", key))
                    clash = Mistake(at, cause, there, given)
        if clash:
            yield clash
