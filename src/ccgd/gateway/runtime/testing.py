"""Test mode: a plant takes activations without its production being cut (P.O. 3.11 annex I §2.2).

Beginning and ending it are orders like any other, so they are recorded, delivered and restored in
the same way. A test lasts from the plant's confirmation of the one to that of the other.
"""

import asyncio
import time
from typing import NamedTuple

from ccgd.adapters.vocabulary import Command, Refusal
from ccgd.errors import InputError
from ccgd.gateway.events import Kind
from ccgd.gateway.journal.events import iso
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.desk import Desk, Objection
from ccgd.gateway.runtime.fleet import Fleet
from ccgd.gateway.runtime.orders import Order, Part
from ccgd.signals import ACTIVATIONS
from ccgd.utc import now_us

LONGEST_MIN = 480
_WARNING_S = 300.0
_WARNING_SHARE = 0.5
_POLL_S = 0.01


class _Term(NamedTuple):
    """On the monotonic clock, so that a step of the real one moves nothing."""

    warns_s: float
    expires_s: float


class Testing:
    def __init__(self, core: Core, fleet: Fleet, desk: Desk) -> None:
        self._core, self._fleet, self._desk = core, fleet, desk
        self._begun = core.standing.tests
        self._terms: dict[str, _Term] = {}
        self._reasons: dict[str, str] = {}
        desk.before_activation = self._before_activation
        core.tracker.on_test_mode = self._progressed

    def follow_site(self) -> None:
        """Take up the tests that stand, after a start or a reload."""
        self._terms = {name: term for name, term in self._terms.items() if self._ordered(name)}
        for name in self._fleet.plants.keys() - self._terms.keys():
            if self._ordered(name):
                self._time(name)
        for name in [name for name in self._begun if name not in self._fleet.plants]:
            self._ended(name, None, "the plant left the site")

    async def begin(self, plant: str, by: str, minutes: float) -> None:
        """Returns once the plant is safe to test. Beginning again moves the expiry."""
        if not 0 < minutes <= LONGEST_MIN:
            raise InputError(f"test mode lasts more than 0 and at most {LONGEST_MIN} minutes")
        if reason := self._obstacle(plant):
            raise InputError(f"{plant} cannot begin test mode: {reason}")
        until_us = now_us() + int(minutes * 60e6)
        order = self._desk.give(plant, "test_mode", 1.0, by=by, until_us=until_us)
        self._time(plant)
        await self._outcome(order)
        if plant not in self._begun or not self._ordered(plant):
            reason = self._reasons.get(plant, "it was ended meanwhile")
            raise InputError(f"{plant} did not begin test mode: {reason}")

    async def end(self, plant: str, by: str, unless_activated: bool) -> None:
        if plant not in self._begun and not self._ordered(plant):
            raise InputError(f"{plant} is not in test mode")
        if unless_activated and (reason := self._obstacle(plant)):
            raise InputError(f"{plant} stays in test mode: {reason}")
        await self._outcome(self._end(plant, by, "ended"))
        if plant in self._begun:
            raise InputError(
                f"{plant} has not confirmed leaving test mode; the gateway keeps asking"
            )

    def execute(self, centre: str, command: Command, plant: str) -> None:
        """A bastidor's centre sets test mode, and is trusted to end it before it expires here."""
        if command.value and not self._ordered(plant) and (reason := self._obstacle(plant)):
            self._desk.refuse(centre, command, Objection(Refusal.NOT_ALLOWED, reason))
            return
        term = {"until_us": now_us() + int(LONGEST_MIN * 60e6)} if command.value else {}
        self._desk.execute(centre, command, by=centre, **term)
        if self._ordered(plant):
            self._time(plant)
        else:
            self._terms.pop(plant, None)

    def tick(self) -> None:
        now_s = time.monotonic()
        for plant, term in list(self._terms.items()):
            if now_s >= term.expires_s:
                self._end(plant, None, "expired")
            elif now_s >= term.warns_s and plant in self._begun:
                message = "test mode is about to expire; an activation then standing is carried out"
                self._core.alarms.set(Code.TEST_MODE_EXPIRING, plant, message)

    def _ordered(self, plant: str) -> bool:
        return bool(self._core.standing.values(plant).get("test_mode"))

    def _obstacle(self, plant: str) -> str | None:
        standing = self._fleet.plants[plant].courier.standing
        for owner, orders in self._core.standing.orders.items():
            if plant in self._fleet.routes.plants(owner):
                for signal in ACTIVATIONS:
                    if signal in orders and orders[signal].value:
                        return f"{signal} stands"
                    if signal in standing and standing[signal].open:
                        return f"the end of {signal} has not reached the plant"
        return None

    def _time(self, plant: str) -> None:
        order = self._core.standing.orders[plant]["test_mode"]
        assert order.until_us is not None
        length_s = (order.until_us - order.time_us) / 1e6
        expires_s = time.monotonic() + min(length_s, (order.until_us - now_us()) / 1e6)
        self._terms[plant] = _Term(
            expires_s - min(_WARNING_S, _WARNING_SHARE * length_s), expires_s
        )
        self._reasons.pop(plant, None)

    async def _outcome(self, order: Order) -> None:
        while order.id in self._fleet.expected or any(
            p.open and not p.overdue for p in order.parts
        ):
            await asyncio.sleep(_POLL_S)

    def _progressed(self, part: Part) -> None:
        """An order of test mode has been confirmed, or is overdue."""
        plant, order = part.plant, self._core.standing.order(part.plant, "test_mode")
        if order is None or order.order != part.order.id:
            return
        if order.value and part.open:
            self._end(plant, order.by, "the plant did not confirm it")
        elif order.value:
            withheld = self._fleet.plants[plant].withholds_in_test
            fields = {"by": order.by, "until_us": order.until_us, "withheld": withheld}
            self._core.recorder.record(Kind.TEST_MODE_BEGAN, plant, fields)
            self._clear_alarms(plant)
            message = f"{order.by} put it in test mode until {iso(order.until_us or 0)}"
            self._core.alarms.set(Code.TEST_MODE, plant, f"{message}: activations do not reduce it")
        elif not part.open and plant in self._begun:
            self._ended(plant, order.by, self._reasons.get(plant, "ended"))

    def _before_activation(self, plant: str) -> None:
        """An activation that comes before the plant is ready is no test, and must not wait."""
        if plant in self._terms and plant not in self._begun:
            self._end(plant, None, "an activation arrived first")

    def _end(self, plant: str, by: str | None, reason: str) -> Order:
        self._terms.pop(plant, None)
        self._reasons[plant] = reason
        if plant not in self._begun:
            self._ended(plant, by, reason)
        return self._desk.give(plant, "test_mode", 0.0, by=by)

    def _ended(self, plant: str, by: str | None, reason: str) -> None:
        self._core.recorder.record(Kind.TEST_MODE_ENDED, plant, {"by": by, "reason": reason})
        self._clear_alarms(plant)

    def _clear_alarms(self, plant: str) -> None:
        self._core.alarms.set(Code.TEST_MODE, plant, None)
        self._core.alarms.set(Code.TEST_MODE_EXPIRING, plant, None)
