"""The address list that is handed to the other side."""

from collections.abc import Iterable
from functools import cache

from ccgd.adapters.iec104 import asdu, elements
from ccgd.adapters.modbus.layout import locate
from ccgd.adapters.vocabulary import COMMAND_KINDS, Form, PointKind
from ccgd.gateway.site.iccp import distinct_links, table_columns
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
    *("centre", "iccp_table", "iccp_domain", "iccp_name", "iccp_type"),
)


def point_headers(site: Site, language: Language) -> dict[str, str]:
    """The keys of this site's records, each with its title."""
    protocols = {centre.protocol for centre in site.centres}
    is_used = {
        "iec104_scale": any(signal.iec104_scale != 1 for signal in site.signals.values()),
        "iec104_groups": bool(site.station.interrogation_groups),
        "centre": len(distinct_links(site)) > 1,
    }
    return {
        key: Phrase(f"points.column.{key}").say(language)
        for key in _COLUMNS
        if _protocol_of(key) in (None, *protocols) and is_used.get(key, True)
    }


def _protocol_of(key: str) -> str | None:
    if key == "common_address" or key.startswith("iec104_"):
        return "iec104"
    return next((each for each in ("modbus", "iccp") if key.startswith(f"{each}_")), None)


def point_records(site: Site, language: Language) -> list[Record]:
    """Every point, by rising address, with the columns of the protocols that the centres use.

    Where ICCP centres have different bilateral tables, it has a record in each.
    """
    keys = point_headers(site, language)
    points = sorted(site_points(site), key=lambda point: point.address)
    tables = [table_columns(name, link, points) for name, link in distinct_links(site).items()]
    records = []
    for point in points:
        record: Record = {
            "address": point.address,
            "owner": point.owner,
            "signal": point.signal,
            "kind": point.kind.value,
            "unit": point.unit or None,
            "description": description(site, point, language),
            "common_address": site.station.common_address,
            "iec104_types": _iec104_types(point.kind, point.form),
            "iec104_scale": point.form.scale,
            "iec104_groups": ", ".join(map(str, point.form.groups)) or None,
        }
        if "modbus_table" in keys:
            location = locate(point.address, point.kind)
            record |= {f"modbus_{key}": value for key, value in location._asdict().items()}
        for columns in [table[point.address] for table in tables] or [{}]:
            whole = {**record, **columns}
            records.append({key: whole.get(key) for key in keys})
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


def description(site: Site, point: Point, language: Language) -> str:
    order = point.signal.removesuffix(ECHO_SUFFIX)
    own = site.signals.get(order)
    words = (own.description or order) if own else Phrase(f"points.about.{order}").say(language)
    if order == point.signal:
        return words
    return f"{words.partition(':')[0]} ({Phrase('points.echo').say(language)})"
