"""The options that the `ccgd market` commands share, and how their values are read."""

import re
from dataclasses import fields, replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ccgd.errors import InputError
from ccgd.gateway.cli.market_output import Format
from ccgd.gateway.cli.times import parse_time
from ccgd.simulators.market.hours import day_of
from ccgd.tables import from_us

Parameters = TypeVar("Parameters")
_RESULTS = "Results"


def amount(text: str) -> Decimal:
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        whole = re.sub(r"\D", "", text)
        raise typer.BadParameter(f"{text} may be thousands or decimals: write {whole} or {text}0")
    if not re.fullmatch(r"\d{1,12}([.,]\d{1,6})?", text, re.ASCII):
        raise typer.BadParameter(f"{text!r} is not a number such as 1725 or 12.5")
    return Decimal(text.replace(",", "."))


def moment(text: str) -> datetime:
    return from_us(parse_time(text))


def day(text: str) -> date:
    return day_of(moment(text))


def file_option(text: str, *names: str, panel: str | None = None) -> Any:
    return typer.Option(*names, metavar="FILE", help=text, rich_help_panel=panel)


def amount_option(metavar: str, text: str) -> Any:
    return typer.Option(parser=amount, metavar=metavar, help=text)


def day_option(name: str, text: str) -> Any:
    return typer.Option(name, parser=day, metavar="DATE", help=text)


def moment_option(text: str) -> Any:
    return typer.Option(parser=moment, metavar="TIME", help=text)


Day = Annotated[date | None, day_option("--day", "The delivery day; tomorrow unless given.")]
MaxPrice = Annotated[Decimal | None, amount_option("EUR/MW", "The maximum price.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Change a regulatory parameter."),
]
FormatOption = Annotated[
    Format, typer.Option("--format", help="How to print the result.", rich_help_panel=_RESULTS)
]
Excel = Annotated[Path | None, file_option("Also write it to an .xlsx.", panel=_RESULTS)]
Commitments = Annotated[
    Path | None, file_option("Write the commitments, for `ccgd check`.", panel=_RESULTS)
]
Script = Annotated[
    Path | None, file_option("Write the orders, for `ccgd simulate operator`.", panel=_RESULTS)
]
SiteOption = Annotated[
    Path | None, file_option("Keep only this site's units in those files.", panel=_RESULTS)
]
Force = Annotated[
    bool, typer.Option("--force", help="Replace files that exist.", rich_help_panel=_RESULTS)
]


def overridden(parameters: Parameters, settings: list[str] | None) -> Parameters:
    """Takes a dataclass of a procedure's parameters."""
    changed: Any = parameters
    given: dict[str, str] = {}
    for setting in settings or ():
        name, _, text = setting.partition("=")
        if given.setdefault(name, text) != text:
            raise InputError(f"--set {name} takes one value, and was given {given[name]}, {text}")
        defaults = {field.name: getattr(parameters, field.name) for field in fields(changed)}
        if name not in defaults:
            known = "".join(f"\n  {each}={value}" for each, value in defaults.items())
            raise InputError(f"--set: there is no parameter {name!r}. There are:{known}")
        try:
            value = amount(text)
        except typer.BadParameter as error:
            raise InputError(f"--set {name}: {error.message}") from error
        whole = isinstance(defaults[name], int)
        if whole and (value != int(value) or value > 9999):
            raise InputError(f"--set {name}: must be a whole number up to 9999")
        if "step" in name and not value:
            raise InputError(f"--set {name}: must be more than zero")
        changed = replace(changed, **{name: int(value) if whole else value})
    return changed  # type: ignore[no-any-return]
