"""Names, and the plants that groups, programming units and PPSs gather."""

from collections.abc import Collection, Iterable, Iterator

from ccgd.gateway.site.checks.plants import check_ranges, needs_signals
from ccgd.gateway.site.mistakes import Mistake, Place, Speller, quote
from ccgd.gateway.site.model import Addressed, Centre, Group, Plant, Pps, ProgrammingUnit, Site
from ccgd.gateway.site.signals import Service
from ccgd.signals import Signal
from ccgd.words import Phrase


def owners(site: Site) -> Iterator[tuple[Place, Addressed]]:
    for key in ("plants", "groups", "programming_units", "pps"):
        for position, owner in enumerate(getattr(site, key)):
            yield (key, position), owner


def check_names(site: Site) -> Iterator[Mistake]:
    yield from _repeated((("centres", n), centre) for n, centre in enumerate(site.centres))
    yield from _repeated(owners(site))


def _repeated(entries: Iterable[tuple[Place, Addressed | Centre]]) -> Iterator[Mistake]:
    first: dict[str, Place] = {}
    for at, entry in entries:
        place = (*at, "name")
        if first.setdefault(entry.name, place) != place:
            yield Mistake(
                place, Phrase("site.duplicate_name", name=quote(entry.name)), first[entry.name]
            )


def check_groups(site: Site, lost_names: Collection[str]) -> Iterator[Mistake]:
    plants = _Plants(site, lost_names)
    yield from plants.members("programming_units", enumerate(site.programming_units), "srad")
    yield from plants.members("pps", enumerate(site.pps), "voltage")
    yield from _once_a_place(_of_groups(site, plants))
    for position, unit in enumerate(site.programming_units):
        for name in unit.srad.associated:
            yield from plants.known(
                name, ("programming_units", position, "srad", "associated", name)
            )
    for position, pps in enumerate(site.pps):
        yield from check_ranges(pps.voltage, ("pps", position, "voltage"))
        for name in pps.plants:
            place: Place = ("pps", position, "plants", name)
            yield from plants.needs(
                name, place, (Signal.Q, Signal.Q_SETPOINT), Phrase("site.pps_member")
            )
        place = ("pps", position, "meter")
        yield from plants.known(pps.meter, place)
        yield from plants.needs(pps.meter, place, (Signal.Q, Signal.U), Phrase("site.pps_meter"))


def _of_groups(site: Site, plants: "_Plants") -> Iterator[Mistake]:
    """A plant takes each service through one group at most, and may count in any other sum."""
    for service in ("srap", "limit"):
        serving = (each for each in enumerate(site.groups) if service in each[1].services)
        yield from plants.members("groups", serving, service)
    for position, group in enumerate(site.groups):
        yield from plants.members("groups", [(position, group)], None)


def _once_a_place(mistakes: Iterable[Mistake]) -> Iterable[Mistake]:
    return {(mistake.place, str(mistake.cause)): mistake for mistake in mistakes}.values()


class _Plants:
    def __init__(self, site: Site, lost_names: Collection[str]) -> None:
        self._site = site
        self._lost_names = lost_names
        self._by_name: dict[str, tuple[int, Plant]] = {}
        for position, plant in enumerate(site.plants):
            self._by_name.setdefault(plant.name, (position, plant))
        self._speller = Speller("plant", self._by_name)

    def known(self, name: str, place: Place) -> Iterator[Mistake]:
        if name not in self._by_name and name not in self._lost_names:
            yield Mistake(place, self._speller.unknown(name))

    def needs(
        self, name: str, at: Place, signals: tuple[str, ...], who: Phrase
    ) -> Iterator[Mistake]:
        if name in self._by_name:
            _, plant = self._by_name[name]
            yield from needs_signals(
                self._site, plant, at, signals, Phrase("site.named_as", name=quote(name), who=who)
            )

    def members(
        self,
        key: str,
        groups: Iterable[tuple[int, Group | ProgrammingUnit | Pps]],
        service: Service | None,
    ) -> Iterator[Mistake]:
        taken: dict[str, tuple[Place, str]] = {}
        for position, group in groups:
            for name in group.plants:
                place = (key, position, "plants", name)
                if name in taken:
                    other, holder = taken[name]
                    yield Mistake(
                        place,
                        Phrase("site.already_in", name=quote(name), holder=quote(holder)),
                        other,
                    )
                    continue
                taken[name] = place, group.name
                yield from self.known(name, place)
                number, plant = self._by_name.get(name, (0, None))
                if plant and service and service not in plant.services:
                    services = ("plants", number, "services")
                    cause = Phrase("site.lacks_service", name=quote(name), service=service)
                    yield Mistake(place, cause, services, (services,))
