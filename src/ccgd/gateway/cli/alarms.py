"""`ccgd alarms`, `acknowledge`, `shelve` and `unshelve`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import orjson
import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.alarm_tables import moment, tables
from ccgd.gateway.cli.arguments import Person, SiteFile
from ccgd.gateway.cli.running import Format, ask, with_iso_times
from ccgd.to_json import to_json
from ccgd.words import Phrase, say

app = typer.Typer()

_LISTS = ("alarms", "returned_alarms", "shelves", "floods")
_NAMES_HELP = "As `ccgd alarms` names them. CODE:* is every alarm of that code."


@app.command("alarms")
def list_alarms(
    site: SiteFile,
    every: Annotated[bool, typer.Option("--all", help="List each alarm of a flood.")] = False,
    form: Annotated[Format, typer.Option("--format", help="How to print it.")] = Format.TABLE,
) -> None:
    """Show the alarms that stand, have ended unacknowledged, or are shelved."""
    state = ask(site, "alarms")
    if form is Format.JSON:
        lists = with_iso_times({key: state[key] for key in _LISTS})
        print(to_json(lists, option=orjson.OPT_INDENT_2).decode())
    else:
        print(*tables(state, every), sep="\n\n")


@app.command()
def acknowledge(
    site: SiteFile,
    by: Person,
    alarms: Annotated[
        list[str] | None, typer.Argument(metavar="ALARM...", help=_NAMES_HELP)
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every alarm in view.")] = False,
) -> None:
    """Acknowledge alarms. One whose cause remains stays in the list until that ends."""
    if every == bool(alarms):
        raise InputError(Phrase("alarm_list.name_them"))
    in_view = _in_view(site)
    names = _meant(alarms, in_view) if alarms else [alarm["alarm"] for alarm in in_view]
    ask(site, "acknowledge", by=by, alarms=names)
    print(say("alarm_list.acknowledged_count", count=len(names)))


@app.command()
def shelve(
    site: SiteFile,
    alarms: Annotated[list[str], typer.Argument(metavar="ALARM...", help=_NAMES_HELP)],
    by: Person,
    minutes: Annotated[float, typer.Option(help="For how long, up to a day.")] = 60,
    reason: Annotated[str, typer.Option(help="Why, for the journal and the next shift.")] = "",
) -> None:
    """Silence alarms for a time. They still stand, and come back by themselves."""
    names = _meant(alarms, _in_view(site))
    ask(site, "shelve", by=by, alarms=names, minutes=minutes, reason=reason)
    until_us = max(s["until_us"] for s in ask(site, "alarms")["shelves"] if s["alarm"] in names)
    print(say("alarm_list.shelved_count", count=len(names), time=moment(until_us)))


@app.command()
def unshelve(
    site: SiteFile,
    alarms: Annotated[list[str], typer.Argument(metavar="ALARM...", help=_NAMES_HELP)],
    by: Person,
) -> None:
    """Bring shelved alarms back before their time."""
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
