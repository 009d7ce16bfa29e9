"""The command that shows a link's frames."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.folder import data_folder

app = typer.Typer()


@app.command()
def trace(
    path: SiteFile,
    plant: Annotated[str | None, typer.Option(metavar="NAME", help="A plant's link.")] = None,
    centre: Annotated[str | None, typer.Option(metavar="NAME", help="A centre's link.")] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="N", help="Stop after this long; else at Ctrl-C.")
    ] = None,
    pcap: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also save a new capture for Wireshark.")
    ] = None,
    with_hex: Annotated[bool, typer.Option("--hex", help="Show each frame's bytes too.")] = False,
) -> None:
    """Show the decoded frames of one link of the running gateway."""
    from ccgd.gateway.diagnosis.trace import Trace

    name = plant or centre
    if not name or (plant and centre):
        raise InputError("give either --plant NAME or --centre NAME")
    if seconds is not None and not seconds >= 0:
        raise InputError("--seconds must be 0 or more")
    tracing = Trace(data_folder(path), "plant" if plant else "centre", name, with_hex)
    with suppress(KeyboardInterrupt):
        asyncio.run(tracing.run(seconds, pcap))
