"""Test mode: a plant takes activations without its production being cut (P.O. 3.11 annex I §2.2).

It is an order like any other, with a name and an expiry, so it is recorded, delivered and
restored in the same way.
"""

import asyncio
import time
from dataclasses import dataclass

from ccgd.adapters.vocabulary import Command, Refusal, now_us
from ccgd.errors import InputError
from ccgd.gateway.journal.events import Kind, iso
from ccgd.gateway.runtime.alarms import Code
from ccgd.gateway.runtime.core import Core
from ccgd.gateway.runtime.desk import Desk, Objection
from ccgd.gateway.runtime.fleet import Fleet
from ccgd.gateway.site.signals import ACTIVATIONS

LONGEST_MIN = 480
_WARNING_S = 300.0
_WARNING_SHARE = 0.5
_POLL_S = 0.01


@dataclass(slots=True)
class _Test:
    expires_s: float
    warns_s: float
    begun: bool


class Testing:
    def __init__(self, core: Core, fleet: Fleet, desk: Desk) -> None:
        self._core, self._fleet, self._desk = core, fleet, desk
        self._tests: dict[str, _Test] = {}
        self._failures: dict[str, str] = {}
        desk.before_activation = self._before_activation

    def follow_site(self) -> None:
        """Take up the tests that stand, after a start or a reload."""
        self._tests = {name: test for name, test in self._tests.items() if self._stands(name)}
        for name in self._fleet.plants.keys() - self._tests.keys():
            if self._stands(name):
                self._follow(name)
            else:
                self._clear_alarms(name)

    async def begin(self, plant: str, by: str, minutes: float) -> None:
        """Returns once the plant is safe to test. Beginning again moves the expiry."""
        if not 0 < minutes <= LONGEST_MIN:
            raise InputError(f"test mode lasts more than 0 and at most {LONGEST_MIN} minutes")
        if reason := self._obstacle(plant):
            raise InputError(f"{plant} cannot begin test mode: {reason}")
        self._desk.give(plant, "test_mode", 1.0, by=by, until_us=now_us() + int(minutes * 60e6))
        test = self._follow(plant)
        while self._tests.get(plant) is test and not test.begun:
            await asyncio.sleep(_POLL_S)
            self.tick()
        if not test.begun:
            reason = self._failures.get(plant, "someone else began it meanwhile")
            raise InputError(f"{plant} did not begin test mode: {reason}")

    def end(self, plant: str, by: str) -> None:
        if plant not in self._tests:
            raise InputError(f"{plant} is not in test mode")
        self._end(plant, by, "ended")

    def execute(self, centre: str, command: Command, plant: str) -> None:
        """A bastidor's centre sets test mode, and is trusted to end it before it expires here."""
        if not command.value:
            self._desk.execute(centre, command)
            if plant in self._tests and not self._stands(plant):
                self._ended(plant, centre, "ended")
        elif plant not in self._tests and (reason := self._obstacle(plant)):
            self._desk.refuse(centre, command, Objection(Refusal.NOT_ALLOWED, reason))
        else:
            until_us = now_us() + int(LONGEST_MIN * 60e6)
            self._desk.execute(centre, command, by=centre, until_us=until_us)
            if self._stands(plant):
                self._follow(plant)

    def tick(self) -> None:
        now_s = time.monotonic()
        for plant, test in list(self._tests.items()):
            if now_s >= test.expires_s:
                self._end(plant, None, "expired")
            elif not test.begun:
                self._await_plant(plant, test)
            elif now_s >= test.warns_s:
                message = "test mode is about to expire; an activation then standing is carried out"
                self._core.alarms.set(Code.TEST_MODE_EXPIRING, plant, message)

    def _stands(self, plant: str) -> bool:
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

    def _follow(self, plant: str) -> _Test:
        order = self._core.standing.orders[plant]["test_mode"]
        length_s = ((order.until_us or 0) - order.time_us) / 1e6
        # From here on the monotonic clock counts, so a step of the clock moves nothing.
        expires_s = time.monotonic() + min(length_s, ((order.until_us or 0) - now_us()) / 1e6)
        warns_s = expires_s - min(_WARNING_S, _WARNING_SHARE * length_s)
        begun = order.progress.get(plant) == Kind.ORDER_CONFIRMED
        test = self._tests[plant] = _Test(expires_s, warns_s, begun)
        return test

    def _await_plant(self, plant: str, test: _Test) -> None:
        order = self._core.standing.orders[plant]["test_mode"]
        progress = order.progress.get(plant)
        if progress == Kind.ORDER_OVERDUE:
            self._end(plant, order.by, "the plant did not confirm it")
        elif progress == Kind.ORDER_CONFIRMED:
            test.begun = True
            withheld = "test_mode" not in self._fleet.plants[plant].courier.to.mapped
            fields = {"by": order.by, "until_us": order.until_us, "withheld": withheld}
            self._core.recorder.record(Kind.TEST_MODE_BEGAN, plant, fields)
            self._clear_alarms(plant)
            message = f"{order.by} put it in test mode until {iso(order.until_us or 0)}"
            self._core.alarms.set(Code.TEST_MODE, plant, f"{message}: activations do not reduce it")

    def _before_activation(self, plant: str) -> None:
        """An activation that comes before the plant is ready is no test, and must not wait."""
        if (test := self._tests.get(plant)) and not test.begun:
            self._await_plant(plant, test)
            renewing = f"{Code.TEST_MODE}:{plant}" in self._core.standing.alarms
            if plant in self._tests and not test.begun and not renewing:
                self._end(plant, None, "an activation arrived first")

    def _end(self, plant: str, by: str | None, reason: str) -> None:
        self._desk.give(plant, "test_mode", 0.0, by=by)
        self._ended(plant, by, reason)

    def _ended(self, plant: str, by: str | None, reason: str) -> None:
        del self._tests[plant]
        self._failures[plant] = reason
        self._core.recorder.record(Kind.TEST_MODE_ENDED, plant, {"by": by, "reason": reason})
        self._clear_alarms(plant)

    def _clear_alarms(self, plant: str) -> None:
        self._core.alarms.set(Code.TEST_MODE, plant, None)
        self._core.alarms.set(Code.TEST_MODE_EXPIRING, plant, None)
