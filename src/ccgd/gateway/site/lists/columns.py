"""The columns of a list. Every key of a plant, link, signal, unit or PPS is one."""

from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

from ccgd.gateway.site.review import SITE_SHAPE
from ccgd.gateway.site.shape import Shape
from ccgd.tables import Column
from ccgd.words import Language

Subject = Literal["plant", "plant_group", "programming_unit", "pps", "signal", "own_signal"]
"""What a row may describe. Each is also the column that names it."""

SECTIONS: dict[Subject, str] = {
    "plant": "plants",
    "plant_group": "groups",
    "programming_unit": "programming_units",
    "pps": "pps",
}
PROTOCOLS = ("modbus", "iec104")
LINK = "link"
"""Stands for a plant's protocol in a path, until that is known."""
TEXT = Shape(str)
POINTS_SHEET = ("Puntos", "Points")
CHOICES_SHEET = ("Opciones", "Choices")
"""Where the template keeps the items of its drop-down lists."""
SHEETS: dict[Subject, tuple[str, str]] = {
    "plant": ("Plantas", "Plants"),
    "signal": ("Señales", "Signals"),
    "plant_group": ("Agrupaciones", "Groups"),
    "programming_unit": ("Unidades de programación", "Programming units"),
    "pps": ("PPS", "PPS"),
    "own_signal": ("Señales propias", "Own signals"),
}
_COLUMN_OF_KEY = {"deadband": "least_change"}
"""A column headed `Deadband` is a plant's, in %."""
_GROUPS = ("srap", "voltage", "srad")


class Title(NamedTuple):
    spanish: str
    english: str
    others: str = ""
    """More headers that mean the same, with commas between."""
    unit: str | None = None


TITLES = {
    "plant": Title("Planta", "Plant", "name,nombre,instalación,unidad física,parque"),
    # Not `Grupo` or `Group`, which head a company or a generating unit in many lists.
    "plant_group": Title("Agrupación", "Plant group"),
    "programming_unit": Title("Unidad de programación", "Programming unit", "UP"),
    "pps": Title("PPS", "PPS"),
    "own_signal": Title("Señal propia", "Own signal"),
    "offset": Title("Desplazamiento", "Offset"),
    "max_power_mw": Title(
        "Potencia máxima", "Maximum power", "max power,potencia,power,pmax,potencia instalada", "MW"
    ),
    "nominal_kv": Title("Tensión nominal", "Nominal voltage", "nominal,tensión,voltage,Un", "kV"),
    "kind": Title("Clase", "Kind", "tipo de planta,tipo de instalación"),
    "cups": Title("CUPS", "CUPS", "código CUPS"),
    "telephone": Title("Teléfono", "Telephone", "phone,tel,tfno,tlf,móvil,teléfono de contacto"),
    "owner": Title("Titular", "Owner", "propietario,propiedad,empresa,cliente"),
    "zone": Title("Zona", "Zone", "región,area"),
    "services": Title("Servicios", "Services", "servicio,service"),
    "base_address": Title("Dirección base", "Base address", "IOA base"),
    "addresses": Title("Otras direcciones", "Addresses"),
    "protocol": Title("Protocolo", "Protocol"),
    "host": Title("IP", "Host", "dirección IP,IP address"),
    "port": Title("Puerto", "Port", "puerto TCP,TCP port"),
    "unit_id": Title("Esclavo", "Unit ID", "id esclavo,slave,slave id,unidad Modbus"),
    "common_address": Title("Dirección común", "Common address", "ASDU,CASDU,dirección ASDU"),
    "deadband_percent": Title("Banda muerta", "Deadband", "", "%"),
    "poll_s": Title("Sondeo", "Poll", "", "s"),
    "profile": Title("Perfil", "Profile"),
    "signal": Title("Señal", "Signal"),
    "table": Title("Tabla", "Table", "tipo de registro,register type"),
    "address": Title("Dirección", "Address", "registro,register,IOA"),
    "type": Title("Tipo", "Type", "tipo de dato,data type,formato,tipo de datos,type id,tipo ASDU"),
    "word_order": Title("Orden de palabras", "Word order"),
    "scale": Title(
        "Escala", "Scale", "factor,factor de escala,scale factor,multiplicador,multiplier"
    ),
    "unit": Title("Unidad", "Unit", "unidades,units,ud,uds"),
    "echo": Title("Eco", "Echo"),
    "bit": Title("Bit", "Bit"),
    "open_contact": Title("Contacto de abierto", "Open contact"),
    "invert": Title("Invertida", "Inverted", "invertir,invertido"),
    "description": Title("Descripción", "Description"),
    "least_change": Title("Cambio mínimo", "Least change"),
    "range": Title("Rango válido", "Valid range"),
    "alarm_when": Title("Alarma si vale", "Alarm when"),
    "iec104_type": Title("Tipo hacia el centro", "Type to the centre"),
    "iec104_scale": Title("Escala hacia el centro", "Scale to the centre"),
    "srap.target_mw": Title("Objetivo SRAP", "SRAP target", "", "MW"),
    "srad.assigned_mw": Title("Potencia asignada", "Assigned power", "assigned,asignada", "MW"),
    "meter": Title("Medida", "Meter", "contador"),
    "plants": Title("Plantas", "Plants", "miembros,members,unidades físicas"),
}


def in_language(names: tuple[str, str], language: Language) -> str:
    """Lists are read by these names too, so they are part of their format."""
    return names[language == "en"]


def heading(name: str, language: Language) -> str:
    if name not in TITLES:
        return name
    spanish, english, _, unit = TITLES[name]
    return in_language((spanish, english), language) + (f" ({unit})" if unit else "")


class Key(NamedTuple):
    """Where a column's value goes in its subject's entry."""

    path: tuple[str, ...]
    shape: Shape


@cache
def subject_keys(subject: Subject) -> dict[str, Key]:
    """By column name, in the order of `TITLES` and then of the model."""
    keys = dict(_keys(subject))
    return {name: keys[name] for name in (*TITLES, *keys) if name in keys}


def _keys(subject: Subject) -> Iterator[tuple[str, Key]]:
    if subject == "signal":
        entry = SITE_SHAPE.keys["profiles"].item.item
    elif subject == "own_signal":
        entry = SITE_SHAPE.keys["signals"].item
    else:
        entry = SITE_SHAPE.keys[SECTIONS[subject]].item
    for name, shape in entry.keys.items():
        if name in PROTOCOLS:
            yield "protocol", Key(("protocol",), Shape(Literal["modbus", "iec104"]))
            yield from ((key, Key((LINK, key), under)) for key, under in shape.keys.items())
        elif name in _GROUPS:
            for key, under in shape.keys.items():
                yield f"{name}.{key}", Key((name, key), under)
        elif name != "name":
            yield _COLUMN_OF_KEY.get(name, name), Key((name,), shape)


@cache
def columns(of_own_signals: bool = False) -> list[Column]:
    """Makers' lists have their own descriptions and offsets, which define no signal."""
    subjects: list[Subject] = [*SECTIONS, "signal"]
    subjects += ["own_signal"] if of_own_signals else []
    keys = (name for each in subjects for name in (each, *subject_keys(each)))
    names = dict.fromkeys([*keys, "own_signal"])
    found = []
    for name in names:
        title = TITLES.get(name, Title(name, name, unit="%" if name.endswith("percent") else None))
        aliases = (title.spanish, title.english, *filter(None, title.others.split(",")))
        found.append(Column(name, aliases=aliases, required=False, unit=title.unit))
    return found
