"""Writes a dossier's files. Earlier evidence is never replaced: a re-issue takes a new number."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import NamedTuple
from zipfile import is_zipfile

from ccgd.errors import InputError
from ccgd.gateway.documents.excel import write_csv_files, write_excel
from ccgd.gateway.documents.logo import read_logo
from ccgd.gateway.documents.masking import masked
from ccgd.gateway.documents.model import Cell, Document, Moment, Section
from ccgd.gateway.journal.extract import Extract, Request, write_extracts
from ccgd.gateway.journal.files import new_file, open_text
from ccgd.gateway.journal.privacy import Privacy, known_sites
from ccgd.gateway.site.model import Site
from ccgd.tables.columns import texts_of
from ccgd.tables.source import open_sheets
from ccgd.tables.times import SECOND_US
from ccgd.utc import now_us
from ccgd.words import Language, Phrase


def prepare(out: Path) -> None:
    """Find out before a test, not after it, that its evidence cannot be written."""
    with _writing(out):
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()


def issue(
    dossier: Document,
    site: Site,
    plants: set[str],
    privacy: Privacy | None,
    folders: list[Path],
    language: Language,
    attached: Path | None,
) -> list[str]:
    """Write the same files in each folder, and return their names, the PDF's first.

    The signed extract has the events of `plants`. With `privacy`, the document is for their owner,
    and names no other plant. `attached` is the bastidor's own file, which goes with them.
    """
    from ccgd.gateway.documents.pdf import as_pdf

    if privacy:
        dossier = masked(dossier, privacy.hide)
        if attached and _names_others(attached, privacy):
            findings = [*dossier.findings, Phrase("bastidor_not_attached")]
            dossier, attached = replace(dossier, findings=findings), None
    with drafting(dossier.name, folders) as draft:
        stem = draft.stem
        journal = draft.folder / f"{stem}-journal.jsonl"
        request = Request(journal, plants, privacy or Privacy(plants, known_sites(site.data, site)))
        period = dossier.start_us, dossier.end_us + 1
        (extract,) = write_extracts(site.data, [request], *period, dossier.site, site.journal)
        dossier = replace(
            dossier,
            name=stem,
            parts=[*dossier.parts, proof_section(journal, extract)],
            logo=read_logo(site.logo),
        )
        (draft.folder / f"{stem}.pdf").write_bytes(as_pdf(dossier, language))
        write_excel(draft.folder / f"{stem}.xlsx", dossier, language)
        write_csv_files(draft.folder, dossier, language)
        if attached:
            suffix = attached.suffix if attached.suffix[1:].isalnum() else ""
            shutil.copyfile(attached, draft.folder / f"{stem}-bastidor{suffix}")
    return draft.names


class Draft(NamedTuple):
    folder: Path
    stem: str
    """A name that no earlier file has taken."""
    names: list[str]
    """Of the files, the PDF's first, once they are in place."""


@contextmanager
def drafting(name: str, folders: list[Path]) -> Iterator[Draft]:
    """Files written in the draft's folder are copied to each of `folders` if all goes well."""
    for folder in folders:
        prepare(folder)
    stem = _free_stem(name, folders)
    with _writing(folders[0]), tempfile.TemporaryDirectory(prefix="ccgd-evidence-") as scratch:
        yield (draft := Draft(Path(scratch), stem, []))
        names = sorted(
            os.listdir(scratch), key=lambda each: (not each.startswith(f"{stem}."), each)
        )
        for folder in dict.fromkeys(folder.resolve() for folder in folders):
            for each in names:
                with (draft.folder / each).open("rb") as source, new_file(folder / each) as copy:
                    shutil.copyfileobj(source, copy)
        draft.names.extend(names)


def _names_others(path: Path, privacy: Privacy) -> bool:
    """A recorder may serve several plants."""
    if not is_zipfile(path):
        with open_text(path) as lines:
            if any(privacy.hide(line) != line for line in lines):
                return True
    try:
        rows = (row for sheet in open_sheets(path) for chunk in sheet.chunks(None) for row in chunk)
        return any(privacy.hide(text) != text for row in rows for text in texts_of(row))
    except InputError:  # an extract or a COMTRADE record, which is no table
        return False


def _free_stem(name: str, folders: list[Path]) -> str:
    taken = [file for folder in folders for file in os.listdir(folder)]
    stems = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(s for s in stems if not any(file.startswith((f"{s}.", f"{s}-")) for file in taken))


def proof_section(journal: Path, extract: Extract) -> Section:
    fields = [
        (Phrase("field_extract"), Phrase("extract_about", file=journal.name, count=extract.events)),
        (Phrase("field_sha256"), Phrase("as_is", text=extract.sha256)),
        (Phrase("field_key"), Phrase("as_is", text=extract.fingerprint)),
    ]
    command = Phrase("as_is", text=f"ccgd verify {journal.name} --key {extract.fingerprint}")
    return Section(
        Phrase("section_proof"), [*fields, (Phrase("how_to_verify"), command), *issued_fields()]
    )


def issued_fields() -> list[tuple[Phrase, Cell]]:
    time_us, version = now_us(), f"ccgd-gateway {metadata.version('ccgd-gateway')}"
    return [
        (Phrase("field_issued"), Moment(time_us - time_us % SECOND_US)),
        (Phrase("field_program"), version),
    ]


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(Phrase("qualify.folder_is_file", folder=folder)) from None
    except OSError as error:
        raise InputError(
            Phrase("qualify.evidence_unwritable", folder=folder, cause=error.strerror)
        ) from None
