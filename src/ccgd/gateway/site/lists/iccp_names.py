"""Takes the operator's names and types for the points into a site's ICCP centres."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple, get_args

from ccgd.adapters.iccp.layouts import Layout
from ccgd.adapters.iccp.settings import IccpCentre, NamedPoint, is_name
from ccgd.adapters.vocabulary import COMMAND_KINDS
from ccgd.errors import InputError
from ccgd.gateway.site.checks.iccp import check_iccp
from ccgd.gateway.site.editing import edited
from ccgd.gateway.site.iccp import named_points
from ccgd.gateway.site.listing import description
from ccgd.gateway.site.lists.cells import BLANKS
from ccgd.gateway.site.lists.columns import POINTS_SHEET
from ccgd.gateway.site.lists.importing import Imported, import_into, refuse_side_effects
from ccgd.gateway.site.loading import SiteText
from ccgd.gateway.site.mistakes import Place, unknown
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points
from ccgd.gateway.site.syntax import read_saved
from ccgd.tables import Column, Options, Row
from ccgd.tables.archives import sources_in
from ccgd.tables.columns import fold
from ccgd.tables.header import NoHeader, find_layout
from ccgd.tables.reader import table_of
from ccgd.tables.source import open_sheets
from ccgd.words import Phrase, Wording, joined

_NAME = Column(
    "iccp_name",
    aliases=(
        *("nombre iccp", "iccp", "iccp id", "id iccp", "punto iccp", "iccp point", "objeto iccp"),
        *("nombre tase2", "tase2 name", "object name", "nombre de objeto", "nombre del objeto"),
    ),
    may_be_empty=True,
)
_ANY_NAME = Column("iccp_name", aliases=("name", "nombre", "point", "punto"), may_be_empty=True)
_OTHERS = (
    Column("address", aliases=("dirección", "ioa"), required=False),
    Column("owner", aliases=("instalación", "plant", "planta"), required=False),
    Column("signal", aliases=("señal",), required=False),
    Column("iccp_type", aliases=("tipo iccp", "type", "tipo", "tipo de dato"), required=False),
    Column("centre", aliases=("centro", "center"), required=False),
)
_OF_OTHER_LISTS = (
    "profile",
    "perfil",
    "tabl",
    "host",
    "ip",
    "pot",
    "max",
    "offset",
    "escala",
    "scale",
)
_LAYOUTS = {fold(each): each for each in get_args(Layout)}
_MOST_MISTAKES = 20
_MOST_EDITS = 500
"""Past this, all of `points` is written again, since each edit searches it."""


class NameList(NamedTuple):
    rows: list[Row]
    lists_more: bool
    """It is the workbook of `ccgd points`, whose other sheets list the plants."""


def read_names(path: Path, has_iccp: bool) -> NameList | None:
    """None if it is another kind of list. A plain `Name` will do if it can be no other."""
    for name in (_NAME, _ANY_NAME) if has_iccp else (_NAME,):
        with suppress(NoHeader):
            layout = find_layout(path, (name, *_OTHERS), None, None)
            is_other = any(fold(each).startswith(_OF_OTHER_LISTS) for each in layout.ignored)
            if layout.found.keys() & {"address", "signal"} and (name is _NAME or not is_other):
                rows = table_of(layout, layout.lines(), (name, *_OTHERS), Options()).rows
                sheets = [each for source in sources_in(path) for each in open_sheets(source)]
                return NameList(rows, layout.sheet.name in POINTS_SHEET and len(sheets) > 1)
    return None


def refuse_names(paths: Sequence[Path]) -> None:
    """For an import with no site."""
    for path in paths:
        if (found := read_names(path, has_iccp=False)) and not found.lists_more:
            raise InputError(Phrase("iccp.needs_a_site", path=path))


def import_with_names(paths: Sequence[Path], site_path: Path, update: bool) -> Imported:
    """As `import_into`, for lists of any kind. Names come last, so they may be of new plants."""
    saved, remarks = read_saved(site_path), list[Wording]()
    has_iccp = any(centre.iccp for centre in SiteText(site_path, saved.text).site().centres)
    found = {path: read_names(path, has_iccp) for path in paths}
    if others := [path for path, names in found.items() if names is None or names.lists_more]:
        saved, remarks = import_into(others, site_path, update, saved)
    lists = [names for names in found.values() if names and (has_iccp or not names.lists_more)]
    if not lists:
        return Imported(saved, remarks)
    if not has_iccp:
        raise InputError(Phrase("iccp.no_iccp_centre", path=site_path))
    naming = _Naming(SiteText(site_path, saved.text), update)
    rows = [row for names in lists for row in names.rows if row["iccp_name"] not in (None, *BLANKS)]
    if not rows and not others:
        raise InputError(Phrase("lists.no_rows", path=paths[0]))
    for row in rows:
        naming.take(row)
    text, meant = naming.result(saved.text)
    refuse_side_effects(site_path, text, meant)
    return Imported(saved._replace(text=text), [*remarks, *naming.remarks(rows)])


class _Naming:
    def __init__(self, source: SiteText, update: bool) -> None:
        self._source, self._update, self._site = source, update, source.site()
        points = site_points(self._site)
        self._by_address = {point.address: point for point in points}
        self._by_owner: dict[str, dict[str, Point]] = {}
        for point in points:
            self._by_owner.setdefault(point.owner or "", {})[point.signal] = point
        self._owners = {fold(name): name for name in self._by_owner}
        self._links = {n: centre.iccp for n, centre in enumerate(self._site.centres) if centre.iccp}
        self._rows: dict[tuple[int, str], tuple[Row, NamedPoint]] = {}
        """By centre and address."""
        self._changed: dict[tuple[int, str], NamedPoint] = {}
        self._mistakes: list[Wording] = []

    def take(self, row: Row) -> None:
        try:
            point = self._point(row)
            for position, link in self._centres(row):
                self._name(row, point, position, link)
        except InputError as error:
            self._mistakes.append(error)

    def result(self, text: str) -> tuple[str, Site]:
        """The site's text with the names in it, and what that must mean."""
        centres, values = list(self._site.centres), deepcopy(self._source.document.values)
        places: list[Place] = []
        for position, link in self._links.items():
            new = {at: each for (n, at), each in self._changed.items() if n == position}
            renamed = link.model_copy(update={"points": link.points | new})
            centres[position] = centres[position].model_copy(update={"iccp": renamed})
            keys, at = values["centres"][position]["iccp"], ("centres", position, "iccp", "points")
            keys["points"] = keys.get("points", {}) | {
                address: each.model_dump(exclude_none=True) if each.type else each.name
                for address, each in new.items()
            }
            places += [at] if len(new) > _MOST_EDITS else [(*at, address) for address in new]
        meant = self._site.model_copy(update={"centres": tuple(centres)})
        for mistake in check_iccp(meant, is_whole=True):
            row, _ = self._rows.get((int(mistake.place[1]), str(mistake.place[-1])), (None, None))
            self._mistakes += (
                [row.error("iccp_name", mistake.cause)] if row else self._source.describe([mistake])
            )
        if distinct := list({str(each): each for each in self._mistakes}.values()):
            summary = Phrase("iccp.nothing_written", count=len(distinct))
            raise InputError(joined([*distinct[:_MOST_MISTAKES], summary], "lines"))
        return edited(text, places, values), meant

    def remarks(self, rows: list[Row]) -> list[Wording]:
        changed = {address for _, address in self._changed}
        left = len(self._by_address) - len({address for _, address in self._rows})
        return [Phrase("iccp.imported", read=len(rows), changed=len(changed), left=left)]

    def _point(self, row: Row) -> Point:
        address, point = _address(row), None
        if row["signal"] is not None and (row["owner"] is not None or address is None):
            with suppress(*([InputError] if address in self._by_address else [])):
                point = self._by_words(row)  # Beside an address, they may be the operator's own.
        if address is None:
            if point is None:
                raise row.error("iccp_name", Phrase("iccp.which_point"))
            return point
        if point is not None and point.address != address:
            raise row.error("address", Phrase("iccp.other_address", address=point.address))
        if address not in self._by_address:
            raise row.error("address", Phrase("iccp.no_such_address"))
        return self._by_address[address]

    def _by_words(self, row: Row) -> Point:
        given = row["owner"] or ""
        owner = given if given in self._by_owner else self._owners.get(fold(given))
        if owner is None:
            raise row.error("owner", unknown("plant", given, self._by_owner))
        points, wanted = self._by_owner[owner], fold(row["signal"])
        for point in points.values():
            if fold(point.signal) == wanted:
                return point
        for point in points.values():
            if wanted in (fold(description(self._site, point, each)) for each in ("es", "en")):
                return point
        raise row.error("signal", unknown("signal", row["signal"], points))

    def _centres(self, row: Row) -> Iterator[tuple[int, IccpCentre]]:
        names = {self._site.centres[n].name: n for n in self._links}
        chosen = [n for name, n in names.items() if fold(row["centre"] or name) == fold(name)]
        if not chosen:
            raise row.error("centre", unknown("centre", row["centre"], names))
        return ((n, self._links[n]) for n in chosen)

    def _name(self, row: Row, point: Point, position: int, link: IccpCentre) -> None:
        domain, _, name = row["iccp_name"].rpartition("/")
        if not is_name(name) or domain not in ("", link.domain, link.remote_domain):
            raise row.error("iccp_name", Phrase("iccp.not_a_name", name=row["iccp_name"]))
        is_device = link.orders == "devices" and point.kind in COMMAND_KINDS
        layout: Any = None
        if row["iccp_type"] not in (None, *BLANKS) and not is_device:
            layout = _LAYOUTS.get(fold(row["iccp_type"]).removeprefix("data"))
            if layout is None:
                raise row.error("iccp_type", unknown("type", row["iccp_type"], get_args(Layout)))
        key, given = (position, str(point.address)), NamedPoint(name=name, type=layout)
        first, earlier = self._rows.setdefault(key, (row, given))
        if earlier != given:
            raise row.error("iccp_name", Phrase("iccp.named_twice", row=first.number))
        was = link.points.get(key[1], NamedPoint())
        now = next((entry for _, entry in named_points(link, [point])), None)
        if now and now.name == name and layout in (None, now.layout):
            return
        layout = was.type if layout is None or (now and layout == now.layout) else layout
        if not self._update and (was.name not in (None, name) or was.type not in (None, layout)):
            old = " ".join(filter(None, (was.name, was.type)))
            raise row.error("iccp_name", Phrase("iccp.would_rename", old=old))
        self._changed[key] = NamedPoint(name=name, type=layout)


def _address(row: Row) -> int | None:
    """It is a whole number, so a mark before three digits groups thousands."""
    if row["address"] in (None, *BLANKS):
        return None
    found = re.fullmatch(r"(\d{1,8}|\d{1,3}(?:[.,\s]\d{3}){1,2})(?:[.,]00?)?", row["address"])
    if found is None:
        raise row.error("address", Phrase("iccp.not_an_address", text=row["address"][:60]))
    return int(re.sub(r"\D", "", found[1]))
