"""What the user may say about a file that does not say it itself."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Annotated, Any

import typer

from ccgd.errors import InputError, at
from ccgd.gateway.site.mappings import FileMapping
from ccgd.gateway.site.mistakes import quote, unknown
from ccgd.gateway.site.model import Site
from ccgd.tables import Options
from ccgd.tables.zones import parse_zone
from ccgd.words import Phrase


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class PeriodEnd(StrEnum):
    START = "start"
    END = "end"


def _option(name: str, metavar: str | None = None) -> Any:
    return typer.Option(name, metavar=metavar, rich_help_panel="reading")


Mark = Annotated[DecimalMark | None, _option("--decimal")]
Dates = Annotated[DateOrder | None, _option("--dates")]
Zone = Annotated[str | None, _option("--time-zone", "ZONE")]
Columns = Annotated[list[str] | None, _option("--column", "NAME=TAG")]
Stamps = Annotated[PeriodEnd | None, _option("--stamps")]
MappingName = Annotated[str | None, _option("--mapping")]


@dataclass(frozen=True)
class Reading:
    mark: DecimalMark | None = None
    dates: DateOrder | None = None
    zone: str | None = None
    columns: list[str] | None = None
    mapping: str | None = None
    stamps: PeriodEnd | None = None

    @property
    def chosen(self) -> dict[str, str]:
        """The headers given on the command line, by column."""
        chosen: dict[str, str] = {}
        for text in self.columns or ():
            name, _, header = (part.strip() for part in text.partition("="))
            if not (name and header):
                raise InputError(Phrase("cli.bad_column", text=quote(text)))
            if chosen.setdefault(name.lower(), header) != header:
                raise InputError(Phrase("cli.column_twice", name=name))
        return chosen

    def over(self, site: Site | None) -> FileMapping:
        """The saved mapping, with what the command line says in its place."""
        known = site.mappings if site else {}
        if self.mapping is not None and self.mapping not in known:
            raise at("--mapping", unknown("mapping", self.mapping, known))
        saved = FileMapping() if self.mapping is None else known[self.mapping]
        if self.zone is not None:
            try:
                parse_zone(self.zone)
            except ValueError as error:
                raise at("--time-zone", error) from None
        given = {"time_zone": self.zone, "stamps": self.stamps, "dates": self.dates}
        given["decimal"] = self.mark
        changes = {key: str(value) for key, value in given.items() if value}
        return saved.model_copy(update={**changes, "columns": saved.columns | self.chosen})

    def options(self, site: Site | None, plant: str | None = None) -> Options:
        said = self.over(site)
        return Options(
            None if said.decimal is None else ("." if said.decimal == "point" else ","),
            said.dates,
            parse_zone(said.time_zone) if said.time_zone else None,
            said.stamps,
            tuple(
                (name, tag.replace("{plant}", plant or "")) for name, tag in said.columns.items()
            ),
        )

    def side_options(self, site: Site, zoned: bool = False) -> Options:
        """For commitments and prices, which do not come from the system that the samples do."""
        options = replace(self.options(site), stamps=None, columns=(), borrowed=True)
        return options if zoned else replace(options, zone=None)
