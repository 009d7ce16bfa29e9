"""`ccgd audit`: a whole site's month."""

import gc
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import check_options
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.cli.file_options import Dates, Mark, Reading, Zone
from ccgd.gateway.cli.output import (
    OutFolder,
    TableOrJson,
    language_of_files,
    language_of_summary,
    print_json,
    remark,
)
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Plant, Site
from ccgd.utc import now_us
from ccgd.words import Phrase

if TYPE_CHECKING:
    from ccgd.gateway.audit.month import Month
    from ccgd.gateway.compliance.signals import Record

app = typer.Typer()


_LINE_EVERY_S = 5


@app.command()
def audit(
    site_file: SiteFile,
    month: Annotated[str | None, typer.Option(metavar="MONTH")] = None,
    out: OutFolder = Path("audit"),
    zips: Annotated[bool, typer.Option("--zip")] = False,
    prices: check_options.Prices = None,
    meters: Annotated[list[Path] | None, typer.Option(rich_help_panel="data")] = None,
    meter_tolerance: Annotated[
        float, typer.Option(min=0, metavar="PERCENT", rich_help_panel="data")
    ] = 2,
    commitments: check_options.Commitments = None,
    schedule: Annotated[
        list[str] | None, typer.Option(metavar="NAME=FILE", rich_help_panel="data")
    ] = None,
    current: check_options.Current = False,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    form: TableOrJson = "table",
) -> None:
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

    gc.set_threshold(sharing.OBJECTS_PER_COLLECTION)
    asked = Month.before(now_us()) if month is None else Month.parse(month)
    site = load_site(site_file)
    reading = Reading(mark, dates, zone)
    options = reading.side_options(site)
    files = Files(
        read_prices(prices or (), options),
        read_all_commitments(commitments, options, _ratings_mw(site)) if commitments else {},
        _schedules(site, schedule or (), asked, reading),
    )
    curves = read_meters(meters, options) if meters else None
    prepare(out)
    with _progress("cli.checking") as advance:
        found = audit_month(site, asked, files, curves, meter_tolerance, advance, current)
    if zips and found.damage:
        remark("cli.no_zip", cause=found.damage)
    owners = writing.owners_of(found.subjects) if zips and not found.damage else []
    with _progress("cli.writing") as advance:
        written = writing.write_audit(found, out, language_of_files(), owners, advance)
    for unused in found.unused:
        remark(unused)
    if form == "json":
        print_json(listing.as_json(found, written))
    else:
        print(as_text(overview.summary_of(found), language_of_summary()), "", sep="\n")
        print(*(printable(str(path)) for path in written), sep="\n")
    if not found.verdict.is_well:
        raise typer.Exit(1)


def _ratings_mw(site: Site) -> dict[str, float]:
    """Of each plant, group, unit and PPS."""
    of_plants = {plant.name: plant.max_power_mw for plant in site.plants}
    joint = (each for each in site.owners if not isinstance(each, Plant))
    return of_plants | {each.name: sum(of_plants[name] for name in each.plants) for each in joint}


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
            raise InputError(Phrase("cli.bad_schedule", text=text))
        name = max(fitting, key=len, default=text.partition("=")[0])
        named(name, takers, Phrase("cli.unit_or_limited_plant"))
        path = Path(text[len(name) + 1 :]).expanduser()
        if name in schedules:
            raise InputError(Phrase("cli.schedule_twice", name=name))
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
                remark("cli.progress", what=Phrase(what), done=done, total=total)
                told_s = time.monotonic() + _LINE_EVERY_S

        yield advance
