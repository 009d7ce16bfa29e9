"""The options that the `ccgd market` commands share, and how their values are read."""

from dataclasses import fields, replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ccgd.errors import InputError, at
from ccgd.gateway.cli.market_output import Format
from ccgd.gateway.cli.numbers import parse_amount
from ccgd.gateway.cli.output import FORMAT
from ccgd.gateway.cli.times import parse_time
from ccgd.simulators.market.hours import day_of
from ccgd.tables import from_us
from ccgd.words import Phrase

Parameters = TypeVar("Parameters")
_RESULTS = "results"


def moment(text: str) -> datetime:
    return from_us(parse_time(text))


def day(text: str) -> date:
    return day_of(moment(text))


def amount_option(metavar: str) -> Any:
    return typer.Option(parser=parse_amount, metavar=metavar)


def day_option(name: str) -> Any:
    return typer.Option(name, parser=day, metavar="DATE")


Moment = Annotated[datetime | None, typer.Option(parser=moment, metavar="TIME")]
Day = Annotated[date | None, day_option("--day")]
File = Annotated[Path, typer.Option()]
AnyFile = Annotated[Path | None, typer.Option()]
MaxPrice = Annotated[Decimal | None, amount_option("EUR/MW")]
Settings = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE")]
FormatOption = Annotated[Format, FORMAT]
Excel = Annotated[Path | None, typer.Option("--out", "--excel", rich_help_panel=_RESULTS)]
Result = Annotated[Path | None, typer.Option(rich_help_panel=_RESULTS)]
SiteOption = Annotated[Path | None, typer.Option(metavar="SITE", rich_help_panel=_RESULTS)]


def overridden(parameters: Parameters, settings: list[str] | None) -> Parameters:
    """Takes a dataclass of a procedure's parameters."""
    changed: Any = parameters
    given: dict[str, str] = {}
    for setting in settings or ():
        name, _, text = setting.partition("=")
        if given.setdefault(name, text) != text:
            values = given[name], text
            raise InputError(Phrase("cli.takes_one", name=f"--set {name}", values=values))
        defaults = {field.name: getattr(parameters, field.name) for field in fields(changed)}
        if name not in defaults:
            known = tuple(f"  {each}={value}" for each, value in defaults.items())
            raise InputError(Phrase("cli.market.no_parameter", name=name, known=known))
        try:
            value = parse_amount(text)
        except InputError as error:
            raise at(f"--set {name}", error) from None
        whole = isinstance(defaults[name], int)
        if whole and (value != int(value) or value > 9999):
            raise InputError(Phrase("cli.market.whole", name=name))
        if "step" in name and not value:
            raise InputError(Phrase("cli.above_zero", option=f"--set {name}"))
        changed = replace(changed, **{name: int(value) if whole else value})
    return changed  # type: ignore[no-any-return]
