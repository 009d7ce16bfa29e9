"""What the procedures' input files have in common."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from ccgd.errors import InputError
from ccgd.simulators.market.amounts import CENT, cents, is_multiple
from ccgd.simulators.market.blocks import Rule, Technology
from ccgd.tables import Column, Kind, Row, read_table
from ccgd.tables.columns import fold
from ccgd.tables.units import LARGEST_PLANT_MW
from ccgd.words import Phrase

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

_TOTALS = ("total", "totales", "suma")


def number(name: str, unit: str | None, *aliases: str) -> Column:
    """An optional column."""
    return Column(name, Kind.DECIMAL, aliases, required=False, unit=unit)


def yes_no(name: str, *aliases: str) -> Column:
    return Column(name, Kind.YES_NO, aliases, required=False)


def text(name: str, *aliases: str) -> Column:
    return Column(name, Kind.TEXT, aliases, required=False)


def needed(column: Column) -> Column:
    return replace(column, required=True)


UNIT = Column("unit", Kind.TEXT, ("unidad", "up", "unidad de programación"))
PERIOD = number("period", None, "periodo", "hora", "hour")
MW = needed(number("mw", "MW", "potencia", "power", "cantidad"))
PRICE = needed(number("price", "€/MW", "precio"))
DIVISIBLE = replace(
    needed(yes_no("divisible")),
    words=(("divisible", 1), ("indivisible", 0), ("no divisible", 0), ("D", 1), ("I", 0)),
)
RECEIVED = Column("received", Kind.TIME, ("recibida", "recepción"), required=False)
PARTICIPANT = text("participant", "participante", "sujeto")
QUALIFIED = yes_no("qualified", "habilitada")
TECHNOLOGY = text("technology", "tecnología")
MIN_MW = number("min_mw", "MW", "min", "mínimo técnico")
MAX_MW = number("max_mw", "MW", "max", "potencia máxima")
PROGRAMME_MW = number("programme_mw", "MW", "programme", "programa")
MARKET_PRICE = number("market_price", "€/MWh", "precio del mercado", "precio mercado")

TECHNOLOGIES = {
    Technology.CONVENTIONAL: ("conventional", "convencional"),
    Technology.COGENERATION: ("cogeneration", "cogeneración"),
    Technology.MANAGEABLE_RENEWABLE: ("manageable renewable", "renovable gestionable"),
    Technology.RENEWABLE: ("renewable", "renovable", "renovable no gestionable"),
}


class Reader:
    """Reads a procedure's tables, and remembers what they had and what was passed over."""

    def __init__(self) -> None:
        self.warnings: list[Rule] = []
        self._filled: set[tuple[str, str]] = set()

    def rows(
        self, path: Path, what: str, columns: Sequence[Column], signed: Iterable[str] = ()
    ) -> list[Row]:
        """Only the `signed` columns may hold negative numbers."""
        table = read_table(path, columns)
        if not table.rows:
            raise InputError(Phrase("market.no_rows", place=table.place, what=what))
        if table.ignored:
            names = ", ".join(map(repr, table.ignored))
            self.warnings.append(
                Rule("", Phrase("market.unknown_column", place=table.place, names=names))
            )
        powers = {column.name: column.unit for column in columns if column.unit in ("MW", "Mvar")}
        for row in table.rows:
            if fold(row.values.get("unit") or "") in _TOTALS:
                raise row.error("unit", Phrase("market.totals"))
            for name, value in row.values.items():
                if isinstance(value, Decimal) and value < 0 and name not in signed:
                    raise row.error(name, Phrase("market.negative"))
                if name in powers and "unit" in row.values and abs(value or 0) > LARGEST_PLANT_MW:
                    cause = Phrase("market.more_than_any_plant")
                    raise row.error(
                        name, Phrase("checks.amount", value=value, unit=powers[name], cause=cause)
                    )
                if value is not None:
                    self._filled.add((what, name))
        return table.rows

    def had(self, what: str, *columns: str) -> bool:
        """Whether the table of `what` gave a value in each of these columns."""
        return all((what, column) in self._filled for column in columns)


def given(row: Row, *names: str) -> dict[str, Any]:
    """The cells that are not empty, so that a model's defaults stand for the rest."""
    return {name: row[name] for name in names if row[name] is not None}


def whole(row: Row, name: str, least: int = 0, most: int = 9999) -> int | None:
    value = row[name]
    if value is not None and (value != int(value) or not least <= value <= most):
        raise row.error(name, Phrase("market.whole", least=least, most=most))
    return None if value is None else int(value)


def price(row: Row, name: str = "price") -> Decimal:
    """Shown with its cents. One with more decimals is left for validation to judge."""
    value: Decimal = row[name]
    return cents(value) if is_multiple(value, CENT) else value


def choice(row: Row, name: str, words: Mapping[T, Sequence[str]]) -> T | None:
    """The meaning of a cell that holds one of a few words, in English or Spanish."""
    if row[name] is None:
        return None
    for meaning, spellings in words.items():
        if fold(row[name]) in map(fold, spellings):
            return meaning
    expected = ", ".join(f"{spellings[0]} ({spellings[1]})" for spellings in words.values())
    raise row.error(name, Phrase("market.not_one_of", value=row[name], expected=expected))


def unique(rows: Iterable[Row], column: str, key: Callable[[Row], K]) -> dict[K, Row]:
    found: dict[K, Row] = {}
    for row in rows:
        if found.setdefault(key(row), row) is not row:
            raise row.error(column, Phrase("market.repeats", row=found[key(row)].number))
    return found


def by_period(rows: Sequence[Row], column: str, periods: range) -> Iterator[tuple[int, Row]]:
    """Each period's row for each name. One with no period stands where no other does."""
    found = unique(rows, column, lambda row: (row[column], whole(row, "period", 1, len(periods))))
    for period in periods:
        for name in sorted({name for name, _ in found}):
            if row := found.get((name, period), found.get((name, None))):
                yield period, row


def in_periods(row: Row, periods: Iterable[int]) -> list[int]:
    """A block with no period is offered in each of these."""
    period = whole(row, "period")
    return sorted(periods) if period is None else [period]


def period_rows(rows: Iterable[Row], periods: range) -> dict[int, Row]:
    """Of a table that has one row for each period."""
    return unique(rows, "period", lambda row: whole(row, "period", 1, len(periods)) or 0)


def require_known(rows: Iterable[Row], names: Iterable[str]) -> None:
    known = set(names)
    for row in rows:
        if row["unit"] not in known:
            raise row.error("unit", Phrase("market.unknown_unit", unit=row["unit"]))


def block_terms(row: Row) -> dict[str, Any]:
    """What blocks have alike in every market."""
    optional = (name for name in ("divisible", "received", "participant") if name in row.values)
    return {"unit": row["unit"], "price": price(row), "row": row.number, **given(row, *optional)}


def require_ordered(row: Row, lower: str, higher: str) -> None:
    if None not in (row[lower], row[higher]) and row[lower] > row[higher]:
        raise row.error(lower, Phrase("market.more_than", higher=higher, value=row[higher]))
