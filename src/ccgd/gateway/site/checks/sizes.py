"""A plant's size that must have been written in another unit."""

from collections.abc import Iterator

from ccgd.gateway.site.mistakes import Mistake
from ccgd.gateway.site.model import Site
from ccgd.tables.units import LARGEST_PLANT_MW

_USUAL_MW = (0.1, 1200)
"""From the smallest that a control centre follows to a nuclear unit."""
_USUAL_KV = (0.2, 420)


def impossible_sizes(site: Site) -> Iterator[Mistake]:
    for position, plant in enumerate(site.plants):
        if (mw := plant.max_power_mw) > LARGEST_PLANT_MW:
            cause = f"{mw:,.10g} MW is more than any plant; if that is in kW, write {mw / 1000:g}"
            yield Mistake(("plants", position, "max_power_mw"), cause)
        if (kv := plant.nominal_kv or 0) > 2 * _USUAL_KV[1]:
            cause = f"{kv:,.10g} kV is more than any grid; if that is in V, write {kv / 1000:g}"
            yield Mistake(("plants", position, "nominal_kv"), cause)


def unusual_sizes(site: Site) -> Iterator[Mistake]:
    for position, plant in enumerate(site.plants):
        mw, kv = plant.max_power_mw, plant.nominal_kv
        if mw < _USUAL_MW[0] or _USUAL_MW[1] < mw <= LARGEST_PLANT_MW:
            cause = f"{mw:g} MW is an unusual size; check which of MW and kW it is in"
            yield Mistake(("plants", position, "max_power_mw"), cause)
        if kv and (kv < _USUAL_KV[0] or _USUAL_KV[1] < kv <= 2 * _USUAL_KV[1]):
            cause = f"{kv:g} kV is an unusual voltage; check which of kV and V it is in"
            yield Mistake(("plants", position, "nominal_kv"), cause)
