"""Commands that run the simulated plants or the simulated operator."""

import math
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.site.loading import load_site

_FASTEST_PLANTS = 1000

app = typer.Typer()
simulate = typer.Typer(no_args_is_help=True)
app.add_typer(simulate, name="simulate", help="Run simulated plants, or a simulated operator.")


def _check_speed(speed: float, most: float = math.inf) -> None:
    if not (math.isfinite(speed) and 0 < speed <= most):
        bound = f" and at most {most:g}" if math.isfinite(most) else ""
        raise InputError(f"--speed {speed:g}: must be a number above 0{bound}")


@simulate.command()
def plants(
    path: SiteFile,
    speed: Annotated[float, typer.Option(help="How many times faster P, Q and U move.")] = 1,
    seed: Annotated[int, typer.Option(help="Chooses the weather and the noise.")] = 0,
) -> None:
    """Serve every plant of a site on loopback, until Ctrl-C."""
    from ccgd.gateway.sandbox.alone import run_plants
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    _check_speed(speed, _FASTEST_PLANTS)
    run_until_stopped(run_plants(load_site(path), path, speed, seed))


@simulate.command()
def operator(
    path: SiteFile,
    script: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="CSV or Excel table with time, target, signal, value and, if you like, centre.",
        ),
    ] = None,
    speed: Annotated[float, typer.Option(help="How many times faster the orders come.")] = 1,
) -> None:
    """Give orders to a running gateway, as the control centres do.

    Works only where every plant is on loopback. Exits with 1 if an order is not delivered.
    """
    from ccgd.gateway.sandbox.alone import run_operator
    from ccgd.gateway.sandbox.routine import routine
    from ccgd.gateway.sandbox.scripts import read_script
    from ccgd.gateway.sandbox.stopping import run_until_stopped

    _check_speed(speed)
    site = load_site(path)
    cues = read_script(script, site) if script else routine(site)
    if not cues:
        raise InputError(f"{path}: no plant has a service, so there is nothing to order")
    delivered = run_until_stopped(run_operator(site, path, cues, speed))
    if delivered is None:
        print("Stopped before the end. The orders given so far stand.")
    if not delivered:
        raise typer.Exit(1)
