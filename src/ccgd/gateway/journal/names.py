"""Which plant, group, unit or PPS a name stood for at each point of the journal."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ccgd.gateway.events import SiteLoaded
from ccgd.gateway.journal.events import Event
from ccgd.tables.times import MADRID, from_us

LAST = 2**62
"""After every event's number and time."""
GROUPINGS = ("programming_units", "pps", "groups")
_PLACE = ("host", "port", "unit_id", "common_address")


class Spell(NamedTuple):
    """A stretch of the journal in which something had one name."""

    name: str
    after_seq: int
    start_us: int
    before_seq: int
    end_us: int


class _Renaming(NamedTuple):
    seq: int
    time_us: int
    targets: dict[str, str]


class Names:
    """One that left, and whose name then went to another, is called by that name and day."""

    def __init__(self) -> None:
        self._renamings: list[_Renaming] = []
        self._marks: dict[str, set[object]] = {}
        self._present: set[str] = set()

    @property
    def has_changes(self) -> bool:
        return bool(self._renamings)

    def add(self, load: Event[SiteLoaded]) -> None:
        """In the journal's order."""
        targets, settings = dict(load.body.renamed), load.body.site
        marks = dict(_marks(settings)) if isinstance(settings, dict) else {}
        moved_in = set(targets.values())
        arrived = {*marks} - self._present.difference(load.body.removed)
        for name in (arrived | moved_in) & self._marks.keys() - targets.keys():
            if name in moved_in or self._marks[name].isdisjoint(marks[name]):
                day = from_us(load.time_us).astimezone(MADRID).date()
                targets[name] = f"{name} ({day})"
        self._marks = {targets.get(name, name): each for name, each in self._marks.items()} | marks
        self._present = {*marks} or self._present
        if targets:
            self._renamings.append(_Renaming(load.seq, load.time_us, targets))

    def latest(self, name: str, at_seq: int) -> str:
        for renaming in self._renamings:
            if renaming.seq > at_seq:
                name = renaming.targets.get(name, name)
        return name

    def spells(self, name: str, at_seq: int) -> list[Spell]:
        """Oldest first. A name that passed to another installation brings nothing of its past."""
        since, first = (0, 0), name
        for seq, time_us, targets in reversed([r for r in self._renamings if r.seq <= at_seq]):
            sources = {to: source for source, to in targets.items()}
            if first not in sources and first in targets:
                since = seq, time_us
                break
            first = sources.get(first, first)
        spells, name = [], first
        for seq, time_us, targets in [r for r in self._renamings if r.seq > since[0]]:
            if name in targets or name in targets.values():
                spells.append(Spell(name, *since, seq, time_us))
                if name not in targets:
                    return spells
                name, since = targets[name], (seq, time_us)
        return [*spells, Spell(name, *since, LAST, LAST)]


def _marks(settings: Mapping[str, Any]) -> Iterator[tuple[str, set[object]]]:
    """By which one that returns is known again: its CUPS or device; or one of its members."""
    for plant in settings.get("plants") or ():
        link = plant.get("modbus") or plant.get("iec104") or {}
        device = (link.get("serial") or {}).get("device"), *map(link.get, _PLACE)
        yield plant["name"], {device, plant.get("cups")} - {None}
    for group in (each for key in GROUPINGS for each in settings.get(key) or ()):
        yield group["name"], {*group["plants"]}
