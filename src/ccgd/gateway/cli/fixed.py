"""`ccgd fixed-setpoint`."""

import math
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.running import ask
from ccgd.gateway.cli.status import local_time
from ccgd.gateway.cli.times import parse_time
from ccgd.gateway.services.voltage import Q_MODE, U_MODE

app = typer.Typer()


@app.command("fixed-setpoint")
def fixed_setpoint(
    site: SiteFile,
    plant: Annotated[str, typer.Option(help="The name of the plant or PPS.")],
    by: Person,
    kv: Annotated[float | None, typer.Option(help="A voltage setpoint.")] = None,
    mvar: Annotated[float | None, typer.Option(help="A reactive setpoint.")] = None,
    effective: Annotated[str | None, typer.Option(help="When it applies; else now.")] = None,
    notified: Annotated[str | None, typer.Option(help="When the e-mail came; else now.")] = None,
    cancel: Annotated[bool, typer.Option("--cancel", help="Cancel the one that waits.")] = False,
) -> None:
    """Enter a fixed voltage or reactive setpoint that the operator has sent by e-mail."""
    if [kv is not None, mvar is not None, cancel].count(True) != 1:
        raise InputError("give one of --kv, --mvar and --cancel")
    mode, setpoint, unit = (U_MODE, kv, "kV") if kv is not None else (Q_MODE, mvar, "Mvar")
    if setpoint is None:
        ask(site, "cancel_fixed_setpoint", plant=plant, by=by)
        print(f"The fixed setpoint that was waiting for {plant} is cancelled.")
        return
    if not math.isfinite(setpoint):
        raise InputError("the setpoint must be a finite number")
    effective_us = parse_time(effective) if effective else None
    notes = ask(
        site,
        "fixed_setpoint",
        plant=plant,
        by=by,
        mode=int(mode),
        setpoint=setpoint,
        effective_us=effective_us,
        notified_us=parse_time(notified) if notified else None,
    )
    when = f"from {local_time(effective_us)}" if effective_us else "from now"
    print(f"Entered for {plant}: {setpoint:g} {unit} {when}.", *notes, sep="\n")
