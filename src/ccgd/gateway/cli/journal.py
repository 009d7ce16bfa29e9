"""`ccgd events`, `verify`, `export`, `checkpoint`, `backup` and `restore`."""

import asyncio
import os
import sys
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import End, Folder, SiteFile, Start, Subject, Subjects
from ccgd.gateway.cli.listing import Format, print_events, save_events
from ccgd.gateway.cli.output import FORMAT, Force, Out, claim, format_of, printing_to, remark, tell
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.events import Body, Kind
from ccgd.gateway.journal import archives, extract, keys
from ccgd.gateway.journal.archives import Absent, Manifest
from ccgd.gateway.journal.backup import back_up
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.events import Event
from ccgd.gateway.journal.layout import ARCHIVE, JOURNAL, PRIVATE_KEY
from ccgd.gateway.journal.reader import last_seq, read_events
from ccgd.gateway.journal.restore import restore
from ccgd.gateway.journal.verify import archive_rows, last_signature, verify_journal
from ccgd.gateway.site.folder import data_folder
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.tables.times import iso
from ccgd.tables.writer import replacing
from ccgd.words import Phrase, Wording, phrase_of, sentences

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
        data, names = site.data, _names(site)
    except InputError:
        # The journal is needed most when the site's file has just been refused.
        data, names = data_folder(site_file), []
    with broken_is_status_1():
        _check_plants(data, names, [] if plant is None else [plant])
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


@app.command()
def verify(
    target: Annotated[Path, typer.Argument(metavar="SITE")],
    checkpoint: Annotated[list[Path] | None, typer.Option()] = None,
    key: Annotated[str | None, typer.Option(metavar="KEY")] = None,
) -> None:
    expected = None if key is None else keys.pinned_fingerprint(key)
    with broken_is_status_1():
        if os.path.isdir(target) or target.name == JOURNAL:
            data = target if os.path.isdir(target) else target.parent
            is_whole = _verify_folder(data, checkpoint or [], expected)
        elif (is_archive := archives.is_archive(target)) or extract.is_extract(target):
            if checkpoint:
                raise InputError(Phrase("cli.journal.extract_takes_key"))
            (_verify_archive if is_archive else _verify_extract)(target, expected)
            return
        else:
            site = load_site(target)
            is_whole = _verify_folder(site.data, checkpoint or [], expected or _own_key(site))
    if not is_whole:
        raise typer.Exit(1)


def _own_key(site: Site) -> str | None:
    """The site's key, where this user may read it."""
    with suppress(InputError):
        key = keys.load_key(keys.key_path(site.data, site.journal))
        return keys.fingerprint(keys.public_half(key))
    return None


def _verify_folder(data: Path, checkpoints: list[Path], expected: str | None) -> bool:
    """False if an archive is elsewhere, so that its events could not be checked."""
    closed: list[tuple[Manifest, Absent | None]] = []
    count, signed = verify_journal(data, checkpoints, lambda *found: closed.append(found))
    signer = _signer(data / JOURNAL, keys.fingerprint(signed.public_key), expected)
    for manifest, error in closed:
        path = data / ARCHIVE / manifest.name
        tell(phrase_of(error) if error else _intact(path, manifest))
    if absent := sum(each.last - each.first + 1 for each, error in closed if error):
        tell("archive.partly", path=data / JOURNAL, count=count - absent, absent=absent)
    else:
        tell("cli.journal.intact", path=data / JOURNAL, count=count)
    tell("cli.journal.signed_to", seq=signed.seq, time=iso(signed.time_us))
    if signed.seq < count:
        tell("cli.journal.unsigned", count=count - signed.seq)
    for path in checkpoints:
        tell("cli.journal.holds", path=path)
    tell(signer)
    for path in sorted(data.glob("journal-damaged-*.db")):
        tell("cli.journal.set_aside", name=path.name)
    return not absent


def _intact(path: Path, manifest: Manifest) -> Phrase:
    return Phrase("archive.intact", path=path, contents=manifest.contents)


def _verify_archive(path: Path, expected: str | None) -> None:
    file = archives.ArchiveFile(path)
    deque(archive_rows(file), maxlen=0)
    signer = _signer(path, keys.fingerprint(bytes.fromhex(file.manifest.public_key)), expected)
    tell(_intact(path, file.manifest))
    tell(signer)
    if path.name != file.manifest.name:
        tell("archive.belongs_as", name=f"{ARCHIVE}/{file.manifest.name}")


def _verify_extract(path: Path, expected: str | None) -> None:
    found = extract.verify_extract(path)
    signer = _signer(path, found.fingerprint, expected)
    tell("cli.journal.extract_intact", path=path, contents=_contents(found))
    tell(signer)


