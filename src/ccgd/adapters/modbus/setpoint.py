"""The requests that put one value in force, and what its registers say that the device holds."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from ccgd.adapters.modbus import reasons, values
from ccgd.adapters.modbus.blocks import Block, Found, blocks_of, factor_in, read_blocks, value_in
from ccgd.adapters.modbus.exchange import Steps
from ccgd.adapters.modbus.footprint import enable_span, timer_span
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.settings import Enable, Register, Timer, width
from ccgd.adapters.modbus.span import OFF
from ccgd.adapters.modbus.unit import Unit
from ccgd.adapters.modbus.values import Unusable
from ccgd.adapters.modbus.word_writes import write_words
from ccgd.adapters.vocabulary import NOT_IN_FORCE, Failure
from ccgd.reason import Reason

Name = TypeVar("Name", bound=str, covariant=True)


@dataclass(slots=True, eq=False)
class Setpoint(Generic[Name]):
    """One value on its way to a plant, or held by it."""

    signal: Name
    register: Register
    value: float
    unlimited: bool
    """It is a `p_limit` that limits nothing."""
    words: bytes | None = None
    factor: float = 1.0
    in_spite_of_timers: bytes | None = None
    """Its words, if they and their enables were all taken, but a timer could not be set."""

    def raw_of(self, enable: Enable) -> bytes:
        instead = enable.at_full_power if self.unlimited else None
        return values.pack(enable.value if instead is None else instead, "uint16")


def state_blocks(register: Register) -> list[Block]:
    """What `held_value` needs."""
    return blocks_of(register, [enable_span(enable) for enable in register.enable])


def held_value(register: Register, found: Found, written: Setpoint[str] | None) -> float | None:
    """What the device holds, or None where it does not say."""
    value, as_written = None, False
    with suppress(Unusable):
        if written and found[values.span_of(register)] == written.words:
            as_written = factor_in(register, found) == written.factor
        value = written.value if written and as_written else value_in(register, found)
    for enable in register.enable:
        words, on = found[enable_span(enable)], values.pack(enable.value, "uint16")
        if words == on or (written and as_written and words == written.raw_of(enable)):
            continue
        if isinstance(words, bytes) and not values.is_marker(words, "uint16"):
            return 0.0 if register.type == "bool" else NOT_IN_FORCE
        # With the enable unknown, all that can be shown is that the written value is gone.
        if as_written or not written:
            value = None
    return value


def deliver(
    unit: Unit, setpoint: Setpoint[str], sent: Callable[[], None] | None, refresh: bool = False
) -> Steps[Failure | None]:
    """Timers go first and enables last, so no stale value is ever put in force.

    A timer that cannot be set fails the write, but only after the value has gone all the same.
    The repeats of such a write leave it acting: they neither switch it off nor restart its delays.
    """
    register, signal = setpoint.register, setpoint.signal
    timers = register.timers
    found: Found = {}
    if register.sunspec:
        companions = [*map(enable_span, register.enable), *map(timer_span, timers)]
        found = yield from read_blocks(blocks_of(register, companions), unit.settings.max_block)
    span = values.factor_span(register)
    if span and not isinstance(found.get(span), bytes):
        found = {**found, **(yield from Block([span]).whole())}
    try:
        setpoint.factor = factor_in(register, found) if span else 1.0
        words = setpoint.words = values.encode(register, setpoint.value, setpoint.factor)
    except Unusable as error:
        return Failure(error.reason)
    late: Reason | None = None
    reverts = False
    for timer in timers:
        if reason := (yield from _set_timer(unit, setpoint, timer, found)):
            late, reverts = reason, reverts or not timer.delays
    span = values.span_of(register)
    if late and not setpoint.unlimited and _still_held(setpoint, found):
        if not reverts:
            return Failure(late)
        refresh = True
    setpoint.in_spite_of_timers = None
    failure = yield from write_words(unit, signal, register, span, words, sent)
    if failure:
        return Failure(reasons.AtRegister(str(span), failure.reason), failure.refusal)
    for enable in register.enable:
        span, raws = enable_span(enable), [setpoint.raw_of(enable)]
        on_edge = unit.settings.enable_edge and enable is register.enable[-1] and not refresh
        if on_edge and OFF not in (found.get(span), *raws):
            raws.insert(0, OFF)
        # Whatever became of switching it off, it must be switched on again.
        failures = []
        for raw in raws:
            failures.append((yield from write_words(unit, signal, register, span, raw)))
        if failure := next(filter(None, reversed(failures)), None):
            return Failure(reasons.AtRegister(str(span), failure.reason))
    if not late or setpoint.unlimited:
        return None
    setpoint.in_spite_of_timers = words
    return Failure(late)


def _still_held(setpoint: Setpoint[str], found: Found) -> bool:
    """Whether the last try put this very value in force, and the device still has it."""
    register, words = setpoint.register, setpoint.words
    wanted = {enable_span(each): setpoint.raw_of(each) for each in register.enable}
    return setpoint.in_spite_of_timers == words and all(
        found.get(span) == raw for span, raw in (wanted | {values.span_of(register): words}).items()
    )


def _set_timer(
    unit: Unit, setpoint: Setpoint[str], timer: Timer, found: Found
) -> Steps[Reason | None]:
    register, span = setpoint.register, timer_span(timer)
    wanted, before = values.pack(timer.seconds, timer.type, register.word_order), found.get(span)
    if before == wanted or _is_absent(before, timer):
        return None
    failure = yield from write_words(unit, setpoint.signal, register, span, wanted)
    cause = failure and failure.reason
    # Only a time of 0 can be checked, since many devices count down in this very register.
    if not failure and before is not None and not timer.seconds:
        after = (yield from Block([span]).whole())[span]
        if isinstance(after, RequestFailure):
            cause = after.reason
        elif after != wanted and not _is_absent(after, timer):
            cause = reasons.TimerKept(int(values.unpack(after, timer.type)))
    return reasons.TimerNotSet(str(span), timer.seconds, cause) if cause else None


def _is_absent(outcome: Outcome | None, timer: Timer) -> bool:
    if isinstance(outcome, RequestFailure):
        return outcome.lasting
    return outcome == b"\xff\xff" * width(timer.type)
