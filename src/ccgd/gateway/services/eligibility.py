"""What a site shows against a plant's services, which only the operator can settle."""

from collections.abc import Iterator
from itertools import pairwise

from ccgd.gateway.services import reactive
from ccgd.gateway.services.participation import SMALL_PLANT_MW, months_later_us
from ccgd.gateway.services.routes import Routes, carrier, withheld_in_test
from ccgd.gateway.services.voltage import SETPOINTS
from ccgd.gateway.site.mistakes import Mistake, Place
from ccgd.gateway.site.model import Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.profiles import plant_profile
from ccgd.gateway.site.voltage import Provision
from ccgd.signals import SRAP_ACTIVATIONS
from ccgd.words import Phrase

REAL_TIME_MW = 5.0
"""P.O. 7.4 §6.2."""
FIXED_SETPOINT_MW = 1.0
"""P.O. 7.4 §6.1.1 b."""
TRANSMISSION_KV = 220.0
"""The lowest level of the peninsula's transmission grid (P.O. 7.4 annex 1)."""
LEAST_STAY_MONTHS = 1
"""P.O. 7.4 §6.2."""
SRAD_UNIT_MW = 1.0
"""P.O. 7.5 §5 b."""
SRAD_SMALL_LOAD_MW, SRAD_AGGREGATE_MW = 1.0, 0.1
"""P.O. 7.5 §5 a."""


def test_mode_lacks(site: Site, plant: Plant) -> str | None:
    """What its profile lacks for a test's activations to reach it (P.O. 3.11 annex I §2.5)."""
    mapped = plant_profile(site, plant)
    carried = [signal for signal in SRAP_ACTIVATIONS if carrier(signal, mapped)]
    if not any(withheld_in_test(signal, mapped) for signal in carried):
        return None
    return "test_mode" if all(signal in mapped for signal in carried) else "srap_signals"


def service_warnings(site: Site) -> Iterator[Mistake]:
    routes = Routes(site)
    grouped = {name for group in site.groups if "srap" in group.services for name in group.plants}
    for position, plant in enumerate(site.plants):
        at = ("plants", position)
        if "srap" in plant.services or plant.name in grouped:
            yield from _srap(site, plant, at, plant.name in grouped)
        if "voltage" in plant.services and plant.name not in routes.pps_of:
            yield from _voltage(routes, plant, at)
        if "srad" in plant.services:
            yield from _load(plant, at)
        if plant.voltage.modules and reactive.modules_mw(plant) < plant.max_power_mw:
            yield Mistake((*at, "voltage", "modules"), Phrase("terms.modules_fall_short"))
    for position, pps in enumerate(site.pps):
        yield from _voltage(routes, pps, ("pps", position))
        if pps.voltage.modules:
            yield Mistake(("pps", position, "voltage", "modules"), Phrase("terms.modules_of_pps"))
    for position, unit in enumerate(site.programming_units):
        yield from _unit(site, unit, ("programming_units", position))


def _srap(site: Site, plant: Plant, at: Place, is_grouped: bool) -> Iterator[Mistake]:
    is_joint = is_grouped or plant.srap.physical_unit is not None
    if is_joint == (reactive.installed_mw(plant) > SMALL_PLANT_MW):
        key = "terms.too_large_to_join" if is_joint else "terms.small_and_alone"
        yield Mistake((*at, "max_power_mw"), Phrase(key, mw=SMALL_PLANT_MW))
    if not plant.tested_without_test_mode and (lacks := test_mode_lacks(site, plant)):
        cause = Phrase(f"terms.lacks_{lacks}", profile=plant.link.profile)
        yield Mistake((*at, plant.protocol, "profile"), cause)


def _voltage(routes: Routes, entry: Plant | Pps, at: Place) -> Iterator[Mistake]:
    settings, plants = entry.voltage, reactive.plants_of(routes.site, entry)
    largest_mw = max(map(reactive.installed_mw, plants))
    places: dict[Provision, Place] = {settings.provision: (*at, "voltage", "provision")}
    for number, change in enumerate(settings.changes):
        places.setdefault(change.provision, (*at, "voltage", "changes", number))
    for provision, place in places.items():
        least_mw = {"real_time": REAL_TIME_MW, "fixed": FIXED_SETPOINT_MW}.get(provision, 0)
        if largest_mw < least_mw:
            kind = provision if isinstance(entry, Plant) or provision == "fixed" else "pps"
            yield Mistake(place, Phrase(f"terms.too_small.{kind}", mw=least_mw))
        if not least_mw and any(plant.consumes for plant in plants):
            yield Mistake(place, Phrase("terms.demand_has_no_basic"))
    if real_time := places.get("real_time"):
        if settings.connection_kv and settings.connection_kv < TRANSMISSION_KV:
            yield Mistake(real_time, Phrase("terms.not_transmission", kv=TRANSMISSION_KV))
        for signal in SETPOINTS.values():
            if routes.obstacle(entry.name, signal):
                yield Mistake(real_time, Phrase("terms.one_mode", signal=signal))
    provisions = [settings.provision, *(change.provision for change in settings.changes)]
    for number, (first, second) in enumerate(pairwise(settings.changes), 1):
        was, then, later = (each == "real_time" for each in provisions[number - 1 : number + 2])
        is_soon = second.start_us < months_later_us(first.start_us, LEAST_STAY_MONTHS)
        if is_soon and was != then != later:
            yield Mistake((*at, "voltage", "changes", number), Phrase("terms.short_stay"))


def _load(plant: Plant, at: Place) -> Iterator[Mistake]:
    if not plant.consumes:
        yield Mistake((*at, "kind"), Phrase("terms.srad_is_for_demand"))
    if "limit" in plant.services:
        yield Mistake((*at, "services", "limit"), Phrase("terms.srad_and_constraints"))


def _unit(site: Site, unit: ProgrammingUnit, at: Place) -> Iterator[Mistake]:
    sizes_mw = [site.plants_by_name[name].max_power_mw for name in unit.plants]
    if 0 < round(sum(mw for mw in sizes_mw if mw <= SRAD_SMALL_LOAD_MW), 6) < SRAD_AGGREGATE_MW:
        yield Mistake((*at, "plants"), Phrase("terms.aggregate_too_small", mw=SRAD_AGGREGATE_MW))
    if round(sum(sizes_mw), 6) < SRAD_UNIT_MW:
        yield Mistake((*at, "plants"), Phrase("terms.unit_too_small", mw=SRAD_UNIT_MW))
    for number, change in enumerate(unit.srad.changes):
        if change.assigned_mw > sum(sizes_mw):
            cause = Phrase("terms.more_than_its_plants", mw=sum(sizes_mw))
            yield Mistake((*at, "srad", "changes", number, "assigned_mw"), cause)
