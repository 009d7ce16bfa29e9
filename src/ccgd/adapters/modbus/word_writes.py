"""Writes words with whichever of functions 6 and 16 a device has."""

from collections.abc import Callable

from ccgd.adapters.modbus import pdu, reasons, values
from ccgd.adapters.modbus.exchange import Step, Steps, again_while_busy
from ccgd.adapters.modbus.pdu import Fault, Outcome, RequestFailure
from ccgd.adapters.modbus.settings import Register, width
from ccgd.adapters.modbus.span import OFF, Span
from ccgd.adapters.modbus.unit import Unit
from ccgd.signals import Signal, is_own


def write_words(
    unit: Unit,
    signal: str,
    register: Register,
    span: Span,
    words: bytes,
    sent: Callable[[], None] | None = None,
) -> Steps[RequestFailure | None]:
    """A failure has a `code` only where none of the words was taken."""
    if span.size == 1 or not (unit.single_writes or unit.settings.split_writes):
        request = pdu.write_request(span.table, span.address, words, unit.lone_function)
        outcome = yield from _write(request, signal, sent)
        if not isinstance(outcome, RequestFailure):
            return None
        if outcome.code != Fault.ILLEGAL_FUNCTION or span.table == "coil":
            # On RTU an exception may be that of a later request with the same function.
            return (
                outcome._replace(code=None) if unit.settings.rtu and unit.outstanding else outcome
            )
    if span.size == 1:
        other = pdu.WRITE_REGISTER + pdu.WRITE_REGISTERS - unit.lone_function
        outcome = yield from _write(
            pdu.write_request(span.table, span.address, words, other), signal
        )
        if isinstance(outcome, RequestFailure):
            return outcome
        unit.lone_function = other
        return None
    is_value = span == values.span_of(register)
    if is_value and not (unit.settings.split_writes or splits_safely(signal, register)):
        return RequestFailure(reasons.OnlySingleWrites(), True, Fault.ILLEGAL_FUNCTION)
    for number, (at, word) in enumerate(_word_by_word(signal, register, words, is_value)):
        request = pdu.write_request(span.table, span.address + at, word, pdu.WRITE_REGISTER)
        outcome = yield from _write(request, signal, sent)
        if isinstance(outcome, RequestFailure):
            return outcome._replace(code=None) if number else outcome
    unit.single_writes = True
    return None


def _write(request: bytes, signal: str, sent: Callable[[], None] | None = None) -> Steps[Outcome]:
    """Beginning a series of requests afresh would find the device busy at the same one.

    An own command is never repeated: the device may be busy carrying it out.
    """
    step = Step(request, signal, sent)
    outcome = yield step
    return outcome if is_own(signal) else (yield from again_while_busy(step, outcome))


def splits_safely(signal: str, register: Register) -> bool:
    """Whether the value is harmless while only some of its words have been written."""
    near = width(register.type) == 1 or register.type.startswith("float")
    return near or signal in (Signal.P_LIMIT, Signal.WATCHDOG)


def _word_by_word(
    signal: str, register: Register, words: bytes, is_value: bool
) -> list[tuple[int, bytes]]:
    """High word first, after which a float is within 1 % of its new value.

    A whole-number limit has its low words cleared beforehand, so it never exceeds both its old
    and its new value.
    """
    writes = [(at, words[2 * at : 2 * at + 2]) for at in range(len(words) // 2)]
    if register.word_order == "little":
        writes.reverse()
    if is_value and signal is Signal.P_LIMIT and not register.type.startswith("float"):
        return [(at, OFF) for at, _ in writes[1:]] + writes
    return writes
