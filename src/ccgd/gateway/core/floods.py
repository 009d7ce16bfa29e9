"""Many alarms of one code are shown as one, with what their plants have in common."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ccgd.gateway.core.alarm_list import Alarm, is_of_centre
from ccgd.gateway.core.codes import priority_of
from ccgd.gateway.site.model import Plant

FLOOD = 5
"""So many alarms of one code are a flood."""


@dataclass(slots=True)
class Flood:
    code: str
    priority: int
    since_us: int
    shared: dict[str, str]
    """The host, zone or owner that all its plants have, and so where to look for the cause."""
    alarms: list[str] = field(default_factory=list)
    unacknowledged: int = 0


class Floods:
    """Takes the alarms a few at a time."""

    def __init__(self, plants: Mapping[str, Plant]) -> None:
        self._plants = plants
        self._by_code: dict[str, Flood] = {}

    def add(self, alarms: Iterable[tuple[str, Alarm]]) -> None:
        for name, alarm in alarms:
            code, traits = alarm.code, self._traits(alarm)
            if (flood := self._by_code.get(code)) is None:
                flood = self._by_code[code] = Flood(
                    code, priority_of(code), alarm.raised_us, traits
                )
            flood.alarms.append(name)
            flood.unacknowledged += alarm.acknowledged_by is None
            flood.since_us = min(flood.since_us, alarm.raised_us)
            flood.shared = {key: it for key, it in flood.shared.items() if traits.get(key) == it}

    def found(self) -> list[Flood]:
        """The most urgent first, and then the oldest."""
        floods = (each for each in self._by_code.values() if len(each.alarms) >= FLOOD)
        return sorted(floods, key=lambda flood: (flood.priority, flood.since_us))

    def _traits(self, alarm: Alarm) -> dict[str, str]:
        plant = self._plants.get(alarm.subject or "")
        if plant is None or is_of_centre(alarm.code):
            return {}
        traits = {"host": plant.link.host, "zone": plant.zone, "owner": plant.owner}
        return {key: it for key, it in traits.items() if it}
