"""Every register that a signal takes up in its device."""

from collections.abc import Iterator

from ccgd.adapters.modbus.settings import Enable, Register, Timer, width
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.sunspec_models import CONTROLS
from ccgd.adapters.modbus.values import factor_span, span_of

ANY_UNIT = (0, 255)
"""A device may answer to these as well as to its own, and a converter may broadcast 0."""


def enable_span(enable: Enable) -> Span:
    return Span(enable.table, enable.address, 1)


def timer_span(timer: Timer) -> Span:
    return Span("holding", timer.address, width(timer.type))


def written_spans(register: Register) -> Iterator[Span]:
    """The value's own comes first."""
    yield span_of(register)
    yield from map(enable_span, register.enable)
    yield from map(timer_span, register.timers)


def used_spans(register: Register) -> Iterator[Span]:
    yield from written_spans(register)
    yield from filter(None, [factor_span(register)])


def sunspec_points(register: Register) -> Iterator[str]:
    """Those that it names, and those that are written along with them."""
    for point in register.sunspec:
        yield point
        if control := CONTROLS.get(point):
            model = point.partition(".")[0]
            yield from (f"{model}.{p}" for p in (*control.enables, control.revert, *control.delays))
