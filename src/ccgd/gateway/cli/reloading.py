"""`ccgd reload`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.running import ask
from ccgd.tables.terminal import printable

app = typer.Typer()

_RELOAD_S = 60


@app.command()
def reload(
    site: SiteFile,
    by: Annotated[str | None, typer.Option(help="Your name, for the journal.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only say what would change and be dropped.")
    ] = False,
) -> None:
    """Apply the site file to the running gateway. Links that have not changed are left alone."""
    request = {"timeout_s": _RELOAD_S, "path": str(site.absolute())}
    try:
        change = (
            ask(site, "preview_reload", **request)
            if dry_run
            else ask(site, "reload", by=by, **request)
        )
    except control.NotRunning as error:
        raise control.NotRunning(f"{error}\nIf `data` was changed, that needs a restart.") from None
    except InputError as error:
        raise InputError(f"{error}\nNothing was changed.") from None
    lines = [printable(line) for line in _lines(change)]
    if not dry_run:
        print(f"Reloaded: {change['plants']} plants, site version {change['sha256'][:12]}.")
    print(*lines or ["The site is the one that was running."], sep="\n")
    if dry_run and change["refusals"]:
        raise InputError("A reload would be refused. Nothing was changed.")
    if dry_run:
        print("Nothing was changed. Without --dry-run, this is applied.")


def _lines(change: dict[str, Any]) -> Iterator[str]:
    yield from (f"Added: {name}" for name in change["added"])
    yield from (f"Removed: {name}" for name in change["removed"])
    for old, new in change["renamed"]:
        yield f"Renamed: {old} to {new}, with all that stands for it"
    for name, keys in change["changed"]:
        yield f"Changed: {', '.join(keys)}" + (f" of {name}" if name else "")
    for name in change["moved"]:
        yield f"Moved: {name} takes its orders to another device; the former is left as it is"
    for name, signal, value in change["returned"]:
        yield f"Returns: {signal} = {value:g} of {name}"
    yield from (f"Dropped: {loss}" for loss in change["dropped"])
    yield from (f"Refused: {refusal}" for refusal in change["refusals"])
