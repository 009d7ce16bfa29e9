"""The columns that a file of samples may have, and what their quality marks mean."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccgd.gateway.compliance.signals import Flags
from ccgd.tables import Column, Kind
from ccgd.tables.arrays import Arrays
from ccgd.tables.columns import fold
from ccgd.tables.numbers import YES_NO_WORDS


def _number(name: str, unit: str | None, *aliases: str) -> Column:
    return Column(name, Kind.NUMBER, aliases, required=False, unit=unit)


TIME = Column(
    "time",
    Kind.TIME,
    (
        *("fecha", "hora", "fecha y hora", "fecha hora", "tiempo", "instante", "marca de tiempo"),
        *("timestamp", "datetime", "date", "date and time", "start", "inicio"),
    ),
)
PLANT = Column("plant", aliases=("planta", "instalación"), required=False)
_MODES = (("off", 0), ("U", 1), ("Q", 2), ("V", 1), ("tensión", 1), ("reactiva", 2))

VALUES = {
    column.name: column
    for column in (
        _number("p", "MW", "potencia activa", "potencia", "activa", "active power", "power"),
        _number("q", "Mvar", "potencia reactiva", "reactiva", "reactive power"),
        _number("u", "kV", "tensión", "voltage", "voltaje", "v"),
        replace(
            _number("voltage_mode", None, "modo", "modalidad", "mode", "modo tensión",
                    "modo de tensión", "modo de control", "modo control", "control mode",
                    "modo de regulación", "modo control tensión", "modo de control de tensión"),
            words=_MODES,
        ),
        _number("u_setpoint", "kV", "consigna u", "consigna de tensión", "consigna tensión",
                "consigna de u", "u consigna", "voltage setpoint", "setpoint u"),
        _number("q_setpoint", "Mvar", "consigna q", "consigna de reactiva", "consigna reactiva",
                "consigna de q", "q consigna", "consigna de potencia reactiva",
                "reactive setpoint", "reactive power setpoint", "setpoint q"),
        _number("q_plants", "Mvar", "q plantas", "q barras", "q bc"),
        replace(
            _number("srad", None, "consigna", "consigna srad", "activación", "activation"),
            words=YES_NO_WORDS,
        ),
        _number("programme", "MW", "programa", "program", "phf", "phfc"),
        _number("tertiary_price", "€/MWh", "precio terciaria", "precio de terciaria"),
        _number("generation", "MW", "generación", "generación asociada"),
        _number("generation_programme", "MW", "programa generación", "programa de generación"),
        _number("p_limit", "MW", "límite", "límite máximo", "limitación", "limit", "max limit"),
        _number("p_min", "MW", "límite mínimo", "min limit"),
        _number("pdvp", "MW", "programa pdvp"),
        _number("available", "MW", "disponible", "potencia disponible"),
        _number("offer", "MW", "oferta", "oferta de desvíos"),
    )
}  # fmt: skip

CONSUMPTION = replace(
    VALUES["p"], aliases=(*VALUES["p"].aliases, "consumo", "demanda", "consumption", "load")
)
"""Only for a check that takes P without its sign, as these columns have the opposite one."""

MEASURED = ("p", "q", "u", "q_plants", "generation")
_GOOD = frozenset(("good", "ok", "valid", "buena", "bueno", "valida", "valido", "correcta", "192"))
_BAD = frozenset((
    *("bad", "invalid", "uncertain", "questionable", "stale", "error", "iv", "nt", "ov", "bl"),
    *("mala", "malo", "invalida", "invalido", "novalida", "novalido", "dudosa", "dudoso"),
    *("nottopical", "overflow", "blocked"),
))  # fmt: skip


def quality_columns(names: Sequence[str]) -> list[Column]:
    """Three ways to mark quality, each for the whole row or for one measurement."""
    kinds = {
        "quality": (Kind.TEXT, ("calidad",)),
        "valid": (Kind.YES_NO, ("válido", "válida")),
        "invalid": (Kind.YES_NO, ("inválido", "inválida")),
    }
    columns = []
    for word, (kind, spanish) in kinds.items():
        columns.append(Column(word, kind, spanish, required=False))
        for name in (name for name in names if name in MEASURED):
            aliases = [f"{a} {b}" for w in (word, *spanish) for a, b in ((w, name), (name, w))]
            columns.append(Column(f"{name}_{word}", kind, tuple(aliases), required=False))
    return columns


def marked_bad(arrays: Arrays, name: str) -> Flags:
    bad = np.zeros(len(arrays.row_numbers), bool)
    for prefix in ("", f"{name}_") if name in MEASURED else ():
        if f"{prefix}valid" in arrays.numbers:
            bad |= arrays.numbers[f"{prefix}valid"] != 1
        if f"{prefix}invalid" in arrays.numbers:
            bad |= arrays.numbers[f"{prefix}invalid"] > 0
        if f"{prefix}quality" in arrays.texts:
            bad |= _bad_words(arrays, f"{prefix}quality")
    return bad


def _bad_words(arrays: Arrays, column: str) -> Flags:
    """Bare numbers are read only as OPC codes: 0 is good in IEC 104, and bad in OPC."""
    cells = arrays.texts[column]
    words = {cell: fold(cell) for cell in dict.fromkeys(cells)}
    marks_good = bool(_GOOD & set(words.values()))
    for cell, word in words.items():
        if word and not marks_good and not any(word.startswith(each) for each in _BAD):
            raise arrays.error(
                cells.index(cell),
                column,
                f"cannot tell whether {cell[:40]!r} is good or bad; write good and bad, or name "
                "the column `valid` (1 is good) or `invalid` (0 is good)",
            )
    # A column that never says "good" marks only what is bad.
    bad = {cell: word not in _GOOD and bool(word or marks_good) for cell, word in words.items()}
    return np.fromiter(map(bad.__getitem__, cells), bool, len(cells))