def _signer(path: Path, fingerprint: str, expected: str | None) -> Phrase:
    if expected is None:
        return Phrase("cli.journal.unknown_key", key=fingerprint)
    if fingerprint != expected:
        raise Damaged(Phrase("cli.journal.other_key", path=path, key=fingerprint, other=expected))
    return Phrase("cli.journal.expected_key", key=fingerprint)


def _contents(found: extract.Extract) -> Phrase:
    start_us, end_us = found.start_us, found.end_us
    return sentences(
        Phrase("cli.journal.events", count=found.events),
        Phrase("cli.journal.of", site=found.site) if found.site else None,
        None if start_us is None else Phrase("cli.journal.from", time=iso(start_us)),
        None if end_us is None else Phrase("cli.journal.to", time=iso(end_us)),
        Phrase("cli.journal.only", plants=tuple(found.plants)) if found.plants else None,
    )


@app.command()
def export(
    site_file: SiteFile,
    out: Annotated[Path, typer.Option(rich_help_panel="results")],
    start: Start = None,
    end: End = None,
    plant: Subjects = None,
    force: Force = False,
) -> None:
    start_us, end_us = parse_period(start, end)
    site = load_site(site_file)
    claim(out, force)
    _flush(site)
    with broken_is_status_1(), replacing(out) as scratch:
        _check_plants(site.data, _names(site), plant or [])
        scratch.unlink()
        written = extract.write_extract(
            site.data,
            scratch,
            start_us=start_us,
            end_us=end_us,
            plants=[*{each: None for name in plant or () for each in (name, *site.members(name))}],
            site=site.name,
            settings=site.journal,
        )
    tell("cli.journal.exported", path=out, contents=_contents(written))
    tell("cli.journal.key", key=written.fingerprint)


@app.command("checkpoint")
def export_checkpoint(site_file: SiteFile, out: Out = None, force: Force = False) -> None:
    claim(out, force)
    site = load_site(site_file)
    _flush(site)
    with broken_is_status_1():
        signed = last_signature(site.data)
    if out is None:
        sys.stdout.buffer.write(signed.as_file())
        return
    with replacing(out) as scratch:
        scratch.write_bytes(signed.as_file())
    tell("cli.journal.vouches", path=out, seq=signed.seq)
    tell("cli.journal.key", key=keys.fingerprint(signed.public_key))


@app.command()
def backup(site_file: SiteFile, folder: Folder) -> None:
    site = load_site(site_file)
    _flush(site)
    back_up(site.data, folder)
    tell("cli.journal.copied", data=site.data, folder=folder)
    if (folder / PRIVATE_KEY).exists():
        tell("cli.journal.copy_has_key", name=PRIVATE_KEY)
    with broken_is_status_1():
        _verify_folder(folder, [], _own_key(site))


@app.command("restore")
def restore_backup(site_file: SiteFile, folder: Folder) -> None:
    site = load_site(site_file)
    if not (folder / JOURNAL).exists():
        raise InputError(Phrase("cli.journal.not_a_backup", folder=folder, name=JOURNAL))
    with broken_is_status_1():
        _verify_folder(folder, [], None)
    kept = restore(folder, site.data)
    tell("cli.journal.restored", folder=folder, data=site.data)
    if kept:
        tell("cli.journal.kept", folder=kept)
    tell("cli.journal.after_restore")


@contextmanager
def broken_is_status_1() -> Iterator[None]:
    try:
        yield
    except Damaged as error:
        remark("cli.journal.broken", cause=error)
        raise typer.Exit(1) from None


def _flush(site: Site) -> None:
    """Have a running gateway write and sign what it holds. What is on disk serves without it."""
    try:
        if asyncio.run(control.ask(site.data, "flush", sign=True)):
            return
        cause: Wording = Phrase("cli.journal.unwritable")
    except control.NotRunning:
        return
    except InputError as error:
        cause = error
    remark("cli.journal.may_lack", cause=cause)


def _names(site: Site) -> list[str]:
    return [each.name for each in site.owners]


def _check_plants(data: Path, names: list[str], wanted: list[str]) -> None:
    """A misspelt name must not look like a plant with no events. One since removed is fine."""
    for name in wanted:
        if name not in names and not any(read_events(data, plant=name, limit=1)):
            hint = _suggestion(name, names)
            raise InputError(Phrase("cli.journal.no_plant", name=name, hint=hint or ""))


def _suggestion(name: str, known: Collection[str]) -> Phrase | None:
    folded = {each.casefold(): str(each) for each in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return Phrase("cli.journal.did_you_mean", name=folded[close[0]]) if close else None
