"""The controlled station that one centre connects to, over one or several connections."""

import asyncio
import time
from collections import deque
from collections.abc import Iterator, Mapping

from ccgd.adapters.access import Acceptor, host_of
from ccgd.adapters.frames import FrameLog
from ccgd.adapters.iec104 import apci, reasons
from ccgd.adapters.iec104.asdu import PERIODIC
from ccgd.adapters.iec104.connection import FRAMES_A_TURN, Connection
from ccgd.adapters.iec104.outbox import Outbox
from ccgd.adapters.iec104.requests import Office, Requests
from ccgd.adapters.iec104.settings import Iec104Centre
from ccgd.adapters.vocabulary import NO_FORMS, CentreHandler, Form, PointKind, Reading
from ccgd.reason import Reason

MAX_WAITING_ANSWERS = 20_000
"""Enough for two replies to a command for each plant of the largest fleet, several times over."""
TERMINATION_LIFE_S = 60.0
"""How long an ACT_TERM waits for a connection. A centre has given up on it by then."""
_GATHER_S = 0.02
"""How long a measurement waits for others to share its frame."""
_FRAMES_A_WRITE = 16
_KEPT_FOR_REPLIES = 2


class Station:
    """A CentrePort. Of its redundant connections, the last to send STARTDT carries the data."""

    def __init__(
        self, settings: Iec104Centre, common_address: int, handler: CentreHandler, frames: FrameLog
    ) -> None:
        self._outbox = Outbox(settings, common_address, handler.overflow)
        office = Office(settings, common_address, handler, self._outbox)
        self._group = _Group(office)
        self._acceptor = Acceptor(
            settings,
            lambda peer: _CentreConnection(self._group, peer, frames),
            handler.turned_away,
            settings.t0,
        )

    def define(self, points: Mapping[int, PointKind], forms: Mapping[int, Form] = NO_FORMS) -> None:
        self._outbox.define(points, forms)

    def publish(self, address: int, reading: Reading, spontaneous: bool = True) -> None:
        is_event = self._outbox.publish(address, reading, spontaneous)
        if spontaneous and self._group.carrier is not None:
            self._group.carrier.pump_soon(gather=not is_event)

    @property
    def owes_replies(self) -> bool:
        """Some wait for room in the window of a centre that is connected."""
        return self._group.owes_replies

    async def listen(self) -> None:
        await self._acceptor.listen()

    async def run(self) -> None:
        try:
            await self._acceptor.run()
        except asyncio.CancelledError:
            self._group.ended = True  # Closing by our own choice says nothing about the centre.
            raise


class _Group:
    """Which of a centre's connections carries its data."""

    def __init__(self, office: Office) -> None:
        self.office = office
        self.carrier: _CentreConnection | None = None
        self.ended = False
        self._unsent: deque[tuple[float, bytes]] = deque(maxlen=MAX_WAITING_ANSWERS)
        """ACT_TERMs with their times, for whichever connection carries the data."""
        self._unacknowledged: deque[tuple[int, tuple[float, bytes]]] = deque()

    @property
    def owes_replies(self) -> bool:
        return self.carrier is not None and bool(self._unsent or self.carrier.answers)

    def start(self, connection: "_CentreConnection") -> None:
        former, self.carrier = self.carrier, connection
        if former is None:
            self.office.handler.link_changed(True, reasons.StartedBy(connection.peer))
        elif former is not connection:
            former.stop()
            connection.adopt_answers(former)
            self._rewind()

    def release(self, detail: Reason) -> None:
        self.carrier = None
        self._rewind()
        if not self.ended:
            self.office.handler.link_changed(False, detail)

    def terminate(self, asdu: bytes) -> None:
        self._unsent.append((time.monotonic(), asdu))
        if self.carrier is not None:
            self.carrier.send_terminations()

    def next_termination(self, number: int) -> bytes | None:
        """The ACT_TERM to send as the carrier's frame of that number."""
        while self._unsent:
            entry = self._unsent.popleft()
            if time.monotonic() - entry[0] < TERMINATION_LIFE_S:
                self._unacknowledged.append((number, entry))
                return entry[1]
        return None

    def acknowledge(self, frames: int) -> None:
        self.office.outbox.acknowledge(frames)
        while self._unacknowledged and self._unacknowledged[0][0] < frames:
            self._unacknowledged.popleft()

    def _rewind(self) -> None:
        self.office.outbox.rewind()
        while self._unacknowledged:
            self._unsent.appendleft(self._unacknowledged.pop()[1])


