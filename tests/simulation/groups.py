"""The checks on groups as wholes: their sums and echoes. Each member has its own checks too."""

from ccgd.signals import SRAP_ACTIVATIONS, Signal
from tests.simulation.devices import LIMIT, PREDISPOSITION
from tests.simulation.shown import check_echo, is_senseless
from tests.simulation.sites import unit_base
from tests.simulation.watch import ECHO, OFFSETS, require


def check_sums(oracle, entry):
    layout = oracle.truth.layout
    if entry.group is not None:
        _check_sum(oracle, layout.group_bases[entry.group], layout.grouped(entry.group))
    if entry.unit is not None:
        _check_sum(oracle, unit_base(entry.unit), layout.members(entry.unit))


def _check_sum(oracle, base, members):
    shown, parts = oracle.points.get(base), [oracle.points.get(entry.base) for entry in members]
    is_good = bool(shown and shown.good)
    for entry in members if is_good else ():
        view = oracle.views[entry.device]
        require(view.up, 6, "a sum is good with a member's link down")
        p_mw = view.measured.get(Signal.P, 0)
        require(not is_senseless(entry, Signal.P, p_mw), 7, "a sum with {} in it is good", p_mw)
    if all(part and part.good for part in parts):
        total = sum(part.value for part in parts)
        require(is_good and abs(shown.value - total) < 1e-3, 6, "{} is no sum of {}", shown, total)


def check_group_echoes(oracle, group):
    layout = oracle.truth.layout
    members = layout.grouped(group)
    for signal in (PREDISPOSITION, *SRAP_ACTIVATIONS, LIMIT):
        shown = oracle.group_echo(group, signal)
        if not (shown and shown.good):
            continue
        is_on_its_way = any((r.group, r.signal) == (group, signal) for r in oracle.open)
        for entry in members:
            view = oracle.views[entry.device]
            require(view.up, 6, "a group's echo of {} is good with a link down", signal)
            if not (shown.quality or is_on_its_way):
                value = layout.share(entry, shown.value) if signal is LIMIT else shown.value
                check_echo(oracle, entry, view, signal, value, oracle.truth.of(entry.device))


def note_reached(oracle, entry, progress):
    if progress.via and entry.group is not None:
        reached = oracle.reached[progress.order]
        reached.add(entry.device)
        if reached >= {each.device for each in oracle.truth.layout.grouped(entry.group)}:
            oracle.completed[progress.signal, progress.value] = oracle.world.now.s


def check_echo_is_earned(oracle, address, reading):
    """While an order is on its way, its value is new to the echo only once all have had it."""
    layout, before = oracle.truth.layout, oracle.points.get(address)
    if not reading.good or not reading.value or before is None or before.value == reading.value:
        return
    for request in oracle.open:
        if request.group is None or request.resited or request.value != reading.value:
            continue
        if address == layout.group_bases[request.group] + OFFSETS[request.signal] + ECHO:
            completed_s = oracle.completed.get((request.signal, request.value), -1.0)
            is_whole = completed_s >= min(oracle.world.now.s, oracle.world.reviewed_s)
            require(is_whole, 6, "a group's order is echoed before all have it")
