"""What may be shown to those who own some of a site's plants, and not the rest.

Only what is listed here goes in their extracts, so a new kind of event or a new field stays out
until it is added. Free text is also searched for the other plants' names, addresses and codes.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.gateway.events import Kind, SiteLoaded
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal

Sites = Collection[Mapping[str, Any]]

HIDDEN = "[…]"

_FIXED = frozenset((
    *("order", "successor", "centre", "following", "lapsed", "peer", "address", "position"),
    *("signal", "wrote", "echo", "value", "written", "reading", "quality", "mode", "setpoint"),
    *("up", "late", "held", "claim", "withheld", "locked", "clean", "tag_invalid", "unset"),
    *("unrecorded", "lost", "restored", "code", "topic", "source", "version", "sha256", "gap"),
    *("own", "past"),
    *("node", "former", "of", "split", "was"),
    *("read", "presumed", "known", "found", "resolution", "gps_server", "unacknowledged"),
))  # fmt: skip
"""Numbers, closed sets of words, and what belongs to the centres. None can name a plant."""
_QUANTITIES = ("_us", "_ms", "_s", "_mw")
_FREE = frozenset((
    *("reason", "cause", "detail", "message", "flags", "flag_causes", "alarm", "by", "via"),
    *("plants", "agreed", "confirmed", "orders"),
))  # fmt: skip
_OF_THE_GATEWAY = frozenset((
    *(Kind.GATEWAY_STARTED, Kind.GATEWAY_STOPPED, Kind.GATEWAY_FROZEN, Kind.SITE_LOADED),
    *(Kind.CLOCK_CHANGED, Kind.CLOCK_STEPPED, Kind.JOURNAL_GAP, Kind.JOURNAL_DAMAGED),
    *(Kind.CENTRE_LINK, Kind.ROLE_CLAIMED, Kind.ROLE_CHANGED, Kind.NODE_TOOK_OVER),
))  # fmt: skip
"""The events of no plant that bear on every plant's orders."""
_BY_OWNER = ("dropped", "returned")
"""Lists of `site_loaded` whose entries begin with a name."""
_GROUPINGS = ("programming_units", "pps", "groups")


class Privacy:
    """Of the plants, units and PPSs in `names`. A unit or a PPS brings its own plants along.

    Those are the ones that it has in the sites `then`, or by default in any.
    """

    def __init__(self, names: Collection[str], sites: Sites, then: Sites | None = None) -> None:
        groups = _groups(sites)
        named = (group for group in _groups(then or sites) if group["name"] in names)
        members = (name for group in named for name in _members(group))
        self.names = {*names, *members}
        kept, hidden = set(self.names), set[str]()
        for site in sites:
            kept |= {site["name"], *(centre["name"] for centre in site["centres"])}
            for plant in site.get("plants") or ():
                (kept if plant["name"] in self.names else hidden).update(_identifiers(plant))
        for group in groups:
            (hidden if self.names.isdisjoint(_members(group)) else kept).add(group["name"])
        self._kept = kept
        # The longest first, or PV-1 would be found in PV-1-B.
        terms = "|".join(map(re.escape, sorted(kept | hidden, key=len, reverse=True)))
        self._terms = re.compile(rf"(?<![^\W_])(?:{terms})(?![^\W_])")
        self.shown = self.names | {g["name"] for g in groups if g["name"] in kept}
        """With the units and PPSs that any of its plants belongs to."""

    def hide(self, text: str) -> str:
        return self._terms.sub(lambda term: term[0] if term[0] in self._kept else HIDDEN, text)

    def fields(
        self, kind: str, plant: str | None, fields: Mapping[str, Any]
    ) -> dict[str, Any] | None:
        """What may be shown of an event, or None if nothing may."""
        is_role = kind == Kind.ORDER_REFUSED and fields.get("signal") == Signal.ROLE_CLAIM
        if not (plant in self.shown if plant else kind in _OF_THE_GATEWAY or is_role):
            return None
        shown = {}
        for name, value in fields.items():
            if name in _FIXED or (name.endswith(_QUANTITIES) and not isinstance(value, str | list)):
                shown[name] = value
            elif kind == Kind.SITE_LOADED and name in _BY_OWNER:
                shown[name] = [entry for entry in value if entry[0] in self.shown]
            elif name in _FREE or kind == Kind.NOTE:
                shown[name] = self._within(value)
        return shown

    def _within(self, value: Any) -> Any:
        if isinstance(value, list):
            return [each for each in map(self._within, value) if each != HIDDEN]
        if isinstance(value, dict):
            return {self.hide(key): self._within(each) for key, each in value.items()}
        return self.hide(value) if isinstance(value, str) else value


def privacy_during(
    names: Collection[str], data: Path, site: Site | None, start_us: int | None, end_us: int | None
) -> Privacy:
    """A plant that was in a unit only before this time, or only after, may be another's."""
    loads = partial(read_events, data, kinds=[Kind.SITE_LOADED])
    before = loads(end_us=start_us + 1, newest_first=True, limit=1) if start_us else ()
    during = only(chain(before, loads(start_us=start_us, end_us=end_us)), SiteLoaded)
    then = [_brief_site(load.body.site) for load in during if isinstance(load.body.site, dict)]
    return Privacy(names, known_sites(data, site), then or known_sites(None, site))


def known_sites(data: Path | None, site: Site | None = None) -> list[Mapping[str, Any]]:
    """The settings of every site that has run, since a plant that has left is still private.

    Only what `Privacy` needs of each is kept, once.
    """
    loads = only(read_events(data, kinds=[Kind.SITE_LOADED]) if data else (), SiteLoaded)
    now = [site.model_dump(mode="json")] if site else []
    sites: dict[str, Mapping[str, Any]] = {}
    for settings in (each for part in ((e.body.site for e in loads), now) for each in part):
        if isinstance(settings, dict):
            brief = _brief_site(settings)
            sites[repr(brief)] = brief
    return list(sites.values())


def _groups(sites: Sites) -> list[Mapping[str, Any]]:
    return [group for site in sites for key in _GROUPINGS for group in site.get(key) or ()]


def _members(group: Mapping[str, Any]) -> Iterable[str]:
    return [*group["plants"], *filter(None, [group.get("meter")])]


def _brief_site(site: Mapping[str, Any]) -> dict[str, Any]:
    plants = [_brief(plant) for plant in site.get("plants") or ()]
    return {"plants": plants} | {key: site.get(key) for key in ("name", "centres", *_GROUPINGS)}


def _brief(plant: Mapping[str, Any]) -> dict[str, Any]:
    link = plant.get("modbus") or plant.get("iec104") or {}
    settings = ModbusPlant if plant.get("modbus") else Iec104Plant
    port = link.get("port", settings.model_fields["port"].default)
    return {
        **{key: plant.get(key) for key in ("name", "cups", "owner", "telephone")},
        "host": link.get("host"),
        "host_and_port": link.get("host") and f"{link['host']}:{port}",
        "serial": (link.get("serial") or {}).get("device"),
    }


def _identifiers(plant: Mapping[str, Any]) -> Iterator[str]:
    return (str(value) for value in plant.values() if value)
