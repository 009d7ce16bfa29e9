"""The site's own signals: how each is defined, and how each profile maps it."""

from collections.abc import Iterator

from ccgd.adapters.iec104.settings import Iec104Signal
from ccgd.adapters.modbus.settings import BIT_TABLES, WRITABLE_TABLES, Register, width
from ccgd.adapters.modbus.values import span_of
from ccgd.adapters.vocabulary import STATE_KINDS, PointKind, Position
from ccgd.gateway.site import units
from ccgd.gateway.site.extending import EXTENDS
from ccgd.gateway.site.mistakes import Mistake, Place, unknown
from ccgd.gateway.site.model import Profile, Site
from ccgd.gateway.site.own_signals import LAST_COUNTER_GROUP, OwnSignal
from ccgd.gateway.site.profiles import own_signals
from ccgd.gateway.site.signals import ECHO_SUFFIX, SIGNALS
from ccgd.signals import Signal, is_own
from ccgd.words import Phrase

_LONGEST_NAME = 64
_K = PointKind
_NUMBERS, _SWITCHES = ("float", "scaled", "normalised"), ("single", "double")
_TYPES_TO_CENTRES = {
    _K.MEASUREMENT: _NUMBERS,
    _K.VALUE: _NUMBERS,
    _K.STATE: _SWITCHES,
    _K.DOUBLE_STATE: _SWITCHES,
    _K.STEP: ("step", "float", "scaled"),
    _K.COUNTER: ("counter", "float"),
    _K.SWITCH: _SWITCHES,
    _K.SETPOINT: _NUMBERS,
}
_TYPES_AT_PLANTS = _TYPES_TO_CENTRES | {
    _K.MEASUREMENT: (*_NUMBERS, "step", "counter"),
    _K.VALUE: (*_NUMBERS, "step", "counter"),
    _K.COUNTER: ("counter", "float", "scaled"),
}
_TWO_VALUED = (*STATE_KINDS, _K.SWITCH)
_QUANTITIES = tuple(kind for kind in _K if kind not in _TWO_VALUED)
_READ = (_K.MEASUREMENT, _K.VALUE, *STATE_KINDS, _K.STEP, _K.COUNTER)
_COMMANDS = (_K.SWITCH, _K.SETPOINT)
_KINDS_WITH_KEY = {
    "deadband": (_K.MEASUREMENT, _K.VALUE, _K.COUNTER),
    "range": _QUANTITIES,
    "alarm_when": (*STATE_KINDS, _K.STEP),
    "echo": _COMMANDS,
}
_KINDS_WITH_PROFILE_KEY = {
    "invert": _TWO_VALUED,
    "scale": (*_QUANTITIES, _K.SWITCH),
    "scale_factor": _QUANTITIES,
    "bit": STATE_KINDS,
    "open_contact": (_K.DOUBLE_STATE,),
    "echo": _COMMANDS,
    "enable": _COMMANDS,
    "revert": (),  # Refreshing it would send the command again.
}
_VALUES = {_K.STATE: (0, 1), _K.DOUBLE_STATE: tuple(map(int, Position))}


def check_own_signals(site: Site) -> Iterator[Mistake]:
    for name, signal in site.signals.items():
        yield from _name(name)
        yield from _definition(name, signal, ("signals", name))
    for title, profile in site.profiles.items():
        for name, place in profile.items():
            if name in site.signals and is_own(name):
                given = (("signals", name),)
                found = _mapping(name, site.signals[name], place, ("profiles", title, name))
                yield from (mistake._replace(given=given) for mistake in found)
        yield from _straddles(site, profile, ("profiles", title))
    yield from _groups(site)
    for position, plant in enumerate(site.plants):
        for name in plant.simulated.signals.keys() - own_signals(site, plant).keys():
            at = ("plants", position, "simulated", "signals", name)
            cause = unknown("signal", name, own_signals(site, plant))
            yield Mistake(at, cause, given=(("signals", name),))


def _name(name: str) -> Iterator[Mistake]:
    if not is_own(name.casefold()) or name.endswith(ECHO_SUFFIX) or name == EXTENDS:
        yield Mistake(("signals", name), Phrase("own.name_reserved", suffix=ECHO_SUFFIX))
    elif not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == name.strip()):
        yield Mistake(("signals", name), Phrase("own.name_unusable", most=_LONGEST_NAME))


def _stray_keys(
    name: str,
    kind: PointKind,
    entry: OwnSignal | Register | Iec104Signal,
    allowed: dict[str, tuple[PointKind, ...]],
    at: Place,
) -> Iterator[Mistake]:
    fields = type(entry).model_fields
    for key, kinds in allowed.items():
        if key in fields and getattr(entry, key) != fields[key].default and kind not in kinds:
            yield Mistake(
                (*at, key), Phrase("own.no_such_key", name=name, kind=kind.value, key=key)
            )


