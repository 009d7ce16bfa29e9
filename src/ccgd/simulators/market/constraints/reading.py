"""The files of a zone's constraint."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from ccgd.errors import InputError
from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import ONE
from ccgd.simulators.market.blocks import Technology
from ccgd.simulators.market.constraints.model import Bid, Speed, Study, Unit
from ccgd.tables import Row
from ccgd.words import Phrase

_MINUTES = 60
_SPEEDS: Mapping[Speed, tuple[str, ...]] = {
    "fast": ("fast", "rápida"),
    "medium": ("medium", "media"),
    "slow": ("slow", "lenta"),
}
_TECHNOLOGIES = dict[Technology | str, tuple[str, ...]](
    [*files.TECHNOLOGIES.items(), ("pumping", ("pumping", "bombeo", "consumo de bombeo"))]
)
_FACTORS = ("factor", "contingency_factor")
_POWERS = ("programme_mw", "output_mw")
_DIRECTIONS = {True: ("up", "subir", "a subir"), False: ("down", "bajar", "a bajar")}

_SIGNED = (
    files.number("excess_mw", "MW", "excess", "exceso"),
    files.number("contingency_excess_mw", "MW", "contingency excess", "exceso poscontingencia"),
    files.MARKET_PRICE,
    files.number("last_month_price", "€/MWh", "precio del mes anterior"),
)
_STUDY_CELLS = (
    *_SIGNED,
    files.number("srap_max_mw", "MW", "srap max", "máximo srap"),
    files.yes_no("upward_reserve_short", "falta reserva a subir"),
    files.yes_no("downward_reserve_short", "falta reserva a bajar"),
    files.number("trip_min", "min", "trip", "minuto del disparo"),
    files.number("motive", None, "motivo"),
)
_STUDY = (files.needed(files.PERIOD), files.text("srap_speed", "respuesta"), *_STUDY_CELLS)
_UNIT_CELLS = (
    *(files.needed(files.PROGRAMME_MW), files.MIN_MW, files.MAX_MW, files.PARTICIPANT),
    files.number("security_min_mw", "MW", "security min", "mínimo por seguridad"),
    files.yes_no("srap"),
    files.number("predisposed_h", "h", "predisposed", "horas predispuesta"),
    files.yes_no("voltage_setpoints", "consignas de tensión"),
    files.yes_no("adapted", "adecuada"),
    files.yes_no("wrong_breakdown", "desglose incorrecto"),
    files.yes_no("ramp", "rampa"),
    files.number("notice_min", "min", "notice", "preaviso"),
    files.number("output_mw", "MW", "output", "producción"),
    files.number("secondary_band_mw", "MW", "secondary band", "banda secundaria"),
    files.yes_no("rebalances", "fase 2"),
)
_UNITS = (
    *(files.UNIT, files.PERIOD, files.TECHNOLOGY, *_UNIT_CELLS),
    files.number("factor", None, "factor de contribución"),
    files.number("contingency_factor", None, "factor poscontingencia"),
    files.number("preference", None, "preferencia"),
)
_BIDS = (
    *(files.UNIT, files.PERIOD, files.needed(files.text("direction", "sentido"))),
    files.needed(files.number("mwh", "MWh", "energía", "energy")),
    replace(files.PRICE, unit="€/MWh"),
)


def read_studies(reader: files.Reader, path: Path, periods: range) -> list[Study]:
    rows = reader.rows(path, "studies", _STUDY, [column.name for column in _SIGNED])
    studies = []
    for period, row in files.period_rows(rows, periods).items():
        short = row["upward_reserve_short"] or row["downward_reserve_short"]
        if not short and not files.given(row, "excess_mw", "contingency_excess_mw"):
            raise row.error(None, Phrase("market.needs_excess"))
        if (row["trip_min"] or 0) >= _MINUTES:
            raise row.error("trip_min", Phrase("market.under", most=_MINUTES))
        speed = files.choice(row, "srap_speed", _SPEEDS) or "fast"
        cells = files.given(row, *(column.name for column in _STUDY_CELLS))
        if "market_price" in cells:
            cells["market_price"] = files.price(row, "market_price")
        studies.append(Study(period, srap_speed=speed, **cells))
    return studies


def read_units(
    reader: files.Reader, path: Path, periods: range, studied: Iterable[int]
) -> dict[int, list[Unit]]:
    rows = reader.rows(path, "units", _UNITS, signed=_FACTORS + _POWERS)
    units: dict[int, list[Unit]] = {period: [] for period in periods}
    for period, row in files.by_period(rows, "unit", periods):
        if row["factor"] is None and reader.had("units", "factor"):
            raise row.error("factor", Phrase("market.factor_needed"))
        units[period].append(_unit(row))
    for period in studied:
        if not units[period]:
            raise InputError(Phrase("market.no_programme", path=path, period=period))
    return units


def _unit(row: Row) -> Unit:
    technology = files.choice(row, "technology", _TECHNOLOGIES)
    pumping = technology == "pumping"
    cells = files.given(row, *(column.name for column in _UNIT_CELLS))
    for name, mw in files.given(row, *_POWERS).items():
        if mw < 0 and not pumping:
            raise row.error(name, Phrase("market.negative_unless_pumping"))
        cells[name] = abs(mw)
    for name in ("programme_mw", "min_mw", "security_min_mw"):
        if "max_mw" in cells and cells.get(name, 0) > cells["max_mw"]:
            raise row.error(name, Phrase("market.over_max_mw", max_mw=cells["max_mw"]))
    if pumping and cells.get("security_min_mw", 0) > cells["programme_mw"]:
        raise row.error("security_min_mw", Phrase("market.pumping_minimum"))
    # The file's factors are those of the unit's node, where consuming does the opposite.
    factor, contingency_factor = (-each if pumping else each for each in _factors(row))
    return Unit(
        row["unit"],
        factor=factor,
        contingency_factor=contingency_factor,
        technology=technology if isinstance(technology, Technology) else Technology.CONVENTIONAL,
        pumping=pumping,
        preference=files.whole(row, "preference"),
        **cells,
    )


def _factors(row: Row) -> tuple[Decimal, Decimal]:
    factors = files.given(row, *_FACTORS)
    for name, value in factors.items():
        if abs(value) > 1:
            raise row.error(name, Phrase("market.factor_range"))
    factor = factors.get("factor", ONE)
    contingency_factor = factors.get("contingency_factor", factor)
    if factor * contingency_factor < 0:
        text = Phrase("market.factor_sign")
        raise row.error("contingency_factor", text)
    return factor, contingency_factor


def read_bids(reader: files.Reader, path: Path, periods: Iterable[int]) -> list[Bid]:
    bids = []
    for row in reader.rows(path, "bids", _BIDS, signed=["price"]):
        if not row["mwh"]:
            raise row.error("mwh", Phrase("market.not_positive"))
        up = bool(files.choice(row, "direction", _DIRECTIONS))
        bids += [
            Bid(quantity=row["mwh"], period=period, up=up, **files.block_terms(row))
            for period in files.in_periods(row, periods)
        ]
    return bids
