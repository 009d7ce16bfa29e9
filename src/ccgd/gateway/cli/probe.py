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
    plant: Annotated[str, typer.Option(metavar="NAME", help="The plant to read.")],
) -> None:
    """Read every signal of a plant, and point out what looks wrongly mapped. Writes nothing.

    It makes its own connection, which a plant that takes one master may put before the gateway's.
    """
    from ccgd.gateway import logs
    from ccgd.gateway.probing.report import probe_plant

    logs.configure(logging.ERROR)  # The report says all that a link would warn of.
    site = load_site(path)
    if plant not in site.plants_by_name:
        raise InputError(f"{path}: {unknown('plant', plant, site.plants_by_name)}")
    report, well = asyncio.run(probe_plant(site, site.plants_by_name[plant]))
    print(report)
    raise typer.Exit(0 if well else 1)
