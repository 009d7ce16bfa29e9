"""A plant's profile in the gateway's own units."""

from functools import cache
from importlib.resources import files

import yaml

from ccgd.adapters.iec104 import values as iec104_values
from ccgd.adapters.modbus import values as modbus_values
from ccgd.adapters.modbus.settings import Register
from ccgd.adapters.vocabulary import PointKind
from ccgd.gateway.site import units
from ccgd.gateway.site.model import Addressed, BuiltInProfile, Plant, Profile, Site
from ccgd.gateway.site.own_signals import OwnSignal
from ccgd.gateway.site.signals import SIGNALS
from ccgd.reason import Reason
from ccgd.signals import Signal

_BUILT_IN = files("ccgd.config") / "profiles"


@cache
def built_in_names() -> tuple[str, ...]:
    names = [file.name for file in _BUILT_IN.iterdir()] if _BUILT_IN.is_dir() else []
    return tuple(sorted(name.removesuffix(".yaml") for name in names if name.endswith(".yaml")))


@cache
def built_in(name: str) -> BuiltInProfile:
    """One of `built_in_names`."""
    text = (_BUILT_IN / f"{name}.yaml").read_bytes()
    return BuiltInProfile.model_validate(yaml.load(text, yaml.CSafeLoader))


def find_profile(site: Site, name: str) -> Profile | None:
    """The site's own profile of this name, or else the built-in one."""
    if name in site.profiles:
        return site.profiles[name]
    return built_in(name).signals if name in built_in_names() else None


def built_in_behind(site: Site, plant: Plant) -> BuiltInProfile | None:
    """The one that the plant names, or that its profile extends and so shares entries with."""
    if plant.link.profile not in site.profiles:
        return built_in(plant.link.profile)
    profile = site.profiles[plant.link.profile]
    for base in map(built_in, built_in_names()):
        if any(profile.get(name) is place for name, place in base.signals.items()):
            return base
    return None


def plant_profile(site: Site, plant: Plant) -> Profile:
    """The profile that the plant names, as it was written."""
    profile = find_profile(site, plant.link.profile)
    assert profile is not None, "a loaded site names only profiles that exist"
    return profile


def own_signals(site: Site, plant: Plant) -> dict[str, OwnSignal]:
    """Those of the site's own signals that the plant has."""
    profile = find_profile(site, plant.link.profile) if site.signals else None
    return {name: site.signals[name] for name in profile or () if name in site.signals}


def own_kinds(site: Site, plant: Plant) -> dict[str, PointKind]:
    return {name: signal.point_kind for name, signal in own_signals(site, plant).items()}


def unit_of(site: Site, signal: str) -> str:
    """As the centres see it."""
    known = SIGNALS.get(signal) or site.signals.get(signal)
    return known.unit if known else ""


def plant_signals(site: Site, plant: Plant) -> Profile:
    """The plant's profile with each unit folded into its scale, as adapters take it."""
    signals = {}
    for name, signal in plant_profile(site, plant).items():
        changes: dict[str, object] = {}
        if signal.unit:
            scale = signal.scale * _factor(plant, signal.unit, unit_of(site, name))
            changes = {"scale": scale, "unit": None}
        if name == Signal.P_LIMIT and signal.rounding is None:
            changes["rounding"] = "down"
        signals[name] = signal.model_copy(update=changes) if changes else signal
    return signals


def misfit(site: Site, owner: Addressed, signal: Signal, value: float) -> Reason | None:
    """Why a plant's own register or point for this signal cannot hold this value."""
    place = plant_signals(site, owner).get(signal) if isinstance(owner, Plant) else None
    if isinstance(place, Register):
        return modbus_values.misfit(place, value)
    return None if place is None else iec104_values.misfit(place, value)


def _factor(plant: Plant, given: str, wanted: str) -> float:
    factor = units.factor(given, wanted, plant.max_power_mw, plant.nominal_kv or 0)
    assert factor, "a loaded site has only units that fit"
    return factor
