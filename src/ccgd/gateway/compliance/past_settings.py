"""The settings that describe a time: a rating, a provision, a unit's plants and its auction.

Those are taken as the gateway had them then. The rest are today's, so that one which is given late
still counts. So is any that the gateway has yet to load, which can only be a correction.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from math import fsum
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from ccgd.gateway.compliance.notes import Note
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.events import Kind, SiteLoaded
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.site.dates import Change
from ccgd.gateway.site.model import Group, Plant, Pps, ProgrammingUnit
from ccgd.gateway.site.srad import SradSettings
from ccgd.gateway.site.voltage import VoltageSettings

Entry = TypeVar("Entry", bound=Plant | Group | Pps | ProgrammingUnit)

_LISTS: dict[type, str] = {
    Plant: "plants",
    Group: "groups",
    Pps: "pps",
    ProgrammingUnit: "programming_units",
}
_DATED: dict[type, tuple[str, ...]] = {
    Plant: ("max_power_mw", "services", "owner", "voltage.provision", "voltage.installed_mw"),
    Group: ("plants", "services"),
    Pps: ("plants", "voltage.provision", "voltage.installed_mw"),
    ProgrammingUnit: ("plants", "srad"),
}
_CHANGES = {"voltage.provision": "voltage.changes", "srad": "srad.changes"}


class Version(NamedTuple, Generic[Entry]):
    start_us: int
    end_us: int
    entry: Entry


class PastSettings:
    """Of each plant, unit and PPS, under the name that it has now. With no journal, today's."""

    def __init__(
        self,
        data: Path | None = None,
        latest_name: Callable[[str, int], str] = lambda name, seq: name,
    ) -> None:
        self._loaded: dict[tuple[str, str], list[tuple[int, dict[str, Any]]]] = defaultdict(list)
        loads = read_events(data, kinds=[Kind.SITE_LOADED]) if data else ()
        for load in only(loads, SiteLoaded):
            site = _with_groups_as_plants(load.body.site or {})
            for key in _LISTS.values():
                for values in site.get(key, ()):
                    values["name"] = latest_name(values["name"], load.seq)
                    if "plants" in values:
                        values["plants"] = [latest_name(n, load.seq) for n in values["plants"]]
                    loaded = self._loaded[key, values["name"]]
                    if not loaded or loaded[-1][1] != values:
                        loaded.append((load.time_us, values))

    def _valid(self, kind: type[Entry], name: str) -> Iterator[tuple[int, Entry]]:
        for time_us, values in self._loaded.get((_LISTS[kind], name), ()):
            with suppress(ValidationError):
                entry: Any = kind.model_validate(values)
                yield time_us, entry

    def first_loaded_us(self, entry: Plant | Pps) -> int:
        loaded = self._loaded.get((_LISTS[type(entry)], entry.name))
        return loaded[0][0] if loaded else 0

    def last_plant(self, name: str) -> Plant | None:
        """For one that has left the site."""
        return next((plant for _, plant in reversed(list(self._valid(Plant, name)))), None)

    def versions(self, today: Entry, span: tuple[int, int] = (0, NEVER_US)) -> list[Version[Entry]]:
        """Oldest first, and never none. The first also stands for the time before the journal."""
        versions = (part for each in self._as_loaded(today) for part in _by_date(each))
        return [each for each in versions if each.start_us < span[1] and each.end_us > span[0]]

    def _as_loaded(self, today: Entry) -> list[Version[Entry]]:
        loaded = list(self._valid(type(today), today.name))
        changes: list[tuple[int, Entry]] = []
        for time_us, then in loaded:
            entry = today
            for key in _DATED[type(today)]:
                was, last = _value(then, key), _value(loaded[-1][1], key)
                if isinstance(was, SradSettings):
                    was, last = (each.model_copy(update={"changes": ()}) for each in (was, last))
                if was is not None and (was != last or _is_another_auction(was, today)):
                    entry = _with(entry, key, was)
                    if listed := _CHANGES.get(key):
                        both = _with_earlier(_value(today, listed), _value(then, listed))
                        entry = _with(entry, listed, both)
            if not changes or changes[-1][1] != entry:
                changes.append((time_us if changes else 0, entry))
        edges = pairwise([*(changes or [(0, today)]), (NEVER_US, today)])
        return [Version(start_us, end_us, entry) for (start_us, entry), (end_us, _) in edges]

    def notes(self, today: Plant | Pps | ProgrammingUnit, span: tuple[int, int]) -> list[Note]:
        """One for each setting of the period that is not today's."""
        keys = ["srad.assigned_mw" if key == "srad" else key for key in _DATED[type(today)]]
        until_us = {
            (key, was): version.end_us
            for version in self._as_loaded(today)
            if version.start_us < span[1] and version.end_us > span[0]
            for key in keys
            if key not in ("services", "owner")
            and (was := _value(version.entry, key)) != _value(today, key)
        }
        return self._backdated(today, span) + [
            Note(
                "earlier_setting",
                {"name": today.name, "setting": key, "was": _shown(was), "time_us": time_us},
            )
            for (key, was), time_us in until_us.items()
            if time_us < NEVER_US
        ]

    def _backdated(self, today: Plant | Pps | ProgrammingUnit, span: tuple[int, int]) -> list[Note]:
        """A dated change counts from its date, and may excuse what the gateway saw as a breach."""
        key = "srad.changes" if isinstance(today, ProgrammingUnit) else "voltage.changes"
        loaded = list(self._valid(type(today), today.name)) if _value(today, key) else []
        notes = []
        for change in _value(today, key) if loaded else ():
            known_us = next((t for t, then in loaded if change in _value(then, key)), NEVER_US)
            if max(change.start_us, span[0], loaded[0][0]) < min(known_us, span[1]):
                notes.append(Note("backdated", {"name": today.name, "time_us": change.start_us}))
        return notes


