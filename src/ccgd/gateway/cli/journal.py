"""`ccgd events`, `verify`, `export`, `checkpoint`, `backup` and `restore`."""

import asyncio
import os
import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.listing import Format, print_events
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal import extract, keys
from ccgd.gateway.journal.backup import back_up
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.files import new_file
from ccgd.gateway.journal.layout import JOURNAL, PRIVATE_KEY
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.restore import restore
from ccgd.gateway.journal.verify import last_signature, verify_journal
from ccgd.gateway.site.folder import data_folder
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.tables.terminal import printable
from ccgd.tables.times import iso

app = typer.Typer()

_FOLLOW_POLL_S = 0.2
Start = Annotated[
    str | None,
    typer.Option("--from", metavar="TIME", help="Such as '31/03/2026 14:05', in Madrid's time."),
]
End = Annotated[
    str | None, typer.Option("--to", metavar="TIME", help="Up to, not including, this time.")
]


@app.command()
def events(
    site_file: SiteFile,
    plant: Annotated[str | None, typer.Option(help="Only this plant, unit or PPS.")] = None,
    kind: Annotated[list[str] | None, typer.Option(help="Only this kind; may be repeated.")] = None,
    start: Start = None,
    end: End = None,
    order: Annotated[str | None, typer.Option(help="Only the story of this order id.")] = None,
    last: Annotated[
        int | None, typer.Option(min=0, max=10**6, help="Only the latest so many.")
    ] = None,
    form: Annotated[Format, typer.Option("--format", help="csv is for Excel.")] = Format.TABLE,
    follow: Annotated[bool, typer.Option("--follow", help="Wait for more, until Ctrl-C.")] = False,
) -> None:
    """List the journal's events, also while the gateway runs."""
    kinds = [name.strip() for names in kind or () for name in names.split(",")]
    for name in kinds:
        if name not in list(Kind):
            hint = _suggestion(name, list(Kind)) or f"; the kinds are {', '.join(Kind)}"
            raise InputError(f"--kind: there is no kind {name!r}{hint}")
    start_us, end_us = parse_period(start, end)
    try:
        site = load_site(site_file)
        data, names = site.data, _names(site)
    except InputError:
        # The journal is needed most when the site's file has just been refused.
        data, names = data_folder(site_file), []
    with _broken_is_status_1():
        _check_plants(data, names, [] if plant is None else [plant])
        read = partial(
            read_events, data, plant=plant, kinds=kinds, start_us=start_us, end_us=end_us
        )
        found = _stream(data, partial(read, order=order), last, follow)
        print_events(found, form, max(map(len, names), default=0))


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


@app.command()
def verify(
    target: Annotated[
        Path, typer.Argument(metavar="SITE", help="A site file, a data folder or an extract.")
    ],
    checkpoint: Annotated[
        list[Path] | None, typer.Option(help="A checkpoint that the journal must still hold.")
    ] = None,
    key: Annotated[
        str | None, typer.Option(help="The signer's fingerprint, or its public key's file.")
    ] = None,
) -> None:
    """Check that no event was edited, removed or reordered. Exit status 1 if one was."""
    expected = None if key is None else keys.pinned_fingerprint(key)
    with _broken_is_status_1():
        if os.path.isdir(target) or target.name == JOURNAL:
            data = target if os.path.isdir(target) else target.parent
            _verify_folder(data, checkpoint or [], expected)
        elif extract.is_extract(target):
            if checkpoint:
                raise InputError("--checkpoint is for a whole journal; an extract takes --key")
            _verify_extract(target, expected)
        else:
            site = load_site(target)
            _verify_folder(site.data, checkpoint or [], expected or _own_key(site))


def _own_key(site: Site) -> str | None:
    """The site's key, where this user may read it."""
    with suppress(InputError):
        key = keys.load_key(keys.key_path(site.data, site.journal))
        return keys.fingerprint(keys.public_half(key))
    return None


def _verify_folder(data: Path, checkpoints: list[Path], expected: str | None) -> None:
    count, signed = verify_journal(data, checkpoints)
    signer = _signer(data / JOURNAL, keys.fingerprint(signed.public_key), expected)
    print(f"{data / JOURNAL}: intact, {count} events.")
    print(f"Signed up to event {signed.seq} at {iso(signed.time_us)}.")
    if signed.seq < count:
        print(f"The {count - signed.seq} events after it are chained, but not yet signed.")
    for path in checkpoints:
        print(f"It still holds all that {path} vouches for.")
    print(signer)
    for path in sorted(data.glob("journal-damaged-*.db")):
        print(f"An earlier, damaged journal was set aside and is not checked: {path.name}")


def _verify_extract(path: Path, expected: str | None) -> None:
    found = extract.verify_extract(path)
    signer = _signer(path, found.fingerprint, expected)
    print(f"{path}: intact, {_contents(found)}.", signer, sep="\n")


