"""What the centres see: the address space, and the latest value of every outgoing point."""

from collections.abc import Iterable, Mapping

from ccgd.adapters.vocabulary import COMMAND_KINDS, INVALID, USUAL_FORM, Form, PointKind, Reading
from ccgd.gateway.core import effects as fx
from ccgd.gateway.core.context import Context
from ccgd.gateway.core.orders import Owner
from ccgd.gateway.site.points import Point
from ccgd.gateway.site.signals import ECHO_SUFFIX
from ccgd.signals import Signal, signal_named

Key = tuple[Owner | None, str]
"""It outlasts a change of name or address. Going out, a command's signal stands for its echo."""


class Points:
    def __init__(self, context: Context) -> None:
        self.kinds: dict[int, PointKind] = {}
        self.forms: dict[int, Form] = {}
        self.keys: dict[int, tuple[Owner | None, Signal]] = {}
        """Of the built-in signals."""
        self.own_commands: dict[int, Key] = {}
        self.readings: dict[int, Reading] = {}
        self._context = context
        self._outgoing: dict[Key, int] = {}

    def define(self, points: Iterable[Point], owners: Mapping[str, Owner]) -> None:
        """Invariant 6: an address that is given up stays, as invalid, for the rest of the run."""
        former = self._outgoing
        values = {key: self.readings[at] for key, at in former.items() if at in self.readings}
        kinds = {at: kind for at, kind in self.kinds.items() if kind not in COMMAND_KINDS}
        forms = {at: form for at, form in self.forms.items() if at in kinds}
        self.keys, self.own_commands, self._outgoing = {}, {}, {}
        for address, owner, name, kind, _, form in points:
            name = name.removesuffix(ECHO_SUFFIX)
            key = (owners[owner] if owner else None, name)
            kinds[address], forms[address] = kind, form
            if signal := signal_named(name):
                self.keys[address] = (key[0], signal)
            elif kind in COMMAND_KINDS:
                self.own_commands[address] = key
            if kind in COMMAND_KINDS:
                self.readings.pop(address, None)
            else:
                self._outgoing[key] = address
        forms = {at: form for at, form in forms.items() if form != USUAL_FORM}
        if kinds != self.kinds or forms != self.forms:
            self.kinds, self.forms = kinds, forms
            self._context.effects.append(fx.DefinePoints(kinds, forms))
        for key, address in former.items():
            if self._outgoing.get(key) != address and address in self.readings:
                self._put(address, self._stamped(0.0, INVALID), True)
        for key, reading in values.items():
            if self._outgoing.get(key, former[key]) != former[key]:
                self._put(self._outgoing[key], reading, True)

    def has(self, key: Key) -> bool:
        return key in self._outgoing

    def shown(self, key: Key) -> Reading | None:
        return self.readings.get(self._outgoing.get(key, 0))

    def publish(self, key: Key, reading: Reading, spontaneous: bool = True) -> None:
        if (address := self._outgoing.get(key)) is not None:
            if not (reading.tagged or self._context.clock_locked):
                reading = Reading(reading.value, reading.quality, reading.time_us, False, True)
            self._put(address, reading, spontaneous)

    def show(self, key: Key, value: float, quality: int, again: bool = False) -> None:
        """Publish one of the gateway's own states if it has changed, or `again` as an answer."""
        if (address := self._outgoing.get(key)) is None:
            return
        shown = self.readings.get(address)
        if again or shown is None or shown.value != value or shown.quality != quality:
            self._put(address, self._stamped(value, quality), True)

    def _stamped(self, value: float, quality: int) -> Reading:
        context = self._context
        return Reading(value, quality, context.now.us, time_invalid=not context.clock_locked)

    def _put(self, address: int, reading: Reading, spontaneous: bool) -> None:
        self.readings[address] = reading
        self._context.effects.append(fx.Publish(address, reading, spontaneous))
