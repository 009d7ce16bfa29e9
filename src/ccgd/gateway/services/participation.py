"""Who takes part in SRAP, and what a breach does to that (P.O. 3.11 §4 and §6)."""

from calendar import monthrange
from itertools import chain

from ccgd.gateway.services.availability import local
from ccgd.gateway.site.model import Site
from ccgd.tables.times import to_us

DISQUALIFIED_MONTHS = 3
"""§6, from the operator's notice."""
SMALL_PLANT_MW = 1.0
"""§4: plants up to this size take part together, as one installation."""


def months_later_us(time_us: int, months: int) -> int:
    """The same day of the month, or the last of a shorter one."""
    moment = local(time_us)
    years, month = divmod(moment.month - 1 + months, 12)
    year, month = moment.year + years, month + 1
    return to_us(moment.replace(year, month, min(moment.day, monthrange(year, month)[1])))


def disqualified_until_us(notified_us: int) -> int:
    return months_later_us(notified_us, DISQUALIFIED_MONTHS)


def joint_units(site: Site) -> dict[str, tuple[str, ...]]:
    """For each plant or group in one, all those that qualify, leave and are disqualified as one."""
    labelled: dict[str, list[str]] = {}
    for plant in site.plants:
        if plant.srap.physical_unit:
            labelled.setdefault(plant.srap.physical_unit, []).append(plant.name)
    grouped = ([group.name, *group.plants] for group in site.groups if "srap" in group.services)
    units: dict[str, tuple[str, ...]] = {}
    for names in (*grouped, *labelled.values()):
        met = {unit[0]: unit for name in names if (unit := units.get(name))}
        joined = tuple(dict.fromkeys(chain(*met.values(), names)))
        units |= dict.fromkeys(joined, joined)
    return units


def joint_unit(site: Site, name: str) -> tuple[str, ...]:
    return joint_units(site).get(name, (name,))


def takes_part(site: Site, name: str) -> bool:
    """By orders of its own, or by its group's."""
    together = (site.installations[each] for each in joint_unit(site, name))
    return any("srap" in each.services for each in together)
