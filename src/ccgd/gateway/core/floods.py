"""Many alarms of one code are shown as one, with what their plants have in common."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ccgd.gateway.core.alarm_list import Alarm, is_of_centre
from ccgd.gateway.core.codes import priority_of
from ccgd.gateway.site.model import Plant

FLOOD = 5
"""So many alarms of one code are a flood."""


class Flood(NamedTuple):
    code: str
    priority: int
    alarms: list[str]
    unacknowledged: int
    since_us: int
    shared: dict[str, str]
    """The host, zone or owner that all its plants have, and so where to look for the cause."""


def floods(alarms: Iterable[tuple[str, Alarm]], plants: Mapping[str, Plant]) -> list[Flood]:
    """The most urgent first, and then the oldest."""
    by_code: defaultdict[str, dict[str, Alarm]] = defaultdict(dict)
    for name, alarm in alarms:
        by_code[alarm.code][name] = alarm
    found = [
        Flood(
            code,
            priority_of(code),
            list(group),
            sum(alarm.acknowledged_by is None for alarm in group.values()),
            min(alarm.raised_us for alarm in group.values()),
            {} if is_of_centre(code) else _shared(group.values(), plants),
        )
        for code, group in by_code.items()
        if len(group) >= FLOOD
    ]
    return sorted(found, key=lambda flood: (flood.priority, flood.since_us))


def _shared(alarms: Iterable[Alarm], plants: Mapping[str, Plant]) -> dict[str, str]:
    shared: dict[str, str] | None = None
    for alarm in alarms:
        if (plant := plants.get(alarm.subject or "")) is None or shared == {}:
            return {}
        own = {"host": plant.link.host, "zone": plant.zone, "owner": plant.owner}
        shared = {k: v for k, v in own.items() if v and (shared is None or shared.get(k) == v)}
    return shared or {}
