"""Each plant against its own ratings and its profile."""

from collections.abc import Iterator

from ccgd.adapters.modbus.settings import Register
from ccgd.gateway.site.mistakes import Mistake, Place, Speller, nearest, quote
from ccgd.gateway.site.model import Plant, Profile, Site
from ccgd.gateway.site.profiles import built_in_names, find_profile, unit_of
from ccgd.gateway.site.signals import CARRIERS, PROFILE_SIGNALS
from ccgd.gateway.site.units import SHARE_UNITS, is_voltage
from ccgd.gateway.site.voltage import VoltageSettings
from ccgd.signals import Signal
from ccgd.words import Phrase, joined

_PROTOCOLS = {"modbus": "Modbus", "iec104": "IEC 104"}


def check_plants(site: Site) -> Iterator[Mistake]:
    speller = Speller("profile", [*site.profiles, *built_in_names()])
    for position, plant in enumerate(site.plants):
        at = ("plants", position)
        profile = find_profile(site, plant.link.profile)
        yield from _profile(plant, profile, (*at, plant.protocol, "profile"), speller)
        yield from _services(site, plant, profile, at)
        yield from _nominal_voltage(site, plant, profile or {}, at)
        yield from _srap_target(plant, at)
        yield from check_ranges(plant.voltage, (*at, "voltage"))
        if plant.voltage.droop:
            droop = (*at, "voltage", "droop")
            yield from needs_signals(
                site, plant, droop, (Signal.Q, Signal.U, Signal.Q_SETPOINT), "droop"
            )
        elif plant.voltage.ramps:
            # A ramp starts from what is measured.
            measured = (Signal.Q, Signal.U) if Signal.U_SETPOINT in (profile or {}) else (Signal.Q,)
            yield from needs_signals(
                site, plant, (*at, "voltage", "ramps"), measured, Phrase("site.a_ramp")
            )
        if plant.cups is not None and (cause := cups_fault(plant.cups)):
            yield Mistake((*at, "cups"), cause)


def check_ranges(voltage: VoltageSettings, at: Place) -> Iterator[Mistake]:
    for key, bounds in (("u_range_kv", voltage.u_range_kv), ("q_range_mvar", voltage.q_range_mvar)):
        if bounds and bounds[0] > bounds[1]:
            yield Mistake((*at, key), Phrase("site.bounds_reversed"))


def needs_signals(
    site: Site, plant: Plant, place: Place, signals: tuple[str, ...], who: Phrase | str
) -> Iterator[Mistake]:
    name = plant.link.profile
    profile = find_profile(site, name)
    for signal in signals:
        if profile is not None and not _maps(site, profile, (signal,)):
            cause = Phrase("site.needs_signal", who=who, signal=signal, profile=quote(name))
            yield Mistake(place, cause, given=(("profiles", name, signal),))


def _maps(site: Site, profile: Profile, signals: tuple[str, ...]) -> bool:
    """Whether it has any of them. A misspelt one counts: it is reported in the profile."""
    if any(signal in profile for signal in signals):
        return True
    strangers = (
        name for name in profile if name not in PROFILE_SIGNALS and name not in site.signals
    )
    return any(nearest(name, PROFILE_SIGNALS) in signals for name in strangers)


def _profile(
    plant: Plant, profile: Profile | None, place: Place, speller: Speller
) -> Iterator[Mistake]:
    name = plant.link.profile
    if profile is None:
        yield Mistake(place, speller.unknown(name), given=(("profiles", name),))
    elif profile and all(isinstance(s, Register) != bool(plant.modbus) for s in profile.values()):
        (other,) = (title for key, title in _PROTOCOLS.items() if key != plant.protocol)
        reached = _PROTOCOLS[plant.protocol]
        yield Mistake(
            place,
            Phrase(
                "site.profile_of_other_protocol", profile=quote(name), other=other, reached=reached
            ),
        )


def _services(site: Site, plant: Plant, profile: Profile | None, at: Place) -> Iterator[Mistake]:
    name = plant.link.profile
    for service in dict.fromkeys(plant.services):
        place, carriers = (*at, "services", service), CARRIERS[service]
        if plant.services.count(service) > 1:
            yield Mistake(place, Phrase("site.listed_twice", service=service))
        if profile is not None and not _maps(site, profile, carriers):
            cause = Phrase(
                "site.cannot_carry",
                profile=quote(name),
                service=service,
                carriers=joined(carriers, "or"),
            )
            yield Mistake(place, cause, given=tuple(("profiles", name, c) for c in carriers))


def _nominal_voltage(site: Site, plant: Plant, profile: Profile, at: Place) -> Iterator[Mistake]:
    if plant.nominal_kv is not None:
        return
    place = (*at, "nominal_kv")
    if "voltage" in plant.services:
        yield Mistake(place, Phrase("site.kv_for_service"))
    elif any(
        each.unit in SHARE_UNITS and is_voltage(unit_of(site, name))
        for name, each in profile.items()
    ):
        yield Mistake(place, Phrase("site.kv_for_profile"))


def _srap_target(plant: Plant, at: Place) -> Iterator[Mistake]:
    steps = plant.srap.steps
    highest_mw = steps[0].mw if steps else plant.srap.target_mw
    if highest_mw > plant.max_power_mw:
        place = (*at, "srap", "steps" if steps else "target_mw")
        cause = Phrase(
            "site.target_above_maximum", highest_mw=highest_mw, max_power_mw=plant.max_power_mw
        )
        yield Mistake(place, cause, given=((*at, "max_power_mw"),))


def cups_fault(code: str) -> Phrase | None:
    """Why this is no supply point code, or None if it is one."""
    from stdnum import exceptions  # Only sites that give a CUPS pay for the import.
    from stdnum.es import cups

    try:
        cups.validate(code)
    except exceptions.InvalidChecksum:
        return Phrase("site.cups_checksum", code=quote(code))
    except exceptions.ValidationError:
        form = Phrase("site.cups_form")
        return Phrase("site.cups_malformed", code=quote(code), form=form)
    return None
