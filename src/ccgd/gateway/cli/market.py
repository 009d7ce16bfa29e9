"""`ccgd market`: the operator's allocation procedures. Each is loaded only when it is run."""

from datetime import UTC, date, datetime
from decimal import Decimal
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli import market_options as options
from ccgd.gateway.cli.arguments import Folder
from ccgd.gateway.cli.market_options import amount_option, day_option
from ccgd.gateway.cli.market_output import Format, Output
from ccgd.gateway.cli.output import Force
from ccgd.simulators.market.hours import DAY, day_of, hours_in
from ccgd.tables.writer import replacing
from ccgd.words import Phrase

market = typer.Typer()
app = typer.Typer()
app.add_typer(market, name="market")


def _day(given: date | None, today: bool = False) -> date:
    """Daily markets are held the day before."""
    now = day_of(datetime.now(UTC))
    return given or (now if today else now + DAY)


@market.command()
def examples(folder: Folder = Path("market")) -> None:
    shipped = resources.files("ccgd.config").joinpath("market").iterdir()
    copies = {folder / each.name: each for each in shipped if each.name.endswith(".csv")}
    if taken := sorted(path for path in copies if path.exists()):
        raise InputError(Phrase("cli.market.taken", path=taken[0]))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Phrase("cli.market.cannot_make", path=folder, cause=error.strerror)
        ) from error
    for path in sorted(copies):
        with replacing(path) as scratch:
            scratch.write_bytes(copies[path].read_bytes())
    print(*sorted(copies), sep="\n")


@market.command()
def srad(
    bids: options.File,
    requirement: Annotated[Decimal, amount_option("MW")],
    units: options.AnyFile = None,
    first: Annotated[date | None, day_option("--first-day")] = None,
    last: Annotated[date | None, day_option("--last-day")] = None,
    hours: Annotated[int | None, typer.Option(min=1, max=99999)] = None,
    closes: options.Moment = None,
    max_price: options.MaxPrice = None,
    budget: Annotated[Decimal | None, amount_option("EUR")] = None,
    activations: options.AnyFile = None,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Result = None,
    script: options.Result = None,
    site: options.SiteOption = None,
    force: Force = False,
) -> None:
    from ccgd.simulators.market.srad.model import Auction, Parameters
    from ccgd.simulators.market.srad.procedure import run

    if not requirement:
        raise InputError(Phrase("cli.above_zero", option="--requirement"))
    if first and last:
        if last < first:
            raise InputError(Phrase("cli.market.days", first=first, last=last))
        if hours and hours > hours_in(first, last):
            raise InputError(Phrase("cli.market.hours", hours=hours_in(first, last)))
        hours = hours or hours_in(first, last)
    elif commitments:
        raise InputError(Phrase("cli.market.needs_period"))
    if budget is not None and not hours:
        raise InputError(Phrase("cli.market.needs_hours"))
    if script and not activations:
        raise InputError(Phrase("cli.market.needs_activations"))
    output = Output(format, excel, commitments, script, site, force)
    output.check(bids, units, activations)
    auction = Auction(requirement, first, last, hours, closes, max_price, budget)
    parameters = options.overridden(Parameters(), settings)
    output.deliver(run(bids, units, activations, auction, parameters))


@market.command()
def reserve(
    bids: options.File,
    requirements: options.File,
    units: options.AnyFile = None,
    programme: options.AnyFile = None,
    day: options.Day = None,
    max_price: options.MaxPrice = None,
    exceptional: Annotated[bool, typer.Option("--exceptional")] = False,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Result = None,
    site: options.SiteOption = None,
    force: Force = False,
) -> None:
    from ccgd.simulators.market.reserve.model import Parameters
    from ccgd.simulators.market.reserve.procedure import Inputs, run

    if not units and (programme or exceptional):
        option = "--programme" if programme else "--exceptional"
        raise InputError(Phrase("cli.needs", option=option, other="--units"))
    output = Output(format, excel, commitments, None, site, force)
    output.check(bids, requirements, units, programme)
    inputs = Inputs(_day(day), bids, requirements, units, programme, max_price, exceptional)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))


@market.command()
def reactive(
    bids: options.File,
    requirements: options.File,
    units: options.AnyFile = None,
    programme: options.AnyFile = None,
    plants: options.AnyFile = None,
    day: options.Day = None,
    called: options.Moment = None,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Result = None,
    script: options.Result = None,
    site: options.SiteOption = None,
    force: Force = False,
) -> None:
    from ccgd.simulators.market.reactive.model import Parameters
    from ccgd.simulators.market.reactive.procedure import Inputs, run

    output = Output(format, excel, commitments, script, site, force)
    output.check(bids, requirements, units, programme, plants)
    day = _day(day or (called and day_of(called)))
    inputs = Inputs(day, bids, requirements, units, programme, plants, called)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))


@market.command()
def constraints(
    study: options.File,
    units: options.File,
    bids: options.AnyFile = None,
    day: options.Day = None,
    real_time: Annotated[bool, typer.Option("--real-time")] = False,
    settings: options.Settings = None,
    format: options.FormatOption = Format.TABLE,
    excel: options.Excel = None,
    commitments: options.Result = None,
    script: options.Result = None,
    site: options.SiteOption = None,
    force: Force = False,
) -> None:
    from ccgd.simulators.market.constraints.model import Parameters
    from ccgd.simulators.market.constraints.procedure import Inputs, run

    output = Output(format, excel, commitments, script, site, force)
    output.check(study, units, bids)
    plants = output.site.plants if output.site else ()
    full_power_mw = {plant.name: Decimal(str(plant.max_power_mw)) for plant in plants}
    inputs = Inputs(_day(day, real_time), study, units, bids, real_time, full_power_mw)
    output.deliver(run(inputs, options.overridden(Parameters(), settings)))