def _definition(name: str, signal: OwnSignal, at: Place) -> Iterator[Mistake]:
    kind = signal.point_kind
    yield from _stray_keys(name, kind, signal, _KINDS_WITH_KEY, at)
    if signal.iec104_type not in (None, *_TYPES_TO_CENTRES[kind]):
        cause = Phrase("own.wrong_type", name=name, kind=kind.value, types=_TYPES_TO_CENTRES[kind])
        yield Mistake((*at, "iec104_type"), cause)
    if signal.iec104_scale != 1 and signal.iec104_type not in ("scaled", "normalised"):
        yield Mistake((*at, "iec104_scale"), Phrase("own.scale_unused"), given=(at,))
    if signal.range and signal.range[0] > signal.range[1]:
        yield Mistake((*at, "range"), Phrase("own.range_reversed"))
    if kind in _VALUES and not set(signal.alarm_when) <= set(_VALUES[kind]):
        cause = Phrase("own.no_such_value", name=name, values=_VALUES[kind])
        yield Mistake((*at, "alarm_when"), cause)


def _mapping(
    name: str, signal: OwnSignal, place: Register | Iec104Signal, at: Place
) -> Iterator[Mistake]:
    kind = signal.point_kind
    yield from _stray_keys(name, kind, place, _KINDS_WITH_PROFILE_KEY, at)
    if place.unit and units.factor(place.unit, signal.unit) is None:
        key = "own.wrong_unit" if signal.unit else "own.no_unit"
        yield Mistake((*at, "unit"), Phrase(key, given=place.unit, name=name, unit=signal.unit))
    if isinstance(place, Register):
        yield from _register(name, kind, place, at)
    elif place.type not in _TYPES_AT_PLANTS[kind]:
        cause = Phrase("own.wrong_type", name=name, kind=kind.value, types=_TYPES_AT_PLANTS[kind])
        yield Mistake((*at, "type"), cause)


def _register(name: str, kind: PointKind, register: Register, at: Place) -> Iterator[Mistake]:
    if kind in _QUANTITIES and register.type == "bool":
        yield Mistake((*at, "type"), Phrase("own.quantity_in_bit", name=name))
    if kind in _COMMANDS and register.table not in WRITABLE_TABLES:
        yield Mistake((*at, "table"), Phrase("own.read_only", name=name, table=register.table))
    in_bits = register.table in BIT_TABLES
    bits = 0 if in_bits or register.type.startswith("float") else 16 * width(register.type)
    for key, bit in (("bit", register.bit), ("open_contact", register.open_contact)):
        if bit is not None and bit >= bits and not (in_bits and key == "open_contact"):
            yield Mistake((*at, key), Phrase("own.no_such_bit", type=register.type, bit=bit))
    closed_contact = register.address if in_bits else register.bit
    if register.open_contact is not None and closed_contact in (None, register.open_contact):
        yield Mistake((*at, "open_contact"), Phrase("own.needs_closed_contact"))


def _straddles(site: Site, profile: Profile, at: Place) -> Iterator[Mistake]:
    """An own signal may read the very registers of another, but not a part of them."""
    spans = {n: span_of(r) for n, r in profile.items() if isinstance(r, Register) and not r.sunspec}
    own = [n for n in spans if n in site.signals and site.signals[n].point_kind in _READ]
    taken: dict[tuple[str, int], str] = {}
    for name in sorted(spans, key=set(own).__contains__) if own else ():
        span = spans[name]
        others = [taken.setdefault((span.table, n), name) for n in range(span.address, span.end)]
        other = next((each for each in others if spans[each] != span), None)
        if other and name in own:
            cause = Phrase("own.straddles", other=other, place=str(spans[other]))
            yield Mistake((*at, name, "address"), cause, (*at, other))


def _groups(site: Site) -> Iterator[Mistake]:
    slots = {name: slot.kind in _COMMANDS for name, slot in SIGNALS.items()}
    slots |= {n: s.is_command for n, s in site.signals.items() if s.echo or not s.is_command}
    known = [name + ECHO_SUFFIX * is_command for name, is_command in slots.items()]
    for group, names in site.station.interrogation_groups.items():
        for name in names:
            at = ("station", "interrogation_groups", str(group), name)
            is_counter = name in site.signals and site.signals[name].point_kind is _K.COUNTER
            if name not in known and name != Signal.ROLE_FOLLOWING:
                yield Mistake(at, unknown("signal", name, known), given=(("signals", name),))
            elif is_counter and group > LAST_COUNTER_GROUP:
                yield Mistake(at, Phrase("own.counter_group", name=name, last=LAST_COUNTER_GROUP))
