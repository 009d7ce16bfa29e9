"""The options that `ccgd qualify` and `ccgd report` share."""

import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Language
from ccgd.gateway.cli.file_options import Reading

if TYPE_CHECKING:
    from ccgd.gateway.qualification.bastidor import PlantRecord
    from ccgd.gateway.qualification.screen import Screen
    from ccgd.gateway.site.model import Site
    from ccgd.verdict import Verdict

EVIDENCE = Path("evidence")
_PANEL = "The bastidor's record"

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the evidence.")]
Lang = Annotated[Language, typer.Option(help="Of the checklist and the evidence.")]
Bastidor = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="The extract of a gateway at the plant, or a recorder's CSV, Excel or COMTRADE.",
        rich_help_panel=_PANEL,
    ),
]
BastidorPlant = Annotated[
    str | None, typer.Option(help="The plant's name in that file.", rich_help_panel=_PANEL)
]
BastidorGps = Annotated[
    float | None,
    typer.Option(
        min=0,
        metavar="MS",
        help="Declare that the recorder's or the echoes' clock follows GPS to within this.",
        rich_help_panel=_PANEL,
    ),
]
Declarer = Annotated[str | None, typer.Option(help="Who declares that.", rich_help_panel=_PANEL)]


def screen(lang: Language) -> "Screen":
    from ccgd.gateway.qualification.screen import Screen

    return Screen(lang.code)


def plant_record(
    path: Path | None,
    plant: str | None,
    gps_ms: float | None,
    by: str | None,
    reading: Reading,
    site: "Site",
) -> "PlantRecord":
    from ccgd.gateway.qualification.bastidor import PlantRecord

    if gps_ms is not None and not math.isfinite(gps_ms):
        raise InputError("--bastidor-gps-ms must be a number of milliseconds")
    if gps_ms is not None and not (by and by.strip()):
        raise InputError("--bastidor-gps-ms is your declaration, so it needs your name: give --by")
    if path is None and (plant or reading != Reading()):
        unused = "--bastidor-plant" if plant else "An option on how to read the file"
        print(f"{unused} is not used, as there is no --bastidor FILE", file=sys.stderr)
    return PlantRecord(path, plant, gps_ms, by, reading.options(site, "{plant}"))


def exit_with(verdict: "Verdict | None") -> None:
    if verdict != "pass":
        raise typer.Exit(1)
