"""Lays the entries of a list over a site's values, and remembers the cell behind each."""

from collections.abc import Iterator
from copy import deepcopy
from itertools import count
from typing import Any

from ccgd.adapters.modbus.settings import Register
from ccgd.gateway.site.extending import EXTENDS, only_adds
from ccgd.gateway.site.lists.columns import LINK, PROTOCOLS, SECTIONS, Subject, subject_keys
from ccgd.gateway.site.lists.entries import Entries, Entry
from ccgd.gateway.site.lists.findings import Spot
from ccgd.gateway.site.mistakes import Place
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import site_points
from ccgd.gateway.site.profiles import find_profile

FIRST_BASE_ADDRESS = 1000
BLOCK = 100
"""Addresses set aside for each entry: every offset is below this."""


class Merge:
    """An empty cell changes nothing, and nothing is ever removed."""

    def __init__(self, site: Site, values: dict[str, Any], entries: Entries) -> None:
        self.values = deepcopy(values)
        self.added: list[Place] = []
        self.overlaid: list[Place] = []
        """Keys set in entries that the site already had, perhaps to the same value."""
        self.unreadable: set[Place] = set()
        self._site = site
        self._entries = entries
        self._spots: dict[Place, Spot] = {}
        self._subjects: dict[Place, Subject] = {}
        self._lay_own_signals()
        self._lay_profiles()
        for subject, section in SECTIONS.items():
            self._lay_owners(subject, section)
        self._assign_base_addresses()

    def spot(self, place: Place) -> Spot | None:
        """The cell that a place came from, or where a missing value should have been."""
        for depth in range(len(place), 0, -1):
            at = place[:depth]
            if at in self._subjects and depth < len(place):
                row = self._spots[at]
                return Spot(row.sheet, row.row, _column(self._subjects[at], place[depth:]))
            if at in self._spots:
                return self._spots[at]
        return None

    def _lay_own_signals(self) -> None:
        for name, entry in self._entries.own_signals.items():
            signals, at = self.values.setdefault("signals", {}), ("signals", name)
            if not (is_known := name in signals):
                self.added.append(at)
            self._lay(at, "own_signal", entry, signals.setdefault(name, {}), is_known)

    def _lay_profiles(self) -> None:
        for name, signals in self._entries.profiles.items():
            profiles = self.values.setdefault("profiles", {})
            if is_new := name not in profiles:
                self.added.append(("profiles", name))
            profile = profiles.setdefault(name, {EXTENDS: name} if only_adds(name, signals) else {})
            for signal, entry in signals.items():
                at = ("profiles", name, signal)
                is_known = signal in profile
                if not (is_new or is_known):
                    self.overlaid.append(at)
                self._lay(at, "signal", entry, profile.setdefault(signal, {}), is_known)

    def _lay_owners(self, subject: Subject, section: str) -> None:
        positions = {owner.name: n for n, owner in enumerate(getattr(self._site, section))}
        for name, entry in self._entries.owners[subject].items():
            owners = self.values.setdefault(section, [])
            if not (is_known := name in positions):
                positions[name] = len(owners)
                owners.append({"name": name})
                self.added.append((section, positions[name]))
            at = (section, positions[name])
            self._lay(at, subject, entry, owners[positions[name]], is_known)
            self._spots[(*at, "name")] = entry.spot

    def _lay(
        self, at: Place, subject: Subject, entry: Entry, target: dict[str, Any], is_known: bool
    ) -> None:
        self._spots[at], self._subjects[at] = entry.spot, subject
        protocol = self._protocol(entry, target) if subject == "plant" else ""
        if protocol:
            target.setdefault(protocol, {})
        for key, spot in entry.spots.items():
            path = tuple(protocol if step == LINK else step for step in key)
            self._spots[(*at, *path)] = spot
            if key not in entry.values or key == ("protocol",):
                continue
            if entry.values[key] is None:
                self.unreadable.add((*at, *path))
                continue
            holder = target
            for step in path[:-1]:
                holder = holder.setdefault(step, {})
            holder[path[-1]] = _joined(holder.get(path[-1]), entry, key)
            if is_known:
                self.overlaid.append((*at, *path))

    def _protocol(self, entry: Entry, plant: dict[str, Any]) -> str:
        """As the list says, or as the plant has it, or as its profile implies."""
        for protocol in (entry.values.get(("protocol",)), *(key for key in plant if plant[key])):
            if protocol in PROTOCOLS:
                return str(protocol)
        name = entry.values.get((LINK, "profile"), "")
        if signals := self._entries.profiles.get(name):
            is_modbus = any(("table",) in signal.values for signal in signals.values())
        elif profile := find_profile(self._site, name):
            is_modbus = any(isinstance(signal, Register) for signal in profile.values())
        else:
            is_modbus = (LINK, "common_address") not in entry.values
        return "modbus" if is_modbus else "iec104"

    def _assign_base_addresses(self) -> None:
        added = [self.values[str(key)][n] for key, n in self.added if isinstance(n, int)]
        taken = {point.address // BLOCK for point in site_points(self._site)}
        for section in SECTIONS.values():
            for owner in self.values.get(section, ()):
                taken.update(address // BLOCK for address in _claimed(owner))
        free = (n * BLOCK for n in count(FIRST_BASE_ADDRESS // BLOCK) if n not in taken)
        for owner in added:
            if "base_address" not in owner:
                owner["base_address"] = next(free)
            # Its own keys before its link and its other groups, as a person would write it.
            for key in [key for key, value in owner.items() if isinstance(value, dict)]:
                owner[key] = owner.pop(key)


def _joined(old: Any, entry: Entry, key: tuple[str, ...]) -> Any:
    """A plant's row that names a unit adds the plant to it; a Plants cell is the whole list."""
    value = entry.values[key]
    if key == ("plants",) and old and entry.spots[key].column != "plants":
        return [*old, *(name for name in value if name not in old)]
    return value


def _claimed(owner: dict[str, Any]) -> Iterator[int]:
    base, overrides = owner.get("base_address"), owner.get("addresses")
    if isinstance(base, int):
        yield from (base, base + BLOCK - 1)
    if isinstance(overrides, dict):
        yield from (address for address in overrides.values() if isinstance(address, int))


def _column(subject: Subject, rest: Place) -> str | None:
    path = tuple(LINK if step in PROTOCOLS else step for step in rest)
    if path == (LINK,):
        return "host"
    for name, key in subject_keys(subject).items():
        if key.path == path[: len(key.path)] or key.path[:-1] == path:
            return name
    return None