def _signer(path: Path, fingerprint: str, expected: str | None) -> str:
    if expected is None:
        return f"Key {fingerprint}. Anyone can make a key: give --key to check whose it is."
    if fingerprint != expected:
        raise Damaged(f"{path}: signed with key {fingerprint}, not with {expected}")
    return f"Key {fingerprint}, as expected."


def _contents(found: extract.Extract) -> str:
    parts = [f"{found.events} events"]
    parts += [f"of {found.site}"] if found.site else []
    parts += [f"from {iso(found.start_us)}"] if found.start_us is not None else []
    parts += [f"to {iso(found.end_us)}"] if found.end_us is not None else []
    parts += [f"(of the plants, only {', '.join(found.plants)})"] if found.plants else []
    return printable(" ".join(parts))


@app.command()
def export(
    site_file: SiteFile,
    out: Annotated[Path, typer.Option(help="The new file, such as extract.jsonl.")],
    start: Start = None,
    end: End = None,
    plant: Annotated[
        list[str] | None, typer.Option(help="Leave out other plants' events; may be repeated.")
    ] = None,
) -> None:
    """Write a signed extract of the journal, which `ccgd verify` checks on any machine."""
    start_us, end_us = parse_period(start, end)
    site = load_site(site_file)
    _flush(site)
    with _broken_is_status_1():
        _check_plants(site.data, _names(site), plant or [])
        written = extract.write_extract(
            site.data,
            out,
            start_us=start_us,
            end_us=end_us,
            plants=plant or (),
            site=site.name,
            settings=site.journal,
        )
    print(f"{out}: {_contents(written)}.", f"Key {written.fingerprint}.", sep="\n")


@app.command("checkpoint")
def export_checkpoint(
    site_file: SiteFile,
    out: Annotated[Path | None, typer.Option(help="A new file; else it is printed.")] = None,
) -> None:
    """Give the journal's signed head. Kept elsewhere, it later shows up a cut tail."""
    site = load_site(site_file)
    _flush(site)
    with _broken_is_status_1():
        signed = last_signature(site.data)
    if out is None:
        sys.stdout.buffer.write(signed.as_file())
        return
    with new_file(out) as file:
        file.write(signed.as_file())
    print(f"{out}: vouches for events 1 to {signed.seq}. Keep it on another machine.")
    print(f"Key {keys.fingerprint(signed.public_key)}.")


@app.command()
def backup(
    site_file: SiteFile,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
) -> None:
    """Copy the data folder consistently, also while the gateway runs, and verify the copy."""
    site = load_site(site_file)
    _flush(site)
    back_up(site.data, folder)
    print(f"Copied {site.data} to {folder}.")
    if (folder / PRIVATE_KEY).exists():
        print(f"The copy holds the signing key, {PRIVATE_KEY}: keep it private.")
    with _broken_is_status_1():
        _verify_folder(folder, [], _own_key(site))


@app.command("restore")
def restore_backup(
    site_file: SiteFile,
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="What `ccgd backup` wrote.")],
) -> None:
    """Put a backup in the place of the data folder, with the gateway stopped."""
    site = load_site(site_file)
    if not (folder / JOURNAL).exists():
        raise InputError(f"{folder}: has no {JOURNAL}; name a folder that `ccgd backup` wrote")
    with _broken_is_status_1():
        _verify_folder(folder, [], None)
    kept = restore(folder, site.data)
    print(f"Restored {folder} to {site.data}.")
    if kept:
        print(f"What was there, with any later events, history and users, is now in {kept}.")
    print(
        "At its next start the gateway reads each plant, and keeps only the orders that the plant",
        "is found to hold. `ccgd status` then shows what is in doubt.",
    )


@contextmanager
def _broken_is_status_1() -> Iterator[None]:
    try:
        yield
    except Damaged as error:
        print(f"BROKEN: {error}", file=sys.stderr)
        raise typer.Exit(1) from None


def _flush(site: Site) -> None:
    """Have a running gateway write and sign what it holds. What is on disk serves without it."""
    try:
        if asyncio.run(control.ask(site.data, "flush", sign=True)):
            return
        reason = "the gateway cannot write its journal"
    except control.NotRunning:
        return
    except InputError as error:
        reason = str(error)
    print(f"The latest events may be missing: {reason}", file=sys.stderr)


def _names(site: Site) -> list[str]:
    return [each.name for each in site.owners]


def _check_plants(data: Path, names: list[str], wanted: list[str]) -> None:
    """A misspelt name must not look like a plant with no events. One since removed is fine."""
    for name in wanted:
        if name not in names and not any(read_events(data, plant=name, limit=1)):
            hint = _suggestion(name, names)
            raise InputError(f"--plant: neither the site nor the journal has {name!r}{hint}")


def _suggestion(name: str, known: Collection[str]) -> str:
    folded = {each.casefold(): str(each) for each in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f"; did you mean {folded[close[0]]!r}?" if close else ""
