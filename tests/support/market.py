"""Short ways to write bids, and to run `ccgd market` in this process."""

import json
from decimal import Decimal
from importlib import resources
from pathlib import Path

from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from ccgd.gateway.cli.main import build
from ccgd.simulators.market.blocks import Block

EXAMPLES = Path(str(resources.files("ccgd.config").joinpath("market")))
QUICK = settings(
    max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
WHOLE = False
"""As a block's fourth term: indivisible."""


def exact(number):
    return Decimal(str(number))


def exactly(**numbers):
    """Keyword arguments with their plain numbers as Decimals."""
    return {k: exact(v) if type(v) in (int, float) else v for k, v in numbers.items()}


def blocks(*rows, **common):
    """Of (unit, quantity, price) and perhaps WHOLE."""
    return [
        Block(
            unit=unit,
            quantity=exact(quantity),
            price=exact(price),
            divisible=all(divisible),
            row=row,
            **common,
        )
        for row, (unit, quantity, price, *divisible) in enumerate(rows)
    ]


def reason(awards, row):
    """The section and text of the rule that held a row's block back."""
    (award,) = (award for award in awards if award.block.row == row)
    return " ".join(map(str, award.rule))


def market(*arguments):
    result = CliRunner().invoke(
        build("market"), ["market", *map(str, arguments)], catch_exceptions=False
    )
    assert result.exit_code == 0, result.output
    return result.stdout


def market_json(*arguments):
    return json.loads(market(*arguments, "--format", "json"), parse_float=Decimal)


def example(procedure, *arguments):
    """A command with every example file of its procedure."""
    files = sorted(EXAMPLES.glob(f"{procedure}-*.csv"))
    flags = [each for path in files for each in (f"--{path.stem.partition('-')[2]}", path)]
    if procedure == "srad":
        flags += ["--requirement", 80, "--first-day", "2027-01-01", "--last-day", "2027-06-30"]
    else:
        flags += ["--day", "2027-01-14"]
    return [procedure, *flags, *arguments]
