"""A plant or a PPS as it was in each hour: its provision, its plants and their ratings."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ccgd.gateway.compliance.money import total
from ccgd.gateway.compliance.notes import Note, Row
from ccgd.gateway.compliance.past_settings import PastSettings, in_force
from ccgd.gateway.compliance.report import Report
from ccgd.gateway.compliance.signals import Record
from ccgd.gateway.services import reactive
from ccgd.gateway.site.model import Plant, Pps, Site
from ccgd.verdict import worst


class Rated(NamedTuple):
    entry: Plant | Pps
    provider: reactive.Provider
    installed_mw: float
    plants: Sequence[Plant]


def pps_throughout(
    site: Site, entry: Plant | Pps, past: PastSettings, span: tuple[int, int]
) -> str | None:
    """The PPS that took this plant's setpoints all that time, so that it had none of its own."""
    for pps in site.pps:
        versions, joined_us = past.versions(pps, span), past.first_loaded_us(pps)
        is_member = all(entry.name in each.entry.plants for each in versions)
        if is_member and joined_us <= max(span[0], past.first_loaded_us(entry)):
            return pps.name
    return None


def by_provision(site: Site, entry: Plant | Pps, record: Record) -> list[dict[int, Rated]]:
    """Each run of hours under one provision. An hour has the settings with which it began."""
    past, span = record.past, (record.hours_us().start, record.end_us)
    versions = past.versions(entry, span)
    entries: list[Plant | Pps] = [each.entry for each in versions]
    names = (name for each in entries if isinstance(each, Pps) for name in each.plants)
    plants = filter(None, (site.plants_by_name.get(n) or past.last_plant(n) for n in set(names)))
    members = {plant.name: past.versions(plant, span) for plant in plants}
    changes_us = [each.start_us for own in members.values() for each in own]
    changes_us = sorted([*changes_us, *(each.start_us for each in versions)])
    hours: dict[int, Rated] = {}
    for hour_us in record.hours_us() or range(span[0], span[0] + 1):
        if changes_us and changes_us[0] <= hour_us:
            changes_us = [time_us for time_us in changes_us if time_us > hour_us]
            then = in_force(versions, hour_us)
            own = (
                [then]
                if isinstance(then, Plant)
                else [in_force(members[name], hour_us) for name in then.plants if name in members]
            )
            rated = _rated(site, then, own)
        hours[hour_us] = rated
    runs = groupby(hours.items(), key=lambda pair: pair[1].entry.voltage.provision)
    return [dict(run) for _, run in runs]


def _rated(site: Site, entry: Plant | Pps, plants: Sequence[Plant]) -> Rated:
    installed_mw = entry.voltage.installed_mw or sum(map(reactive.installed_mw, plants))
    return Rated(
        entry, reactive.provider_from(entry, plants, site.rules.voltage), installed_mw, plants
    )


def joined(parts: Sequence[Report], record: Record, notes: Sequence[Note]) -> Report:
    """One report of those on each provision. It bears the name of the longest."""
    by_length = sorted(parts, key=lambda part: part.start_us - part.end_us)
    totals: Row = {}
    tables: dict[str, list[Row]] = {}
    told: list[Note] = []
    for part in parts:
        for key, value in part.totals.items():
            values = [totals.get(key, 0), value]
            totals[key] = total(values) if key.endswith("_eur") else sum(values)
        for name, rows in part.tables.items():
            tables[name] = rows if name == "refused" else [*tables.get(name, ()), *rows]
        told += [note for note in part.notes if note not in told]
    return replace(
        by_length[0],
        start_us=record.start_us,
        end_us=record.end_us,
        verdict=worst(part.verdict for part in parts),
        totals=totals,
        tables=tables,
        notes=[*told, *notes],
        plots=[plot for part in by_length for plot in part.plots],
        unpriced_us=[hour_us for part in parts for hour_us in part.unpriced_us],
    )
