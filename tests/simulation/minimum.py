"""Minimum limits: which seeds have them, and that none raises a plant unasked or holds it up."""

from dataclasses import replace

from ccgd.signals import ACTIVATIONS
from tests.simulation.devices import LIMIT, MINIMUM, PROFILES, TEST
from tests.simulation.watch import ROUNDING_MW, require
from tests.simulation.writes import arriving


def mapped(seed, layout):
    """In one seed of four, every plant that could take a minimum does."""
    if seed % 4 != 3:
        return layout
    plants = (
        replace(entry, profile=name) if (name := f"{entry.profile}-min") in PROFILES else entry
        for entry in layout.plants
    )
    return replace(layout, plants=tuple(plants))


def _allowed_mw(oracle, number):
    """By the activations and limits that can be counted on."""
    is_tested = oracle.truth.value(number, TEST) or arriving(oracle, number, TEST)
    return min(
        (
            given.value if signal is LIMIT else 0.0
            for signal, given in oracle.truth.every(number)
            if not given.old and given.id not in oracle.world.undurable
            if signal is LIMIT or (signal in ACTIVATIONS and given.value and not is_tested)
        ),
        default=float("inf"),
    )


def check_minimum(oracle, entry, view, value):
    number = entry.device
    require(value <= _allowed_mw(oracle, number) + 1e-6, 2, f"a minimum of {value} MW holds it up")
    if value > view.seen.get(MINIMUM, 0.0) and not arriving(oracle, number, MINIMUM):
        given = oracle.truth.of(number).get(MINIMUM)
        is_known = given and (not given.old or (number, MINIMUM) in oracle.verified)
        require(is_known and value <= given.value, 2, f"its minimum rose to {value} MW unasked")


def check_minimum_at_rest(world, entry, is_free=False):
    """It is under every reduction; and once the plant is free, as high as its limit lets it be."""
    held = world.devices[entry.device].held
    has, ordered = held.get(MINIMUM, 0.0), world.oracle.truth.value(entry.device, MINIMUM)
    allowed = _allowed_mw(world.oracle, entry.device)
    # A minimum that cannot be read and is on no record is known to nobody.
    if ordered is not None or not (allowed and entry.profile.startswith("blind")):
        require(has <= allowed + ROUNDING_MW, 2, f"{entry.name}'s minimum stays at {has} MW")
    if is_free and ordered is not None and "srap" in entry.services:
        due = min(ordered, allowed, held[LIMIT])
        require(abs(has - due) <= ROUNDING_MW, 1, f"{entry.name}'s minimum is {has}, not {due} MW")
