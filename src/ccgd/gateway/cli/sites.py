"""Commands that write, check and list a site."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.example import write_example
from ccgd.gateway.site.loading import load_site

app = typer.Typer()


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write site.yaml.")],
) -> None:
    """Write a commented site that works with the simulators as it is."""
    path = write_example(folder)
    site = shlex.quote(str(path))
    print(f"Wrote {path}. Try it, with each of these in a terminal of its own:\n")
    for command in ("simulate plants", "run", "simulate operator"):
        print(f"  ccgd {command} {site}")
    print("\nThen make it yours, and check it:\n")
    for command in ("validate", "points"):
        print(f"  ccgd {command} {site}")


@app.command()
def validate(path: SiteFile) -> None:
    """Check a site, and list every mistake with its line."""
    load_site(path)
    print(f"{path} is valid")
