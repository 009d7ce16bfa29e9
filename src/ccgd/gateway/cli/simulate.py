"""Commands that run the simulated plants or the simulated operator."""

from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.output import tell
from ccgd.gateway.site.loading import load_site
from ccgd.words import Phrase

_FASTEST_PLANTS = 1000

app = typer.Typer()
simulate = typer.Typer()
app.add_typer(simulate, name="simulate")


def _check_speed(speed: float) -> None:
    if speed <= 0:
        raise InputError(Phrase("cli.above_zero", option="--speed"))


@simulate.command()
def plants(
    path: SiteFile,
    speed: Annotated[float, typer.Option(max=_FASTEST_PLANTS)] = 1,
    seed: Annotated[int, typer.Option()] = 0,
) -> None:
    from ccgd.gateway.sandbox.standalone import run_plants
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    _check_speed(speed)
    run_until_stopped(run_plants(load_site(path), path, speed, seed))


@simulate.command()
def operator(
    path: SiteFile,
    script: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    speed: Annotated[float, typer.Option()] = 1,
) -> None:
    from ccgd.gateway.sandbox.routine import routine
    from ccgd.gateway.sandbox.scripts import read_script
    from ccgd.gateway.sandbox.standalone import run_operator
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    _check_speed(speed)
    site = load_site(path)
    orders = read_script(script, site) if script else routine(site)
    if not orders:
        raise InputError(Phrase("cli.nothing_to_order", path=path))
    delivered = run_until_stopped(run_operator(site, path, orders, speed))
    if delivered is None:
        tell("cli.stopped_early")
    if not delivered:
        raise typer.Exit(1)
