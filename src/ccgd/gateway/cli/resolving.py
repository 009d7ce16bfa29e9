"""`ccgd resolve`."""

from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Person, SiteFile, Subjects
from ccgd.gateway.cli.output import tell
from ccgd.gateway.cli.running import ask
from ccgd.gateway.events import Resolution
from ccgd.words import Phrase

app = typer.Typer()

_OUTCOMES = {
    Resolution.STANDS: "cli.resolve.stands",
    Resolution.RELEASE: "cli.resolve.release",
    Resolution.LEAVE: "cli.resolve.leave",
}


@app.command()
def resolve(
    site: SiteFile,
    by: Person,
    plant: Subjects = None,
    every: Annotated[bool, typer.Option("--all")] = False,
    stands: Annotated[bool, typer.Option("--stands")] = False,
    release: Annotated[bool, typer.Option("--release")] = False,
    leave: Annotated[bool, typer.Option("--leave")] = False,
) -> None:
    if every == bool(plant):
        raise InputError(Phrase("cli.resolve.which"))
    given = {Resolution.STANDS: stands, Resolution.RELEASE: release, Resolution.LEAVE: leave}
    chosen = [resolution for resolution, is_given in given.items() if is_given]
    if len(chosen) != 1:
        raise InputError(Phrase("cli.one_of", options=("--stands", "--release", "--leave")))
    names = ask(site, "resolve", plants=plant, by=by, resolution=chosen[0])
    for name in names:
        tell(_OUTCOMES[chosen[0]], name=name)
    if not names:
        tell("cli.resolve.nothing")
