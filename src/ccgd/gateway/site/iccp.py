"""The names and layouts under which an ICCP centre knows the points."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ccgd.adapters.iccp.settings import IccpCentre, NamedPoint
from ccgd.adapters.iccp.table import Entry
from ccgd.adapters.vocabulary import PointKind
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


@lru_cache(maxsize=256)
def _as_name(text: str) -> str:
    """`PV_LA_CANADA` for `PV La Cañada`."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^A-Z0-9]+", "_", "".join(letters).upper())
