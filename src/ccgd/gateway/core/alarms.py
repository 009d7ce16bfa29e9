"""Raises, clears, acknowledges and shelves alarms. They live in the record, and outlast a run."""

from collections import defaultdict
from collections.abc import Container
from functools import partial
from typing import Protocol

from ccgd.errors import InputError
from ccgd.gateway import events as ev
from ccgd.gateway.core.alarm_list import Shelf, alarm_name, is_of_centre, is_of_owner
from ccgd.gateway.core.codes import OF_ONE_RUN, ONE_OFF, Code, is_shelvable, stays_in_view
from ccgd.gateway.core.messages import Now, Shelve
from ccgd.gateway.core.rate_limit import PERIOD_S, RateLimit
from ccgd.gateway.core.standing import Standing
from ccgd.gateway.core.timers import Timer, Timers
from ccgd.reason import Reason
from ccgd.words import Phrase

LONGEST_SHELF_MINUTES = 24 * 60
_LONGEST_REASON = 200


class _Context(Protocol):
    standing: Standing
    now: Now
    timers: Timers

    def record(self, body: ev.Body, plant: str | None = None) -> None: ...


class Alarms:
    """One that keeps coming and going stays until its cause has been absent for a whole period."""

    def __init__(self, context: _Context) -> None:
        self._context = context
        self._raisings: defaultdict[str, RateLimit] = defaultdict(RateLimit)
        self._clearings: dict[str, Timer] = {}

    def stands(self, code: Code, subject: str | None) -> bool:
        return alarm_name(code, subject) in self._context.standing.alarms

    def set(
        self, code: Code, subject: str | None, message: Reason | None, again: bool = False
    ) -> None:
        """Raise the alarm unless it stands, or `again` if it does; or with no message clear it."""
        context, name = self._context, alarm_name(code, subject)
        standing = context.standing.alarms.get(name)
        if message is None:
            if standing:
                self._clear_when_steady(name)
            return
        if timer := self._clearings.pop(name, None):
            timer.cancel()
            again |= bool(standing and standing.acknowledged_by)
        if standing is None or again:
            allowed = self._raisings[name].allows(context.now.s)
            if allowed or standing is None or standing.acknowledged_by:
                context.record(ev.AlarmRaised(name, code.value, message), subject)

    def announce(self, code: Code, subject: str, message: Reason) -> None:
        """Of something that comes once for an order, and so is never taken for chatter."""
        self._context.record(
            ev.AlarmRaised(alarm_name(code, subject), code.value, message), subject
        )

    def raised_since(self, code: Code, subject: str, time_us: int) -> bool:
        """Of a verdict, whether or not it has been acknowledged."""
        name, standing = alarm_name(code, subject), self._context.standing
        alarm = standing.alarms.get(name) or standing.verdicts.get(name)
        return alarm is not None and alarm.raised_us >= time_us

    def acknowledge(self, name: str, by: str) -> None:
        alarm = self._context.standing.in_view(name)
        if alarm is None:
            raise InputError(Phrase("alarm_list.unknown", alarm=name))
        if alarm.acknowledged_by is None:
            self._context.record(ev.AlarmAcknowledged(name, by), alarm.subject)
        if alarm.code in ONE_OFF:
            self._clear(name)

    def shelve(self, asked: Shelve) -> None:
        """Shelving one again sets a new time."""
        context, standing = self._context, self._context.standing
        if not 1 <= asked.minutes <= LONGEST_SHELF_MINUTES:
            raise InputError(Phrase("alarm_list.bad_minutes", most=LONGEST_SHELF_MINUTES))
        if len(asked.reason) > _LONGEST_REASON:
            raise InputError(Phrase("alarm_list.long_reason", most=_LONGEST_REASON))
        found = {}
        for name in asked.alarms:
            if (alarm := standing.in_view(name) or standing.shelves.get(name)) is None:
                raise InputError(Phrase("alarm_list.unknown", alarm=name))
            if not is_shelvable(alarm.code):
                raise InputError(Phrase("alarm_list.not_shelvable", alarm=name))
            found[name] = alarm
        until_us = context.now.us + round(asked.minutes * 60e6)
        for name, alarm in found.items():
            body = ev.AlarmShelved(name, alarm.code, asked.by, until_us, asked.reason)
            context.record(body, alarm.subject)
            self._time_shelf(standing.shelves[name])

    def unshelve(self, names: tuple[str, ...], by: str | None) -> None:
        shelves = self._context.standing.shelves
        if stranger := next((name for name in names if name not in shelves), None):
            raise InputError(Phrase("alarm_list.not_shelved", alarm=stranger))
        for name in dict.fromkeys(names):
            self._context.record(ev.AlarmUnshelved(name, by), shelves[name].subject)

    def begin_run(self) -> None:
        for name, alarm in list(self._context.standing.alarms.items()):
            if alarm.code in OF_ONE_RUN:
                self._clear(name)
        for shelf in self._context.standing.shelves.values():
            self._time_shelf(shelf)

    def keep_only(self, owners: Container[str], centres: Container[str]) -> None:
        """Clear the conditions of whatever is leaving the site, and those whose end is put off."""

        def is_gone(code: str, subject: str | None) -> bool:
            if subject is not None and is_of_centre(code):
                return subject not in centres
            return subject is not None and is_of_owner(code) and subject not in owners

        standing = self._context.standing
        for name, alarm in list(standing.alarms.items()):
            gone = is_gone(alarm.code, alarm.subject)
            if (gone and alarm.code not in ONE_OFF) or name in self._clearings:
                self._clear(name)
        shelves = standing.shelves.items()
        self.unshelve(tuple(name for name, it in shelves if is_gone(it.code, it.subject)), None)

    def _time_shelf(self, shelf: Shelf) -> None:
        """A clock that is set back cannot make it last longer than was asked."""
        now = self._context.now
        left_us = shelf.until_us - max(now.us, shelf.since_us)
        Timer(self._context.timers, partial(self._expire, shelf)).set(now.s + max(0, left_us) / 1e6)

    def _expire(self, shelf: Shelf) -> None:
        name = alarm_name(shelf.code, shelf.subject)
        if self._context.standing.shelves.get(name) is shelf:
            self.unshelve((name,), None)

    def _clear_when_steady(self, name: str) -> None:
        now_s = self._context.now.s
        if not self._raisings[name].is_spent(now_s):
            self._clear(name)
        elif name not in self._clearings:
            self._clearings[name] = Timer(self._context.timers, partial(self._clear, name))
            self._clearings[name].set(now_s + PERIOD_S)

    def _clear(self, name: str) -> None:
        if timer := self._clearings.pop(name, None):
            timer.cancel()
        if alarm := self._context.standing.alarms.get(name):
            unseen = alarm.acknowledged_by is None and stays_in_view(alarm.code)
            self._context.record(ev.AlarmCleared(name, unseen), alarm.subject)
