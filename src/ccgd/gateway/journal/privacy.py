"""What may be shown to those who own some of a site's plants, and not the rest.

Only what is listed here goes in their extracts, so a new kind of event or a new field stays out
until it is added. Free text is also searched for the other plants' names, addresses and codes.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from ccgd.adapters.iec104.settings import Iec104Plant
from ccgd.adapters.modbus.settings import ModbusPlant
from ccgd.gateway.events import Kind, SiteLoaded
from ccgd.gateway.journal.events import only
from ccgd.gateway.journal.names import GROUPINGS, LAST, Names
from ccgd.gateway.journal.reader import read_events
from ccgd.gateway.site.model import Site
from ccgd.signals import Signal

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
_BY_OWNER = {"dropped": -1, "returned": 0}
"""Lists of `site_loaded` whose entries begin with a name: that before the event, or after it."""


class Sites(NamedTuple):
    """Each entry has its latest `name`, and was `called` another or the same at the time."""

    settings: Sequence[Mapping[str, Any]]
    names: Names


class Privacy:
    """Of the plants, units and PPSs in `names`. A unit or a PPS brings its own plants along.

    Those are the ones that it has in the sites `then`, or by default in any. A name stands for
    whichever had it last.
    """

    def __init__(self, names: Collection[str], sites: Sites, then: Sites | None = None) -> None:
        self._history, self._then = sites.names, (then or sites).settings
        self._holders = {each["called"]: each["name"] for each in _entries(sites.settings)}
        asked = {self._holders.get(name, name) for name in names}
        named = (group for group in _groups(self._then) if group["name"] in asked)
        own = asked | {name for group in named for name in group["members"]}
        self.names = {*names, *self._called(own)}
        """As they were called at the time, too."""
        kept, hidden = {*own, *names}, set[str]()
        for site in sites.settings:
            kept |= {site["name"], *site["centres"]}
            for plant in site["plants"]:
                (kept if plant["name"] in own else hidden).update(_identifiers(plant))
        self._shown = set(own)
        for group in _groups(sites.settings):
            is_shown = group["name"] in own or not own.isdisjoint(group["members"])
            (kept if is_shown else hidden).update((group["name"], group["called"]))
            hidden.update(() if is_shown else group["contacts"])
            self._shown.update([group["name"]] if is_shown else ())
        self._kept = kept
        # The longest first, or PV-1 would be found in PV-1-B.
        terms = "|".join(map(re.escape, sorted(kept | hidden, key=len, reverse=True)))
        self._terms = re.compile(rf"(?<![^\W_])(?:{terms})(?![^\W_])")
        self.shown = self.names | self._called(self._shown)
        """With the units and PPSs that any of its plants belongs to."""

    def every_name(self, names: Collection[str]) -> set[str]:
        """These, and what they were called at the time."""
        return {*names, *self._called({self._holders.get(name, name) for name in names})}

    def _called(self, latest: Collection[str]) -> set[str]:
        return {each["called"] for each in _entries(self._then) if each["name"] in latest}

    def _shows(self, name: str, seq: int) -> bool:
        return self._history.latest(name, seq) in self._shown

    def hide(self, text: str) -> str:
        return self._terms.sub(lambda term: term[0] if term[0] in self._kept else HIDDEN, text)

    def fields(
        self, seq: int, kind: str, plant: str | None, fields: Mapping[str, Any]
    ) -> dict[str, Any] | None:
        """What may be shown of an event, or None if nothing may."""
        is_role = kind == Kind.ORDER_REFUSED and fields.get("signal") == Signal.ROLE_CLAIM
        if not (self._shows(plant, seq) if plant else kind in _OF_THE_GATEWAY or is_role):
            return None
        shown = {}
        for name, value in fields.items():
            if name in _FIXED or (name.endswith(_QUANTITIES) and not isinstance(value, str | list)):
                shown[name] = value
            elif kind == Kind.SITE_LOADED and name in _BY_OWNER:
                shown[name] = [e for e in value if self._shows(e[0], seq + _BY_OWNER[name])]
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
    names: Collection[str],
    data: Path,
    site: Site | None,
    start_us: int | None,
    end_us: int | None,
    at_seq: int = LAST,
) -> Privacy:
    """A plant that was in a unit only before this time, or only after, may be another's.

    `names` are those in use at `at_seq`.
    """
    sites, loads = known_sites(data, site), partial(_loaded, data)
    before = loads(end_us=start_us + 1, newest_first=True) if start_us else iter(())
    during = chain(islice(before, 1), loads(start_us=start_us, end_us=end_us))
    then = [_brief_site(settings, sites.names, seq) for seq, settings in during]
    latest = [sites.names.latest(name, at_seq) for name in names]
    return Privacy(latest, sites, Sites(then or sites.settings[-1:], sites.names))


def known_sites(data: Path | None, site: Site | None = None) -> Sites:
    """The settings of every site that has run, since a plant that has left is still private.

    Only what `Privacy` needs of each is kept, once, where it came last.
    """
    names = Names()
    for load in only(read_events(data, kinds=[Kind.SITE_LOADED]) if data else (), SiteLoaded):
        names.add(load)
    now = [(LAST, site.model_dump(mode="json"))] if site else []
    sites: dict[str, Mapping[str, Any]] = {}
    for seq, settings in chain(_loaded(data) if data else (), now):
        brief = _brief_site(settings, names, seq)
        sites.pop(key := repr(brief), None)
        sites[key] = brief
    return Sites(list(sites.values()), names)


def _loaded(data: Path, **filters: Any) -> Iterator[tuple[int, Mapping[str, Any]]]:
    """A load that changed nothing has no settings."""
    for load in only(read_events(data, kinds=[Kind.SITE_LOADED], **filters), SiteLoaded):
        if isinstance(load.body.site, dict):
            yield load.seq, load.body.site


def _groups(sites: Iterable[Mapping[str, Any]]) -> Iterator[Mapping[str, Any]]:
    return (group for site in sites for group in site["groups"])


def _entries(sites: Iterable[Mapping[str, Any]]) -> Iterator[Mapping[str, Any]]:
    return (entry for site in sites for entry in (*site["plants"], *site["groups"]))


def _brief_site(site: Mapping[str, Any], names: Names, seq: int) -> dict[str, Any]:
    def named(entry: Mapping[str, Any]) -> dict[str, Any]:
        return {"name": names.latest(entry["name"], seq), "called": entry["name"]}

    def brief(group: Mapping[str, Any]) -> dict[str, list[str]]:
        members = filter(None, (*group["plants"], group.get("meter")))
        contacts = filter(None, (group.get("owner"), group.get("telephone")))
        return {"members": [names.latest(each, seq) for each in members], "contacts": [*contacts]}

    groups = (group for key in GROUPINGS for group in site.get(key) or ())
    return {
        "name": site["name"],
        "centres": [centre["name"] for centre in site["centres"]],
        "plants": [named(plant) | _brief(plant) for plant in site.get("plants") or ()],
        "groups": [named(group) | brief(group) for group in groups],
    }


def _brief(plant: Mapping[str, Any]) -> dict[str, Any]:
    link = plant.get("modbus") or plant.get("iec104") or {}
    settings = ModbusPlant if plant.get("modbus") else Iec104Plant
    port = link.get("port", settings.model_fields["port"].default)
    host, second = link.get("host"), link.get("second_host") or link.get("host")
    return {
        **{key: plant.get(key) for key in ("cups", "owner", "telephone")},
        "host": host,
        "host_and_port": host and f"{host}:{port}",
        "second_host": second,
        "second_host_and_port": second and f"{second}:{link.get('second_port') or port}",
        "serial": (link.get("serial") or {}).get("device"),
    }


def _identifiers(plant: Mapping[str, Any]) -> Iterator[str]:
    return (str(value) for value in plant.values() if value)
