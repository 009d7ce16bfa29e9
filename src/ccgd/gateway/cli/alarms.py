"""`ccgd alarms`, `acknowledge`, `shelve` and `unshelve`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.alarm_tables import tables
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.output import TableOrJson, print_json
from ccgd.gateway.cli.running import ask, with_iso_times
from ccgd.gateway.cli.times import local_time
from ccgd.words import Phrase, say

app = typer.Typer()

_LISTS = ("alarms", "returned_alarms", "shelves", "floods")


@app.command("alarms")
def list_alarms(
    site: SiteFile,
    every: Annotated[bool, typer.Option("--all")] = False,
    form: TableOrJson = "table",
) -> None:
    state = ask(site, "alarms")
    if form == "json":
        print_json(with_iso_times({key: state[key] for key in _LISTS}))
    else:
        print(*tables(state, every), sep="\n\n")


@app.command()
def acknowledge(
    site: SiteFile,
    by: Person,
    alarms: Annotated[list[str] | None, typer.Argument(metavar="ALARM...")] = None,
    every: Annotated[bool, typer.Option("--all")] = False,
) -> None:
    if every == bool(alarms):
        raise InputError(Phrase("alarm_list.name_them"))
    in_view = _in_view(site)
    names = _meant(alarms, in_view) if alarms else [alarm["alarm"] for alarm in in_view]
    ask(site, "acknowledge", by=by, alarms=names)
    print(say("alarm_list.acknowledged_count", count=len(names)))


@app.command()
def shelve(
    site: SiteFile,
    alarms: Annotated[list[str], typer.Argument(metavar="ALARM...")],
    by: Person,
    minutes: Annotated[float, typer.Option()] = 60,
    reason: Annotated[str, typer.Option(metavar="TEXT")] = "",
) -> None:
    names = _meant(alarms, _in_view(site))
    ask(site, "shelve", by=by, alarms=names, minutes=minutes, reason=reason)
    until_us = max(s["until_us"] for s in ask(site, "alarms")["shelves"] if s["alarm"] in names)
    print(say("alarm_list.shelved_count", count=len(names), time=local_time(until_us)))


@app.command()
def unshelve(
    site: SiteFile, alarms: Annotated[list[str], typer.Argument(metavar="ALARM...")], by: Person
) -> None:
    names = _meant(alarms, ask(site, "alarms")["shelves"])
    ask(site, "unshelve", by=by, alarms=names)
    print(say("alarm_list.unshelved_count", count=len(names)))


def _in_view(site: Path) -> list[dict[str, Any]]:
    state = ask(site, "alarms")
    return [*state["alarms"], *state["returned_alarms"]]


def _meant(given: Iterable[str], known: list[dict[str, Any]]) -> list[str]:
    """A name that matches nothing is passed on, for the gateway to refuse."""
    names: list[str] = []
    for name in given:
        names += [each["alarm"] for each in known if f"{each['code']}:*" == name] or [name]
    return list(dict.fromkeys(names))
