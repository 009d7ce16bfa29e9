"""Commands to the plants of one connection, each followed to its own confirmation."""

import asyncio
import math
import time
from collections import defaultdict
from collections.abc import Callable

from ccgd.adapters.iec104 import asdu, reasons
from ccgd.adapters.iec104.asdu import Head
from ccgd.adapters.iec104.deferring import Deferring
from ccgd.adapters.iec104.timers import Timers
from ccgd.adapters.iec104.writes import Owed, Place, Plant, Write
from ccgd.adapters.reasons import GaveWay, Withdrawn
from ccgd.adapters.vocabulary import Failure
from ccgd.reason import Reason

TURN_S = 0.35
"""How long an unanswered select or execute holds up an urgent command, or another plant's."""
GIVE_WAY_S = 0.48
"""How long such a command waits in all, however many are before it."""
WITHDRAWAL_S = 0.25
"""A withdrawn command has this long from leaving to be answered, since a busy RTU refuses the
next, and a stream of setpoints would otherwise never see one confirmed."""
TERMINATION_GRACE_S = 0.05
"""How long an ACT_CON that counts as delivery waits for an ACT_TERM that might deny it."""
ECHO_GRACE_S = 0.25
"""How long an echo waits for an ACT_CON that might deny it, unless the RTU sends none."""


