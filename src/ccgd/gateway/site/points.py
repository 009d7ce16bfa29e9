"""The address space that the centres see."""

from collections.abc import Iterator
from typing import NamedTuple

from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway.site.model import Addressed, Plant, Pps, Site
from ccgd.gateway.site.profiles import find_profile
from ccgd.gateway.site.signals import ECHO_OFFSET, ECHO_SUFFIX, SIGNALS
from ccgd.signals import MEASUREMENTS, VOLTAGE_ORDERS, Signal

_ECHO_KINDS = {PointKind.SWITCH: PointKind.STATE, PointKind.SETPOINT: PointKind.VALUE}


class Point(NamedTuple):
    address: int
    owner: str | None
    """A plant, a programming unit or a PPS; None for the station's own points."""
    signal: str
    kind: PointKind
    unit: str = ""


def station_points(site: Site) -> Iterator[Point]:
    if role := site.station.role:
        yield Point(role.claim, None, Signal.ROLE_CLAIM, PointKind.SWITCH)
        yield Point(role.following, None, Signal.ROLE_FOLLOWING, PointKind.VALUE)


def site_points(site: Site) -> list[Point]:
    points = list(station_points(site))
    for owner in (*site.plants, *site.programming_units, *site.pps):
        points.extend(owner_points(site, owner))
    return points


def owner_points(site: Site, owner: Addressed) -> Iterator[Point]:
    for name in _signal_names(site, owner):
        offset, kind, unit, *_ = SIGNALS[name]
        address = owner.base_address + offset
        yield Point(owner.addresses.get(name, address), owner.name, name, kind, unit)
        if echo_kind := _ECHO_KINDS.get(kind):
            echo = name + ECHO_SUFFIX
            address = owner.addresses.get(echo, address + ECHO_OFFSET)
            yield Point(address, owner.name, echo, echo_kind, unit)


def _signal_names(site: Site, owner: Addressed) -> list[str]:
    if isinstance(owner, Pps):
        return [*MEASUREMENTS, *VOLTAGE_ORDERS]
    if not isinstance(owner, Plant):
        return [Signal.SRAD]
    mapped = find_profile(site, owner.link.profile) or {}
    orders = [
        name
        for name, slot in SIGNALS.items()
        if slot.service in owner.services and (name in mapped or not slot.if_mapped)
    ]
    test_mode = [Signal.TEST_MODE] if site.station.bastidor else []
    return [*MEASUREMENTS, "link", *orders, *test_mode]
