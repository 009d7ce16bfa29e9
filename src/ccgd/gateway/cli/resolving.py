"""`ccgd resolve`."""

from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.running import ask
from ccgd.gateway.events import Resolution
from ccgd.tables.terminal import printable

app = typer.Typer()

_OUTCOMES = {
    Resolution.STANDS: "what was in doubt stands, until the operator changes it",
    Resolution.RELEASE: "what was in doubt does not stand, and any release is on its way",
    Resolution.LEAVE: "what was in doubt does not stand, and the plant is left as it is",
}


@app.command()
def resolve(
    site: SiteFile,
    by: Person,
    plant: Annotated[
        list[str] | None, typer.Option(help="A plant, programming unit or PPS; repeatable.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every plant in doubt.")] = False,
    stands: Annotated[
        bool, typer.Option("--stands", help="What is in doubt does stand: keep it in force.")
    ] = False,
    release: Annotated[
        bool, typer.Option("--release", help="It does not stand: release the plant.")
    ] = False,
    leave: Annotated[
        bool, typer.Option("--leave", help="It does not stand: leave the plant as it is.")
    ] = False,
) -> None:
    """Say what stands at a plant where the record cannot. Ask the operator first."""
    if every == bool(plant):
        raise InputError("name the plants with --plant, or give --all; `ccgd status` lists them")
    given = {Resolution.STANDS: stands, Resolution.RELEASE: release, Resolution.LEAVE: leave}
    chosen = [resolution for resolution, is_given in given.items() if is_given]
    if len(chosen) != 1:
        raise InputError("give one of --stands, --release and --leave")
    names = ask(site, "resolve", plants=plant, by=by, resolution=chosen[0])
    lines = [printable(f"{name}: {_OUTCOMES[chosen[0]]}.") for name in names]
    print(*lines or ["Nothing is in doubt."], sep="\n")
