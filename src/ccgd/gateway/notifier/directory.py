"""What the notifier needs of the site: whose each plant is, and whom to phone there."""

from collections.abc import Mapping
from typing import Any

from ccgd.gateway.journal.names import GROUPINGS
from ccgd.gateway.site.notify import NotifyTarget


class Directory:
    def __init__(self, site: Mapping[str, Any]) -> None:
        """`site` is the settings as JSON."""
        groups = [group for key in GROUPINGS for group in site.get(key, ())]
        entries = [*site.get("plants", ()), *groups]
        self.site_name: str = site["name"]
        self.telephones = {e["name"]: e["telephone"] for e in entries if e.get("telephone")}
        self._owners = {entry["name"]: entry.get("owner") for entry in entries}
        self._members = {group["name"]: set(group["plants"]) for group in groups}

    def subjects(self, target: NotifyTarget) -> set[str] | None:
        """Those whose alarms it gets, or None for all. A group and its plants go together."""
        if not (target.plants or target.owners):
            return None
        names = {
            *target.plants,
            *(n for n, owner in self._owners.items() if owner in target.owners),
        }
        names.update(*(plants for group, plants in self._members.items() if group in names))
        return names | {group for group, plants in self._members.items() if plants & names}
