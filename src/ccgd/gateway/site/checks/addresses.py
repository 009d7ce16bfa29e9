"""The addresses that the centres see."""

from collections.abc import Iterator

from ccgd.adapters.modbus.layout import locate
from ccgd.gateway.site.checks.groups import owners
from ccgd.gateway.site.mistakes import Mistake, Place, quote, unknown
from ccgd.gateway.site.model import LAST_ADDRESS, Addressed, Site
from ccgd.gateway.site.points import Point, owner_points, station_points
from ccgd.gateway.site.signals import ECHO_SUFFIX, SIGNALS
from ccgd.words import Phrase

_BUILT_IN = {*SIGNALS, *(name + ECHO_SUFFIX for name in SIGNALS)}


def check_addresses(site: Site) -> Iterator[Mistake]:
    """Reports each key, and each pair of keys, once: one base address moves twenty points."""
    has_modbus = any(centre.modbus for centre in site.centres)
    taken: dict[int, tuple[Point, Place]] = {}
    told: set[tuple[Place, Place | None]] = set()
    for point, place in _points(site):
        other, there = taken.setdefault(point.address, (point, place))
        if other is not point and place == there and point.signal not in _BUILT_IN:
            # The same at every plant with this profile.
            name = point.signal.removesuffix(ECHO_SUFFIX)
            clash = Phrase("own.offset_taken", name=point.signal, other=other.signal)
            mistake = Mistake(("signals", name, "offset"), clash)
        elif other is not point:
            cause = Phrase(
                "site.address_overlaps",
                signal=point.signal,
                address=point.address,
                other=_title(other),
            )
            mistake = Mistake(place, cause, there, _overrides(place, there))
        elif fault := _out_of_range(point, has_modbus):
            mistake = Mistake(place, fault)
        else:
            continue
        if (mistake.place, mistake.other) not in told:
            told.add((mistake.place, mistake.other))
            yield mistake
    for at, owner in owners(site):
        if owner.addresses:
            yield from _unknown_overrides(site, owner, at)


def _points(site: Site) -> Iterator[tuple[Point, Place]]:
    for point in station_points(site):
        yield point, ("station", "role", point.signal.removeprefix("role_"))
    for at, owner in owners(site):
        base = (*at, "base_address")
        for point in owner_points(site, owner):
            is_given = point.signal in owner.addresses
            yield point, (*at, "addresses", point.signal) if is_given else base


def _overrides(*places: Place) -> tuple[Place, ...]:
    return tuple((*place[:2], "addresses") for place in places)


def _title(point: Point) -> Phrase | str:
    return (
        point.signal
        if point.owner is None
        else Phrase("site.signal_of", signal=point.signal, owner=quote(point.owner))
    )


def _out_of_range(point: Point, has_modbus: bool) -> Phrase | None:
    if not 1 <= point.address <= LAST_ADDRESS:
        return Phrase(
            "site.address_out_of_range",
            signal=point.signal,
            address=point.address,
            last=LAST_ADDRESS,
        )
    if has_modbus:
        try:
            locate(point.address, point.kind)
        except ValueError as error:
            return Phrase("common.at", place=point.signal, cause=error)
    return None


def _unknown_overrides(site: Site, owner: Addressed, at: Place) -> Iterator[Mistake]:
    known = [point.signal for point in owner_points(site, owner)]
    for name in owner.addresses:
        if name in known:
            continue
        signal = SIGNALS.get(name.removesuffix(ECHO_SUFFIX))
        if signal and signal.if_mapped and signal.service in getattr(owner, "services", ()):
            cause = Phrase("terms.only_if_mapped", signal=name)
        elif signal and signal.service and at[0] == "plants":
            cause = Phrase("site.signal_of_another_service", name=name, service=signal.service)
        else:
            cause = unknown("signal", name, known)
        yield Mistake((*at, "addresses", name), cause, given=((*at, "services"),))
