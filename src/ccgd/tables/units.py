"""Units in headers."""

from decimal import Decimal

from ccgd.words import Phrase

LARGEST_PLANT_MW = 5000
"""Over twice Spain's largest power station. A figure above it is in kW."""
BEYOND_BELIEF = 20
"""Times a plant's rating: such a figure is in another unit."""

_PREFIXES = {"": Decimal(1), "k": Decimal(10**3), "m": Decimal(10**6), "g": Decimal(10**9)}

# Case is ignored, so "m" is mega: nobody meters a power plant in milliwatts.
_UNITS: dict[str, tuple[str, Decimal]] = {
    **{
        prefix + base: (base, size)
        for prefix, size in _PREFIXES.items()
        for base in ("w", "var", "va", "wh", "varh")
    },
    **{
        f"€/{prefix}{base}": (f"€/{base}", 1 / size)
        for prefix, size in _PREFIXES.items()
        for base in ("w", "var", "wh", "varh")
    },
    **{f"{p}w{kind}": ("w", _PREFIXES[p]) for p in "km" for kind in ("e", "n", "ac")},
    "v": ("v", Decimal(1)),
    "kv": ("v", Decimal(1000)),
    "ms": ("s", Decimal("0.001")),
    "s": ("s", Decimal(1)),
    "min": ("s", Decimal(60)),
    "h": ("s", Decimal(3600)),
    "€": ("€", Decimal(1)),
    "k€": ("€", Decimal(1000)),
    "%": ("%", Decimal(1)),
    "pu": ("%", Decimal(100)),
    "cent/kwh": ("€/wh", Decimal("0.00001")),
    "c€/kwh": ("€/wh", Decimal("0.00001")),
}


def _plain(unit: str) -> str:
    unit = unit.casefold().replace("euros", "€").replace("eur", "€")
    return "".join(sign for sign in unit if sign not in " .·").replace("€_", "€/")


def is_unit(text: str) -> bool:
    return _plain(text) in _UNITS


def converts(given: str, wanted: str) -> bool:
    return is_unit(given) and _UNITS[_plain(given)][0] == _UNITS[_plain(wanted)][0]


def is_duration(unit: str | None) -> bool:
    return _UNITS.get(_plain(unit or ""), ("",))[0] == "s"


def factor(given: str, wanted: str) -> Decimal:
    """What to multiply by. Raises ValueError where one unit cannot be turned into the other."""
    if _plain(given) == _plain(wanted):
        return Decimal(1)
    source, target = _UNITS.get(_plain(given)), _UNITS.get(_plain(wanted))
    if target is None:
        return Decimal(1)
    if source is None or source[0] != target[0]:
        raise ValueError(Phrase("tables.unit", given=given, wanted=wanted))
    return source[1] / target[1]
