"""`ccgd check`: the operator's verdicts and money, from samples or from the gateway's record."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.arguments import End, SiteFile, Start, Subject
from ccgd.gateway.cli.check_options import (
    Commitments,
    Current,
    Form,
    Hold,
    Output,
    Prices,
    Samples,
    Schedule,
    progress,
)
from ccgd.gateway.cli.file_options import Columns, Dates, MappingName, Mark, Reading, Stamps, Zone
from ccgd.gateway.cli.output import Force, Out
from ccgd.gateway.site.loading import load_site
from ccgd.gateway.site.model import Plant, Pps
from ccgd.signals import Signal
from ccgd.words import Phrase

checks = typer.Typer()
app = typer.Typer()
app.add_typer(checks, name="check")


_MOST = 10**9


@checks.command()
def voltage(
    site_file: SiteFile,
    plant: Annotated[str, typer.Option()],
    prices: Prices = None,
    connection: Annotated[bool, typer.Option("--connection")] = False,
    samples: Samples = None,
    start: Start = None,
    end: End = None,
    hold: Hold = None,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
    commitments: Commitments = None,
    current: Current = False,
    form: Form = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.compliance import recorded
    from ccgd.gateway.compliance.connection import check_connection
    from ccgd.gateway.compliance.prices import read_prices
    from ccgd.gateway.compliance.sample_file import voltage_columns
    from ccgd.gateway.compliance.voltage import check_voltage
    from ccgd.gateway.compliance.voltage_providers import pps_throughout
    from ccgd.gateway.services.availability import local

    output, site = Output.of(form, out, force), load_site(site_file)
    entries: list[Plant | Pps] = [*site.plants, *site.pps]
    entry = named(plant, entries, Phrase("cli.plant_or_pps"))
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    inputs = Inputs(site, samples, start, end, hold, reading, current)
    market = read_prices(prices or (), reading.side_options(site))
    names = [plant, *(entry.plants if isinstance(entry, Pps) else ())]
    wanted = voltage_columns(site, entry, connection)
    additional = inputs.commitments(commitments, "reactive", names, wanted)
    read = recorded.connection_record if connection else recorded.voltage_record
    record = inputs.record(wanted, partial(read, entry=entry))
    by_own_orders = not samples and Signal.VOLTAGE_MODE in record.signals
    if by_own_orders and (pps := pps_throughout(site, entry, record.past, record.span)):
        raise InputError(Phrase("cli.follows_pps", plant=plant, pps=pps))
    with progress("cli.checking"):
        if connection:
            report = check_connection(entry, record, site.rules.voltage)
        else:
            report = check_voltage(site, entry, record, market, additional)
    if not (prices and report.unpriced_us):
        return output.finish(report, site)
    with suppress(typer.Exit):
        output.finish(report, site)
    days = list(dict.fromkeys(f"{local(hour_us):%Y-%m-%d}" for hour_us in report.unpriced_us))
    listed = (*days[:10], *[Phrase("cli.and_more")] * (len(days) > 10))
    raise InputError(Phrase("cli.no_price", files=tuple(prices), days=listed))


@checks.command()
def srad(
    site_file: SiteFile,
    unit: Annotated[str, typer.Option()],
    earlier_shortfall: Annotated[float, typer.Option(min=0, max=_MOST)] = 0,
    samples: Samples = None,
    start: Start = None,
    end: End = None,
    hold: Hold = None,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
    schedule: Schedule = None,
    commitments: Commitments = None,
    current: Current = False,
    form: Form = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.compliance.recorded import srad_record
    from ccgd.gateway.compliance.sample_file import Wanted
    from ccgd.gateway.compliance.srad import SCHEDULE, check_srad

    output, site = Output.of(form, out, force), load_site(site_file)
    entry = named(unit, site.programming_units, Phrase("cli.unit"))
    plants = [site.plants_by_name[name] for name in entry.plants]
    ratings = {"MW": max(sum(plant.max_power_mw for plant in plants), entry.srad.assigned_mw)}
    codes = [plant.cups for plant in plants]
    wanted = Wanted((Signal.P, Signal.SRAD), SCHEDULE, unit, ratings, demand=True, cups=codes)
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    inputs = Inputs(site, samples, start, end, hold, reading, current)
    committed = inputs.commitments(commitments, "srad", [unit], wanted)
    record = inputs.record(wanted, partial(srad_record, site=site, unit=entry), schedule)
    with progress("cli.checking"):
        report = check_srad(entry, site.rules.srad, record, committed, earlier_shortfall)
    output.finish(report, site)


@checks.command()
def forwarding(
    site_file: SiteFile,
    plant: Subject = None,
    samples: Samples = None,
    start: Start = None,
    end: End = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    form: Form = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.cli.times import parse_period
    from ccgd.gateway.compliance.forwarding import (
        check_logged_forwarding,
        check_recorded_forwarding,
    )

    output, site = Output.of(form, out, force), load_site(site_file)
    with progress("cli.checking") as advance:
        if samples:
            options = Reading(None, dates, zone, columns, mapping).options(site, plant)
            period = parse_period(start, end)
            report = check_logged_forwarding(site, samples, plant, *period, options)
        else:
            if plant is not None:
                named(plant, site.owners, Phrase("cli.plant"))
            recording = Inputs(site, None, start, end).recording(whole_hours=False)
            report = check_recorded_forwarding(site, recording, plant, advance)
    output.finish(report, site)


@checks.command()
def limits(
    site_file: SiteFile,
    plant: Annotated[str, typer.Option()],
    samples: Samples = None,
    start: Start = None,
    end: End = None,
    hold: Hold = None,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
    schedule: Schedule = None,
    commitments: Commitments = None,
    current: Current = False,
    form: Form = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.compliance.limits import SCHEDULE, check_limits
    from ccgd.gateway.compliance.recorded import power_record
    from ccgd.gateway.compliance.sample_file import Wanted

    output, site = Output.of(form, out, force), load_site(site_file)
    entry = named(plant, site.installations.values(), Phrase("cli.plant"))
    ratings = {"MW": entry.max_power_mw}
    wanted = Wanted((Signal.P,), SCHEDULE, plant, ratings, cups=[entry.cups])
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    inputs = Inputs(site, samples, start, end, hold, reading, current)
    committed = inputs.commitments(commitments, "limit", [plant], wanted)
    record = inputs.record(wanted, partial(power_record, plant=plant), schedule)
    with progress("cli.checking"):
        report = check_limits(entry, site.rules.limits, record, committed)
    output.finish(report, site)


@checks.command()
def reserve(
    site_file: SiteFile,
    unit: Annotated[str, typer.Option("--unit", "--plant")],
    minimum: Annotated[float, typer.Option(min=0, max=_MOST)],
    commitments: Annotated[Path, typer.Option()],
    samples: Samples = None,
    start: Start = None,
    end: End = None,
    hold: Hold = None,
    mark: Mark = None,
    dates: Dates = None,
    zone: Zone = None,
    columns: Columns = None,
    mapping: MappingName = None,
    stamps: Stamps = None,
    schedule: Schedule = None,
    form: Form = None,
    out: Out = None,
    force: Force = False,
) -> None:
    from ccgd.gateway.cli.check_inputs import Inputs, named
    from ccgd.gateway.compliance.recorded import power_record
    from ccgd.gateway.compliance.reserve import SCHEDULE, check_reserve
    from ccgd.gateway.compliance.sample_file import Wanted

    output, site = Output.of(form, out, force), load_site(site_file)
    entry = (
        site.plants_by_name.get(unit) if samples else named(unit, site.plants, Phrase("cli.plant"))
    )
    ratings, codes = ({"MW": entry.max_power_mw}, [entry.cups]) if entry else ({}, [])
    wanted = Wanted((Signal.P,), SCHEDULE, unit, ratings, cups=codes)
    reading = Reading(mark, dates, zone, columns, mapping, stamps)
    inputs = Inputs(site, samples, start, end, hold, reading)
    committed = inputs.commitments(commitments, "reserve", [unit], wanted)
    record = inputs.record(wanted, partial(power_record, plant=unit), schedule)
    with progress("cli.checking"):
        report = check_reserve(unit, minimum, site.rules.reserve, record, committed)
    output.finish(report, site)
