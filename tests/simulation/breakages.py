"""Each invariant broken in the real core, to show that the simulation notices."""

from contextlib import contextmanager
from unittest.mock import patch

from ccgd.adapters.vocabulary import GOOD
from ccgd.gateway.core import (
    demands,
    dispatch,
    doubts,
    echoes,
    identity,
    measurements,
    orders,
    output,
    rate_limit,
)

_evidence, _set_ranges, _write_owed = (
    echoes.evidence,
    measurements.set_ranges,
    dispatch._write_owed,
)


def _goes_by_names(old, new):
    names = {each.name for each in (*new.plants, *new.programming_units)}
    return {e.name: e.name for e in (*old.plants, *old.programming_units) if e.name in names}


def _believes_confirmations(plant, *arguments):
    return GOOD if plant.answers else _evidence(plant, *arguments)


def _believes_everything(plant):
    _set_ranges(plant)
    plant.ranges = dict.fromkeys(plant.ranges, (-1000000000.0, 1000000000.0, 0.0))


def _records_as_it_queues(plant, owed):
    due_s = _write_owed(plant, owed)
    for signal in plant.outputs:
        dispatch.sent(plant, signal)
    return due_s


def _raises_a_plant_found_lower(plant, *arguments, limit=demands._limit):
    plant.is_owed_limit = True
    return limit(plant, *arguments)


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
}


@contextmanager
def broken(invariant):
    _, owner, name, replacement = BREAKAGES[invariant]
    with patch.object(owner, name, replacement):
        yield
