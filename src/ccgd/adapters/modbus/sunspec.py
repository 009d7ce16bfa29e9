"""Finds SunSpec points on a device, and turns them into ordinary registers."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NamedTuple

from ccgd.adapters.modbus.pdu import Failure, Outcome, Span
from ccgd.adapters.modbus.settings import ADDRESSES, Enable, Register, Revert, width
from ccgd.adapters.modbus.sunspec_models import NOT_IMPLEMENTED, model_points
from ccgd.adapters.modbus.values import pack, unpack

Read = Callable[[Span], Awaitable[Outcome]]

_MARK = b"SunS"
_BASES = (40000, 0, 50000)
_END = 0xFFFF
_MAX_MODELS = 200
_HEADER = 2


class _Control(NamedTuple):
    enables: dict[str, str]
    """Points and the symbols that they must hold, in the order in which they are written."""
    revert: str


_CONTROLS = {
    "123.WMaxLimPct": _Control({"WMaxLim_Ena": "ENABLED"}, "WMaxLimPct_RvrtTms"),
    "123.VArWMaxPct": _Control({"VArPct_Mod": "WMax", "VArPct_Ena": "ENABLED"}, "VArPct_RvrtTms"),
    "704.WMaxLimPct": _Control({"WMaxLimPctEna": "ENABLED"}, "WMaxLimPctRvrtTms"),
    "704.WSet": _Control({"WSetMod": "WATTS", "WSetEna": "ENABLED"}, "WSetRvrtTms"),
    "704.VarSet": _Control({"VarSetMod": "VARS", "VarSetEna": "ENABLED"}, "VarSetRvrtTms"),
}


class Discovery(NamedTuple):
    signals: dict[str, Register]
    missing: dict[str, str]
    """Why each of the other signals was not found."""


async def discover(signals: Mapping[str, Register], read: Read) -> Discovery:
    """Resolve the signals that name SunSpec points. The others come back as they are."""
    wanted = {name: register for name, register in signals.items() if register.sunspec}
    found = Discovery({name: each for name, each in signals.items() if name not in wanted}, {})
    if not wanted:
        return found
    models = await _walk(next(iter(wanted.values())).address, read)
    for name, register in wanted.items():
        for point in register.sunspec:
            if resolved := await _resolve(register, point, models, read):
                found.signals[name] = resolved
                break
        else:
            lacks = f"SunSpec point {' or '.join(register.sunspec)}" if models else "SunSpec map"
            found.missing[name] = f"the device has no {lacks}"
    return found


async def _walk(first_base: int, read: Read) -> dict[int, Span]:
    """Where each model lies, header included. Of a repeated model, the first counts."""
    for base in dict.fromkeys((first_base, *_BASES)):
        if base + _HEADER < ADDRESSES and await read(Span("holding", base, _HEADER)) == _MARK:
            break
    else:
        return {}
    models: dict[int, Span] = {}
    address = base + _HEADER
    for _ in range(_MAX_MODELS):
        header = await read(Span("holding", address, _HEADER))
        if isinstance(header, Failure):
            break
        model, length = divmod(int(unpack(header, "uint32")), 0x10000)
        span = Span("holding", address, _HEADER + length)
        if model in (0, _END) or span.end + _HEADER > ADDRESSES:
            break
        models.setdefault(model, span)
        address = span.end
    return models


async def _resolve(
    register: Register, name: str, models: Mapping[int, Span], read: Read
) -> Register | None:
    number, _, point_name = name.partition(".")
    model = models.get(int(number))
    if model is None:
        return None
    layout = model_points(int(number))

    def address(point: str) -> int:
        offset: int = layout[point]["offset"]
        return model.address + offset

    async def implemented(point: str, kind: Any) -> bool:
        span = Span("holding", address(point), width(kind))
        if span.end > model.end or isinstance(words := await read(span), Failure):
            return False
        mark = NOT_IMPLEMENTED[kind]
        return mark is None or words != pack(mark, kind)

    point = layout[point_name]
    factor = point.get("sf")
    changes = {
        "address": address(point_name),
        "type": point["type"],
        "word_order": "big",
        "no_value": NOT_IMPLEMENTED[point["type"]],
    }
    # Inverters blank their readings at night and their setpoints until first written, so it is
    # the scale factor that tells whether a point exists.
    if isinstance(factor, str):
        if not await implemented(factor, "int16"):
            return None
        changes["scale_factor"] = address(factor)
    elif address(point_name) + point["size"] > model.end:
        return None
    elif factor:
        changes["scale"] = register.scale * 10.0**factor
    if control := _CONTROLS.get(name):
        changes["enable"] = register.enable + tuple(
            Enable(address=address(enable), value=_symbol(layout[enable], symbol))
            for enable, symbol in control.enables.items()
        )
        kind = layout[control.revert]["type"]
        if register.revert and await implemented(control.revert, kind):
            seconds = register.revert.seconds
            changes["revert"] = Revert(seconds=seconds, address=address(control.revert), type=kind)
    return register.model_copy(update=changes)


def _symbol(point: dict[str, Any], name: str) -> int:
    return int(next(each["value"] for each in point["symbols"] if each["name"] == name))
