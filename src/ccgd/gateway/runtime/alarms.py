"""The alarms as plain data. Only `alarms` holds those that stand."""

from typing import Any

from ccgd.gateway.core.alarm_list import Alarm, Shelf, occurrence
from ccgd.gateway.core.codes import is_shelvable, priority_of
from ccgd.gateway.core.floods import floods
from ccgd.gateway.core.machine import OrderCore
from ccgd.gateway.events import Kind
from ccgd.gateway.runtime.rush import Rush

CHANGED_BY = (Kind.SITE_LOADED, *(kind for kind in Kind if kind.startswith("alarm_")))
_ALARMS_A_TURN = 200


async def listed(core: OrderCore, rush: Rush) -> dict[str, Any]:
    """A few at a time, so that orders pass in between."""
    shelves = dict(core.standing.shelves)
    alarms, returned = list(core.standing.alarms.items()), list(core.standing.returned.items())
    in_view, shown = [*alarms, *returned], []
    for first in range(0, len(in_view), _ALARMS_A_TURN):
        if first:
            await rush.give_way()
        some = in_view[first : first + _ALARMS_A_TURN]
        shown += [_alarm(name, alarm, shelves.get(name)) for name, alarm in some]
    for entry, (_, alarm) in zip(shown[len(alarms) :], returned, strict=True):
        entry["returned_us"] = alarm.returned_us
    unshelved = (each for each in in_view if each[0] not in shelves)
    return {
        "alarms": shown[: len(alarms)],
        "returned_alarms": shown[len(alarms) :],
        "shelves": [_shelf(name, shelf) for name, shelf in shelves.items()],
        "floods": [each._asdict() for each in floods(unshelved, core.context.site.plants_by_name)],
    }


def _alarm(name: str, alarm: Alarm, shelf: Shelf | None) -> dict[str, Any]:
    return {
        "alarm": name,
        "code": alarm.code,
        "subject": alarm.subject,
        "message": alarm.message,
        "cause": alarm.cause,
        "raised_us": alarm.raised_us,
        "acknowledged_by": alarm.acknowledged_by,
        "priority": priority_of(alarm.code),
        "occurrence": alarm.occurrence or occurrence(name, alarm.raised_us),
        "unanswered_us": None if alarm.acknowledged_by else alarm.unanswered_us or alarm.raised_us,
        "shelvable": is_shelvable(alarm.code),
        "shelved_by": shelf and shelf.by,
        "shelved_until_us": shelf and shelf.until_us,
    }


def _shelf(name: str, shelf: Shelf) -> dict[str, Any]:
    return {
        "alarm": name,
        "code": shelf.code,
        "subject": shelf.subject,
        "by": shelf.by,
        "until_us": shelf.until_us,
        "reason": shelf.reason,
    }
