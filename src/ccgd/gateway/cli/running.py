"""Commands that run a gateway, or talk to one that is running."""

import asyncio
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from ccgd.gateway import control
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.status import describe, local_time
from ccgd.gateway.site.folder import data_folder
from ccgd.tables.times import iso
from ccgd.to_json import to_json

app = typer.Typer()


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


def ask(site: Path, op: str, **arguments: Any) -> Any:
    return asyncio.run(control.ask(data_folder(site), op, **arguments))


@app.command()
def run(site: SiteFile) -> None:
    """Run the gateway. SIGHUP reloads the site, and SIGTERM ends it."""
    from ccgd.gateway.runtime import process

    if not process.run(site):
        raise typer.Exit(1)


@app.command()
def status(
    site: SiteFile,
    form: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TABLE,
) -> None:
    """Show a running gateway's role, clock, links, standing orders and alarms."""
    state = ask(site, "status")
    if form is Format.JSON:
        print(to_json(with_iso_times(state), option=orjson.OPT_INDENT_2).decode())
    else:
        print(describe(state))


@app.command("test-mode")
def test_mode(
    site: SiteFile,
    plant: Annotated[str, typer.Option(help="The plant's name.")],
    by: Person,
    minutes: Annotated[float, typer.Option(help="How long until it expires by itself.")] = 60,
    end: Annotated[bool, typer.Option("--end", help="End it now.")] = False,
) -> None:
    """Put a plant in test mode, where SRAP and SRAD activations do not cut its power."""
    if end:
        ask(site, "end_test_mode", plant=plant, by=by)
        print(f"Test mode has ended for {plant}. Any activation that stands is carried out.")
        return
    test = ask(site, "test_mode", plant=plant, by=by, minutes=minutes)["test_mode"]
    how = "The gateway withholds activations" if test["withheld"] else "The plant has confirmed it"
    print(f"{plant} is in test mode until {local_time(test['until_us'])}. {how}.")


def with_iso_times(shown: Any) -> Any:
    if isinstance(shown, list):
        return [with_iso_times(item) for item in shown]
    if not isinstance(shown, dict):
        return shown
    return dict(
        (key.removesuffix("_us"), iso(value))
        if key.endswith("_us") and isinstance(value, int)
        else (key, with_iso_times(value))
        for key, value in shown.items()
    )
