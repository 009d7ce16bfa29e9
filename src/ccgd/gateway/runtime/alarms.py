"""The alarms as plain data. Only `alarms` holds those that stand."""

from itertools import islice
from typing import Any

import orjson

from ccgd.adapters.background import Background
from ccgd.gateway.core.alarm_list import Alarm, Shelf, occurrence
from ccgd.gateway.core.codes import is_shelvable, priority_of
from ccgd.gateway.core.floods import Floods
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.events import Kind
from ccgd.gateway.site.model import Site
from ccgd.to_json import to_json

CHANGED_BY = (Kind.SITE_LOADED, *(kind for kind in Kind if kind.startswith("alarm_")))
_ALARMS_A_TURN = 100


async def listed(standing: Standing, site: Site, background: Background) -> dict[str, Any]:
    """A few at a time, so that orders pass in between."""
    shelves, plants = dict(standing.shelves), site.plants_by_name
    tables = {"alarms": dict(standing.alarms), "returned_alarms": dict(standing.returned)}
    shown: dict[str, Any] = {"shelves": [_shelf(name, shelf) for name, shelf in shelves.items()]}
    floods = Floods(plants)
    for key, table in tables.items():
        alarms, pieces = iter(table.items()), list[bytes]()
        while some := list(islice(alarms, _ALARMS_A_TURN)):
            if pieces:
                await background.turn()
            entries = [_alarm(name, alarm, shelves.get(name)) for name, alarm in some]
            if key == "returned_alarms":
                for entry, (_, alarm) in zip(entries, some, strict=True):
                    entry["returned_us"] = alarm.returned_us
            pieces.append(to_json(entries)[1:-1])
            floods.add(each for each in some if each[0] not in shelves)
        shown[key] = orjson.Fragment(b"[" + b",".join(pieces) + b"]")
    return shown | {"floods": floods.found()}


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
