"""The address list that is handed to the other side."""

from collections.abc import Iterable
from functools import cache

from ccgd.adapters.iec104 import asdu, elements
from ccgd.adapters.modbus.layout import locate
from ccgd.adapters.vocabulary import COMMAND_KINDS, Form, PointKind
from ccgd.gateway.site.model import Site
from ccgd.gateway.site.points import Point, site_points
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.words import Language, Phrase

Record = dict[str, str | float | None]

_COLUMNS = (
    *("address", "owner", "signal", "kind", "unit", "description", "common_address"),
    *("iec104_types", "iec104_scale", "iec104_groups"),
    *("modbus_table", "modbus_address", "modbus_type"),
    *("modbus_quality_table", "modbus_quality_address"),
)


def point_headers(site: Site, language: Language) -> dict[str, str]:
    """The keys of this site's records, each with its title."""
    protocols = {centre.protocol for centre in site.centres}
    is_used = {
        "iec104_scale": any(signal.iec104_scale != 1 for signal in site.signals.values()),
        "iec104_groups": bool(site.station.interrogation_groups),
    }
    return {
        key: Phrase(f"points.column.{key}").say(language)
        for key in _COLUMNS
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
    words = (own.description or order) if own else Phrase(f"points.about.{order}").say(language)
    if order == point.signal:
        return words
    return f"{words.partition(':')[0]} ({Phrase('points.echo').say(language)})"
