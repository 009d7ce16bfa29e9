"""The columns that a file of samples may have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ccgd.signals import Signal
from ccgd.tables import Column, Kind
from ccgd.tables.numbers import YES_NO_WORDS

_OTHER_UNITS = {"MW": ("MWh",), "Mvar": ("Mvarh",), "kV": ("pu",)}


def _number(name: str, unit: str | None, *aliases: str) -> Column:
    others = _OTHER_UNITS.get(unit or "", ())
    return Column(name, Kind.NUMBER, aliases, False, unit=unit, other_units=others, recorded=True)


INSTANT = Column(
    "time",
    Kind.TIME,
    (
        *("fecha", "hora", "fecha y hora", "fecha hora", "tiempo", "instante", "marca de tiempo"),
        *("timestamp", "datetime", "date", "date and time", "start", "inicio", "ts", "t_stamp"),
        *("source timestamp", "start time", "period start", "fecha inicio", "marca temporal"),
        *("local time", "local timestamp", "local datetime"),
    ),
)
TIME = replace(INSTANT, stamps="start")
PLANT = Column("plant", aliases=("planta", "instalación"), required=False)
_MODES = (("off", 0), ("U", 1), ("Q", 2), ("V", 1), ("tensión", 1), ("reactiva", 2))

VALUES: dict[str, Column] = {
    column.name: column
    for column in (
        _number(Signal.P, "MW", "potencia activa", "potencia", "activa",
                "active power", "power"),
        _number(Signal.Q, "Mvar", "potencia reactiva", "reactiva", "reactive power"),
        _number(Signal.U, "kV", "tensión", "voltage", "voltaje", "v"),
        replace(
            _number(Signal.VOLTAGE_MODE, None, "modo", "modalidad", "mode",
                    "modo tensión", "modo de tensión", "modo de control", "modo control",
                    "control mode",
                    "modo de regulación", "modo control tensión", "modo de control de tensión"),
            words=_MODES,
        ),
        _number(Signal.U_SETPOINT, "kV", "consigna u", "consigna de tensión", "consigna tensión",
                "consigna de u", "u consigna", "voltage setpoint", "setpoint u"),
        _number(Signal.Q_SETPOINT, "Mvar", "consigna q", "consigna de reactiva",
                "consigna reactiva", "consigna de q", "q consigna", "consigna de potencia reactiva",
                "reactive setpoint", "reactive power setpoint", "setpoint q"),
        _number("q_plants", "Mvar", "q plantas", "q barras", "q bc"),
        replace(
            _number(Signal.SRAD, None, "consigna", "consigna srad", "activación", "activation"),
            words=(*YES_NO_WORDS, ("activada", 1), ("desactivada", 0)),
        ),
        _number("programme", "MW", "programa", "program", "phf", "phfc"),
        _number("tertiary_price", "€/MWh", "precio terciaria", "precio de terciaria",
                "precio de regulación terciaria a subir", "precio regulación terciaria subir"),
        _number("generation", "MW", "generación", "generación asociada"),
        _number("generation_programme", "MW", "programa generación", "programa de generación"),
        _number(Signal.P_LIMIT, "MW", "límite", "límite máximo", "limitación", "limit",
                "max limit", "límite de potencia", "power limit"),
        _number(Signal.P_MIN, "MW", "límite mínimo", "min limit"),
        _number("pdvp", "MW", "programa pdvp"),
        _number("available", "MW", "disponible", "potencia disponible"),
        _number("offer", "MW", "oferta", "oferta de desvíos"),
    )
}  # fmt: skip

CONSUMPTION = replace(
    VALUES[Signal.P],
    aliases=(*VALUES[Signal.P].aliases, "consumo", "demanda", "consumption", "load"),
)
"""Only for a check that takes P without its sign, as these columns have the opposite one."""

BY_TAG = (
    TIME,
    Column("tag", aliases=("tag name", "name", "nombre", "variable", "señal", "signal", "punto",
                           "point", "point name", "item", "item id", "etiqueta", "indicador")),
    Column("value", aliases=("valor", "val")),
    Column("unit", aliases=("units", "unidad", "unidades", "uom", "eng units"), required=False),
    Column("quality", aliases=("calidad", "status", "estado", "status code"), required=False),
    Column("area", aliases=("geoname",), required=False),
    PLANT,
)  # fmt: skip
"""A historian's other layout, with a row for each tag at each time. ESIOS uses it too."""
OTHER_COLUMNS = ("time", "plant", "quality", "valid", "invalid", "tag", "value", "unit")

MEASURED = (Signal.P, Signal.Q, Signal.U, "q_plants", "generation")


@dataclass(frozen=True)
class Wanted:
    """What a check takes from a file."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    plant: str | None = None
    """Whose rows to take from a file that has a `plant` column."""
    ratings: Mapping[str, float] = field(default_factory=dict)
    """By unit of measure, the size of the plant."""
    measured: bool = True
    """False for a schedule, whose last row is a period like any other."""
    demand: bool = False
    """P counts without its sign, and every reading counts in its hour, even one that is alone."""
    cups: Sequence[str | None] = ()
    """Of each plant, to find its curve in a distributor's file."""

    @property
    def names(self) -> list[str]:
        return [*self.required, *self.optional]

    @cached_property
    def columns(self) -> list[Column]:
        """Each may also carry the plant's name, as in `PV-LOMA.P`."""
        known = VALUES | ({Signal.P: CONSUMPTION} if self.demand else {})
        return [self._of_plant(known[name]) for name in self.names]

    def _of_plant(self, column: Column) -> Column:
        names = (column.name, *column.aliases) if self.plant else ()
        return replace(column, aliases=(*column.aliases, *(f"{self.plant} {n}" for n in names)))
