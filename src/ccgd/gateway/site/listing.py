"""The address list that is handed to the other side."""

from collections.abc import Iterable
from functools import cache
from typing import Literal

from ccgd.adapters.iec104 import asdu, elements
from ccgd.adapters.modbus.layout import locate
from ccgd.adapters.vocabulary import COMMAND_KINDS, Form, PointKind
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import Signal
from ccgd.words import Phrase

Language = Literal["es", "en"]
Record = dict[str, str | float | None]

# In Spanish, then in English.
_WORDS = {
    Signal.ROLE_CLAIM: ("Toma del rol SRAP", "Claim of the SRAP role"),
    Signal.ROLE_FOLLOWING: ("Centro al que se obedece, desde 1", "Centre obeyed, from 1"),
    Signal.P: ("Potencia activa", "Active power"),
    Signal.Q: ("Potencia reactiva", "Reactive power"),
    Signal.U: ("Tensión", "Voltage"),
    Signal.LINK: (
        "Enlace con la instalación: 1 si responde",
        "Link to the plant: 1 while it answers",
    ),
    Signal.SRAP_PREDISPOSITION: ("Predisposición SRAP", "SRAP predisposition"),
    Signal.SRAP_FAST: ("Activación SRAP rápida", "Fast SRAP activation"),
    Signal.SRAP_MEDIUM: ("Activación SRAP media", "Medium SRAP activation"),
    Signal.SRAP_SLOW: ("Activación SRAP lenta", "Slow SRAP activation"),
    Signal.TEST_MODE: ("Modo de pruebas", "Test mode"),
    Signal.P_LIMIT: ("Limitación de potencia", "Power limit"),
    Signal.P_LIMIT_MOTIVE: ("Motivo de la limitación", "Motive of the limit"),
    Signal.VOLTAGE_MODE: ("Modo de tensión: 0 apagado, 1 U, 2 Q", "Voltage mode: 0 off, 1 U, 2 Q"),
    Signal.U_SETPOINT: ("Consigna de tensión", "Voltage setpoint"),
    Signal.Q_SETPOINT: ("Consigna de reactiva", "Reactive power setpoint"),
    Signal.SRAD: ("Consigna SRAD: 0 o 1", "SRAD consigna: 0 or 1"),
    ECHO_SUFFIX: ("eco", "echo"),
}
_HEADERS = {
    "address": ("Dirección", "Address"),
    "owner": ("Instalación", "Owner"),
    "signal": ("Señal", "Signal"),
    "kind": ("Clase", "Kind"),
    "unit": ("Unidad", "Unit"),
    "description": ("Descripción", "Description"),
    "common_address": ("Dirección común", "Common address"),
    "iec104_types": ("Tipos IEC 104", "IEC 104 types"),
    "iec104_scale": ("Escala IEC 104", "IEC 104 scale"),
    "iec104_groups": ("Grupos de interrogación", "Interrogation groups"),
    "modbus_table": ("Tabla Modbus", "Modbus table"),
    "modbus_address": ("Dirección Modbus", "Modbus address"),
    "modbus_type": ("Tipo Modbus", "Modbus type"),
    "modbus_quality_table": ("Tabla de calidad", "Quality table"),
    "modbus_quality_address": ("Dirección de calidad", "Quality address"),
}


def in_language(words: tuple[str, str], language: Language) -> str:
    return words[language == "en"]


def point_headers(site: Site, language: Language) -> dict[str, str]:
    """The keys of this site's records, each with its title."""
    protocols = {centre.protocol for centre in site.centres}
    is_used = {
        "iec104_scale": any(signal.iec104_scale != 1 for signal in site.signals.values()),
        "iec104_groups": bool(site.station.interrogation_groups),
    }
    return {
        key: in_language(titles, language)
        for key, titles in _HEADERS.items()
        if _protocol_of(key) in (None, *protocols) and is_used.get(key, True)
    }


def _protocol_of(key: str) -> str | None:
    if key == "common_address" or key.startswith("iec104_"):
        return "iec104"
    return "modbus" if key.startswith("modbus_") else None


def point_records(site: Site, language: Language) -> list[Record]:
    """Every point, by rising address, with the columns of the protocols that the centres use."""
    keys = point_headers(site, language)
    records = []
    for point in sorted(site_points(site), key=lambda point: point.address):
        record: Record = {
            "address": point.address,
            "owner": point.owner,
            "signal": point.signal,
            "kind": point.kind.value,
            "unit": point.unit or None,
            "description": _description(site, point, language),
            "common_address": site.station.common_address,
            "iec104_types": _iec104_types(point.kind, point.form),
            "iec104_scale": point.form.scale,
            "iec104_groups": ", ".join(map(str, point.form.groups)) or None,
        }
        if "modbus_table" in keys:
            location = locate(point.address, point.kind)
            record |= {f"modbus_{key}": value for key, value in location._asdict().items()}
        records.append({key: record[key] for key in keys})
    return records


def for_people(record: Record, language: Language) -> list[str | float | None]:
    """A record as a row under `point_headers`. Programs get `kind` in English whatever else."""
    kind = Phrase(f"own.kind.{record['kind']}").say("es") if language == "es" else record["kind"]
    return list((record | {"kind": kind}).values())


@cache
def _iec104_types(kind: PointKind, form: Form) -> str:
    type_ids: Iterable[int]
    if kind in COMMAND_KINDS:
        names = elements.command_types(kind, form)
        type_ids = (n for n, layout in asdu.COMMANDS.items() if layout.kind in names)
    else:
        type_ids = elements.TYPE_IDS[elements.type_of(kind, form)]
    return ", ".join(f"{asdu.LAYOUTS[n].name} ({n})" for n in type_ids)


def _description(site: Site, point: Point, language: Language) -> str:
    order = point.signal.removesuffix(ECHO_SUFFIX)
    own = site.signals.get(order)
    words = (own.description or order) if own else in_language(_WORDS[order], language)
    if order == point.signal:
        return words
    return f"{words.partition(':')[0]} ({in_language(_WORDS[ECHO_SUFFIX], language)})"
