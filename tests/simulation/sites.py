"""Sites, and the edits that people make to them."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from ccgd.gateway.site.model import Centre, Group, Plant, ProgrammingUnit, Site
from ccgd.gateway.site.points import site_points
from tests.simulation import own
from tests.simulation.devices import FULL_MW, LIMIT, NOMINAL_KV, PLAIN, PROFILES, Q_SETPOINT

CLAIM = 1
STEPS = ((0, 30.0), (2, 10.0))
_ORDER = list(dict.fromkeys(signal for signals in PROFILES.values() for signal in signals))


def _profile(name):
    def register(table, address):
        return {"table": table, "address": 2 * address, "type": "float32"}

    readable = {"read_back": not name.startswith("blind")}
    measured = "pqu" if Q_SETPOINT in PROFILES[name] else "p"
    return {signal: register("input", at) for at, signal in enumerate(measured)} | {
        str(signal): register("holding", _ORDER.index(signal)) | readable
        for signal in PROFILES[name]
    }


_BARE = Site.model_validate(
    {
        "name": "Simulation",
        "station": {"role": {"claim": CLAIM, "following": 2}},
        "centres": [{"name": "?", "iec104": {}}],
        "signals": own.SIGNALS,
        "profiles": {name: _profile(name) | own.REGISTERS for name in PROFILES},
    }
)


@dataclass(frozen=True)
class Entry:
    """A plant of the site. Its device is the same whatever the rest says."""

    device: int
    name: str
    profile: str
    services: tuple
    base: int
    host: int = 1
    rating_mw: float = FULL_MW
    nominal_kv: float = NOMINAL_KV
    target: tuple = ((0, 0.0),)
    unit: int | None = None
    group: int | None = None

    @property
    def top_mw(self):
        return self.target[0][1]

    @property
    def final_mw(self):
        return self.target[-1][1]


@lru_cache(maxsize=4096)
def _plant(entry):
    return Plant.model_validate(
        {
            "name": entry.name,
            "base_address": entry.base,
            "max_power_mw": entry.rating_mw,
            "nominal_kv": entry.nominal_kv,
            "services": entry.services,
            "modbus": {
                "host": f"127.0.0.{entry.host}",
                "port": 5000 + entry.device,
                "profile": entry.profile,
            },
            "srap": {"steps": [{"after_s": after_s, "mw": mw} for after_s, mw in entry.target]},
            "voltage": {"droop": entry.profile == "droop"},
        }
    )


@lru_cache(maxsize=4096)
def _unit(name, number, plants):
    return ProgrammingUnit(
        name=name, base_address=unit_base(number), srad={"assigned_mw": 5}, plants=plants
    )


@lru_cache(maxsize=256)
def _centre(name, number):
    return Centre(name=name, iec104={"port": 2404 + number})


def unit_base(number):
    return 9000 + 100 * number


@dataclass(frozen=True)
class Layout:
    plants: tuple
    units: tuple = ("UP-A", "UP-B")
    centres: tuple = ("MAIN", "BACKUP")
    groups: tuple = ("UF-A", "UF-B")
    group_bases: tuple = (8000, 8100)
    group_services: tuple = (("srap", "limit"), ("srap", "limit"))

    @cached_property
    def by_device(self):
        return {entry.device: entry for entry in self.plants}

    @cached_property
    def by_name(self):
        return {entry.name: entry for entry in self.plants}

    def members(self, unit):
        return [entry for entry in self.plants if entry.unit == unit]

    def grouped(self, group):
        return [entry for entry in self.plants if entry.group == group]

    def services_of(self, group):
        """A site is valid only if every member has them."""
        members, wanted = self.grouped(group), self.group_services[group]
        return tuple(s for s in wanted if members and all(s in e.services for e in members))

    def share(self, entry, limit_mw):
        return limit_mw * entry.rating_mw / sum(e.rating_mw for e in self.grouped(entry.group))

    @cached_property
    def site(self):
        groups = [
            Group(name=name, base_address=base, services=self.services_of(number), plants=names)
            for number, (name, base) in enumerate(zip(self.groups, self.group_bases, strict=True))
            if (names := tuple(entry.name for entry in self.grouped(number)))
        ]
        units = [
            _unit(name, number, names)
            for number, name in enumerate(self.units)
            if (names := tuple(entry.name for entry in self.members(number)))
        ]
        return _BARE.model_copy(
            update={
                "centres": tuple(_centre(name, n) for n, name in enumerate(self.centres)),
                "plants": tuple(map(_plant, self.plants)),
                "groups": tuple(groups),
                "programming_units": tuple(units),
            }
        )

    @cached_property
    def points(self):
        return site_points(self.site)


def services(profile):
    voltage = ("voltage",) if Q_SETPOINT in PROFILES[profile] else ()
    return ("srap", "limit", *voltage) if LIMIT in PROFILES[profile] else ("srad",)


def first_layout(random):
    plants, groups = [], random.choice([[None], [0], [0, 0, 0, None], [0, 0, 1, None]])
    for number in range(random.randint(2, 4)):
        profile = random.choice([*PLAIN, "logger", "load"])
        target = random.choice([((0, 0.0),), ((0, 0.0),), ((0, 5.0),), STEPS])
        unit = random.randrange(2) if "load" in profile else None
        base = 1000 + 100 * number
        entry = Entry(number, f"P{number}", profile, services(profile), base)
        group = random.choice(groups) if unit is None else None
        plants.append(replace(entry, target=target, unit=unit, group=group))
    return Layout(tuple(plants))


def confuses_groups(before, after):
    """Whether nobody could tell from the two sites alone which group is which."""
    members = [[{e.device for e in site.grouped(n)} for n in (0, 1)] for site in (before, after)]
    for number in (0, 1):
        was, now, other = members[0][number], members[1][number], members[1][1 - number]
        has_moved = before.group_bases[number] != after.group_bases[number]
        if was and (was == other or (was != now and has_moved)):
            return True
    return False


def edit(random, layout, everyone):
    """Returns what was done, and the new layout. `everyone` has each plant as it first was."""
    while True:
        what, edited = _edit(random, layout, everyone)
        if not confuses_groups(layout, edited):
            return what, edited


def _edit_groups(random, layout, what, name):
    number, services = random.randrange(2), list(layout.group_services)
    if what == "rename groups":
        return replace(layout, groups=random.choice([layout.groups[::-1], (name, "UF-B2")]))
    if what == "group addresses":
        return replace(layout, group_bases=tuple(base + 200_000 for base in layout.group_bases))
    if what == "group services":
        services[number] = random.choice([("srap", "limit")] * 3 + [("srap",), ("limit",), ()])
        return replace(layout, group_services=tuple(services))
    plants = (replace(e, group=None) if e.group == number else e for e in layout.plants)
    return replace(layout, plants=tuple(plants))


def _edit(random, layout, everyone):
    plants, name = list(layout.plants), f"N{random.randrange(10**6)}"
    at, other = random.randrange(len(plants)), random.randrange(len(plants))
    one, two = plants[at], plants[other]
    absent = [entry for entry in everyone if entry.device not in layout.by_device]
    what = random.choice(["put back"] * 6 * bool(absent) + _EDITS)
    if what in _GROUP_EDITS:
        return what, _edit_groups(random, layout, what, name)
    if what == "other group" and one.unit is None:
        plants[at] = replace(one, group=random.choice([g for g in (0, 1, None) if g != one.group]))
    elif what == "rename":
        plants[at] = replace(one, name=name)
    elif what == "swap names":
        plants[at], plants[other] = replace(one, name=two.name), replace(two, name=one.name)
    elif what == "new host":
        plants[at] = replace(one, host=one.host % 200 + 1)
    elif what == "new addresses":
        plants[at] = replace(one, base=one.base + 10_000)
    elif what == "leave out" and len(plants) > 1:
        everyone[one.device] = plants.pop(at)
    elif what == "put back":
        back = random.choice(absent)
        plants.append(replace(back, name=name) if back.name in layout.by_name else back)
    elif what == "services" and one.unit is None:
        full = services(one.profile)
        without = tuple(service for service in full if service != random.choice(full))
        plants[at] = replace(one, services=without if one.services == full else full)
    elif what == "profile" and one.profile in _OTHER_PROFILE:
        profile = _OTHER_PROFILE[one.profile]
        plants[at] = replace(one, profile=profile, services=services(profile))
    elif what == "rating":
        plants[at] = replace(one, rating_mw=110 - one.rating_mw)
    elif what == "voltage level":
        plants[at] = replace(one, nominal_kv=352 - one.nominal_kv)
    elif what == "other unit" and one.unit is not None:
        plants[at] = replace(one, unit=1 - one.unit)
    elif what == "rename units":
        return what, replace(layout, units=random.choice([layout.units[::-1], (name, "UP-B2")]))
    elif what == "rename centres":
        return what, replace(layout, centres=random.choice([layout.centres[::-1], (name, "C2")]))
    return f"{what} ({one.name})", replace(layout, plants=tuple(plants))


_GROUP_EDITS = ["rename groups", "group addresses", "group services", "remove group"]
_EDITS = [
    *(*_GROUP_EDITS, "other group", "other group", "other group", "rating"),
    *("rename", "swap names", "new host", "new addresses", "leave out", "services", "profile"),
    *("rating", "voltage level", "other unit", "rename units", "rename centres"),
]
_OTHER_PROFILE = {
    "logger": "fast-only",
    "fast-only": "logger",
    "ppc": "testable",
    "testable": "ppc",
    "load": "testable-load",
    "testable-load": "load",
}
