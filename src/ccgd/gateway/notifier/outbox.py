"""What one target is still to be told, and when. It has no socket or clock of its own."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel

from ccgd.gateway.core.alarm_list import is_of_centre
from ccgd.gateway.core.codes import Code
from ccgd.gateway.core.messages import Now
from ccgd.gateway.core.rate_limit import PERIOD_S, RateLimit
from ccgd.gateway.site.notify import NotifyTarget

GATHER_S = 1.0
"""Alarms that come this close together go in one message."""
FIRST_RETRY_S = 2.0
LONGEST_RETRY_S = 600.0
_RETRY_SHARE = 0.2
"""Of the time for which it has been failing."""


class Entry(BaseModel, frozen=True):
    """An alarm as the gateway lists it."""

    alarm: str
    occurrence: str
    code: str
    subject: str | None
    priority: int
    message: str
    cause: Mapping[str, Any] | None
    raised_us: int
    unanswered_us: int | None = None
    acknowledged_by: str | None = None
    returned_us: int | None = None
    shelved_by: str | None = None
    is_over: bool = False
    """It is no longer in view."""
    times: int = 1
    """How often it was raised while it waited."""


class Position(BaseModel, frozen=True):
    taken: frozenset[str] = frozenset()
    """The occurrences in view that were sent or are waiting."""
    waiting: tuple[Entry, ...] = ()


class Outbox:
    """It holds one entry for each alarm's name, so it is bounded however long a target is dead."""

    def __init__(self, target: NotifyTarget, position: Position) -> None:
        self.subjects: set[str] | None = None
        self.failures = 0
        self._target = target
        self._taken = set(position.taken)
        self._waiting = {entry.alarm: entry for entry in position.waiting}
        self._in_view: Mapping[str, Entry] | None = None
        self._unanswered_s: dict[int, float] = {}
        self._messages = RateLimit()
        self._ready_s = -math.inf
        self._failing_s = math.inf

    @property
    def position(self) -> Position:
        return Position(taken=frozenset(self._taken), waiting=tuple(self._waiting.values()))

    def follow(self, in_view: Mapping[str, Entry], now: Now) -> None:
        """`in_view` is by occurrence, and is the same object until an alarm changes."""
        if in_view is not self._in_view:
            self._in_view = in_view
            self._taken &= in_view.keys()
            for name, entry in self._waiting.items():
                latest = in_view.get(entry.occurrence)
                state = {"times": entry.times} if latest else {"is_over": True}
                self._waiting[name] = (latest or entry).model_copy(update=state)
        before, self._unanswered_s = self._unanswered_s, {}
        for entry in in_view.values():
            if entry.unanswered_us is None or not self._wants(entry):
                continue
            # By whichever clock says longer, so that a step back cannot put an escalation off.
            since_s = now.s - max(0, now.us - entry.unanswered_us) / 1e6
            since_s = min(since_s, before.get(entry.unanswered_us, math.inf))
            self._unanswered_s[entry.unanswered_us] = since_s
            if now.s - since_s >= self._target.escalate_after_s:
                self._take(entry, now.s)

    def add_unlisted(self, entries: Iterable[Entry], now_s: float) -> None:
        """Those that were raised, and never seen in view. None has waited for an escalation."""
        for entry in entries:
            if self._wants(entry) and not self._target.escalate_after_s:
                self._take(entry, now_s)

    def due(self, now_s: float, is_last: bool = False) -> list[Entry]:
        """What to send now, in one message. Past a burst, messages are a period apart."""
        is_time = now_s >= self._ready_s and not self._messages.is_spent(now_s)
        return list(self._waiting.values()) if is_time or is_last else []

    def sent(self, entries: Iterable[Entry], now_s: float) -> None:
        self.failures, self._failing_s = 0, math.inf
        self._messages.allows(now_s)
        done = {entry.occurrence for entry in entries}
        self._waiting = {n: e for n, e in self._waiting.items() if e.occurrence not in done}

    def failed(self, now_s: float) -> None:
        self.failures += 1
        self._failing_s = min(self._failing_s, now_s)
        wait_s = (now_s - self._failing_s) * _RETRY_SHARE
        self._ready_s = now_s + min(max(wait_s, FIRST_RETRY_S), LONGEST_RETRY_S)

    def _wants(self, entry: Entry) -> bool:
        target = self._target
        if target.heartbeat_s or entry.shelved_by or entry.occurrence in self._taken:
            return False
        if self.subjects is not None and (
            entry.subject not in self.subjects or is_of_centre(entry.code)
        ):
            return False
        is_activation = target.activations and entry.code == Code.ACTIVATION
        return entry.priority <= target.priority or is_activation

    def _take(self, entry: Entry, now_s: float) -> None:
        self._taken.add(entry.occurrence)
        if not self._waiting:
            self._ready_s = now_s + GATHER_S
        self._ready_s = min(self._ready_s, now_s + PERIOD_S / 2)
        if earlier := self._waiting.get(entry.alarm):
            latest = entry if entry.raised_us >= earlier.raised_us else earlier
            entry = latest.model_copy(update={"times": earlier.times + 1})
        self._waiting[entry.alarm] = entry
