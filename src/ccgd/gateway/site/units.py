"""From the unit in which a device holds a signal to the one in which the centres see it."""

SHARE_UNITS = {"%": 0.01, "pu": 1.0}

_PREFIXES = {"": 1e-6, "k": 1e-3, "M": 1.0, "G": 1e3}
_SIZES = {
    f"{prefix}{base}".casefold(): (base, size)
    for base in ("W", "var", "VA", "V", "A", "Wh", "varh")
    for prefix, size in _PREFIXES.items()
}
_POWERS = ("W", "var", "VA")


def _size(unit: str) -> tuple[str, float]:
    """Its quantity, and how many millions of that one of it is. Only the case of an M counts."""
    if unit in SHARE_UNITS:
        return "pu", SHARE_UNITS[unit]
    return (unit, 1.0) if unit.startswith("m") else _SIZES.get(unit.casefold(), (unit, 1.0))


def is_voltage(unit: str) -> bool:
    return _size(unit)[0] == "V"


def in_a_megawatt(unit: str) -> float | None:
    """None unless it is a unit of power."""
    base, size = _size(unit)
    return 1 / size if base in _POWERS else None


def factor(given: str, wanted: str, max_power_mw: float = 1, nominal_kv: float = 1) -> float | None:
    """What turns one unit into the other, if anything. A share is of the plant's rating."""
    (base, size), (wanted_base, wanted_size) = _size(given), _size(wanted)
    if base == wanted_base:
        return size / wanted_size
    if base == "pu" and wanted_base in _POWERS:
        return size * max_power_mw / wanted_size
    if base == "pu" and wanted_base == "V":
        return size * nominal_kv * (_PREFIXES["k"] / wanted_size)
    return None
