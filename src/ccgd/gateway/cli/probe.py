"""The command that checks a plant's profile against the plant."""

import asyncio
import logging
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.mistakes import unknown

app = typer.Typer()


@app.command()
def probe(
    path: SiteFile,
    plant: Annotated[str | None, typer.Option(metavar="NAME", help="The plant to read.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Read every plant, into one table.")] = False,
) -> None:
    """Read every signal of a plant, and point out what looks wrongly mapped. Writes nothing.

    It makes its own connection, which a plant that takes one master may put before the gateway's.
    """
    from ccgd.gateway import logs
    from ccgd.gateway.probing.every_plant import probe_all
    from ccgd.gateway.probing.report import probe_plant

    logs.configure(logging.ERROR)  # The report says all that a link would warn of.
    if every == (plant is not None):
        raise InputError("give either --plant NAME or --all")
    site = load_site(path)
    if plant is not None and plant not in site.plants_by_name:
        raise InputError(f"{path}: {unknown('plant', plant, site.plants_by_name)}")
    if not site.plants:
        raise InputError(f"{path}: there are no plants")
    job = probe_all(site) if plant is None else probe_plant(site, site.plants_by_name[plant])
    report, well = asyncio.run(job)
    print(report)
    raise typer.Exit(0 if well else 1)
