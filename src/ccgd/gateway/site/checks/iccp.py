"""The bilateral table of each ICCP centre."""

from collections.abc import Iterator

from ccgd.adapters.iccp import objects
from ccgd.adapters.iccp.layouts import family
from ccgd.adapters.iccp.settings import LONGEST_NAME, IccpCentre, is_name
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import COMMAND_KINDS, STATE_KINDS, PointKind
from ccgd.gateway.site.iccp import TYPE_KEYS, named_points
from ccgd.gateway.site.mistakes import Mistake, Place
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points
from ccgd.signals import Signal
from ccgd.words import Phrase

_MAY_BE_STATES = (*STATE_KINDS, PointKind.SWITCH)
_LONGEST_DEVICE = LONGEST_NAME - len(objects.SELECT_SUFFIX)


def check_iccp(site: Site, is_whole: bool) -> Iterator[Mistake]:
    """Unless the site `is_whole`, an address may belong to an entry that was too wrong to keep."""
    links = [(n, centre.iccp) for n, centre in enumerate(site.centres) if centre.iccp]
    points = site_points(site) if links else []
    addresses = {str(point.address) for point in points}
    for position, link in links:
        at: Place = ("centres", position, "iccp")
        told: set[Place] = set()
        for mistake in _of_table(link, points, at):
            if mistake.place not in told:  # One template names thousands.
                told.add(mistake.place)
                yield mistake
        for address in link.points if is_whole else ():
            if address not in addresses:
                yield Mistake((*at, "points", address), Phrase("iccp.no_such_address"))


def _of_table(link: IccpCentre, points: list[Point], at: Place) -> Iterator[Mistake]:
    def place(point: Point, key: str, otherwise: Place) -> Place:
        is_given = getattr(link.points.get(str(point.address)), key, None)
        return (*at, "points", str(point.address)) if is_given else (*at, *otherwise)

    taken: dict[tuple[bool, str], Point] = {}
    for point, entry in named_points(link, points):
        is_order = entry.kind in COMMAND_KINDS
        is_theirs, is_device = (
            is_order and link.orders == "points",
            is_order and link.orders != "points",
        )
        names = (entry.name, entry.name + objects.SELECT_SUFFIX) if is_device else (entry.name,)
        if cause := _unusable(entry.name, is_device):
            yield Mistake(place(point, "name", ("names",)), _about(point, cause))
        for name in names:
            other = taken.setdefault((is_theirs, name), point)
            if other is not point and other.address != point.address:
                here, there = (place(each, "name", ("names",)) for each in (point, other))
                blamed, first = (point, other) if len(here) >= len(there) else (other, point)
                cause = Phrase("iccp.name_taken", name=name, other=_title(first))
                yield Mistake(max(here, there, key=len), _about(blamed, cause))
        if not (is_device or _fits(point, entry)):
            cause = Phrase("iccp.not_a_state", type=entry.layout)
            yield Mistake(
                place(point, "type", ("types", TYPE_KEYS[entry.kind])), _about(point, cause)
            )


def _unusable(name: str, is_device: bool) -> Phrase | None:
    if not is_name(name):
        return Phrase("iccp.not_a_name", name=name)
    if name in objects.RESERVED or name.startswith(objects.TRANSFER_SET_PREFIX):
        return Phrase("iccp.name_reserved", name=name)
    if is_device and len(name) > _LONGEST_DEVICE:
        return Phrase("iccp.device_name_long", name=name, most=_LONGEST_DEVICE)
    return None


def _fits(point: Point, entry: Entry) -> bool:
    is_binary = entry.kind in _MAY_BE_STATES or point.signal.startswith(Signal.SRAD)
    return is_binary or family(entry.layout) != "State"


def _title(point: Point) -> str:
    return " ".join(filter(None, (point.owner, point.signal, f"({point.address})")))


def _about(point: Point, cause: Phrase) -> Phrase:
    return Phrase("common.at", place=_title(point), cause=cause)
