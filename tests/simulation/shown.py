"""The checks on what the centres are shown."""

from ccgd.signals import SRAP_ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, PREDISPOSITION
from tests.simulation.truth import carrier
from tests.simulation.watch import ECHO, OFFSETS, ROUNDING_MW, require


def check_shown(oracle, entry):
    view = oracle.views[entry.device]
    for signal in (Signal.P, Signal.U):
        shown = oracle.points.get(entry.base + OFFSETS[signal])
        if shown and shown.good:
            require(view.up, 6, "{} is good with the link down", signal)
            require(not is_senseless(entry, signal, shown.value), 7, "{} is good", shown.value)
    for signal in (PREDISPOSITION, *SRAP_ACTIVATIONS, LIMIT):
        shown = oracle.points.get(entry.base + OFFSETS[signal] + ECHO)
        if shown and shown.good:
            require(view.up, 6, "the echo of {} is good with the link down", signal)
            if not shown.quality:
                others = oracle.truth.through_group(entry.device)
                check_echo(oracle, entry, view, signal, shown.value, others)


def check_echo(oracle, entry, view, signal, value, others):
    """Of its own order or of its group's. `others` are the orders of the other of the two."""
    used = carrier(entry, signal)
    read, link = view.read.get(used), oracle.world.devices[entry.device].link
    if read is None or (link and used in link.writes):
        return
    if used is not LIMIT:
        fits = read == value or (read and signal in others and others[signal].value)
    elif signal is LIMIT:
        fits = min(read, entry.rating_mw) <= value + ROUNDING_MW
    else:
        fits = not value or read <= entry.top_mw + ROUNDING_MW
    if not fits:
        is_moving = any(
            carrier(entry, s) is used and (not g.confirmed or g.id in oracle.world.undurable)
            for s, g in oracle.truth.every(entry.device)
        )
        require(
            is_moving, 6, "the echo of {} is a good {}, and the plant reads {}", signal, value, read
        )


def is_senseless(entry, signal, value):
    if signal is Signal.P:
        return abs(value) > 2 * entry.rating_mw
    is_controlled = "voltage" in entry.services
    return value > 1.5 * entry.nominal_kv or (is_controlled and value < 0.5 * entry.nominal_kv)
