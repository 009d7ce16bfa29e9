"""What is legal, and yet more often a slip than a choice. The site must have loaded."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ccgd.adapters.modbus.settings import Register, width
from ccgd.gateway.site.checks.sizes import impossible_sizes, unusual_sizes
from ccgd.gateway.site.mistakes import Mistake, Place, quote
from ccgd.gateway.site.model import Plant, Site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import built_in_behind, plant_profile, plant_signals
from ccgd.signals import MEASUREMENTS, SRAP_ACTIVATIONS, Signal
from ccgd.words import Phrase, Wording, joined

_EVIDENCE = dict.fromkeys(("srap", "srad", "limit"), MEASUREMENTS[:1]) | {"voltage": MEASUREMENTS}
_MOST_SCALED = 32767


def find_warnings(site: Site, more: Iterable[Mistake] = ()) -> list[Mistake]:
    """One for each cause, at its first place: a thousand plants may share it."""
    alike: dict[Wording, list[Mistake]] = {}
    for warning in chain(_all(site), more):
        alike.setdefault(warning.cause, []).append(warning)
    return [
        first._replace(cause=Phrase("site.more_like_it", cause=cause, count=len(rest)))
        if rest
        else first
        for cause, (first, *rest) in alike.items()
    ]


def _all(site: Site) -> Iterator[Mistake]:
    if not site.plants:
        yield Mistake((), Phrase("site.no_plants"))
    used = {plant.link.profile for plant in site.plants}
    for name in site.profiles:
        if name not in used:
            yield Mistake(("profiles", name), Phrase("site.profile_unused"))
    mapped = {name for profile in site.profiles.values() for name in profile}
    for name in site.signals:
        if name not in mapped:
            yield Mistake(("signals", name), Phrase("own.unmapped"))
    for position, centre in enumerate(site.centres):
        if any(network.prefixlen == 0 for network in centre.link.allow) and not centre.link.tls:
            yield Mistake(
                ("centres", position, centre.protocol, "allow"), Phrase("site.allows_any")
            )
    for position, plant in enumerate(site.plants):
        yield from _profile(site, plant, ("plants", position, plant.protocol, "profile"))
        yield from _link(site, plant, ("plants", position, plant.protocol))
    yield from impossible_sizes(site)
    yield from unusual_sizes(site)
    yield from _supply_points(site)
    yield from _units(site)
    yield from _sums(site)
    for key in ("centres", "plants", "console", "mqtt", "cluster"):
        yield from _missing_files(getattr(site, key), (key,))


def _profile(site: Site, plant: Plant, place: Place) -> Iterator[Mistake]:
    name, profile = plant.link.profile, plant_profile(site, plant)
    if (base := built_in_behind(site, plant)) and not base.verified:
        advice = Phrase("site.check_with_probe")
        yield Mistake(place, Phrase("site.unverified", profile=quote(name), advice=advice))
    unread = {s: None for each in plant.services for s in _EVIDENCE[each] if s not in profile}
    if unread:
        lacks = Phrase("site.does_not_map", profile=quote(name), signals=joined(unread, "or"))
        yield Mistake(place, Phrase("site.nothing_will_prove", lacks=lacks))
    refused = [signal for signal in SRAP_ACTIVATIONS if signal not in profile]
    if "srap" in plant.services and refused and Signal.P_LIMIT not in profile:
        lacks = Phrase("site.no_p_limit", profile=quote(name))
        yield Mistake(
            place, Phrase("site.will_be_refused", lacks=lacks, signals=joined(refused, "and"))
        )
    if Signal.P_LIMIT in profile and _most_mw(site, plant) < plant.max_power_mw:
        cause = Phrase("site.p_limit_too_small", profile=quote(name))
        yield Mistake(place, Phrase("site.check_type", cause=cause))


def _most_mw(site: Site, plant: Plant) -> float:
    limit = plant_signals(site, plant)[Signal.P_LIMIT]
    if limit.type == "scaled":
        return _MOST_SCALED * abs(limit.scale)
    if isinstance(limit, Register) and "int" in limit.type:
        is_rescaled = limit.sunspec or limit.scale_factor is not None
        bits = 16 * width(limit.type) - limit.type.startswith("int")
        if not is_rescaled:
            return ((1 << bits) - 1) * abs(limit.scale)
    return float("inf")


def _link(site: Site, plant: Plant, at: Place) -> Iterator[Mistake]:
    link, fast_s = plant.link, site.rules.srap.fast_s
    if plant.modbus and "srap" in plant.services and plant.modbus.poll_s >= fast_s:
        cause = Phrase("site.slow_polling", fast_s=fast_s)
        yield Mistake((*at, "poll_s"), cause)
    for centre in site.centres:
        if (centre.link.host, centre.link.port) == (link.host, link.port):
            cause = Phrase("site.own_listener", centre=quote(centre.name))
            yield Mistake((*at, "port"), cause)


def _supply_points(site: Site) -> Iterator[Mistake]:
    first: dict[str, Place] = {}
    for position, plant in enumerate(site.plants):
        place = ("plants", position, "cups")
        if plant.cups and first.setdefault(plant.cups, place) != place:
            yield Mistake(place, Phrase("site.cups_shared", cups=plant.cups), first[plant.cups])


def _units(site: Site) -> Iterator[Mistake]:
    members = {name for unit in site.programming_units for name in unit.plants}
    for position, plant in enumerate(site.plants):
        if "srad" in plant.services and plant.name not in members:
            cause = Phrase("site.in_no_unit")
            yield Mistake(("plants", position, "services", "srad"), cause)
    for position, unit in enumerate(site.programming_units):
        total_mw = sum(site.plants_by_name[name].max_power_mw for name in unit.plants)
        if unit.srad.assigned_mw > total_mw:
            place = ("programming_units", position, "srad", "assigned_mw")
            yield Mistake(place, Phrase("site.assigned_too_much", total_mw=total_mw))


def _sums(site: Site) -> Iterator[Mistake]:
    for position, group in enumerate(site.groups):
        profiles = {name: plant_profile(site, site.plants_by_name[name]) for name in group.plants}
        has_q = any(Signal.Q in profile for profile in profiles.values())
        for name, profile in profiles.items():
            for signal in (Signal.P, Signal.Q) if has_q else (Signal.P,):
                if signal not in profile:
                    cause = Phrase("group.no_sum", plant=name, measurement=signal.upper())
                    yield Mistake(("groups", position, "plants", name), cause)
    points = site_points(site) if site.programming_units else ()
    summed = {point.owner for point in points if point.signal == Signal.P}
    for position, unit in enumerate(site.programming_units):
        if unit.name not in summed:
            cause = Phrase("group.unit_without_p", address=unit.base_address)
            yield Mistake(("programming_units", position, "base_address"), cause)


def _missing_files(value: Any, place: Place) -> Iterator[Mistake]:
    """Not a mistake, as a site is often checked away from the machine that has its keys."""
    if isinstance(value, Path) and not os.path.exists(value):
        yield Mistake(place, Phrase("site.no_file", path=value))
    elif isinstance(value, BaseModel | tuple):
        for step, part in enumerate(value) if isinstance(value, tuple) else value:
            yield from _missing_files(part, (*place, step))
