"""`ccgd activations` and `ccgd report`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import orjson
import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import evidence_options as shared
from ccgd.gateway.cli import file_options
from ccgd.gateway.cli.arguments import Language, SiteFile
from ccgd.gateway.cli.journal import End, Start
from ccgd.gateway.cli.times import parse_period
from ccgd.gateway.site.loading import load_site
from ccgd.to_json import to_json
from ccgd.verdict import Verdict

app = typer.Typer()


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    XLSX = "xlsx"


class Service(StrEnum):
    SRAP = "srap"
    SRAD = "srad"


class Nature(StrEnum):
    REAL = "real"
    TEST = "test"
    REFUSED = "refused"


Plants = Annotated[
    list[str] | None, typer.Option(help="Only this plant or programming unit; may be repeated.")
]
OfService = Annotated[Service | None, typer.Option(help="Only this service.")]


@app.command()
def activations(
    site_file: SiteFile,
    plant: Plants = None,
    service: OfService = None,
    nature: Annotated[Nature | None, typer.Option(help="Only those of this nature.")] = None,
    start: Start = None,
    end: End = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="Else by the ending of --out, or a table.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a new file.")] = None,
    lang: Annotated[Language, typer.Option(help="Of CSV and Excel.")] = Language.ES,
) -> None:
    """List every SRAP and SRAD activation, with its verdict."""
    from ccgd.gateway.documents.excel import sheet_of
    from ccgd.gateway.journal.files import new_file
    from ccgd.gateway.qualification.audit import finding, listing
    from ccgd.gateway.qualification.audit.reporting import whole_record
    from ccgd.tables import writer

    by_ending = {f".{each}": each for each in Format}
    form = form or by_ending.get(out.suffix.lower() if out else "", Format.TABLE)
    if form is Format.XLSX and out is None:
        raise InputError("--format xlsx needs --out FILE")
    if out and (out.exists() or out.is_symlink()):
        raise InputError(f"{out}: already exists; choose another name")
    site, search = load_site(site_file), finding.Search(*parse_period(start, end), None, service)
    record = whole_record(site, sign=False)
    found = finding.activations_of(site, search, plant or (), record.now_us)
    span = search.start_us or record.start_us, min(search.end_us or record.now_us, record.now_us)
    if (start or end) and (unseen_s := record.uptime.missing_s(*span)):
        print(
            f"For {unseen_s:.0f} s of that period the gateway is not known to have been running,"
            " so an activation may be missing.",
            file=sys.stderr,
        )
    found = [each for each in found if nature in (None, each.nature)]
    sheet = sheet_of([listing.activations_table(found)], lang.code)
    if form is Format.XLSX and out:
        writer.write_workbook(out, [sheet])
    elif form is Format.CSV and out:
        writer.write_csv(out, sheet.headers, sheet.rows)
    elif form is Format.CSV:
        writer.stream_csv(sys.stdout, sheet.headers, sheet.rows)
    else:
        text = listing.as_text(found) if found else "There are no activations."
        if form is Format.JSON:
            document = {"activations": [listing.as_json(each) for each in found]}
            text = to_json(document, option=orjson.OPT_INDENT_2).decode()
        if out is None:
            print(text)
            return
        with new_file(out) as file:
            file.write(f"{text}\n".encode())


@app.command()
def report(
    site_file: SiteFile,
    order: Annotated[
        str | None, typer.Option(help="The activation, as `ccgd activations` names it.")
    ] = None,
    plant: Plants = None,
    service: OfService = None,
    start: Start = None,
    end: End = None,
    out: shared.Out = shared.EVIDENCE,
    bastidor: shared.Bastidor = None,
    bastidor_plant: shared.BastidorPlant = None,
    bastidor_gps_ms: shared.BastidorGps = None,
    by: shared.Declarer = None,
    decimal: file_options.Mark = None,
    dates: file_options.Dates = None,
    zone: file_options.Zone = None,
    columns: file_options.Columns = None,
    mapping: file_options.MappingName = None,
    lang: shared.Lang = Language.ES,
) -> None:
    """Write the evidence of one activation, or of a period's. Unless told, of the latest."""
    from ccgd.gateway.qualification.audit.finding import Search
    from ccgd.gateway.qualification.audit.reporting import write_report

    if order and (start or end):
        raise InputError("give --order for one activation, or --from and --to for a period")
    site = load_site(site_file)
    reading = file_options.Reading(decimal, dates, zone, columns, mapping)
    record = shared.plant_record(bastidor, bastidor_plant, bastidor_gps_ms, by, reading, site)
    search = Search(*parse_period(start, end), None, service, order)
    plants = list(dict.fromkeys(plant or ()))
    verdict = write_report(site, search, plants, record, out, shared.screen(lang))
    if not verdict.is_well and verdict is not Verdict.SKIPPED:
        raise typer.Exit(1)
