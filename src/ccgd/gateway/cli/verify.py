"""`ccgd verify`."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.output import remark, tell
from ccgd.gateway.journal import archives, extract, keys
from ccgd.gateway.journal.archives import Absent, Manifest
from ccgd.gateway.journal.chain import Damaged
from ccgd.gateway.journal.layout import ARCHIVE, JOURNAL
from ccgd.gateway.journal.verify import archive_rows, verify_journal
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.tables.times import iso
from ccgd.words import Phrase, phrase_of, sentences

app = typer.Typer()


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
            is_whole = verify_folder(data, checkpoint or [], expected)
        elif (is_archive := archives.is_archive(target)) or extract.is_extract(target):
            if checkpoint:
                raise InputError(Phrase("cli.journal.extract_takes_key"))
            (_verify_archive if is_archive else _verify_extract)(target, expected)
            return
        else:
            site = load_site(target)
            is_whole = verify_folder(site.data, checkpoint or [], expected or own_key(site))
    if not is_whole:
        raise typer.Exit(1)


def own_key(site: Site) -> str | None:
    """The site's key, where this user may read it."""
    with suppress(InputError):
        key = keys.load_key(keys.key_path(site.data, site.journal))
        return keys.fingerprint(keys.public_half(key))
    return None


def verify_folder(data: Path, checkpoints: list[Path], expected: str | None) -> bool:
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
    tell("cli.journal.extract_intact", path=path, contents=contents_of(found))
    tell(signer)


def _signer(path: Path, fingerprint: str, expected: str | None) -> Phrase:
    if expected is None:
        return Phrase("cli.journal.unknown_key", key=fingerprint)
    if fingerprint != expected:
        raise Damaged(Phrase("cli.journal.other_key", path=path, key=fingerprint, other=expected))
    return Phrase("cli.journal.expected_key", key=fingerprint)


def contents_of(found: extract.Extract) -> Phrase:
    start_us, end_us = found.start_us, found.end_us
    return sentences(
        Phrase("cli.journal.events", count=found.events),
        Phrase("cli.journal.of", site=found.site) if found.site else None,
        None if start_us is None else Phrase("cli.journal.from", time=iso(start_us)),
        None if end_us is None else Phrase("cli.journal.to", time=iso(end_us)),
        Phrase("cli.journal.only", plants=tuple(found.plants)) if found.plants else None,
    )


@contextmanager
def broken_is_status_1() -> Iterator[None]:
    try:
        yield
    except Damaged as error:
        remark("cli.journal.broken", cause=error)
        raise typer.Exit(1) from None
