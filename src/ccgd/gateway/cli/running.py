"""Commands that run a gateway, or talk to one that is running."""

import asyncio
from pathlib import Path
from typing import Annotated, Any

import typer

from ccgd.gateway import control
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.output import TableOrJson, print_json, tell
from ccgd.gateway.cli.status import describe
from ccgd.gateway.cli.times import local_time
from ccgd.gateway.site.folder import data_folder
from ccgd.tables.times import iso

app = typer.Typer()


def ask(site: Path, op: str, **arguments: Any) -> Any:
    return asyncio.run(control.ask(data_folder(site), op, **arguments))


@app.command()
def run(site: SiteFile) -> None:
    from ccgd.gateway.runtime import process

    if not process.run(site):
        raise typer.Exit(1)


@app.command()
def status(site: SiteFile, form: TableOrJson = "table") -> None:
    state = ask(site, "status")
    if form == "json":
        print_json(with_iso_times(state))
    else:
        print(describe(state))


@app.command("test-mode")
def test_mode(
    site: SiteFile,
    plant: Annotated[str, typer.Option()],
    by: Person,
    minutes: Annotated[float, typer.Option()] = 60,
    end: Annotated[bool, typer.Option("--end")] = False,
) -> None:
    if end:
        ask(site, "end_test_mode", plant=plant, by=by)
        tell("cli.test_mode_ended", plant=plant)
        return
    test = ask(site, "test_mode", plant=plant, by=by, minutes=minutes)["test_mode"]
    key = "cli.test_mode_withheld" if test["withheld"] else "cli.test_mode_confirmed"
    tell(key, plant=plant, until=local_time(test["until_us"]))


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
