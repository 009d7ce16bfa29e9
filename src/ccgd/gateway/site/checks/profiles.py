"""The site's own profiles: their signals, units, types and addresses."""

from collections.abc import Iterator

from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.adapters.modbus.settings import Register, width
from ccgd.gateway.site.mistakes import Mistake, Place, unknown
from ccgd.gateway.site.model import Profile, Site
from ccgd.gateway.site.signals import PROFILE_SIGNALS, SIGNALS, WRITTEN_SIGNALS
from ccgd.gateway.site.units import SHARE_UNITS
from ccgd.words import Phrase

_UNITS = {"MW": ("W", "kW", "MW"), "Mvar": ("var", "kvar", "Mvar"), "kV": ("V", "kV")}
_TWO_VALUED = ("bool", "single", "double")
_WRITABLE = {"input": "holding", "discrete": "coil"}


def check_profiles(site: Site) -> Iterator[Mistake]:
    for name, profile in site.profiles.items():
        at = ("profiles", name)
        for signal, mapped in profile.items():
            if signal in PROFILE_SIGNALS:
                yield from _signal(signal, mapped, (*at, signal))
            elif signal not in site.signals:
                cause = unknown("signal", signal, [*PROFILE_SIGNALS, *site.signals])
                yield Mistake((*at, signal), cause, given=(("signals", signal),))
        yield from _one_protocol(profile, at)
        yield from _overlaps(built_in_part(profile), at)


def built_in_part(profile: Profile) -> Profile:
    """`own_signals` and `own_commands` judge the rest."""
    return {name: place for name, place in profile.items() if name in PROFILE_SIGNALS}


def cells(name: str, signal: Register | Iec104Signal) -> Iterator[tuple[str, str]]:
    """What a signal takes up in its device, in words, each with the key that says so."""
    if isinstance(signal, Iec104Signal):
        # Commands and monitored points are told apart by type, so they may share an address.
        direction = "command" if name in WRITTEN_SIGNALS else "monitored"
        yield f"{direction} address {signal.address}", "address"
        if signal.echo is not None:
            yield f"monitored address {signal.echo}", "echo"
    elif signal.sunspec:
        yield from ((f"SunSpec point {point}", "sunspec") for point in signal.sunspec)
    else:
        for address in range(signal.address, signal.address + width(signal.type)):
            yield f"{signal.table} address {address}", "address"


def _signal(name: str, signal: Register | Iec104Signal, at: Place) -> Iterator[Mistake]:
    for key in ("invert", "bit", "open_contact"):
        if getattr(signal, key, None) is not None and getattr(signal, key) is not False:
            yield Mistake((*at, key), Phrase("own.only_for_own", key=key, name=name))
    if signal.type in ("step", "counter"):
        yield Mistake((*at, "type"), Phrase("own.only_for_own", key=signal.type, name=name))
    own_unit = SIGNALS[name].unit if name in SIGNALS else ""
    units = (*_UNITS[own_unit], *SHARE_UNITS) if own_unit else ()
    if signal.unit and signal.unit not in units:
        advice = (
            Phrase("site.choose_unit", units=tuple(units)) if units else Phrase("site.has_no_unit")
        )
        yield Mistake(
            (*at, "unit"),
            Phrase("site.unit_does_not_fit", unit=signal.unit, name=name, advice=advice),
        )
    if own_unit and signal.type in _TWO_VALUED:
        yield Mistake(
            (*at, "type"), Phrase("site.quantity_in_two_values", name=name, type=signal.type)
        )
    is_written = name in WRITTEN_SIGNALS
    if isinstance(signal, Register) and is_written and signal.table in _WRITABLE:
        cause = Phrase("site.read_only_table", name=name, table=signal.table)
        yield Mistake(
            (*at, "table"), Phrase("site.use_table", cause=cause, table=_WRITABLE[signal.table])
        )
    for key in ("echo", "enable", "revert"):
        if not is_written and getattr(signal, key, None):
            yield Mistake((*at, key), Phrase("site.only_read", name=name, key=key))


def _one_protocol(profile: Profile, at: Place) -> Iterator[Mistake]:
    registers = [name for name, signal in profile.items() if isinstance(signal, Register)]
    points = [name for name in profile if name not in registers]
    if registers and points:
        cause = Phrase("site.mixed_protocols", registers=registers[0], points=points[0])
        yield Mistake((*at, min(points, registers, key=len)[0]), cause)


def _overlaps(profile: Profile, at: Place) -> Iterator[Mistake]:
    taken: dict[str, str] = {}
    for name, signal in profile.items():
        told = {name}
        for cell, key in cells(name, signal):
            other = taken.setdefault(cell, name)
            if other not in told:
                told.add(other)
                yield Mistake(
                    (*at, name, key),
                    Phrase("site.overlaps_in_profile", other=other, cell=cell),
                    (*at, other),
                )