class Commands:
    """Direct commands go out at once. An RTU holds one selection, so selects take turns."""

    def __init__(self, connection: Deferring) -> None:
        self._connection = connection
        self._loop = asyncio.get_running_loop()
        self._timers = Timers()
        self._waiting: list[Write] = []
        self._sent: dict[Place, Write] = {}
        self._selections: list[Write] = []
        """From their select until the ACT_CON of their execute."""
        self._executes_due: list[Write] = []
        self._confirmations: defaultdict[Place, Owed] = defaultdict(Owed)
        self._terminations: defaultdict[Place, Owed] = defaultdict(Owed)
        self._plants: dict[Place, Plant] = {}
        self._confirms: bool | None = None
        """Whether the RTU was last seen to send ACT_CON."""
        self._terminates = True
        """False while the RTU is seen to send no ACT_TERM."""
        self._doubted: set[Place] = set()
        """Where the last ACT_CON proved false. Only an ACT_TERM is believed there."""

    @property
    def urgent(self) -> bool:
        """An urgent command has not ended."""
        return any(write.urgent for write in (*self._waiting, *self._sent.values()))

    @property
    def under_way(self) -> bool:
        return bool(self._sent or self._waiting)

    def add(self, write: Write) -> None:
        self._connection.expect_answer()
        if write.urgent:
            self._connection.session.doubt_excuse()
            self._cancel_own_selects()
        if self._waiting or self._sent or write.own or not self._connection.room:
            ahead = sum(_rank(other) <= _rank(write) for other in self._waiting)
            self._waiting.insert(ahead, write)
            write.asked_s = time.monotonic()
            self.pump()
        else:
            self._start(write)
        self._time(write, write.plant.settings.command_timeout_s, self._expire)

    def withdraw(self, write: Write) -> None:
        if write.sent_s is None:
            self._abandon(write, Withdrawn())
        elif not write.ended:
            left_s = max(0, write.sent_s + WITHDRAWAL_S - time.monotonic())
            self._timers.keep(write, left_s, lambda: self._abandon(write, Withdrawn()))

    def pump(self) -> None:
        while self._executes_due and self._connection.room:
            self._send(self._executes_due.pop(0))
        while self._waiting and self._connection.room and (write := self._next()):
            self._waiting.remove(write)
            for other in self._displaced_by(write) if write.urgent and self._sent else ():
                self._cancel(other, GaveWay())
            if write.selects and not write.own:
                self._cancel_own_selects()
            if not self._connection.room:
                self._waiting.insert(0, write)
                return
            self._start(write)

    def take(self, head: Head, address: int, element: bytes) -> None:
        """A command that the RTU has mirrored."""
        layout, place = asdu.COMMANDS[head.type_id], (head.common_address, address)
        command = asdu.read_value(layout.kind, element), asdu.read_command(layout, element)[1]
        if head.cause == asdu.ACT_TERM:
            self._terminated(place, command, head.negative)
            return
        is_answer = head.cause == asdu.ACT_CON or head.cause >= asdu.UNKNOWN_TYPE
        owed = self._confirmations.get(place)
        self._confirms = self._confirms or is_answer
        if not is_answer or owed is None or not owed.settle(command):
            return
        write = self._sent.get(place)
        if write is None or write.confirmed or write in self._executes_due:
            return
        if head.cause != asdu.ACT_CON:
            self._refused(write, reasons.CommandNotUnderstood(asdu.cause_name(head.cause)))
        elif head.negative:
            refused = reasons.SelectRefused if write.selecting else reasons.CommandRefused
            self._refused(write, refused())
        elif write.selecting:
            write.selecting = False
            self._executes_due.append(write)
        else:
            self._terminations[place].add(command)
            self._confirmed(write)

    def echoed(self, write: Write, changed: bool) -> None:
        """The plant's echo shows this write's value. An unchanged one may predate the command."""
        heard = changed or self._connection.session.acknowledged >= write.frame
        if write.sent_s is None or write.ended or write.echoed or not heard:
            return
        if self._connection.arrived_s < write.sent_s:
            return  # It had been waiting in the background.
        write.echoed = True
        if write.needs_echo:
            self._delivered_by_echo(write)
        elif write.plant.settings.confirmation != "act_term" and not write.confirmed:
            delay_s = 0 if self._confirms is False else ECHO_GRACE_S
            self._timers.set(("echo", write), delay_s, lambda: self._delivered_by_echo(write))

    def fail_waiting(self, reason: Reason, plant: Plant) -> None:
        for write in [*self._waiting, *self._selections]:
            if write.plant is plant and write.sent_s is None:
                self._cancel(write, reason)

    def fail_all(self, reason: Reason, plant: Plant | None = None) -> None:
        for write in [*self._waiting, *self._sent.values()]:
            if plant in (None, write.plant):
                self._cancel(write, reason)
        self._plants = {at: each for at, each in self._plants.items() if plant not in (None, each)}

    def _next(self) -> Write | None:
        """The first write that may go. Each plant's go in order."""
        if not (self._sent or self._waiting[0].own):
            return self._waiting[0]
        now_s, soonest_s = time.monotonic(), math.inf
        held: set[Plant] = set()
        for write in self._waiting:
            if write.own and not self._admits_own():
                break
            if write.plant not in held:
                free_s = self._free_at_s(write)
                if free_s <= now_s:
                    return write
                soonest_s = min(soonest_s, free_s)
                held.add(write.plant)
        if soonest_s < math.inf:
            self._timers.set("turn", soonest_s - now_s + 0.001, self._connection.pump)
        return None

    def _cancel_own_selects(self) -> None:
        for write in [each for each in self._selections if each.own and each.sent_s is None]:
            self._cancel(write, GaveWay())

    def _admits_own(self) -> bool:
        """Not while a reduction is under way, nor into the half of the window kept for one."""
        session = self._connection.session
        return not self.urgent and session.sent - session.acknowledged < self._connection.room

    def _free_at_s(self, write: Write) -> float:
        """When it may go, if nothing is answered meanwhile."""
        before = [
            other
            for other in self._selections
            if write.selects or (other.plant is write.plant and (other.urgent or not write.urgent))
        ]
        if same_place := self._sent.get(write.place):
            before.append(same_place)
        if not before:
            return 0
        in_turn = (each.plant is write.plant and (write.own or not each.own) for each in before)
        if not write.urgent and (same_place or any(in_turn)):
            return math.inf
        return min(max(other.asked_s for other in before) + TURN_S, write.asked_s + GIVE_WAY_S)

    def _displaced_by(self, urgent: Write) -> list[Write]:
        """What must end before it goes. Any other is only overtaken, and may yet succeed."""
        displaced = [
            other
            for other in self._selections
            if urgent.selects and other.plant is urgent.plant
            if other.selecting and not other.urgent
        ]
        return [*displaced, self._sent[urgent.place]] if urgent.place in self._sent else displaced

    def _start(self, write: Write) -> None:
        self._sent[write.place] = write
        if write.selects:
            write.selecting = True
            self._selections.append(write)
        self._send(write)

    def _send(self, write: Write) -> None:
        self._connection.send(write.request(asdu.ACT))
        write.asked_s = time.monotonic()
        self._confirmations[write.place].add((write.raw, write.selecting))
        if write.selecting:
            return
        write.sent_s, write.frame = write.asked_s, self._connection.session.sent
        self._plants[write.place] = write.plant
        if write.point.echo is not None and (write.needs_echo or not self._confirms):
            # An echo that already shows the value does not change, and must be asked for.
            self._timers.set(("echo", write), ECHO_GRACE_S, write.plant.refresh)
        if write.sent is not None:
            write.sent()

    def _refused(self, write: Write, reason: Reason) -> None:
        if write.selecting:
            # An RTU answers in order, so it is silent to these, and may hold their selection.
            for earlier in self._selections[: self._selections.index(write)]:
                if earlier.selecting:
                    self._cancel(earlier, GaveWay())
        self._end(write, Failure(reason, refused=True))

    def _confirmed(self, write: Write) -> None:
        write.confirmed = True
        if write in self._selections:
            self._selections.remove(write)
        if write.needs_echo:
            return
        self._timers.cancel(("echo", write))
        if write.plant.settings.confirmation == "act_term" or write.place in self._doubted:
            return
        if self._terminates:
            self._time(write, TERMINATION_GRACE_S, self._presume)
        else:
            self._end(write, None)

    def _presume(self, write: Write) -> None:
        self._terminates = False
        self._end(write, None)
        self._connection.pump()

    def _delivered_by_echo(self, write: Write) -> None:
        if not write.confirmed:
            self._confirms = False
        self._end(write, None)
        self._connection.pump()

    def _terminated(self, place: Place, command: tuple[float, bool], negative: bool) -> None:
        self._terminates = True
        if not negative:
            self._doubted.discard(place)
        raw, write = command[0], self._sent.get(place)
        owed = self._terminations.get(place)
        ends_a_confirmed = owed is not None and (raw, False) in owed
        latest = owed is not None and owed.settle((raw, False))
        if write is None:
            plant = self._plants.get(place)
            if negative and plant and plant.undone(place[1], raw):
                self._doubted.add(place)
            return
        if write.confirmed:
            mine = latest
        else:  # Some RTUs send ACT_TERM alone.
            alone = write.sent_s is not None and not ends_a_confirmed and not command[1]
            mine = alone and not self._confirms and self._confirmations[place].settle(command)
        if mine and negative:
            self._doubted.add(place)
            self._end(write, Failure(reasons.NotCarriedOut()))
        elif mine and not write.needs_echo:
            self._end(write, None)

    def _time(self, write: Write, delay_s: float, action: Callable[[Write], None]) -> None:
        if write.timer is not None:
            write.timer.cancel()
        if not write.ended:
            write.timer = self._loop.call_later(delay_s, action, write)

    def _expire(self, write: Write) -> None:
        timeout_s = write.plant.settings.command_timeout_s
        if write.needs_echo and write.sent_s is not None:
            self._abandon(write, reasons.NoEcho(timeout_s))
        else:
            missing = reasons.NoTermination if write.confirmed else reasons.NoConfirmation
            self._abandon(write, missing(timeout_s))

    def _abandon(self, write: Write, reason: Reason) -> None:
        self._cancel(write, reason)
        self._connection.pump()

    def _cancel(self, write: Write, reason: Reason) -> None:
        """End it by our own choice. Its `done` comes later, as we may be inside `add`."""
        if not write.ended:
            if write.selecting and self._connection.room:
                self._connection.send(write.request(asdu.DEACT))
            self._remove(write)
            self._loop.call_soon(write.done, Failure(reason))

    def _end(self, write: Write, failure: Failure | None) -> None:
        self._remove(write)
        write.done(failure)

    def _remove(self, write: Write) -> None:
        write.ended = True
        if write.timer is not None:
            write.timer.cancel()
        self._timers.cancel(write)
        self._timers.cancel(("echo", write))
        for writes in (self._waiting, self._selections, self._executes_due):
            if write in writes:
                writes.remove(write)
        if self._sent.get(write.place) is write:
            del self._sent[write.place]


def _rank(write: Write) -> int:
    return 0 if write.urgent else 1 + write.own
