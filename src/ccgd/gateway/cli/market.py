"""`ccgd market`: the operator's allocation procedures. Each is loaded only when it is run."""

from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import market_options as options
from ccgd.gateway.cli.market_options import amount_option, day_option, file_option, moment_option
from ccgd.gateway.cli.market_output import Format, Output
from ccgd.simulators.market.hours import DAY, day_of, hours_in
from ccgd.tables.writer import replacing

market = typer.Typer(no_args_is_help=True)
app = typer.Typer()
app.add_typer(
    market, name="market", help="Check a bid, see what it would win, and prepare its rehearsal."
)


def _day(given: date | None, today: bool = False) -> date:
    """Daily markets are held the day before."""
    now = day_of(datetime.now(UTC))
    return given or (now if today else now + DAY)


@market.command()
def examples(
    folder: Annotated[Path, typer.Argument(help="Where to put them.")] = Path("market"),
) -> None:
    """Copy example files for all four procedures."""
    shipped = resources.files("ccgd.config").joinpath("market").iterdir()
    copies = {folder / each.name: each for each in shipped if each.name.endswith(".csv")}
    if taken := sorted(path for path in copies if path.exists()):
        raise InputError(f"{taken[0]}: already exists; name another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from error
    for path in sorted(copies):
        with replacing(path) as scratch:
            scratch.write_bytes(copies[path].read_bytes())
    print(*sorted(copies), sep="\n")


@market.command()
def srad(
    bids: Annotated[Path, file_option("Blocks: unit, mw, price, divisible (yes or no).")],
    requirement: Annotated[Decimal, amount_option("MW", "The published requirement.")],
    units: Annotated[Path | None, file_option("Installations: unit, minimum_mw.")] = None,
    first: Annotated[date | None, day_option("--first-day", "The first day of delivery.")] = None,
    last: Annotated[date | None, day_option("--last-day", "The last day of delivery.")] = None,
    hours: Annotated[
        int | None, typer.Option(min=1, max=99999, help="Hours of service; all unless given.")
    ] = None,
    closes: Annotated[datetime | None, moment_option("The deadline for bids.")] = None,
    max_price: options.MaxPrice = None,
    budget: Annotated[Decimal | None, amount_option("EUR", "For the whole period.")] = None,
    activations: Annotated[Path | None, file_option("Shortages of reserve: time, mw.")] = None,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Commitments = None,
    script: options.Script = None,
    site: options.SiteOption = None,
    force: options.Force = False,
) -> None:
    """The demand response auction, and its activation by turns (P.O. 7.5)."""
    from ccgd.simulators.market.srad.model import Auction, Parameters
    from ccgd.simulators.market.srad.procedure import run

    if not requirement:
        raise InputError("--requirement must be more than zero")
    if first and last:
        if last < first:
            raise InputError(f"--last-day {last} is before --first-day {first}")
        if hours and hours > hours_in(first, last):
            raise InputError(f"--hours: the period has only {hours_in(first, last)}")
        hours = hours or hours_in(first, last)
    elif commitments:
        raise InputError("--commitments needs the delivery period: give --first-day and --last-day")
    if budget is not None and not hours:
        raise InputError(
            "--budget needs the hours of service: --hours, or --first-day and --last-day"
        )
    if script and not activations:
        raise InputError("--script needs --activations: when reserve runs short, and by how much")
    output = Output(format, excel, commitments, script, site, force)
    output.check(bids, units, activations)
    auction = Auction(requirement, first, last, hours, closes, max_price, budget)
    parameters = options.overridden(Parameters(), settings)
    output.deliver(run(bids, units, activations, auction, parameters))


@market.command()
def reserve(
    bids: Annotated[Path, file_option("Blocks: unit, period, mw, price, divisible.")],
    requirements: Annotated[Path, file_option("What is required: period, mw.")],
    units: Annotated[Path | None, file_option("Thermal units: unit, min_mw, max_mw.")] = None,
    programme: Annotated[Path | None, file_option("The PDVP: unit, period, programme_mw.")] = None,
    day: options.Day = None,
    max_price: options.MaxPrice = None,
    exceptional: Annotated[
        bool, typer.Option("--exceptional", help="Make up a shortfall at the exceptional price.")
    ] = False,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Commitments = None,
    site: options.SiteOption = None,
    force: options.Force = False,
) -> None:
    """Additional upward reserve (P.O. 3.9), which may no longer be in use."""
    from ccgd.simulators.market.reserve.model import Parameters
    from ccgd.simulators.market.reserve.procedure import Inputs, run

    if not units and (programme or exceptional):
        raise InputError(f"{'--programme' if programme else '--exceptional'} needs --units")
    output = Output(format, excel, commitments, None, site, force)
    output.check(bids, requirements, units, programme)
    inputs = Inputs(_day(day), bids, requirements, units, programme, max_price, exceptional)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))


@market.command()
def reactive(
    bids: Annotated[Path, file_option("Blocks: unit, period, direction, group, mvar, price.")],
    requirements: Annotated[Path, file_option("What is required: period, direction, mvar.")],
    units: Annotated[Path | None, file_option("Programming units: unit, kind, max_mw.")] = None,
    programme: Annotated[Path | None, file_option("What runs: unit, period, mode.")] = None,
    plants: Annotated[Path | None, file_option("Physical units: unit, plant, max_mw.")] = None,
    day: options.Day = None,
    called: Annotated[
        datetime | None, moment_option("Hold a real-time session, called at this time.")
    ] = None,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Commitments = None,
    script: options.Script = None,
    site: options.SiteOption = None,
    force: options.Force = False,
) -> None:
    """One zone's market for additional reactive capacity (P.O. 7.4 §7)."""
    from ccgd.simulators.market.reactive.model import Parameters
    from ccgd.simulators.market.reactive.procedure import Inputs, run

    output = Output(format, excel, commitments, script, site, force)
    output.check(bids, requirements, units, programme, plants)
    day = _day(day or (called and day_of(called)))
    inputs = Inputs(day, bids, requirements, units, programme, plants, called)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))


@market.command()
def constraints(
    study: Annotated[Path, file_option("The grid study: period, excess_mw.")],
    units: Annotated[Path, file_option("Units: unit, programme_mw, factor, technology.")],
    bids: Annotated[Path | None, file_option("Blocks: unit, direction, mwh, price.")] = None,
    day: options.Day = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Follow §7.1. The day is today unless given.")
    ] = False,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Commitments = None,
    script: options.Script = None,
    site: options.SiteOption = None,
    force: options.Force = False,
) -> None:
    """Curtailment, predisposition, limits and redispatch in a congested zone (P.O. 3.2)."""
    from ccgd.simulators.market.constraints.model import Parameters
    from ccgd.simulators.market.constraints.procedure import Inputs, run

    output = Output(format, excel, commitments, script, site, force)
    output.check(study, units, bids)
    plants = output.site.plants if output.site else ()
    full_power_mw = {plant.name: Decimal(str(plant.max_power_mw)) for plant in plants}
    inputs = Inputs(_day(day, real_time), study, units, bids, real_time, full_power_mw)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))
