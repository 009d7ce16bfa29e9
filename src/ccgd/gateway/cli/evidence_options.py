"""The options that `ccgd qualify` and `ccgd report` share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.file_options import Reading
from ccgd.gateway.cli.output import language_of_files, language_of_summary, remark
from ccgd.words import Phrase

if TYPE_CHECKING:
    from ccgd.gateway.qualification.bastidor import PlantRecord
    from ccgd.gateway.qualification.screen import Screen
    from ccgd.gateway.site.model import Site
    from ccgd.verdict import Verdict

EVIDENCE = Path("evidence")
_PANEL = "bastidor"


Bastidor = Annotated[Path | None, typer.Option(metavar="FILE", rich_help_panel=_PANEL)]
BastidorPlant = Annotated[str | None, typer.Option(rich_help_panel=_PANEL)]
BastidorGps = Annotated[float | None, typer.Option(min=0, metavar="MS", rich_help_panel=_PANEL)]
Declarer = Annotated[str | None, typer.Option(rich_help_panel=_PANEL)]


def screen() -> "Screen":
    from ccgd.gateway.qualification.screen import Screen

    return Screen(language_of_summary(), language_of_files())


def plant_record(
    path: Path | None,
    plant: str | None,
    gps_ms: float | None,
    by: str | None,
    reading: Reading,
    site: "Site",
) -> "PlantRecord":
    from ccgd.gateway.qualification.bastidor import PlantRecord

    if gps_ms is not None and not (by and by.strip()):
        raise InputError(Phrase("cli.declaration_needs_name"))
    if path is None and (plant or reading != Reading()):
        remark("cli.no_bastidor", unused="--bastidor-plant" if plant else Phrase("cli.a_reading"))
    return PlantRecord(path, plant, gps_ms, by, reading.options(site, "{plant}"))


def exit_with(verdict: "Verdict | None") -> None:
    if verdict != "pass":
        raise typer.Exit(1)
