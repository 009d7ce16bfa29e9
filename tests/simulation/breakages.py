"""Each invariant broken in the real core, to show that the simulation notices."""

from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from ccgd.adapters.vocabulary import GOOD
from ccgd.gateway.core import (
    demands,
    dispatch,
    doubts,
    echoes,
    group_echoes,
    identity,
    lifecycle,
    measurements,
    minimum,
    orders,
    output,
    own_commands,
    own_readings,
    rate_limit,
    regrouping,
    sums,
    test_mode,
    writes,
)
from ccgd.signals import Signal

NOTICED = Path(__file__).with_name("noticed.json")
"""The seed that last noticed each. A stale one only costs time; `--break-each` rewrites them."""

_evidence, _set_ranges, _write_owed = (
    echoes.evidence,
    measurements.set_ranges,
    dispatch._write_owed,
)


def _goes_by_names(old, new):
    names = {each.name for each in new.owners}
    return {each.name: each.name for each in old.owners if each.name in names}


def _groups_go_by_names(old, new, same=identity.same_owners):
    names = {a: b for a, b in same(old, new).items() if a not in old.groups_by_name}
    return names | {name: name for name in old.groups_by_name if name in new.groups_by_name}


def _obeys_the_latest(plant):
    by_age = sorted(plant.standing.values(), key=lambda each: each.order.arrived.s)
    return {each.order.signal: each.value for each in by_age if plant.is_in_force(each)}


def _raises_shares(self, name, signal, value, had, share_out=regrouping.Regrouping.share_out):
    share_out(self, name, signal, value, {} if signal is Signal.P_LIMIT else had)


def _ends_no_test(intake, owner, before=test_mode.before_activation):
    for plant in owner.members:
        before(intake, plant)


def _echoes_at_once(echo, shown=group_echoes._Echo.shown):
    value, quality = shown.fget(echo)
    return echo._latest.value if echo._latest else value, quality


def _believes_confirmations(plant, *arguments):
    return GOOD if plant.answers else _evidence(plant, *arguments)


def _believes_everything(plant):
    _set_ranges(plant)
    plant.ranges = dict.fromkeys(plant.ranges, (-1000000000.0, 1000000000.0, 0.0))


def _records_as_it_queues(plant, owed):
    due_s = _write_owed(plant, owed)
    for signal in plant.outputs:
        writes.sent(plant, signal)
    return due_s


def _raises_a_plant_found_lower(plant, *arguments, limit=demands._limit):
    plant.is_owed_limit = True
    return limit(plant, *arguments)


def _repeats_a_failed_command(plant, failure, operated=own_commands.operated):
    if failure is None or plant.own.orders[0].delivered is not None:
        return operated(plant, failure)
    plant.own.orders[0].handed = False
    return own_commands._advance(plant)


BREAKAGES = {
    1: ("a deadline is never noticed", orders.Delivery, "deadline_s", property(lambda _: 1e9)),
    2: ("a plant found lower is raised", demands, "_limit", _raises_a_plant_found_lower),
    3: (
        "a plant found reduced is not presumed activated",
        doubts,
        "_presumed_limit",
        lambda *_: None,
    ),
    4: ("retries slow down within the deadline", output, "_PAUSE_IN_DEADLINE_S", 2.0),
    5: ("plants are told apart by name", identity, "same_owners", _goes_by_names),
    6: ("a confirmation outranks a reading", echoes, "evidence", _believes_confirmations),
    7: ("every measurement is believed", measurements, "set_ranges", _believes_everything),
    8: (
        "an order counts as sent once it is queued",
        dispatch,
        "_write_owed",
        _records_as_it_queues,
    ),
    9: ("no event is ever left out", rate_limit.RateLimit, "is_spent", lambda *_: False),
    "1, test": (
        "a member's test hides its group's order",
        test_mode,
        "before_activation",
        _ends_no_test,
    ),
    "2, latest": ("a member obeys the latest order", demands, "orders_in_force", _obeys_the_latest),
    "2, shares": ("a reload raises shares", regrouping.Regrouping, "share_out", _raises_shares),
    "5, groups": ("groups are told apart by name", identity, "same_owners", _groups_go_by_names),
    "1, own": ("a kill hides an own command", lifecycle, "close_last_run", lambda _: None),
    "2, own": ("an own command is repeated", own_commands, "operated", _repeats_a_failed_command),
    "4, own": ("an own command waits for nothing", own_commands, "_is_reducing", lambda _: False),
    "6, own": ("a state outlasts its link", own_readings, "lose", lambda _: None),
    "2, minimum": ("a minimum ignores activations", minimum, "_is_held_down", lambda _: False),
    "6, sums": ("a sum is always good", sums.Qualities, "together", property(lambda _: GOOD)),
    "6, echoes": ("a group echoes at once", group_echoes._Echo, "shown", property(_echoes_at_once)),
}


@contextmanager
def broken(invariant):
    _, owner, name, replacement = BREAKAGES[invariant]
    with patch.object(owner, name, replacement):
        yield
