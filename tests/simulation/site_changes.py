"""The checks on a site that the gateway has taken."""

from ccgd.signals import ACTIVATIONS
from tests.simulation.devices import TEST
from tests.simulation.truth import carrier
from tests.simulation.watch import require


def check_nothing_abandoned(truth, after):
    before = truth.layout
    for entry in before.plants if before else ():
        new = after.by_device.get(entry.device)
        for signal in (*ACTIVATIONS, TEST):
            if truth.value(entry.device, signal):
                stays = (
                    new
                    and (signal is TEST or _same_unit(before, entry, after, new))
                    and carrier(new, signal) is carrier(entry, signal)
                )
                require(stays, 5, f"the site abandoned {signal} at {entry.name}")
        for signal, given in truth.through_group(entry.device).items():
            if signal in ACTIVATIONS and given.value and not given.old:
                stays = new and new.group == entry.group and "srap" in after.services_of(new.group)
                stays = stays and carrier(new, signal) is carrier(entry, signal)
                require(stays, 5, f"the site abandoned its group's {signal} at {entry.name}")


def _same_unit(before, entry, after, new):
    """At the same addresses; or moved to others with its name and its plants."""
    if new.unit == entry.unit or None in (new.unit, entry.unit):
        return new.unit == entry.unit
    were, are = before.members(entry.unit), after.members(new.unit)
    has_its_plants = {each.device for each in were} == {each.device for each in are}
    return has_its_plants and before.units[entry.unit] == after.units[new.unit]
