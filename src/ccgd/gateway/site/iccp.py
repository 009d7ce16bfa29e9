"""The names and layouts under which an ICCP centre knows the points."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ccgd.adapters.iccp.settings import NAMING_KEYS, IccpCentre, NamedPoint
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import COMMAND_KINDS, PointKind
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point

TYPE_KEYS = {
    PointKind.MEASUREMENT: "measurement",
    PointKind.VALUE: "value",
    PointKind.STATE: "state",
    PointKind.DOUBLE_STATE: "state",
    PointKind.STEP: "counter",
    PointKind.COUNTER: "counter",
    PointKind.SWITCH: "switch",
    PointKind.SETPOINT: "setpoint",
}
"""Each kind's key under `types`."""
_DEVICE_TYPES = {PointKind.SWITCH: "Control_Command", PointKind.SETPOINT: "Control_Setpoint_Real"}
_OF_THE_TABLE = {"table", "domain", "remote_domain", "orders", *NAMING_KEYS}
_STATION = "STATION"
_UNNAMED = NamedPoint()


def named_points(link: IccpCentre, points: Iterable[Point]) -> Iterator[tuple[Point, Entry]]:
    """Those that are in the bilateral table."""
    layouts = {kind: getattr(link.types, key) for kind, key in TYPE_KEYS.items()}
    for point in points:
        given = link.points.get(str(point.address), _UNNAMED)
        name = given.name
        if name is None and link.names:
            owner, signal = _as_name(point.owner or _STATION), _as_name(point.signal)
            name = link.names.format(address=point.address, owner=owner, signal=signal)
        if name:
            yield point, Entry(point.address, name, given.type or layouts[point.kind], point.kind)


def bilateral_table(link: IccpCentre, points: Iterable[Point]) -> list[Entry]:
    return [entry for _, entry in named_points(link, points)]


def distinct_links(site: Site) -> dict[str, IccpCentre]:
    """By centre. If all have the same bilateral table, the first stands for them."""
    links = {centre.name: centre.iccp for centre in site.centres if centre.iccp}
    tables = {link.model_dump_json(include=_OF_THE_TABLE) for link in links.values()}
    return links if len(tables) > 1 else dict(list(links.items())[:1])


def table_columns(centre: str, link: IccpCentre, points: list[Point]) -> dict[int, dict[str, str]]:
    """By address, what the other side needs to know of a point."""
    columns = {point.address: {"centre": centre} for point in points}
    for address, name, layout, kind in bilateral_table(link, points):
        is_theirs = kind in COMMAND_KINDS and link.orders == "points"
        columns[address] |= {
            "iccp_table": link.table,
            "iccp_domain": (link.remote_domain or "") if is_theirs else link.domain,
            "iccp_name": name,
            "iccp_type": layout if is_theirs else _DEVICE_TYPES.get(kind, layout),
        }
    return columns


@lru_cache(maxsize=256)
def _as_name(text: str) -> str:
    """`PV_LA_CANADA` for `PV La Cañada`."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^A-Z0-9]+", "_", "".join(letters).upper())
