"""A site's own signals on a Modbus device."""

import asyncio
from collections.abc import Callable
from functools import partial

from ccgd.adapters.modbus import reasons, values
from ccgd.adapters.modbus.blocks import Block, Found, blocks_of, value_in, words_at
from ccgd.adapters.modbus.bus import Bus
from ccgd.adapters.modbus.exchange import Exchange
from ccgd.adapters.modbus.footprint import ANY_UNIT, written_spans
from ccgd.adapters.modbus.setpoint import Setpoint, deliver
from ccgd.adapters.modbus.settings import BIT_TABLES, Register
from ccgd.adapters.modbus.span import OFF, Span
from ccgd.adapters.modbus.unit import Rank, Unit
from ccgd.adapters.own import as_kind
from ccgd.adapters.reasons import Withdrawn
from ccgd.adapters.vocabulary import STATE_KINDS, Done, Failure, PointKind, Position
from ccgd.reason import Reason


def own_blocks(register: Register) -> list[Block]:
    """Two contacts are read in one request, so that they are of one moment."""
    contact = _open_contact(register)
    return [Block([values.span_of(register), contact])] if contact else blocks_of(register)


def _open_contact(register: Register) -> Span | None:
    if register.open_contact is None or register.table not in BIT_TABLES:
        return None
    return Span(register.table, register.open_contact, 1)


def own_value(kind: PointKind, register: Register, found: Found) -> float:
    """Raises Unusable."""
    if kind not in STATE_KINDS or (register.bit is None and register.type != "bool"):
        value = value_in(register, found)
        if kind is PointKind.DOUBLE_STATE and value not in tuple(Position):
            raise values.Unusable(reasons.RegisterNotANumber(value))
        return as_kind(kind, value, register.invert, is_double=kind is PointKind.DOUBLE_STATE)
    # Every pattern of a status word means something, so only `no_value` says that it has none.
    words = words_at(values.span_of(register), found)
    raw = int(values.unpack(words, register.type, register.word_order))
    if raw == register.no_value:
        raise values.Unusable(reasons.RegisterHasNoValue())
    closed = raw != 0 if register.bit is None else raw >> register.bit & 1
    if register.open_contact is None:
        return as_kind(kind, closed, register.invert, is_double=False)
    contact = _open_contact(register)
    opened = words_at(contact, found) != OFF if contact else raw >> register.open_contact & 1
    return as_kind(kind, opened + 2 * closed, register.invert, is_double=True)


def trespass(bus: Bus, unit: Unit, register: Register) -> Reason | None:
    """Why writing this register could touch a service of some plant on the device."""
    for other in bus.units:
        ids = {unit.settings.unit_id, other.settings.unit_id}
        if len(ids) > 1 and ids.isdisjoint(ANY_UNIT):
            continue
        if other.reserved is None:
            return reasons.ServicesUnlocated()
        for span in written_spans(register):
            if any(map(span.overlaps, other.reserved)):
                return reasons.ServiceRegister(str(span))
    return None


class OwnWriter:
    """Nothing is kept of a command once it has ended, so nothing can repeat it."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._unsent: dict[str, tuple[Exchange[Failure | None], Done]] = {}

    def write(
        self,
        bus: Bus,
        name: str,
        register: Register,
        value: float,
        done: Done,
        sent: Callable[[], None],
    ) -> None:
        def left() -> None:
            if self._unsent.pop(name, None):
                sent()

        def ended(failure: Failure | None) -> None:
            self._unsent.pop(name, None)
            done(failure)

        setpoint = Setpoint(name, register, float(not value) if register.invert else value, False)
        steps = deliver(self._unit, setpoint, left)
        exchange = Exchange(
            bus, self._unit, Rank.UPKEEP, steps, ended, lambda why: ended(Failure(why))
        )
        self._unsent[name] = exchange, done
        exchange.start()

    def withdraw(self, name: str) -> None:
        if name in self._unsent and self._unsent[name][0].waits:
            exchange, done = self._unsent.pop(name)
            exchange.cancel()
            asyncio.get_running_loop().call_soon(partial(done, Failure(Withdrawn())))
