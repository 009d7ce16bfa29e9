"""A plant's profile in the gateway's own units."""

from ccgd.gateway.site.model import Plant, Profile, Site
from ccgd.gateway.site.signals import SIGNALS

_TO_OWN_UNIT = {"W": 1e-6, "var": 1e-6, "kW": 1e-3, "kvar": 1e-3, "V": 1e-3}
_SHARE = {"%": 0.01, "pu": 1.0}


def plant_profile(site: Site, plant: Plant) -> Profile:
    """The profile that the plant names, as it was written."""
    return site.profiles[plant.link.profile]


def plant_signals(site: Site, plant: Plant) -> Profile:
    """The plant's profile with each unit folded into its scale, as adapters take it."""
    signals = {}
    for name, signal in plant_profile(site, plant).items():
        changes: dict[str, object] = {}
        if signal.unit:
            changes = {"scale": signal.scale * _factor(plant, name, signal.unit), "unit": None}
        if name == "p_limit" and signal.rounding is None:
            changes["rounding"] = "down"
        signals[name] = signal.model_copy(update=changes) if changes else signal
    return signals


def _factor(plant: Plant, name: str, unit: str) -> float:
    if unit not in _SHARE:
        return _TO_OWN_UNIT.get(unit, 1.0)
    is_voltage = name in SIGNALS and SIGNALS[name].unit == "kV"
    whole = plant.nominal_kv if is_voltage else plant.max_power_mw
    assert whole is not None
    return _SHARE[unit] * whole