def _with_earlier(today: Sequence[Change], then: Sequence[Change]) -> tuple[Change, ...]:
    """Today's dated changes rule. Before them go those that have since been tidied away."""
    first_us = today[0].start_us if today else NEVER_US
    return (*(each for each in then if each.start_us < first_us), *today)


def _by_date(version: Version[Entry]) -> Iterator[Version[Entry]]:
    """In parts, each with the terms that its dated changes give it."""
    start_us, end_us, entry = version
    key = "srad" if isinstance(entry, ProgrammingUnit) else "voltage"
    terms: SradSettings | VoltageSettings | None = getattr(entry, key, None)
    if terms is None or not terms.changes:
        yield version
        return
    dates_us = (each.start_us for each in terms.changes if start_us < each.start_us < end_us)
    for from_us, to_us in pairwise([start_us, *dates_us, end_us]):
        yield Version(from_us, to_us, _with(entry, key, terms.at(from_us)))


def _with_groups_as_plants(site: Any) -> Any:
    """As in `Site.installations`, so that a group too has the rating that it had at the time."""
    if not site.get("groups"):
        return site
    plants, rated = {plant["name"]: plant for plant in site["plants"]}, []
    for group in site["groups"]:
        members = [plants[name] for name in group["plants"]]
        link = {key: members[0].get(key) for key in ("modbus", "iec104")}
        own = {key: value for key, value in group.items() if key != "plants"}
        rated.append(own | link | {"max_power_mw": fsum(each["max_power_mw"] for each in members)})
    return site | {"plants": [*site["plants"], *rated]}


def in_force(versions: Sequence[Version[Entry]], time_us: int) -> Entry:
    index = bisect_right(versions, time_us, key=lambda version: version.start_us)
    return versions[max(0, index - 1)].entry


def _is_another_auction(was: Any, today: Plant | Group | Pps | ProgrammingUnit) -> bool:
    """The site file may already have the next, which corrects nothing of this one."""
    if not isinstance(today, ProgrammingUnit) or isinstance(was, tuple):
        return False
    return (was.end_us or NEVER_US) <= (today.srad.start_us or 0)


def _value(settings: BaseModel, key: str) -> Any:
    first, _, rest = key.partition(".")
    return _value(getattr(settings, first), rest) if rest else getattr(settings, first)


def _with(settings: Any, key: str, value: object) -> Any:
    first, _, rest = key.partition(".")
    inner = _with(getattr(settings, first), rest, value) if rest else value
    return settings.model_copy(update={first: inner})


def _shown(value: object) -> object:
    return ", ".join(value) if isinstance(value, tuple) else value
