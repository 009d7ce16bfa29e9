"""Past activations, as `ccgd activations` and `ccgd report` judge them."""

from dataclasses import replace
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from ccgd.errors import InputError
from ccgd.gateway.console.jobs.documents import worded
from ccgd.gateway.documents.charts import as_svg
from ccgd.gateway.documents.excel import sheet_of
from ccgd.gateway.documents.logo import read_logo
from ccgd.gateway.documents.masking import masked
from ccgd.gateway.documents.model import Chart, Document, Section
from ccgd.gateway.documents.pdf import as_pdf
from ccgd.gateway.qualification.audit import dossiers, finding, listing, reporting
from ccgd.gateway.qualification.audit.judging import Activation
from ccgd.gateway.qualification.bastidor import PlantRecord
from ccgd.gateway.qualification.evidence.issuing import issued_fields
from ccgd.gateway.qualification.screen import Screen
from ccgd.gateway.site.model import Site
from ccgd.tables.writer import write_workbook
from ccgd.words import Language, Phrase


def listed(
    data: Path,
    keys: Any,
    plant: str | None,
    start_us: int,
    end_us: int,
    before: int | None,
    limit: int,
) -> dict[str, Any]:
    """Newest first. Only those that are shown are judged, since a month may have thousands."""
    site = Site.model_validate(keys)
    record = reporting.whole_record(site, sign=False)
    search = finding.Search(start_us, end_us)
    events = finding.events_of(site, search, [plant] if plant else [])
    older = [each for each in events if before is None or each.seq < before]
    found = finding.find_activations(site, older[-limit:], record.now_us)
    return {
        "activations": [listing.as_json(each) for each in reversed(found)],
        "count": len(events),
        "before": older[-limit].seq if len(older) > limit else None,
        "unseen_s": round(record.uptime.missing_s(start_us, min(end_us, record.now_us))),
    }


def export(
    data: Path, out: str, keys: Any, plant: str | None, start_us: int, end_us: int, lang: Language
) -> None:
    site = Site.model_validate(keys)
    now_us = reporting.whole_record(site, sign=False).now_us
    search = finding.Search(start_us, end_us)
    found = finding.activations_of(site, search, [plant] if plant else [], now_us)
    write_workbook(Path(out), [sheet_of([listing.activations_table(found)], lang)])


def describe(data: Path, keys: Any, order: str, lang: Language, width: int) -> dict[str, Any]:
    activation, dossier = _dossier(Site.model_validate(keys), order, for_owner=False)
    charts = [
        {"title": part.title.say(lang), "svg": as_svg(part, width, lang).decode()}
        for part in dossier.parts
        if isinstance(part, Chart)
    ]
    shown = {**worded(dossier, lang), "name": dossier.name, "charts": charts}
    return {**listing.as_json(activation), "worded": shown}


def pdf(data: Path, out: str, keys: Any, order: str, lang: Language) -> None:
    """By itself, so it cites no signed extract."""
    site = Site.model_validate(keys)
    _, dossier = _dossier(site, order, for_owner=True)
    parts = [*dossier.parts, Section(Phrase("section_issue"), issued_fields())]
    Path(out).write_bytes(as_pdf(replace(dossier, parts=parts, logo=read_logo(site.logo)), lang))


def evidence(data: Path, out: str, keys: Any, order: str, lang: Language) -> None:
    """Every file of `ccgd report`, in a ZIP."""
    site, folder = Site.model_validate(keys), Path(out).with_suffix("")
    search = finding.Search(order=order)
    reporting.write_report(site, search, (), PlantRecord(), folder, Screen(lang))
    with ZipFile(out, "x", ZIP_DEFLATED) as archive:
        for file in sorted(folder.iterdir()):
            archive.write(file, file.name)


def _dossier(site: Site, order: str, for_owner: bool) -> tuple[Activation, Document]:
    record = reporting.whole_record(site, sign=False)
    events = finding.events_of(site, finding.Search(order=order), ())
    if not events:
        raise InputError(Phrase("console.activations.unknown", order=order))
    (found,) = finding.find_activations(site, events[-1:], record.now_us)
    outages = reporting.outages_of(record, [found])
    if not for_owner:
        return found, dossiers.dossier_of_one(dossiers.Context(site, outages), found)
    privacy = reporting.privacy_of(site, [found.subject], [found])
    dossier = dossiers.dossier_of_one(dossiers.Context(site, outages, privacy.names), found)
    return found, masked(dossier, privacy.hide)
