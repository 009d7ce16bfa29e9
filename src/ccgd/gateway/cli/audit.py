"""`ccgd audit`: a whole site's month."""

import gc
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from math import isfinite
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import orjson
import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import check_options
from ccgd.gateway.cli.arguments import Language, SiteFile
from ccgd.gateway.cli.file_options import Dates, Mark, Reading, Zone
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Site
from ccgd.to_json import to_json
from ccgd.utc import now_us

if TYPE_CHECKING:
    from ccgd.gateway.audit.month import Month
    from ccgd.gateway.compliance.signals import Record

app = typer.Typer()

_DATA = "Data"
_LINE_EVERY_S = 5


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"


@app.command()
def audit(
    site_file: SiteFile,
    month: Annotated[
        str | None, typer.Option(help="Such as 2026-12; else the last that has ended.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for its files.")] = Path(
        "audit"
    ),
    zips: Annotated[
        bool, typer.Option("--zip", help="Also write one ZIP for each plant's owner.")
    ] = False,
    prices: Annotated[
        list[Path] | None,
        typer.Option(help="An OMIE price file, or a folder. Repeatable.", rich_help_panel=_DATA),
    ] = None,
    meters: Annotated[
        list[Path] | None,
        typer.Option(help="A load curve, or a folder of them. Repeatable.", rich_help_panel=_DATA),
    ] = None,
    meter_tolerance: Annotated[
        float,
        typer.Option(
            min=0,
            metavar="PERCENT",
            help="Of maximum power: how far an hour may differ from the meter.",
            rich_help_panel=_DATA,
        ),
    ] = 2,
    commitments: check_options.Commitments = None,
    schedule: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=FILE",
            help="A unit's programmes, or a plant's limits. Repeatable.",
            rich_help_panel=_DATA,
        ),
    ] = None,
    current: check_options.Current = False,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    form: Annotated[Format, typer.Option("--format", help="Of what is printed.")] = Format.TABLE,
    lang: Annotated[Language, typer.Option(help="Of the files and the table.")] = Language.ES,
) -> None:
    """Audit every plant and unit for a month, into a PDF and a workbook."""
    from ccgd.gateway.audit import listing, overview, sharing, writing
    from ccgd.gateway.audit.auditing import audit_month
    from ccgd.gateway.audit.checking import Files
    from ccgd.gateway.audit.month import Month
    from ccgd.gateway.compliance.commitments import read_all_commitments
    from ccgd.gateway.compliance.meters import read_meters
    from ccgd.gateway.compliance.prices import read_prices
    from ccgd.gateway.documents.terminal import as_text
    from ccgd.gateway.qualification.evidence.issuing import prepare
    from ccgd.tables.terminal import printable

    if not isfinite(meter_tolerance):
        raise InputError("--meter-tolerance must be a number")
    gc.set_threshold(sharing.OBJECTS_PER_COLLECTION)
    asked = Month.before(now_us()) if month is None else Month.parse(month)
    site = load_site(site_file)
    reading = Reading(mark, dates, zone)
    options = reading.side_options(site)
    files = Files(
        read_prices(prices or (), options),
        read_all_commitments(commitments, options) if commitments else {},
        _schedules(site, schedule or (), asked, reading),
    )
    curves = read_meters(meters, options) if meters else None
    prepare(out)
    with _progress("Checking") as advance:
        found = audit_month(site, asked, files, curves, meter_tolerance, advance, current)
    if zips and found.damage:
        print(
            f"No ZIP is written, as the journal cannot be signed: {found.damage}", file=sys.stderr
        )
    owners = writing.owners_of(found.subjects) if zips and not found.damage else []
    with _progress("Writing") as advance:
        written = writing.write_audit(found, out, lang.code, owners, advance)
    for remark in found.unused:
        print(printable(remark.say("en")), file=sys.stderr)
    if form is Format.JSON:
        print(to_json(listing.as_json(found, written), orjson.OPT_INDENT_2).decode())
    else:
        print(as_text(overview.summary_of(found), lang.code), "", sep="\n")
        print(*(printable(str(path)) for path in written), sep="\n")
    if not found.verdict.is_well:
        raise typer.Exit(1)


def _schedules(
    site: Site, given: Sequence[str], month: "Month", reading: Reading
) -> dict[str, "Record"]:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.compliance import limits, srad
    from ccgd.gateway.compliance.sample_file import Wanted
    from ccgd.gateway.compliance.signals import Record

    takers = [
        *site.programming_units,
        *(p for p in site.installations.values() if "limit" in p.services),
    ]
    inputs, schedules = Inputs(site, None, f"{month}-01", None, reading=reading), {}
    for text in dict.fromkeys(given):
        fitting = [each.name for each in takers if text.startswith(f"{each.name}=")]
        if "=" not in text:
            raise InputError(f"--schedule {text!r}: write it as NAME=FILE")
        name = max(fitting, key=len, default=text.partition("=")[0])
        named(name, takers, "programming unit or plant with limits")
        path = Path(text[len(name) + 1 :]).expanduser()
        if name in schedules:
            raise InputError(f"--schedule: {name} takes one file, and was given two")
        plant = site.installations.get(name)
        wanted = Wanted((), srad.SCHEDULE, name, demand=True)
        if plant:
            wanted = Wanted((), limits.SCHEDULE, name, {"MW": plant.max_power_mw})
        schedules[name] = inputs.record(wanted, lambda _: Record("", *month.span, {}), path)
    return schedules


@contextmanager
def _progress(what: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. Elsewhere, as in a log, a line now and then."""
    told_s = -float("inf")
    with check_options.progress(what) as move_bar:

        def advance(done: int, total: int) -> None:
            nonlocal told_s
            move_bar(done / total)
            if not sys.stderr.isatty() and (done == total or time.monotonic() > told_s):
                print(f"{what}: {done} of {total}", file=sys.stderr, flush=True)
                told_s = time.monotonic() + _LINE_EVERY_S

        yield advance
