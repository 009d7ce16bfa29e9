"""The command that checks a plant's profile against the plant."""

import asyncio
import logging
from typing import Annotated

import typer

from ccgd.errors import InputError, at
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.mistakes import unknown
from ccgd.words import Phrase

app = typer.Typer()


@app.command()
def probe(
    path: SiteFile,
    plant: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    every: Annotated[bool, typer.Option("--all")] = False,
) -> None:
    from ccgd.gateway import logs
    from ccgd.gateway.diagnosis.probe.every_plant import probe_all
    from ccgd.gateway.diagnosis.probe.one_plant import probe_plant

    logs.configure(logging.ERROR)  # The report says all that a link would warn of.
    if every == (plant is not None):
        raise InputError(Phrase("cli.one_of", options=("--plant", "--all")))
    site = load_site(path)
    if plant is not None and plant not in site.plants_by_name:
        raise at(path, unknown("plant", plant, site.plants_by_name))
    if not site.plants:
        raise InputError(Phrase("cli.no_plants", path=path))
    job = probe_all(site) if plant is None else probe_plant(site, site.plants_by_name[plant])
    report, well = asyncio.run(job)
    print(report)
    raise typer.Exit(0 if well else 1)