class _CentreConnection(Connection):
    """`in_use` is the standard's "started" state."""

    def __init__(self, group: _Group, peer: str, frames: FrameLog) -> None:
        settings = group.office.settings
        super().__init__(apci.Session(settings, time.monotonic()), frames)
        self.peer = peer
        self._group = group
        self._outbox = group.office.outbox
        self._requests = Requests(group.office, peer, self._answer, group.terminate)
        self.answers: deque[bytes] = deque()
        # Never so many that the centre waits for a w-th frame which cannot come.
        self._kept_for_replies = max(0, min(_KEPT_FOR_REPLIES, settings.k - settings.w))
        self._stopping = False
        self._cycles: deque[Iterator[bytes]] = deque()
        self._next_cycle: asyncio.TimerHandle | None = None
        self._pumps_due: set[bool] = set()
        self._gathered = True
        """Measurements may go. Otherwise each acknowledgement would draw a nearly empty frame."""

    def stop(self) -> None:
        self.in_use = False
        self._requests.stop()
        self._cycles.clear()
        if self._next_cycle:
            self._next_cycle.cancel()
            self._next_cycle = None

    def adopt_answers(self, former: "_CentreConnection") -> None:
        """So that no ACT_TERM goes ahead of its ACT_CON."""
        self.answers.extend(former.answers)
        former.answers.clear()

    def send_terminations(self) -> None:
        while self.in_use and self.room and not self.answers:
            if (asdu := self._group.next_termination(self.session.sent)) is None:
                return
            self.send(asdu)

    def on_function(self, function: int) -> None:
        if function == apci.STARTDT_ACT:
            self.write([apci.control_frame(apci.STARTDT_CON)])
            self.in_use = True
            self._stopping, self._gathered = False, True
            self._group.start(self)
            if not self._next_cycle:
                self._await_cycle()
        elif function == apci.STOPDT_ACT:
            self.stop()
            self._stopping = True
            self.write(self.session.supervisory())
            self.pump()

    def on_asdu(self, data: bytes) -> None:
        refusal = self._requests.take(data, self.in_use, self.arrived_us, self.arrived_s)
        if refusal is None:
            if self._requests.reads:
                self._limit_backlog()
            return
        # Each refusal is journalled, so a stream of them is slowed down.
        self.allowance -= FRAMES_A_TURN // 4
        if self.in_use:
            self._answer(refusal)
        else:
            # No answer may go on a stopped connection, so only its end can tell the centre.
            self.close(reasons.SentBeforeStartdt())

    def on_closed(self, reason: Reason, at_fault: bool) -> None:
        self.stop()
        self.answers.clear()
        if self._group.carrier is self:
            self._group.acknowledge(self.session.acknowledged)
            self._group.release(reasons.PeerLost(self.peer, reason))
        elif at_fault:
            self._group.office.handler.turned_away(host_of(self.peer), reason)

    def after_frames(self) -> None:
        if self._requests.unjudged:  # Its plant comes first.
            self._loop.call_soon(super().after_frames)
        else:
            super().after_frames()

    def pump_soon(self, gather: bool) -> None:
        """Pump once the present turn of the loop is over, or after a wait to `gather` more."""
        if gather not in self._pumps_due:
            self._pumps_due.add(gather)
            self._loop.call_later(_GATHER_S if gather else 0, self._pump_due, gather)

    def pump(self) -> None:
        if self._group.carrier is self:
            self._group.acknowledge(self.session.acknowledged)
        if self._stopping and self.session.acknowledged == self.session.sent:
            self._stopping = False
            self.write([apci.control_frame(apci.STOPDT_CON)])
            if self._group.carrier is self:
                self._group.release(reasons.StoppedBy(self.peer))
        frames: list[bytes] = []
        now_s = time.monotonic()
        while self.in_use and self.room and (asdu := self._next_asdu()):
            frames.append(self.session.information(asdu, now_s))
            if len(frames) == _FRAMES_A_WRITE:
                self.pump_soon(gather=False)
                break
        self.write(frames)

    def _pump_due(self, gather: bool) -> None:
        self._pumps_due.discard(gather)
        self._gathered = True
        self.pump()

    def _await_cycle(self) -> None:
        if period_s := self._group.office.settings.cyclic_s:
            self._next_cycle = self._loop.call_later(period_s, self._begin_cycle)

    def _begin_cycle(self) -> None:
        """One that the centre has not taken whole goes on instead."""
        self._await_cycle()
        if not self._cycles:
            self._cycles.append(self._outbox.report(PERIODIC, 0, self._outbox.measurements))
            self.pump()

    def _answer(self, asdu: bytes) -> None:
        carrier = self._group.carrier
        if carrier is not None and carrier is not self:
            carrier._answer(asdu)
        elif self.in_use and self.room and not self.answers:
            self.send(asdu)
            if self._requests.interrogations:
                self.pump_soon(gather=False)
        elif not self.closed:
            self.answers.append(asdu)
            self._limit_backlog()

    def _limit_backlog(self) -> None:
        if len(self.answers) + len(self._requests.reads) > MAX_WAITING_ANSWERS:
            self.close(reasons.AnswersNotTaken(), at_fault=True)

    def _next_asdu(self) -> bytes | None:
        """Replies, events and reads in that order; then measurements and reports in turn."""
        if self.answers:
            return self.answers.popleft()
        number = self.session.sent
        if asdu := self._group.next_termination(number):
            return asdu
        if self._requests.open_commands > 0 and self.room <= self._kept_for_replies:
            return None
        if asdu := self._outbox.next_events(number) or _next(self._requests.reads):
            return asdu
        if number % 2 and (asdu := self._next_interrogated()):
            return asdu
        if self._gathered and (asdu := self._outbox.next_latest(number)):
            return asdu
        self._gathered = False
        return self._next_interrogated()

    def _next_interrogated(self) -> bytes | None:
        if not self._requests.may_interrogate():
            return None
        return _next(self._requests.interrogations) or _next(self._cycles)


def _next(reports: deque[Iterator[bytes]]) -> bytes | None:
    while reports:
        if asdu := next(reports[0], None):
            return asdu
        reports.popleft()
    return None
