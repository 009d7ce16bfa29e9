"""An own command can write nothing that a service uses, at its plant or at any on its device.

Where a SunSpec point lies is known only once its device has been read, so the link checks that.
"""

from collections.abc import Hashable, Iterator
from functools import cache
from typing import NamedTuple

from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.adapters.modbus.footprint import ANY_UNIT, sunspec_points, used_spans, written_spans
from ccgd.adapters.modbus.settings import Register
from ccgd.gateway.site.checks.links import connection_of
from ccgd.gateway.site.mistakes import Mistake, Place
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.profiles import find_profile
from ccgd.gateway.site.signals import PROFILE_SIGNALS, WRITTEN_SIGNALS
from ccgd.words import Phrase

Cells = dict[str, str]
"""Places in a device, each with the signal that takes it up."""


class _Claims(NamedTuple):
    services: Cells
    commands: list[tuple[str, str]]


def check_own_commands(site: Site) -> Iterator[Mistake]:
    if not any(signal.is_command for signal in site.signals.values()):
        return
    claims = cache(lambda profile: _claims(site, profile))
    for profile in site.profiles:
        yield from _within_profile(claims(profile), ("profiles", profile))
    sharing: dict[Hashable, list[tuple[Place, Plant]]] = {}
    for position, plant in enumerate(site.plants):
        entry = (("plants", position, plant.protocol), plant)
        sharing.setdefault((connection_of(plant.link), plant.protocol), []).append(entry)
    for plants in sharing.values():
        taken: dict[str, list[tuple[Place, Plant, str]]] = {}
        for at, plant in plants:
            for cell, name in claims(plant.link.profile).services.items():
                taken.setdefault(cell, []).append((at, plant, name))
        for at, plant in plants:
            clashes = (
                Mistake(at, _clash(name, theirs, cell, other.name), there)
                for cell, name in claims(plant.link.profile).commands
                for there, other, theirs in taken.get(cell, ())
                if other is not plant and _may_be_one_device(plant, other)
            )
            yield from filter(None, [next(clashes, None)])


def _clash(name: str, theirs: str, cell: str, plant: str) -> Phrase:
    return Phrase("own.writes_neighbour", name=name, other=theirs, place=cell, plant=plant)


def _may_be_one_device(one: Plant, other: Plant) -> bool:
    if one.modbus and other.modbus:
        ids = {one.modbus.unit_id, other.modbus.unit_id}
        return len(ids) == 1 or not ids.isdisjoint(ANY_UNIT)
    assert one.iec104 and other.iec104
    return one.iec104.common_address == other.iec104.common_address


def _within_profile(claims: _Claims, at: Place) -> Iterator[Mistake]:
    told = set()
    for cell, name in claims.commands:
        if (other := claims.services.get(cell)) and name not in told:
            told.add(name)
            cause = Phrase("own.writes_service", name=name, other=other, place=cell)
            yield Mistake((*at, name), cause, (*at, other))


def _claims(site: Site, profile: str) -> _Claims:
    claims = _Claims({}, [])
    for name, place in (find_profile(site, profile) or {}).items():
        if name in PROFILE_SIGNALS:
            is_only_watched = isinstance(place, Iec104Signal) and name not in WRITTEN_SIGNALS
            cells = () if is_only_watched else _cells(place, written_only=False)
            claims.services.update(dict.fromkeys(cells, name))
        elif name in site.signals and site.signals[name].is_command:
            claims.commands.extend((cell, name) for cell in _cells(place, written_only=True))
    return claims


def _cells(place: Register | Iec104Signal, written_only: bool) -> Iterator[str]:
    if isinstance(place, Iec104Signal):
        yield f"IOA {place.address}"
        return
    yield from (f"SunSpec {point}" for point in sunspec_points(place))
    spans = list(written_spans(place) if written_only else used_spans(place))
    for span in spans[bool(place.sunspec) :]:  # Its own address is only where to look for the map.
        yield from (f"{span.table} {at}" for at in range(span.address, span.end))
