"""The address space that the centres see."""

from collections.abc import Iterator
from typing import NamedTuple

from ccgd.adapters.modbus import layout
from ccgd.adapters.vocabulary import USUAL_FORM, Form, PointKind
from ccgd.gateway.site.model import LAST_ADDRESS, Addressed, Group, Plant, Pps, Site
from ccgd.gateway.site.profiles import find_profile, own_signals
from ccgd.gateway.site.signals import ECHO_OFFSET, ECHO_SUFFIX, SIGNALS
from ccgd.signals import GROUP_ORDERS, MEASUREMENTS, VOLTAGE_ORDERS, Signal

_ECHO_KINDS = {PointKind.SWITCH: PointKind.STATE, PointKind.SETPOINT: PointKind.VALUE}


class Point(NamedTuple):
    address: int
    owner: str | None
    """A plant, a group, a programming unit or a PPS; None for the station's own points."""
    signal: str
    kind: PointKind
    unit: str = ""
    form: Form = USUAL_FORM


def station_points(site: Site) -> Iterator[Point]:
    if role := site.station.role:
        yield Point(role.claim, None, Signal.ROLE_CLAIM, PointKind.SWITCH)
        yield Point(role.following, None, Signal.ROLE_FOLLOWING, PointKind.VALUE)


def site_points(site: Site) -> list[Point]:
    points = list(station_points(site))
    for owner in site.owners:
        points.extend(owner_points(site, owner))
    points += list(_unit_sums(site, points))
    return _in_groups(site, points) if site.station.interrogation_groups else points


def _in_groups(site: Site, points: list[Point]) -> list[Point]:
    groups: dict[str, tuple[int, ...]] = {}
    for group, names in sorted(site.station.interrogation_groups.items()):
        groups |= {name: (*groups.get(name, ()), group) for name in set(names)}
    return [p._replace(form=p.form._replace(groups=groups.get(p.signal, ()))) for p in points]


def _unit_sums(site: Site, points: list[Point]) -> Iterator[Point]:
    """Earlier releases left that address free, so a site may have given it to something else."""
    taken = {point.address for point in points}
    last = layout.LAST_ADDRESS if any(each.modbus for each in site.centres) else LAST_ADDRESS
    for unit in site.programming_units:
        address, slot = unit.base_address, SIGNALS[Signal.P]
        if Signal.P not in unit.addresses and address not in taken and 1 <= address <= last:
            taken.add(address)
            yield Point(address, unit.name, Signal.P, slot.kind, slot.unit)


def owner_points(site: Site, owner: Addressed) -> Iterator[Point]:
    for name in _signal_names(site, owner):
        offset, kind, unit, *_ = SIGNALS[name]
        address = owner.base_address + offset
        yield Point(owner.addresses.get(name, address), owner.name, name, kind, unit)
        if echo_kind := _ECHO_KINDS.get(kind):
            echo = name + ECHO_SUFFIX
            address = owner.addresses.get(echo, address + ECHO_OFFSET)
            yield Point(address, owner.name, echo, echo_kind, unit)
    if site.signals and isinstance(owner, Plant):
        yield from _own_points(site, owner)


def _own_points(site: Site, plant: Plant) -> Iterator[Point]:
    for name, signal in own_signals(site, plant).items():
        address, kind = plant.base_address + signal.offset, signal.point_kind
        point = Point(address, plant.name, name, kind, signal.unit, signal.form)
        yield point._replace(address=plant.addresses.get(name, address))
        if signal.echo and signal.is_command:
            echo = name + ECHO_SUFFIX
            address = plant.addresses.get(echo, address + ECHO_OFFSET)
            yield point._replace(address=address, signal=echo, kind=_ECHO_KINDS[kind])


def _signal_names(site: Site, owner: Addressed) -> list[str]:
    if isinstance(owner, Pps):
        return [*MEASUREMENTS, *VOLTAGE_ORDERS]
    if isinstance(owner, Group):
        served = (name for name in GROUP_ORDERS if SIGNALS[name].service in owner.services)
        return [Signal.P, Signal.Q, *served]
    if not isinstance(owner, Plant):
        return [Signal.P, Signal.SRAD] if Signal.P in owner.addresses else [Signal.SRAD]
    mapped = find_profile(site, owner.link.profile) or {}
    orders = [
        name
        for name, slot in SIGNALS.items()
        if slot.service in owner.services and (name in mapped or not slot.if_mapped)
    ]
    test_mode = [Signal.TEST_MODE] if site.station.bastidor else []
    return [*MEASUREMENTS, Signal.LINK, *orders, *test_mode]
