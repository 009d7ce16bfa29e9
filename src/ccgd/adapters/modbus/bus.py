"""Decides whose request goes next on a connection that several units may share.

One request is outstanding at a time, for as long as its reply can be expected. After that it is
still awaited, but others may go. A converter that queues requests for its serial line must not be
filled with those for dead units, so a dead unit is tried only when nothing else is in doubt, and
a live one is asked straight after to learn when the converter is free again.
"""

import asyncio
import math
from collections.abc import Callable
from time import monotonic
from typing import Protocol

from ccgd.adapters.modbus import pdu
from ccgd.adapters.modbus.framing import Arrival, FramingError, RtuFraming, TcpFraming
from ccgd.adapters.modbus.pdu import Failure, Outcome
from ccgd.adapters.modbus.unit import Rank, Request, Unit

_LONGEST_WAIT_FOR_NEIGHBOUR_S = 0.5
_HURRIED_TIMEOUT_S = 0.5
_TIMER_RESOLUTION_S = 0.001
_RTU_SILENCE_BYTES = 3.5
_RTU_MISSES_FORGIVEN = 1  # noise on a serial line loses a frame now and then


class Line(Protocol):
    def write(self, data: bytes) -> None: ...


class Bus:
    def __init__(self, rtu: bool, give_up: Callable[[str], None] | None) -> None:
        """`give_up` ends a connection that carries nothing. A serial line has none to end."""
        self.units: list[Unit] = []
        self._rtu = rtu
        self._give_up = give_up
        self._framing = RtuFraming() if rtu else TcpFraming()
        self._line: Line | None = None
        self._queue: list[Request] = []
        self._outstanding: dict[int, Request] = {}
        self._gap_s = 0.0
        self._quiet_until_s = 0.0
        self._heard_s = 0.0
        self._suspect: Unit | None = None
        """The first unit asked of those that nothing has been heard after."""
        self._settling = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_s = math.inf

    # Units

    def join(self, unit: Unit) -> None:
        self.units.append(unit)
        self._measure_gap()

    def leave(self, unit: Unit) -> None:
        self.units.remove(unit)
        self._measure_gap()
        unit.answering = False
        self._fail_all(unit, Failure("the link was closed"))

    def _measure_gap(self) -> None:
        gaps_s = (max(u.settings.min_gap_s, _RTU_SILENCE_BYTES * u.byte_s) for u in self.units)
        self._gap_s = max(gaps_s, default=0.0)

    def ask(self, request: Request, first: bool = False) -> None:
        """Queue a request, `first` among those of its rank. It goes at once if it may."""
        self._queue.insert(0 if first else len(self._queue), request)
        self._advance()

    def withdraw(self, request: Request) -> None:
        """Forget a request if it has not gone yet."""
        if request in self._queue:
            self._queue.remove(request)

    async def read(self, unit: Unit, request: bytes) -> Outcome:
        """Raises Silent."""
        self.ask(Request(unit, request, Rank.READ, unit.wake))
        return await unit.wait()

    def hurry(self, unit: Unit) -> None:
        """Stop waiting for a reply that a dead unit is unlikely to send, to ask it afresh."""
        if unit.answering or not unit.misses:
            return
        waited_s = _HURRIED_TIMEOUT_S + 2 * unit.usual_reply_s
        for request in unit.outstanding:
            harmless = request.passed or len(self.units) == 1
            if harmless and monotonic() - request.begun_s > waited_s:
                request.begun_s = -math.inf
        self._advance()

    # The connection

    @property
    def connected(self) -> bool:
        return self._line is not None

    def opened(self, line: Line) -> None:
        self._line = line
        self._framing.restart()
        self._queue.sort(key=lambda request: (request.unit.blamed_s, request.unit.misses))
        self._suspect = None
        self._advance()

    def closed(self, why: str) -> None:
        """The connection ended, or could not be made."""
        self._line = None
        self._set_timer(None)
        for unit in list(self.units):
            self._lose(unit, why)
        self._outstanding.clear()

    def received(self, data: bytes) -> None:
        now_s = monotonic()
        self._quiet_until_s = now_s + self._gap_s
        # Held back so that what the callbacks ask for is ranked with everything else that waits.
        self._settling = True
        try:
            for arrival in self._framing.feed(data):
                self._arrived(arrival, now_s)
        except FramingError as error:
            assert self._give_up
            self._give_up(str(error))
        finally:
            self._settling = False
        self._advance()

    # Replies, and their absence

    def _arrived(self, arrival: Arrival, now_s: float) -> None:
        ticket = next((each for each in arrival.tickets if each in self._outstanding), None)
        if ticket is None:
            for unit in self.units:
                if arrival.unit_id in (None, unit.settings.unit_id):
                    unit.frames.add(False, arrival.frame)
            return
        request = self._outstanding[ticket]
        unit = request.unit
        unit.frames.add(False, arrival.frame)
        # Devices addressed directly, as 0 or 255, may answer under an identifier of their own.
        if unit.settings.unit_id not in (arrival.unit_id, 0, 255):
            return
        self._heard_s = now_s
        unhindered = self._pass(request, now_s)
        if not self._retire(ticket):
            return
        outcome = pdu.outcome(request.marker or request.pdu, arrival.reply)
        if isinstance(outcome, Failure) and not outcome.answered:
            unit.misses += 1
            self._lose(unit, outcome.reason)
            request.ended(outcome)
            return
        if unhindered:
            unit.timed(now_s - request.begun_s)
        unit.heard_s = now_s
        unit.misses, unit.blamed_s = 0, 0.0
        if not unit.answering:
            unit.answering = True
            unit.changed(True, "answering")
        if request.marker:
            self._queue.insert(0, request)
        else:
            request.ended(outcome)

    def _pass(self, answered: Request, now_s: float) -> bool:
        """Note what a reply says of the other requests. True if none was ahead of it."""
        unhindered, earlier = True, True
        self._suspect = None
        for request in self._outstanding.values():
            if request is answered:
                earlier = False
            elif earlier:
                unhindered &= request.passed
                request.passed = True
            else:
                request.begun_s = now_s
                self._suspect = self._suspect or request.unit
        return unhindered

    def _retire(self, ticket: int) -> bool:
        """Stop awaiting a request. False if it had already failed with the rest of its unit's."""
        request = self._outstanding.pop(ticket)
        if request not in request.unit.outstanding:
            return False
        request.unit.outstanding.remove(request)
        return True

    def _expire(self, ticket: int) -> None:
        request = self._outstanding[ticket]
        if not self._retire(ticket):
            return
        unit = request.unit
        expected = unit.answering
        why = f"no answer within {unit.settings.timeout_s:g} s"
        if unit.heard_s < request.sent_s:
            unit.misses += 1
            if not unit.answering or unit.misses > _RTU_MISSES_FORGIVEN * self._rtu:
                self._lose(unit, why)
        request.ended(Failure(why))
        if not unit.answering and self._heard_s < request.sent_s:
            self._all_quiet(expected, why)

    def _all_quiet(self, reply_expected: bool, why: str) -> None:
        """Nothing at all has come for a whole time-out. Judge whether the connection is dead."""
        live = [unit for unit in self.units if unit.answering]
        waiting = [request for unit in live for request in unit.outstanding]
        if live and not reply_expected:
            # A converter may wait for a dead unit longer than we do. Orders cannot sit that out.
            for request in waiting:
                if request.rank is Rank.READ:
                    request.begun_s = max(request.begun_s, monotonic())
        elif self._give_up and (waiting or not live):
            if self._suspect:
                self._suspect.blamed_s = monotonic()
            self._give_up(why)

    def _lose(self, unit: Unit, why: str) -> None:
        unit.answering = False
        unit.why_silent = why
        unit.changed(False, why)
        self._fail_all(unit, Failure(why))
        unit.wake()

    def _fail_all(self, unit: Unit, failure: Failure) -> None:
        """Requests already sent stay on the bus's own list, since they still occupy the line."""
        requests = unit.outstanding + [each for each in self._queue if each.unit is unit]
        unit.outstanding = []
        self._queue = [each for each in self._queue if each.unit is not unit]
        for request in requests:
            request.ended(failure)

    # Sending

    def _tick(self) -> None:
        self._timer, self._timer_s = None, math.inf
        now_s = monotonic()
        self._settling = True
        try:
            for ticket, request in list(self._outstanding.items()):
                if request.deadline_s <= now_s and ticket in self._outstanding:
                    self._expire(ticket)
        finally:
            self._settling = False
        self._advance()

    def _advance(self) -> None:
        """Send what may go now, and set the timer for whatever comes next."""
        if self._settling or self._line is None:
            return
        now_s = monotonic()
        while True:
            request, due_s = self._next(now_s)
            if request is None:
                break
            self._send(request, self._line, now_s)
        for request in self._outstanding.values():
            due_s = min(due_s, request.deadline_s)
        if due_s < self._timer_s:
            self._set_timer(due_s)

    def _set_timer(self, due_s: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._timer_s = None, math.inf
        if due_s is not None:
            delay_s = max(due_s - monotonic(), _TIMER_RESOLUTION_S)
            self._timer = asyncio.get_running_loop().call_later(delay_s, self._tick)
            self._timer_s = due_s

    def _next(self, now_s: float) -> tuple[Request | None, float]:
        """The request to send now, or else when one may be ready."""
        newest = next(reversed(self._outstanding.values()), None)
        ahead = newest if newest and not newest.passed else None
        candidates = self._queue
        if ahead and len(self.units) > 1:
            live = [unit for unit in self.units if unit.answering]
            if live:
                candidates = [each for each in candidates if each.unit.answering]
                candidates += _sounding(live)
        best, due_s = None, math.inf
        for request in candidates:
            ready_s = self._ready_s(request, ahead)
            if ready_s > now_s:
                due_s = min(due_s, ready_s)
            elif best is None or _precedence(request) < _precedence(best):
                best = request
        return best, due_s

    def _ready_s(self, request: Request, ahead: Request | None) -> float:
        unit = request.unit
        ready_s = self._quiet_until_s
        for own in unit.outstanding:
            # Only an order overtakes, and only a read: writes must land in the order asked.
            if request.rank > Rank.ORDER or own.rank < Rank.READ:
                return math.inf
            ready_s = max(ready_s, own.begun_s + unit.patience_s)
        if ahead and ahead.unit is not unit:
            wait_s = ahead.unit.patience_s
            if request.rank <= Rank.ORDER and not (self._rtu or ahead.unit.settings.patience_s):
                wait_s = min(wait_s, _LONGEST_WAIT_FOR_NEIGHBOUR_S)
            ready_s = max(ready_s, ahead.begun_s + wait_s)
        return ready_s

    def _send(self, request: Request, line: Line, now_s: float) -> None:
        unit = request.unit
        unit_id = unit.settings.unit_id
        marker = self._framing.marker(unit_id, request.pdu)
        ticket, frame = self._framing.wrap(unit_id, marker or request.pdu, marker is not None)
        line.write(frame)
        unit.frames.add(True, frame)
        self.withdraw(request)
        request.marker = marker
        request.passed = False
        request.sent_s = now_s
        self._suspect = self._suspect or unit
        request.begun_s = now_s + len(frame) * unit.byte_s
        self._quiet_until_s = request.begun_s + self._gap_s
        self._outstanding[ticket] = request
        unit.outstanding.append(request)


def _precedence(request: Request) -> tuple[bool, bool, Rank]:
    """Orders first, and among them those for units that owe no reply."""
    return request.rank > Rank.ORDER, bool(request.unit.outstanding), request.rank


def _sounding(live: list[Unit]) -> list[Request]:
    """A request whose only use is to show that the line is clear, if a unit is free to take it."""
    free = [unit for unit in live if not unit.outstanding]
    if not free:
        return []
    unit = max(free, key=lambda each: each.heard_s)
    return [Request(unit, unit.ping, Rank.READ, lambda outcome: None)]
