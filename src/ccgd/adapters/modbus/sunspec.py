"""Finds SunSpec points on a device, and turns them into ordinary registers."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, NamedTuple

from ccgd.adapters.modbus import reasons
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.settings import ADDRESSES, Enable, Register, Timer
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.sunspec_models import (
    CONTROLS,
    NOT_IMPLEMENTED,
    model_points,
    register_type,
)
from ccgd.adapters.modbus.values import is_marker, span_of, unpack
from ccgd.reason import Reason
from ccgd.signals import Signal

Read = Callable[[Span], Awaitable[Outcome]]

MARK = b"SunS"
END = 0xFFFF
HEADER = 2
COMMON_MODEL = 1
_BASES = (40000, 0, 50000)
_MAX_MODELS = 200
_RETRY_DELAYS_S = (0.05, 0.1, 0.2)


class FoundRegister(Register):
    """A SunSpec point as one device has it."""

    first_base: int
    found_timers: tuple[Timer, ...] = ()

    @property
    def timers(self) -> tuple[Timer, ...]:
        return self.found_timers


class Discovery(NamedTuple):
    signals: dict[str, Register]
    missing: dict[str, Reason]
    """Why each of the other signals was not found."""

    def unsure(self, signal: str) -> bool:
        """Whether it is missing only for an error that may pass."""
        return isinstance(self.missing.get(signal), reasons.SunspecMapUnread)


class _Unread(Exception):
    def __init__(self, span: Span, failure: RequestFailure) -> None:
        self.reason = reasons.SunspecMapUnread(reasons.AtRegister(str(span), failure.reason))


def first_reads(signals: Mapping[str, Register]) -> list[Span]:
    """What a device can be asked before anything is known of it, P first."""
    registers = (signals[name] for name in sorted(signals, key=lambda name: name != Signal.P))
    return [span for each in registers if each.read_back for span in _first_reads_of(each)]


def _first_reads_of(register: Register) -> list[Span]:
    if not register.sunspec:
        return [span_of(register)]
    return [Span("holding", base, HEADER) for base in (register.address, *_BASES)]


async def discover(signals: Mapping[str, Register], read: Read) -> Discovery:
    """Resolve the signals that name SunSpec points. The others come back as they are."""
    wanted = {name: register for name, register in signals.items() if register.sunspec}
    found = Discovery({name: each for name, each in signals.items() if name not in wanted}, {})
    if not wanted:
        return found
    models, unread = await walk(next(iter(wanted.values())).address, read)
    for name, register in wanted.items():
        try:
            for point in register.sunspec:
                if resolved := await _resolve(register, point, models, read):
                    found.signals[name] = resolved
                    break
            else:
                lacks = reasons.NoSunspecPoint(register.sunspec)
                found.missing[name] = unread or (lacks if models else reasons.NoSunspecMap())
        except _Unread as error:
            found.missing[name] = error.reason
    return found


async def _words(read: Read, span: Span) -> bytes | None:
    """None where the device has no such registers. Raises _Unread."""
    outcome = await read(span)
    for delay_s in _RETRY_DELAYS_S:
        if not isinstance(outcome, RequestFailure) or outcome.lasting or not outcome.answered:
            break
        await asyncio.sleep(delay_s)
        outcome = await read(span)
    if not isinstance(outcome, RequestFailure):
        return outcome
    if outcome.lasting:
        return None
    raise _Unread(span, outcome)


async def walk(first_base: int, read: Read) -> tuple[dict[int, Span], Reason | None]:
    """Where each model lies, header included, and why there may be more.

    Of a repeated model, the first counts.
    """
    unread = None
    for base in dict.fromkeys((first_base, *_BASES)):
        try:
            span = Span("holding", base, HEADER)
            if span.end < ADDRESSES and await _words(read, span) == MARK:
                break
        except _Unread as error:
            unread = unread or error.reason
    else:
        return {}, unread
    models: dict[int, Span] = {}
    address = base + HEADER
    try:
        for _ in range(_MAX_MODELS):
            header = await _words(read, Span("holding", address, HEADER))
            model, length = divmod(int(unpack(header, "uint32")) if header else 0, 0x10000)
            span = Span("holding", address, HEADER + length)
            if model in (0, END) or span.end + HEADER > ADDRESSES:
                break
            models.setdefault(model, span)
            address = span.end
    except _Unread as error:
        return models, error.reason
    return models, None


async def manufacturer(register: Register, read: Read) -> str:
    """As the device's common model gives it, or empty."""
    first_base = register.first_base if isinstance(register, FoundRegister) else register.address
    common = (await walk(first_base, read))[0].get(COMMON_MODEL)
    point = model_points(COMMON_MODEL)["Mn"]
    words = common and await read(Span("holding", common.address + point["offset"], point["size"]))
    return words.strip(b"\0 ").decode("ascii", "replace") if isinstance(words, bytes) else ""


async def _resolve(
    register: Register, name: str, models: Mapping[int, Span], read: Read
) -> Register | None:
    """Raises _Unread."""
    model = models.get(int(name.partition(".")[0]))
    if model is None:
        return None
    found = place_point(register, name, model.address)
    if max(span_of(found).end, (found.scale_factor or 0) + 1) > model.end:
        return None
    # Inverters blank their readings at night and their setpoints until first written, so it is
    # the scale factor that tells whether a point exists.
    if found.scale_factor is not None:
        words = await _words(read, Span("holding", found.scale_factor, 1))
        if words is None or is_marker(words, "int16"):
            return None
    return found


def place_point(register: Register, name: str, model_address: int) -> FoundRegister:
    """The register that a point is, in a model that begins at this address."""
    number, _, point_name = name.partition(".")
    layout = model_points(int(number))

    def address(point: str) -> int:
        offset: int = layout[point]["offset"]
        return model_address + offset

    point = layout[point_name]
    factor = point.get("sf")
    changes: dict[str, Any] = {
        "first_base": register.address,
        "address": address(point_name),
        "type": register_type(point["type"]),
        "word_order": "big",
        "no_value": NOT_IMPLEMENTED[point["type"]],
    }
    if isinstance(factor, str):
        changes["scale_factor"] = address(factor)
    elif factor:
        changes["scale"] = register.scale * 10.0**factor
    changes["found_timers"] = register.timers
    if control := CONTROLS.get(name):
        changes["enable"] = register.enable + tuple(
            Enable(address=address(enable), value=_symbol(layout[enable], symbol))
            for enable, symbol in control.enables.items()
        )
        seconds = dict.fromkeys(control.delays, 0)
        seconds[control.revert] = register.revert.seconds if register.revert else 0
        changes["found_timers"] = tuple(
            Timer(address(timer), layout[timer]["type"], each, timer in control.delays)
            for timer, each in seconds.items()
        )
    return FoundRegister.model_construct(**(dict(register) | changes))


def _symbol(point: dict[str, Any], name: str) -> int:
    return int(next(each["value"] for each in point["symbols"] if each["name"] == name))
