"""`ccgd fixed-setpoint`."""

from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.output import tell
from ccgd.gateway.cli.running import ask
from ccgd.gateway.cli.times import local_time, parse_time
from ccgd.gateway.services.voltage import Q_MODE, U_MODE
from ccgd.words import Phrase, phrase_of

app = typer.Typer()


@app.command("fixed-setpoint")
def fixed_setpoint(
    site: SiteFile,
    plant: Annotated[str, typer.Option()],
    by: Person,
    kv: Annotated[float | None, typer.Option()] = None,
    mvar: Annotated[float | None, typer.Option()] = None,
    effective: Annotated[str | None, typer.Option(metavar="TIME")] = None,
    notified: Annotated[str | None, typer.Option(metavar="TIME")] = None,
    cancel: Annotated[bool, typer.Option("--cancel")] = False,
) -> None:
    if [kv is not None, mvar is not None, cancel].count(True) != 1:
        raise InputError(Phrase("cli.one_of", options=("--kv", "--mvar", "--cancel")))
    mode, setpoint, unit = (U_MODE, kv, "kV") if kv is not None else (Q_MODE, mvar, "Mvar")
    if setpoint is None:
        ask(site, "cancel_fixed_setpoint", plant=plant, by=by)
        tell("cli.fixed_cancelled", plant=plant)
        return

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
    when = local_time(effective_us) if effective_us else Phrase("cli.now")
    tell("cli.fixed_entered", plant=plant, setpoint=setpoint, unit=unit, when=when)
    for note in notes:
        tell(phrase_of(note))
