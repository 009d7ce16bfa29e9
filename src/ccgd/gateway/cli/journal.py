"""`ccgd export`, `checkpoint`, `backup` and `restore`."""

import asyncio
import sys
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import End, Folder, SiteFile, Start, Subjects
from ccgd.gateway.cli.events import check_plants, names_in
from ccgd.gateway.cli.output import Force, Out, claim, remark, tell
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.cli.verify import broken_is_status_1, contents_of, own_key, verify_folder
from ccgd.gateway.journal import extract, keys
from ccgd.gateway.journal.backup import back_up
from ccgd.gateway.journal.layout import JOURNAL, PRIVATE_KEY
from ccgd.gateway.journal.restore import restore
from ccgd.gateway.journal.verify import last_signature
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.tables.writer import replacing
from ccgd.words import Phrase, Wording

app = typer.Typer()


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
        check_plants(site.data, names_in(site), plant or [])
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
    tell("cli.journal.exported", path=out, contents=contents_of(written))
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
        verify_folder(folder, [], own_key(site))


@app.command("restore")
def restore_backup(site_file: SiteFile, folder: Folder) -> None:
    site = load_site(site_file)
    if not (folder / JOURNAL).exists():
        raise InputError(Phrase("cli.journal.not_a_backup", folder=folder, name=JOURNAL))
    with broken_is_status_1():
        verify_folder(folder, [], None)
    kept = restore(folder, site.data)
    tell("cli.journal.restored", folder=folder, data=site.data)
    if kept:
        tell("cli.journal.kept", folder=kept)
    tell("cli.journal.after_restore")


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
