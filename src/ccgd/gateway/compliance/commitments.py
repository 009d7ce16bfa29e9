"""What a unit has been allocated: the table that `ccgd market` writes, or one typed like it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeVar

from ccgd.errors import InputError
from ccgd.gateway.compliance.money import Amount
from ccgd.gateway.compliance.spans import NEVER_US
from ccgd.gateway.services.declarations import Declaration
from ccgd.tables import Column, Kind, Options, Row, read_table, to_us
from ccgd.tables.columns import fold
from ccgd.tables.times import DAY_US, HOUR_US
from ccgd.tables.units import BEYOND_BELIEF, LARGEST_PLANT_MW
from ccgd.words import Phrase, joined

_COLUMNS = (
    Column("service", aliases=("servicio",)),
    Column("unit", aliases=("unidad", "plant", "planta", "instalación")),
    Column("start", Kind.TIME, ("inicio", "desde", "from")),
    Column("end", Kind.TIME, ("fin", "hasta", "to")),
    Column("direction", aliases=("sentido",), required=False),
    Column("fixed_eur", Kind.DECIMAL, ("término fijo", "fijo"), required=False, unit="€"),
)
_DIRECTIONS = {
    "srad": ("",),
    "reserve": ("", "up"),
    "reactive": ("generation", "absorption"),
    "limit": ("max", "min"),
}
_SPANISH = {
    "reserva": "reserve",
    "reactiva": "reactive",
    "limite": "limit",
    "limitacion": "limit",
    "subir": "up",
    "generacion": "generation",
    "absorcion": "absorption",
    "maximo": "max",
    "minimo": "min",
}
_LONGEST_DAYS = 3660


@dataclass(frozen=True)
class Commitment:
    start_us: int
    end_us: int
    quantity: Decimal
    direction: str = ""
    price: Decimal | None = None
    """For each unit of quantity and hour."""
    fixed_eur: Decimal = Decimal(0)
    """For the whole row."""


Timed = TypeVar("Timed", Commitment, Declaration)


class Allocation(NamedTuple):
    """An hour's commitments together: the mean quantity, and what it earns before rounding."""

    quantity: Decimal
    income_eur: Amount

    @property
    def price(self) -> Amount:
        if self.income_eur is None or not self.quantity:
            return None
        return self.income_eur / self.quantity


def commitment_columns(unit: str | None) -> list[Column]:
    quantity = Column("quantity", Kind.DECIMAL, ("cantidad",), unit=unit)
    price = Column("price", Kind.DECIMAL, ("precio",), required=False, unit=unit and f"€/{unit}")
    return [*_COLUMNS, quantity, price]


def read_commitments(
    path: Path,
    service: str,
    units: Collection[str],
    options: Options | None = None,
    rating_mw: float | None = None,
) -> list[Commitment]:
    """One service's rows for these units. Having none is an error: a name must be wrong."""
    of_service = _rows_of(path, service, options)
    mine = [_commitment(row, service, rating_mw) for row in of_service if row["unit"] in units]
    if not mine:
        others = ", ".join(sorted({repr(row["unit"]) for row in of_service})[:10]) or Phrase(
            "checks.no_unit"
        )
        wanted = joined(map(repr, units), "or")
        raise InputError(
            Phrase("checks.no_commitment", path=path, service=service, wanted=wanted, others=others)
        )
    return mine


def read_all_commitments(
    path: Path, options: Options, ratings_mw: Mapping[str, float]
) -> dict[tuple[str, str], list[Commitment]]:
    """By service and unit."""
    found: dict[tuple[str, str], list[Commitment]] = defaultdict(list)
    for service in dict.fromkeys(map(_service, read_table(path, _COLUMNS, options=options).rows)):
        for row in _rows_of(path, service, options):
            name = row["unit"]
            found[service, name].append(_commitment(row, service, ratings_mw.get(name)))
    return dict(found)


def _rows_of(path: Path, service: str, options: Options | None) -> list[Row]:
    rows = read_table(path, commitment_columns(_unit_of(service)), options=options).rows
    return [row for row in rows if _service(row) == service]


def _unit_of(service: str) -> str:
    return "Mvar" if service == "reactive" else "MW"


def _service(row: Row) -> str:
    return _word(row, "service", tuple(_DIRECTIONS))


def _word(row: Row, column: str, allowed: Sequence[str]) -> str:
    word = fold(row[column] or "")
    word = _SPANISH.get(word, word)
    if word not in allowed:
        choices = joined((each or Phrase("checks.nothing") for each in allowed), "or")
        raise row.error(column, Phrase("checks.expected", choices=choices, given=row[column] or ""))
    return word


def _commitment(row: Row, service: str, rating_mw: float | None) -> Commitment:
    start_us, end_us = to_us(row["start"]), to_us(row["end"])
    if not 0 < end_us - start_us <= _LONGEST_DAYS * DAY_US:
        raise row.error("end", Phrase("checks.end_after_start", days=_LONGEST_DAYS))
    for column in ("quantity", "price", "fixed_eur"):
        if (row[column] or 0) < 0:
            raise row.error(column, Phrase("checks.negative"))
    if row["quantity"] > (BEYOND_BELIEF * rating_mw if rating_mw else LARGEST_PLANT_MW):
        amount = {"value": row["quantity"], "unit": _unit_of(service)}
        cause = Phrase("checks.beyond_belief")
        raise row.error("quantity", Phrase("checks.amount", **amount, cause=cause))
    direction = _word(row, "direction", _DIRECTIONS[service])
    fixed_eur = row["fixed_eur"] or Decimal(0)
    return Commitment(start_us, end_us, row["quantity"], direction, row["price"], fixed_eur)


def by_hour(rows: Sequence[Timed], span: tuple[int, int] = (0, NEVER_US)) -> dict[int, list[Timed]]:
    hours = defaultdict(list)
    for each in rows:
        start_us, end_us = max(each.start_us, span[0]), min(each.end_us, span[1])
        for hour_us in range(start_us - start_us % HOUR_US, end_us, HOUR_US):
            hours[hour_us].append(each)
    return dict(hours)


def allocation(commitments: Sequence[Commitment], hour_us: int) -> Allocation:
    """Of commitments that touch this hour, each for the part of it that it covers."""
    quantity = income_eur = Decimal(0)
    for each in commitments:
        overlap_us = min(each.end_us, hour_us + HOUR_US) - max(each.start_us, hour_us)
        mean = each.quantity * overlap_us / HOUR_US
        quantity += mean
        income_eur += mean * (each.price or 0)
        income_eur += each.fixed_eur * overlap_us / (each.end_us - each.start_us)
    priced = all(each.price is not None for each in commitments)
    return Allocation(quantity, income_eur if priced else None)
