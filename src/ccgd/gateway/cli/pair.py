"""`ccgd handover` and `ccgd confirm-off`, and how `ccgd status` shows a pair."""

import asyncio
import getpass
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import AnyPerson, Person, SiteFile
from ccgd.gateway.site.folder import data_folder
from ccgd.tables.terminal import printable
from ccgd.words import Phrase, say

app = typer.Typer()

_PATIENCE_S = 30


@app.command()
def handover(
    site: SiteFile,
    to: Annotated[str | None, typer.Option(metavar="NODE")] = None,
    by: AnyPerson = None,
) -> None:
    moved = _ask(site, "handover", by=getpass.getuser() if by is None else by, to=to)
    key = "pair.already_active" if moved["former"] == moved["active"] else "pair.handed_over"
    print(printable(say(key, **moved)))


@app.command("confirm-off")
def confirm_off(site: SiteFile, node: Annotated[str, typer.Option()], by: Person) -> None:
    _ask(site, "confirm_off", node=node, by=by)
    print(printable(say("pair.confirmed_off", node=node)))


def _ask(site: Path, op: str, **arguments: Any) -> Any:
    data = data_folder(site)
    if not asyncio.run(control.ask(data, "status", plants=False)).get("cluster"):
        raise InputError(Phrase("pair.not_a_pair", site=site))
    return asyncio.run(control.ask(data, op, _PATIENCE_S, **arguments))


def lines(cluster: dict[str, Any] | None) -> Iterator[str]:
    if not cluster:
        return
    yield say(f"pair.status_{cluster['state']}", name=cluster["name"], node=cluster["node"])
    if not cluster["etcd"]:
        yield say("pair.status_no_etcd")
        return
    if not cluster["in_step"]:
        yield say("pair.status_behind", seq=cluster["logged_seq"])
    for other in cluster["others"]:
        state = other["state"] if other["in_step"] else "catching_up"
        yield say(f"pair.other_{state}", node=other["node"], version=other["version"])
        if other["site_differs"]:
            yield say("pair.other_differs", node=other["node"], parts=tuple(other["site_differs"]))
    if not cluster["others"]:
        yield say("pair.other_none")
