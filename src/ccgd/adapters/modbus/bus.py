"""Sends the requests of a connection's units, matches the replies, and judges who is there.

A request that goes unanswered says nothing by itself: a device may ignore one register. The unit
is lost only when a test read, of something that it has answered before, goes unanswered too.
"""

import asyncio
import math
from collections.abc import Callable
from time import monotonic
from typing import Protocol

from ccgd.adapters.modbus import pdu, reasons
from ccgd.adapters.modbus.framing import Arrival, FramingError, RtuFraming, TcpFraming
from ccgd.adapters.modbus.pdu import Outcome, RequestFailure
from ccgd.adapters.modbus.quiet import Quiet
from ccgd.adapters.modbus.span import Span
from ccgd.adapters.modbus.turns import next_request
from ccgd.adapters.modbus.unit import Rank, Request, Silent, Unit
from ccgd.adapters.reasons import InternalError, LinkClosed, Withdrawn
from ccgd.reason import Reason
from ccgd.signals import is_own

_HURRIED_TIMEOUT_S = 0.5
_TIMER_RESOLUTION_S = 0.001
_YOUNG_S = 1.5
"""Silence to a request made this soon after connecting does not condemn the connection."""


class Line(Protocol):
    def write(self, data: bytes) -> None: ...


class Bus:
    def __init__(self, rtu: bool, give_up: Callable[[Reason], None] | None) -> None:
        """`give_up` ends a connection that carries nothing. A serial line has none to end."""
        self.units: list[Unit] = []
        self.quiet = Quiet()
        self._give_up = give_up
        self._framing = RtuFraming() if rtu else TcpFraming()
        self._line: Line | None = None
        self._queue: list[Request] = []
        self._outstanding: dict[int, Request] = {}
        self._opened_s = 0.0
        self._heard_s = 0.0
        self._suspect: Unit | None = None
        """The first unit asked of those that nothing has been heard after."""
        self._settling = False
        self._timer: asyncio.TimerHandle | None = None
        self._timer_s = math.inf

    # Units

    def join(self, unit: Unit) -> None:
        self.units.append(unit)
        self.quiet.suit(self.units)

    def leave(self, unit: Unit) -> None:
        self.units.remove(unit)
        self.quiet.suit(self.units)
        unit.answering, unit.why_silent = False, LinkClosed()
        self._fail_all(unit)

    def fault(self, unit: Unit, error: Exception) -> None:
        """A fault of ours may have ended its polling, so its link goes down and begins again."""
        self._lose(unit, InternalError(repr(error)))

    def ask(self, request: Request, first: bool = False) -> None:
        """Queue a request, `first` among those of its rank. It goes at once if it may."""
        self._queue.insert(0 if first else len(self._queue), request)
        self._advance()

    def withdraw(self, request: Request) -> bool:
        """True if it never goes. Otherwise it ends once its unit is seen to be past it."""
        request.withdrawn = True
        if request in self._queue:
            self._queue.remove(request)
            return True
        self._set_timer(0.0)
        return request.marker is not None

    def test(self, unit: Unit) -> None:
        """Ask a unit something, unless it is being asked already."""
        if not unit.in_doubt and all(request.unit is not unit for request in self._queue):
            self.ask(unit.any_read())

    async def reach(self, unit: Unit) -> None:
        """Wait until a unit that was not answering does. Raises Silent."""
        self.ask(unit.any_read())
        await unit.wait()

    async def read(self, unit: Unit, span: Span) -> Outcome:
        """Read from a unit that has been reached. Raises Silent."""
        if not unit.answering:
            raise Silent(unit.why_silent)
        self.ask(Request(unit, pdu.read_request(span), Rank.READ, unit.wake))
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

    @property
    def wanted(self) -> bool:
        return bool(self._queue or self._outstanding)

    def opened(self, line: Line) -> None:
        self._line, self._opened_s = line, monotonic()
        self._framing.restart()
        self.quiet.opened(self._opened_s)
        self._queue.sort(key=lambda request: (request.unit.blamed_s, request.unit.misses))
        self._suspect = None
        self._advance()

    def closed(self, why: Reason) -> None:
        """The connection ended, or could not be made."""
        self._line = None
        self._set_timer(None)
        for request in self._outstanding.values():
            if not request.unit.answering:  # It may hang up at that read, so the next is another.
                request.unit.note(request, False, monotonic())
        for unit in list(self.units):
            self._lose(unit, why)
        self._outstanding.clear()

    def interrupted(self, why: Reason) -> None:
        """The connection ended as this device's always do, and the next is being made.

        A request that met the closing goes again, unless it is an own command. One that was the
        connection's first has drawn it, and counts as unanswered.
        """
        self._line = None
        self._set_timer(None)
        for ticket, request in reversed(list(self._outstanding.items())):
            if not self._retire(ticket):
                continue
            if self._heard_s < self._opened_s:
                self._missed(request, RequestFailure(why), conclusive=False)
                continue
            if request.skipped:
                request.unit.note(request, False, monotonic())
            if request.skipped or request.withdrawn or (request.writes and is_own(request.writes)):
                request.ended(RequestFailure(why))
            else:
                self._queue.insert(0, request)

    def received(self, data: bytes) -> None:
        now_s = monotonic()
        # Held back so that what the callbacks ask for is ranked with everything else that waits.
        self._settling = True
        try:
            for arrival in self._framing.feed(data):
                self.quiet.framed(now_s)
                self._arrived(arrival, now_s)
            self.quiet.heard(now_s, self._framing.mid_frame)
        except FramingError as error:
            assert self._give_up
            self._give_up(error.reason)
        finally:
            self._settling = False
        self._advance()

    # Replies, and their absence

    def _arrived(self, arrival: Arrival, now_s: float) -> None:
        ticket = next((each for each in arrival.tickets if each in self._outstanding), None)
        if ticket is None:
            for unit in self.units:
                if len(self.units) == 1 or arrival.unit_id in (None, unit.settings.replies_as):
                    unit.frames.add(False, arrival.frame)
            return
        request = self._outstanding[ticket]
        unit = request.unit
        unit.frames.add(False, arrival.frame)
        # A converter can pass one unit's late reply off as the answer to another's request.
        ids = (unit.settings.unit_id, arrival.unit_id)
        mistakable = len(self.units) > 1 and 0 not in ids and 255 not in ids
        if mistakable and arrival.unit_id != unit.settings.replies_as:
            return
        self._heard_s = now_s
        outcome = pdu.outcome(request.marker or request.pdu, arrival.reply)
        answered = not isinstance(outcome, RequestFailure) or outcome.answered
        unhindered = self._pass(request, answered, now_s)
        if not self._retire(ticket):
            return
        if isinstance(outcome, RequestFailure) and not answered:
            self._missed(request, outcome, conclusive=False)
            return
        if unhindered:
            unit.timed(now_s - request.begun_s)
        unit.heard_s = now_s
        unit.misses, unit.blamed_s = 0, 0.0
        if not unit.answering:
            unit.answering = True
            unit.changed(True, reasons.UnitAnswering())
            unit.wake()
        if not request.marker:
            unit.note(request, True, now_s)
            request.ended(outcome)
        elif not (request.withdrawn or request.is_test):
            self._queue.insert(0, request)
        if unit.outstanding:
            self._end_withdrawn()

    def _pass(self, replied: Request, by_unit: bool, now_s: float) -> bool:
        """Note what a reply says of the other requests. True if none was ahead of it."""
        unhindered, earlier = True, True
        self._suspect = None
        for request in self._outstanding.values():
            if request is replied:
                earlier = False
            elif earlier:
                unhindered &= request.passed
                request.passed = True
                request.skipped |= by_unit and request.unit is replied.unit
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

    def _end_withdrawn(self) -> None:
        for ticket, request in list(self._outstanding.items()):
            if request.withdrawn and request.skipped and self._retire(ticket):
                request.ended(RequestFailure(Withdrawn()))

    def _expire(self, ticket: int, now_s: float) -> None:
        request = self._outstanding[ticket]
        if not self._retire(ticket):
            return
        unit = request.unit
        failure = RequestFailure(reasons.NoModbusAnswer(unit.settings.timeout_s))
        if unit.heard_s >= request.sent_s:
            unit.note(request, False, now_s)
            request.ended(failure)
            return
        expected, all_quiet = unit.answering, self._heard_s < request.sent_s
        conclusive = any(
            (other.is_test if other.unit is unit else all_quiet and other.unit.answering)
            and now_s - other.sent_s >= other.unit.overdue_s
            for other in self._outstanding.values()
        )
        self._missed(request, failure, conclusive)
        young = request.sent_s < self._opened_s + min(_YOUNG_S, unit.settings.timeout_s)
        if all_quiet and not unit.answering and not (young and self._heard_s < self._opened_s):
            self._all_quiet(expected, failure.reason)

    def _missed(self, request: Request, failure: RequestFailure, conclusive: bool) -> None:
        unit = request.unit
        unit.note(request, False, monotonic())
        unit.misses += 1
        if conclusive or request.is_test or not unit.answering:
            self._lose(unit, failure.reason)
        request.ended(failure)

    def _all_quiet(self, reply_expected: bool, why: Reason) -> None:
        """Nothing at all has come for a whole time-out. Judge whether the connection is dead."""
        live = [unit for unit in self.units if unit.answering]
        waiting = [request for unit in live for request in unit.outstanding]
        if live and not reply_expected:
            # A converter may wait for a dead unit longer than we do. Orders cannot sit that out.
            for request in waiting:
                if request.rank > Rank.ORDER:
                    request.begun_s = max(request.begun_s, monotonic())
        elif self._give_up and (waiting or not live):
            if self._suspect:
                self._suspect.blamed_s = monotonic()
            self._give_up(why)

    def _lose(self, unit: Unit, why: Reason) -> None:
        unit.answering = False
        unit.why_silent = why
        unit.changed(False, why)
        self._fail_all(unit)
        unit.wake()

    def _fail_all(self, unit: Unit) -> None:
        """Requests already sent stay on the bus's own list, since they still occupy the line."""
        requests = unit.outstanding + [each for each in self._queue if each.unit is unit]
        unit.outstanding = []
        self._queue = [each for each in self._queue if each.unit is not unit]
        for request in requests:
            request.ended(RequestFailure(unit.why_silent))

    # Sending

    def _tick(self) -> None:
        self._timer, self._timer_s = None, math.inf
        now_s = monotonic()
        self._settling = True
        try:
            self._end_withdrawn()
            for ticket, request in list(self._outstanding.items()):
                if request.deadline_s <= now_s and ticket in self._outstanding:
                    self._expire(ticket, now_s)
        finally:
            self._settling = False
        self._advance()

    def _advance(self) -> None:
        """Send what may go now, and set the timer for whatever comes next."""
        if self._settling or self._line is None:
            return
        now_s = monotonic()
        while (due_s := self.quiet.until_s) <= now_s:
            request, due_s = next_request(
                self._queue, self._outstanding.values(), self.units, now_s
            )
            if request is None:
                break
            self._send(request, self._line, now_s)
        for request in self._outstanding.values():
            due_s = min(due_s, request.deadline_s)
        if due_s < self._timer_s:
            self._set_timer(due_s)
        elif self._timer and due_s == math.inf:
            self._set_timer(None)

    def _set_timer(self, due_s: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._timer_s = None, math.inf
        if due_s is not None:
            delay_s = max(due_s - monotonic(), _TIMER_RESOLUTION_S)
            self._timer = asyncio.get_running_loop().call_later(delay_s, self._tick)
            self._timer_s = due_s

    def _send(self, request: Request, line: Line, now_s: float) -> None:
        unit = request.unit
        unit_id, replies_as = unit.settings.unit_id, unit.settings.replies_as
        marker = self._framing.marker(replies_as, request.pdu)
        ticket, frame = self._framing.wrap(unit_id, marker or request.pdu, bool(marker), replies_as)
        line.write(frame)
        unit.frames.add(True, frame)
        if request in self._queue:
            self._queue.remove(request)
        request.marker = marker
        request.passed = request.skipped = False
        request.sent_s = now_s
        self._suspect = self._suspect or unit
        request.begun_s = now_s + len(frame) * unit.byte_s
        self.quiet.sent(request.begun_s)
        self._outstanding[ticket] = request
        unit.outstanding.append(request)
        if request.sent and not marker:
            request.sent()
