"""Writes the audit's files: a PDF and a workbook for the site, and a ZIP for each owner."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from ccgd.gateway.audit.overview import document_of
from ccgd.gateway.audit.results import Audit, Audited
from ccgd.gateway.documents.excel import write_excel
from ccgd.gateway.documents.logo import read_logo
from ccgd.gateway.documents.masking import masked
from ccgd.gateway.documents.model import Document, Section
from ccgd.gateway.documents.pdf import as_pdf
from ccgd.gateway.journal.extract import Extract, Request, write_extracts
from ccgd.gateway.journal.privacy import Privacy, known_sites
from ccgd.gateway.qualification.evidence.issuing import drafting, issued_fields, proof_section
from ccgd.gateway.qualification.plan import meters_of, plants_of, slug
from ccgd.gateway.site.model import Group, Plant
from ccgd.words import Language, Phrase

_FILES_AT_ONCE = 200
"""Extracts that are written with one reading of the journal."""


class Owner(NamedTuple):
    name: str
    slug: str
    subjects: list[Audited]


def owners_of(subjects: Sequence[Audited]) -> list[Owner]:
    """A plant with no `owner` is its own. A unit or PPS goes only to whoever owns all of it."""
    plants: dict[tuple[str, bool], set[str]] = {}
    for plant in (each.entry for each in subjects if isinstance(each.entry, Plant)):
        plants.setdefault((plant.owner or plant.name, not plant.owner), set()).add(plant.name)
    owners: list[Owner] = []
    for (name, _), names in plants.items():
        own = [each for each in subjects if names.issuperset(_plants_in(each))]
        short = slug(name) or "owner"
        if any(short.lower() == other.slug.lower() for other in owners):
            short += f"_{len(owners) + 1}"
        owners.append(Owner(name, short, own))
    return owners


def _plants_in(subject: Audited) -> set[str]:
    meters = () if isinstance(subject.entry, Group) else meters_of(subject.entry)
    return {*plants_of(subject.entry), *meters, *subject.members}


def write_audit(
    audit: Audit,
    out: Path,
    language: Language,
    owners: Sequence[Owner],
    progress: Callable[[int, int], None],
) -> list[Path]:
    """All of them or none."""
    logo = read_logo(audit.site.logo)
    progress(0, 1 + len(owners))

    def render(document: Document, last: Section, folder: Path, name: str) -> None:
        document = replace(document, name=name, parts=[*document.parts, last], logo=logo)
        (folder / f"{name}.pdf").write_bytes(as_pdf(document, language))
        write_excel(folder / f"{name}.xlsx", document, language)

    with drafting(f"audit-{audit.month}", [out]) as draft, tempfile.TemporaryDirectory() as scratch:
        issued = Section(Phrase("section_issue"), issued_fields())
        render(document_of(audit), issued, draft.folder, draft.stem)
        progress(1, 1 + len(owners))
        extracts = _extracts(audit, owners, Path(scratch), draft.stem)
        for done, (owner, request, extract) in enumerate(extracts, 2):
            folder, own = request.out.parent, _for_owner(audit, owner)
            assert request.privacy
            document = masked(document_of(own, owner.name), request.privacy.hide)
            render(document, proof_section(request.out, extract), folder, folder.name)
            path = draft.folder / f"{folder.name}.zip"
            with ZipFile(path, "x", ZIP_DEFLATED, compresslevel=1) as archive:
                for file in sorted(folder.iterdir()):
                    archive.write(file, file.name)
                    file.unlink()
            progress(done, 1 + len(owners))
    return [out / name for name in draft.names]


def _for_owner(audit: Audit, owner: Owner) -> Audit:
    """A meter that it shares would tell of the others' energy."""
    names = {subject.name for subject in owner.subjects}
    subjects = [
        each if names.issuperset(each.meter_shared) else replace(each, metered=[])
        for each in owner.subjects
    ]
    return replace(audit, subjects=subjects, unused=())


def _extracts(
    audit: Audit, owners: Sequence[Owner], scratch: Path, stem: str
) -> Iterator[tuple[Owner, Request, Extract]]:
    if not owners:
        return
    site = audit.site
    sites = known_sites(site.data, site)
    start_us, end_us = audit.month.span
    for first in range(0, len(owners), _FILES_AT_ONCE):
        some, requests = owners[first : first + _FILES_AT_ONCE], []
        for owner in some:
            # Not its units, which would bring along every plant that they ever had.
            plants = (each for each in owner.subjects if isinstance(each.entry, Plant))
            privacy = Privacy([each.name for each in plants], sites)
            folder = scratch / f"{stem}-{owner.slug}"
            folder.mkdir()
            path = folder / f"{folder.name}-journal.jsonl"
            requests.append(Request(path, privacy.shown, privacy))
        period = start_us, min(end_us, audit.now_us)
        extracts = write_extracts(site.data, requests, *period, site.name, site.journal)
        yield from zip(some, requests, extracts, strict=True)
