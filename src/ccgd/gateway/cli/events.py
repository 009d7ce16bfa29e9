"""`ccgd events`."""

import sys
import time
from collections.abc import Callable, Collection, Iterator
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import End, SiteFile, Start, Subject
from ccgd.gateway.cli.listing import Format, print_events, save_events
from ccgd.gateway.cli.output import FORMAT, Force, Out, claim, format_of, printing_to
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.cli.verify import broken_is_status_1
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.site.folder import data_folder
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.words import Phrase

app = typer.Typer()

_FOLLOW_POLL_S = 0.2


@app.command()
def events(
    site_file: SiteFile,
    plant: Subject = None,
    kind: Annotated[list[str] | None, typer.Option(metavar="KIND")] = None,
    start: Start = None,
    end: End = None,
    order: Annotated[str | None, typer.Option(metavar="ID")] = None,
    last: Annotated[int | None, typer.Option(min=0, max=10**6)] = None,
    form: Annotated[Format | None, FORMAT] = None,
    out: Out = None,
    force: Force = False,
    follow: Annotated[bool, typer.Option("--follow")] = False,
) -> None:
    chosen = format_of(form, out, Format)
    claim(out, force)
    if follow and (out or chosen == "json"):
        other = "--out" if out else "--format json"
        raise InputError(Phrase("cli.not_both", one="--follow", other=other))
    kinds = [name.strip() for names in kind or () for name in names.split(",")]
    for name in kinds:
        if name not in list(Kind):
            hint = _suggestion(name, list(Kind)) or Phrase("cli.journal.kinds", kinds=tuple(Kind))
            raise InputError(Phrase("cli.journal.no_kind", name=name, hint=hint))
    start_us, end_us = parse_period(start, end)
    try:
        site = load_site(site_file)
        data, names = site.data, names_in(site)
    except InputError:
        # The journal is needed most when the site's file has just been refused.
        data, names = data_folder(site_file), []
    with broken_is_status_1():
        check_plants(data, names, [] if plant is None else [plant])
        read = partial(
            read_events, data, plant=plant, kinds=kinds, start_us=start_us, end_us=end_us
        )
        found = _stream(data, partial(read, order=order), last, follow)
        if out and chosen in ("csv", "xlsx"):
            save_events(found, out, as_workbook=chosen == "xlsx")
            return
        with printing_to(out):
            print_events(found, chosen, max(map(len, names), default=0))


def _stream(
    data: Path, read: Callable[..., Iterator[Event[Body]]], last: int | None, follow: bool
) -> Iterator[Event[Body]]:
    seen = last_seq(data)
    if last is None:
        yield from read(before_seq=seen + 1)
    else:
        yield from reversed(list(read(before_seq=seen + 1, limit=last, newest_first=True)))
    while follow:
        sys.stdout.flush()
        time.sleep(_FOLLOW_POLL_S)
        newest = last_seq(data)
        # A journal that has shrunk is a new one, in the place of a damaged one.
        yield from read(after_seq=seen if seen <= newest else 0, before_seq=newest + 1)
        seen = newest


def names_in(site: Site) -> list[str]:
    return [each.name for each in site.owners]


def check_plants(data: Path, names: list[str], wanted: list[str]) -> None:
    """A misspelt name must not look like a plant with no events. One since removed is fine."""
    for name in wanted:
        if name not in names and not any(read_events(data, plant=name, limit=1)):
            hint = _suggestion(name, names)
            raise InputError(Phrase("cli.journal.no_plant", name=name, hint=hint or ""))


def _suggestion(name: str, known: Collection[str]) -> Phrase | None:
    folded = {each.casefold(): str(each) for each in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return Phrase("cli.journal.did_you_mean", name=folded[close[0]]) if close else None
