"""The command that shows a link's frames."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.output import Force, claim
from ccgd.gateway.site.folder import data_folder
from ccgd.words import Phrase

app = typer.Typer()


@app.command()
def trace(
    path: SiteFile,
    plant: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    centre: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    seconds: Annotated[float | None, typer.Option(min=0)] = None,
    pcap: Annotated[Path | None, typer.Option("--out", "--pcap")] = None,
    force: Force = False,
    with_hex: Annotated[bool, typer.Option("--hex")] = False,
) -> None:
    from ccgd.gateway.diagnosis.trace import Trace

    name = plant or centre
    if not name or (plant and centre):
        raise InputError(Phrase("cli.one_of", options=("--plant", "--centre")))
    claim(pcap, force)
    tracing = Trace(data_folder(path), "plant" if plant else "centre", name, with_hex)
    with suppress(KeyboardInterrupt):
        asyncio.run(tracing.run(seconds, pcap))
