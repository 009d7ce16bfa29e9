"""`ccgd reload`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import AnyPerson, SiteFile
from ccgd.gateway.cli.output import tell
from ccgd.gateway.cli.running import ask
from ccgd.words import Phrase, Worded, phrase_of

app = typer.Typer()

_RELOAD_S = 60


@app.command()
def reload(
    site: SiteFile,
    by: AnyPerson = None,
    dry_run: Annotated[bool, typer.Option("--dry-run")] = False,
) -> None:
    request = {"timeout_s": _RELOAD_S, "path": str(site.absolute())}
    try:
        change = (
            ask(site, "preview_reload", **request)
            if dry_run
            else ask(site, "reload", by=by, **request)
        )
    except control.NotRunning as error:
        raise control.NotRunning(Phrase("cli.reload.not_running", cause=error)) from None
    except control.Failed:
        raise
    except InputError as error:
        raise InputError(Phrase("cli.reload.failed", cause=error)) from None
    if not dry_run:
        tell("cli.reload.done", plants=change["plants"], version=change["sha256"][:12])
    for line in list(_lines(change)) or [Phrase("cli.reload.same")]:
        tell(line)
    if dry_run and change["refusals"]:
        raise InputError(Phrase("cli.reload.would_fail"))
    if dry_run:
        tell("cli.reload.dry")


def _lines(change: dict[str, Any]) -> Iterator[Phrase]:
    yield from (Phrase("cli.reload.added", name=name) for name in change["added"])
    yield from (Phrase("cli.reload.removed", name=name) for name in change["removed"])
    yield from (Phrase("cli.reload.renamed", old=old, new=new) for old, new in change["renamed"])
    for name, keys in change["changed"]:
        key = "cli.reload.changed_of" if name else "cli.reload.changed"
        yield Phrase(
            key, keys=tuple(phrase_of(each) if " " in each else each for each in keys), name=name
        )
    yield from (Phrase("cli.reload.moved", name=name) for name in change["moved"])
    for name, signal, value in change["returned"]:
        yield Phrase("cli.reload.returns", signal=signal, value=value, name=name)
    for group, signal, plant, value in change.get("inherited", ()):
        yield Phrase("group.inherits", group=group, signal=signal, plant=plant, value=value)
    yield from (Phrase("cli.reload.dropped", what=Worded(**each)) for each in change["dropped"])
    yield from (Phrase("cli.reload.refused", what=Worded(**each)) for each in change["refusals"])
