"""`ccgd activations` and `ccgd report`."""

import sys
from enum import StrEnum
from typing import Annotated, Literal

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import evidence_options as shared
from ccgd.gateway.cli import file_options
from ccgd.gateway.cli.arguments import End, SiteFile, Start, Subjects
from ccgd.gateway.cli.output import (
    FORMAT,
    Force,
    Out,
    OutFolder,
    claim,
    format_of,
    language_of_files,
    print_json,
    printing_to,
    remark,
)
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.site.loading import load_site
from ccgd.verdict import Verdict
from ccgd.words import Phrase, say

app = typer.Typer()


Format = Literal["table", "json", "csv", "xlsx"]


class Service(StrEnum):
    SRAP = "srap"
    SRAD = "srad"


class Nature(StrEnum):
    REAL = "real"
    TEST = "test"
    REFUSED = "refused"


OfService = Annotated[Service | None, typer.Option()]


@app.command()
def activations(
    site_file: SiteFile,
    plant: Subjects = None,
    service: OfService = None,
    nature: Annotated[Nature | None, typer.Option()] = None,
    start: Start = None,
    end: End = None,
    form: Annotated[Format | None, FORMAT] = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.documents.excel import sheet_of
    from ccgd.gateway.qualification.audit import finding, listing
    from ccgd.gateway.qualification.audit.reporting import whole_record
    from ccgd.tables import writer

    chosen = format_of(form, out, Format, otherwise="table")
    claim(out, force)
    site, search = load_site(site_file), finding.Search(*parse_period(start, end), None, service)
    record = whole_record(site, sign=False)
    found = finding.activations_of(site, search, plant or (), record.now_us)
    span = search.start_us or record.start_us, min(search.end_us or record.now_us, record.now_us)
    if (start or end) and (unseen_s := record.uptime.missing_s(*span)):
        remark("cli.unseen", seconds=unseen_s)
    found = [each for each in found if nature in (None, each.nature)]
    sheet = sheet_of([listing.activations_table(found)], language_of_files())
    if chosen == "xlsx" and out:
        writer.write_workbook(out, [sheet])
    elif chosen == "csv" and out:
        writer.write_csv(out, sheet.headers, sheet.rows)
    elif chosen == "csv":
        writer.stream_csv(sys.stdout, sheet.headers, sheet.rows)
    else:
        with printing_to(out):
            if chosen == "json":
                print_json({"activations": [listing.as_json(each) for each in found]})
            else:
                print(listing.as_text(found) if found else say("cli.no_activations"))


@app.command()
def report(
    site_file: SiteFile,
    order: Annotated[str | None, typer.Option(metavar="ID")] = None,
    plant: Subjects = None,
    service: OfService = None,
    start: Start = None,
    end: End = None,
    out: OutFolder = shared.EVIDENCE,
    bastidor: shared.Bastidor = None,
    bastidor_plant: shared.BastidorPlant = None,
    bastidor_gps_ms: shared.BastidorGps = None,
    by: shared.Declarer = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    columns: file_options.Columns = None,
    mapping: file_options.MappingName = None,
) -> None:
    from ccgd.gateway.qualification.audit.finding import Search
    from ccgd.gateway.qualification.audit.reporting import write_report

    if order and (start or end):
        raise InputError(Phrase("cli.order_or_period"))
    site = load_site(site_file)
    reading = file_options.Reading(decimal, dates, zone, columns, mapping)
    record = shared.plant_record(bastidor, bastidor_plant, bastidor_gps_ms, by, reading, site)
    search = Search(*parse_period(start, end), None, service, order)
    plants = list(dict.fromkeys(plant or ()))
    verdict = write_report(site, search, plants, record, out, shared.screen())
    if not verdict.is_well and verdict is not Verdict.SKIPPED:
        raise typer.Exit(1)
