"""The files of a reactive capacity session."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from ccgd.simulators.market import files
from ccgd.simulators.market.amounts import ZERO, is_multiple, plain
from ccgd.simulators.market.reactive.model import (
    Bid,
    Direction,
    Hour,
    Kind,
    Parameters,
    Requirement,
    Unit,
)
from ccgd.simulators.market.reactive.settlement import Plant
from ccgd.tables import Row
from ccgd.words import Phrase

_MOST_MODES = 9
_DIRECTIONS: Mapping[Direction, tuple[str, ...]] = {
    "generation": ("generation", "generación", "generar"),
    "absorption": ("absorption", "absorción", "absorber"),
}
_KINDS: Mapping[Kind, tuple[str, ...]] = {
    "thermal": ("thermal", "térmica"),
    "hydro": ("hydro", "hidráulica"),
    "other": ("other", "otra"),
}
_GROUPS = {True: ("A", "grupo A"), False: ("B", "grupo B")}

_DIRECTION = files.needed(files.text("direction", "sentido"))
_MODE = files.number("mode", None, "modo")
_BIDS = (
    *(files.UNIT, files.PERIOD, _DIRECTION, files.text("group", "grupo"), _MODE),
    files.needed(files.number("mvar", "Mvar", "capacidad", "capacity")),
    replace(files.PRICE, unit="€/Mvar"),
    files.number("fixed_eur", "€", "fixed", "término fijo"),
    *(replace(files.DIVISIBLE, required=False), files.RECEIVED),
)
_REQUIREMENTS = (
    *(files.needed(files.PERIOD), _DIRECTION),
    files.needed(files.number("mvar", "Mvar", "requerimiento", "requirement")),
    files.number("priority_mvar", "Mvar", "priority", "priorizado"),
)
_STARTS = (
    files.number("cold_start_eur", "€", "cold start", "arranque en frío"),
    files.number("hot_start_eur", "€", "hot start", "arranque en caliente"),
    files.number("cold_notice_min", "min", "cold notice", "preaviso en frío"),
    files.number("hot_notice_min", "min", "hot notice", "preaviso en caliente"),
)
_UNITS = (
    *(files.UNIT, files.text("kind", "tipo"), files.needed(files.MAX_MW), files.QUALIFIED),
    *(files.text("company", "grupo empresarial", "empresa"), *_STARTS),
    files.yes_no("transmission", "transporte"),
    files.number("hours_off", "h", "horas parada"),
)
_PROGRAMME = (
    *(files.UNIT, files.PERIOD, _MODE),
    files.number("limit_mvar", "Mvar", "limit", "límite"),
    files.number("withdrawn_mvar", "Mvar", "withdrawn", "desasignado"),
)
_PLANTS = (
    files.UNIT,
    files.needed(files.text("plant", "planta", "unidad física", "uf")),
    *(files.PERIOD, files.MAX_MW, files.PROGRAMME_MW),
    files.number("declared_mvar", "Mvar", "declared", "desglose"),
)


def _direction(row: Row) -> Direction:
    return files.choice(row, "direction", _DIRECTIONS) or "generation"


def read_requirements(
    reader: files.Reader, path: Path, periods: range, parameters: Parameters
) -> dict[int, Requirement]:
    requirements = {}
    rows = reader.rows(path, "requirements", _REQUIREMENTS)
    for period, row in files.period_rows(rows, periods).items():
        files.require_ordered(row, "priority_mvar", "mvar")
        for name, mvar in files.given(row, "mvar", "priority_mvar").items():
            if not is_multiple(mvar, parameters.step_mvar):
                raise row.error(
                    name, Phrase("market.mvar_step", step_mvar=plain(parameters.step_mvar))
                )
        priority_mvar = row["priority_mvar"] or ZERO
        requirements[period] = Requirement(_direction(row), row["mvar"], priority_mvar)
    return requirements


def read_bids(reader: files.Reader, path: Path, periods: Iterable[int], typed: bool) -> list[Bid]:
    """`typed` is whether the units' kinds are known, without which a fixed term has no meaning."""
    bids = []
    for row in reader.rows(path, "bids", _BIDS):
        if row["fixed_eur"] and not typed:
            raise row.error("fixed_eur", Phrase("market.fixed_needs_units"))
        bids += [
            Bid(
                quantity=row["mvar"],
                period=period,
                direction=_direction(row),
                group_a=bool(files.choice(row, "group", _GROUPS)),
                mode=files.whole(row, "mode", 1, _MOST_MODES) or 1,
                fixed_eur=row["fixed_eur"] or ZERO,
                **files.block_terms(row),
            )
            for period in files.in_periods(row, periods)
        ]
    return bids


def read_units(reader: files.Reader, path: Path) -> dict[str, Unit]:
    rows = files.unique(reader.rows(path, "units", _UNITS), "unit", lambda row: row["unit"])
    starts = [column.name for column in _STARTS]
    return {
        name: Unit(
            kind=files.choice(row, "kind", _KINDS) or "other",
            hours_off=files.whole(row, "hours_off"),
            **files.given(row, "max_mw", "company", "qualified", "transmission", *starts),
        )
        for name, row in rows.items()
    }


def with_programme(
    reader: files.Reader, path: Path, units: Mapping[str, Unit], periods: range
) -> dict[str, Unit]:
    rows = reader.rows(path, "programmes", _PROGRAMME)
    files.require_known(rows, units)
    hours: dict[str, dict[int, Hour]] = defaultdict(dict)
    for period, row in files.by_period(rows, "unit", periods):
        mode = files.whole(row, "mode", 0, _MOST_MODES) or 0
        hours[row["unit"]][period] = Hour(mode, **files.given(row, "limit_mvar", "withdrawn_mvar"))
    return {name: replace(unit, hours=hours[name]) for name, unit in units.items()}


def read_plants(
    reader: files.Reader, path: Path, units: Iterable[str], periods: range
) -> dict[tuple[str, int], list[Plant]]:
    """By programming unit and period."""
    rows = reader.rows(path, "plants", _PLANTS, signed=["programme_mw"])
    files.require_known(rows, units)
    plants = defaultdict(list)
    for period, row in files.by_period(rows, "plant", periods):
        cells = files.given(row, "max_mw", "programme_mw", "declared_mvar")
        plants[row["unit"], period].append(Plant(row["plant"], **cells))
    return dict(plants)
