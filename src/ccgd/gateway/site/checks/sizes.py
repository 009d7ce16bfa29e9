"""A plant's size that must have been written in another unit."""

from collections.abc import Iterator

from ccgd.gateway.site.mistakes import Mistake
from ccgd.gateway.site.model import Site
from ccgd.tables.units import LARGEST_PLANT_MW
from ccgd.words import Phrase

_USUAL_MW = (0.1, 1200)
"""From the smallest that a control centre follows to a nuclear unit."""
_USUAL_KV = (0.2, 420)


def impossible_sizes(site: Site) -> Iterator[Mistake]:
    for position, plant in enumerate(site.plants):
        if (mw := plant.max_power_mw) > LARGEST_PLANT_MW:
            cause = Phrase("site.impossible_mw", mw=mw, meant=f"{mw / 1000:g}")
            yield Mistake(("plants", position, "max_power_mw"), cause)
        if (kv := plant.nominal_kv or 0) > 2 * _USUAL_KV[1]:
            cause = Phrase("site.impossible_kv", kv=kv, meant=f"{kv / 1000:g}")
            yield Mistake(("plants", position, "nominal_kv"), cause)


def unusual_sizes(site: Site) -> Iterator[Mistake]:
    for position, plant in enumerate(site.plants):
        mw, kv = plant.max_power_mw, plant.nominal_kv
        if mw < _USUAL_MW[0] or _USUAL_MW[1] < mw <= LARGEST_PLANT_MW:
            cause = Phrase("site.unusual_mw", mw=mw)
            yield Mistake(("plants", position, "max_power_mw"), cause)
        if kv and (kv < _USUAL_KV[0] or _USUAL_KV[1] < kv <= 2 * _USUAL_KV[1]):
            cause = Phrase("site.unusual_kv", kv=kv)
            yield Mistake(("plants", position, "nominal_kv"), cause)
